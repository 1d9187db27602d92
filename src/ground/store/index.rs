//! Indexes from the bound parts of a pattern to the rows that have them.

use std::slice::IterMut;

use super::{Tuples, with_width};
use crate::term::{Relation, Signature, Term, Terms};

/// What an index looks at in one argument.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Shape {
    Any,
    Key,
    /// Rows with another term here are left out.
    Function(Signature, Vec<Shape>),
}

impl Shape {
    pub fn keys(shapes: &[Shape]) -> usize {
        let count = |shape: &Shape| match shape {
            Shape::Any => 0,
            Shape::Key => 1,
            Shape::Function(_, inner) => Shape::keys(inner),
        };
        shapes.iter().map(count).sum()
    }

    /// Writes the keys of `args`, and returns whether they have the shapes at all.
    #[inline]
    pub fn extract(
        shapes: &[Shape],
        args: impl Iterator<Item = Term>,
        terms: &Terms,
        key: &mut IterMut<'_, Term>,
    ) -> bool {
        shapes.iter().zip(args).all(|(shape, arg)| match shape {
            Shape::Any => true,
            Shape::Key => key.next().map(|term| *term = arg).is_some(),
            Shape::Function(signature, inner) => Shape::extract_nested(*signature, inner, arg, terms, key),
        })
    }

    fn extract_nested(
        signature: Signature,
        shapes: &[Shape],
        term: Term,
        terms: &Terms,
        key: &mut IterMut<'_, Term>,
    ) -> bool {
        terms.arguments(term, signature).is_some_and(|args| Shape::extract(shapes, args.iter(), terms, key))
    }
}

/// Stands for the bucket of a row that has another shape.
const NO_BUCKET: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Bucket {
    start: usize,
    len: u32,
    capacity: u32,
}

/// The rows of a bucket are in the order of their derivation, so the old and the new ones are
/// ranges. An *ordered* index sorts them by one column instead, to answer inequalities.
#[derive(Clone)]
pub(crate) struct Index {
    pub shapes: Vec<Shape>,
    pub order: Option<usize>,
    keys: Tuples,
    buckets: Vec<Bucket>,
    rows: Vec<u32>,
    /// How many of the table's rows have been indexed.
    covered: u32,
}

impl Index {
    pub fn new(shapes: Vec<Shape>, order: Option<usize>) -> Index {
        Index {
            keys: Tuples::new(Shape::keys(&shapes)),
            shapes,
            order,
            buckets: Vec::new(),
            rows: Vec::new(),
            covered: 0,
        }
    }

    /// Forgets all rows.
    pub fn restart(&mut self) {
        if self.covered > 0 {
            *self = Index::new(std::mem::take(&mut self.shapes), self.order);
        }
    }

    #[inline]
    pub fn rows(&self, frame: &[Term], key: &[usize]) -> &[u32] {
        self.keys.find_in(frame, key).map_or(&[], |bucket| {
            let Bucket { start, len, .. } = self.buckets[bucket as usize];
            &self.rows[start..][..len as usize]
        })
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
        let holds = |row: &u32| terms.holds(table.row(*row)[column], relation, bound);
        match relation {
            Relation::Less | Relation::LessEqual => &rows[..rows.partition_point(holds)],
            _ => &rows[rows.partition_point(|row| !holds(row))..],
        }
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
        if self.covered == 0 || self.order.is_some() {
            self.build(table, terms);
        } else {
            let homes = self.homes(table, self.covered, terms);
            self.fill(self.covered, &homes);
        }
        self.covered = table.len();
    }

    /// The bucket of each row from `first` on. New buckets are empty.
    fn homes(&mut self, table: &Tuples, first: u32, terms: &Terms) -> Vec<u32> {
        let Index { shapes, keys, .. } = self;
        let is_flat = !shapes.iter().any(|shape| matches!(shape, Shape::Function(..)));
        let columns: Vec<usize> = (0..shapes.len()).filter(|&column| shapes[column] == Shape::Key).collect();
        let (mut homes, mut run) = (vec![0; (table.len() - first) as usize], Vec::new());
        with_width(
            keys.width(),
            #[inline(always)]
            |width| {
                for (start, homes) in (first..).step_by(Tuples::AHEAD).zip(homes.chunks_mut(Tuples::AHEAD)) {
                    run.resize(homes.len() * width, Term::NONE);
                    for (offset, home) in homes.iter_mut().enumerate() {
                        let (row, key) = (table.row(start + offset as u32), &mut run[offset * width..][..width]);
                        if is_flat {
                            key.iter_mut().zip(&columns[..width]).for_each(|(term, &column)| *term = row[column]);
                        } else if !Shape::extract(shapes, row.iter().copied(), terms, &mut key.iter_mut()) {
                            *home = NO_BUCKET;
                        }
                    }
                    keys.warm(run.chunks_exact(width.max(1)));
                    for (offset, home) in homes.iter_mut().enumerate().filter(|(_, home)| **home != NO_BUCKET) {
                        *home = keys.insert(&run[offset * width..][..width]).0;
                    }
                }
            },
        );
        self.buckets.resize(self.keys.len() as usize, Bucket::default());
        homes
    }

    fn fill(&mut self, first: u32, homes: &[u32]) {
        for (row, &bucket) in (first..).zip(homes).filter(|&(_, &bucket)| bucket != NO_BUCKET) {
            self.append(bucket, row);
        }
    }

    /// A full bucket moves to the end, with twice the room.
    #[inline]
    fn append(&mut self, bucket: u32, row: u32) {
        let bucket = &mut self.buckets[bucket as usize];
        if bucket.len == bucket.capacity {
            let start = self.rows.len();
            self.rows.extend_from_within(bucket.start..bucket.start + bucket.len as usize);
            (bucket.start, bucket.capacity) = (start, (bucket.len * 2).max(1));
            self.rows.resize(start + bucket.capacity as usize, 0);
        }
        self.rows[bucket.start + bucket.len as usize] = row;
        bucket.len += 1;
    }

    /// Counts first, so that the buckets are packed.
    fn build(&mut self, table: &Tuples, terms: &Terms) {
        self.buckets.fill(Bucket::default());
        let homes = self.homes(table, 0, terms);
        homes.iter().filter(|&&home| home != NO_BUCKET).for_each(|&home| self.buckets[home as usize].capacity += 1);
        let mut total = 0;
        for bucket in &mut self.buckets {
            bucket.start = total;
            total += bucket.capacity as usize;
        }
        self.rows = vec![0; total];
        self.fill(0, &homes);
        if let Some(column) = self.order {
            let mut scratch = Vec::new();
            for bucket in &self.buckets {
                let rows = &mut self.rows[bucket.start..][..bucket.len as usize];
                sort(rows, |row| table.row(row)[column], terms, &mut scratch);
            }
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
