//! Finds the atoms that are possible, and those that are facts, by semi-naive evaluation.
//!
//! No rule is written here, so a join stops at the first match for each head. A [`Fixpoint`]
//! remembers how much of each growing table it has joined, so it can be resumed after more atoms
//! have been admitted.

mod merge;
mod round;
mod rules;

use rustc_hash::FxHashMap;

use super::plan::{Code, Purpose, compile};
use super::store::Window;
use super::{Engine, Gate};
use crate::diagnostics::Outcome;
use crate::program::{Head, Literal, Pred, Role, Rule, Sign};
use crate::term::Term;
use round::Job;
use rules::{Deriver, derivers};

/// A plan is revised when one of its tables has grown by this factor.
const GROWTH: u32 = 4;

/// A deriver with one literal restricted to new atoms, or with none.
struct Variant {
    deriver: usize,
    new: Option<usize>,
    code: Option<Code>,
    /// The lengths of the windows for which the code was planned.
    planned: Vec<u32>,
}

/// The variants that read a growing predicate.
#[derive(Default)]
struct Readers {
    /// The rows before this one have been joined.
    seen: u32,
    open: Vec<usize>,
    /// Those whose literal is ground wake only for that atom.
    ground: FxHashMap<Vec<Term>, Vec<usize>>,
}

/// The derivation of one stage.
pub(crate) struct Fixpoint {
    derivers: Vec<Deriver>,
    /// The first of these are the derivers without a restriction, for the first round.
    variants: Vec<Variant>,
    readers: FxHashMap<Pred, Readers>,
    is_started: bool,
}

/// The number of atoms that a derivation may still add.
pub(crate) type Budget = u64;

impl Fixpoint {
    pub fn new<'r>(rules: impl IntoIterator<Item = &'r Rule>, engine: &mut Engine) -> Fixpoint {
        let mut all = Vec::new();
        rules.into_iter().for_each(|rule| derivers(rule, &mut engine.predicates, &mut all));
        engine.store.cover(&engine.predicates);
        let variant = |deriver, new| Variant { deriver, new, code: None, planned: Vec::new() };
        let mut variants: Vec<Variant> = (0..all.len()).map(|deriver| variant(deriver, None)).collect();
        let mut readers: FxHashMap<Pred, Readers> = FxHashMap::default();
        for (deriver, Deriver { rule, .. }) in all.iter().enumerate() {
            for (position, literal) in rule.body.iter().enumerate() {
                let Some(atom) = literal.positive().filter(|atom| atom.growing) else { continue };
                let readers = readers.entry(atom.pred).or_default();
                atom.values()
                    .map_or(&mut readers.open, |values| readers.ground.entry(values).or_default())
                    .push(variants.len());
                variants.push(variant(deriver, Some(position)));
            }
        }
        Fixpoint { derivers: all, variants, readers, is_started: false }
    }

    /// Runs until nothing is new. Returns false if the budget ran out; the tables that the stage
    /// writes are then of no further use.
    pub fn run(&mut self, engine: &mut Engine, gate: &mut dyn Gate, budget: &mut Budget) -> Outcome<bool> {
        self.run_while(engine, gate, budget, &mut |_| true)
    }

    /// Also returns false if `goes_on`, which is asked between rounds, does.
    pub fn run_while(
        &mut self,
        engine: &mut Engine,
        gate: &mut dyn Gate,
        budget: &mut Budget,
        goes_on: &mut dyn FnMut(&Engine) -> bool,
    ) -> Outcome<bool> {
        let mut changed: Vec<Pred> = self.readers.keys().copied().collect();
        loop {
            let mut due = self.wake(engine, &changed);
            let is_first = !std::mem::replace(&mut self.is_started, true);
            if is_first {
                due = (0..self.derivers.len()).collect();
            }
            let (triggers, mut rules): (Vec<usize>, Vec<usize>) =
                due.iter().partition(|&&it| self.deriver(it).is_trigger);
            let touched = self.round(engine, &triggers, gate, &mut { Budget::MAX })?;
            let woken = self.wake(engine, &touched);
            if !is_first {
                rules.extend(woken);
            }
            let written = self.round(engine, &rules, gate, budget);
            changed.iter().for_each(|&pred| engine.store[pred].set_new(None));
            for pred in touched {
                engine.store[pred].clear();
                self.readers.entry(pred).or_default().seen = 0;
            }
            changed = written?;
            if *budget == 0 || changed.iter().all(|pred| !self.readers.contains_key(pred)) {
                return Ok(*budget > 0);
            } else if !goes_on(engine) {
                return Ok(false);
            }
        }
    }

    fn deriver(&self, variant: usize) -> &Deriver {
        &self.derivers[self.variants[variant].deriver]
    }

    /// Marks the unseen rows of these predicates as new, and returns the variants that read them.
    fn wake(&mut self, engine: &mut Engine, preds: &[Pred]) -> Vec<usize> {
        let mut due = Vec::new();
        for pred in preds {
            let table = &mut engine.store[*pred];
            let Some(readers) = self.readers.get_mut(pred).filter(|it| it.seen < table.len()) else { continue };
            let first = std::mem::replace(&mut readers.seen, table.len());
            table.set_new(Some(first));
            due.extend(&readers.open);
            if !readers.ground.is_empty() {
                due.extend((first..table.len()).filter_map(|row| readers.ground.get(table.row(row))).flatten());
            }
        }
        due.sort_unstable();
        due
    }

    /// Runs these variants once, and returns the predicates that have gained atoms.
    fn round(
        &mut self,
        engine: &mut Engine,
        due: &[usize],
        gate: &mut dyn Gate,
        budget: &mut Budget,
    ) -> Outcome<Vec<Pred>> {
        let mut ready = Vec::with_capacity(due.len());
        for &index in due {
            let variant = &mut self.variants[index];
            if variant.prepare(&self.derivers[variant.deriver].rule, engine)? {
                ready.push(index);
            }
        }
        if ready.is_empty() {
            return Ok(Vec::new());
        }
        engine.update_indexes(ready.iter().filter_map(|&index| self.variants[index].code.as_ref()));
        let job = |&index: &usize| {
            let rule = &self.deriver(index).rule;
            let code = self.variants[index].code.as_ref().expect("the variant is prepared");
            let pred = rule.head.atoms()[0].pred;
            Job {
                rule,
                code,
                pred,
                seeks_facts: can_derive_facts(rule, engine),
                is_cost: engine.predicates.role(pred) == Role::Minimize,
            }
        };
        let jobs: Vec<Job<'_>> = ready.iter().map(job).collect();
        round::run(engine, &jobs, gate, budget)
    }
}

