//! Grows the open predicates level by level, and withdraws the atoms that are proved forbidden.
//!
//! Unbounded arguments that pass values to each other form a class. An atom is admitted when all its
//! unbounded values have been released for their classes, and a level releases those on the frontier.
//! Unlike a bound on size, this moves at the same pace whether a counter starts at 0 or at a million,
//! and whether it steps by one or jumps.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Reason, Theory};
use super::probe::Prober;
use super::refute::Refuter;
use super::{Expansion, Key, Layer, Scope, Verdict};
use crate::analysis::Argument;
use crate::diagnostics::Outcome;
use crate::ground::Engine;
use crate::program::{Pred, Rule};
use crate::term::{Term, Terms};

/// The work for the paper's check of one atom, and how deep it branches.
const PROBE_WORK: u64 = 1500;
const PROBE_DEPTH: u32 = 2;
/// The first limit for the question whether any atom of the frontier can hold.
const FIRST_CONFLICTS: i32 = 4000;
/// That question is put this often before the next level is tried.
const TRIES: u32 = 3;
/// Numbers from this size on may overflow a few levels later, so each new magnitude is checked first.
const LARGE: u64 = 1 << 12;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Progress {
    Growing,
    /// Every atom of every answer set is in the store.
    Closed,
    /// There is no answer set.
    Inconsistent,
}

/// The values that may be admitted.
pub(super) struct Levels {
    classes: FxHashMap<Argument, usize>,
    released: FxHashSet<(usize, Term)>,
    magnitude: u64,
}

impl Levels {
    pub fn new(scope: &Scope, engine: &Engine) -> Levels {
        let classes = scope.graph(&engine.predicates).components(false);
        Levels { classes, released: FxHashSet::default(), magnitude: LARGE }
    }

    fn values(&self, scope: &Scope, pred: Pred, args: &[Term]) -> impl Iterator<Item = (usize, Term)> {
        let class = move |position| self.classes.get(&Argument { pred, position }).copied().unwrap_or(usize::MAX);
        scope.unbounded(pred).iter().map(move |&position| (class(position), args[position]))
    }

    pub fn judge(&self, scope: &Scope, pred: Pred, args: &[Term]) -> Verdict {
        let is_released = self.values(scope, pred, args).all(|value| self.released.contains(&value));
        if is_released { Verdict::Admit } else { Verdict::Hold }
    }

    pub fn release(&mut self, scope: &Scope, frontier: &[Key]) {
        let values: Vec<_> = frontier.iter().flat_map(|(pred, args)| self.values(scope, *pred, args)).collect();
        self.released.extend(values);
    }

    /// Whether the frontier is twice as deep as when this was last so.
    pub fn jumps(&mut self, scope: &Scope, frontier: &[Key], terms: &Terms) -> bool {
        let deepest = frontier.iter().map(|(pred, args)| scope.depth_of(terms, *pred, args)).max().unwrap_or(0);
        let jumps = deepest / 2 >= self.magnitude;
        self.magnitude = if jumps { deepest } else { self.magnitude };
        jumps
    }
}

/// Its methods need its own tables in the store.
pub(crate) struct Explorer {
    base: Layer,
    expansion: Expansion,
    levels: Levels,
    theory: Theory,
    refuter: Refuter,
    /// How often the solver has given up on the frontier.
    failures: u32,
    pub forbidden: FxHashSet<Key>,
    /// The depth of the deepest atom that has been admitted.
    pub depth: u64,
    /// Derived atoms and levels so far.
    work: u64,
}

fn expansion(scope: &Scope, engine: &mut Engine) -> Expansion {
    let rules: Vec<&Rule> = scope.relaxed.iter().filter(|rule| !rule.is_output(&engine.predicates)).collect();
    Expansion::new(rules, scope, engine)
}

impl Explorer {
    /// The store must hold `base`.
    pub fn new(rules: &[Rule], scope: &Scope, base: &Layer, engine: &mut Engine) -> Outcome<Explorer> {
        let mut explorer = Explorer {
            base: base.clone(),
            expansion: expansion(scope, engine),
            levels: Levels::new(scope, engine),
            theory: Theory::new(rules, scope, engine),
            refuter: Refuter::new(&engine.watch),
            failures: 0,
            forbidden: FxHashSet::default(),
            depth: 0,
            work: 0,
        };
        explorer.derive(scope, engine)?;
        Ok(explorer)
    }

    pub fn work(&self) -> u64 {
        self.work + self.theory.work + self.refuter.work + u64::from(self.theory.formula.len())
    }

    fn frontier(&self) -> &[Key] {
        self.expansion.frontier.atoms()
    }

    fn derive(&mut self, scope: &Scope, engine: &mut Engine) -> Outcome {
        let judge = |_: &Terms, pred, args: &[Term]| match self.forbidden.contains(&(pred, args.into())) {
            true => Verdict::Refuse,
            false => self.levels.judge(scope, pred, args),
        };
        let before = engine.work;
        self.expansion.advance(engine, &judge)?;
        self.work += (engine.work - before) / 4 + 16;
        Ok(())
    }

