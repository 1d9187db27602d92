//! The candidates of a scan or an interval.

use std::ops::Range;

use crate::ground::plan::{Scan, Slot};
use crate::ground::store::{Table, Window};
use crate::term::{Term, Terms};

pub(crate) enum Candidates<'a, 's> {
    Rows(&'s Scan, Rows<'a>),
    Integers { first: i64, count: u64, out: Slot },
}

impl Candidates<'_, '_> {
    pub fn len(&self) -> u64 {
        match self {
            Candidates::Rows(_, rows) => rows.len(),
            Candidates::Integers { count, .. } => *count,
        }
    }
}

#[derive(Clone)]
pub(crate) enum Rows<'a> {
    Range(Range<u32>),
    Listed(&'a [u32]),
}

impl<'a> Rows<'a> {
    #[inline(always)]
    pub fn of(scan: &Scan, table: &'a Table, frame: &[Term], terms: &Terms) -> Rows<'a> {
        let Some((index, key)) = &scan.index else { return Rows::Range(table.window(scan.window)) };
        let index = &table.indexes[*index];
        let mut rows = index.rows(frame, key);
        if scan.window != Window::All {
            let first_new = table.window(Window::New).start;
            let (old, new) = rows.split_at(rows.partition_point(|&row| row < first_new));
            rows = if scan.window == Window::Old { old } else { new };
        }
        for &(relation, bound) in &scan.bounds {
            rows = index.narrow(rows, relation, frame[bound], &table.tuples, terms);
        }
        Rows::Listed(rows)
    }

    pub fn len(&self) -> u64 {
        match self {
            Rows::Range(rows) => rows.len() as u64,
            Rows::Listed(rows) => rows.len() as u64,
        }
    }

    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = u32> {
        let (mut rows, mut listed) = match self {
            Rows::Range(rows) => (rows, [].iter()),
            Rows::Listed(listed) => (0..0, listed.iter()),
        };
        std::iter::from_fn(move || listed.next().copied().or_else(|| rows.next()))
    }

    pub fn get(&self, position: usize) -> u32 {
        match self {
            Rows::Range(rows) => rows.start + position as u32,
            Rows::Listed(rows) => rows[position],
        }
    }

    pub fn part(self, Range { start, end }: Range<u64>) -> Self {
        match self {
            Rows::Range(rows) => Rows::Range(rows.start + start as u32..rows.start + end as u32),
            Rows::Listed(rows) => Rows::Listed(&rows[start as usize..end as usize]),
        }
    }
}
