//! The layout of an index whose keys lie close together: a key is a position, so nothing is hashed or compared.
//!
//! Integers in a short range are close, and so are the handles of constants that were read together.

use crate::ground::store::Tuples;
use crate::term::Term;

/// A grid has at most so many cells for each row, which is less memory than a hashed key takes.
const CELLS_PER_ROW: u64 = 4;
/// A small table may have so many more.
const SPARE_CELLS: u64 = 256;
/// The rows after which a grid that is too sparse is given up.
const STRETCH: usize = 1 << 10;
/// The cell of a key that no row can have.
const OUTSIDE: u32 = 1 << 31;

/// The handles of one column, as evenly spaced positions.
#[derive(Clone, Copy)]
struct Axis {
    low: u32,
    /// The number of low bits that all the handles share.
    shift: u32,
    length: u32,
}

impl Axis {
    /// The part of `cell` that has this term, or else `OUTSIDE`.
    #[inline(always)]
    fn descend(self, cell: u32, term: Term) -> u32 {
        // A handle between two positions gets its low bits on top, and so lies beyond the length.
        let position = term.bits().wrapping_sub(self.low).rotate_right(self.shift);
        if position < self.length && cell != OUTSIDE { cell * self.length + position } else { OUTSIDE }
    }
}

/// The handles of one column so far. They count as signed, as integers are.
struct Extent {
    low: i32,
    high: i32,
    /// The bits in which two of them differ.
    differing: i32,
}

impl Extent {
    fn add(&mut self, term: Term) {
        let bits = term.bits() as i32;
        *self =
            Extent { low: self.low.min(bits), high: self.high.max(bits), differing: self.differing | bits ^ self.low };
    }

    fn axis(&self) -> Axis {
        let shift = self.differing.trailing_zeros() % 32;
        Axis { low: self.low as u32, shift, length: (self.high.abs_diff(self.low) >> shift).saturating_add(1) }
    }
}

#[derive(Clone)]
pub(crate) struct Grid {
    axes: Box<[Axis]>,
    /// Where the rows of each cell start, and where those of the last one end.
    starts: Vec<u32>,
    rows: Vec<u32>,
    /// Whether each cell has exactly one row, as in a table of distances. A [`Line`] then skips `starts`.
    is_full: bool,
}

impl Grid {
    /// `None` if most cells would be empty.
    pub(super) fn new(columns: &[usize], table: &Tuples) -> Option<Grid> {
        let axes = axes(columns, table)?;
        let mut cells = vec![0; table.len() as usize];
        for (axis, &column) in axes.iter().zip(columns) {
            cells.iter_mut().zip(table.column(column, 0)).for_each(|(cell, term)| *cell = axis.descend(*cell, term));
        }
        let mut starts = vec![0; axes.iter().map(|axis| axis.length as usize).product::<usize>() + 1];
        cells.iter().for_each(|&cell| starts[cell as usize] += 1);
        let is_full = starts[..starts.len() - 1].iter().all(|&count| count == 1);
        // Each cell is filled from its end.
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut rows = vec![0; cells.len()];
        for (row, &cell) in cells.iter().enumerate().rev() {
            starts[cell as usize] -= 1;
            rows[starts[cell as usize] as usize] = row as u32;
        }
        Some(Grid { axes, starts, rows, is_full })
    }

    #[inline(always)]
    pub fn rows(&self, frame: &[Term], key: &[usize]) -> &[u32] {
        self.cell(self.axes.iter().zip(key).fold(0, |cell, (axis, &slot)| axis.descend(cell, frame[slot])))
    }

    /// The cells of many keys, if exactly one of their terms varies and the others lie within the grid.
    #[inline(always)]
    pub fn line(&self, key: impl Iterator<Item = Source>) -> Option<Line<'_>> {
        let (mut first, mut stride, mut varying) = (0, 1, None);
        for (&axis, source) in self.axes.iter().zip(key) {
            (first, stride) = match source {
                Source::Fixed(term) => (axis.descend(first, term), stride * axis.length),
                Source::Column(column) if varying.replace((axis, column)).is_none() => {
                    (axis.descend(first, Term::from_bits(axis.low)), 1)
                }
                Source::Column(_) => return None,
            };
        }
        let (axis, column) = varying.filter(|_| first != OUTSIDE)?;
        Some(Line { grid: self, axis, column, first, stride })
    }

    #[inline(always)]
    fn cell(&self, cell: u32) -> &[u32] {
        match self.starts.get(cell as usize..cell as usize + 2) {
            Some(&[start, end]) => &self.rows[start as usize..end as usize],
            _ => &[],
        }
    }

    pub(super) fn for_each(&mut self, mut visit: impl FnMut(&mut [u32])) {
        self.starts.windows(2).for_each(|cell| visit(&mut self.rows[cell[0] as usize..cell[1] as usize]));
    }
}

