//! Writes the ground program, once all atoms are derived.
//!
//! Atoms are numbered table by table. Then each rule is joined against the finished tables, and
//! the workers format their instances and stream them in order.

mod heads;
mod listing;
mod serial;
mod task;

use std::io::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Engine;
use super::plan::{Code, Purpose, compile};
use super::split::Split;
use super::store::{FACT, OPEN};
use crate::diagnostics::{Diagnostic, Failure, Outcome, Span};
use crate::output::{Block, MOST_ATOMS, Text, Theory, render_aspif, render_theory};
use crate::program::{Head, Literal, Pred, Role, Rule};
use crate::term::{Name, Signature, Term};
use listing::Listing;
pub(crate) use listing::UNIT as COSTS_PER_STATEMENT;
use task::{Job, Render};

/// Rules are compiled this many at a time, so that a long ground program needs little memory.
const BATCH: usize = 1024;

/// How the program is written.
#[derive(Clone, Default)]
pub(crate) struct Dialect {
    pub text: bool,
    pub incremental: bool,
    /// The only signatures that are shown, if the program names any.
    pub shown: Option<FxHashSet<Signature>>,
    pub facts_in_bodies: bool,
    pub facts_with_literals: bool,
    /// If set, cost tuples are shown as terms with this name and not minimised.
    pub criteria: Option<Name>,
    /// The `#theory` statements, which text must repeat.
    pub preamble: String,
}

impl Dialect {
    pub fn shows(&self, engine: &Engine, pred: Pred) -> bool {
        engine.predicates.is_user(pred)
            && self.shown.as_ref().is_none_or(|shown| shown.contains(&engine.predicates.signature(pred)))
    }
}

/// The state of one output, from its first step to its last.
pub(crate) struct Writer {
    dialect: Dialect,
    next_atom: i32,
    /// For each predicate, the rows that earlier steps have written.
    written: Vec<u32>,
    /// For text, the row of each numbered atom.
    rows: FxHashMap<i32, (Pred, u32)>,
    nodes: FxHashMap<Term, i32>,
    /// For incremental output, the literal that has paid for each cost tuple so far.
    paid: FxHashMap<Vec<Term>, i32>,
    is_started: bool,
    pub statements: u64,
}

fn too_many_atoms(span: Option<Span>) -> Failure {
    Diagnostic::error(
        span,
        format!("the ground program has more than {MOST_ATOMS} atoms, which is all that clasp takes"),
    )
    .into()
}

impl Writer {
    pub fn new(dialect: Dialect) -> Writer {
        let (written, rows, nodes, paid) = Default::default();
        Writer { dialect, next_atom: 1, written, rows, nodes, paid, is_started: false, statements: 0 }
    }

    /// The number of atoms in the output so far.
    pub fn atoms(&self) -> u64 {
        self.next_atom as u64 - 1
    }

    /// Writes the instances of `rules` and what is new in the tables. The step stays open.
    pub fn write(&mut self, engine: &mut Engine, rules: &[Rule], out: &mut (dyn Write + Send)) -> Outcome {
        let _span = tracing::info_span!("emit").entered();
        self.start(out)?;
        self.write_tables(engine, rules, &engine.predicates.iter().collect::<Vec<_>>(), out)
    }

    /// Writes aspif statements that can replace an earlier piece: the instances of `rules`, and all rows
    /// of the tables of `preds`. Other tables must be numbered. Only one piece may have theory atoms or edges.
    pub fn write_piece(&mut self, engine: &mut Engine, rules: &[Rule], preds: &[Pred], out: &mut Vec<u8>) -> Outcome {
        self.nodes.clear();
        for pred in preds {
            self.written.get_mut(pred.index()).into_iter().for_each(|rows| *rows = 0);
        }
        self.write_tables(engine, rules, preds, out)
    }

