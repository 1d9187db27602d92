//! Decides with a solver whether a reduced program is admissible and safe.
//!
//! It is *admissible* if each of its answer sets is contained in one of the full program, and *safe* if
//! moreover each full one contains a reduced one. Both questions have one shape: does each answer set of one
//! side have a *partner* on the other? So list partners, and ask for an answer set that none of them covers.
//! If there is none, the answer is yes. Otherwise ask for its partner, which is either missing or new.

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Effect;
use crate::analysis::schedule;
use crate::diagnostics::{Failure, Outcome};
use crate::ground::{Budget, Dialect, Engine, FACT, NoGate, Writer};
use crate::output::{Block, render_aspif};
use crate::program::{Head, Predicates, Program, Rule};
use crate::term::{Term, Terms};

/// A larger ground program is not solved.
const MOST_ATOMS: Budget = 200_000;
const MOST_BYTES: usize = 32 << 20;
/// The first list of partners has this many answer sets, or fewer if they hold more than so many atoms in all.
const MOST_LISTED: usize = 4096;
const MOST_LISTED_ATOMS: usize = 1 << 21;
/// The further partners that are sought one by one.
const ROUNDS: usize = 16;

/// Solves aspif for at most so many answer sets. Returns their shown terms, and whether there are no others.
pub(crate) type Ask<'a> = dyn FnMut(&[u8], usize) -> Outcome<(Vec<Vec<String>>, bool)> + 'a;

