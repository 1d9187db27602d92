//! The atoms of one predicate.

use std::ops::Range;

use super::{Index, Shape, Tuples};
use crate::pool::Pool;
use crate::term::Term;

/// The id of a fact. A fact that has a number for the output has the negated number instead.
pub(crate) const FACT: i32 = 0;
/// The id of an atom that is possible but has no number yet.
pub(crate) const OPEN: i32 = i32::MAX;

/// Which rows a literal sees in one round of semi-naive evaluation.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Window {
    All,
    Old,
    New,
}

impl Window {
    /// For the literal at `position`, when the one at `new` is restricted to new atoms.
    pub fn of(position: usize, growing: bool, new: Option<usize>) -> Window {
        match new {
            Some(new) if position == new => Window::New,
            Some(new) if position < new && growing => Window::Old,
            _ => Window::All,
        }
    }
}

/// While rules run, rows are only appended. Joins see the rows below `visible`, so what a round finds does not
/// depend on when its results are merged.
#[derive(Clone)]
pub(crate) struct Table {
    pub tuples: Tuples,
    /// May be shorter than the table: the rows after it are facts.
    ids: Vec<i32>,
    /// The number of atoms that are not facts.
    open: u32,
    visible: u32,
    /// The first new row, or `u32::MAX` if none is new.
    first_new: u32,
    /// Visible rows that became facts in this round.
    pub(super) proven: Vec<u32>,
    /// The numbers of atoms that became facts after they were written.
    pub promoted: Vec<i32>,
    /// Whether the gate has refused an atom of this predicate.
    pub refused: bool,
    pub indexes: Vec<Index>,
    /// How often the table was scanned to save building an index.
    pub scans: u32,
}

impl Table {
    pub fn new(arity: usize) -> Table {
        Table {
            tuples: Tuples::new(arity),
            ids: Vec::new(),
            open: 0,
            visible: 0,
            first_new: u32::MAX,
            proven: Vec::new(),
            promoted: Vec::new(),
            refused: false,
            indexes: Vec::new(),
            scans: 0,
        }
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.tuples.len()
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[Term] {
        self.tuples.row(row)
    }

    #[inline]
    pub fn id(&self, row: u32) -> i32 {
        self.ids.get(row as usize).copied().unwrap_or(FACT)
    }

    #[inline]
    pub fn is_fact(&self, row: u32) -> bool {
        self.id(row) <= FACT
    }

    pub fn open(&self) -> u32 {
        self.open
    }

    #[inline]
    pub fn has_facts(&self) -> bool {
        self.open < self.len()
    }

    /// Whether some row has an id, so that a literal on this table may stay in a ground body.
    pub fn has_ids(&self) -> bool {
        !self.ids.is_empty()
    }

    #[inline]
    pub fn window(&self, window: Window) -> Range<u32> {
        match window {
            Window::All => 0..self.visible,
            Window::Old => 0..self.first_new.min(self.visible),
            Window::New => self.first_new.min(self.visible)..self.visible,
        }
    }

    /// Returns whether the atom is new.
    #[inline]
    pub fn insert(&mut self, args: &[Term], is_fact: bool) -> bool {
        let (row, is_new) = self.tuples.insert(args);
        if is_new && !is_fact {
            self.push_open(row);
        } else if !is_new && is_fact && !self.is_fact(row) {
            self.proven.push(row);
        }
        is_new
    }

    /// Marks a row that comes after all others that are not facts.
    #[inline]
    pub(super) fn push_open(&mut self, row: u32) {
        self.ids.resize(row as usize, FACT);
        self.ids.push(OPEN);
        self.open += 1;
    }

    /// Inserts rows that lie end to end.
    pub fn insert_facts(&mut self, rows: Vec<Term>, pool: &Pool) {
        match self.tuples.width() {
            0 => _ = self.insert(&[], true),
            width if self.open > 0 => rows.chunks_exact(width).for_each(|row| _ = self.insert(row, true)),
            _ => self.tuples.extend(rows, pool),
        }
    }

    /// Ends a round: new rows and new facts become visible. Returns whether there are new rows.
    pub fn publish(&mut self) -> bool {
        while let Some(row) = self.proven.pop() {
            let id = self.id(row);
            if id > FACT {
                self.open -= 1;
                self.ids[row as usize] = if id == OPEN { FACT } else { -id };
                self.promoted.extend((id != OPEN).then_some(id));
            }
        }
        std::mem::replace(&mut self.visible, self.tuples.len()) < self.visible
    }

    /// Removes all rows. Indexes keep their positions, so compiled rules stay valid.
    pub fn clear(&mut self) {
        self.take();
    }

    /// Clears the table, and returns what it held.
    pub fn take(&mut self) -> Table {
        let indexes = self.indexes.drain(..).map(|index| Index::new(index.shapes, index.order)).collect();
        std::mem::replace(self, Table { indexes, ..Table::new(self.tuples.width()) })
    }

    /// Removes a row between rounds. The last row takes its number, so the indexes start again.
    pub fn swap_remove(&mut self, row: u32) {
        self.open -= u32::from(!self.is_fact(row));
        if (row as usize) < self.ids.len() {
            self.ids[row as usize] = self.id(self.len() - 1);
        }
        self.tuples.swap_remove(row);
        self.ids.truncate(self.len() as usize);
        self.visible = self.len();
        self.indexes.iter_mut().for_each(Index::restart);
    }

    /// Makes a row a fact or only possible, between rounds. It loses its number.
    pub fn restate(&mut self, row: u32, is_fact: bool) {
        self.open = self.open + u32::from(!is_fact) - u32::from(!self.is_fact(row));
        self.set_id(row, if is_fact { FACT } else { OPEN });
    }

    /// Takes back all numbers, so that another output can give its own.
    pub fn forget_numbers(&mut self) {
        self.ids.iter_mut().for_each(|id| *id = if *id > FACT { OPEN } else { FACT });
    }

    /// Makes the rows from `first` on the new ones.
    pub fn set_new(&mut self, first: Option<u32>) {
        self.first_new = first.unwrap_or(u32::MAX);
    }

    pub fn set_id(&mut self, row: u32, id: i32) {
        if self.ids.len() <= row as usize {
            self.ids.resize(row as usize + 1, FACT);
        }
        self.ids[row as usize] = id;
    }

    pub fn find_index(&self, shapes: &[Shape], order: Option<usize>) -> Option<usize> {
        self.indexes.iter().position(|index| index.shapes == shapes && index.order == order)
    }

    /// The position of the index, which is empty until it catches up.
    pub fn index(&mut self, shapes: Vec<Shape>, order: Option<usize>) -> usize {
        self.find_index(&shapes, order).unwrap_or_else(|| {
            self.indexes.push(Index::new(shapes, order));
            self.indexes.len() - 1
        })
    }

    /// Takes out an index that lacks rows, so that it can be updated beside others. It must be put back.
    pub fn lend_index(&mut self, position: usize) -> Option<Index> {
        let index = &mut self.indexes[position];
        (index.missing(&self.tuples) > 0).then(|| std::mem::replace(index, Index::stand_in(&self.tuples)))
    }
}
