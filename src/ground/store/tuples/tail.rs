//! Adds rows to a set while other threads read it.
//!
//! A new row takes its slot at once, but its terms wait in a [`Tail`]. Readers pass over the slots
//! of rows that the set does not hold yet, so what they find does not depend on timing.

use std::sync::atomic::Ordering::Relaxed;

use super::{Tuples, holds};
use crate::term::{Term, hash_terms};

/// The rows that follow those of a set. A set has one tail at most.
#[derive(Default)]
pub(crate) struct Tail {
    pub(super) terms: Vec<Term>,
    pub(super) len: u32,
}

impl Tail {
    pub fn len(&self) -> u32 {
        self.len
    }
}

impl Tuples {
    /// Whether the tail can take so many more rows. Slots fill further than usual, since they cannot grow.
    pub fn has_room(&self, tail: &Tail, more: usize) -> bool {
        ((self.len + tail.len) as usize + more) * 4 <= self.slots.len() * 3
    }

    /// The terms that hold a row, and its number among them.
    #[inline(always)]
    pub(super) fn locate<'a>(&'a self, tail: &'a Tail, row: u32) -> (&'a [Term], u32) {
        row.checked_sub(self.len).map_or((&self.terms, row), |later| (&tail.terms, later))
    }

    /// Like [`Tuples::insert`], if there is room. A new row is added only if `admits` agrees.
    #[inline(always)]
    pub fn stage(&self, tail: &mut Tail, key: &[Term], admits: impl FnOnce() -> bool) -> Option<(u32, bool)> {
        let hash = hash_terms(key);
        let found = self.search(
            hash,
            #[inline(always)]
            |row| {
                let (terms, row) = self.locate(tail, row);
                holds(terms, row, key)
            },
        );
        match found {
            Ok(row) => Some((row, false)),
            Err(_) if !admits() => None,
            Err(position) => {
                let row = self.len + tail.len;
                tail.terms.extend_from_slice(key);
                tail.len += 1;
                self.slots[position].store(self.slot(hash, row), Relaxed);
                Some((row, true))
            }
        }
    }

    /// Moves the rows of the tail into the set.
    pub fn commit(&mut self, tail: &mut Tail) {
        if self.len == 0 {
            std::mem::swap(&mut self.terms, &mut tail.terms);
        }
        self.terms.append(&mut tail.terms);
        self.len += std::mem::take(&mut tail.len);
    }
}
