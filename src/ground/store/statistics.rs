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
pub(crate) struct Statistics(FxHashMap<Pred, Known>);

#[derive(Default)]
struct Known {
    spreads: FxHashMap<Vec<Shape>, Spread>,
    /// The sample for a table of `rows` rows.
    sample: Vec<u32>,
    rows: u32,
}

impl Statistics {
    /// Measured again when the table has doubled.
    pub fn spread(&mut self, pred: Pred, table: &Table, shapes: &[Shape], terms: &Terms) -> Spread {
        let known = self.0.entry(pred).or_default();
        match known.spreads.get(shapes) {
            Some(&spread) if (spread.rows..=spread.rows * 2).contains(&table.len()) => {
                // A key that was nearly unique goes on gaining values.
                let growth = f64::from(table.len()) / f64::from(spread.rows.max(1));
                Spread {
                    keys: spread.keys * if spread.keys * 4.0 > spread.rows.into() { growth } else { 1.0 },
                    ..spread
                }
            }
            _ => {
                if known.rows != table.len() {
                    (known.sample, known.rows) = (sample(table.len()), table.len());
                }
                let spread = measure(table, &known.sample, shapes, terms);
                known.spreads.insert(shapes.to_vec(), spread);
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

fn sample(rows: u32) -> Vec<u32> {
    let wanted = 48 + 3 * rows.isqrt();
    let mut sample: Vec<u32> = (0..rows.min(wanted)).collect();
    if rows > wanted {
        let mut random = fastrand::Rng::with_seed(rows.into());
        sample.fill_with(|| random.u32(..rows));
        sample.sort_unstable();
        sample.dedup();
    }
    sample
}

fn measure(table: &Table, sample: &[u32], shapes: &[Shape], terms: &Terms) -> Spread {
    let (rows, mut key, mut sum) = (table.len(), vec![Term::NONE; Shape::keys(shapes)], Some(0.0));
    let mut counts = FxHashMap::<u64, u32>::with_capacity_and_hasher(sample.len(), Default::default());
    let (mut found, mut colliding) = (0.0f64, 0.0);
    for &row in sample {
        if Shape::extract(shapes, table.row(row).iter().copied(), terms, &mut key.iter_mut()) {
            let earlier = counts.entry(hash_terms(&key)).or_default();
            (found, colliding) = (found + 1.0, colliding + 2.0 * f64::from(*earlier));
            *earlier += 1;
            sum = sum.zip(key.first().and_then(|&term| terms.as_integer(term))).map(|(sum, value)| sum + value as f64);
        }
    }
    let seen = found.max(1.0);
    let matching = seen / sample.len().max(1) as f64;
    let population = (f64::from(rows) * matching).max(1.0);
    let bucket = 1.0 + (population - 1.0) * colliding / (seen * (seen - 1.0)).max(1.0);
    Spread { matching, keys: population / bucket, mean: sum.map(|sum| sum / seen), rows }
}
