//! Applies the checks that follow a scan to a batch of its rows, one check after another.
//!
//! In a cyclic body most rows fail a look-up, and the processor cannot foresee which. In a batch nothing
//! branches on the result, so look-ups overlap.

use super::rows::Rows;
use super::{Flow, Halt, Matcher, Visitor};
use crate::ground::plan::{Probe, Scan, Step};
use crate::ground::store::Tuples;
use crate::term::Term;

const BATCH: usize = 32;
/// Fewer rows are checked one by one.
const LEAST: u64 = 4;

impl<'a> Matcher<'a> {
    /// How many of the steps after a scan are to be applied in batches. None of them adds a literal.
    #[inline(always)]
    pub(super) fn sieve(&self, scan: &Scan, rows: &Rows<'_>, rest: &[Step]) -> usize {
        if scan.checks == 0 || rows.len() < LEAST {
            return 0;
        }
        let is_silent = |step: &&Step| step.looks_up().is_none_or(|pred| !self.store[pred].has_ids());
        rest.iter().take(scan.checks).take_while(is_silent).count()
    }

    /// Visits the same matches as a plain scan, and counts the same turns.
    #[inline(never)]
    pub(super) fn sift<V: Visitor<'a>>(
        &mut self,
        scan: &Scan,
        rows: Rows<'_>,
        (checks, rest): (&[Step], &[Step]),
        visitor: &mut V,
    ) -> Flow {
        let (mut batch, depth, count) = ([0; BATCH], self.literals.len(), rows.len());
        for start in (0..count).step_by(BATCH) {
            let part = rows.clone().part(start..count.min(start + BATCH as u64));
            let mut kept = batch.iter_mut().zip(part.iter()).map(|(place, row)| *place = row).count();
            for check in checks {
                kept = self.apply(check, scan, &mut batch[..kept])?;
            }
            self.literals.truncate(depth);
            self.each_row(scan, Rows::Listed(&batch[..kept]), rest, visitor)?;
        }
        Ok(())
    }

    /// Moves the rows that pass to the front, and returns their number.
    #[inline(never)]
    fn apply(&mut self, check: &Step, scan: &Scan, rows: &mut [u32]) -> Result<usize, Halt> {
        let (terms, store, before) = (self.terms, self.store, rows.len());
        let batch = Batch { table: &store[scan.pred].tuples, rows };
        let (kept, turns) = match *check {
            Step::Compare { left, relation, right } => {
                let (left, right) = (scan.source(left, &self.frame), scan.source(right, &self.frame));
                (batch.retain(|row| Ok(terms.holds(left.of(row), relation, right.of(row))))?, 0)
            }
            Step::Positive { pred, ref args, window } => {
                let (tuples, window, frame) = (&store[pred].tuples, store[pred].window(window), &mut self.frame[..]);
                let passes = |row: &[Term]| {
                    scan.bind(row, frame);
                    Ok(tuples.find_in(frame, args).is_some_and(|row| window.contains(&row)))
                };
                (batch.retain(passes)?, 0)
            }
            Step::Probe(ref probe) => self.apply_probe(probe, scan, batch)?,
            _ => unreachable!("no other step is a check"),
        };
        self.advance((turns + before - kept) as u64).map(|()| kept)
    }

    /// Also returns the turns that are still to be counted.
    #[inline(always)]
    fn apply_probe(&mut self, probe: &Probe, scan: &Scan, batch: Batch<'_>) -> Result<(usize, usize), Halt> {
        let (terms, table, mut turns) = (self.terms, &self.store[probe.scan.pred], 0);
        let line = probe.scan.plain_key().and_then(|(index, key)| {
            table.indexes[index].grid()?.line(key.iter().map(|&slot| scan.source(slot, &self.frame)))
        });
        let (Some(line), &[(column, relation, slot)]) = (line, &*probe.filters) else {
            return Ok((batch.retain(|row| self.probe_from(scan, row, probe))?, 0));
        };
        let bound = scan.source(slot, &self.frame);
        let kept = batch.retain(|row| match *line.rows(row) {
            [] => Ok(false),
            [only] => {
                turns += 1;
                Ok(terms.holds(table.row(only)[column], relation, bound.of(row)))
            }
            _ => self.probe_from(scan, row, probe),
        })?;
        Ok((kept, turns))
    }

    #[inline(always)]
    fn probe_from(&mut self, scan: &Scan, row: &[Term], probe: &Probe) -> Result<bool, Halt> {
        scan.bind(row, &mut self.frame);
        self.probe(probe)
    }
}

/// Rows of a scan that have passed all checks so far.
struct Batch<'b> {
    table: &'b Tuples,
    rows: &'b mut [u32],
}

impl Batch<'_> {
    #[inline(always)]
    fn retain(self, mut passes: impl FnMut(&[Term]) -> Result<bool, Halt>) -> Result<usize, Halt> {
        // No row moves until all are checked: a store whose address waits for one look-up would hold up the next.
        let mut passed = [false; BATCH];
        for (passed, &row) in passed.iter_mut().zip(&*self.rows) {
            *passed = passes(self.table.row(row))?;
        }
        let mut kept = 0;
        for (position, &passed) in passed[..self.rows.len()].iter().enumerate() {
            self.rows[kept] = self.rows[position];
            kept += usize::from(passed);
        }
        Ok(kept)
    }
}
