//! Merges the heads that tasks have found, in the order of the tasks, while later ones still run.
//!
//! A worker hands in its batch, and merges all that are due unless another worker is doing so. New
//! atoms wait in an [`Intake`] until the joins pause, and only then can a table grow.

use std::collections::BTreeMap;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::Budget;
use super::round::Job;
use crate::diagnostics::{Diagnostic, Failure, Outcome};
use crate::ground::profile::Cost;
use crate::ground::store::{Intake, Tuples, with_width};
use crate::ground::{Engine, Gate};
use crate::program::Pred;
use crate::term::Term;

/// The heads from one task. Each is its arguments, and then `ONE` for a fact or else `ZERO`.
pub(super) struct Batch {
    pub job: usize,
    pub heads: Vec<Term>,
    pub outcome: Outcome,
}

pub(super) struct Merge<'a> {
    jobs: &'a [Job<'a>],
    /// By the numbers of their tasks.
    waiting: Mutex<BTreeMap<u64, Batch>>,
    turn: Mutex<Turn<'a>>,
}

/// What only the worker that merges may touch.
struct Turn<'a> {
    task: u64,
    intakes: FxHashMap<Pred, Intake>,
    gate: &'a mut dyn Gate,
    budget: &'a mut Budget,
    outcome: Outcome,
}

impl<'a> Merge<'a> {
    pub fn new(jobs: &'a [Job<'a>], gate: &'a mut dyn Gate, budget: &'a mut Budget) -> Merge<'a> {
        let turn = Turn { task: 0, intakes: FxHashMap::default(), gate, budget, outcome: Ok(()) };
        Merge { jobs, waiting: Mutex::default(), turn: Mutex::new(turn) }
    }

    /// Returns false if the joins must pause: after a failure, or for a table to grow.
    pub fn hand_in(&self, task: u64, batch: Batch, engine: &Engine) -> bool {
        self.waiting.lock().insert(task, batch);
        self.turn.try_lock().is_none_or(|mut turn| self.merge_due(&mut turn, engine).is_none() && turn.outcome.is_ok())
    }

    /// Returns the table that lacks room for the next batch, if one does.
    fn merge_due(&self, turn: &mut Turn<'_>, engine: &Engine) -> Option<Pred> {
        loop {
            let batch = self.waiting.lock().remove(&turn.task)?;
            let job = &self.jobs[batch.job];
            if *turn.budget > 0 && turn.outcome.is_ok() {
                let (table, intake) = (&engine.store[job.pred], turn.intakes.entry(job.pred).or_default());
                let count = batch.heads.len() / (table.tuples.width() + 1);
                if engine.terms.is_exhausted()
                    || (table.len() + intake.len()) as usize + count >= Tuples::LIMIT as usize
                {
                    let message = "this rule derives more atoms or terms than frugo can number";
                    turn.outcome = Err(Failure::TooLarge(Box::new(Diagnostic::error(job.rule.span, message))));
                } else if intake.has_room(table, count) {
                    let merged = turn.merge(job, &batch.heads, engine);
                    turn.outcome = merged.and(if *turn.budget > 0 { batch.outcome } else { Ok(()) });
                } else {
                    self.waiting.lock().insert(turn.task, batch);
                    return Some(job.pred);
                }
            }
            turn.task += 1;
        }
    }

    /// Merges all batches while the joins pause, and lets tables grow for them.
    pub fn catch_up(&mut self, engine: &mut Engine) {
        let turn = &mut *self.turn.lock();
        while let Some(pred) = self.merge_due(turn, engine) {
            let (table, waiting) = (&mut engine.store[pred], self.waiting.lock());
            let more = waiting[&turn.task].heads.len() / (table.tuples.width() + 1);
            turn.intakes[&pred].make_room(table, more, &engine.pool);
        }
    }

    pub fn has_failed(&mut self) -> bool {
        self.turn.get_mut().outcome.is_err()
    }

    /// Moves the new atoms into their tables. Returns whether the budget allows more.
    pub fn commit(&mut self, engine: &mut Engine) -> Outcome<bool> {
        let turn = self.turn.get_mut();
        for (&pred, intake) in &mut turn.intakes {
            intake.commit(&mut engine.store[pred]);
            intake.make_room(&mut engine.store[pred], 0, &engine.pool);
        }
        std::mem::replace(&mut turn.outcome, Ok(())).map(|()| *turn.budget > 0)
    }
}

impl Turn<'_> {
    fn merge(&mut self, job: &Job<'_>, heads: &[Term], engine: &Engine) -> Outcome {
        let Turn { intakes, gate, budget, .. } = self;
        let (table, intake) = (&engine.store[job.pred], intakes.entry(job.pred).or_default());
        let (is_guarded, mut left, start) = (gate.guards(job.pred), **budget, engine.profile.start());
        let outcome = with_width(
            table.tuples.width(),
            #[inline(always)]
            |arity| {
                for (index, run) in heads.chunks(Tuples::AHEAD * (arity + 1)).enumerate() {
                    if index % 256 == 255 {
                        engine.watch.check()?;
                    }
                    table.tuples.warm(run.chunks_exact(arity + 1).map(|head| &head[..arity]));
                    for head in run.chunks_exact(arity + 1) {
                        let (args, is_fact) = (&head[..arity], head[arity] == Term::ONE);
                        let admits = || !is_guarded || gate.admits(&engine.terms, job.pred, args, is_fact);
                        left -= u64::from(left > 0 && intake.insert(table, args, is_fact, admits));
                    }
                }
                engine.watch.check()
            },
        );
        let added = std::mem::replace(*budget, left) - left;
        let atoms = if engine.predicates.is_user(job.pred) { added } else { 0 };
        engine.profile.add(job.rule.span, start, Cost { atoms, ..Cost::default() });
        engine.watch.status().lock().atoms += added;
        outcome.map_err(|reason| Failure::stopped(reason, job.rule.span))
    }
}
