//! Applies the checks that follow a scan to a batch of its rows, one check after another.
//!
//! In a cyclic body most rows fail a look-up, and the processor cannot foresee which. In a batch nothing
//! branches on the result, so look-ups overlap.

use super::rows::Rows;
use super::{Flow, Halt, Matcher, Visitor};
use crate::ground::plan::{Probe, Scan, Slot, Step};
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
        let batch = Batch { scan, table: &store[scan.pred].tuples, rows };
        let (kept, turns) = match *check {
            Step::Compare { left, relation, right } => {
                let (left, right) = (batch.values(left, &self.frame), batch.values(right, &self.frame));
                (batch.retain(|at, _| Ok(terms.holds(left[at], relation, right[at])))?, 0)
            }
            Step::Positive { pred, ref args, window } => {
                let (tuples, window, frame) = (&store[pred].tuples, store[pred].window(window), &mut self.frame[..]);
                let passes = |_, row: &[Term]| {
                    scan.bind(row, frame);
                    Ok(tuples.find_in(frame, args).is_some_and(|row| window.contains(&row)))
                };
                (batch.retain(passes)?, 0)
            }
            Step::Probe(ref probe) => self.apply_probe(probe, batch)?,
            _ => unreachable!("no other step is a check"),
        };
        self.advance((turns + before - kept) as u64).map(|()| kept)
    }

    /// Also returns the turns that are still to be counted.
    #[inline(always)]
    fn apply_probe(&mut self, probe: &Probe, batch: Batch<'_>) -> Result<(usize, usize), Halt> {
        let (terms, table, scan, mut turns) = (self.terms, &self.store[probe.scan.pred], batch.scan, 0);
        let grid = probe.scan.plain_key().and_then(|(index, key)| Some((table.indexes[index].grid()?, key)));
        let (Some((grid, key)), &[(column, relation, slot)]) = (grid, &*probe.filters) else {
            return Ok((batch.retain(|_, row| self.probe_from(scan, row, probe))?, 0));
        };
        let mut cells = [0; BATCH];
        for (axis, &slot) in key.iter().enumerate() {
            grid.descend(axis, &batch.values(slot, &self.frame), &mut cells[..batch.rows.len()]);
        }
        let bounds = batch.values(slot, &self.frame);
        let kept = batch.retain(|at, row| match *grid.cell(cells[at]) {
            [] => Ok(false),
            [only] => {
                turns += 1;
                Ok(terms.holds(table.row(only)[column], relation, bounds[at]))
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
    scan: &'b Scan,
    table: &'b Tuples,
    rows: &'b mut [u32],
}

impl Batch<'_> {
    /// What the slot would hold for each row.
    #[inline(always)]
    fn values(&self, slot: Slot, frame: &[Term]) -> [Term; BATCH] {
        let mut values = [frame[slot]; BATCH];
        if let Some(column) = self.scan.column(slot) {
            values.iter_mut().zip(&*self.rows).for_each(|(value, &row)| *value = self.table.row(row)[column]);
        }
        values
    }

    /// `passes` gets each row with its position.
    #[inline(always)]
    fn retain(self, mut passes: impl FnMut(usize, &[Term]) -> Result<bool, Halt>) -> Result<usize, Halt> {
        let mut kept = 0;
        for position in 0..self.rows.len().min(BATCH) {
            let row = self.rows[position];
            self.rows[kept] = row;
            kept += usize::from(passes(position, self.table.row(row))?);
        }
        Ok(kept)
    }
}
