//! Rules compiled to slots and steps.
//!
//! [`query`] flattens a list of literals, [`order`] chooses the order of its joins from real sizes,
//! and [`compile`] turns that into [`Step`]s. Every operand is a slot of one frame, constants too,
//! so running a step allocates nothing and walks no tree.

mod compile;
mod order;
mod query;
mod rule;

pub(crate) use rule::compile;

use super::store::{Source, Window};
use crate::diagnostics::Span;
use crate::program::{Pred, Sign};
use crate::term::{BinaryOp, Relation, Signature, Term, Terms, UnaryOp};

pub(crate) type Slot = usize;

/// What the instances are wanted for, which decides the ones that may be skipped.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Purpose {
    /// Only the head matters, and whether it is a fact. The body literal at this position, if
    /// any, is restricted to new atoms.
    Derive(Option<usize>),
    /// Each distinct ground rule matters. All tables are complete.
    Emit,
    /// As for output, but growing tables are incomplete: negative literals on them are deferred.
    Relax,
}

#[derive(Debug)]
pub(crate) enum Step {
    /// Branches over matching rows.
    Scan(Box<Scan>),
    /// Branches over integers.
    Range {
        low: Slot,
        high: Slot,
        out: Slot,
        span: Span,
    },
    /// Steps whose variables nothing later needs: one match is enough.
    Exists(Box<[Step]>),
    Probe(Box<Probe>),
    Positive {
        pred: Pred,
        args: Box<[Slot]>,
        window: Window,
    },
    /// If `undecided`, a missing atom may yet be derived.
    Negative {
        pred: Pred,
        args: Box<[Slot]>,
        double: bool,
        undecided: bool,
    },
    /// Fails if the rest of the body cannot tell anything new about this head.
    Unknown {
        pred: Pred,
        args: Box<[Slot]>,
    },
    Compare {
        left: Slot,
        relation: Relation,
        right: Slot,
    },
    Within {
        value: Slot,
        low: Slot,
        high: Slot,
        span: Span,
    },
    /// An operation without a span undoes one that the user wrote, and fails quietly.
    Unary {
        op: UnaryOp,
        operand: Slot,
        out: Slot,
        span: Option<Span>,
    },
    Binary {
        op: BinaryOp,
        left: Slot,
        right: Slot,
        out: Slot,
        span: Option<Span>,
    },
    /// Division without a remainder.
    Quotient {
        left: Slot,
        right: Slot,
        out: Slot,
    },
    /// Without `intern`, a term that does not exist yet is [`Term::NONE`].
    Build {
        signature: Signature,
        args: Box<[Slot]>,
        out: Slot,
        intern: bool,
    },
    /// Puts the arguments in the slots from `out` on.
    Unpack {
        term: Slot,
        signature: Signature,
        out: Slot,
    },
}

impl Step {
    fn exists(mut steps: Vec<Step>) -> Step {
        let Some((Step::Scan(scan), tests)) = steps.split_first() else { return Step::Exists(steps.into()) };
        let filter = |step: &Step| match *step {
            Step::Compare { left, relation, right } => match (scan.column(left), scan.column(right)) {
                (Some(column), None) => Some((column, relation, right)),
                (None, Some(column)) => Some((column, relation.mirrored(), left)),
                _ => None,
            },
            _ => None,
        };
        let Some(filters) = tests.iter().map(filter).collect() else { return Step::Exists(steps.into()) };
        let Step::Scan(scan) = steps.swap_remove(0) else { unreachable!("the first step is a scan") };
        Step::Probe(Box::new(Probe { scan: *scan, filters }))
    }

    /// The predicate of a step that only asks whether it has a row.
    #[inline]
    pub fn looks_up(&self) -> Option<Pred> {
        match self {
            Step::Positive { pred, .. } => Some(*pred),
            Step::Probe(probe) => Some(probe.scan.pred),
            _ => None,
        }
    }

