//! The atoms derived so far. Storage knows nothing of rules.

mod index;
mod intake;
mod statistics;
mod table;
mod tuples;

pub(crate) use index::{Index, Shape, Source};
pub(crate) use intake::Intake;
pub(crate) use statistics::Statistics;
pub(crate) use table::{FACT, OPEN, Table, Window};
pub(crate) use tuples::{Tuples, with_key, with_width};

use crate::program::{Pred, Predicates};

/// A table for each predicate.
#[derive(Clone, Default)]
pub(crate) struct Store(Vec<Table>);

impl Store {
    /// Adds empty tables for the predicates that have none yet.
    pub fn cover(&mut self, predicates: &Predicates) {
        let missing = predicates.iter_from(self.0.len());
        self.0.extend(missing.map(|pred| Table::new(predicates.arity(pred))));
    }

    pub fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }
}

impl std::ops::Index<Pred> for Store {
    type Output = Table;

    #[inline]
    fn index(&self, pred: Pred) -> &Table {
        &self.0[pred.index()]
    }
}

impl std::ops::IndexMut<Pred> for Store {
    #[inline]
    fn index_mut(&mut self, pred: Pred) -> &mut Table {
        &mut self.0[pred.index()]
    }
}
