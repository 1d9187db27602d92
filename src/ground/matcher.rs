//! Runs steps: the nested loops of a join.
//!
//! One loop serves every purpose. It keeps the ids of the literals that are not facts on a stack,
//! so at a match the stack is the ground body, and an empty stack means that the body is true.

use std::ops::Range;

use smallvec::SmallVec;

use super::plan::{Code, Plan, Scan, Slot, Step};
use super::store::{FACT, OPEN, Store, Table, Window};
use crate::diagnostics::{Diagnostic, Failure, Outcome, Span};
use crate::limits::Watch;
use crate::output::DOUBLE_NEGATION;
use crate::program::fault_at;
use crate::term::{BinaryOp, Fault, Relation, Term, Terms};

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

/// Looks for one match of an existence check, and for a true one if that could make a fact.
struct Witness {
    depth: usize,
    found: Option<bool>,
}

impl<'a> Visitor<'a> for Witness {
    #[inline]
    fn visit(&mut self, matcher: &mut Matcher<'a>) -> Flow {
        let is_true = matcher.literals.len() == self.depth;
        self.found = Some(is_true);
        if is_true || self.depth > 0 || !matcher.seeks_facts { Err(Halt) } else { Ok(()) }
    }
}

/// What a scan ranges over.
enum Rows<'a> {
    Range(Range<u32>),
    Listed(&'a [u32]),
}

