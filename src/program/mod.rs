//! The normal form: rules without pools, constants or nested aggregates, checked for safety.
//!
//! A statement goes through three steps. [`lower`] and [`statement`] turn each pool alternative
//! into a [`draft`]; [`safety`] checks it; [`decompose`] gives each aggregate, conditional literal
//! and theory atom a rule of its own, so that every body is a plain list of [`Literal`]s.

mod bounds;
mod constants;
mod decompose;
mod draft;
mod elements;
mod expr;
mod lower;
mod picks;
mod predicates;
mod projection;
mod rule;
mod safety;
mod statement;
mod undefined;
mod uses;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use crate::syntax::ast::{Bracket, Function, Sign};
pub(crate) use constants::{Constants, fault_at};
pub(crate) use expr::{Expr, Var, VarSet};
pub(crate) use predicates::{Pred, Predicates, Role};
pub(crate) use rule::{
    Aggregate, Atom, Branch, Conditional, Element, Guards, Head, Literal, Polarity, Rule, TheoryAtom, TheoryTerm,
};
pub(crate) use safety::close;
pub(crate) use undefined::{nearest, undefined_atoms};
pub(crate) use uses::{derived, heads, reads};

use crate::diagnostics::{Diagnostic, Outcome, Span};
use crate::limits::Watch;
use crate::syntax::{self, ast};
use crate::term::{Signature, Term, Terms};

/// Facts of one predicate, with their arguments end to end. Without arguments it is one fact.
#[derive(Clone, Debug)]
pub(crate) struct Facts {
    pub pred: Pred,
    pub arguments: Vec<Term>,
}

/// What is ground in one step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub rules: Vec<Rule>,
    pub facts: Vec<Facts>,
}

/// Collects the normal form of the statements that are ground together.
pub(crate) struct Builder<'a> {
    terms: &'a Terms,
    predicates: &'a mut Predicates,
    watch: &'a Watch,
    program: Program,
    diagnostics: Vec<Diagnostic>,
    /// Pool alternatives repeat a statement's faults; each place is reported once.
    reported: FxHashSet<Option<Span>>,
    projections: FxHashMap<(Atom, Vec<Expr>), Pred>,
    /// The tables of shown terms and of cost tuples, by arity.
    collectors: FxHashMap<(Role, usize), Pred>,
}

impl<'a> Builder<'a> {
    pub fn new(terms: &'a Terms, predicates: &'a mut Predicates, watch: &'a Watch) -> Builder<'a> {
        Builder {
            terms,
            predicates,
            watch,
            program: Program::default(),
            diagnostics: Vec::new(),
            reported: FxHashSet::default(),
            projections: FxHashMap::default(),
            collectors: FxHashMap::default(),
        }
    }

    pub fn add_part(&mut self, part: syntax::Part, constants: &Constants) -> Outcome {
        part.facts.into_iter().for_each(|facts| self.add_facts(facts, constants));
        part.statements.into_iter().try_for_each(|statement| self.add_statement(&statement, constants))
    }

    pub fn add_statement(&mut self, statement: &ast::Statement, constants: &Constants) -> Outcome {
        statement::normalise(self, statement, constants)
    }

    fn add_facts(&mut self, facts: syntax::Facts, constants: &Constants) {
        let pred = self.predicates.user(facts.signature, facts.span);
        self.predicates.mark_defined(pred);
        let arity = facts.signature.arity as usize;
        let arguments = constants.substitute_rows(self.terms, facts.arguments, arity);
        if arity == 0 || !arguments.is_empty() {
            self.program.facts.push(Facts { pred, arguments });
        }
    }

    /// `#project p/1.`
    pub fn add_projection(&mut self, signature: Signature, span: Span) {
        let atom = Atom::general(self.predicates.user(signature, span), signature.arity as usize, span);
        let body = vec![Literal::Atom(Sign::Plain, atom.clone())];
        self.program.rules.push(Rule::anonymous(Head::Project(atom), body, signature.arity as usize, span));
    }

    /// Adds `:- p(X), -p(X).` for each such pair, and returns the program with its messages.
    pub fn finish(mut self) -> (Program, Vec<Diagnostic>) {
        for (negative, positive, span) in self.predicates.complementary() {
            let arity = self.predicates.arity(positive);
            let body = [negative, positive].map(|pred| Literal::Atom(Sign::Plain, Atom::general(pred, arity, span)));
            self.program.rules.push(Rule::anonymous(Head::False, body.into(), arity, span));
        }
        (self.program, self.diagnostics)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if self.reported.insert(diagnostic.span) || diagnostic.is_error() && !self.has_error_at(diagnostic.span) {
            self.diagnostics.push(diagnostic);
        }
    }

    fn has_error_at(&self, span: Option<Span>) -> bool {
        self.diagnostics.iter().rev().any(|earlier| earlier.is_error() && earlier.span == span)
    }

    fn collector(&mut self, role: Role, arity: usize) -> Pred {
        *self.collectors.entry((role, arity)).or_insert_with(|| self.predicates.auxiliary(role, arity))
    }

    fn push(&mut self, rule: Rule) {
        let values = match &rule.head {
            Head::Atom(atom) if rule.body.is_empty() && self.predicates.is_user(atom.pred) => {
                atom.values().map(|values| (atom.pred, values))
            }
            _ => None,
        };
        match (values, self.program.facts.last_mut()) {
            (Some((pred, values)), Some(last)) if last.pred == pred => last.arguments.extend(values),
            (Some((pred, arguments)), _) => self.program.facts.push(Facts { pred, arguments }),
            (None, _) => self.program.rules.push(rule),
        }
    }
}
