//! Explains why an atom is forbidden.
//!
//! This grows the program as pruning does, but withdraws nothing and derives no facts, so that each step
//! of a proof rests on a rule of the source.

mod core;
mod proof;
mod wording;

use rustc_hash::FxHashSet;

use super::clauses::{Asked, Theory};
use super::explorer::Levels;
use super::refute::Refuter;
use super::{Expansion, Key, Scope};
use crate::analysis::Derivation;
use crate::diagnostics::{Failure, Outcome, Sources};
use crate::ground::Engine;
use crate::program::{Head, Rule};
use crate::term::{Term, Terms};
use wording::Narrator;

/// The search ends when the clauses and the solver have cost this much.
const MOST_WORK: u64 = 12_000_000;
const CONFLICTS: i32 = 40_000;

/// The store must hold the closed predicates, and the facts of the open ones.
pub(crate) fn explain(
    key: &Key,
    rules: &[Rule],
    scope: &Scope,
    engine: &mut Engine,
    sources: &Sources,
) -> Outcome<String> {
    let mut theory = Theory::new(rules, scope, engine);
    if scope.growing_external().is_some() {
        return Ok(Narrator::new(&theory, rules, engine, sources).no_proof(key));
    }
    for &pred in &scope.open {
        for row in 0..engine.store[pred].len() {
            engine.store[pred].restate(row, false);
            theory.add_fact(&(pred, engine.store[pred].row(row).into()));
        }
    }
    let possible = |rule: &Rule| match &rule.head {
        Head::Atom(atom) => Rule { head: Head::Choice(atom.clone()), ..rule.clone() },
        _ => rule.clone(),
    };
    let relaxed: Vec<Rule> =
        scope.relaxed.iter().filter(|it| !it.is_output(&engine.predicates)).map(possible).collect();
    let defines = |rule: &&Rule| rule.head.atoms().iter().any(|atom| atom.pred == key.0);
    let derivations: Vec<Derivation> =
        rules.iter().filter(defines).flat_map(Derivation::of).filter(|it| it.pred == key.0).collect();
    let (mut expansion, mut levels) = (Expansion::new(&relaxed, scope, engine), Levels::new(scope, engine));
    let (mut refuter, mut target) = (Refuter::new(&engine.watch), 0);
    loop {
        match expansion.advance(engine, &|_: &Terms, pred, args: &[Term]| levels.judge(scope, pred, args)) {
            // Nothing is withdrawn, so a number may overflow in an atom that grounding never gets to.
            Err(Failure::Input(_)) if target > 0 => {
                return Ok(Narrator::new(&theory, rules, engine, sources).no_proof(key));
            }
            outcome => outcome?,
        }
        let frontier = &expansion.frontier;
        levels.release(scope, frontier.atoms());
        let atoms = scope.atoms(engine) + frontier.atoms().len() as u64;
        if atoms < target && !frontier.atoms().is_empty() && !levels.jumps(scope, frontier.atoms(), &engine.terms) {
            continue;
        }
        target = atoms * 4 / 3;
        let mut asked = Asked { key, derivations: derivations.iter().collect(), status: None, blocked: Vec::new() };
        theory.extend(engine, scope, frontier, &FxHashSet::default(), Some(&mut asked))?;
        let held: Vec<i32> = frontier.atoms().iter().map(|key| theory.formula.variable(key)).collect();
        let any = theory.leaves_store(&held);
        let narrator = Narrator::new(&theory, rules, engine, sources);
        if let Some(text) = narrator.decided(&asked) {
            return Ok(text);
        }
        let atom = theory.formula.find(key).expect("an undecided atom has a variable");
        if let Some(proof) = proof::search(&theory.formula, atom) {
            return Ok(narrator.proof(atom, &proof));
        }
        let mut refutes = |literal| Outcome::Ok(theory.solve(&mut refuter, literal, CONFLICTS)? == Some(false));
        let is_refuted = refutes(atom)?;
        let is_closed = !is_refuted && refutes(any)?;
        let narrator = Narrator::new(&theory, rules, engine, sources);
        if is_refuted || is_closed && engine.store[key.0].tuples.find(&key.1).is_none() {
            let premises = core::minimal(&theory.formula, if is_refuted { atom } else { any }, &engine.watch)?;
            return Ok(narrator.core(atom, &premises, is_closed));
        } else if is_closed || theory.work + refuter.work > MOST_WORK {
            return Ok(narrator.no_proof(key));
        }
    }
}
