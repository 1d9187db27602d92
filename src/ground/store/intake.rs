//! The atoms that a round has found for one table, until the joins stop reading it.

use super::Table;
use super::tuples::Tail;
use crate::pool::Pool;
use crate::term::Term;

#[derive(Default)]
pub(crate) struct Intake {
    tail: Tail,
    /// For each row of the tail.
    is_fact: Vec<bool>,
    proven: Vec<u32>,
    refused: bool,
}

impl Intake {
    pub fn len(&self) -> u32 {
        self.tail.len()
    }

    pub fn has_room(&self, table: &Table, more: usize) -> bool {
        table.tuples.has_room(&self.tail, more)
    }

    pub fn make_room(&self, table: &mut Table, more: usize, pool: &Pool) {
        table.tuples.reserve_after(&self.tail, more, pool);
    }

    /// Returns whether the atom is new. There must be room for it.
    #[inline(always)]
    pub fn insert(&mut self, table: &Table, args: &[Term], is_fact: bool, admits: impl FnOnce() -> bool) -> bool {
        let Some((row, is_new)) = table.tuples.stage(&mut self.tail, args, admits) else {
            self.refused = true;
            return false;
        };
        if is_new {
            self.is_fact.push(is_fact);
        } else if is_fact {
            match row.checked_sub(table.len()) {
                Some(later) => self.is_fact[later as usize] = true,
                None => self.proven.extend((!table.is_fact(row)).then_some(row)),
            }
        }
        is_new
    }

    /// Moves the atoms into the table. Joins see them once it is published.
    pub fn commit(&mut self, table: &mut Table) {
        let open = (table.len()..).zip(self.is_fact.drain(..)).filter(|(_, is_fact)| !is_fact);
        open.for_each(|(row, _)| table.push_open(row));
        table.tuples.commit(&mut self.tail);
        table.proven.append(&mut self.proven);
        table.refused |= self.refused;
    }
}
