//! The rules of all steps as one program without time.
//!
//! A predicate is *dynamic* if the steps derive it, and an argument is *timed* if its values depend
//! on the step's number. Each dynamic predicate gets two copies without the timed arguments:
//!
//! - `may`: atoms that some step could derive. Its rules lose every literal that needs a time or
//!   negates a dynamic atom, so an atom that is missing here is false in all steps.
//! - `must`: atoms that hold in every step `t`, with `t` for each timed argument. A rule has a copy
//!   only if none of its literals is lost, and `not p` in it becomes `not may`.
//!
//! A constraint whose `must` copy has facts for a body rules out every step.

use rustc_hash::FxHashMap;

use crate::diagnostics::Span;
use crate::program::{Atom, Conditional, Expr, Head, Literal, Pred, Predicates, Role, Rule, Sign, VarSet, close};
use crate::term::{BinaryOp, Relation, Term};

/// For each dynamic predicate, which of its arguments are timed.
struct Timing(FxHashMap<Pred, Vec<bool>>);

/// The copies of a dynamic predicate.
#[derive(Clone, Copy)]
struct Copies {
    may: Pred,
    must: Pred,
}

/// One way in which a rule derives an atom.
struct Derivation<'r> {
    rule: &'r Rule,
    head: &'r Atom,
    body: Vec<Literal>,
}

/// The relaxed program, and for each constraint a predicate that has a fact if it is violated.
/// `clock` binds the step's number in `rules`. The store must hold step 0.
pub(super) fn relax(
    rules: &[Rule],
    predicates: &mut Predicates,
    clock: Pred,
    query: Pred,
) -> (Vec<Rule>, Vec<(Pred, Span)>) {
    let derivations: Vec<Derivation<'_>> = rules
        .iter()
        .flat_map(|rule| rule.derivations().into_iter().map(move |(head, body)| Derivation { rule, head, body }))
        .collect();
    let timing = Timing::of(&derivations, [clock, query]);
    let mut dynamic: Vec<Pred> = timing.0.keys().copied().collect();
    dynamic.sort_unstable();
    let mut relaxed = Relaxation { timing, copies: FxHashMap::default(), rules: Vec::new() };
    for pred in dynamic {
        relaxed.declare(pred, predicates, pred == clock || pred == query);
    }
    derivations.iter().for_each(|derivation| relaxed.add_may(derivation));
    let mut violated = Vec::new();
    for rule in rules {
        match &rule.head {
            Head::Atom(head) => relaxed.add_must(rule, head),
            Head::False => {
                let pred = predicates.auxiliary(Role::Auxiliary, 0);
                relaxed.add_must(rule, &Atom::new(pred, Vec::new(), rule.span));
                violated.push((pred, rule.span));
            }
            _ => {}
        }
    }
    (relaxed.rules, violated)
}

impl Timing {
    /// Marks an argument as timed whenever a rule cannot compute it from arguments that are not.
    fn of(derivations: &[Derivation<'_>], clocks: [Pred; 2]) -> Timing {
        let heads = derivations.iter().map(|it| (it.head.pred, vec![false; it.head.args.len()]));
        let mut timing = Timing(heads.chain(clocks.map(|pred| (pred, vec![true]))).collect());
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for Derivation { head, body, .. } in derivations {
                let bound = timing.bound(body);
                for (is_timed, arg) in timing.0.entry(head.pred).or_default().iter_mut().zip(&head.args) {
                    has_changed |= !arg.is_bound(&bound) && !std::mem::replace(is_timed, true);
                }
            }
        }
        timing
    }

    fn is_dynamic(&self, atom: &Atom) -> bool {
        self.0.contains_key(&atom.pred)
    }

