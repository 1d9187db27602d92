//! Runs steps: the nested loops of a join.
//!
//! One loop serves every purpose. It keeps the ids of the literals that are not facts on a stack,
//! so at a match the stack is the ground body, and an empty stack means that the body is true.

mod exists;
mod rows;
mod sieve;
mod step;

use std::ops::Range;

use smallvec::SmallVec;

use super::plan::{Code, Plan, Scan, Slot, Step};
use super::store::{FACT, Store, Table};
use crate::diagnostics::{Diagnostic, Failure, Outcome, Span};
use crate::limits::Watch;
use crate::program::fault_at;
use crate::term::{Fault, Term, Terms};
use rows::{Candidates, Rows};

/// The limits are polled after this many turns of any loop.
const POLL: u64 = 1 << 13;

/// Ends the loops early. If the matcher holds no failure, the visitor has seen enough.
pub(crate) struct Halt;
pub(crate) type Flow = Result<(), Halt>;

/// Called for each match.
pub(crate) trait Visitor<'a> {
    fn visit(&mut self, matcher: &mut Matcher<'a>) -> Flow;
}

impl<'a, F: FnMut(&mut Matcher<'a>) -> Flow> Visitor<'a> for F {
    #[inline(always)]
    fn visit(&mut self, matcher: &mut Matcher<'a>) -> Flow {
        self(matcher)
    }
}

pub(crate) struct Matcher<'a> {
    pub terms: &'a Terms,
    pub store: &'a Store,
    pub watch: &'a Watch,
    pub frame: Vec<Term>,
    pub literals: Vec<i32>,
    /// Whether a true body is worth more than a possible one.
    pub seeks_facts: bool,
    /// Whether facts that have a number stay in bodies.
    pub keeps_facts: bool,
    /// The turns of all loops so far.
    pub work: u64,
    /// The matches of whole bodies so far.
    pub matches: u64,
    pub warnings: Vec<Diagnostic>,
    /// The rule that is being matched.
    pub rule: Span,
    failure: Option<Failure>,
}

