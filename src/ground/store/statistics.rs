//! How the values in a table are distributed, from a sample of its rows.
//!
//! The chance that two rows share a key gives the size of the bucket that a look-up meets, and a
//! sample of a few times `sqrt(n)` rows holds enough pairs to tell. Samples are chosen by row
//! number, never by hash, so plans do not depend on the numbering of terms.

use rustc_hash::FxHashMap;

use super::{Shape, Table};
use crate::program::Pred;
use crate::term::{Term, Terms, hash_terms};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spread {
    /// The share of rows that have the shapes.
    pub matching: f64,
    /// The number of distinct keys, as if all buckets had the size that a typical row's has.
    pub keys: f64,
    /// The mean of the first key, if it is always an integer.
    pub mean: Option<f64>,
    /// The table's length when this was measured.
    rows: u32,
}

#[derive(Default)]
pub(crate) struct Statistics(FxHashMap<Pred, FxHashMap<Vec<Shape>, Spread>>);

impl Statistics {
    /// Measured again when the table has doubled.
    pub fn spread(&mut self, pred: Pred, table: &Table, shapes: &[Shape], terms: &Terms) -> Spread {
        let known = self.0.entry(pred).or_default();
        match known.get(shapes) {
            Some(&spread) if (spread.rows..=spread.rows * 2).contains(&table.len()) => {
                // A key that was nearly unique goes on gaining values.
                let growth = f64::from(table.len()) / f64::from(spread.rows.max(1));
                Spread {
                    keys: spread.keys * if spread.keys * 4.0 > spread.rows.into() { growth } else { 1.0 },
                    ..spread
                }
            }
            _ => {
                let spread = measure(table, shapes, terms);
                known.insert(shapes.to_vec(), spread);
                spread
            }
        }
    }

    pub fn forget(&mut self, pred: Pred) {
        self.0.remove(&pred);
    }

    pub fn column(&mut self, pred: Pred, table: &Table, column: usize, terms: &Terms) -> Spread {
        let shapes: Vec<Shape> = (0..=column).map(|at| if at == column { Shape::Key } else { Shape::Any }).collect();
        self.spread(pred, table, &shapes, terms)
    }
}

fn measure(table: &Table, shapes: &[Shape], terms: &Terms) -> Spread {
    let rows = table.len();
    let wanted = 48 + 3 * rows.isqrt();
    let mut sample: Vec<u32> = (0..rows.min(wanted)).collect();
    if rows > wanted {
        let mut random = fastrand::Rng::with_seed(rows.into());
        sample.fill_with(|| random.u32(..rows));
        sample.sort_unstable();
        sample.dedup();
    }
    let (mut key, mut hashes, mut sum) = (vec![Term::NONE; Shape::keys(shapes)], Vec::new(), Some(0.0));
    for &row in &sample {
        if Shape::extract(shapes, table.row(row).iter().copied(), terms, &mut key.iter_mut()) {
            hashes.push(hash_terms(&key));
            sum = sum.zip(key.first().and_then(|&term| terms.as_integer(term))).map(|(sum, value)| sum + value as f64);
        }
    }
    hashes.sort_unstable();
    let pairs = |count: usize| (count * count.saturating_sub(1)) as f64;
    let colliding: f64 = hashes.chunk_by(|a, b| a == b).map(|run| pairs(run.len())).sum();
    let seen = hashes.len().max(1) as f64;
    let matching = seen / sample.len().max(1) as f64;
    let population = (f64::from(rows) * matching).max(1.0);
    let bucket = 1.0 + (population - 1.0) * colliding / pairs(hashes.len()).max(1.0);
    Spread { matching, keys: population / bucket, mean: sum.map(|sum| sum / seen), rows }
}
