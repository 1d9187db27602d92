//! Splits large rules into smaller ones, where samples of their joins say that it pays.
//!
//! This runs between derivation and output. The tables are finished, so sizes are real, and pruning,
//! proofs and messages only ever see the user's own rules. Eliminating variables one [`cut`] after
//! another, the best first, builds a tree decomposition of the rule.

mod cut;
mod listing;
mod print;

use std::collections::BTreeMap;

pub(crate) use listing::{listing, replacements};
pub(crate) use print::Printer;

use crate::diagnostics::{Failure, Outcome};
use crate::estimate::{LARGE, Model, Size};
use crate::ground::Engine;
use crate::program::{Head, Literal, Rule, VarSet};
use cut::{Cut, eliminations};

/// A rule with fewer statements is left alone.
const LEAST: f64 = 5000.0;
/// So is one with a smaller share of the program, since new atoms also cost the solver something.
const LEAST_SHARE: f64 = 0.03;
/// One cut must leave at most this share of the statements, and all cuts of a rule at most the next.
const CUT_GAIN: f64 = 0.75;
const RULE_GAIN: f64 = 0.4;
/// The same for all splits and the whole program, unless a rule is huge. New atoms change the solver's
/// search, which a small saving does not make up for.
const PROGRAM_GAIN: f64 = 2.0 / 3.0;
/// The candidates of a join that take as long as writing one statement.
const TURNS_PER_STATEMENT: f64 = 8.0;
/// Output is streamed, but the new atoms take memory.
const MOST_ATOMS: f64 = 2e7;
/// The cuts whose tables are derived before a rule is given up.
const TRIES: usize = 2;
/// Longer bodies are left alone.
const LONGEST: usize = 64;

/// A rule that takes the place of a larger one, with others.
pub(crate) struct Piece {
    pub rule: Rule,
    pub size: Size,
}

/// By the positions of the rules that they replace.
pub(crate) type Pieces = BTreeMap<usize, Vec<Piece>>;

struct Rewriter<'a> {
    model: &'a mut Model,
    engine: &'a mut Engine,
    /// Whether every rule is split that can be.
    is_forced: bool,
    /// The size from which a rule is split.
    least: f64,
}

/// `FRUGO_REWRITE=always` splits rules of any size, so that tests can use small programs.
fn is_forced() -> bool {
    std::env::var_os("FRUGO_REWRITE").is_some_and(|value| value == "always")
}

/// The size from which a rule needs a look.
pub(crate) fn least() -> f64 {
    if is_forced() { 0.0 } else { LEAST }
}

/// Whether the rule has a variable that could be eliminated.
pub(crate) fn can_be_split(rule: &Rule) -> bool {
    matches!(rule.head, Head::False | Head::Atom(_) | Head::Choice(_) | Head::Disjunction(..))
        && rule.body.len() <= LONGEST
        && !eliminations(rule).is_empty()
}

fn cost(size: &Size) -> f64 {
    size.statements + size.turns / TURNS_PER_STATEMENT
}

pub(crate) fn total(pieces: &[Piece]) -> Size {
    let mut total = Size::default();
    pieces.iter().for_each(|piece| total += piece.size);
    total
}

fn small_size<'r>(model: &Model, engine: &mut Engine, rules: impl Iterator<Item = &'r Rule>) -> Outcome<f64> {
    let (ground, open): (Vec<&Rule>, Vec<&Rule>) = rules.partition(|rule| rule.variables.is_empty());
    let sizes = model.survey(engine, &open.into_iter().cloned().collect::<Vec<_>>(), 0.0, |_| false)?;
    Ok(ground.len() as f64 + sizes.iter().flatten().map(|size| size.statements).sum::<f64>())
}

