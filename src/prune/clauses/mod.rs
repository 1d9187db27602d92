//! Writes what is known at a checkpoint as clauses: each instance of a rule as an implication, and each
//! atom as implying one of its origins.

mod formula;
mod implied;
mod instances;
mod loops;
mod sums;
mod template;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use formula::{FALSE, Formula, Literals, Reason, TRUE};
use instances::{Assignments, assignments};
use template::Template;

use super::future::{Future, Hulls, Lens};
use super::origins::{Analyzer, Blocked, Origin};
use super::{Frontier, Key, Scope};
use crate::analysis::Derivation;
use crate::diagnostics::{Outcome, Span};
use crate::ground::{Code, Engine, Purpose, Store, compile};
use crate::program::{Head, Literal, Pred, Rule, Sign};

/// Origins name atoms that are still to come. Their origins are followed this far.
const GENERATIONS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Fact,
    Stored,
    /// On the frontier, or perhaps in the future.
    Coming,
    Impossible,
}

/// The state of a grounding at a checkpoint.
pub(super) struct Known<'a> {
    pub store: &'a Store,
    pub lens: Lens<'a>,
    pub future: &'a Future,
    frontier: &'a Frontier,
    forbidden: &'a FxHashSet<Key>,
    /// For each predicate, whether it stands for an aggregate, a conditional literal or a theory atom.
    pub is_opaque: &'a [bool],
}

impl Known<'_> {
    pub fn status(&self, key @ (pred, args): &Key) -> Status {
        let table = &self.store[*pred];
        match table.tuples.find(args) {
            Some(row) if table.is_fact(row) => Status::Fact,
            Some(_) => Status::Stored,
            None if self.forbidden.contains(key) => Status::Impossible,
            None if self.frontier.contains(key) || self.future.may_derive(*pred, args, self.lens) => Status::Coming,
            None => Status::Impossible,
        }
    }
}

/// An atom that is to be explained, and what a checkpoint has found out about it.
pub(super) struct Asked<'a> {
    pub key: &'a Key,
    pub derivations: Vec<&'a Derivation>,
    pub status: Option<Status>,
    pub blocked: Blocked,
}

/// A body that can make an atom true.
#[derive(Clone)]
pub(super) struct Support {
    pub literals: Literals,
    /// Some of its atoms that are not under `not not`, and so must be derived first.
    premises: Literals,
    pub span: Span,
}

/// The clauses of all checkpoints so far.
pub(super) struct Theory {
    pub formula: Formula,
    /// The variables of atoms that are declared external. They are never refused.
    pub externals: FxHashSet<i32>,
    /// All the origins of each atom for which they are known.
    pub origins: FxHashMap<i32, Vec<Support>>,
    /// The atoms whose origins were all stored, so that no checkpoint can add to them.
    complete: FxHashSet<i32>,
    /// For each atom on the frontier that future atoms may derive, a literal for its derivation by stored ones.
    entries: FxHashMap<i32, i32>,
    templates: Vec<Template>,
    is_opaque: Vec<bool>,
    /// The predicates that occur in a template.
    preds: Vec<Pred>,
    hulls: Hulls,
    /// Literals and steps so far.
    pub work: u64,
}

struct Encoder<'a> {
    known: &'a Known<'a>,
    formula: &'a mut Formula,
    externals: &'a mut FxHashSet<i32>,
    supports: FxHashMap<i32, Vec<Support>>,
    /// The atoms that were named and are not stored, in order.
    coming: Vec<i32>,
    named: FxHashSet<i32>,
    work: u64,
}

