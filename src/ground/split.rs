//! Cuts one rule's join into units that workers can take independently.
//!
//! The units are the candidates of the outermost branch. If there are too few, as when a body
//! starts with `size(N)`, that branch is run here and the next one is cut instead. Taken in order,
//! the units give the matches in the order of a plain run, wherever the cuts fall.

use std::ops::Range;

use super::matcher::{Flow, Matcher, Visitor};
use super::plan::{Code, Step};
use crate::pool::{Load, Pool};
use crate::term::Term;

const FEW_UNITS: u64 = 128;
const MOST_STARTS: u64 = 1 << 13;

/// A partial match, just before the branch that is cut.
struct Start {
    frame: Vec<Term>,
    literals: Vec<i32>,
    /// The number of units up to and including this start's.
    end: u64,
}

struct Counted<'v, V>(&'v mut V);

impl<'a, V: Visitor<'a>> Visitor<'a> for Counted<'_, V> {
    #[inline(always)]
    fn visit(&mut self, matcher: &mut Matcher<'a>) -> Flow {
        matcher.matches += 1;
        self.0.visit(matcher)
    }
}

pub(crate) struct Split<'c> {
    code: &'c Code,
    /// The steps from the branch that is cut. Unused if the rule is one unit.
    steps: &'c [Step],
    starts: Option<Vec<Start>>,
}

impl<'c> Split<'c> {
    /// The caller must check the matcher's outcome afterwards.
    pub fn new<'a>(code: &'c Code, matcher: &mut Matcher<'a>, pool: &Pool) -> Split<'c> {
        let mut split = Split { code, steps: &code.plan.steps, starts: None };
        let (task, mut skip) = (pool.task_work() as f64, 0);
        while let Some(next) = split.steps.iter().skip(skip).position(Step::branches) {
            let units = split.units();
            let is_coarse = units < FEW_UNITS && code.cost > task / 64.0 || code.cost > 8.0 * task * units as f64;
            if !is_coarse || units > MOST_STARTS || units == 0 {
                break;
            }
            let (before, after) = split.steps.split_at(skip + next);
            let mut starts: Vec<Start> = Vec::new();
            let mut collect = |matcher: &mut Matcher<'a>| {
                let end = starts.last().map_or(0, |last| last.end).saturating_add(matcher.candidates(&after[0]).len());
                starts.push(Start { frame: matcher.frame.clone(), literals: matcher.literals.clone(), end });
                Ok(())
            };
            let _ = Split { steps: before, ..split }.run(0..units, matcher, &mut collect);
            (split, skip) = (Split { code, steps: after, starts: Some(starts) }, 1);
        }
        split
    }

    fn units(&self) -> u64 {
        self.starts.as_ref().map_or(1, |starts| starts.last().map_or(0, |last| last.end))
    }

    pub fn load(&self) -> Load {
        Load { units: self.units(), work: self.code.cost }
    }

    pub fn run<'a>(&self, units: Range<u64>, matcher: &mut Matcher<'a>, visitor: &mut impl Visitor<'a>) -> Flow {
        let visitor = &mut Counted(visitor);
        matcher.load(self.code);
        let Some(starts) = &self.starts else { return matcher.run(self.steps, visitor) };
        let first = starts.partition_point(|start| start.end <= units.start);
        let mut begin = first.checked_sub(1).map_or(0, |before| starts[before].end);
        for start in &starts[first..] {
            if begin >= units.end {
                break;
            }
            matcher.frame.clone_from(&start.frame);
            matcher.literals.clone_from(&start.literals);
            matcher.branch(
                self.steps,
                Some(units.start.saturating_sub(begin)..start.end.min(units.end) - begin),
                visitor,
            )?;
            begin = start.end;
        }
        Ok(())
    }
}
