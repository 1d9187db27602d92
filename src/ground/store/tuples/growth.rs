//! Gives a set more slots, and fills them: on one thread, or on all if there are many rows.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{Tail, Tuples, with_width};
use crate::pool::Pool;
use crate::term::{Term, hash_terms};

/// The turns of a join that take as long as giving a row its slot.
const PLACEMENT: u64 = 2;

impl Tuples {
    #[inline]
    pub fn reserve(&mut self, more: usize) {
        if (self.len as usize + more) * 2 > self.slots.len() {
            self.grow_alone(more);
        }
    }

    #[cold]
    fn grow_alone(&mut self, more: usize) {
        if self.enlarge(self.len as usize + more) {
            self.place(&Tail::default(), 0..self.len);
        }
    }

    /// Makes room for so many rows after those of the tail.
    pub fn reserve_after(&mut self, tail: &Tail, more: usize, pool: &Pool) {
        let rows = self.len + tail.len;
        if (rows as usize + more) * 2 <= self.slots.len() || !self.enlarge(rows as usize + more) {
            return;
        }
        if pool.shares(PLACEMENT * u64::from(rows)) {
            self.place_shared(tail, 0..rows, pool, false);
        } else {
            self.place(tail, 0..rows);
        }
    }

    /// Inserts rows that lie end to end, which are likely to be new and distinct.
    pub fn extend(&mut self, rows: Vec<Term>, pool: &Pool) {
        let count = rows.len() / self.width;
        self.reserve_after(&Tail::default(), count, pool);
        if !pool.shares(PLACEMENT * count as u64) {
            return with_width(
                self.width,
                #[inline(always)]
                |width| {
                    for run in rows.chunks(Tuples::AHEAD * width) {
                        self.warm(run.chunks_exact(width));
                        for row in run.chunks_exact(width) {
                            self.insert(row);
                        }
                    }
                },
            );
        }
        let first = self.len;
        self.commit(&mut Tail { terms: rows, len: count as u32 });
        let repeats = self.place_shared(&Tail::default(), first..self.len, pool, true);
        if !repeats.is_empty() {
            self.drop_rows(repeats);
            self.slots.fill_with(AtomicU32::default);
            self.place_shared(&Tail::default(), 0..self.len, pool, false);
        }
    }

    /// Replaces the slots by more empty ones, unless they are at their limit.
    fn enlarge(&mut self, rows: usize) -> bool {
        let small = self.slots.len() < 1 << 16;
        let size = (rows * if small { 4 } else { 2 }).next_power_of_two().min(2 * Tuples::LIMIT as usize);
        if size <= self.slots.len() {
            return false;
        }
        self.slots.clear();
        self.slots.resize_with(size, AtomicU32::default);
        self.shift = 64 - size.ilog2();
        true
    }

    #[inline]
    fn each_hash(&self, tail: &Tail, rows: Range<u32>, mut visit: impl FnMut(u32, u64)) {
        for start in rows.clone().step_by(Tuples::AHEAD) {
            let (run, mut hashes) = ((start..rows.end).take(Tuples::AHEAD), [0; Tuples::AHEAD]);
            with_width(
                self.width,
                #[inline(always)]
                |width| {
                    for (row, hash) in run.clone().zip(&mut hashes) {
                        let (terms, row) = self.locate(tail, row);
                        *hash = hash_terms(&terms[row as usize * width..][..width]);
                    }
                },
            );
            self.touch(hashes[..run.len()].iter().copied());
            run.zip(hashes).for_each(|(row, hash)| visit(row, hash));
        }
    }

    /// Gives slots to distinct rows.
    fn place(&self, tail: &Tail, rows: Range<u32>) {
        self.each_hash(tail, rows, |row, hash| {
            let position = self.search(hash, |_| false).expect_err("no row matches");
            self.slots[position].store(self.slot(hash, row), Relaxed);
        });
    }

    /// Gives slots to rows on all threads. If rows `may_repeat`, the first of equal ones gets the
    /// slot and the others are returned.
    fn place_shared(&self, tail: &Tail, rows: Range<u32>, pool: &Pool, may_repeat: bool) -> Vec<u32> {
        let mask = self.slots.len() - 1;
        let place = |repeats: &mut Vec<u32>, part: Range<u32>| {
            self.each_hash(tail, part, |row, hash| {
                let own = self.slot(hash, row);
                for slot in ((hash >> self.shift) as usize..).map(|position| &self.slots[position & mask]) {
                    let taken = match slot.load(Relaxed) {
                        0 => slot.compare_exchange(0, own, Relaxed, Relaxed).err(),
                        taken => Some(taken),
                    };
                    let Some(taken) = taken else { return };
                    let row_of = |slot: u32| (slot & mask as u32) - 1;
                    if may_repeat && (taken ^ own) <= mask as u32 && self.row(row_of(taken)) == self.row(row) {
                        return repeats.push(row_of(slot.fetch_min(own, Relaxed).max(own)));
                    }
                }
            })
        };
        pool.over_range(rows, PLACEMENT, Vec::new, place).concat()
    }

    /// Closes the gaps that these rows leave. The slots are then out of date.
    fn drop_rows(&mut self, mut rows: Vec<u32>) {
        rows.sort_unstable();
        let (width, mut end) = (self.width, rows[0] as usize * self.width);
        for (&row, &next) in rows.iter().zip(rows[1..].iter().chain([&self.len])) {
            let kept = (row as usize + 1) * width..next as usize * width;
            self.terms.copy_within(kept.clone(), end);
            end += kept.len();
        }
        self.terms.truncate(end);
        self.len -= rows.len() as u32;
    }
}

#[cfg(test)]
mod tests {
    use super::{Pool, Term, Tuples};

    #[test]
    fn rows_inserted_on_all_threads_keep_the_order_of_their_first_occurrence() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut shared, mut plain) = (Tuples::new(2), Tuples::new(2));
        for values in [400, 1 << 20, 500] {
            let rows: Vec<Term> = (0..400_000).map(|_| Term::small(random.i64(0..values)).unwrap()).collect();
            rows.chunks(2).for_each(|row| _ = plain.insert(row));
            shared.extend(rows, &Pool::new(3));
            assert!(shared.rows().eq(plain.rows()));
            assert!((0..).zip(plain.rows()).all(|(row, key)| shared.find(key) == Some(row)));
        }
    }
}
