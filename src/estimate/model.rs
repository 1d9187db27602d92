//! Answers questions about sizes from the engine's tables, which may only stand in for the real ones.

use rustc_hash::{FxHashMap, FxHashSet};

use super::count::{Counter, Distortion, Size};
use super::derive::Allowance;
use super::factors::Factors;
use super::walk::{sample, turns};
use crate::diagnostics::Outcome;
use crate::ground::emit::has_output;
use crate::ground::{Code, Engine, Purpose, compile};
use crate::program::{Aggregate, Atom, Element, Expr, Function, Head, Literal, Pred, Rule, Sign, VarSet};
use crate::term::Relation;

/// The matches that a sample should see, for an error of a few percent.
const HITS: u64 = 200;
/// Enough to tell a huge rule from others, or a good way of splitting one from a bad one.
const FEW_HITS: u64 = 40;
/// Enough to give three digits of a size that the user is warned of.
const MANY_HITS: u64 = 50_000;
/// The planner's cost is seldom too low by more than this factor.
const MISJUDGED: f64 = 30.0;
/// The walks through one element of one instance, unless few hits are enough.
const ELEMENT_WALKS: u64 = 1024;
/// The walks that count the other matches with the same head.
const SIBLING_WALKS: u64 = 16;
/// Rules are planned this many at a time, and then sampled side by side.
const BATCH: usize = 256;

/// How the tables relate to the real ones. By default they are the real ones.
#[derive(Clone, Default)]
pub(crate) struct Model {
    pub(super) factors: Factors,
    /// The expected number of atoms, where that is not what the tables hold.
    pub(super) rows: FxHashMap<Pred, f64>,
    /// The predicates whose recursion was cut short, and those that depend on them.
    pub(super) unfinished: FxHashSet<Pred>,
    /// The predicates that are not proved to be finite.
    pub(super) doubtful: FxHashSet<Pred>,
    /// What derivation may still do, unless it is unlimited.
    pub(super) allowance: Option<Allowance>,
}

impl Model {
    /// The expected number of atoms.
    pub fn rows(&self, engine: &Engine, pred: Pred) -> f64 {
        self.rows.get(&pred).copied().unwrap_or_else(|| self.factors.rows(engine, pred))
    }

    pub fn is_unfinished(&self, pred: Pred) -> bool {
        self.unfinished.contains(&pred)
    }

    /// Whether all atoms of the predicate are facts.
    pub fn is_certain(&self, engine: &Engine, pred: Pred) -> bool {
        engine.store[pred].open() == 0 && !self.factors.splits(pred)
    }

    /// The size of each rule, or `None` for one that has no output or is clearly below `least`. Rules
    /// that do not `matter` get a smaller sample.
    pub fn survey(
        &self,
        engine: &mut Engine,
        rules: &[Rule],
        least: f64,
        matter: fn(&Rule) -> bool,
    ) -> Outcome<Vec<Option<Size>>> {
        let mut sizes = vec![None; rules.len()];
        for (rules, sizes) in rules.chunks(BATCH).zip(sizes.chunks_mut(BATCH)) {
            let mut planned = Vec::new();
            for (rule, size) in rules.iter().zip(sizes) {
                let is_split = rule.head.atoms().iter().any(|atom| self.factors.splits(atom.pred));
                if self.bound(engine, rule) >= least && (is_split || has_output(&self.factors.translate(rule), engine))
                {
                    planned.extend(self.plan(engine, rule, least)?.map(|code| (rule, code, size, Ok(()))));
                }
            }
            engine.update_indexes(planned.iter().map(|(_, code, ..)| code));
            let jobs = planned.iter_mut().map(|job| (turns(&job.1) as u64, job)).map(|(work, job)| (job, work));
            engine.pool.for_each(jobs.collect(), |(rule, code, size, outcome)| {
                let hits = if matter(rule) { HITS } else { FEW_HITS };
                *outcome = self.sample(engine, rule, code, hits).map(|sampled| **size = sampled);
            });
            planned.into_iter().try_for_each(|(.., outcome)| outcome)?;
        }
        Ok(sizes)
    }

    /// `None` if sampling fails. The head's table need not be derived yet.
    pub fn size(&self, engine: &mut Engine, rule: &Rule) -> Outcome<Option<Size>> {
        self.measure(engine, rule, 0.0, HITS)
    }

    /// A quick guess at the size of a normal rule and at the atoms that it derives, unless it has more
    /// than `most` instances.
    pub fn glance(&self, engine: &mut Engine, rule: &Rule, most: f64) -> Outcome<Option<(Size, f64)>> {
        let Some(size) = self.measure(engine, rule, 0.0, FEW_HITS)?.filter(|size| size.instances <= most) else {
            return Ok(None);
        };
        Ok(Some((size, self.distinct_heads(engine, rule.head.atoms()[0], rule, FEW_HITS)?)))
    }

