//! Grounds the part of a program that is not known to be finite.
//!
//! Plain grounding and pruning take turns, each with four times its last effort, so neither can keep the
//! other from finishing. Each works on its own copy of the open tables. Effort is counted, not timed.

mod blame;
mod plain;
mod steps;

use super::Session;
use crate::analysis::{Argument, Edge, Kinds, Stage, Termination, schedule};
use crate::diagnostics::{Failure, Outcome, Span};
use crate::ground::{Budget, Engine};
use crate::program::{Expr, Head, Polarity, Pred, Program, Rule};
use crate::prune::{Expansion, Explorer, Frontier, Judge, Layer, Progress, Scope, Verdict, endless_rule};
use crate::term::{Term, Terms};
use plain::Plain;
use steps::Steps;

/// The first budget for plain grounding, in atoms. It is large enough that few finite programs ever meet pruning.
const HEAD_START: Budget = 400_000;
/// The same, for a caller that has other work to do between rounds.
const SMALL_START: Budget = 2_000;
/// Pruning gets this many times the effort of plain grounding, which fills memory faster.
const SHARE: u64 = 6;

/// A program whose bounded part has been derived.
pub(crate) struct Growth {
    rules: Vec<Rule>,
    /// The stages that define open predicates.
    stages: Vec<Stage>,
    scope: Scope,
    /// The open tables with their facts alone.
    base: Layer,
    /// If there are open predicates.
    kinds: Option<Kinds>,
    plain: Option<Plain>,
    explorer: Option<(Explorer, Layer)>,
    deepening: Option<Expansion>,
    /// The arguments that count for [`Growth::depth_of`], unless all unbounded ones do.
    steps: Option<Steps>,
    round: u32,
    /// Whether the caller has no use for anything less than the whole grounding.
    needs_all: bool,
    /// Of the grounding that is in the store.
    progress: Progress,
    /// The rule that has been proved to derive facts without end.
    endless: Option<Span>,
}

impl Session {
    /// Derives all that termination analysis proves finite.
    pub fn begin(&mut self, Program { mut rules, facts }: Program) -> Outcome<Growth> {
        let (stages, scope, kinds) = self.timed("analyse", |Session { engine, .. }| {
            let Engine { terms, predicates, .. } = &*engine;
            let stages = schedule(&mut rules, terms);
            let scope = Scope::new(&rules, &Termination::of(&rules, &facts, terms, predicates), predicates);
            let kinds = (!scope.open.is_empty()).then(|| Kinds::of(&rules, &facts, terms, predicates));
            (stages, scope, kinds)
        });
        let is_open = |stage: &Stage| stage.rules.iter().any(|&rule| scope.defines(&rules[rule]));
        let (stages, closed): (Vec<Stage>, Vec<Stage>) = stages.into_iter().partition(is_open);
        self.timed("derive", |session| {
            session.engine.add_facts(facts)?;
            closed.iter().try_for_each(|stage| session.derive_stage(&rules, stage))
        })?;
        let base = Layer::copy(&self.engine.store, scope.open.iter().copied());
        let progress = if stages.is_empty() { Progress::Closed } else { Progress::Growing };
        let (plain, explorer, deepening) = (Some(Plain::new(&base)), None, None);
        Ok(Growth {
            rules,
            stages,
            scope,
            base,
            kinds,
            plain,
            explorer,
            deepening,
            steps: None,
            round: 0,
            needs_all: false,
            progress,
            endless: None,
        })
    }
}

impl Growth {
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    pub fn into_rules(self) -> Vec<Rule> {
        self.rules
    }

    /// Whether the store holds the complete grounding.
    pub fn is_closed(&self) -> bool {
        self.progress != Progress::Growing
    }

    /// Whether pruning has proved that there is no answer set.
    pub fn is_inconsistent(&self) -> bool {
        self.progress == Progress::Inconsistent
    }

    /// The rule for which [`Growth::settle`] has failed, because it derives facts without end.
    pub fn endless(&self) -> Option<Span> {
        self.endless
    }

    /// Whether some argument is not known to be bounded, so that atoms may have a depth.
    pub fn has_depth(&self) -> bool {
        !self.stages.is_empty()
    }

    /// An `#external` that may be true beyond a depth. Refusing its atom would make up answer sets.
    pub fn true_external(&self, terms: &Terms) -> Option<Span> {
        let may_be_false =
            |value: &Expr| value.as_value().and_then(Term::as_constant).is_some_and(|name| terms.text(name) != "true");
        let is_true = |rule: &&Rule| matches!(&rule.head, Head::External(_, value) if !may_be_false(value));
        self.scope.relaxed.iter().find(is_true).map(|rule| rule.span)
    }

    /// The size of the atom's largest unbounded argument, or of its step after [`Growth::measure_steps`].
    pub fn depth_of(&self, terms: &Terms, pred: Pred, args: &[Term]) -> u64 {
        depth_of(&self.scope, self.steps.as_ref(), terms, pred, args)
    }

