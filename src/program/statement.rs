//! Statements, from syntax to drafts.

use super::draft::{Choice, Draft};
use super::lower::{Lowering, Scope, opposite};
use super::{Atom, Builder, Constants, Expr, Head, Literal, Role, Sign, decompose, safety};
use crate::diagnostics::{Failure, Outcome};
use crate::syntax::ast::{self, Action, BodyLiteral, LiteralKind};
use crate::term::{Name, Term};

pub(super) fn normalise(builder: &mut Builder<'_>, statement: &ast::Statement, constants: &Constants) -> Outcome {
    let mut scope = Scope::default();
    loop {
        scope.literals.clear();
        let mut lowering = Lowering::new(builder, constants, statement.span);
        let draft = lowering.draft(statement, &mut scope);
        let Lowering { mut variables, stopped, .. } = lowering;
        if let Some(reason) = stopped.or(builder.watch.check().err()) {
            return Err(Failure::stopped(reason, statement.span));
        }
        if let Some(mut draft) = draft
            && safety::check(builder, &mut draft, &mut variables)?
        {
            decompose::add_rules(builder, draft, variables);
        }
        if !scope.picks.advance() {
            return Ok(());
        }
    }
}

impl Lowering<'_, '_> {
    fn draft(&mut self, statement: &ast::Statement, scope: &mut Scope) -> Option<Draft> {
        let mut choices = Vec::new();
        let head = self.action(statement, scope, &mut choices)?;
        let (body, aggregates, conditionals, theory) = Default::default();
        let mut draft = Draft { head, choices, body, aggregates, conditionals, theory, span: statement.span };
        for literal in &statement.body {
            match literal {
                BodyLiteral::Literal(literal) => self.literal(literal.sign, &literal.kind, scope)?,
                BodyLiteral::Conditional(conditional) => draft.conditionals.extend(self.body_conditional(conditional)),
                BodyLiteral::Aggregate(sign, it) => draft.aggregates.push(self.aggregate(*sign, it, scope, None)?),
                BodyLiteral::Theory(sign, atom) => draft.theory.push((*sign, self.theory_atom(atom, scope)?)),
            }
        }
        // A projection pays only if something would be repeated without it.
        let is_plain = statement.body.iter().all(|literal| matches!(literal, BodyLiteral::Literal(_)));
        let joined = scope.literals.iter().filter(|literal| !matches!(literal, Literal::Compare(..))).count();
        let is_copy =
            (statement.body.len() == 1 || is_plain && joined == 1) && matches!(draft.head, Head::Atom(_) | Head::False);
        for literal in std::mem::take(&mut scope.literals) {
            draft.body.push(match literal {
                Literal::Atom(Sign::Plain, atom) if !is_copy => Literal::Atom(Sign::Plain, self.project(atom)),
                other => other,
            });
        }
        if let Head::Heuristic(atom, _) | Head::Project(atom) = &draft.head {
            draft.body.push(Literal::Atom(Sign::Plain, atom.clone()));
        }
        Some(draft)
    }

    fn action(&mut self, statement: &ast::Statement, scope: &mut Scope, choices: &mut Vec<Choice>) -> Option<Head> {
        Some(match &statement.action {
            Action::Derive(ast::Head::Literal(literal)) => {
                self.disjunct(literal, scope)?.map_or(Head::False, Head::Atom)
            }
            Action::Derive(ast::Head::Disjunction(disjuncts)) => self.disjunction(disjuncts, scope)?,
            Action::Derive(ast::Head::Theory(atom)) => Head::Theory(self.theory_atom(atom, scope)?),
            Action::Derive(ast::Head::Aggregate(braces)) => {
                Head::Excluded(self.aggregate(Sign::Not, braces, scope, Some(choices))?)
            }
            Action::Minimize { weight, priority, tuple } => {
                let mut args = vec![self.expr_or(priority, Term::ZERO, scope)?, self.expr(weight, scope)?];
                args.extend(self.exprs(tuple, scope)?);
                Head::Atom(Atom::new(self.builder.collector(Role::Minimize, args.len()), args, statement.span))
            }
            Action::Show(term) => {
                let args = vec![self.expr(term, scope)?];
                Head::Atom(Atom::new(self.builder.collector(Role::Show, 1), args, term.span))
            }
            Action::External { atom, value } => {
                Head::External(self.head_atom(atom, scope)?, self.expr_or(value, Term::constant(Name::FALSE), scope)?)
            }
            Action::Heuristic { atom, value, priority, modifier } => {
                let atom = self.atom(atom, scope)?;
                let priority = self.expr_or(priority, Term::ZERO, scope)?;
                Head::Heuristic(atom, Box::new([self.expr(value, scope)?, priority, self.expr(modifier, scope)?]))
            }
            Action::Project(atom) => Head::Project(self.atom(atom, scope)?),
            Action::Edge(from, to) => Head::Edge(self.expr(from, scope)?, self.expr(to, scope)?),
        })
    }

    fn expr_or(&mut self, expr: &Option<ast::Expr>, default: Term, scope: &mut Scope) -> Option<Expr> {
        expr.as_ref().map_or(Some(Expr::Value(default)), |expr| self.expr(expr, scope))
    }

    /// The atom that a head literal derives. Any other literal moves to the body, negated.
    fn disjunct(&mut self, literal: &ast::Literal, scope: &mut Scope) -> Option<Option<Atom>> {
        match &literal.kind {
            LiteralKind::Atom(atom) if literal.sign == Sign::Plain => return self.head_atom(atom, scope).map(Some),
            LiteralKind::Atom(atom) => {
                let atom = self.atom(atom, scope)?;
                scope.literals.push(Literal::Atom(opposite(literal.sign), atom));
            }
            kind => {
                let readings = self.refutations(literal.sign, kind, scope)?;
                scope.add_one(readings);
            }
        }
        Some(None)
    }

    fn disjunction(&mut self, disjuncts: &[ast::Conditional], scope: &mut Scope) -> Option<Head> {
        let (mut atoms, mut conditionals) = (Vec::new(), Vec::new());
        for disjunct in disjuncts {
            match disjunct.condition {
                None => atoms.extend(self.disjunct(&disjunct.literal, scope)?),
                Some(_) => conditionals.extend(self.head_conditional(disjunct)),
            }
        }
        Some(if conditionals.is_empty() && atoms.len() < 2 {
            atoms.pop().map_or(Head::False, Head::Atom)
        } else {
            Head::Disjunction(atoms, conditionals)
        })
    }
}