    fn write_tables(
        &mut self,
        engine: &mut Engine,
        rules: &[Rule],
        preds: &[Pred],
        out: &mut (dyn Write + Send),
    ) -> Outcome {
        engine.terms.settle(&engine.pool);
        let mut block = Block::default();
        self.number(engine, rules, preds, &mut block)?;
        let is_serial = |rule: &&Rule| matches!(rule.head, Head::Theory(_) | Head::TheoryLiteral(..) | Head::Edge(..));
        let (serial, parallel): (Vec<&Rule>, Vec<&Rule>) =
            rules.iter().filter(|rule| has_output(rule, engine)).partition(is_serial);

        let listings = self.listings(engine, preds);
        let theory = self.write_serial(engine, &serial, &listings, &mut block)?;
        let mut bytes = Vec::new();
        self.statements += self.with_render(engine, &theory, |render, text| {
            let count = if text.is_none() { render_theory(&theory, &mut bytes) } else { 0 };
            text.inspect(|text| text.render_directives(&mut bytes));
            count + render(&block, &mut bytes)
        });
        out.write_all(&bytes)?;

        for batch in parallel.chunks(BATCH) {
            let codes =
                batch.iter().map(|rule| compile(engine, rule, Purpose::Emit)).collect::<Outcome<Vec<Code>>>()?;
            engine.update_indexes(&codes);
            let mut matcher = engine.matcher();
            matcher.keeps_facts = self.dialect.facts_in_bodies;
            let jobs: Vec<Job<'_>> = batch
                .iter()
                .zip(&codes)
                .map(|(rule, code)| Job::Rule(rule, code, Split::new(code, &mut matcher, &engine.pool)))
                .collect();
            matcher.outcome()?;
            let warnings = matcher.warnings;
            engine.warn(warnings);
            self.run(engine, &jobs, out)?;
        }
        let is_parallel = |listing: &&Listing| !(self.dialect.incremental && listing.is_cost());
        self.run(engine, &listings.iter().filter(is_parallel).map(Job::List).collect::<Vec<_>>(), out)?;
        if engine.terms.is_exhausted() {
            let message = "a term is too long to write, or there are more terms than frugo can number";
            return Err(Failure::TooLarge(Box::new(Diagnostic::error(None, message))));
        }
        if self.dialect.text {
            out.write_all(self.show_signatures(engine, rules).as_bytes())?;
        }
        Ok(())
    }

    /// Writes statements of the driver's own. `fill` may take auxiliary atoms.
    pub fn write_block<T>(
        &mut self,
        engine: &Engine,
        out: &mut dyn Write,
        fill: impl FnOnce(&mut Block) -> T,
    ) -> Outcome<T> {
        let (mut block, mut bytes) = (Block::default(), Vec::new());
        block.restart(self.next_atom);
        let result = fill(&mut block);
        self.claim(block.used().into(), None)?;
        self.statements += render_aspif(&block, &engine.terms, &mut bytes);
        out.write_all(&bytes)?;
        Ok(result)
    }

    /// Closes a step. Until then, no solver takes the output for a program.
    pub fn close(&mut self, out: &mut dyn Write) -> Outcome {
        out.write_all(if self.dialect.text { b"" } else { b"0\n" })?;
        Ok(out.flush()?)
    }

    /// Writes the header, unless that has been done.
    pub fn start(&mut self, out: &mut dyn Write) -> Outcome {
        let header = match &self.dialect {
            _ if self.is_started => "",
            Dialect { text: true, preamble, .. } => preamble,
            Dialect { incremental: true, .. } => "asp 1 0 0 incremental\n",
            _ => "asp 1 0 0\n",
        };
        self.is_started = true;
        Ok(out.write_all(header.as_bytes())?)
    }

    /// Takes `count` numbers, and returns the first.
    fn claim(&mut self, count: i64, span: Option<Span>) -> Outcome<i32> {
        let end = i32::try_from(i64::from(self.next_atom) + count).ok().filter(|&end| end <= MOST_ATOMS);
        Ok(std::mem::replace(&mut self.next_atom, end.ok_or_else(|| too_many_atoms(span))?))
    }