    /// Goes on to the next checkpoint, at which there are half as many atoms again.
    pub fn advance(&mut self, scope: &Scope, engine: &mut Engine) -> Outcome<Progress> {
        let target = (scope.atoms(engine) + self.frontier().len() as u64) * 3 / 2 + 4;
        // The solver keeps what it has learnt, and a deeper formula is slower. But it may also be easier.
        let goes_deeper = self.failures.is_multiple_of(TRIES);
        while goes_deeper && !self.frontier().is_empty() {
            let frontier = self.expansion.frontier.atoms();
            let depths = frontier.iter().map(|(pred, args)| scope.depth_of(&engine.terms, *pred, args));
            self.depth = depths.fold(self.depth, u64::max);
            self.levels.release(scope, frontier);
            self.derive(scope, engine)?;
            engine.watch.status().lock().depth = Some(self.depth);
            let jumps = self.levels.jumps(scope, self.expansion.frontier.atoms(), &engine.terms);
            if jumps || scope.atoms(engine) + self.frontier().len() as u64 >= target {
                break;
            }
        }
        let _span = tracing::debug_span!("check", depth = self.depth, frontier = self.frontier().len()).entered();
        let Some(refuted) = self.check(scope, engine)? else { return Ok(Progress::Inconsistent) };
        let mut is_stored = false;
        for variable in refuted.into_iter().filter(|variable| !self.theory.externals.contains(variable)) {
            let key @ (pred, args) = self.theory.formula.atom(variable).expect("only atoms are refuted");
            is_stored |= engine.store[*pred].tuples.find(args).is_some();
            self.forbidden.insert(key.clone());
        }
        tracing::debug!(
            atoms = scope.atoms(engine),
            clauses = self.theory.formula.len(),
            forbidden = self.forbidden.len()
        );
        if is_stored {
            self.base.clone().install(&mut engine.store);
            self.expansion = expansion(scope, engine);
        }
        self.derive(scope, engine)?;
        Ok(if self.frontier().is_empty() { Progress::Closed } else { Progress::Growing })
    }

    /// Returns the variables of atoms that are forbidden, or `None` if there is no answer set.
    fn check(&mut self, scope: &Scope, engine: &mut Engine) -> Outcome<Option<Vec<i32>>> {
        let Explorer { theory, refuter, expansion: Expansion { frontier, .. }, .. } = self;
        theory.extend(engine, scope, frontier, &self.forbidden, None)?;
        let (formula, engine) = (&mut theory.formula, &*engine);
        let mut held: Vec<i32> = frontier.atoms().iter().map(|key| formula.variable(key)).collect();
        let is_own = |pred: &&Pred| engine.predicates.is_user(**pred);
        let rows = |&pred: &Pred| engine.store[pred].tuples.rows().map(move |args| (pred, args.into()));
        let mut stored: Vec<i32> =
            scope.open.iter().filter(is_own).flat_map(rows).filter_map(|it| formula.find(&it)).collect();
        let mut refuted = Vec::new();

        let mut root = Prober::new(formula);
        if root.propagate_units().is_err() {
            return Ok(None);
        }
        let probe = |prober: &mut Prober<'_>, &atom: &i32| {
            (prober.work, prober.limit) = (0, PROBE_WORK);
            (engine.watch.check().is_ok() && prober.refutes(atom, PROBE_DEPTH), prober.work)
        };
        let mut results = engine.pool.map(&held, || root.clone(), probe).into_iter();
        self.work += results.as_slice().iter().map(|(_, work)| work / 8).sum::<u64>();
        refuted.extend(held.extract_if(.., |_| results.next().is_some_and(|(clashes, _)| clashes)));
        refuted.extend(stored.extract_if(.., |atom| root.holds(-*atom)));
        stored.retain(|&atom| !root.holds(atom));
        let is_forced = held.iter().any(|&atom| root.holds(atom));
        let all_held = held.clone();
        held.retain(|&atom| !root.holds(atom));
        refuted.iter().for_each(|&atom| formula.add([-atom], Reason::Definition));

        let any = theory.leaves_store(&all_held);
        let conflicts = FIRST_CONFLICTS.saturating_mul(2i32.saturating_pow(self.failures));
        let answer = theory.solve(refuter, any, conflicts)?;
        tracing::debug!(?answer, undecided = held.len());
        match answer {
            Some(true) => {
                self.failures = self.failures.next_multiple_of(TRIES);
                held.retain(|&atom| !refuter.is_true(atom));
                refuted.extend(refuter.strike(held)?);
            }
            None => self.failures += 1,
            Some(false) => {
                held.iter().for_each(|&atom| refuter.add([-atom]));
                if is_forced || refuter.solve(&[], FIRST_CONFLICTS)? == Some(false) {
                    return Ok(None);
                }
                refuted.extend(held);
                refuted.extend(refuter.strike(stored)?);
            }
        }
        refuted.iter().for_each(|&atom| theory.formula.add([-atom], Reason::Definition));
        Ok(Some(refuted))
    }
}
