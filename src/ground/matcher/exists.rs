//! Checks for which one match is enough.

use super::{Flow, Halt, Matcher, Visitor};
use crate::ground::plan::{Probe, Step};
use crate::ground::store::OPEN;

/// Looks for one match of an existence check, and for a true one if that could make a fact.
struct Witness {
    depth: usize,
    found: Option<bool>,
}

impl<'a> Visitor<'a> for Witness {
    #[inline]
    fn visit(&mut self, matcher: &mut Matcher<'a>) -> Flow {
        let is_true = matcher.literals.len() == self.depth;
        self.found = Some(is_true);
        if is_true || self.depth > 0 || !matcher.seeks_facts { Err(Halt) } else { Ok(()) }
    }
}

impl Matcher<'_> {
    #[inline(never)]
    pub(super) fn exists(&mut self, steps: &[Step]) -> Result<bool, Halt> {
        let mut witness = Witness { depth: self.literals.len(), found: None };
        let flow = self.run(steps, &mut witness);
        self.resume(flow)?;
        self.literals.truncate(witness.depth);
        if witness.found == Some(false) {
            self.literals.push(OPEN);
        }
        Ok(witness.found.is_some())
    }

    /// Does what [`Matcher::exists`] would, without binding anything.
    #[inline(never)]
    pub(super) fn probe(&mut self, probe: &Probe) -> Result<bool, Halt> {
        let (table, mut is_found) = (&self.store[probe.scan.pred], false);
        for row in self.rows(&probe.scan).iter() {
            self.tick()?;
            if probe.accepts(table.row(row), &self.frame, self.terms) {
                if !self.keeps(table.id(row)) {
                    return Ok(true);
                }
                is_found = true;
                if !self.seeks_facts || !self.literals.is_empty() {
                    break;
                }
            }
        }
        self.literals.extend(is_found.then_some(OPEN));
        Ok(is_found)
    }
}