    /// The size of the largest unbounded argument in the atoms that [`Growth::ground_to`] has left out.
    pub fn largest_held(&self, terms: &Terms) -> u64 {
        let held = self.deepening.iter().flat_map(|expansion| expansion.frontier.atoms());
        held.map(|(pred, args)| self.scope.depth_of(terms, *pred, args)).max().unwrap_or(0)
    }

    /// Looks for a finite grounding, for some more rounds or until a limit. If it returns true, that
    /// grounding is in the store. Otherwise the store is as it was.
    pub fn settle(&mut self, session: &mut Session, rounds: Option<u32>) -> Outcome<bool> {
        // Tests set this to 0, so that small programs are pruned too.
        let start = std::env::var("FRUGO_PLAIN_BUDGET").ok().and_then(|budget| budget.parse().ok());
        let start: Budget = start.unwrap_or(if rounds.is_some() { SMALL_START } else { HEAD_START });
        self.needs_all = rounds.is_none();
        let can_prune = !session.settings.no_prune && self.scope.growing_external().is_none();
        for _ in 0..rounds.unwrap_or(u32::MAX) {
            if self.progress != Progress::Growing {
                break;
            }
            let scale = 4u64.saturating_pow(self.round);
            self.round += 1;
            let budget = match can_prune {
                true => start.saturating_mul(scale),
                false if rounds.is_none() && self.round > 1 => Budget::MAX,
                false => start.max(1).saturating_mul(scale),
            };
            session.timed("derive", |session| self.try_plain(session, budget, can_prune))?;
            if can_prune && self.progress == Progress::Growing {
                let allowance = (SHARE * start.max(SMALL_START)).saturating_mul(scale);
                session.timed("prune", |session| self.try_pruning(session, allowance))?;
            }
        }
        Ok(self.is_closed())
    }

    /// The same with plain grounding alone, for one budget of atoms.
    pub fn settle_plainly(&mut self, session: &mut Session, budget: Budget) -> Outcome<bool> {
        // The tests' switch for pruning small programs.
        if !self.is_closed() && std::env::var_os("FRUGO_PLAIN_BUDGET").is_none() {
            session.timed("derive", |session| self.try_plain(session, budget, true))?;
        }
        Ok(self.is_closed())
    }

    fn try_plain(&mut self, session: &mut Session, budget: Budget, can_prune: bool) -> Outcome {
        let Some(mut plain) = self.plain.take().filter(|_| budget > 0) else { return Ok(()) };
        plain.layer.swap(&mut session.engine.store);
        let finished = plain.run(self, session, budget);
        if let Ok(true) = finished {
            (self.progress, self.deepening) = (Progress::Closed, None);
            return Ok(());
        }
        plain.layer.swap(&mut session.engine.store);
        match finished {
            // A number may have overflowed in an atom that pruning never gets to.
            Err(Failure::Input(_)) if can_prune && plain.is_in_recursion(self) => Ok(()),
            finished => finished.map(|_| self.plain = Some(plain)),
        }
    }

    /// A choice rule that can be applied for ever, so that there is no finite grounding.
    pub fn endless_guess(&self, engine: &mut Engine) -> Outcome<Option<Span>> {
        Ok(self.pump(true, engine)?.map(|edge| edge.span))
    }

    /// The error for facts in the store that go on for ever, in a program that may also have no answer set.
    pub fn endless_facts(&self, engine: &mut Engine) -> Outcome<Option<Failure>> {
        let Some(kinds) = &self.kinds else { return Ok(None) };
        let is_definite = |rule: &&Rule| {
            matches!(rule.head, Head::Atom(_)) && rule.reads().iter().all(|(_, sign)| *sign == Polarity::Positive)
        };
        let definite: Vec<Rule> = self.rules.iter().filter(is_definite).cloned().collect();
        Ok(endless_rule(&definite, false, kinds, engine)?.map(|edge| blame::endless_facts(edge, engine)))
    }

    fn pump(&self, guesses: bool, engine: &mut Engine) -> Outcome<Option<Edge>> {
        self.kinds.as_ref().map_or(Ok(None), |kinds| endless_rule(&self.rules, guesses, kinds, engine))
    }

    /// Fails if the atoms in the store are proved to go on for ever.
    fn rule_out_endless(&mut self, engine: &mut Engine) -> Outcome {
        if let Some(edge) = self.pump(false, engine)? {
            self.endless = Some(edge.span);
            return Err(blame::endless_facts(edge, engine));
        }
        let guess = if self.needs_all { self.pump(true, engine)? } else { None };
        guess.map_or(Ok(()), |edge| Err(blame::endless_guesses(edge, engine)))
    }

