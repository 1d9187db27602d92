//! The program as it was read, and what diminution makes of it.
//!
//! Dropping unused definitions needs only the predicates of the facts. The part that `--diminish` chooses
//! depends on the facts themselves, but as a rule they change only its hidden tables and not its rules.

use std::mem;

use super::facts::Given;
use crate::diagnostics::{Outcome, Sources, Span};
use crate::diminish::{Keep, Subset};
use crate::driver::{Session, Settings, SubsetFile};
use crate::ground::Engine;
use crate::program::{Builder, Facts, Pred, Predicates, Program, Rule};
use crate::syntax::{self, Parsed, Part};
use crate::term::{Signature, Terms};

pub(super) struct Origin {
    pub sources: Sources,
    pub terms: Terms,
    pub predicates: Predicates,
    parsed: Parsed,
    rules: Vec<Rule>,
    subset: Option<SubsetFile>,
}

/// The program that a shot grounds.
pub(super) struct Reduced {
    pub predicates: Predicates,
    pub rules: Vec<Rule>,
    pub shape: Shape,
    /// The rows of the hidden tables.
    pub chosen: Vec<Facts>,
}

/// Two reductions of one shape have the same predicates and rules.
#[derive(PartialEq, Eq)]
pub(super) struct Shape {
    /// The predicates that only the facts have.
    added: Vec<Signature>,
    /// The tables of kept atoms and of the domain.
    pub hidden: Vec<Pred>,
    /// Each predicate that `_keep` restricts, with its table.
    restricted: Vec<(Pred, Pred)>,
}

pub(super) fn declare(signature: Signature, predicates: &mut Predicates) {
    // The shot's text is not kept, so nothing may point into it.
    let pred = predicates.user(signature, Span::default());
    predicates.mark_defined(pred);
}

impl Origin {
    /// Reads the program, and adds its own facts to `given`.
    pub fn read(session: &mut Session, given: &mut Given) -> Outcome<Origin> {
        session.read()?;
        let parsed = session.parsed.clone();
        let Program { rules, facts } = session.base()?;
        let subset = session.settings.subset.clone().map(|path| session.read_subset(&path)).transpose()?;
        let Session { sources, engine: Engine { terms, predicates, pool, .. }, .. } = session;
        facts.into_iter().for_each(|facts| given.fixed.add(&facts, predicates));
        terms.settle(pool);
        let (sources, terms, predicates) = (sources.clone(), terms.clone(), predicates.clone());
        Ok(Origin { sources, terms, predicates, parsed, rules, subset })
    }

    /// Whether each shot needs its own reduction.
    pub fn has_subset(&self) -> bool {
        self.subset.is_some()
    }

    /// Leaves the engine's tables and predicates as they are. Only a first reduction warns of its effect.
    pub fn reduce(&self, given: &Given, is_first: bool, session: &mut Session) -> Outcome<Reduced> {
        let engine = &mut session.engine;
        let outer = (mem::replace(&mut engine.predicates, self.predicates.clone()), mem::take(&mut engine.store));
        let reduced = self.reduce_here(given, is_first, session);
        (session.engine.predicates, session.engine.store) = outer;
        reduced
    }

    /// A session that has just read the program and the current facts.
    pub fn session(&self, given: &Given, stream: &Session) -> Session {
        let mut session = Session::new(&Settings { cancel: stream.settings.cancel.child(), ..stream.settings.clone() });
        session.engine.watch = stream.engine.watch.cancelled_by(session.settings.cancel.clone());
        (session.sources, session.parsed) = (self.sources.clone(), self.parsed.clone());
        (session.constants, session.engine.terms) = (stream.constants.clone(), stream.engine.terms.clone());
        let facts = given.current.signatures().map(|signature| {
            let arguments = given.current.rows(signature).flatten().copied().collect();
            syntax::Facts { signature, arguments, span: Span::default() }
        });
        let (name, facts) = (session.engine.terms.name("base"), facts.collect());
        session.parsed.parts.push(Part { name, parameters: Vec::new(), statements: Vec::new(), facts });
        session
    }

    fn reduce_here(&self, given: &Given, is_first: bool, session: &mut Session) -> Outcome<Reduced> {
        let (Engine { terms, predicates, watch, .. }, known) = (&mut session.engine, self.predicates.len());
        given.current.signatures().for_each(|signature| declare(signature, predicates));
        let added: Vec<Signature> = predicates.iter_from(known).map(|pred| predicates.signature(pred)).collect();
        // A new `-p` or `p` needs its constraint.
        let mut consistency = Builder::new(terms, predicates, watch).finish().0.rules;
        consistency.retain(|rule| rule.reads().iter().any(|(atom, _)| atom.pred.index() >= known));
        let mut program = Program { rules: [&self.rules[..], &consistency].concat(), facts: Vec::new() };
        let mut subset = Subset::default();
        if let Some(file) = &self.subset {
            program.facts = given.of(&predicates.iter().collect::<Vec<_>>(), predicates);
            subset = session.choose(file, &program)?;
        }
        let muted = session.settings.on_warning.take_if(|_| !is_first);
        let keep = session.reduce(&mut program, subset);
        session.settings.on_warning = session.settings.on_warning.take().or(muted);
        keep.iter().for_each(|keep| keep.restrict(&mut program, session.settings.level));

        let (Program { rules, facts: mut chosen }, predicates) = (program, session.engine.predicates.clone());
        chosen.retain(|facts| !predicates.is_user(facts.pred));
        let hidden = predicates.iter_from(known + added.len()).collect();
        let pairs = |keep: &Keep| keep.restricted().map(|(pred, _)| pred).zip(keep.tables()).collect();
        let restricted = keep.as_ref().map(pairs).unwrap_or_default();
        Ok(Reduced { predicates, rules, shape: Shape { added, hidden, restricted }, chosen })
    }
}
