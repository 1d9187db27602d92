//! What a shot asks for, and the reading of its facts.

use super::facts::FactSet;
use crate::diagnostics::{Diagnostic, Failure, Outcome, Span};
use crate::driver::{Input, Session};
use crate::ground::store::Tuples;
use crate::ground::{Engine, Purpose, compile};
use crate::program::{Builder, Head, Predicates, Rule};
use crate::syntax::ast::{self, Action, LiteralKind, Sign};
use crate::syntax::{Parsed, Reader};
use crate::term::Terms;

/// The facts of one shot.
pub(crate) enum Request {
    Whole(Input),
    /// Relative to the last good shot. A fact in both is there afterwards.
    Edit {
        add: Input,
        remove: Input,
    },
}

impl Request {
    pub fn whole(facts: impl Into<String>) -> Request {
        Request::Whole(text("<facts>", facts))
    }

    pub fn edit(add: impl Into<String>, remove: impl Into<String>) -> Request {
        Request::Edit { add: text("<add>", add), remove: text("<remove>", remove) }
    }

    /// Whether reading it again gives the same facts. A pipe is empty the second time.
    pub(super) fn is_repeatable(&self) -> bool {
        !matches!(self, Request::Whole(Input::File(path)) if !path.is_file())
    }

    /// The facts by which this shot differs from `current`.
    pub(super) fn difference(&self, current: &FactSet, session: &mut Session) -> Outcome<FactSet> {
        Ok(match self {
            Request::Whole(input) => {
                let next = read(input, session)?;
                next.compared(current, false).chain(current.compared(&next, false)).collect()
            }
            Request::Edit { add, remove } => {
                let (add, remove) = (read(add, session)?, read(remove, session)?);
                let removed =
                    remove.compared(current, true).filter(|(signature, args)| !add.contains(*signature, args));
                add.compared(current, false).chain(removed).collect()
            }
        })
    }
}

fn text(name: &str, text: impl Into<String>) -> Input {
    Input::Text { name: name.into(), text: text.into() }
}

fn read(input: &Input, session: &mut Session) -> Outcome<FactSet> {
    let Session { sources, engine, .. } = session;
    let mut reader = Reader::new(&mut engine.terms, sources, &engine.watch);
    match input {
        Input::File(path) => reader.read_path(path)?,
        Input::Text { name, text } => {
            reader.refuses_includes = true;
            reader.read_text(name, text)?
        }
    }
    let (parsed, mut diagnostics) = reader.finish();
    diagnostics.extend(other_than_facts(&parsed, &engine.terms).map(|span| {
        Diagnostic::error(span, "a shot can hold only facts").hint("rules and directives belong in the program's files")
    }));
    session.report(diagnostics)?;

    // Predicates of their own, so that a bad shot leaves no trace in those of the program.
    let (Session { engine, constants, .. }, mut predicates) = (&mut *session, Predicates::default());
    let mut builder = Builder::new(&engine.terms, &mut predicates, &engine.watch);
    parsed.parts.into_iter().try_for_each(|part| builder.add_part(part, constants))?;
    let (program, diagnostics) = builder.finish();
    session.report(diagnostics)?;

    let mut set = FactSet::default();
    program.facts.iter().for_each(|facts| set.add(facts, &predicates));
    for rule in program.rules {
        if let Head::Atom(atom) = rule.head {
            let tuples = set.tuples(predicates.signature(atom.pred));
            let warnings = expand(&Rule { head: Head::Select(atom), ..rule }, &mut session.engine, tuples)?;
            session.report(warnings)?;
        }
    }
    session.engine.terms.settle(&session.engine.pool);
    if session.engine.terms.is_exhausted() { Err(too_many(None)) } else { Ok(set) }
}

/// The places of all statements that are not facts of the part `base`.
fn other_than_facts<'a>(parsed: &'a Parsed, terms: &'a Terms) -> impl Iterator<Item = Option<Span>> + 'a {
    let in_parts = parsed.parts.iter().flat_map(|part| {
        let is_base = terms.text(part.name) == "base" && part.parameters.is_empty();
        let statements = part.statements.iter().filter(move |it| !(is_base && is_fact(it))).map(|it| it.span);
        statements.chain(part.facts.iter().filter(move |_| !is_base).map(|facts| facts.span))
    });
    let signatures = parsed.shown.iter().chain(&parsed.projected).map(|(_, span)| *span);
    let directives = parsed.constants.iter().map(|it| it.span).chain(parsed.theories.iter().copied());
    let hides_all = (parsed.hides && parsed.shown.is_empty()).then_some(None);
    in_parts.chain(signatures).chain(directives).chain(parsed.incmode).map(Some).chain(hides_all)
}

fn is_fact(statement: &ast::Statement) -> bool {
    let Action::Derive(ast::Head::Literal(head)) = &statement.action else { return false };
    statement.body.is_empty() && head.sign == Sign::Plain && matches!(head.kind, LiteralKind::Atom(_))
}

/// Adds the instances of a fact with intervals, and returns the warnings.
fn expand(rule: &Rule, engine: &mut Engine, tuples: &mut Tuples) -> Outcome<Vec<Diagnostic>> {
    let code = compile(engine, rule, Purpose::Emit)?;
    let mut matcher = engine.matcher();
    matcher.load(&code);
    let _ = matcher.each(&code.plan, |matcher, _| {
        tuples.insert(&matcher.values(&code.plan.values));
        if tuples.len() < Tuples::LIMIT / 2 { Ok(()) } else { Err(matcher.fail(too_many(Some(rule.span)))) }
    });
    matcher.outcome().map(|()| matcher.warnings)
}

fn too_many(span: Option<Span>) -> Failure {
    Failure::TooLarge(Box::new(Diagnostic::error(span, "this shot has more facts or terms than frugo can number")))
}
