//! The general layout of an index: keys are hashed, and their buckets can grow.

use super::Shape;
use crate::ground::store::{Tuples, with_width};
use crate::term::{Term, Terms};

/// Stands for the bucket of a row that has another shape.
const NO_BUCKET: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Bucket {
    start: usize,
    len: u32,
    capacity: u32,
}

#[derive(Clone)]
pub(super) struct Buckets {
    keys: Tuples,
    buckets: Vec<Bucket>,
    rows: Vec<u32>,
}

impl Buckets {
    /// Counts first, so that the buckets are packed.
    pub fn new(shapes: &[Shape], table: &Tuples, terms: &Terms) -> Buckets {
        let mut all = Buckets { keys: Tuples::new(Shape::keys(shapes)), buckets: Vec::new(), rows: Vec::new() };
        let homes = all.homes(shapes, table, 0, terms);
        homes.iter().filter(|&&home| home != NO_BUCKET).for_each(|&home| all.buckets[home as usize].capacity += 1);
        let mut total = 0;
        for bucket in &mut all.buckets {
            bucket.start = total;
            total += bucket.capacity as usize;
        }
        all.rows = vec![0; total];
        all.fill(0, &homes);
        all
    }

    /// Adds the table's rows from `first` on.
    pub fn extend(&mut self, shapes: &[Shape], table: &Tuples, first: u32, terms: &Terms) {
        let homes = self.homes(shapes, table, first, terms);
        self.fill(first, &homes);
    }

    #[inline]
    pub fn rows(&self, frame: &[Term], key: &[usize]) -> &[u32] {
        self.keys.find_in(frame, key).map_or(&[], |bucket| {
            let Bucket { start, len, .. } = self.buckets[bucket as usize];
            &self.rows[start..][..len as usize]
        })
    }

    pub fn for_each(&mut self, mut visit: impl FnMut(&mut [u32])) {
        self.buckets.iter().for_each(|bucket| visit(&mut self.rows[bucket.start..][..bucket.len as usize]));
    }

    /// The bucket of each row from `first` on. New buckets are empty.
    fn homes(&mut self, shapes: &[Shape], table: &Tuples, first: u32, terms: &Terms) -> Vec<u32> {
        let (keys, columns) = (&mut self.keys, Shape::columns(shapes));
        let (mut homes, mut run) = (vec![0; (table.len() - first) as usize], Vec::new());
        with_width(
            keys.width(),
            #[inline(always)]
            |width| {
                for (start, homes) in (first..).step_by(Tuples::AHEAD).zip(homes.chunks_mut(Tuples::AHEAD)) {
                    run.resize(homes.len() * width, Term::NONE);
                    for (offset, home) in homes.iter_mut().enumerate() {
                        let (row, key) = (table.row(start + offset as u32), &mut run[offset * width..][..width]);
                        if let Some(columns) = &columns {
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
}