/// Splits the rules for which it pays, and derives the new atoms. `sizes` are those of the rules.
pub(crate) fn split(model: &mut Model, engine: &mut Engine, rules: &[Rule], sizes: &[Option<Size>]) -> Outcome<Pieces> {
    let (is_forced, statements) = (is_forced(), |index: usize| sizes[index].map_or(0.0, |size| size.statements));
    let large = (0..rules.len()).map(statements).filter(|&it| it >= LEAST);
    // A huge rule dwarfs the others only until it is split.
    let least =
        if is_forced { 0.0 } else { LEAST.max(LEAST_SHARE * large.clone().map(|it| it.min(LARGE)).sum::<f64>()) };
    let is_open = |&index: &usize| sizes[index].is_some() && statements(index) >= least && can_be_split(&rules[index]);
    let open: Vec<usize> = (0..rules.len()).filter(is_open).collect();
    let at_best: f64 = open.iter().copied().map(statements).sum();

    let mut program: f64 = large.sum();
    if at_best > (1.0 - PROGRAM_GAIN) * program && at_best < LEAST * rules.len() as f64 {
        // The small rules may tip the balance, and grounding has not sampled them yet.
        let small = (0..rules.len()).filter(|&index| statements(index) < LEAST);
        program += small_size(model, engine, small.map(|index| &rules[index]))?;
    }
    let wanted = if is_forced { f64::NEG_INFINITY } else { (1.0 - PROGRAM_GAIN) * program };
    let is_worth_it = |index: usize, saving: f64| saving >= wanted || statements(index) >= LARGE;
    let (mut rewriter, mut all) = (Rewriter { model, engine, is_forced, least }, Pieces::new());
    for index in open.into_iter().filter(|&index| is_worth_it(index, at_best)) {
        all.extend(rewriter.rewrite(&rules[index], sizes[index].unwrap_or_default())?.map(|pieces| (index, pieces)));
    }
    let saving: f64 = all.iter().map(|(&index, pieces)| statements(index) - total(pieces).statements).sum();
    all.retain(|&index, _| is_worth_it(index, saving));
    Ok(all)
}

impl Rewriter<'_> {
    fn rewrite(&mut self, rule: &Rule, size: Size) -> Outcome<Option<Vec<Piece>>> {
        let (first_new, mut pieces) = (self.engine.predicates.len(), Vec::new());
        match self.decompose(rule.clone(), size, &mut pieces) {
            Ok(()) => {}
            // The pieces compute with values that the whole rule might never have combined.
            Err(Failure::Input(_)) => pieces.clear(),
            Err(failure) => return Err(failure),
        }
        let total = total(&pieces);
        let pays = total.statements <= RULE_GAIN * size.statements && cost(&total) <= cost(&size);
        if pieces.len() < 2 || !(pays || self.is_forced) {
            pieces.clear();
        }
        for pred in self.engine.predicates.iter_from(first_new) {
            let is_read = |piece: &Piece| piece.rule.body.iter().filter_map(Literal::atom).any(|it| it.pred == pred);
            if !pieces.iter().any(is_read) {
                self.engine.store[pred].clear();
            }
        }
        Ok((!pieces.is_empty()).then_some(pieces))
    }

    fn decompose(&mut self, rule: Rule, size: Size, pieces: &mut Vec<Piece>) -> Outcome {
        let mut candidates = Vec::new();
        if size.statements >= self.least {
            for eliminated in eliminations(&rule) {
                candidates.extend(self.candidate(&rule, &size, &eliminated)?);
            }
        }
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, Cut { domains, part, rest }) in candidates.into_iter().take(TRIES) {
            let Some(part_size) = self.model.size(self.engine, &part)? else { continue };
            self.model.define(self.engine, &part)?;
            let Some(rest_size) = self.model.size(self.engine, &rest)? else { continue };
            if part_size.statements + rest_size.statements <= CUT_GAIN * size.statements || self.is_forced {
                pieces.extend(domains.into_iter().map(|rule| Piece { rule, size: Size::default() }));
                self.decompose(part, part_size, pieces)?;
                return self.decompose(rest, rest_size, pieces);
            }
        }
        pieces.push(Piece { rule, size });
        Ok(())
    }

    /// A cut that promises a gain, with the expected cost of both rules.
    fn candidate(&mut self, rule: &Rule, size: &Size, eliminated: &VarSet) -> Outcome<Option<(f64, Cut)>> {
        let Rewriter { model, engine, is_forced, .. } = self;
        let Some(cut) = Cut::new(rule, eliminated, model, engine) else { return Ok(None) };
        let sources = cut.domains.iter().filter_map(|domain| domain.body[0].atom());
        if sources.map(|atom| model.rows(engine, atom.pred)).sum::<f64>() > size.statements / 8.0 && !*is_forced {
            return Ok(None);
        }
        cut.domains.iter().try_for_each(|domain| model.define(engine, domain))?;
        let most = if *is_forced { f64::INFINITY } else { CUT_GAIN * size.statements };
        let Some((part, atoms)) = model.glance(engine, &cut.part, most)? else { return Ok(None) };
        let rest = size.statements * (atoms / part.instances.max(1.0)).min(1.0);
        let promises = part.statements + rest <= CUT_GAIN * size.statements && atoms <= MOST_ATOMS;
        Ok((promises || *is_forced).then(|| (cost(&part) + rest, cut)))
    }
}
