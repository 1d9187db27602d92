//! A derivation that holds some atoms back, and can go on from them later.

use rustc_hash::FxHashMap;

use super::{Key, Scope};
use crate::diagnostics::Outcome;
use crate::ground::{Budget, Engine, Fixpoint, Gate};
use crate::program::{Pred, Predicates, Rule};
use crate::term::{Term, Terms};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Admit,
    /// Refused for now, and remembered.
    Hold,
    Refuse,
}

pub(crate) type Judge<'a> = &'a (dyn Fn(&Terms, Pred, &[Term]) -> Verdict + Sync);

/// The atoms that are held back, in the order of their derivation.
#[derive(Default)]
pub(crate) struct Frontier {
    atoms: Vec<Key>,
    is_fact: FxHashMap<Key, bool>,
}

struct Holder<'a> {
    frontier: &'a mut Frontier,
    guarded: &'a [bool],
    judge: Judge<'a>,
}

impl Gate for Holder<'_> {
    fn guards(&self, pred: Pred) -> bool {
        self.guarded.get(pred.index()) == Some(&true)
    }

    fn admits(&mut self, terms: &Terms, pred: Pred, args: &[Term], is_fact: bool) -> bool {
        let verdict = (self.judge)(terms, pred, args);
        if verdict == Verdict::Hold {
            let Frontier { atoms, is_fact: facts } = self.frontier;
            *facts.entry((pred, args.into())).or_insert_with_key(|key| {
                atoms.push(key.clone());
                false
            }) |= is_fact;
        }
        verdict == Verdict::Admit
    }
}

impl Frontier {
    pub fn atoms(&self) -> &[Key] {
        &self.atoms
    }

    pub fn contains(&self, key: &Key) -> bool {
        self.is_fact.contains_key(key)
    }

    /// Runs `body` with a gate on the program's own open atoms.
    pub fn guard<T>(&mut self, guarded: &[bool], judge: Judge<'_>, body: impl FnOnce(&mut dyn Gate) -> T) -> T {
        body(&mut Holder { frontier: self, guarded, judge })
    }
}

impl Scope {
    /// Holds back the atoms beyond a depth.
    pub fn up_to(&self, depth: u64, terms: &Terms, pred: Pred, args: &[Term]) -> Verdict {
        if self.depth_of(terms, pred, args) <= depth { Verdict::Admit } else { Verdict::Hold }
    }

    /// For each predicate, whether a gate is asked about it.
    pub fn guarded(&self, predicates: &Predicates) -> Vec<bool> {
        predicates.iter().map(|pred| self.is_open(pred) && predicates.is_user(pred)).collect()
    }
}

pub(crate) struct Expansion {
    fixpoint: Fixpoint,
    guarded: Vec<bool>,
    pub frontier: Frontier,
}

impl Expansion {
    /// The rules must be relaxed.
    pub fn new<'r>(rules: impl IntoIterator<Item = &'r Rule>, scope: &Scope, engine: &mut Engine) -> Expansion {
        let fixpoint = Fixpoint::new(rules, engine);
        Expansion { fixpoint, guarded: scope.guarded(&engine.predicates), frontier: Frontier::default() }
    }

    /// Judges the frontier again, and derives all that follows from the atoms that are admitted.
    pub fn advance(&mut self, engine: &mut Engine, judge: Judge<'_>) -> Outcome {
        self.advance_within(engine, judge, Budget::MAX).map(drop)
    }

    /// The same on a budget of atoms. If that runs out, it returns false and cannot go on.
    pub fn advance_within(&mut self, engine: &mut Engine, judge: Judge<'_>, mut budget: Budget) -> Outcome<bool> {
        engine.watch.check()?;
        let (Frontier { atoms, is_fact }, mut touched) = (&mut self.frontier, Vec::new());
        atoms.retain(|key @ (pred, args)| {
            let verdict = judge(&engine.terms, *pred, args);
            let is_fact = verdict != Verdict::Hold && is_fact.remove(key) == Some(true);
            if verdict == Verdict::Admit {
                engine.store[*pred].insert(args, is_fact);
                touched.push(*pred);
            }
            verdict == Verdict::Hold
        });
        touched.into_iter().for_each(|pred| _ = engine.store[pred].publish());
        let run = |gate: &mut dyn Gate| self.fixpoint.run(engine, gate, &mut budget);
        self.frontier.guard(&self.guarded, judge, run)
    }
}
