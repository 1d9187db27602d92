//! Terms with variables. Ground parts are folded to values; pools and intervals are gone.

use smallvec::SmallVec;

use crate::diagnostics::Span;
use crate::term::{BinaryOp, Signature, Term, UnaryOp};

/// A variable's number within its rule.
pub(crate) type Var = usize;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Expr {
    Value(Term),
    Var(Var),
    Function(Signature, Vec<Expr>),
    Unary(UnaryOp, Box<Expr>, Span),
    Binary(BinaryOp, Box<Expr>, Box<Expr>, Span),
}

impl Expr {
    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        let (first, rest): (Option<&Expr>, &[Expr]) = match self {
            Expr::Value(_) | Expr::Var(_) => (None, &[]),
            Expr::Function(_, args) => (None, args),
            Expr::Unary(_, operand, _) => (Some(operand), &[]),
            Expr::Binary(_, left, right, _) => (Some(left), std::slice::from_ref(right)),
        };
        first.into_iter().chain(rest)
    }

    pub fn collect_vars(&self, vars: &mut VarSet) {
        match self {
            Expr::Var(var) => vars.insert(*var),
            _ => self.children().for_each(|child| child.collect_vars(vars)),
        }
    }

    pub fn vars(&self) -> VarSet {
        VarSet::of([self])
    }

    pub fn is_bound(&self, bound: &VarSet) -> bool {
        match self {
            Expr::Var(var) => bound.contains(*var),
            _ => self.children().all(|child| child.is_bound(bound)),
        }
    }

    pub fn renamed(&self, rename: &impl Fn(Var) -> Var) -> Expr {
        let inner = |expr: &Expr| Box::new(expr.renamed(rename));
        match self {
            Expr::Value(_) => self.clone(),
            Expr::Var(var) => Expr::Var(rename(*var)),
            Expr::Function(name, args) => Expr::Function(*name, args.iter().map(|arg| arg.renamed(rename)).collect()),
            Expr::Unary(op, operand, span) => Expr::Unary(*op, inner(operand), *span),
            Expr::Binary(op, left, right, span) => Expr::Binary(*op, inner(left), inner(right), *span),
        }
    }

    /// Puts a new term in place of each part of a pattern that cannot be evaluated.
    pub fn mask(&mut self, bound: &VarSet, fresh: &mut impl FnMut() -> Expr) {
        match self {
            _ if self.is_bound(bound) => {}
            Expr::Function(_, args) => args.iter_mut().for_each(|arg| arg.mask(bound, fresh)),
            _ => *self = fresh(),
        }
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Expr::Var(var) = self { Some(*var) } else { None }
    }

    pub fn as_value(&self) -> Option<Term> {
        match self {
            Expr::Value(term) => Some(*term),
            _ => None,
        }
    }

    pub fn is_arithmetic(&self) -> bool {
        matches!(self, Expr::Unary(..) | Expr::Binary(..))
    }

    /// Adds the variables that gringo lets a match against this term bind.
    pub fn collect_bindable(&self, vars: &mut VarSet) {
        match self {
            Expr::Function(_, args) => args.iter().for_each(|arg| arg.collect_bindable(vars)),
            _ => vars.extend(self.linear_var()),
        }
    }

    /// The `X` of a term that folds to `m*X+n` with `m` other than 0.
    fn linear_var(&self) -> Option<Var> {
        match self {
            Expr::Var(var) => Some(*var),
            Expr::Unary(UnaryOp::Minus, operand, _) => operand.linear_var(),
            Expr::Binary(op, left, right, _) => {
                let (constant, open) = match (left.as_value(), right.as_value()) {
                    (Some(constant), _) => (constant, right),
                    (_, Some(constant)) => (constant, left),
                    _ => return None,
                };
                let invertible = match op {
                    BinaryOp::Add | BinaryOp::Subtract => true,
                    BinaryOp::Multiply => constant != Term::ZERO,
                    _ => false,
                };
                if invertible { open.linear_var() } else { None }
            }
            _ => None,
        }
    }
}

/// A set of small numbers, as bits.
#[derive(Clone, Default, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VarSet(SmallVec<[u64; 2]>);

impl VarSet {
    /// The variables of these terms.
    pub fn of<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> VarSet {
        let mut vars = VarSet::default();
        exprs.into_iter().for_each(|expr| expr.collect_vars(&mut vars));
        vars
    }

    pub fn insert(&mut self, var: Var) {
        if self.0.len() <= var / 64 {
            self.0.resize(var / 64 + 1, 0);
        }
        self.0[var / 64] |= 1 << (var % 64);
    }

    #[inline]
    pub fn contains(&self, var: Var) -> bool {
        self.word(var / 64) >> (var % 64) & 1 == 1
    }

    #[inline]
    fn word(&self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }

    pub fn add(&mut self, other: &VarSet) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    #[inline]
    pub fn is_subset(&self, other: &VarSet) -> bool {
        self.0.iter().enumerate().all(|(index, word)| word & !other.word(index) == 0)
    }

    pub fn intersects(&self, other: &VarSet) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = Var> + '_ {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let rest = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
            rest.take_while(|&word| word != 0).map(move |word| index * 64 + word.trailing_zeros() as usize)
        })
    }

    pub fn intersection(&self, other: &VarSet) -> VarSet {
        self.iter().filter(|&var| other.contains(var)).collect()
    }

    pub fn without(&self, other: &VarSet) -> VarSet {
        self.iter().filter(|&var| !other.contains(var)).collect()
    }
}

impl Extend<Var> for VarSet {
    fn extend<I: IntoIterator<Item = Var>>(&mut self, vars: I) {
        vars.into_iter().for_each(|var| self.insert(var));
    }
}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> VarSet {
        let mut set = VarSet::default();
        set.extend(vars);
        set
    }
}
