//! Reads the atom that `frugo why` asks about, and has it explained.

use super::Session;
use crate::diagnostics::{Diagnostic, Outcome};
use crate::program::{Builder, nearest};
use crate::prune::explain;
use crate::syntax::Reader;
use crate::term::{Signature, Term};

impl Session {
    pub fn why(&mut self, atom: &str) -> Outcome<String> {
        let (signature, args) = self.read_atom(atom)?;
        let program = self.base()?;
        let Session { engine, .. } = &*self;
        let Some(pred) = engine.predicates.find(signature) else {
            let [atom, name] = [engine.terms.show_atom(signature, &args), engine.terms.show_signature(signature)];
            let near = nearest(signature, &engine.predicates, &engine.terms).map(|it| engine.terms.show_signature(it));
            let hint = near.map_or(String::new(), |near| format!(" Did you mean {near}?"));
            return Ok(format!("{atom} is forbidden.\n\nThe program has no predicate {name}.{hint}\n"));
        };
        let growth = self.begin(program)?;
        self.timed("prune", |Session { engine, sources, .. }| {
            engine.quietly(|engine| explain(&(pred, args.into()), growth.rules(), growth.scope(), engine, sources)).0
        })
    }

    /// The atom is read as a fact, so it may use the program's constants and arithmetic.
    fn read_atom(&mut self, text: &str) -> Outcome<(Signature, Vec<Term>)> {
        let Session { engine, sources, constants, .. } = self;
        let mut reader = Reader::new(&mut engine.terms, sources, &engine.watch);
        reader.read_text("<atom>", &format!("{}.", text.trim().trim_end_matches('.')))?;
        let (parsed, mut diagnostics) = reader.finish();
        let mut predicates = Default::default();
        let mut builder = Builder::new(&engine.terms, &mut predicates, &engine.watch);
        parsed.parts.into_iter().try_for_each(|part| builder.add_part(part, constants))?;
        let (program, more) = builder.finish();
        diagnostics.extend(more);
        match &program.facts[..] {
            [fact]
                if diagnostics.is_empty()
                    && program.rules.is_empty()
                    && fact.arguments.len() == predicates.arity(fact.pred) =>
            {
                Ok((predicates.signature(fact.pred), fact.arguments.clone()))
            }
            _ => {
                let error = Diagnostic::error(
                    diagnostics.first().and_then(|it| it.span),
                    format!("`{text}` is not one ground atom"),
                );
                Err(error.hint("the atom comes before the files, as in: frugo why 'on(a,b,3)' plan.lp").into())
            }
        }
    }
}
