//! A ground part of a program, with its answer sets in ranks.
//!
//! Each atom has a rank, such as its depth, and an answer set has the highest rank of its atoms.
//! One solver goes through the ranks in the steps of [`Slices`], and keeps what it has learnt.

use super::options::Projection;
use super::slices::Slices;
use super::{Options, priorities};
use crate::analysis::schedule;
use crate::diagnostics::Outcome;
use crate::driver::Session;
use crate::ground::{Dialect, Engine, FACT, NoGate, Writer};
use crate::program::{Atom, Head, Pred, Role, Rule};
use crate::term::{Signature, Term, Terms};

/// The atoms of `#project` are shown inside terms of this name, which no program can write.
const PROJECTED: &str = "#project";

/// The rank of an atom. It must be the same in all parts of one program.
pub(super) type Rank<'a> = dyn Fn(&Terms, Pred, &[Term]) -> u64 + 'a;

pub(super) struct Part {
    pub slices: Slices,
    /// The ranks above 0 that atoms other than facts have, in rising order.
    rungs: Vec<u64>,
    /// The highest rank of a fact.
    pub floor: u64,
    /// The part has all answer sets of the program up to this rank. `None` means that it has all.
    pub reach: Option<u64>,
    /// Whether low ranks are to come first.
    pub is_ordered: bool,
    /// The priorities of the costs, highest first.
    pub priorities: Vec<i64>,
    /// Whether the atoms of `#project` are shown, as [`PROJECTED`] terms.
    shows_projection: bool,
}

impl Part {
    /// Writes the atoms in the store and their rules, as a whole program. The store stays as it is, and can grow on.
    pub fn write(session: &mut Session, rules: &[Rule], rank: &Rank<'_>, options: &Options) -> Outcome<Part> {
        let unnumbered = session.engine.store.clone();
        let mut writer = Writer::new(Dialect { incremental: true, ..session.dialect() });
        let part = session.timed("write", |Session { engine, .. }| {
            let mut aspif = Vec::new();
            writer.write(engine, rules, &mut aspif)?;
            let shows_projection = options.projection == Some(Projection::Declared)
                && options.consequences.is_none()
                && rules.iter().any(|rule| matches!(rule.head, Head::Project(_)));
            let projected = if shows_projection { projected(engine, rules)? } else { Vec::new() };
            writer.write_block(engine, &mut aspif, |block| {
                projected.iter().for_each(|&(literal, term)| block.show_term(literal, term));
            })?;
            let (floor, ranks) = ranks(engine, rank, writer.atoms());
            let mut rungs: Vec<u64> = ranks.iter().copied().filter(|&rank| rank > 0).collect();
            rungs.sort_unstable();
            rungs.dedup();
            // These depend on all shown atoms at once.
            let is_whole = options.projection.is_some() || options.consequences.is_some();
            Ok(Part {
                slices: Slices::new(aspif, &ranks, is_whole, &engine.watch)?,
                rungs,
                floor,
                reach: None,
                is_ordered: true,
                priorities: priorities(engine),
                shows_projection,
            })
        });
        session.flush_warnings();
        session.count(&writer);
        session.engine.store = unnumbered;
        session.engine.store.cover(&session.engine.predicates);
        part
    }

    /// Gives the answer sets the cost 0 if they have none, since those of another part may have one.
    pub fn ensure_costs(&mut self) {
        if self.priorities.is_empty() {
            self.priorities.push(0);
            self.slices.push(b"2 0 0\n");
        }
    }

    /// The highest rank that is to be searched.
    pub fn end(&self) -> u64 {
        self.reach.unwrap_or(self.rungs.last().map_or(0, |&rank| rank).max(self.floor))
    }

    /// The rungs above `first`, if there is one, and up to `last`.
    pub fn between(&self, first: Option<u64>, last: u64) -> &[u64] {
        let above = &self.rungs[self.rungs.partition_point(|&rank| Some(rank) <= first)..];
        &above[..above.partition_point(|&rank| rank <= last)]
    }

    /// What `--project` sees of an answer set, in order. The terms that only serve that are removed.
    pub fn take_projection(&self, shown: &mut Vec<String>) -> Vec<String> {
        let mut projection: Vec<String> = match self.shows_projection {
            true => shown.extract_if(.., |symbol| symbol.starts_with(PROJECTED)).collect(),
            // clasp leaves these out.
            false => shown.iter().filter(|symbol| !symbol.starts_with('_')).cloned().collect(),
        };
        projection.sort_unstable();
        projection.dedup();
        projection
    }
}

/// The highest rank of a fact, and the rank of each atom of the output.
fn ranks(engine: &Engine, rank: &Rank<'_>, atoms: u64) -> (u64, Vec<u64>) {
    let (mut floor, mut ranks) = (0, vec![0; atoms as usize + 1]);
    for pred in engine.predicates.iter().filter(|&pred| engine.predicates.is_user(pred)) {
        let table = &engine.store[pred];
        for row in 0..table.len() {
            match rank(&engine.terms, pred, table.row(row)) {
                0 => {}
                rank if table.is_fact(row) => floor = floor.max(rank),
                rank => ranks[table.id(row) as usize] = rank,
            }
        }
    }
    (floor, ranks)
}

/// Each atom of `#project`, as its literal and a term that names it in every part.
fn projected(engine: &mut Engine, rules: &[Rule]) -> Outcome<Vec<(i32, Term)>> {
    let (mut selections, mut tables) = (Vec::new(), Vec::new());
    for rule in rules {
        let Head::Project(atom) = &rule.head else { continue };
        let pred = engine.predicates.auxiliary(Role::Selector, atom.args.len());
        selections.push(Rule { head: Head::Select(Atom { pred, ..atom.clone() }), ..rule.clone() });
        tables.push((pred, atom.pred));
    }
    let stages = schedule(&mut selections, &engine.terms);
    engine.derive_all(&selections, &stages, &mut NoGate)?;
    let wrapper = Signature::new(engine.terms.name(PROJECTED), 1);
    let mut shown = Vec::new();
    for (selected, pred) in tables {
        let (selected, table) = (&engine.store[selected], &engine.store[pred]);
        for row in (0..selected.len()).filter_map(|row| table.tuples.find(selected.row(row))) {
            let atom = engine.terms.function(engine.predicates.signature(pred), table.row(row));
            shown.push((table.id(row).max(FACT), engine.terms.function(wrapper, &[atom])));
        }
    }
    engine.terms.settle(&engine.pool);
    Ok(shown)
}
