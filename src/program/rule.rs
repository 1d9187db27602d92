//! Rules in normal form.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Bracket, Expr, Function, Pred, Predicates, Role, Sign, Var, VarSet};
use crate::diagnostics::Span;
use crate::term::{Name, Relation, Term};

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Atom {
    pub pred: Pred,
    pub args: Vec<Expr>,
    pub span: Span,
    /// Whether matching atoms may still be derived while the rule is ground. Set by scheduling.
    pub growing: bool,
}

impl Atom {
    pub fn new(pred: Pred, args: Vec<Expr>, span: Span) -> Atom {
        Atom { pred, args, span, growing: false }
    }

    /// The atom with the variables `0..arity` as its arguments.
    pub fn general(pred: Pred, arity: usize, span: Span) -> Atom {
        Atom::new(pred, (0..arity).map(Expr::Var).collect(), span)
    }

    /// The arguments, if they are all ground.
    pub fn values(&self) -> Option<Vec<Term>> {
        self.args.iter().map(Expr::as_value).collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Literal {
    Atom(Sign, Atom),
    Compare(Expr, Relation, Expr),
    /// The variable is an integer from the first term to the second.
    Range(Var, Expr, Expr, Span),
}

impl Literal {
    pub const FALSE: Literal = Literal::Compare(Expr::Value(Term::ZERO), Relation::NotEqual, Expr::Value(Term::ZERO));

    /// A literal that fails where the term is undefined, unless the term always has a value.
    pub fn definedness(expr: &Expr) -> Option<Literal> {
        let is_leaf = matches!(expr, Expr::Value(_) | Expr::Var(_));
        (!is_leaf).then(|| Literal::Compare(expr.clone(), Relation::LessEqual, expr.clone()))
    }

    pub fn atom(&self) -> Option<&Atom> {
        match self {
            Literal::Atom(_, atom) => Some(atom),
            _ => None,
        }
    }

    pub fn positive(&self) -> Option<&Atom> {
        match self {
            Literal::Atom(Sign::Plain, atom) => Some(atom),
            _ => None,
        }
    }

    pub fn vars(&self) -> VarSet {
        match self {
            Literal::Atom(_, atom) => VarSet::of(&atom.args),
            Literal::Compare(left, _, right) => VarSet::of([left, right]),
            Literal::Range(var, low, high, _) => VarSet::of([&Expr::Var(*var), low, high]),
        }
    }

    pub fn renamed(&self, rename: &impl Fn(Var) -> Var) -> Literal {
        let of = |expr: &Expr| expr.renamed(rename);
        match self {
            Literal::Atom(sign, atom) => {
                Literal::Atom(*sign, Atom { args: atom.args.iter().map(of).collect(), ..*atom })
            }
            Literal::Compare(left, relation, right) => Literal::Compare(of(left), *relation, of(right)),
            Literal::Range(var, low, high, span) => Literal::Range(rename(*var), of(low), of(high), *span),
        }
    }

    pub fn vars_of<'a>(literals: impl IntoIterator<Item = &'a Literal>) -> VarSet {
        let mut vars = VarSet::default();
        literals.into_iter().for_each(|literal| vars.add(&literal.vars()));
        vars
    }
}

/// An element of an aggregate or of a theory atom.
#[derive(Clone, Debug)]
pub(crate) struct Element<T = Expr> {
    pub tuple: Vec<T>,
    pub condition: Vec<Literal>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Aggregate {
    pub sign: Sign,
    pub function: Function,
    pub elements: Vec<Element>,
    /// The aggregate is on the left of each relation.
    pub guards: Vec<(Relation, Expr)>,
    /// The variable that takes the aggregate's value. Then there are no guards and no sign.
    pub assigns: Option<Var>,
    /// False for plain braces, whose tuples stand for their literals.
    pub has_written_tuples: bool,
    pub span: Span,
}

/// One reading of what stands before a colon.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    /// The intervals in the literal.
    pub ranges: Vec<Literal>,
    /// In a head this is an atom. In a body it is a conjunction, as a chain gives several links.
    pub literals: Vec<Literal>,
}

/// For each instance of the condition: in a body any instance of a branch, and in a head all.
#[derive(Clone, Debug)]
pub(crate) struct Conditional {
    pub branches: Vec<Branch>,
    pub condition: Vec<Literal>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum TheoryTerm {
    Leaf(Expr),
    Apply(Name, Vec<TheoryTerm>),
    Group(Bracket, Vec<TheoryTerm>),
}

impl TheoryTerm {
    pub fn leaves<'a>(&'a self, leaves: &mut Vec<&'a Expr>) {
        match self {
            TheoryTerm::Leaf(expr) => leaves.push(expr),
            TheoryTerm::Apply(_, args) | TheoryTerm::Group(_, args) => args.iter().for_each(|arg| arg.leaves(leaves)),
        }
    }

