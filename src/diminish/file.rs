//! Evaluates the file of `--diminish`.
//!
//! Its rules run beside the stratified part of the full program, on a scratch copy of the grounding.
//! So they can use any definition of the program, and leave no trace in it.

use super::dependencies::{Dependencies, Kind};
use crate::analysis::schedule;
use crate::diagnostics::{Diagnostic, Failure, Outcome, Span};
use crate::ground::{Engine, NoGate};
use crate::program::{Builder, Constants, Pred, Program, Rule, Sign, heads, reads, undefined_atoms};
use crate::syntax::Parsed;
use crate::syntax::ast::{self, Action, ExprKind, LiteralKind};
use crate::term::{Signature, Term, UnaryOp};

pub(super) const FORMS: &str =
    "this file may define `_keep(ATOM)`, `_keep(ATOM,LEVEL)`, `_domain(TERM)` and predicates of its own";

/// `_keep/1`, `_keep/2` or `_domain/1`.
pub(super) struct Selection {
    signature: Signature,
    pub is_keep: bool,
    pub rows: Vec<Vec<Term>>,
    /// Each statement that defines it, with the predicate of its first argument if that is written out.
    pub statements: Vec<(Span, Option<Signature>)>,
}

pub(super) fn evaluate(
    file: &Parsed,
    constants: &Constants,
    program: &Program,
    engine: &mut Engine,
) -> Outcome<Vec<Selection>> {
    let (selections, warnings) = engine.scratch(|engine| {
        let selections = selections(file, constants, engine).and_then(|mut selections| {
            let own = normalise(file, constants, engine)?;
            fill(&mut selections, own, program, engine).map(|()| selections)
        });
        (selections, engine.take_warnings())
    });
    engine.warn(warnings);
    selections
}

/// Checks that the file holds only definitions, none of which adds to the program.
fn selections(file: &Parsed, constants: &Constants, engine: &Engine) -> Outcome<Vec<Selection>> {
    let refusal = |span, message: String| Failure::from(Diagnostic::error(span, message).hint(FORMS));
    let no_definition = |span| refusal(span, "this statement is no definition".into());
    let directives = file.shown.iter().chain(&file.projected).map(|(_, span)| span);
    if let Some(&span) = directives.chain(&file.theories).chain(&file.incmode).next() {
        return Err(no_definition(span));
    }
    let mut selections: Vec<Selection> = Vec::new();
    for part in &file.parts {
        let mut defined: Vec<_> = part.facts.iter().map(|facts| (facts.span, facts.signature, None)).collect();
        for statement in &part.statements {
            let Action::Derive(ast::Head::Literal(ast::Literal {
                sign: Sign::Plain,
                kind: LiteralKind::Atom(atom),
                ..
            })) = &statement.action
            else {
                return Err(no_definition(statement.span));
            };
            defined.extend(atom.pool.iter().map(|args| {
                let signature = Signature { name: atom.name, negated: atom.negated, arity: args.len() as u32 };
                (statement.span, signature, args.first().and_then(|first| predicate(first, constants)))
            }));
        }
        for (span, signature, named) in defined {
            let shown = engine.terms.show_signature(signature);
            let is_keep = match &shown[..] {
                _ if engine.terms.text(part.name) != "base" || !part.parameters.is_empty() => {
                    return Err(refusal(span, "this rule is not in the part `base`".into()));
                }
                _ if engine.predicates.find(signature).is_some() => {
                    return Err(refusal(span, format!("`{shown}` is a predicate of the program")));
                }
                "_keep/1" | "_keep/2" => true,
                "_domain/1" => false,
                _ if shown.starts_with("_keep/") || shown.starts_with("_domain/") => {
                    return Err(refusal(span, format!("`{shown}` has the wrong number of arguments")));
                }
                _ => continue,
            };
            match selections.iter_mut().find(|it| it.signature == signature) {
                Some(selection) => selection.statements.push((span, named)),
                None => {
                    selections.push(Selection { signature, is_keep, rows: Vec::new(), statements: vec![(span, named)] })
                }
            }
        }
    }
    Ok(selections)
}

/// The predicate of the atom that a term spells out.
fn predicate(term: &ast::Expr, constants: &Constants) -> Option<Signature> {
    match &term.kind {
        ExprKind::Function(name, args) => Some(Signature::new(*name, args.len())),
        ExprKind::Value(term) => {
            term.as_constant().filter(|&name| constants.get(name).is_none()).map(|name| Signature::new(name, 0))
        }
        ExprKind::Unary(UnaryOp::Minus, operand) => predicate(operand, constants).map(Signature::flipped),
        _ => None,
    }
}

fn normalise(file: &Parsed, constants: &Constants, engine: &mut Engine) -> Outcome<Program> {
    let mut builder = Builder::new(&engine.terms, &mut engine.predicates, &engine.watch);
    file.parts.iter().try_for_each(|part| builder.add_part(part.clone(), constants))?;
    let (own, mut diagnostics) = builder.finish();
    let errors: Vec<Diagnostic> = diagnostics.extract_if(.., |it| it.is_error()).collect();
    if !errors.is_empty() {
        return Err(Failure::Input(errors));
    }
    let written = own.rules.iter().filter(|rule| !heads(rule).is_empty());
    diagnostics.extend(undefined_atoms(written, file, &engine.predicates, &engine.terms));
    engine.warn(diagnostics);
    Ok(own)
}

/// Derives just what the selections depend on, and gives them their rows.
fn fill(selections: &mut [Selection], own: Program, program: &Program, engine: &mut Engine) -> Outcome {
    let find = |selection: &Selection| engine.predicates.find(selection.signature);
    let wanted: Vec<Option<Pred>> = selections.iter().map(find).collect();
    let all = [&own.rules[..], &program.rules].concat();
    let dependencies = Dependencies::new(&all, &engine.predicates);
    let guess_below =
        |preds| dependencies.reached(dependencies.below(preds)).find(|it| dependencies.kind(it) == Kind::Guess);
    let roots: Vec<Pred> = wanted.iter().flatten().copied().collect();
    if guess_below(roots.clone()).is_some() {
        let mut rules = own.rules.iter().filter(|rule| heads(rule).iter().any(|pred| roots.contains(pred)));
        let (rule, guess) =
            rules.find_map(|rule| Some((rule, guess_below(reads(rule))?))).expect("a rule leads to the guess");
        return Err(depends_on_guess(rule.span).label(guess.span, "the solver decides this").into());
    }
    let mut rules: Vec<Rule> = dependencies.reached(dependencies.below(roots)).cloned().collect();
    let mut is_read = vec![false; engine.predicates.len()];
    rules.iter().flat_map(reads).for_each(|pred| is_read[pred.index()] = true);
    engine.add_facts(
        program.facts.iter().filter(|facts| is_read[facts.pred.index()]).cloned().chain(own.facts).collect(),
    )?;
    let stages = schedule(&mut rules, &engine.terms);
    engine.derive_all(&rules, &stages, &mut NoGate)?;
    for (selection, table) in
        selections.iter_mut().zip(wanted).filter_map(|(it, pred)| Some((it, &engine.store[pred?])))
    {
        // A recursive aggregate has left the solver something to decide.
        if table.open() > 0 {
            return Err(depends_on_guess(selection.statements[0].0).into());
        }
        selection.rows = table.tuples.rows().map(Vec::from).collect();
    }
    Ok(())
}

fn depends_on_guess(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this rule depends on a guess")
        .hint("the part is chosen before solving, so its rules can use only facts and stratified definitions")
}
