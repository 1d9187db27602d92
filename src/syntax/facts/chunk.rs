//! A stretch of text that a worker reads ahead, on the guess that a fact starts there.
//!
//! Names are numbered in reading order, so a worker makes none. It leaves facts with new names to
//! the thread that takes in its results.

use std::ops::Range;

use super::scanner::{Access, Scanner};
use crate::term::{Signature, Term, Terms};

/// The end of a fact is looked for this far.
const SEARCH: usize = 1 << 12;

pub(super) struct Chunk {
    pub place: Range<usize>,
    pub runs: Vec<Run>,
    pub arguments: Vec<Term>,
}

/// Facts that stand together: of one predicate, or with new names.
pub(super) struct Run {
    pub signature: Option<Signature>,
    /// The place of the first fact.
    pub first: Range<usize>,
    pub end: usize,
    pub arguments: Range<usize>,
}

impl Chunk {
    /// Up to `count` chunks in a row, each of about `length` bytes.
    pub fn cut(text: &str, mut start: usize, length: usize, count: usize) -> Vec<Chunk> {
        let next = || {
            let ahead = text.as_bytes().get(start + length..)?;
            let end = start + length + ahead.windows(2).take(SEARCH).position(|pair| pair == b").")? + 2;
            Some(Chunk { place: std::mem::replace(&mut start, end)..end, runs: Vec::new(), arguments: Vec::new() })
        };
        std::iter::from_fn(next).take(count).collect()
    }

    pub fn read(&mut self, text: &str, terms: &Terms) {
        let mut scanner = Scanner::new(text, self.place.start, Access::Shared(terms));
        while let Some((signature, place)) = scanner.next_fact() {
            let (signature, start, end) = ((!scanner.lacks_name).then_some(signature), self.arguments.len(), place.end);
            self.arguments.extend_from_slice(&scanner.arguments);
            match self.runs.last_mut() {
                Some(run) if run.signature == signature => (run.end, run.arguments.end) = (end, self.arguments.len()),
                _ => self.runs.push(Run { signature, first: place, end, arguments: start..self.arguments.len() }),
            }
            if end >= self.place.end {
                break;
            }
        }
    }
}