impl Rows<'_> {
    fn len(&self) -> u64 {
        match self {
            Rows::Range(rows) => rows.len() as u64,
            Rows::Listed(rows) => rows.len() as u64,
        }
    }

    #[inline(always)]
    fn iter(self) -> impl Iterator<Item = u32> {
        let (mut rows, mut listed) = match self {
            Rows::Range(rows) => (rows, [].iter()),
            Rows::Listed(listed) => (0..0, listed.iter()),
        };
        std::iter::from_fn(move || listed.next().copied().or_else(|| rows.next()))
    }

    fn part(self, Range { start, end }: Range<u64>) -> Self {
        match self {
            Rows::Range(rows) => Rows::Range(rows.start + start as u32..rows.start + end as u32),
            Rows::Listed(rows) => Rows::Listed(&rows[start as usize..end as usize]),
        }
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
        self.work += 1;
        if self.work.is_multiple_of(POLL) { self.spend(POLL).and_then(|()| self.poll(0)) } else { Ok(()) }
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
                Step::Probe(ref scan, ref filters) => self.probe(scan, filters)?,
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

    /// The number of candidates of a branching step.
    pub fn count(&mut self, step: &Step) -> u64 {
        match *step {
            Step::Scan(ref scan) => self.rows(scan).len(),
            Step::Range { low, high, span, .. } => self.integers(low, high, span).1,
            _ => unreachable!("only scans and intervals branch"),
        }
    }

    /// Runs steps that start with a branch, over all its candidates or a part of them.
    #[inline(never)]
    pub fn branch<V: Visitor<'a>>(&mut self, steps: &[Step], part: Option<Range<u64>>, visitor: &mut V) -> Flow {
        match steps[0] {
            Step::Scan(ref scan) => {
                let rows = self.rows(scan);
                let part = part.unwrap_or(0..rows.len());
                self.scan(scan, rows.part(part), &steps[1..], visitor)
            }
            Step::Range { low, high, out, span } => {
                let ((first, count), depth) = (self.integers(low, high, span), self.literals.len());
                for offset in part.unwrap_or(0..count) {
                    self.tick()?;
                    self.frame[out] = self.terms.integer(first.wrapping_add(offset as i64));
                    self.literals.truncate(depth);
                    self.run(&steps[1..], visitor)?;
                }
                Ok(())
            }
            _ => unreachable!("the first step branches"),
        }
    }

    #[inline(never)]
    fn scan<V: Visitor<'a>>(&mut self, scan: &Scan, rows: Rows<'a>, rest: &[Step], visitor: &mut V) -> Flow {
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
        let args = table.row(row);
        for &(column, slot) in &scan.binds {
            self.frame[slot] = args[column];
        }
        self.record(table.id(row));
        Ok(())
    }

    #[inline(never)]
    fn exists(&mut self, steps: &[Step]) -> Result<bool, Halt> {
        let mut witness = Witness { depth: self.literals.len(), found: None };
        let flow = self.run(steps, &mut witness);
        self.resume(flow)?;
        self.literals.truncate(witness.depth);
        if witness.found == Some(false) {
            self.literals.push(OPEN);
        }
        Ok(witness.found.is_some())
    }

    /// Does what [`Matcher::exists`] would, without binding anything.
    #[inline(never)]
    fn probe(&mut self, scan: &Scan, filters: &[(usize, Relation, Slot)]) -> Result<bool, Halt> {
        let (table, mut is_found) = (&self.store[scan.pred], false);
        for row in self.rows(scan).iter() {
            self.tick()?;
            let args = table.row(row);
            if filters
                .iter()
                .all(|&(column, relation, slot)| self.terms.holds(args[column], relation, self.frame[slot]))
            {
                if !self.keeps(table.id(row)) {
                    return Ok(true);
                }
                is_found = true;
                if !self.seeks_facts || !self.literals.is_empty() {
                    break;
                }
            }
        }
        self.literals.extend(is_found.then_some(OPEN));
        Ok(is_found)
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

    /// The first integer of an interval, and their number.
    fn integers(&mut self, low: Slot, high: Slot, span: Span) -> (i64, u64) {
        match self.interval(low, high, span) {
            Some((low, high)) if low <= high => (low, high.abs_diff(low).saturating_add(1)),
            _ => (0, 0),
        }
    }

    #[inline(always)]
    fn rows(&self, scan: &Scan) -> Rows<'a> {
        let table: &'a Table = &self.store[scan.pred];
        let Some((index, key)) = &scan.index else { return Rows::Range(table.window(scan.window)) };
        let index = &table.indexes[*index];
        let mut rows = index.rows(&self.frame, key);
        if scan.window != Window::All {
            let first_new = table.window(Window::New).start;
            let (old, new) = rows.split_at(rows.partition_point(|&row| row < first_new));
            rows = if scan.window == Window::Old { old } else { new };
        }
        for &(relation, bound) in &scan.bounds {
            rows = index.narrow(rows, relation, self.frame[bound], &table.tuples, self.terms);
        }
        Rows::Listed(rows)
    }

    fn interval(&mut self, low: Slot, high: Slot, span: Span) -> Option<(i64, i64)> {
        let bounds = self.terms.as_integer(self.frame[low]).zip(self.terms.as_integer(self.frame[high]));
        if bounds.is_none() {
            self.warn(span, || fault_at(Fault::Undefined, span));
        }
        bounds
    }

    /// Runs a step that does not branch.
    #[inline]
    fn test(&mut self, step: &Step) -> Result<bool, Halt> {
        let (terms, store) = (self.terms, self.store);
        Ok(match *step {
            Step::Positive { pred, ref args, window } => {
                let table = &store[pred];
                let row = table.tuples.find_in(&self.frame, args).filter(|row| table.window(window).contains(row));
                row.map(|row| self.record(table.id(row))).is_some()
            }
            Step::Negative { pred, ref args, double, undecided } => {
                self.negative(&store[pred], args, double, undecided)
            }
            Step::Unknown { pred, ref args } => {
                let row = store[pred].tuples.find_in(&self.frame, args);
                row.is_none_or(|row| self.seeks_facts && self.literals.is_empty() && !store[pred].is_fact(row))
            }
            Step::Binary { op, left, right, out, span } => {
                let result = terms.binary(op, self.frame[left], self.frame[right]);
                return self.assign(out, result, span);
            }
            Step::Build { signature, ref args, out, intern } => {
                let args = self.values(args);
                self.frame[out] =
                    if intern { terms.function(signature, &args) } else { terms.settled_function(signature, &args) };
                true
            }
            Step::Unpack { term, signature, out } => {
                let args = terms.arguments(self.frame[term], signature);
                args.map(|args| self.frame[out..].iter_mut().zip(args.iter()).for_each(|(slot, arg)| *slot = arg))
                    .is_some()
            }
            _ => return self.test_rare(step),
        })
    }

    #[inline(never)]
    fn test_rare(&mut self, step: &Step) -> Result<bool, Halt> {
        match *step {
            Step::Within { value, low, high, span } => {
                let value = self.terms.as_integer(self.frame[value]);
                Ok(self
                    .interval(low, high, span)
                    .zip(value)
                    .is_some_and(|((low, high), value)| low <= value && value <= high))
            }
            Step::Unary { op, operand, out, span } => self.assign(out, self.terms.unary(op, self.frame[operand]), span),
            Step::Quotient { left, right, out } => {
                let apply = |op| self.terms.binary(op, self.frame[left], self.frame[right]);
                let is_exact = apply(BinaryOp::Modulo) == Ok(Term::ZERO);
                self.assign(out, if is_exact { apply(BinaryOp::Divide) } else { Err(Fault::Undefined) }, None)
            }
            _ => unreachable!("`run` and `test` handle the other steps"),
        }
    }

    #[inline]
    fn negative(&mut self, table: &Table, args: &[Slot], double: bool, undecided: bool) -> bool {
        let is_pointless = undecided && !table.has_facts();
        let row = if is_pointless { None } else { table.tuples.find_in(&self.frame, args) };
        match row.filter(|row| table.window(Window::All).contains(row)).map(|row| table.id(row)) {
            Some(id) if id <= FACT => return double,
            Some(id) if double => self.literals.push(id | DOUBLE_NEGATION),
            Some(id) => self.literals.push(-id),
            None if undecided => self.literals.push(OPEN),
            None => return !double,
        }
        true
    }

    #[inline]
    fn assign(&mut self, out: Slot, result: Result<Term, Fault>, span: Option<Span>) -> Result<bool, Halt> {
        match (result, span) {
            (Ok(term), _) => self.frame[out] = term,
            (Err(_), None) => {}
            (Err(Fault::Undefined), Some(span)) => self.warn(span, || fault_at(Fault::Undefined, span)),
            (Err(Fault::Overflow), Some(span)) => return Err(self.fail(fault_at(Fault::Overflow, span))),
        }
        Ok(result.is_ok())
    }
}
