//! The engine: it first derives all possible atoms, and then writes all rule instances.
//!
//! Keeping the two apart costs a second join for rules that are not over facts. In return,
//! [`derive`] needs only one match for each head, and [`emit`] reads finished tables: it simplifies
//! with everything known, and its workers share nothing that changes.

pub(crate) mod aggregate;
pub(crate) mod derive;
pub(crate) mod emit;
pub(crate) mod gate;
pub(crate) mod matcher;
pub(crate) mod plan;
pub(crate) mod profile;
pub(crate) mod split;
pub(crate) mod store;

use rustc_hash::FxHashSet;

pub(crate) use aggregate::{Group, Measure};
pub(crate) use derive::{Budget, Fixpoint};
pub(crate) use emit::{Dialect, Writer};
pub(crate) use gate::{Gate, NoGate};
pub(crate) use matcher::{Flow, Halt, Matcher};
pub(crate) use plan::{Code, Plan, Purpose, compile};
pub(crate) use store::{FACT, Store, Table};

use crate::analysis::Stage;
use crate::diagnostics::{Diagnostic, Failure, Outcome, Span};
use crate::limits::Watch;
use crate::pool::Pool;
use crate::program::{Facts, Predicates, Rule};
use crate::term::Terms;
use profile::{Cost, Profile};
use store::{Statistics, Tuples};

/// The turns of a join that take as long as adding a row to an index.
const INDEXING: u64 = 2;

/// The state of one grounding. It only grows, so further rules can continue it.
pub(crate) struct Engine {
    pub terms: Terms,
    pub predicates: Predicates,
    pub store: Store,
    pub watch: Watch,
    pub pool: Pool,
    pub profile: Profile,
    /// The turns of all joins so far. It does not depend on the number of threads.
    pub work: u64,
    /// How often a join has been started to derive atoms.
    pub joins: u64,
    statistics: Statistics,
    warnings: Vec<Diagnostic>,
    warned: FxHashSet<Option<Span>>,
}

impl Engine {
    pub fn new(terms: Terms, watch: Watch, threads: usize) -> Engine {
        let (predicates, store, profile, statistics, warnings, warned) = Default::default();
        Engine {
            terms,
            predicates,
            store,
            watch,
            pool: Pool::new(threads),
            profile,
            work: 0,
            joins: 0,
            statistics,
            warnings,
            warned,
        }
    }

    pub fn add_facts(&mut self, facts: Vec<Facts>) -> Outcome {
        self.terms.settle(&self.pool);
        self.store.cover(&self.predicates);
        for Facts { pred, arguments } in facts {
            let table = &mut self.store[pred];
            let rows = arguments.len().checked_div(table.tuples.width()).unwrap_or(1);
            if self.terms.is_exhausted() || table.len() as usize + rows >= Tuples::LIMIT as usize {
                let error = Diagnostic::error(None, "there are more facts or terms than frugo can number");
                return Err(Failure::TooLarge(Box::new(error)));
            }
            self.watch.check()?;
            table.insert_facts(arguments, &self.pool);
            table.publish();
        }
        Ok(())
    }

    /// Derives the atoms of one stage. Returns false if the budget ran out.
    pub fn derive(&mut self, rules: &[Rule], stage: &Stage, gate: &mut dyn Gate, budget: &mut Budget) -> Outcome<bool> {
        let _span = tracing::debug_span!("component", rules = stage.rules.len(), recursive = stage.recursive).entered();
        Fixpoint::new(stage.rules.iter().map(|&rule| &rules[rule]), self).run(self, gate, budget)
    }

    /// Derives the stages in order, with no budget.
    pub fn derive_all(&mut self, rules: &[Rule], stages: &[Stage], gate: &mut dyn Gate) -> Outcome {
        stages.iter().try_for_each(|stage| self.derive(rules, stage, gate, &mut { Budget::MAX }).map(drop))
    }

    pub fn matcher(&self) -> Matcher<'_> {
        Matcher::new(&self.terms, &self.store, &self.watch)
    }

    pub fn update_indexes<'c>(&mut self, codes: impl IntoIterator<Item = &'c Code>) {
        let mut stale = Vec::new();
        for code in codes {
            for &(pred, position) in &code.indexes {
                let lent = self.store[pred].lend_index(position);
                stale.extend(lent.map(|index| (pred, position, index, code.span)));
            }
        }
        let Engine { store, terms, profile, pool, .. } = &*self;
        let jobs = stale.iter_mut().map(|(pred, _, index, span)| {
            let work = INDEXING * u64::from(index.missing(&store[*pred].tuples));
            ((&store[*pred].tuples, index, *span), work)
        });
        pool.for_each(jobs.collect(), |(rows, index, span)| {
            let start = profile.start();
            index.catch_up(rows, terms);
            profile.add(span, start, Cost::default());
        });
        stale.into_iter().for_each(|(pred, position, index, _)| self.store[pred].indexes[position] = index);
    }

    /// Keeps the first warning for each place.
    pub fn warn(&mut self, warnings: impl IntoIterator<Item = Diagnostic>) {
        self.warnings.extend(warnings.into_iter().filter(|warning| self.warned.insert(warning.span)));
    }

    /// Runs `body` and takes back its new warnings. Also returns whether there were any.
    pub fn quietly<T>(&mut self, body: impl FnOnce(&mut Engine) -> T) -> (T, bool) {
        let before = self.warnings.len();
        let result = body(self);
        let has_warned = self.warnings.len() > before;
        self.warnings.drain(before..).for_each(|warning| _ = self.warned.remove(&warning.span));
        (result, has_warned)
    }

    /// Runs `body` on a copy of this grounding, which has one thread and is then dropped.
    pub fn scratch<T>(&mut self, body: impl FnOnce(&mut Engine) -> T) -> T {
        let mut copy = Engine::new(std::mem::replace(&mut self.terms, Terms::new()), self.watch.clone(), 1);
        (copy.predicates, copy.store) = (self.predicates.clone(), self.store.clone());
        let result = body(&mut copy);
        self.terms = copy.terms;
        result
    }

    /// Drops all but the first `count` predicates. The others must be auxiliary.
    pub fn truncate(&mut self, count: usize) {
        self.predicates.iter_from(count).for_each(|pred| self.statistics.forget(pred));
        self.predicates.truncate(count);
        self.store.truncate(count);
    }

    /// A copy of the atoms and terms so far, which runs on one thread.
    pub fn fork(&self) -> Engine {
        let (predicates, store) = (self.predicates.clone(), self.store.clone());
        Engine { predicates, store, ..Engine::new(self.terms.clone(), self.watch.clone(), 1) }
    }

    /// The warnings since the last call, in the order of the source.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.warnings.sort_by_key(|warning| warning.span);
        std::mem::take(&mut self.warnings)
    }
}