#[derive(Clone)]
pub(crate) enum Answer {
    /// With the reason.
    Yes(&'static str),
    /// With the reason, and the answer set that shows it.
    No(&'static str, Vec<String>),
    Unknown(&'static str),
}

pub(crate) struct Comparison {
    pub admissible: Answer,
    pub safe: Answer,
}

/// The numbers of the true atoms, without the facts.
type Model = FxHashSet<i32>;

/// A ground program whose step is still open.
struct Side {
    aspif: Vec<u8>,
    /// Each possible atom with its number, or with [`FACT`].
    atoms: Vec<(Term, i32)>,
    /// For each atom of the reduced program, the same. `None` is an atom that cannot be true.
    shared: Vec<Option<i32>>,
}

/// Improves on the answers that are unknown.
pub(crate) fn compare(
    known: &mut Comparison,
    reduced: Program,
    full: Program,
    engine: &mut Engine,
    ask: &mut Ask<'_>,
) -> Outcome {
    let has_theory = full.rules.iter().any(|rule| matches!(rule.head, Head::Theory(_) | Head::TheoryLiteral(..)));
    if has_theory {
        known.give_up("clasp does not interpret theory atoms");
        return Ok(());
    }
    let mut ground = |program| engine.scratch(|engine| Side::new(program, engine));
    let (Some(mut reduced), Some(mut full)) = (ground(reduced)?, ground(full)?) else {
        known.give_up("the program is too large for the test with a solver");
        return Ok(());
    };
    let in_full: FxHashMap<Term, i32> = full.atoms.iter().copied().collect();
    // A fact of the full program is in each of its answer sets, so it never stands in the way.
    for (atom, number) in reduced.atoms.iter().filter(|(atom, _)| in_full.get(atom) != Some(&FACT)) {
        reduced.shared.push(Some(*number));
        full.shared.push(in_full.get(atom).copied());
    }
    let mut test = Test { terms: &engine.terms, ask };
    if let Answer::Unknown(_) = known.admissible {
        let yes = "each reduced answer set is contained in a full one";
        known.admissible =
            test.partners(&reduced, &full, false, yes, "this reduced answer set is contained in no full one")?;
    }
    known.safe = match &known.admissible {
        Answer::No(..) => known.admissible.clone(),
        admissible => {
            let yes = "each full answer set contains a reduced one";
            match (
                test.partners(&full, &reduced, true, yes, "this full answer set contains no reduced one")?,
                admissible,
            ) {
                (Answer::Yes(_), Answer::Unknown(_)) => admissible.clone(),
                (answer, _) => answer,
            }
        }
    };
    Ok(())
}

impl Comparison {
    /// What the form of the subset and the rules that its domain cuts prove, without a solver.
    pub fn by_rules(effect: Option<Effect>, has_keep: bool) -> Comparison {
        let open = Answer::Unknown("the rules alone do not tell");
        let admissible = match effect {
            None if has_keep => Answer::Yes("`_keep` only leaves out answer sets"),
            None => Answer::Yes("no variable can take a value outside the domain"),
            Some(Effect::FewerAtoms) => {
                Answer::Yes("the domain cuts only definitions that nothing negates or constrains")
            }
            Some(Effect::FewerAnswers) => {
                Answer::Yes("the domain cuts only choices, and definitions that nothing negates or constrains")
            }
            Some(Effect::Unknown) => open.clone(),
        };
        let safe = if has_keep || effect > Some(Effect::FewerAtoms) { open } else { admissible.clone() };
        Comparison { admissible, safe }
    }

    /// Gives the unknown answers their reason.
    pub fn give_up(&mut self, why: &'static str) {
        for answer in [&mut self.admissible, &mut self.safe] {
            if let Answer::Unknown(reason) = answer {
                *reason = why;
            }
        }
    }
}

impl Side {
    /// Returns `None` if the program is too large.
    fn new(Program { mut rules, facts }: Program, engine: &mut Engine) -> Outcome<Option<Side>> {
        rules.retain(|rule| shapes_answers(rule, &engine.predicates));
        engine.add_facts(facts)?;
        let mut budget = MOST_ATOMS;
        for stage in schedule(&mut rules, &engine.terms) {
            match engine.derive(&rules, &stage, &mut NoGate, &mut budget) {
                Ok(true) => {}
                // An endless recursion can overflow a number before it has used up the budget.
                Err(Failure::Input(_)) if stage.recursive => return Ok(None),
                unfinished => return unfinished.map(|_| None),
            }
        }
        let (mut writer, mut out) =
            (Writer::new(Dialect { shown: Some(FxHashSet::default()), ..Dialect::default() }), Capped(Vec::new()));
        match writer.write(engine, &rules, &mut out) {
            Err(Failure::Io(_)) => return Ok(None),
            written => written?,
        }
        let (Engine { terms, predicates, store, .. }, mut atoms) = (&*engine, Vec::new());
        for pred in predicates.iter().filter(|&pred| predicates.is_user(pred)) {
            let (table, signature) = (&store[pred], predicates.signature(pred));
            atoms.extend((0..table.len()).map(|row| (terms.function(signature, table.row(row)), table.id(row))));
        }
        let mut block = Block::default();
        atoms
            .iter()
            .filter(|it| it.1 != FACT)
            .for_each(|&(_, number)| block.show_term(number, terms.integer(number.into())));
        render_aspif(&block, terms, &mut out.0);
        Ok(Some(Side { aspif: out.0, atoms, shared: Vec::new() }))
    }

    /// The truth of each shared atom in an answer set.
    fn values<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = bool> + 'a {
        self.shared.iter().map(|number| number.is_some_and(|number| number == FACT || model.contains(&number)))
    }

    /// Rules out the answer sets in which all these shared atoms have this truth value.
    fn exclude(&self, atoms: impl IntoIterator<Item = usize>, value: bool, block: &mut Block) {
        let mut body = Vec::new();
        for atom in atoms {
            match self.shared[atom] {
                Some(number) if number != FACT => body.push(if value { number } else { -number }),
                fixed if fixed.is_some() == value => {}
                _ => return,
            }
        }
        block.rule(&[], &body);
    }
}

/// Whether the rule is more than a directive for the solver or its output.
fn shapes_answers(rule: &Rule, predicates: &Predicates) -> bool {
    !rule.is_output(predicates) && !matches!(rule.head, Head::Heuristic(..) | Head::Project(_))
}

struct Test<'a, 'b> {
    terms: &'a Terms,
    ask: &'a mut Ask<'b>,
}

impl Test<'_, '_> {
    /// Whether each answer set of `side` has a partner in `other`: one that has `value` only for shared
    /// atoms for which that answer set has it too.
    fn partners(
        &mut self,
        side: &Side,
        other: &Side,
        value: bool,
        yes: &'static str,
        no: &'static str,
    ) -> Outcome<Answer> {
        let limit =
            (MOST_LISTED_ATOMS / other.atoms.iter().filter(|it| it.1 != FACT).count().max(1)).clamp(1, MOST_LISTED);
        let (mut partners, is_complete) = self.solve(other, &Block::default(), limit)?;
        let mut uncovered = Block::default();
        for _ in 0..ROUNDS {
            for partner in partners {
                side.exclude(positions(other.values(&partner), value), value, &mut uncovered);
            }
            let (models, is_exhausted) = self.solve(side, &uncovered, 1)?;
            let Some(model) = models.first() else {
                return Ok(if is_exhausted { Answer::Yes(yes) } else { Answer::Unknown(TOO_HARD) });
            };
            let mut matching = Block::default();
            positions(side.values(model), !value).for_each(|atom| other.exclude([atom], value, &mut matching));
            let is_exhausted;
            (partners, is_exhausted) = if is_complete { (Vec::new(), true) } else { self.solve(other, &matching, 1)? };
            if partners.is_empty() {
                return Ok(if is_exhausted {
                    Answer::No(no, self.spell(side, model))
                } else {
                    Answer::Unknown(TOO_HARD)
                });
            }
        }
        Ok(Answer::Unknown("there are too many answer sets to compare"))
    }

    fn solve(&mut self, side: &Side, constraints: &Block, limit: usize) -> Outcome<(Vec<Model>, bool)> {
        let mut aspif = side.aspif.clone();
        render_aspif(constraints, self.terms, &mut aspif);
        aspif.extend_from_slice(b"0\n");
        let (answers, is_exhausted) = (self.ask)(&aspif, limit)?;
        let model = |shown: Vec<String>| shown.iter().filter_map(|number| number.parse().ok()).collect();
        Ok((answers.into_iter().map(model).collect(), is_exhausted))
    }

    /// The guessed atoms come first, since the facts tell least.
    fn spell(&self, side: &Side, model: &Model) -> Vec<String> {
        let mut atoms: Vec<_> = side.atoms.iter().filter(|(_, it)| *it == FACT || model.contains(it)).collect();
        atoms.sort_by(|a, b| (a.1 == FACT).cmp(&(b.1 == FACT)).then_with(|| self.terms.compare(a.0, b.0)));
        atoms.into_iter().map(|&(atom, _)| self.terms.show(atom)).collect()
    }
}

const TOO_HARD: &str = "the solver gave up at its limit of conflicts";

fn positions(values: impl Iterator<Item = bool>, wanted: bool) -> impl Iterator<Item = usize> {
    values.enumerate().filter_map(move |(position, value)| (value == wanted).then_some(position))
}

/// A buffer that fails when it is full.
struct Capped(Vec<u8>);

impl Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() > MOST_BYTES { Err(io::ErrorKind::StorageFull.into()) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