impl Encoder<'_> {
    fn literal(&mut self, key: &Key) -> i32 {
        match self.known.status(key) {
            Status::Fact => TRUE,
            Status::Impossible => FALSE,
            status => {
                let variable = self.formula.variable(key);
                self.coming.extend((status == Status::Coming && self.named.insert(variable)).then_some(variable));
                variable
            }
        }
    }

    fn support(&mut self, Origin { literals, span }: Origin) -> Support {
        let mut support = Support { literals: Literals::new(), premises: Literals::new(), span };
        for (sign, key) in &literals {
            let atom = self.literal(key);
            support.literals.push(if *sign == Sign::Not { -atom } else { atom });
            support.premises.extend((*sign == Sign::Plain).then_some(atom));
        }
        support
    }

    /// Whether an instance over stored atoms derives the atom. Another disjunct may be new as well.
    fn entry(&mut self, atom: i32) -> i32 {
        let supports = self.supports.get(&atom).into_iter().flatten();
        let is_kept = |literal: &i32| !self.named.contains(&-literal);
        let bodies: Vec<i32> =
            supports.map(|it| self.formula.all(it.literals.iter().copied().filter(is_kept))).collect();
        let derived = self.formula.any(bodies);
        self.formula.all([atom, derived])
    }

    /// What all origins share is implied outright, so that propagation finds it.
    fn needs(&mut self, atom: i32, origins: &[Support]) {
        let can_derive = |origin: &&Support| !origin.literals.contains(&FALSE) && !origin.premises.contains(&atom);
        let origins: Vec<&Literals> = origins.iter().filter(can_derive).map(|origin| &origin.literals).collect();
        let shared = origins.first().into_iter().flat_map(|first| first.iter().copied());
        let shared: Literals = shared.filter(|literal| origins.iter().all(|it| it.contains(literal))).collect();
        shared.iter().for_each(|&literal| self.formula.add([-atom, literal], Reason::Origins));
        if origins.len() != 1 {
            let bodies: Vec<i32> = origins.iter().map(|it| self.formula.all(it.iter().copied())).collect();
            self.formula.add([-atom].into_iter().chain(bodies), Reason::Origins);
        }
    }
}

impl Theory {
    pub fn new(rules: &[Rule], scope: &Scope, engine: &Engine) -> Theory {
        let predicates = &engine.predicates;
        let (mut is_opaque, mut preds) = (vec![false; predicates.len()], Vec::new());
        let binding = rules.iter().filter(|rule| !rule.is_output(predicates));
        for rule in binding.clone() {
            preds.extend(rule.reads().into_iter().map(|(atom, _)| atom).chain(rule.head.atoms()).map(|atom| atom.pred));
            if let Head::Select(atom)
            | Head::Aggregate(atom, _)
            | Head::Conjunction(atom, _)
            | Head::TheoryLiteral(atom, ..) = &rule.head
            {
                is_opaque[atom.pred.index()] = true;
            }
        }
        preds.sort_unstable();
        preds.dedup();
        let implied = implied::constraints(binding, scope);
        let templates =
            rules.iter().chain(&implied).filter_map(|rule| Template::new(rule, scope, predicates)).collect();
        let (externals, origins, complete, entries, hulls) = Default::default();
        Theory {
            formula: Formula::new(),
            externals,
            origins,
            complete,
            entries,
            templates,
            is_opaque,
            preds,
            hulls,
            work: 0,
        }
    }

    /// For a fact that the store does not mark as one.
    pub fn add_fact(&mut self, key: &Key) {
        let atom = self.formula.variable(key);
        self.formula.add([atom], Reason::Fact);
        self.complete.insert(atom);
    }

    /// A literal that is true in every answer set with an atom that is not stored. The first such atom to be
    /// derived is on the frontier, and comes from stored ones. `held` may lack those that are forbidden.
    pub fn leaves_store(&mut self, held: &[i32]) -> i32 {
        self.formula.any(held.iter().map(|atom| *self.entries.get(atom).unwrap_or(atom)))
    }

    /// Adds the clauses for the atoms in the store and on the frontier, and for the one that is `asked` about.
    pub fn extend(
        &mut self,
        engine: &mut Engine,
        scope: &Scope,
        frontier: &Frontier,
        forbidden: &FxHashSet<Key>,
        asked: Option<&mut Asked<'_>>,
    ) -> Outcome {
        engine.terms.settle(&engine.pool);
        let (stored, numbers) = self.number(engine);
        let outcome = self.compile(engine).and_then(|codes| {
            let future = Future::new(engine, scope, frontier.atoms(), &self.preds, &mut self.hulls)?;
            let lens = Lens { terms: &engine.terms, depths: &scope.depths };
            let is_opaque = &self.is_opaque.clone();
            let known = Known { store: &engine.store, lens, future: &future, frontier, forbidden, is_opaque };
            self.encode(engine, scope, &known, &codes, stored, asked)
        });
        numbers.into_iter().for_each(|(pred, row, id)| engine.store[pred].set_id(row, id));
        self.templates.retain(|template| template.is_open);
        engine.terms.settle(&engine.pool);
        outcome
    }

    /// Puts each atom's variable in its table, where joins find it. Returns them, and the ids to put back.
    fn number(&mut self, engine: &mut Engine) -> (Vec<i32>, Vec<(Pred, u32, i32)>) {
        let (mut variables, mut numbers) = (Vec::new(), Vec::new());
        for &pred in &self.preds {
            let table = &mut engine.store[pred];
            for row in 0..if table.has_ids() || table.refused { table.len() } else { 0 } {
                let key = (pred, table.row(row).into());
                if !table.is_fact(row) {
                    numbers.push((pred, row, table.id(row)));
                    table.set_id(row, self.formula.variable(&key));
                    variables.push(table.id(row));
                } else if let Some(variable) = self.formula.find(&key) {
                    self.formula.add([variable], Reason::Fact);
                }
            }
        }
        self.work += variables.len() as u64;
        (variables, numbers)
    }

