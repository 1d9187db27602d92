//! The part of a program that may grow without end.

use std::sync::OnceLock;

use super::depth::Depths;
use crate::analysis::{Argument, ArgumentGraph, Derivation, Termination};
use crate::ground::{Engine, Store, Table};
use crate::program::{Pred, Predicates, Rule};
use crate::term::{Term, Terms};

/// A predicate is *open* if it has an unbounded argument or depends on one that does. The others are
/// derived once, before any pruning.
pub(crate) struct Scope {
    /// For each open predicate, its unbounded arguments.
    unbounded: Vec<Option<Vec<usize>>>,
    pub open: Vec<Pred>,
    /// The rules that define open predicates. Every atom of theirs on an open predicate is marked as
    /// growing, so they derive a fact only if later atoms cannot undo it.
    pub relaxed: Vec<Rule>,
    derivations: OnceLock<Vec<Derivation>>,
    pub(super) depths: Depths,
}

/// One version of the tables of the open predicates.
#[derive(Clone, Default)]
pub(crate) struct Layer(Vec<(Pred, Table)>);

impl Layer {
    /// The predicates must be in order, and distinct.
    pub fn copy(store: &Store, preds: impl IntoIterator<Item = Pred>) -> Layer {
        Layer(preds.into_iter().map(|pred| (pred, store[pred].clone())).collect())
    }

    pub fn swap(&mut self, store: &mut Store) {
        self.0.iter_mut().for_each(|(pred, table)| std::mem::swap(table, &mut store[*pred]));
    }

    pub fn contains(&self, pred: Pred, args: &[Term]) -> bool {
        let table = self.0.binary_search_by_key(&pred, |(pred, _)| *pred).map(|at| &self.0[at].1);
        table.is_ok_and(|table| table.tuples.find(args).is_some())
    }

    pub fn install(mut self, store: &mut Store) {
        self.swap(store);
    }
}

impl Scope {
    pub fn new(rules: &[Rule], termination: &Termination, predicates: &Predicates) -> Scope {
        let mut scope = Scope {
            unbounded: vec![None; predicates.len()],
            open: Vec::new(),
            relaxed: Vec::new(),
            derivations: OnceLock::new(),
            depths: Depths::default(),
        };
        let mut waiting: Vec<Pred> = predicates.iter().filter(|&pred| !termination.is_finite(pred)).collect();
        if waiting.is_empty() {
            return scope;
        }
        // A disjunction ties its heads together.
        let mut users: Vec<Vec<usize>> = vec![Vec::new(); predicates.len()];
        for (index, rule) in rules.iter().enumerate() {
            let atoms = rule.reads().into_iter().map(|(atom, _)| atom).chain(rule.head.atoms());
            atoms.for_each(|atom| users[atom.pred.index()].push(index));
        }
        let mut is_reached = vec![false; rules.len()];
        while let Some(pred) = waiting.pop() {
            let positions = (0..predicates.arity(pred)).filter(|&position| !termination.is_bounded(pred, position));
            scope.unbounded[pred.index()].get_or_insert_with(|| positions.collect());
            for index in std::mem::take(&mut users[pred.index()]) {
                if !std::mem::replace(&mut is_reached[index], true) {
                    waiting.extend(rules[index].head.atoms().iter().map(|atom| atom.pred));
                }
            }
        }
        scope.open = predicates.iter().filter(|&pred| scope.is_open(pred)).collect();
        scope.relaxed = rules.iter().filter(|rule| scope.defines(rule)).map(|rule| scope.relax(rule)).collect();
        scope
    }

    pub fn is_open(&self, pred: Pred) -> bool {
        self.unbounded.get(pred.index()).is_some_and(Option::is_some)
    }

    pub fn unbounded(&self, pred: Pred) -> &[usize] {
        self.unbounded.get(pred.index()).and_then(Option::as_deref).unwrap_or_default()
    }

    pub fn defines(&self, rule: &Rule) -> bool {
        !self.open.is_empty() && rule.head.atoms().iter().any(|atom| self.is_open(atom.pred))
    }

    pub fn reads(&self, rule: &Rule) -> bool {
        rule.reads().iter().any(|(atom, _)| self.is_open(atom.pred))
    }

    pub(super) fn relax(&self, rule: &Rule) -> Rule {
        let mut rule = rule.clone();
        rule.for_each_read(|atom, _| atom.growing |= self.is_open(atom.pred));
        rule
    }

    pub fn size(&self, term: Term, terms: &Terms) -> u64 {
        self.depths.of(term, terms).size
    }

    /// The size of the atom's largest unbounded argument.
    pub fn depth_of(&self, terms: &Terms, pred: Pred, args: &[Term]) -> u64 {
        self.unbounded(pred).iter().map(|&position| self.size(args[position], terms)).max().unwrap_or(0)
    }

    /// The ways to derive an open atom that a rule can read.
    pub(super) fn derivations(&self, predicates: &Predicates) -> &[Derivation] {
        let rules = || self.relaxed.iter().filter(|rule| !rule.is_output(predicates));
        self.derivations.get_or_init(|| rules().flat_map(Derivation::of).collect())
    }

    /// How values pass between the unbounded arguments.
    pub fn graph(&self, predicates: &Predicates) -> ArgumentGraph {
        let is_unbounded = |Argument { pred, position }| self.unbounded(pred).contains(&position);
        ArgumentGraph::new(self.derivations(predicates)).among(is_unbounded)
    }

    /// An external that can be true adds answer sets merely by being declared. If its condition is
    /// open, pruning would change them.
    pub fn growing_external(&self) -> Option<&Rule> {
        self.relaxed.iter().find(|rule| rule.is_open_external() && self.reads(rule))
    }

    /// The number of open atoms.
    pub(super) fn atoms(&self, engine: &Engine) -> u64 {
        self.open.iter().map(|&pred| u64::from(engine.store[pred].len())).sum()
    }
}
