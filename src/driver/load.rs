//! From the inputs to rules in normal form.

use super::{Input, Session};
use crate::diagnostics::{Diagnostic, Outcome};
use crate::program::{Builder, Constants, Program, undefined_atoms};
use crate::syntax::{Part, Reader};
use crate::term::Term;

/// A program part by name, with the values of its parameters.
pub(crate) type Instance<'a> = (&'a str, &'a [Term]);

impl Session {
    pub fn read(&mut self) -> Outcome {
        let diagnostics = self.timed("parse", |Session { settings, sources, parsed, engine, .. }| {
            let mut reader = Reader::new(&mut engine.terms, sources, &engine.watch);
            reader.pool = Some(&engine.pool);
            settings.constants.iter().try_for_each(|definition| reader.read_constant(definition))?;
            for input in &settings.inputs {
                match input {
                    Input::File(path) => reader.read_path(path)?,
                    Input::Text { name, text } => reader.read_text(name, text)?,
                }
            }
            for signature in &settings.shown {
                reader.read_text("<show-preds>", &format!("#show {signature}."))?;
            }
            let diagnostics;
            (*parsed, diagnostics) = reader.finish();
            Outcome::Ok(diagnostics)
        })?;
        self.engine.watch.status().lock().sources = Some(self.sources.clone());
        self.report(diagnostics)?;
        let mut diagnostics = Vec::new();
        self.constants = Constants::resolve(&self.parsed.constants, &self.engine.terms, &mut diagnostics);
        self.report(diagnostics)
    }

    /// The part `base`. The other parts are checked too, since their faults are errors all the same.
    pub fn base(&mut self) -> Outcome<Program> {
        self.base_with(&[])
    }

    pub fn base_with(&mut self, more: &[Instance<'_>]) -> Outcome<Program> {
        let (program, mut diagnostics) = self.normalise(&[&[("base", &[][..])], more].concat())?;
        let Session { parsed, engine, constants, .. } = self;
        let mut predicates = engine.predicates.clone();
        let mut builder = Builder::new(&engine.terms, &mut predicates, &engine.watch);
        for part in
            parsed.parts.iter().filter(|part| engine.terms.text(part.name) != "base" || !part.parameters.is_empty())
        {
            let constants = constants.with(&part.parameters, &vec![Term::ONE; part.parameters.len()]);
            builder.add_part(part.clone(), &constants)?;
        }
        let (others, their_diagnostics) = builder.finish();
        let is_new = |it: &Diagnostic| it.is_error() && !diagnostics.contains(it);
        diagnostics.extend(their_diagnostics.into_iter().filter(is_new).collect::<Vec<_>>());
        if !diagnostics.iter().any(Diagnostic::is_error) {
            diagnostics.extend(undefined_atoms(
                program.rules.iter().chain(&others.rules),
                parsed,
                &predicates,
                &engine.terms,
            ));
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        self.report(diagnostics)?;
        Ok(program)
    }

    /// Further parts, for a later step.
    pub fn parts(&mut self, instances: &[Instance<'_>]) -> Outcome<Program> {
        let (program, diagnostics) = self.normalise(instances)?;
        let (errors, warnings): (Vec<_>, Vec<_>) = diagnostics.into_iter().partition(Diagnostic::is_error);
        self.engine.warn(warnings);
        self.report(errors).map(|()| program)
    }

    fn normalise(&mut self, instances: &[Instance<'_>]) -> Outcome<(Program, Vec<Diagnostic>)> {
        self.timed("normalise", |Session { parsed, engine, constants, .. }| {
            let mut builder = Builder::new(&engine.terms, &mut engine.predicates, &engine.watch);
            for &(name, values) in instances {
                let is_wanted =
                    |part: &&mut Part| engine.terms.text(part.name) == name && part.parameters.len() == values.len();
                for part in parsed.parts.iter_mut().filter(is_wanted) {
                    let constants = constants.with(&part.parameters, values);
                    // `base` is ground once, and may be large.
                    let part = if name == "base" { part.take() } else { part.clone() };
                    builder.add_part(part, &constants)?;
                }
            }
            parsed.projected.iter().for_each(|&(signature, span)| builder.add_projection(signature, span));
            Ok(builder.finish())
        })
    }
}