    fn compile(&self, engine: &mut Engine) -> Outcome<Vec<Option<Code>>> {
        let mut codes = Vec::new();
        for Template { rule, .. } in &self.templates {
            let is_settled = matches!(&rule.head, Head::Atom(atom) if !engine.store[atom.pred].has_ids() && !engine.store[atom.pred].refused);
            let is_empty =
                rule.body.iter().filter_map(Literal::positive).any(|atom| engine.store[atom.pred].len() == 0);
            codes.push((!is_settled && !is_empty).then(|| compile(engine, rule, Purpose::Relax)).transpose()?);
        }
        engine.update_indexes(codes.iter().flatten());
        Ok(codes)
    }

    fn encode(
        &mut self,
        engine: &Engine,
        scope: &Scope,
        known: &Known<'_>,
        codes: &[Option<Code>],
        mut atoms: Vec<i32>,
        asked: Option<&mut Asked<'_>>,
    ) -> Outcome {
        let Theory { formula, externals, .. } = self;
        let (supports, coming, named) = Default::default();
        let mut encoder = Encoder { known, formula, externals, supports, coming, named, work: 0 };
        known.frontier.atoms().iter().for_each(|key| _ = encoder.literal(key));
        if let Some(asked) = asked {
            encoder.literal(asked.key);
            asked.status = Some(known.status(asked.key));
            asked.blocked = Analyzer::new(known).origins(&asked.key.1, &asked.derivations).unwrap_or_default().blocked;
        }
        let mut matcher = engine.matcher();
        for (template, code) in self.templates.iter().zip(codes) {
            let Some(code) = code else { continue };
            let assignments = match &template.rule.head {
                Head::Aggregate(atom, aggregate) if aggregate.assigns.is_some() => {
                    assignments(&engine.store[atom.pred])
                }
                _ => Assignments::default(),
            };
            matcher.load(code);
            let _ =
                matcher.each(&code.plan, |matcher, _| encoder.instance(matcher, template, &code.plan, &assignments));
            matcher.outcome()?;
        }
        self.work += matcher.work / 4;
        self.entries.clear();
        for key @ (pred, args) in known.frontier.atoms() {
            if !known.is_opaque[pred.index()] && known.future.may_derive(*pred, args, known.lens) {
                let atom = encoder.literal(key);
                self.entries.insert(atom, encoder.entry(atom));
            }
        }

        let mut derivations: FxHashMap<Pred, Vec<&Derivation>> = FxHashMap::default();
        scope.derivations(&engine.predicates).iter().for_each(|it| derivations.entry(it.pred).or_default().push(it));
        for _ in 0..GENERATIONS {
            atoms.append(&mut encoder.coming);
            let mut hard: Vec<(i32, Key)> = Vec::new();
            for (number, atom) in atoms.drain(..).enumerate() {
                if number % 1024 == 0 {
                    engine.watch.check()?;
                }
                let key = encoder.formula.atom(atom).expect("only atoms are listed");
                if known.is_opaque[key.0.index()] || self.complete.contains(&atom) {
                    continue;
                } else if known.future.may_derive(key.0, &key.1, known.lens) {
                    hard.push((atom, key.clone()));
                    continue;
                }
                let origins = encoder.supports.remove(&atom).unwrap_or_default();
                encoder.needs(atom, &origins);
                self.origins.insert(atom, origins);
                self.complete.insert(atom);
            }
            let analyse = |analyzer: &mut Analyzer<'_>, (_, (pred, args)): &(i32, Key)| {
                let origins = engine.watch.check().map(|()| analyzer.origins(args, &derivations[pred]));
                (origins, 16 * analyzer.steps)
            };
            for ((atom, _), (origins, work)) in
                hard.iter().zip(engine.pool.map(&hard, || Analyzer::new(known), analyse))
            {
                self.work += work;
                let Some(origins) = origins? else { continue };
                let origins: Vec<Support> = origins.open.into_iter().map(|origin| encoder.support(origin)).collect();
                encoder.needs(*atom, &origins);
                self.origins.insert(*atom, origins);
            }
        }
        self.work += encoder.work;
        Ok(())
    }
}