/// A term that is the same for many rows, or a column of each.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Fixed(Term),
    Column(usize),
}

impl Source {
    #[inline(always)]
    pub fn of(self, row: &[Term]) -> Term {
        match self {
            Source::Fixed(term) => term,
            Source::Column(column) => row[column],
        }
    }
}

/// The cells along one axis of a grid.
pub(crate) struct Line<'a> {
    grid: &'a Grid,
    axis: Axis,
    /// Where another table's row has the term for that axis.
    column: usize,
    first: u32,
    stride: u32,
}

impl<'a> Line<'a> {
    #[inline(always)]
    pub fn rows(&self, row: &[Term]) -> &'a [u32] {
        let cell = match self.axis.descend(0, row[self.column]) {
            OUTSIDE => return &[],
            position => self.first + position * self.stride,
        };
        if self.grid.is_full { std::slice::from_ref(&self.grid.rows[cell as usize]) } else { self.grid.cell(cell) }
    }
}

fn axes(columns: &[usize], table: &Tuples) -> Option<Box<[Axis]>> {
    let first = table.rows().next()?;
    let start = |&column: &usize| first[column].bits() as i32;
    let mut extents: Vec<_> =
        columns.iter().map(start).map(|bits| Extent { low: bits, high: bits, differing: 0 }).collect();
    let most = (CELLS_PER_ROW * u64::from(table.len()) + SPARE_CELLS).min(Tuples::LIMIT.into());
    for start in (0..table.len()).step_by(STRETCH) {
        for (extent, &column) in extents.iter_mut().zip(columns) {
            table.column(column, start).take(STRETCH).for_each(|term| extent.add(term));
        }
        if extents.iter().fold(1, |cells: u64, extent| cells.saturating_mul(extent.axis().length.into())) > most {
            return None;
        }
    }
    Some(extents.iter().map(Extent::axis).collect())
}

#[cfg(test)]
mod tests {
    use super::{Grid, Source, Tuples};
    use crate::term::Terms;

    #[test]
    fn a_line_gives_the_rows_that_a_search_finds() {
        let (terms, mut random) = (Terms::new(), fastrand::Rng::with_seed(1));
        for case in 0..90 {
            let mut keys: Vec<[i64; 3]> = (0..60).map(|at| [at % 3 - 1, at / 3 % 4 * 2, at / 12]).collect();
            random.shuffle(&mut keys);
            // A full grid, one with a gap, and one whose gap is made up for by a second row elsewhere.
            match case % 3 {
                0 => {}
                1 => _ = keys.pop(),
                _ => keys[0] = keys[1],
            }
            let mut table = Tuples::new(4);
            for (number, &[a, b, c]) in (0..).zip(&keys) {
                table.insert(&[a, b, c, number].map(|value| terms.integer(value)));
            }
            let grid = Grid::new(&[0, 1, 2], &table).unwrap();
            assert_eq!(grid.is_full, case % 3 == 0);
            assert!(grid.line([Source::Column(0); 3].into_iter()).is_none());
            for (varying, value) in (0..3).flat_map(|varying| (-3..9).map(move |value| (varying, value))) {
                let mut key = keys[random.usize(..keys.len())];
                let mut sources = key.map(|value| Source::Fixed(terms.integer(value)));
                (key[varying], sources[varying]) = (value, Source::Column(0));
                let expected: Vec<u32> = (0..table.len()).filter(|&row| keys[row as usize] == key).collect();
                assert_eq!(grid.line(sources.into_iter()).unwrap().rows(&[terms.integer(value)]), expected);
            }
        }
    }
}
