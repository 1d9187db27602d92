//! Text to syntax tree.
//!
//! The [`Reader`] finds and decodes sources and hands each to a recursive-descent parser, which
//! looks a few tokens ahead and never backtracks. Plain facts skip both tokens and tree. No tree
//! is deeper than [`MAX_DEPTH`], so later phases may recurse over it.

pub(crate) mod ast;
mod collector;
mod decode;
mod directives;
mod facts;
mod files;
mod lexer;
mod literals;
mod mistakes;
mod parser;
mod reader;
mod statements;
mod terms;
#[cfg(test)]
mod tests;
mod theory;

pub(crate) use reader::Reader;

use crate::diagnostics::Span;
use crate::term::{Name, Signature, Term};

/// How deep a written term may be. Each operator and each pair of brackets is a level.
pub(crate) const MAX_DEPTH: u32 = 10_000;

/// Plain facts of one predicate, which skip the tree: their arguments lie end to end.
///
/// They hold numbers, strings, constants without a sign, and function terms and tuples of those.
/// `#const` is not applied yet.
#[derive(Clone, Debug)]
pub(crate) struct Facts {
    pub signature: Signature,
    pub arguments: Vec<Term>,
    /// The first of them.
    pub span: Span,
}

/// The statements under one `#program` line.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub statements: Vec<ast::Statement>,
    /// One entry for each predicate, in the order of first appearance.
    pub facts: Vec<Facts>,
}

impl Part {
    /// Leaves the part with its name, but empty.
    pub fn take(&mut self) -> Part {
        let (statements, facts) = (std::mem::take(&mut self.statements), std::mem::take(&mut self.facts));
        Part { statements, facts, ..self.clone() }
    }
}

/// Everything that was read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parsed {
    pub parts: Vec<Part>,
    pub constants: Vec<ast::Constant>,
    /// Whether `#show.` or a show signature switched off showing every atom.
    pub hides: bool,
    pub shown: Vec<(Signature, Span)>,
    pub defined: Vec<Signature>,
    /// `#project p/1.`
    pub projected: Vec<(Signature, Span)>,
    /// Each `#theory` statement, whole, for text output to repeat.
    pub theories: Vec<Span>,
    /// The place of `#include <incmode>.`
    pub incmode: Option<Span>,
}