    /// Tells each scan of the checks that follow it.
    fn count_checks(steps: &mut [Step]) {
        let mut checks = 0;
        for step in steps.iter_mut().rev() {
            checks = match step {
                Step::Compare { .. } if checks > 0 => checks + 1,
                Step::Positive { .. } | Step::Probe(_) => checks + 1,
                Step::Scan(scan) => {
                    scan.checks = checks;
                    0
                }
                _ => 0,
            };
        }
    }

    pub fn branches(&self) -> bool {
        matches!(self, Step::Scan(_) | Step::Range { .. })
    }
}

#[derive(Debug)]
pub(crate) struct Scan {
    pub pred: Pred,
    pub window: Window,
    /// The index and its key. Without one, all rows of the window are scanned.
    pub index: Option<(usize, Box<[Slot]>)>,
    /// Bounds on the column by which the index is ordered.
    pub bounds: Vec<(Relation, Slot)>,
    /// Columns, and the slots that they go to.
    pub binds: Box<[(usize, Slot)]>,
    /// The number of look-ups and comparisons that follow, up to the last look-up. It is 0 where one match is enough.
    pub checks: usize,
}

impl Scan {
    #[inline(always)]
    pub fn bind(&self, row: &[Term], frame: &mut [Term]) {
        match *self.binds {
            [(column, slot)] => frame[slot] = row[column],
            _ => self.binds.iter().for_each(|&(column, slot)| frame[slot] = row[column]),
        }
    }

    /// The column that goes to this slot.
    #[inline]
    pub fn column(&self, slot: Slot) -> Option<usize> {
        self.binds.iter().find(|bind| bind.1 == slot).map(|bind| bind.0)
    }

    /// Where the slot's value would come from in each turn of the scan.
    #[inline]
    pub fn source(&self, slot: Slot, frame: &[Term]) -> Source {
        self.column(slot).map_or(Source::Fixed(frame[slot]), Source::Column)
    }

    /// The index and its key, if the scan takes all rows that have the key.
    #[inline]
    pub fn plain_key(&self) -> Option<(usize, &[Slot])> {
        let (index, key) = self.index.as_ref()?;
        (self.window == Window::All && self.bounds.is_empty()).then_some((*index, key))
    }
}

/// The commonest check for existence: one scan, whose columns are only compared with slots.
#[derive(Debug)]
pub(crate) struct Probe {
    pub scan: Scan,
    pub filters: Box<[(usize, Relation, Slot)]>,
}

impl Probe {
    #[inline(always)]
    pub fn accepts(&self, row: &[Term], frame: &[Term], terms: &Terms) -> bool {
        let holds = |&(column, relation, slot): &(usize, _, Slot)| terms.holds(row[column], relation, frame[slot]);
        match &*self.filters {
            [only] => holds(only),
            all => all.iter().all(holds),
        }
    }
}

/// A negative literal whose truth is left to the caller.
#[derive(Debug)]
pub(crate) struct Deferred {
    pub sign: Sign,
    pub pred: Pred,
    pub args: Box<[Slot]>,
}

/// A body or a condition, with the terms that are evaluated for each of its matches.
#[derive(Debug, Default)]
pub(crate) struct Plan {
    pub steps: Vec<Step>,
    pub values: Vec<Slot>,
    pub deferred: Vec<Deferred>,
    /// The plans that run inside each match: elements in a body, branches in a condition.
    pub inner: Vec<Plan>,
    /// Whether a positive literal is growing.
    pub growing: bool,
}

/// A compiled rule. The plan's values are those of [`Head::exprs`](crate::program::Head::exprs).
#[derive(Debug)]
pub(crate) struct Code {
    pub plan: Plan,
    /// The slots, with the constants filled in.
    pub frame: Vec<Term>,
    /// The indexes that must be current before the plan runs.
    pub indexes: Vec<(Pred, usize)>,
    /// The estimated number of steps for the whole rule.
    pub cost: f64,
    pub has_double_negation: bool,
    pub span: Span,
}
