//! Indexes from the bound parts of a pattern to the rows that have them.

use super::Tuples;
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

    /// Appends the keys of `args`, and returns whether they have the shapes at all.
    #[inline]
    pub fn extract(shapes: &[Shape], args: impl Iterator<Item = Term>, terms: &Terms, key: &mut Vec<Term>) -> bool {
        shapes.iter().zip(args).all(|(shape, arg)| match shape {
            Shape::Any => true,
            Shape::Key => {
                key.push(arg);
                true
            }
            Shape::Function(signature, inner) => Shape::extract_nested(*signature, inner, arg, terms, key),
        })
    }

    fn extract_nested(signature: Signature, shapes: &[Shape], term: Term, terms: &Terms, key: &mut Vec<Term>) -> bool {
        terms.arguments(term, signature).is_some_and(|args| Shape::extract(shapes, args.iter(), terms, key))
    }
}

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
            let mut key = Vec::new();
            for row in self.covered..table.len() {
                if let Some(bucket) = self.bucket_of(table.row(row), terms, &mut key) {
                    self.append(bucket, row);
                }
            }
        }
        self.covered = table.len();
    }

    #[inline]
    fn bucket_of(&mut self, row: &[Term], terms: &Terms, key: &mut Vec<Term>) -> Option<u32> {
        key.clear();
        Shape::extract(&self.shapes, row.iter().copied(), terms, key).then(|| {
            let (bucket, is_new) = self.keys.insert(key);
            if is_new {
                self.buckets.push(Bucket::default());
            }
            bucket
        })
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
        let mut key = Vec::new();
        let mut homes = Vec::with_capacity(table.len() as usize);
        for row in 0..table.len() {
            let bucket = self.bucket_of(table.row(row), terms, &mut key);
            bucket.inspect(|&bucket| self.buckets[bucket as usize].capacity += 1);
            homes.push(bucket.unwrap_or(u32::MAX));
        }
        let mut total = 0;
        for bucket in &mut self.buckets {
            bucket.start = total;
            total += bucket.capacity as usize;
        }
        self.rows = vec![0; total];
        for (row, bucket) in homes.into_iter().enumerate().filter(|&(_, bucket)| bucket != u32::MAX) {
            self.append(bucket, row as u32);
        }
        if let Some(column) = self.order {
            for bucket in &self.buckets {
                let rows = &mut self.rows[bucket.start..][..bucket.len as usize];
                rows.sort_by(|&a, &b| terms.compare(table.row(a)[column], table.row(b)[column]));
            }
        }
    }
}