    pub fn leaves_of<'a>(terms: impl IntoIterator<Item = &'a TheoryTerm>) -> Vec<&'a Expr> {
        let mut leaves = Vec::new();
        terms.into_iter().for_each(|term| term.leaves(&mut leaves));
        leaves
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TheoryAtom {
    pub name: Expr,
    pub elements: Vec<Element<TheoryTerm>>,
    pub guard: Option<(Name, TheoryTerm)>,
    pub directive: bool,
}

impl TheoryAtom {
    /// The name and the leaves of the guard.
    pub fn exprs(&self) -> Vec<&Expr> {
        let mut exprs = vec![&self.name];
        self.guard.iter().for_each(|(_, term)| term.leaves(&mut exprs));
        exprs
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Head {
    False,
    Atom(Atom),
    Choice(Atom),
    /// The atom is a fact whenever the body is possible.
    Select(Atom),
    /// Plain disjuncts, and those with a condition.
    Disjunction(Vec<Atom>, Vec<Conditional>),
    /// The atom holds if the aggregate does; the body is one selector.
    Aggregate(Atom, Aggregate),
    /// A constraint with the aggregate as a last literal.
    Excluded(Aggregate),
    /// The atom holds if all the conditional literals do; the body is one selector.
    Conjunction(Atom, Vec<Conditional>),
    /// The atom holds if the theory literal does; the body is one selector.
    TheoryLiteral(Atom, Sign, TheoryAtom),
    Theory(TheoryAtom),
    External(Atom, Expr),
    /// The value, the priority and the modifier. The atom is also in the body, to bind variables.
    Heuristic(Atom, Box<[Expr; 3]>),
    /// The atom is also in the body.
    Project(Atom),
    Edge(Expr, Expr),
}

/// Whether more atoms for a literal can only give the rule more instances.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Polarity {
    Positive,
    Negative,
}

impl Head {
    /// The atoms that the rule can derive.
    pub fn atoms(&self) -> Vec<&Atom> {
        match self {
            Head::Atom(atom)
            | Head::Choice(atom)
            | Head::Select(atom)
            | Head::Aggregate(atom, _)
            | Head::Conjunction(atom, _)
            | Head::TheoryLiteral(atom, ..)
            | Head::External(atom, _) => vec![atom],
            Head::Disjunction(atoms, conditionals) => {
                let branches = conditionals.iter().flat_map(|conditional| &conditional.branches);
                atoms.iter().chain(branches.flat_map(|branch| &branch.literals).filter_map(Literal::positive)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The terms that are evaluated once for each instance of the body.
    pub fn exprs(&self) -> Vec<&Expr> {
        fn guards(aggregate: &Aggregate) -> impl Iterator<Item = &Expr> {
            aggregate.guards.iter().map(|(_, term)| term)
        }
        match self {
            Head::False => Vec::new(),
            Head::Atom(atom) | Head::Choice(atom) | Head::Select(atom) | Head::Project(atom) => {
                atom.args.iter().collect()
            }
            Head::Conjunction(atom, _) => atom.args.iter().collect(),
            Head::Disjunction(atoms, _) => atoms.iter().flat_map(|atom| &atom.args).collect(),
            Head::Aggregate(atom, aggregate) => {
                let group = &atom.args[..atom.args.len() - usize::from(aggregate.assigns.is_some())];
                group.iter().chain(guards(aggregate)).collect()
            }
            Head::Excluded(aggregate) => guards(aggregate).collect(),
            Head::TheoryLiteral(atom, _, theory) => atom.args.iter().chain(theory.exprs()).collect(),
            Head::Theory(theory) => theory.exprs(),
            Head::External(atom, value) => atom.args.iter().chain([value]).collect(),
            Head::Heuristic(atom, terms) => atom.args.iter().chain(terms.iter()).collect(),
            Head::Edge(from, to) => vec![from, to],
        }
    }

    /// The condition of each element or conditional literal.
    pub fn conditions(&self) -> Vec<&[Literal]> {
        match self {
            Head::Aggregate(_, it) | Head::Excluded(it) => it.elements.iter().map(|it| &it.condition[..]).collect(),
            Head::Disjunction(_, all) | Head::Conjunction(_, all) => all.iter().map(|it| &it.condition[..]).collect(),
            Head::TheoryLiteral(_, _, it) | Head::Theory(it) => {
                it.elements.iter().map(|it| &it.condition[..]).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The variables of the elements, both local and global.
    pub fn element_vars(&self) -> VarSet {
        match self {
            Head::Aggregate(_, aggregate) | Head::Excluded(aggregate) => aggregate.element_vars(),
            Head::Disjunction(_, conditionals) | Head::Conjunction(_, conditionals) => {
                Conditional::vars_of(conditionals)
            }
            Head::TheoryLiteral(_, _, theory) | Head::Theory(theory) => theory.element_vars(),
            _ => VarSet::default(),
        }
    }
}

/// The guards of a ground aggregate.
pub(crate) type Guards = SmallVec<[(Relation, Term); 2]>;

impl Aggregate {
    /// Splits the values of [`Head::exprs`] into the group and the guards.
    pub fn split_values(&self, values: &[Term]) -> (SmallVec<[Term; 8]>, Guards) {
        let (group, bounds) = values.split_at(values.len() - self.guards.len());
        (group.into(), self.guards.iter().zip(bounds).map(|((relation, _), bound)| (*relation, *bound)).collect())
    }

    pub fn element_vars(&self) -> VarSet {
        let mut vars = VarSet::of(self.elements.iter().flat_map(|element| &element.tuple));
        vars.add(&Literal::vars_of(self.elements.iter().flat_map(|element| &element.condition)));
        vars
    }
}

impl TheoryAtom {
    pub fn element_vars(&self) -> VarSet {
        let mut vars = VarSet::of(TheoryTerm::leaves_of(self.elements.iter().flat_map(|element| &element.tuple)));
        vars.add(&Literal::vars_of(self.elements.iter().flat_map(|element| &element.condition)));
        vars
    }
}

impl Conditional {
    pub fn vars_of(conditionals: &[Conditional]) -> VarSet {
        Literal::vars_of(conditionals.iter().flat_map(|conditional| {
            let branches = conditional.branches.iter().flat_map(|branch| branch.ranges.iter().chain(&branch.literals));
            conditional.condition.iter().chain(branches)
        }))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub head: Head,
    pub body: Vec<Literal>,
    /// The name of each variable, if the user gave it one.
    pub variables: Arc<[Option<Name>]>,
    /// The statement that the rule comes from.
    pub span: Span,
}

/// Walks the atoms that a rule reads, through shared or mutable references.
macro_rules! visit_reads {
    ($rule:expr, $visit:ident, $list:ty, $($reference:tt)+) => {{
        let mut each = |literals: $list, only: Option<Polarity>, heads: bool| {
            for literal in literals {
                match literal {
                    Literal::Atom(Sign::Plain, _) if heads => {}
                    Literal::Atom(Sign::Plain, atom) => $visit(atom, only.unwrap_or(Polarity::Positive)),
                    Literal::Atom(_, atom) => $visit(atom, Polarity::Negative),
                    _ => {}
                }
            }
        };
        each($($reference)+ $rule.body, None, false);
        let heads = matches!($rule.head, Head::Disjunction(..));
        match $($reference)+ $rule.head {
            Head::Aggregate(_, aggregate) | Head::Excluded(aggregate) => {
                let only = (aggregate.sign != Sign::Plain).then_some(Polarity::Negative);
                for element in $($reference)+ aggregate.elements {
                    each($($reference)+ element.condition, only, false);
                }
            }
            Head::Disjunction(_, conditionals) | Head::Conjunction(_, conditionals) => {
                for conditional in conditionals {
                    each($($reference)+ conditional.condition, None, false);
                    for branch in $($reference)+ conditional.branches {
                        each($($reference)+ branch.literals, None, heads);
                    }
                }
            }
            Head::TheoryLiteral(_, _, theory) | Head::Theory(theory) => {
                for element in $($reference)+ theory.elements {
                    each($($reference)+ element.condition, Some(Polarity::Negative), false);
                }
            }
            _ => {}
        }
    }};
}

impl Rule {
    /// A rule whose variables have no names.
    pub fn anonymous(head: Head, body: Vec<Literal>, variables: usize, span: Span) -> Rule {
        Rule { head, body, variables: vec![None; variables].into(), span }
    }

    /// Whether the rule declares an external whose value is not plainly `false`.
    pub fn is_open_external(&self) -> bool {
        matches!(&self.head, Head::External(_, value) if value.as_value() != Some(Term::constant(Name::FALSE)))
    }

    /// The aggregate, if the rule assigns its value.
    pub fn assignment(&self) -> Option<&Aggregate> {
        match &self.head {
            Head::Aggregate(_, aggregate) if aggregate.assigns.is_some() => Some(aggregate),
            _ => None,
        }
    }

    /// Each atom of the head, with the literals that bind its variables, but for an assigned one.
    pub fn derivations(&self) -> Vec<(&Atom, Vec<Literal>)> {
        let Head::Disjunction(atoms, conditionals) = &self.head else {
            return self.head.atoms().into_iter().map(|atom| (atom, self.body.clone())).collect();
        };
        let mut all: Vec<_> = atoms.iter().map(|atom| (atom, self.body.clone())).collect();
        for Conditional { branches, condition, .. } in conditionals {
            for branch in branches {
                let atoms = branch.literals.iter().filter_map(Literal::positive);
                all.extend(atoms.map(|atom| (atom, [&self.body[..], condition, &branch.ranges].concat())));
            }
        }
        all
    }

    /// Whether the rule only shows a term or adds a cost.
    pub fn is_output(&self, predicates: &Predicates) -> bool {
        matches!(&self.head, Head::Atom(atom) if matches!(predicates.role(atom.pred), Role::Show | Role::Minimize))
    }

    /// Every atom of the body and of the conditions.
    pub fn reads<'a>(&'a self) -> Vec<(&'a Atom, Polarity)> {
        let mut atoms = Vec::new();
        let mut visit = |atom, polarity| atoms.push((atom, polarity));
        visit_reads!(self, visit, &'a Vec<Literal>, &);
        atoms
    }

    /// Visits the same atoms as [`Rule::reads`], in the same order.
    pub fn for_each_read(&mut self, mut visit: impl FnMut(&mut Atom, Polarity)) {
        visit_reads!(self, visit, &mut Vec<Literal>, &mut);
    }
}
