//! Indexes from the bound parts of a pattern to the rows that have them.

mod buckets;
mod grid;
mod shape;

pub(crate) use shape::Shape;

use super::Tuples;
use crate::term::{Relation, Term, Terms};
use buckets::Buckets;
use grid::Grid;
pub(crate) use grid::Source;

/// The layout depends on the values of handles, and so on timing. The rows for a key do not.
#[derive(Clone)]
#[repr(u8)]
enum Layout {
    Empty,
    Grid(Grid),
    Buckets(Buckets),
}

/// The rows for a key are in the order of their derivation, so the old and the new ones are
/// ranges. An *ordered* index sorts them by one column instead, to answer inequalities.
#[derive(Clone)]
pub(crate) struct Index {
    pub shapes: Vec<Shape>,
    pub order: Option<usize>,
    layout: Layout,
    /// How many of the table's rows have been indexed.
    covered: u32,
}

impl Index {
    pub fn new(shapes: Vec<Shape>, order: Option<usize>) -> Index {
        Index { shapes, order, layout: Layout::Empty, covered: 0 }
    }

    /// Forgets all rows.
    pub fn restart(&mut self) {
        (self.layout, self.covered) = (Layout::Empty, 0);
    }

    #[inline(always)]
    pub fn rows(&self, frame: &[Term], key: &[usize]) -> &[u32] {
        match &self.layout {
            Layout::Empty => &[],
            Layout::Grid(grid) => grid.rows(frame, key),
            Layout::Buckets(buckets) => buckets.rows(frame, key),
        }
    }

    /// For a loop that looks up many keys.
    pub fn grid(&self) -> Option<&Grid> {
        if let Layout::Grid(grid) = &self.layout { Some(grid) } else { None }
    }

    /// The part of an ordered bucket whose column stands in `relation` to `bound`.
    #[inline]
    pub fn narrow<'a>(
        &self,
        rows: &'a [u32],
        relation: Relation,
        bound: Term,
        table: &Tuples,
        terms: &Terms,
    ) -> &'a [u32] {
        let column = self.order.expect("only ordered indexes are narrowed");
        let is_upper = matches!(relation, Relation::Less | Relation::LessEqual);
        let (below, above) = rows.split_at(rows.partition_point(
            #[inline(always)]
            |&row| relation.admits(terms.compare(table.row(row)[column], bound)) == is_upper,
        ));
        if is_upper { below } else { above }
    }

    /// The number of rows that have not been indexed.
    pub fn missing(&self, table: &Tuples) -> u32 {
        table.len() - self.covered
    }

    /// An empty index that counts as complete.
    pub fn stand_in(table: &Tuples) -> Index {
        Index { covered: table.len(), ..Index::new(Vec::new(), None) }
    }

    pub fn catch_up(&mut self, table: &Tuples, terms: &Terms) {
        match &mut self.layout {
            Layout::Buckets(buckets) if self.order.is_none() => {
                buckets.extend(&self.shapes, table, self.covered, terms)
            }
            _ => self.build(table, terms),
        }
        self.covered = table.len();
    }

    fn build(&mut self, table: &Tuples, terms: &Terms) {
        // A grid cannot grow, so it is built again only if that costs little beside the new rows.
        let is_steady = self.order.is_some() || self.missing(table) >= self.covered;
        self.layout = Layout::Empty;
        let grid = Shape::columns(&self.shapes).filter(|_| is_steady).and_then(|columns| Grid::new(&columns, table));
        self.layout = grid.map_or_else(|| Layout::Buckets(Buckets::new(&self.shapes, table, terms)), Layout::Grid);
        let (Some(column), mut scratch) = (self.order, Vec::new()) else { return };
        let sort = |rows: &mut [u32]| sort(rows, |row| table.row(row)[column], terms, &mut scratch);
        match &mut self.layout {
            Layout::Empty => {}
            Layout::Grid(grid) => grid.for_each(sort),
            Layout::Buckets(buckets) => buckets.for_each(sort),
        }
    }
}

/// Sorts ascending row numbers by their values, and keeps the order of equal ones.
fn sort(rows: &mut [u32], value: impl Fn(u32) -> Term, terms: &Terms, scratch: &mut Vec<i64>) {
    scratch.clear();
    scratch.extend(rows.iter().map_while(|&row| Some(i64::from(value(row).as_small()?) << 32 | i64::from(row))));
    if scratch.len() < rows.len() {
        return rows.sort_by(|&a, &b| terms.compare(value(a), value(b)));
    }
    scratch.sort_unstable();
    rows.iter_mut().zip(scratch).for_each(|(row, pair)| *row = *pair as u32);
}

#[cfg(test)]
mod tests {
    use super::{Index, Layout, Shape, Term, Terms, Tuples};

    #[test]
    fn each_layout_gives_the_rows_that_a_search_finds() {
        let (terms, mut random, mut grids) = (Terms::new(), fastrand::Rng::with_seed(1), 0);
        for case in 0..600 {
            let (low, step) = ([-9, 0, (1 << 30) - 30, -(1 << 30)][case % 4], [1, 2, 3, 1 << 27][case / 4 % 4]);
            let mut value = |spread: i64, step: i64| match random.u32(..400) {
                0 => Term::SUPREMUM,
                _ => terms.integer(low + step * random.i64(0..spread)),
            };
            let (mut table, order) = (Tuples::new(3), (case % 3 == 0).then_some(1));
            let mut index = Index::new(vec![Shape::Key, Shape::Any, Shape::Key], order);
            for rows in [1, 20, 60, 5] {
                (0..rows).for_each(|_| _ = table.insert(&[value(5, step), value(9, 1), value(4, 1)]));
                index.catch_up(&table, &terms);
                grids += usize::from(matches!(index.layout, Layout::Grid(_)));
                for key in (0..40).map(|_| [value(12, 1), value(5, 1)]) {
                    let has_key = |&row: &u32| [table.row(row)[0], table.row(row)[2]] == key;
                    let mut expected: Vec<u32> = (0..table.len()).filter(has_key).collect();
                    order.inspect(|&at| expected.sort_by(|&a, &b| terms.compare(table.row(a)[at], table.row(b)[at])));
                    assert_eq!(index.rows(&key, &[0, 1]), expected, "case {case}");
                }
            }
        }
        assert!((600..1800).contains(&grids), "{grids} of 2400 were grids");
    }
}
