//! Samples a join by random walks through its plan.
//!
//! At each branch a walk takes some of the candidates, one from each of equal strata, and weighs
//! what lies below by the share that it left out. The weights of the matches add up to an unbiased
//! estimate of their number (Knuth, *Estimating the efficiency of backtrack programs*). Keys,
//! skew, comparisons and arithmetic need no model, since the real steps run on the real tables.

use crate::diagnostics::{Failure, Outcome};
use crate::ground::plan::Step;
use crate::ground::{Code, Engine, Flow, Matcher};

/// The walks of the first pass. Each further pass takes four times as many.
const FIRST_WALKS: u64 = 16;
/// A sample may take this share of the work that the planner expects of the whole join.
const SHARE: f64 = 1.0 / 64.0;
const LEAST_TURNS: f64 = 1500.0;
const MOST_TURNS: f64 = 300_000.0;
/// A single walk can be long, as an existence check is not sampled. It is cut off at this multiple.
const OVERRUN: f64 = 32.0;

/// Receives a match and its weight.
type Visit<'a, 'v> = dyn FnMut(&mut Walker, &mut Matcher<'a>, f64) -> Flow + 'v;

pub(super) struct Walker {
    random: fastrand::Rng,
    /// Whether a candidate was left out.
    pub has_skipped: bool,
    /// The estimated number of candidates that the whole join meets.
    turns: f64,
}

impl Walker {
    pub fn walk<'a>(
        &mut self,
        matcher: &mut Matcher<'a>,
        steps: &[Step],
        walks: u64,
        weight: f64,
        visit: &mut Visit<'a, '_>,
    ) -> Flow {
        let (tests, rest) = steps.split_at(steps.iter().position(Step::branches).unwrap_or(steps.len()));
        let mut holds = false;
        matcher.run(tests, &mut |_: &mut Matcher<'a>| {
            holds = true;
            Ok(())
        })?;
        if !holds {
            return Ok(());
        }
        let Some((branch, rest)) = rest.split_first() else { return visit(self, matcher, weight) };
        let candidates = matcher.candidates(branch);
        let (count, depth) = (candidates.len(), matcher.literals.len());
        let taken = count.min(walks);
        let width = count as f64 / taken as f64;
        self.has_skipped |= taken < count;
        self.turns += weight * count as f64;
        for stratum in 0..taken {
            let offset = if taken < count { self.random.f64() } else { 0.0 };
            let pick = (((stratum as f64 + offset) * width) as u64).min(count - 1);
            matcher.choose(&candidates, pick)?;
            self.walk(matcher, rest, walks.div_ceil(taken), weight * width, visit)?;
            matcher.literals.truncate(depth);
        }
        Ok(())
    }
}

pub(super) struct Sample<T> {
    /// What the visitor has added up.
    pub total: T,
    pub matches: f64,
    pub turns: f64,
}

/// The work that a sample may take.
pub(super) fn turns(code: &Code) -> f64 {
    (code.cost * SHARE).clamp(LEAST_TURNS, MOST_TURNS)
}

/// Walks until it has seen `hits` matches or has used its share of work. Gives `None` if an
/// operation overflows, or if even the first pass takes too long.
pub(super) fn sample<T: Default>(
    engine: &Engine,
    code: &Code,
    hits: u64,
    mut visit: impl FnMut(&mut T, &mut Walker, &mut Matcher<'_>, f64) -> Flow,
) -> Outcome<Option<Sample<T>>> {
    let turns = turns(code);
    let watch = engine.watch.allowing((turns * OVERRUN) as i64);
    let mut matcher = Matcher::new(&engine.terms, &engine.store, &watch);
    let (mut best, mut walks) = (None, FIRST_WALKS);
    loop {
        let mut walker = Walker { random: fastrand::Rng::with_seed(walks), has_skipped: false, turns: 0.0 };
        let (mut total, mut matches, mut seen) = (T::default(), 0.0, 0);
        matcher.load(code);
        let _ = walker.walk(&mut matcher, &code.plan.steps, walks, 1.0, &mut |walker, matcher, weight| {
            (matches, seen) = (matches + weight, seen + 1);
            // What the visitor leaves out, more walks through the body would not take in.
            let has_skipped = walker.has_skipped;
            visit(&mut total, walker, matcher, weight)?;
            walker.has_skipped = has_skipped;
            Ok(())
        });
        match matcher.outcome() {
            Ok(()) => best = Some(Sample { total, matches, turns: walker.turns }),
            Err(Failure::Input(_)) => return Ok(None),
            Err(_) if watch.allowance() < 0 => return Ok(best),
            Err(failure) => return Err(failure),
        }
        if !walker.has_skipped || seen >= hits || matcher.work as f64 > turns {
            return Ok(best);
        }
        walks = walks.saturating_mul(4);
    }
}