    /// Numbers the new atoms, and starts `block` with the facts that need a rule.
    fn number(&mut self, engine: &mut Engine, rules: &[Rule], preds: &[Pred], block: &mut Block) -> Outcome {
        self.written.resize(engine.predicates.len(), 0);
        let mut facts = Vec::new();
        for &pred in preds {
            let (table, role) = (&mut engine.store[pred], engine.predicates.role(pred));
            let keeps_facts = role == Role::User && (self.dialect.facts_in_bodies || self.dialect.facts_with_literals);
            // A true cost tuple is paid for by `not x`, for an atom `x` that has no rule.
            let numbers_facts = keeps_facts || role == Role::Minimize;
            facts.append(&mut table.promoted);
            let end = if numbers_facts || table.has_ids() { table.len() } else { 0 };
            for row in self.written[pred.index()]..end {
                let id = match table.id(row) {
                    FACT if !numbers_facts => continue,
                    FACT => -self.next_atom,
                    OPEN => self.next_atom,
                    numbered => numbered,
                };
                if id.abs() >= MOST_ATOMS {
                    let rule = rules.iter().find(|rule| rule.head.atoms().iter().any(|atom| atom.pred == pred));
                    return Err(too_many_atoms(rule.map(|rule| rule.span)));
                }
                table.set_id(row, id);
                self.next_atom = self.next_atom.max(id.abs() + 1);
                facts.extend((id < FACT && keeps_facts && !self.dialect.text).then_some(-id));
                if self.dialect.text && role == Role::User {
                    self.rows.insert(id.abs(), (pred, row));
                }
            }
        }
        block.restart(self.next_atom);
        facts.into_iter().for_each(|atom| block.rule(&[atom], &[]));
        Ok(())
    }

    fn with_render<T>(
        &self,
        engine: &Engine,
        theory: &Theory,
        body: impl FnOnce(&Render<'_>, Option<&Text<'_>>) -> T,
    ) -> T {
        if !self.dialect.text {
            return body(&|block, out| render_aspif(block, &engine.terms, out), None);
        }
        let lookup = |atom| {
            self.rows.get(&atom).map(|&(pred, row)| (engine.predicates.signature(pred), engine.store[pred].row(row)))
        };
        let mut auxiliary = String::from("__aux");
        while engine.terms.find_name(&auxiliary).is_some() {
            auxiliary.insert(0, '_');
        }
        let text = Text::new(&engine.terms, &lookup, &auxiliary, theory);
        body(&|block, out| text.render(block, out), Some(&text))
    }

    fn run(&mut self, engine: &mut Engine, jobs: &[Job<'_>], out: &mut (dyn Write + Send)) -> Outcome {
        let run = |render: &Render<'_>, _: Option<&Text<'_>>| {
            task::run(engine, jobs, render, &self.dialect, self.next_atom, out)
        };
        let totals = self.with_render(engine, &Theory::default(), run)?;
        self.claim(totals.next_atom - i64::from(self.next_atom), None)?;
        self.statements += totals.statements;
        engine.work += totals.work;
        engine.warn(totals.warnings);
        Ok(())
    }

    /// Text has no statement for each shown atom, and must keep its auxiliary atoms hidden.
    fn show_signatures(&self, engine: &Engine, rules: &[Rule]) -> String {
        let projects = rules.iter().any(|rule| matches!(rule.head, Head::Project(_)));
        if self.dialect.shown.is_none() && self.atoms() == self.rows.len() as u64 && !projects {
            return String::new();
        }
        let shown =
            engine.predicates.iter().filter(|&pred| self.dialect.shows(engine, pred) && engine.store[pred].len() > 0);
        let lines =
            shown.map(|pred| format!("#show {}.\n", engine.terms.show_signature(engine.predicates.signature(pred))));
        std::iter::once("#show.\n".to_string()).chain(lines).collect()
    }
}

/// Whether the rule may have an instance that says anything.
pub(crate) fn has_output(rule: &Rule, engine: &Engine) -> bool {
    let store = &engine.store;
    let head_matters = match &rule.head {
        Head::Select(_) => false,
        Head::Atom(atom) => store[atom.pred].open() > 0 || store[atom.pred].refused,
        Head::Choice(atom) | Head::Aggregate(atom, _) | Head::Conjunction(atom, _) => store[atom.pred].open() > 0,
        _ => true,
    };
    head_matters && rule.body.iter().filter_map(Literal::positive).all(|atom| store[atom.pred].len() > 0)
}