    /// The size of a rule whose elements are joined already to derive its head, unless it is clearly
    /// below `least`.
    pub fn size_of_elements(&self, engine: &mut Engine, rule: &Rule, least: f64) -> Outcome<Option<Size>> {
        if !decides_elements(rule) || self.bound(engine, rule) < least {
            return Ok(None);
        }
        self.measure(engine, rule, least / MISJUDGED, FEW_HITS)
    }

    /// Takes a few milliseconds.
    pub fn precise_size(&self, engine: &mut Engine, rule: &Rule) -> Outcome<Option<Size>> {
        self.measure(engine, rule, 0.0, MANY_HITS)
    }

    fn measure(&self, engine: &mut Engine, rule: &Rule, least: f64, hits: u64) -> Outcome<Option<Size>> {
        let Some(code) = self.plan(engine, rule, least)? else { return Ok(None) };
        engine.update_indexes([&code]);
        self.sample(engine, rule, &code, hits)
    }

    /// `None` if the rule is clearly below `least`.
    fn plan(&self, engine: &mut Engine, rule: &Rule, least: f64) -> Outcome<Option<Code>> {
        let code = compile(engine, &self.factors.translate(rule), Purpose::Emit)?;
        Ok((code.cost * self.scale(engine, &rule.body) >= least || rule.assignment().is_some()).then_some(code))
    }

    fn sample(&self, engine: &Engine, rule: &Rule, code: &Code, hits: u64) -> Outcome<Option<Size>> {
        let scale = self.scale(engine, &rule.body);
        let distortion = |condition: &[Literal]| Distortion {
            scale: self.scale(engine, condition),
            extra_literals: self.factors.literals(condition).len() - condition.len(),
        };
        let is_pending = |atom: &Atom| decides_elements(rule) && engine.store[atom.pred].len() == 0;
        let mut counter = Counter {
            rule,
            plan: &code.plan,
            conditions: rule.head.conditions().into_iter().map(distortion).collect(),
            is_partial: rule.head.atoms().iter().any(|atom| !self.is_exact(atom.pred) || is_pending(atom)),
            walks: if hits == FEW_HITS { FEW_HITS } else { ELEMENT_WALKS },
            group: Default::default(),
            block: Default::default(),
        };
        let sample =
            sample(engine, code, hits, |size, walker, matcher, weight| counter.count(size, walker, matcher, weight))?;
        Ok(sample.map(|sample| Size {
            instances: sample.matches * scale,
            statements: sample.total.statements * scale,
            elements: sample.total.elements * scale,
            values: sample.total.values * scale,
            turns: sample.turns * scale,
            ..sample.total
        }))
    }

    /// The number of atoms that the rule derives, or 0 if that is clearly below `least`.
    pub fn atoms(&self, engine: &mut Engine, rule: &Rule, least: f64) -> Outcome<f64> {
        if self.bound(engine, rule) < least {
            return Ok(0.0);
        } else if let Some(aggregate) = rule.assignment() {
            let mut reads = aggregate.elements.iter().flat_map(|it| &it.condition).filter_map(Literal::atom);
            if !reads.all(|atom| self.is_certain(engine, atom.pred)) {
                return Ok(self.size(engine, rule)?.map_or(0.0, |size| size.values));
            }
            return Ok(self.rows(engine, rule.body[0].atom().expect("a selector").pred));
        }
        let mut atoms = 0.0;
        for (head, body) in rule.derivations() {
            let single = Rule { head: Head::Choice(head.clone()), body, ..rule.clone() };
            if least == 0.0 || self.derivations(engine, &single, least)? >= least {
                atoms += self.distinct_heads(engine, head, &single, HITS)?;
            }
        }
        Ok(atoms)
    }

    /// The matches that deriving the rule's head visits: at least one for each atom.
    fn derivations(&self, engine: &mut Engine, rule: &Rule, least: f64) -> Outcome<f64> {
        let code = compile(engine, &self.factors.translate(rule), Purpose::Derive(None))?;
        let scale = self.scale(engine, &rule.body);
        if code.cost * scale < least {
            return Ok(0.0);
        }
        engine.update_indexes([&code]);
        Ok(sample(engine, &code, HITS, |_: &mut (), _, _, _| Ok(()))?.map_or(0.0, |it| it.matches * scale))
    }

    /// Each match counts as one over the number of matches that have its head.
    fn distinct_heads(&self, engine: &mut Engine, head: &Atom, rule: &Rule, hits: u64) -> Outcome<f64> {
        let (scale, code) = (self.scale(engine, &rule.body), self.siblings(engine, head, rule)?);
        let sample = sample(engine, &code, hits, |heads: &mut f64, walker, matcher, weight| {
            let mut siblings = 0.0;
            if let Some(plan) = code.plan.inner.first() {
                walker.walk(matcher, &plan.steps, SIBLING_WALKS, 1.0, &mut |_, _, weight| {
                    siblings += weight;
                    Ok(())
                })?;
            }
            *heads += weight * survival(scale, siblings.max(1.0)) / siblings.max(1.0);
            Ok(())
        })?;
        Ok(sample.map_or(0.0, |sample| sample.total))
    }