    fn try_pruning(&mut self, session: &mut Session, allowance: u64) -> Outcome {
        let engine = &mut session.engine;
        let (explorer, mut layer) =
            self.explorer.take().map_or_else(|| (None, self.base.clone()), |it| (Some(it.0), it.1));
        layer.swap(&mut engine.store);
        let explore = |engine: &mut Engine| {
            let mut explorer =
                explorer.map_or_else(|| Explorer::new(&self.rules, &self.scope, &self.base, engine), Ok)?;
            let mut progress = Progress::Growing;
            while progress == Progress::Growing && explorer.work() < allowance {
                progress = explorer.advance(&self.scope, engine)?;
            }
            Ok((explorer, progress))
        };
        let explored = engine.quietly(explore).0.map_err(|failure| blame::explain(failure, &self.scope, engine));
        layer.swap(&mut engine.store);
        let (explorer, progress) = explored?;
        if progress == Progress::Growing {
            self.explorer = Some((explorer, layer));
            return Ok(());
        }
        let judge = |_: &Terms, pred, args: &[Term]| match progress {
            Progress::Closed if layer.contains(pred, args) => Verdict::Admit,
            _ => Verdict::Hold,
        };
        self.deepening = None;
        let refused = self.ground_through(engine, &judge)?;
        if progress == Progress::Inconsistent {
            // Refusing a true external would otherwise make room for an answer set.
            self.rules.push(Rule::anonymous(Head::False, Vec::new(), 0, self.rules[0].span));
        }
        let others = refused.atoms().iter().filter(|&key| !explorer.forbidden.contains(key)).count();
        session.stats.forbidden = (explorer.forbidden.len() + others) as u64;
        session.stats.pruning_depth = Some(explorer.depth);
        self.progress = progress;
        Ok(())
    }

    /// Derives the open predicates afresh with all the usual simplifications. Returns the atoms held back.
    fn ground_through(&self, engine: &mut Engine, judge: Judge<'_>) -> Outcome<Frontier> {
        self.base.clone().install(&mut engine.store);
        let (mut frontier, guarded) = (Frontier::default(), self.scope.guarded(&engine.predicates));
        frontier.guard(&guarded, judge, |gate| engine.derive_all(&self.rules, &self.stages, gate))?;
        Ok(frontier)
    }

    /// Grounds up to a depth, for good. Returns whether an atom was left out.
    pub fn cut(&self, session: &mut Session, depth: u64) -> Outcome<bool> {
        let scope = &self.scope;
        let judge = |terms: &Terms, pred, args: &[Term]| scope.up_to(depth, terms, pred, args);
        let held = session.timed("derive", |session| self.ground_through(&mut session.engine, &judge))?;
        Ok(!held.atoms().is_empty())
    }

    /// Continues the last call, and leaves the atoms up to a depth in the store. Returns the least depth of
    /// an atom that is left out. Between calls the tables only grow, and their facts are facts at any depth.
    /// If the steps are not proved to bound the rest and `budget` atoms do not suffice, it returns `depth`
    /// itself, and the next call starts afresh.
    pub fn ground_to(&mut self, session: &mut Session, depth: u64, budget: Budget) -> Outcome<Option<u64>> {
        session.timed("derive", |Session { engine, .. }| {
            engine.watch.status().lock().depth = Some(depth);
            let mut expansion = self.deepening.take().unwrap_or_else(|| {
                if self.progress == Progress::Closed && self.has_depth() {
                    (self.progress, self.plain) = (Progress::Growing, Some(Plain::new(&self.base)));
                }
                self.base.clone().install(&mut engine.store);
                Expansion::new(&self.scope.relaxed, &self.scope, engine)
            });
            let forbidden = self.explorer.as_ref().map(|(explorer, _)| &explorer.forbidden);
            let judge = |terms: &Terms, pred, args: &[Term]| match forbidden {
                Some(forbidden) if forbidden.contains(&(pred, args.into())) => Verdict::Refuse,
                _ if depth_of(&self.scope, self.steps.as_ref(), terms, pred, args) <= depth => Verdict::Admit,
                _ => Verdict::Hold,
            };
            let budget = if self.steps.as_ref().is_none_or(|steps| steps.is_proved) { Budget::MAX } else { budget };
            let finished = expansion.advance_within(engine, &judge, budget);
            if !finished.map_err(|failure| blame::explain(failure, &self.scope, engine))? {
                return Ok(Some(depth));
            }
            let held = expansion.frontier.atoms().iter();
            let next = held.map(|(pred, args)| self.depth_of(&engine.terms, *pred, args)).min();
            self.deepening = Some(expansion);
            Ok(next)
        })
    }
}

fn depth_of(scope: &Scope, steps: Option<&Steps>, terms: &Terms, pred: Pred, args: &[Term]) -> u64 {
    let Some(steps) = steps else { return scope.depth_of(terms, pred, args) };
    let counted =
        args.iter().enumerate().filter(|&(position, _)| steps.arguments.contains(&Argument { pred, position }));
    counted.map(|(_, &arg)| scope.size(arg, terms)).max().unwrap_or(0)
}
