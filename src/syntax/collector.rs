//! What the parsers of all sources have found so far.

use rustc_hash::FxHashMap;

use super::ast::Statement;
use super::theory::Theories;
use super::{Facts, Parsed, Part};
use crate::diagnostics::{Diagnostic, Span};
use crate::term::{Name, Signature, Term, Terms};

/// Reading ends with this many errors.
const MAX_ERRORS: usize = 20;

/// The messages, in reading order.
#[derive(Default)]
pub(super) struct Report {
    pub diagnostics: Vec<Diagnostic>,
    errors: usize,
}

impl Report {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.is_full() {
            return;
        }
        self.errors += usize::from(diagnostic.is_error());
        self.diagnostics.push(if self.is_full() {
            diagnostic.hint(format!("reading stops after {MAX_ERRORS} errors, so there may be more"))
        } else {
            diagnostic
        });
    }

    pub fn is_full(&self) -> bool {
        self.errors >= MAX_ERRORS
    }
}

pub(super) struct Collector {
    /// Holds the parts before the current one.
    pub parsed: Parsed,
    pub theories: Theories,
    pub report: Report,
    part: Part,
    base: Name,
    /// Where each predicate is in the facts of the current part.
    predicates: FxHashMap<Signature, usize>,
    last_predicate: usize,
}

fn empty_part(name: Name, parameters: Vec<Name>) -> Part {
    Part { name, parameters, statements: Vec::new(), facts: Vec::new() }
}

impl Collector {
    pub fn new(terms: &mut Terms) -> Collector {
        let base = terms.name("base");
        Collector {
            parsed: Parsed::default(),
            theories: Theories::default(),
            report: Report::default(),
            part: empty_part(base, Vec::new()),
            base,
            predicates: FxHashMap::default(),
            last_predicate: 0,
        }
    }

    pub fn enter_part(&mut self, name: Name, parameters: Vec<Name>) {
        if self.part.name != name || self.part.parameters != parameters {
            self.parsed.parts.push(std::mem::replace(&mut self.part, empty_part(name, parameters)));
            self.predicates = FxHashMap::default();
        }
    }

    pub fn enter_base(&mut self) {
        self.enter_part(self.base, Vec::new());
    }

    pub fn add_statement(&mut self, statement: Statement) {
        self.part.statements.push(statement);
    }

    /// The arguments of the facts lie end to end, and `span` is the first one's.
    #[inline]
    pub fn add_facts(&mut self, signature: Signature, arguments: &[Term], span: Span) {
        let facts = &mut self.part.facts;
        if facts.get(self.last_predicate).is_none_or(|last| last.signature != signature) {
            self.last_predicate = *self.predicates.entry(signature).or_insert_with(|| {
                facts.push(Facts { signature, arguments: Vec::new(), span });
                facts.len() - 1
            });
        }
        facts[self.last_predicate].arguments.extend_from_slice(arguments);
    }

    pub fn finish(mut self, terms: &Terms) -> (Parsed, Vec<Diagnostic>) {
        self.parsed.parts.push(self.part);
        let report = self.theories.resolve(terms, &mut self.parsed, self.report);
        (self.parsed, report.diagnostics)
    }
}