    /// The timed arguments, or the others.
    fn args<'a>(&self, atom: &'a Atom, timed: bool) -> Vec<&'a Expr> {
        let is_timed = |position: usize| self.0.get(&atom.pred).is_some_and(|it| it[position]);
        atom.args.iter().enumerate().filter(|(position, _)| is_timed(*position) == timed).map(|(_, arg)| arg).collect()
    }

    /// The atom of `pred` with the arguments that are not timed.
    fn timeless(&self, atom: &Atom, pred: Pred) -> Atom {
        Atom::new(pred, self.args(atom, false).into_iter().cloned().collect(), atom.span)
    }

    /// The variables that take their values from a time.
    fn times(&self, body: &[Literal]) -> VarSet {
        let mut times = VarSet::of(body.iter().filter_map(|it| it.positive()).flat_map(|atom| self.args(atom, true)));
        let equations = body.iter().filter(|it| matches!(it, Literal::Compare(_, Relation::Equal, _)));
        let equations: Vec<VarSet> = equations.map(|it| it.vars()).collect();
        while let Some(vars) = equations.iter().find(|vars| vars.intersects(&times) && !vars.is_subset(&times)) {
            times.add(vars);
        }
        times
    }

    /// The variables that the literals bind without any time.
    fn bound(&self, body: &[Literal]) -> VarSet {
        let others = Literal::vars_of(body).without(&self.times(body));
        let timeless = |literal: &Literal| match literal {
            Literal::Atom(sign, atom) => {
                let mut atom = self.timeless(atom, atom.pred);
                atom.args.iter_mut().for_each(|arg| arg.mask(&others, &mut || Expr::Value(Term::ZERO)));
                Some(Literal::Atom(*sign, atom))
            }
            other => other.vars().is_subset(&others).then(|| other.clone()),
        };
        let mut bound = VarSet::default();
        close(&body.iter().filter_map(timeless).collect::<Vec<_>>(), &mut bound);
        bound
    }
}

struct Relaxation {
    timing: Timing,
    copies: FxHashMap<Pred, Copies>,
    rules: Vec<Rule>,
}

impl Relaxation {
    /// Makes the copies of a predicate, and starts them with the atoms of the steps so far.
    fn declare(&mut self, pred: Pred, predicates: &mut Predicates, always_holds: bool) {
        let (arity, span) = (predicates.arity(pred), Span::default());
        let real = Atom::general(pred, arity, span);
        let timeless = self.timing.args(&real, false).len();
        let [may, must] = [(); 2].map(|()| predicates.auxiliary(Role::Auxiliary, timeless));
        self.copies.insert(pred, Copies { may, must });
        let body = if always_holds { Vec::new() } else { vec![Literal::Atom(Sign::Plain, real.clone())] };
        let seeded = if always_holds || timeless == arity { &[may, must][..] } else { &[may] };
        for &copy in seeded {
            self.rules.push(Rule::anonymous(Head::Atom(self.timing.timeless(&real, copy)), body.clone(), arity, span));
        }
    }

    fn may(&self, atom: &Atom) -> Atom {
        self.timing.timeless(atom, self.copies.get(&atom.pred).map_or(atom.pred, |copies| copies.may))
    }

    fn must(&self, atom: &Atom) -> Atom {
        self.timing.timeless(atom, self.copies.get(&atom.pred).map_or(atom.pred, |copies| copies.must))
    }

    fn add_may(&mut self, Derivation { rule, head, body }: &Derivation<'_>) {
        let (bound, mut variables) = (self.timing.bound(body), rule.variables.to_vec());
        let mut fresh = || {
            variables.push(None);
            Expr::Var(variables.len() - 1)
        };
        let relaxed = |literal: &Literal| match literal {
            Literal::Atom(Sign::Plain, atom) => {
                let mut atom = self.may(atom);
                atom.args.iter_mut().for_each(|arg| arg.mask(&bound, &mut fresh));
                Some(Literal::Atom(Sign::Plain, atom))
            }
            Literal::Atom(_, atom) if self.timing.is_dynamic(atom) => None,
            Literal::Compare(left, Relation::Equal, right) if left.is_bound(&bound) || right.is_bound(&bound) => {
                let mut sides = [left.clone(), right.clone()];
                sides.iter_mut().for_each(|side| side.mask(&bound, &mut fresh));
                let [left, right] = sides;
                Some(Literal::Compare(left, Relation::Equal, right))
            }
            other => other.vars().is_subset(&bound).then(|| other.clone()),
        };
        let body = body.iter().filter_map(relaxed).collect();
        let conditionals: Vec<Conditional> = match &rule.head {
            Head::Conjunction(_, conditionals) => {
                let lost = VarSet::of(&head.args).without(&bound);
                conditionals.iter().filter_map(|conditional| self.conditional(conditional, &lost)).collect()
            }
            _ => Vec::new(),
        };
        let head = match self.may(head) {
            head if conditionals.is_empty() => Head::Atom(head),
            head => Head::Conjunction(head, conditionals),
        };
        self.rules.push(Rule { head, body, variables: variables.into(), span: rule.span });
    }