impl Variant {
    /// Plans the variant if need be. Returns false if one of its windows is empty.
    fn prepare(&mut self, rule: &Rule, engine: &mut Engine) -> Outcome<bool> {
        let positives =
            rule.body.iter().enumerate().filter_map(|(position, literal)| Some((position, literal.positive()?)));
        let lengths = positives.map(|(position, atom)| {
            engine.store[atom.pred].window(Window::of(position, atom.growing, self.new)).len() as u32
        });
        if lengths.clone().any(|length| length == 0) {
            return Ok(false);
        }
        // Elements are planned with the body, so their growth counts too.
        let has_elements = matches!(rule.head, Head::Aggregate(..) | Head::Conjunction(..));
        let inner = if has_elements { rule.reads() } else { Vec::new() };
        let lengths = lengths.chain(inner.iter().map(|(atom, _)| engine.store[atom.pred].len()));
        if self.code.is_none() || lengths.clone().zip(&self.planned).any(|(now, &then)| now / GROWTH > then.max(2)) {
            self.planned.resize(lengths.clone().count(), 0);
            self.planned.iter_mut().zip(lengths).for_each(|(then, now)| *then = now.max(*then));
            self.code = Some(compile(engine, rule, Purpose::Derive(self.new))?);
        }
        Ok(true)
    }
}

fn can_derive_facts(rule: &Rule, engine: &Engine) -> bool {
    let can_be_true = |literal: &Literal| match literal {
        Literal::Atom(Sign::Not, atom) => !atom.growing,
        Literal::Atom(_, atom) => engine.store[atom.pred].has_facts(),
        _ => true,
    };
    matches!(rule.head, Head::Atom(_)) && rule.body.iter().all(can_be_true)
}
