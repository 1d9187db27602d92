//! The steps that do not branch: look-ups, terms and arithmetic.

use super::{Halt, Matcher};
use crate::diagnostics::Span;
use crate::ground::plan::{Slot, Step};
use crate::ground::store::{FACT, OPEN, Table, Window};
use crate::output::DOUBLE_NEGATION;
use crate::program::fault_at;
use crate::term::{BinaryOp, Fault, Term};

impl Matcher<'_> {
    #[inline]
    pub(super) fn test(&mut self, step: &Step) -> Result<bool, Halt> {
        let (terms, store) = (self.terms, self.store);
        Ok(match *step {
            Step::Positive { pred, ref args, window } => {
                let table = &store[pred];
                let row = table.tuples.find_in(&self.frame, args).filter(|row| table.window(window).contains(row));
                row.map(|row| self.record(table.id(row))).is_some()
            }
            Step::Negative { pred, ref args, double, undecided } => {
                self.negative(&store[pred], args, double, undecided)
            }
            Step::Unknown { pred, ref args } => {
                let row = store[pred].tuples.find_in(&self.frame, args);
                row.is_none_or(|row| self.seeks_facts && self.literals.is_empty() && !store[pred].is_fact(row))
            }
            Step::Binary { op, left, right, out, span } => {
                let result = terms.binary(op, self.frame[left], self.frame[right]);
                return self.assign(out, result, span);
            }
            Step::Build { signature, ref args, out, intern } => {
                let args = self.values(args);
                self.frame[out] =
                    if intern { terms.function(signature, &args) } else { terms.settled_function(signature, &args) };
                true
            }
            Step::Unpack { term, signature, out } => {
                let args = terms.arguments(self.frame[term], signature);
                args.map(|args| self.frame[out..].iter_mut().zip(args.iter()).for_each(|(slot, arg)| *slot = arg))
                    .is_some()
            }
            _ => return self.test_rare(step),
        })
    }

    #[inline(never)]
    fn test_rare(&mut self, step: &Step) -> Result<bool, Halt> {
        match *step {
            Step::Within { value, low, high, span } => {
                let value = self.terms.as_integer(self.frame[value]);
                Ok(self
                    .interval(low, high, span)
                    .zip(value)
                    .is_some_and(|((low, high), value)| low <= value && value <= high))
            }
            Step::Unary { op, operand, out, span } => self.assign(out, self.terms.unary(op, self.frame[operand]), span),
            Step::Quotient { left, right, out } => {
                let apply = |op| self.terms.binary(op, self.frame[left], self.frame[right]);
                let is_exact = apply(BinaryOp::Modulo) == Ok(Term::ZERO);
                self.assign(out, if is_exact { apply(BinaryOp::Divide) } else { Err(Fault::Undefined) }, None)
            }
            _ => unreachable!("`run` and `test` handle the other steps"),
        }
    }

    #[inline]
    fn negative(&mut self, table: &Table, args: &[Slot], double: bool, undecided: bool) -> bool {
        let is_pointless = undecided && !table.has_facts();
        let row = if is_pointless { None } else { table.tuples.find_in(&self.frame, args) };
        match row.filter(|row| table.window(Window::All).contains(row)).map(|row| table.id(row)) {
            Some(id) if id <= FACT => return double,
            Some(id) if double => self.literals.push(id | DOUBLE_NEGATION),
            Some(id) => self.literals.push(-id),
            None if undecided => self.literals.push(OPEN),
            None => return !double,
        }
        true
    }

    #[inline]
    fn assign(&mut self, out: Slot, result: Result<Term, Fault>, span: Option<Span>) -> Result<bool, Halt> {
        match (result, span) {
            (Ok(term), _) => self.frame[out] = term,
            (Err(_), None) => {}
            (Err(Fault::Undefined), Some(span)) => self.warn(span, || fault_at(Fault::Undefined, span)),
            (Err(Fault::Overflow), Some(span)) => return Err(self.fail(fault_at(Fault::Overflow, span))),
        }
        Ok(result.is_ok())
    }
}
