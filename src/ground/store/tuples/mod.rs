//! An insertion-ordered set of rows of one width.
//!
//! Rows lie end to end. The hash table is open-addressed, with one word for each slot: the low bits
//! hold the row's number, and the bits that the number does not need hold a part of its hash. That
//! is one cache line less for each look-up than a general table, which keeps its tags apart.

mod growth;
mod tail;
mod width;

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

pub(super) use tail::Tail;
pub(crate) use width::{with_key, with_width};

use crate::term::{Term, hash_terms};

pub(crate) struct Tuples {
    width: usize,
    len: u32,
    terms: Vec<Term>,
    /// A power of two in length. Zero marks an empty slot, so rows are stored from 1.
    slots: Vec<AtomicU32>,
    /// The shift that turns a hash into a position.
    shift: u32,
}

/// Whether the key is that row, among rows that lie end to end.
#[inline(always)]
fn holds(terms: &[Term], row: u32, key: &[Term]) -> bool {
    let start = row as usize * key.len();
    terms.get(start..start + key.len()).is_some_and(|row| row.iter().zip(key).all(|(a, b)| a == b))
}

impl Clone for Tuples {
    fn clone(&self) -> Tuples {
        let slots = self.slots.iter().map(|slot| slot.load(Relaxed).into()).collect();
        Tuples { terms: self.terms.clone(), slots, ..*self }
    }
}

impl Tuples {
    /// The most rows that a set holds.
    pub const LIMIT: u32 = 1 << 30;

    /// A good number of rows for [`Tuples::warm`].
    pub const AHEAD: usize = 32;

    pub fn new(width: usize) -> Tuples {
        Tuples { width, len: 0, terms: Vec::new(), slots: vec![0.into(), 0.into()], shift: 63 }
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[Term] {
        &self.terms[row as usize * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn find(&self, key: &[Term]) -> Option<u32> {
        self.probe(hash_terms(key), key).ok()
    }

    /// Finds the row made of the terms that `slots` select from `frame`.
    #[inline]
    pub fn find_in(&self, frame: &[Term], slots: &[usize]) -> Option<u32> {
        with_key(
            frame,
            slots,
            #[inline(always)]
            |key| self.probe(hash_terms(key), key).ok(),
        )
    }

    #[inline(always)]
    fn probe(&self, hash: u64, key: &[Term]) -> Result<u32, usize> {
        self.search(
            hash,
            #[inline(always)]
            |row| row < self.len && holds(&self.terms, row, key),
        )
    }

    /// The row, or else the empty slot where it belongs.
    #[inline(always)]
    fn search(&self, hash: u64, matches: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mask = self.slots.len() - 1;
        let mut position = (hash >> self.shift) as usize;
        loop {
            let slot = self.slots[position & mask].load(Relaxed);
            if slot == 0 {
                return Err(position & mask);
            }
            let row = (slot & mask as u32).wrapping_sub(1);
            if (slot ^ hash as u32) <= mask as u32 && matches(row) {
                return Ok(row);
            }
            position += 1;
        }
    }

    /// What a slot holds for a row.
    #[inline(always)]
    fn slot(&self, hash: u64, row: u32) -> u32 {
        hash as u32 & !(self.slots.len() as u32 - 1) | (row + 1)
    }

    /// Returns the row's number, and whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, key: &[Term]) -> (u32, bool) {
        self.reserve(1);
        let hash = hash_terms(key);
        match self.probe(hash, key) {
            Ok(row) => (row, false),
            Err(position) => {
                self.terms.extend_from_slice(key);
                self.slots[position] = self.slot(hash, self.len).into();
                self.len += 1;
                (self.len - 1, true)
            }
        }
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Term]> {
        (0..self.len).map(|row| self.row(row))
    }

    /// The terms in one column, from the row `first` on.
    #[inline]
    pub fn column(&self, column: usize, first: u32) -> impl Iterator<Item = Term> {
        self.terms[first as usize * self.width..].chunks_exact(self.width).map(move |row| row[column])
    }

    /// Removes a row. The last row takes its number.
    pub fn swap_remove(&mut self, row: u32) {
        let mask = self.slots.len() - 1;
        let mut hole = self.position(row);
        let mut next = (hole + 1) & mask;
        // Rows that were pushed past the hole move back, so that no search ends early.
        while let slot @ 1.. = self.slots[next].load(Relaxed) {
            let home = self.home((slot & mask as u32) - 1);
            if next.wrapping_sub(home) & mask >= next.wrapping_sub(hole) & mask {
                self.slots[hole] = slot.into();
                hole = next;
            }
            next = (next + 1) & mask;
        }
        self.slots[hole] = 0.into();
        self.len -= 1;
        let end = self.len as usize * self.width;
        if row != self.len {
            let position = self.position(self.len);
            self.slots[position] = self.slot(hash_terms(self.row(self.len)), row).into();
            self.terms.copy_within(end.., row as usize * self.width);
        }
        self.terms.truncate(end);
    }

    /// The slot at which the search for a row starts.
    fn home(&self, row: u32) -> usize {
        (hash_terms(self.row(row)) >> self.shift) as usize
    }

    /// The slot that holds a row.
    fn position(&self, row: u32) -> usize {
        let mask = self.slots.len() - 1;
        let mut position = self.home(row);
        while self.slots[position].load(Relaxed) & mask as u32 != row + 1 {
            position = (position + 1) & mask;
        }
        position
    }

    /// Touches the slots for rows that are inserted next, so that their cache misses overlap.
    #[inline(always)]
    pub fn warm<'k>(&self, keys: impl Iterator<Item = &'k [Term]>) {
        self.touch(keys.map(hash_terms));
    }

    #[inline(always)]
    fn touch(&self, hashes: impl Iterator<Item = u64>) {
        if self.slots.len() > 1 << 16 {
            std::hint::black_box(
                hashes.fold(0, |sum, hash| sum ^ self.slots[(hash >> self.shift) as usize].load(Relaxed)),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Term, Tuples};

    #[test]
    fn removal_agrees_with_a_list() {
        let (mut random, mut tuples, mut list) = (fastrand::Rng::with_seed(1), Tuples::new(2), Vec::new());
        for _ in 0..20_000 {
            let key = [random.i64(0..12), random.i64(0..12)].map(|value| Term::small(value).unwrap());
            let row = list.iter().position(|other| *other == key);
            assert_eq!(tuples.find(&key), row.map(|row| row as u32));
            match row {
                Some(row) => (tuples.swap_remove(row as u32), _ = list.swap_remove(row)),
                None => (_ = tuples.insert(&key), list.push(key)),
            };
        }
        assert!(tuples.rows().eq(list.iter().map(|key| &key[..])));
    }
}
