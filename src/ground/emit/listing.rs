//! Output that comes straight from a table: shown atoms and terms, facts and costs.

use std::ops::Range;

use super::Writer;
use crate::ground::Engine;
use crate::ground::store::{FACT, Table};
use crate::output::Block;
use crate::pool::Load;
use crate::program::{Pred, Role};
use crate::term::{Name, Signature, Term, Terms};

/// The rows in one unit of work, and so the most literals in one minimize statement.
pub(crate) const UNIT: u32 = 512;

#[derive(Clone, Copy)]
enum Kind {
    /// With `literals`, facts are shown through their numbers.
    Atoms {
        signature: Signature,
        literals: bool,
    },
    Facts(Signature),
    Terms,
    Costs,
    Criteria(Name),
}

pub(super) struct Listing {
    pub pred: Pred,
    pub rows: Range<u32>,
    kind: Kind,
}

impl Writer {
    /// What there is to list of the rows that no step has written.
    pub(super) fn listings(&mut self, engine: &Engine, preds: &[Pred]) -> Vec<Listing> {
        let listing = |pred: Pred| {
            let (signature, end) = (engine.predicates.signature(pred), engine.store[pred].len());
            let rows = std::mem::replace(&mut self.written[pred.index()], end)..end;
            let kind = match engine.predicates.role(pred) {
                Role::User if self.dialect.text => Kind::Facts(signature),
                Role::User if self.dialect.shows(engine, pred) => {
                    Kind::Atoms { signature, literals: self.dialect.facts_with_literals }
                }
                Role::Show => Kind::Terms,
                Role::Minimize => self.dialect.criteria.map_or(Kind::Costs, Kind::Criteria),
                _ => return None,
            };
            (!rows.is_empty()).then_some(Listing { pred, rows, kind })
        };
        preds.iter().copied().filter_map(listing).collect()
    }
}

/// The priority and the weight of a cost tuple. Derivation has checked that they fit.
pub(super) fn cost(row: &[Term], terms: &Terms) -> [i32; 2] {
    [row[0], row[1]].map(|term| terms.as_integer(term).expect("derivation drops other tuples") as i32)
}

impl Listing {
    pub fn is_cost(&self) -> bool {
        matches!(self.kind, Kind::Costs)
    }

    pub fn load(&self) -> Load {
        Load { units: self.rows.len().div_ceil(UNIT as usize) as u64, work: self.rows.len() as f64 * 8.0 }
    }

    /// Returns the work that it took.
    pub fn write(&self, unit: u64, table: &Table, terms: &Terms, block: &mut Block) -> u64 {
        let start = self.rows.start + unit as u32 * UNIT;
        let rows = start..self.rows.end.min(start + UNIT);
        let condition = |row| table.id(row).max(FACT);
        match self.kind {
            Kind::Atoms { signature, literals } => {
                rows.for_each(|row| {
                    block.show_atom(
                        if literals { table.id(row).abs() } else { condition(row) },
                        signature,
                        table.row(row),
                    )
                });
            }
            Kind::Facts(signature) => {
                rows.filter(|&row| table.is_fact(row)).for_each(|row| block.show_atom(0, signature, table.row(row)))
            }
            Kind::Terms => rows.for_each(|row| block.show_term(condition(row), table.row(row)[0])),
            Kind::Criteria(name) => rows.for_each(|row| {
                let args = table.row(row);
                block.show_term(
                    condition(row),
                    terms.function(Signature::new(name, 3), &[args[0], args[1], terms.tuple(&args[2..])]),
                );
            }),
            Kind::Costs => {
                let mut costs: Vec<([i32; 2], i32)> =
                    rows.map(|row| (cost(table.row(row), terms), table.id(row))).collect();
                costs.sort_by_key(|([priority, _], _)| *priority);
                for level in costs.chunk_by(|a, b| a.0[0] == b.0[0]) {
                    block.minimize(level[0].0[0], level.iter().map(|&([_, weight], literal)| (literal, weight)));
                }
            }
        }
        2 * u64::from(UNIT)
    }
}