impl<'a> Matcher<'a> {
    pub fn new(terms: &'a Terms, store: &'a Store, watch: &'a Watch) -> Matcher<'a> {
        let (frame, literals, warnings, rule) = Default::default();
        Matcher {
            terms,
            store,
            watch,
            frame,
            literals,
            seeks_facts: true,
            keeps_facts: false,
            work: 0,
            matches: 0,
            warnings,
            rule,
            failure: None,
        }
    }

    pub fn load(&mut self, code: &Code) {
        self.frame.clone_from(&code.frame);
        self.literals.clear();
        self.rule = code.span;
    }

    pub fn fail(&mut self, failure: impl Into<Failure>) -> Halt {
        self.failure.get_or_insert(failure.into());
        Halt
    }

    /// The failure behind a halt, if there was one.
    pub fn outcome(&mut self) -> Outcome {
        self.failure.take().map_or(Ok(()), Err)
    }

    /// Passes on a halt only if it came from a failure.
    pub fn resume(&self, flow: Flow) -> Flow {
        if self.failure.is_some() { flow } else { Ok(()) }
    }

    /// Keeps one warning for each place.
    #[cold]
    pub fn warn(&mut self, span: Span, warning: impl FnOnce() -> Diagnostic) {
        if self.warnings.iter().rev().take(64).all(|earlier| earlier.span != Some(span)) {
            self.warnings.push(warning());
        }
    }

    #[inline(always)]
    pub fn tick(&mut self) -> Flow {
        self.advance(1)
    }

    /// Counts a few turns at once.
    #[inline(always)]
    fn advance(&mut self, turns: u64) -> Flow {
        self.work += turns;
        if self.work % POLL < turns { self.spend(POLL).and_then(|()| self.poll(0)) } else { Ok(()) }
    }

    /// Charges work to the allowance, if there is one.
    #[cold]
    pub fn spend(&mut self, turns: u64) -> Flow {
        self.watch.spend(turns.min(1 << 40) as i64).map_err(|reason| self.fail(Failure::stopped(reason, self.rule)))
    }

    /// Checks the limits, ahead of allocating `bytes` more.
    #[cold]
    pub fn poll(&mut self, bytes: usize) -> Flow {
        self.watch.status().lock().rule = Some(self.rule);
        let checked =
            self.watch.check().and_then(|()| if bytes > 1 << 20 { self.watch.reserve(bytes) } else { Ok(()) });
        checked.map_err(|reason| self.fail(Failure::stopped(reason, self.rule)))
    }

    #[inline]
    pub fn values(&self, slots: &[Slot]) -> SmallVec<[Term; 8]> {
        slots.iter().map(|&slot| self.frame[slot]).collect()
    }

    /// Runs a plan inside the current match. The visitor sees that plan's literals alone.
    pub fn each(&mut self, plan: &Plan, mut visit: impl FnMut(&mut Matcher<'a>, Range<usize>) -> Flow) -> Flow {
        let (depth, outer) = (self.literals.len(), (self.seeks_facts, self.keeps_facts));
        (self.seeks_facts, self.keeps_facts) = (true, false);
        let flow =
            self.run(&plan.steps, &mut |matcher: &mut Matcher<'a>| visit(matcher, depth..matcher.literals.len()));
        self.literals.truncate(depth);
        (self.seeks_facts, self.keeps_facts) = outer;
        flow
    }

    /// Visits each match of `steps`. Literals may be left on the stack; callers truncate it.
    #[inline(always)]
    pub fn run<V: Visitor<'a>>(&mut self, steps: &[Step], visitor: &mut V) -> Flow {
        for (position, step) in steps.iter().enumerate() {
            let holds = match *step {
                // Many look-ups have one row or none, and need no loop.
                Step::Scan(ref scan) => match self.rows(scan) {
                    Rows::Listed([]) => false,
                    Rows::Listed(&[row]) => self.enter(scan, &self.store[scan.pred], row).map(|()| true)?,
                    rows => return self.scan(scan, rows, &steps[position + 1..], visitor),
                },
                Step::Range { .. } => return self.branch(&steps[position..], None, visitor),
                Step::Exists(ref steps) => self.exists(steps)?,
                Step::Probe(ref probe) => self.probe(probe)?,
                Step::Compare { left, relation, right } => {
                    self.terms.holds(self.frame[left], relation, self.frame[right])
                }
                _ => self.test(step)?,
            };
            if !holds {
                return Ok(());
            }
        }
        visitor.visit(self)
    }

    /// What a branching step ranges over, in the current match.
    #[inline]
    pub fn candidates<'s>(&mut self, step: &'s Step) -> Candidates<'a, 's> {
        match *step {
            Step::Scan(ref scan) => Candidates::Rows(scan, self.rows(scan)),
            Step::Range { low, high, out, span } => match self.interval(low, high, span) {
                Some((first, last)) if first <= last => {
                    Candidates::Integers { first, count: last.abs_diff(first).saturating_add(1), out }
                }
                _ => Candidates::Integers { first: 0, count: 0, out },
            },
            _ => unreachable!("only scans and intervals branch"),
        }
    }

    /// Binds the candidate at this position.
    #[inline(always)]
    pub fn choose(&mut self, candidates: &Candidates<'_, '_>, position: u64) -> Flow {
        match *candidates {
            Candidates::Rows(scan, ref rows) => self.enter(scan, &self.store[scan.pred], rows.get(position as usize)),
            Candidates::Integers { first, out, .. } => {
                self.frame[out] = self.terms.integer(first.wrapping_add(position as i64));
                self.tick()
            }
        }
    }

    /// Runs steps that start with a branch, over all its candidates or a part of them.
    #[inline(never)]
    pub fn branch<V: Visitor<'a>>(&mut self, steps: &[Step], part: Option<Range<u64>>, visitor: &mut V) -> Flow {
        let (candidates, depth) = (self.candidates(&steps[0]), self.literals.len());
        let part = part.unwrap_or(0..candidates.len());
        if let Candidates::Rows(scan, rows) = candidates {
            return self.scan(scan, rows.part(part), &steps[1..], visitor);
        }
        for position in part {
            self.literals.truncate(depth);
            self.choose(&candidates, position)?;
            self.run(&steps[1..], visitor)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn rows(&self, scan: &Scan) -> Rows<'a> {
        Rows::of(scan, &self.store[scan.pred], &self.frame, self.terms)
    }

    #[inline(always)]
    fn scan<V: Visitor<'a>>(&mut self, scan: &Scan, rows: Rows<'_>, rest: &[Step], visitor: &mut V) -> Flow {
        match self.sieve(scan, &rows, rest) {
            0 => self.each_row(scan, rows, rest, visitor),
            checks => self.sift(scan, rows, rest.split_at(checks), visitor),
        }
    }

    #[inline(never)]
    fn each_row<V: Visitor<'a>>(&mut self, scan: &Scan, rows: Rows<'_>, rest: &[Step], visitor: &mut V) -> Flow {
        let (table, depth) = (&self.store[scan.pred], self.literals.len());
        for row in rows.iter() {
            self.literals.truncate(depth);
            self.enter(scan, table, row)?;
            self.run(rest, visitor)?;
        }
        Ok(())
    }

    /// Takes one turn of a scan.
    #[inline(always)]
    fn enter(&mut self, scan: &Scan, table: &Table, row: u32) -> Flow {
        self.tick()?;
        scan.bind(table.row(row), &mut self.frame);
        self.record(table.id(row));
        Ok(())
    }

    /// Whether an atom with this id stays in the body.
    #[inline(always)]
    fn keeps(&self, id: i32) -> bool {
        id > FACT || id < FACT && self.keeps_facts
    }

    #[inline(always)]
    fn record(&mut self, id: i32) {
        if self.keeps(id) {
            self.literals.push(id.abs());
        }
    }

    fn interval(&mut self, low: Slot, high: Slot, span: Span) -> Option<(i64, i64)> {
        let bounds = self.terms.as_integer(self.frame[low]).zip(self.terms.as_integer(self.frame[high]));
        if bounds.is_none() {
            self.warn(span, || fault_at(Fault::Undefined, span));
        }
        bounds
    }
}