    /// Plans the body, and inside it a copy of the body whose matches give the same head.
    fn siblings(&self, engine: &mut Engine, head: &Atom, rule: &Rule) -> Outcome<Code> {
        let (all, mut fixed) = (Literal::vars_of(&rule.body), VarSet::default());
        head.args.iter().for_each(|arg| arg.collect_bindable(&mut fixed));
        let copy = |var| if fixed.contains(var) { var } else { var + rule.variables.len() };
        let open = head.args.iter().filter(|arg| !arg.is_bound(&fixed));
        let same_head = open.map(|arg| Literal::Compare(arg.renamed(&copy), Relation::Equal, arg.clone()));
        let element = Element {
            tuple: all.without(&fixed).iter().map(|var| Expr::Var(copy(var))).collect(),
            condition: rule.body.iter().map(|literal| literal.renamed(&copy)).chain(same_head).collect(),
            span: rule.span,
        };
        // Guards and tuples only make the plans tell all values of the variables apart.
        let head = Head::Excluded(Aggregate {
            sign: Sign::Plain,
            function: Function::Count,
            elements: if all.is_subset(&fixed) { Vec::new() } else { vec![element] },
            guards: all.iter().map(|var| (Relation::Equal, Expr::Var(var))).collect(),
            assigns: None,
            has_written_tuples: false,
            span: rule.span,
        });
        let probe = Rule::anonymous(head, rule.body.clone(), 2 * rule.variables.len(), rule.span);
        let code = compile(engine, &self.factors.translate(&probe), Purpose::Emit)?;
        engine.update_indexes([&code]);
        Ok(code)
    }

    pub(super) fn is_exact(&self, pred: Pred) -> bool {
        !self.rows.contains_key(&pred) && !self.factors.splits(pred)
    }

    /// The real matches for each match in the tables.
    ///
    /// Factors hold too many rows, each of which is real by its own chance. A table that was cut
    /// short holds its first rows, and so do others that are joined with it, so they count once.
    pub(super) fn scale(&self, engine: &Engine, literals: &[Literal]) -> f64 {
        let (mut density, mut shortfalls) = (1.0, Vec::<(VarSet, f64)>::new());
        for atom in literals.iter().filter_map(Literal::positive) {
            let Some(rows) = self.rows.get(&atom.pred) else { continue };
            let (scale, vars) = (rows / self.factors.rows(engine, atom.pred).max(1.0), VarSet::of(&atom.args));
            match shortfalls.iter_mut().find(|(others, _)| others.intersects(&vars)) {
                _ if vars.is_empty() => {}
                _ if scale <= 1.0 => density *= scale,
                Some((others, largest)) => {
                    others.add(&vars);
                    *largest = scale.max(*largest);
                }
                None => shortfalls.push((vars, scale)),
            }
        }
        shortfalls.iter().fold(density, |product, (_, scale)| product * scale).min(1e100)
    }

    /// A bound on the rule's size that takes no planning, so that small rules cost nothing.
    fn bound(&self, engine: &Engine, rule: &Rule) -> f64 {
        if rule.variables.is_empty() {
            return 1.0;
        } else if rule.assignment().is_some_and(|it| matches!(it.function, Function::Sum | Function::SumPlus)) {
            return f64::INFINITY;
        }
        let integer = |expr: &Expr| Some(engine.terms.as_integer(expr.as_value()?)? as f64);
        let candidates = |literal: &Literal| match literal {
            Literal::Atom(Sign::Plain, atom) => self.rows(engine, atom.pred),
            Literal::Range(_, low, high, _) => {
                integer(low).zip(integer(high)).map_or(1e9, |(low, high)| high - low + 1.0)
            }
            _ => 1.0,
        };
        let product = |literals: &[Literal]| literals.iter().map(|it| candidates(it).max(1.0)).product::<f64>();
        let elements: f64 = rule.head.conditions().into_iter().map(product).sum();
        product(&rule.body) * (1.0 + elements).powi(if rule.assignment().is_some() { 2 } else { 1 })
    }
}

/// Whether the head stands for the truth of an aggregate or of conditional literals.
fn decides_elements(rule: &Rule) -> bool {
    matches!(rule.head, Head::Aggregate(..) | Head::Conjunction(..)) && rule.assignment().is_none()
}

/// The real atoms for an atom in the tables that has `matches` matches there, each of which stands
/// for `scale` real ones. An atom with many matches would mostly have got the missing ones too.
pub(super) fn survival(scale: f64, matches: f64) -> f64 {
    match scale {
        _ if matches <= 1.0 => scale * matches,
        ..1.0 => 1.0 - (1.0 - scale).powf(matches),
        _ => 1.0 + (scale - 1.0) * (1.0 - matches).exp(),
    }
}
