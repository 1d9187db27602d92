//! Adds rows to a set while other threads read it.
//!
//! A new row takes its slot at once, but its terms wait in a [`Tail`]. Readers pass over the slots
//! of rows that the set does not hold yet, so what they find does not depend on timing.

use std::sync::atomic::Ordering::Relaxed;

use super::Tuples;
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

    #[inline]
    pub(super) fn row_with<'a>(&'a self, tail: &'a Tail, row: u32) -> &'a [Term] {
        match row.checked_sub(self.len) {
            None => self.row(row),
            Some(later) => &tail.terms[later as usize * self.width..][..self.width],
        }
    }

    /// Like [`Tuples::insert`], if there is room. A new row is added only if `admits` agrees.
    #[inline]
    pub fn stage(&self, tail: &mut Tail, key: &[Term], admits: impl FnOnce() -> bool) -> Option<(u32, bool)> {
        let hash = hash_terms(key);
        match self.search(hash, |row| self.row_with(tail, row).iter().zip(key).all(|(a, b)| a == b)) {
            Ok(row) => Some((row, false)),
            Err(position) => admits().then(|| {
                let row = self.len + tail.len;
                tail.terms.extend(key.iter().copied());
                tail.len += 1;
                self.slots[position].store(self.slot(hash, row), Relaxed);
                (row, true)
            }),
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
