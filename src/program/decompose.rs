//! Splits a safe draft into rules with plain bodies.
//!
//! An aggregate with global variables `G` in a body `B` becomes an atom `aux(G)`, defined by
//!
//! ```text
//! select(G) :- B.                     (facts: the instances that are needed)
//! aux(G)    :- select(G), aggregate.
//! ```
//!
//! so rule instances that agree on `G` share one ground aggregate. The sign stays inside the
//! definition, which keeps `aux` positive and lets an undefined guard drop the instance.
//! Conditional literals and theory atoms are treated alike.

use std::sync::Arc;

use super::draft::{Draft, Variables};
use super::safety::close;
use super::{Atom, Builder, Conditional, Expr, Head, Literal, Role, Rule, Sign, Var, VarSet};
use crate::diagnostics::Span;
use crate::term::{Name, Relation};

struct Splitter<'a, 'b> {
    builder: &'a mut Builder<'b>,
    variables: Arc<[Option<Name>]>,
    globals: VarSet,
    span: Span,
}

pub(super) fn add_rules(builder: &mut Builder<'_>, draft: Draft, variables: Variables) {
    let mut splitter =
        Splitter { builder, variables: variables.names.into(), globals: draft.globals(), span: draft.span };
    let Draft { head, choices, mut body, mut aggregates, conditionals, theory, .. } = draft;
    let head = match head {
        Head::False if aggregates.last().is_some_and(|last| last.assigns.is_none()) => {
            aggregates.pop().map(Head::Excluded)
        }
        Head::Excluded(bounds) if bounds.guards.is_empty() => None,
        head => Some(head),
    };
    // Only assignments narrow the selectors that follow, since those need the assigned values.
    let mut context = body.clone();
    for aggregate in aggregates {
        let mut vars = aggregate.element_vars();
        vars.add(&VarSet::of(aggregate.guards.iter().map(|(_, term)| term)));
        let value = aggregate.assigns;
        let literal = splitter.define(&context, &vars, value, |atom| Head::Aggregate(atom, aggregate));
        context.extend(value.map(|_| literal.clone()));
        body.push(literal);
    }
    if !conditionals.is_empty() {
        let vars = Conditional::vars_of(&conditionals);
        body.push(splitter.define(&context, &vars, None, |atom| Head::Conjunction(atom, conditionals)));
    }
    for (sign, theory) in theory {
        let mut vars = theory.element_vars();
        vars.add(&VarSet::of(theory.exprs()));
        body.push(splitter.define(&context, &vars, None, |atom| Head::TheoryLiteral(atom, sign, theory)));
    }
    let guards: Vec<Literal> = head.iter().flat_map(Head::exprs).filter_map(Literal::definedness).collect();
    for choice in choices {
        splitter.push(Head::Choice(choice.atom), [&body[..], &choice.condition, &guards].concat());
    }
    match head {
        Some(Head::Excluded(aggregate)) => {
            let mut vars = aggregate.element_vars();
            vars.add(&VarSet::of(aggregate.guards.iter().map(|(_, term)| term)));
            if Literal::vars_of(&body).is_subset(&vars) {
                splitter.push(Head::Excluded(aggregate), body);
            } else {
                body.push(splitter.define(&context, &vars, None, |atom| Head::Aggregate(atom, aggregate)));
                splitter.push(Head::False, body);
            }
        }
        Some(head) => splitter.push(head, body),
        None => {}
    }
}

impl Splitter<'_, '_> {
    fn push(&mut self, head: Head, body: Vec<Literal>) {
        self.builder.push(Rule { head, body, variables: self.variables.clone(), span: self.span });
    }

    fn atom(&mut self, role: Role, args: Vec<Expr>) -> Atom {
        Atom::new(self.builder.predicates.auxiliary(role, args.len()), args, self.span)
    }

    /// Adds the two rules for a construct with these variables, and returns its literal.
    fn define(
        &mut self,
        context: &[Literal],
        vars: &VarSet,
        value: Option<Var>,
        head: impl FnOnce(Atom) -> Head,
    ) -> Literal {
        let group: Vec<Expr> = vars.intersection(&self.globals).iter().map(Expr::Var).collect();
        let selector = self.atom(Role::Selector, group.clone());
        let selection = self.evaluable(context);
        self.push(Head::Select(selector.clone()), selection);
        let atom = self.atom(Role::Auxiliary, group.into_iter().chain(value.map(Expr::Var)).collect());
        self.push(head(atom.clone()), vec![Literal::Atom(Sign::Plain, selector)]);
        Literal::Atom(Sign::Plain, atom)
    }

    /// The part of a body that does not wait for a later assignment.
    fn evaluable(&mut self, body: &[Literal]) -> Vec<Literal> {
        let mut bound = VarSet::default();
        close(body, &mut bound);
        let mut literals = Vec::new();
        for literal in body {
            literals.push(match literal {
                _ if literal.vars().is_subset(&bound) => literal.clone(),
                Literal::Atom(Sign::Plain, atom) => {
                    let args = atom.args.iter().map(|arg| self.masked(arg, &bound)).collect();
                    Literal::Atom(Sign::Plain, Atom { args, ..*atom })
                }
                Literal::Compare(left, relation @ Relation::Equal, right)
                    if left.is_bound(&bound) || right.is_bound(&bound) =>
                {
                    Literal::Compare(self.masked(left, &bound), *relation, self.masked(right, &bound))
                }
                _ => continue,
            });
        }
        literals
    }

    /// The pattern with a new variable in place of each part that cannot be evaluated.
    fn masked(&mut self, expr: &Expr, bound: &VarSet) -> Expr {
        let mut masked = expr.clone();
        masked.mask(bound, &mut || {
            self.variables = self.variables.iter().copied().chain([None]).collect();
            Expr::Var(self.variables.len() - 1)
        });
        masked
    }
}
