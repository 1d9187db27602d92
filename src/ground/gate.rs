//! The gate on head atoms.
//!
//! A refused atom never enters its table. Output finds it missing and treats it as false: a normal
//! rule becomes a constraint, a choice or a disjunction loses it, and `not a` becomes true. The
//! result has exactly those answer sets of the program that hold no refused atom.

use crate::program::Pred;
use crate::term::{Term, Terms};

pub(crate) trait Gate: Send {
    /// Whether atoms of this predicate need to be asked about.
    fn guards(&self, pred: Pred) -> bool;

    /// Asked by one thread at a time, in a deterministic order, and perhaps more than once for an atom.
    fn admits(&mut self, terms: &Terms, pred: Pred, args: &[Term], is_fact: bool) -> bool;
}

/// Admits everything.
pub(crate) struct NoGate;

impl Gate for NoGate {
    fn guards(&self, _: Pred) -> bool {
        false
    }

    fn admits(&mut self, _: &Terms, _: Pred, _: &[Term], _: bool) -> bool {
        true
    }
}