    /// `holds(F,t) : goal(F)` still needs each `holds(F)`, if the condition is the same in all steps.
    fn conditional(&self, conditional: &Conditional, lost: &VarSet) -> Option<Conditional> {
        let mut relaxed = conditional.clone();
        let [branch] = &mut relaxed.branches[..] else { return None };
        let [Literal::Atom(Sign::Plain, atom)] = &mut branch.literals[..] else { return None };
        *atom = self.may(atom);
        let is_static = !conditional.condition.iter().filter_map(Literal::atom).any(|it| self.timing.is_dynamic(it));
        (is_static && !Conditional::vars_of(std::slice::from_ref(&relaxed)).intersects(lost)).then_some(relaxed)
    }

    /// Adds the instances in which each time that the body reads is the step's own.
    fn add_must(&mut self, rule: &Rule, head: &Atom) {
        let times = rule.body.iter().filter_map(Literal::positive).flat_map(|atom| self.timing.args(atom, true));
        let mut now = VarSet::of(times);
        let aliases = || rule.body.iter().filter_map(alias);
        while let Some(pair) = aliases().find(|pair| now.contains(pair[0]) != now.contains(pair[1])) {
            now.extend(pair);
        }
        let is_now = |expr: &Expr| matches!(expr, Expr::Var(var) if now.contains(*var));
        let is_present = |atom: &Atom| self.timing.args(atom, true).into_iter().all(is_now);
        // An undefined time would drop the instance.
        let is_defined = |expr: &Expr| match expr {
            Expr::Binary(BinaryOp::Add | BinaryOp::Subtract, left, right, _) => {
                is_now(left) && right.as_value().is_some_and(|value| value.as_small().is_some())
            }
            _ => is_now(expr) || expr.as_value().is_some(),
        };
        let copy = |literal: &Literal| match literal {
            Literal::Atom(Sign::Not, atom) if self.timing.args(atom, true).into_iter().all(is_defined) => {
                Some(Literal::Atom(Sign::Not, self.may(atom)))
            }
            Literal::Atom(Sign::Not, _) => None,
            Literal::Atom(sign, atom) => is_present(atom).then(|| Literal::Atom(*sign, self.must(atom))),
            other => Some(other.clone()),
        };
        let rest = rule.body.iter().filter(|literal| !alias(literal).is_some_and(|[var, _]| now.contains(var)));
        let Some(body) = rest.map(copy).collect::<Option<Vec<_>>>().filter(|_| is_present(head)) else { return };
        let (head, mut bound) = (self.must(head), VarSet::default());
        close(&body, &mut bound);
        let mut used = Literal::vars_of(&body);
        used.add(&VarSet::of(&head.args));
        if used.is_subset(&bound) && !used.intersects(&now) {
            self.rules.push(Rule { head: Head::Atom(head), body, variables: rule.variables.clone(), span: rule.span });
        }
    }
}

/// The variables of `S = T`.
fn alias(literal: &Literal) -> Option<[usize; 2]> {
    match literal {
        Literal::Compare(Expr::Var(left), Relation::Equal, Expr::Var(right)) => Some([*left, *right]),
        _ => None,
    }
}
