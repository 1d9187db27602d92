//! A rule, made ready to give clauses.

use crate::analysis::Query;
use crate::program::{Atom, Conditional, Expr, Head, Literal, Predicates, Rule, Sign, VarSet, close};
use crate::prune::Scope;

pub(super) struct Template {
    /// Its values start with the variables that the elements share with the body.
    pub rule: Rule,
    /// The number of those.
    pub shared: usize,
    /// For each element: the shared variables and its tuple, from its condition.
    pub elements: Vec<Query>,
    /// For each conditional literal of a body, whether all its instances can be told.
    pub is_exact: Vec<bool>,
    /// Whether the rule is a constraint on an aggregate, and its head only carries variables.
    pub is_excluded: bool,
    /// Whether its instances change as the open predicates grow.
    pub is_open: bool,
}

impl Template {
    /// `None` for a statement that no answer set needs to satisfy. Edges and theory atoms only remove
    /// answer sets, so they can be left out as well.
    pub fn new(rule: &Rule, scope: &Scope, predicates: &Predicates) -> Option<Template> {
        let is_open = scope.defines(rule) || scope.reads(rule);
        let mut rule = scope.relax(rule);
        let globals = rule.head.element_vars().intersection(&Literal::vars_of(&rule.body));
        // The compiler evaluates the arguments of a head atom, and never looks at its predicate.
        let carrier = || Some(Atom::new(predicates.iter().next()?, globals.iter().map(Expr::Var).collect(), rule.span));
        let is_excluded = matches!(rule.head, Head::Excluded(_));
        match &mut rule.head {
            Head::Select(_) | Head::Theory(_) | Head::TheoryLiteral(..) => return None,
            Head::Heuristic(..) | Head::Project(_) | Head::Edge(..) => return None,
            Head::Excluded(aggregate) => rule.head = Head::Aggregate(carrier()?, aggregate.clone()),
            Head::Disjunction(atoms, _) => atoms.insert(0, carrier()?),
            _ => {}
        }
        let mut is_exact = Vec::new();
        if let Head::Conjunction(_, conditionals) = &mut rule.head {
            is_exact.extend(conditionals.iter_mut().map(|conditional| defer(conditional, &globals)));
        }
        let (shared, parts): (&[Expr], Vec<_>) = match &rule.head {
            Head::Aggregate(atom, aggregate) => (
                &atom.args[..atom.args.len() - usize::from(aggregate.assigns.is_some())],
                aggregate.elements.iter().map(|it| (&it.tuple[..], &it.condition[..])).collect(),
            ),
            Head::Conjunction(atom, conditionals) => (&atom.args, conditions(conditionals)),
            Head::Disjunction(atoms, conditionals) => (&atoms[0].args, conditions(conditionals)),
            _ => (&[], Vec::new()),
        };
        let query =
            |(tuple, condition): (&[Expr], &[Literal])| Query::new(shared.iter().chain(tuple.first()), condition);
        let elements = if is_open { parts.into_iter().map(query).collect() } else { Vec::new() };
        let shared = shared.len();
        (!rule.is_output(predicates)).then_some(Template { rule, shared, elements, is_exact, is_excluded, is_open })
    }
}

fn conditions(conditionals: &[Conditional]) -> Vec<(&[Expr], &[Literal])> {
    conditionals.iter().map(|conditional| (&[][..], &conditional.condition[..])).collect()
}

/// A join would take an atom before the colon for false if it is not derived yet. Under `not not` it
/// is handed back undecided instead. Returns false if that fails because the atom binds a variable.
fn defer(conditional: &mut Conditional, globals: &VarSet) -> bool {
    let mut is_exact = true;
    for branch in &mut conditional.branches {
        let mut bound = globals.clone();
        close(conditional.condition.iter().chain(&branch.ranges), &mut bound);
        for literal in &mut branch.literals {
            let is_bound = literal.vars().is_subset(&bound);
            match literal {
                Literal::Atom(sign @ Sign::Plain, Atom { growing: true, .. }) if is_bound => *sign = Sign::NotNot,
                Literal::Atom(Sign::Plain, Atom { growing: true, .. }) => is_exact = false,
                _ => {}
            }
        }
    }
    is_exact
}
