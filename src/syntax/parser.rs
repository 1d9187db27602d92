//! The parser's state and its handling of tokens. The grammar is in the neighbouring modules.

use super::MAX_DEPTH;
use super::collector::Collector;
use super::lexer::{self, Kind, Mode, Token};
use crate::diagnostics::{Diagnostic, FileId, Span};
use crate::limits::{Stop, Watch};
use crate::pool::Pool;
use crate::term::{Name, Terms};

/// The limits are checked after this many tokens.
const POLL: u32 = 4096;

/// An error ends the statement that it is in.
pub(super) type Parse<T> = Result<T, Box<Diagnostic>>;

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub file: FileId,
    pub terms: &'a mut Terms,
    pub out: &'a mut Collector,
    pub watch: &'a Watch,
    pub pool: Option<&'a Pool>,
    /// The next token, not yet consumed.
    pub token: Token,
    pub previous: Token,
    /// How the token after `token` will be read.
    pub mode: Mode,
    pub statement_start: usize,
    /// Once a limit is reached, the text seems to end, which unwinds the parser.
    pub stopped: Option<Stop>,
    nesting: u32,
    tokens: u32,
}

pub(super) fn too_deep(span: Span) -> Box<Diagnostic> {
    Diagnostic::error(span, format!("this term is nested more than {MAX_DEPTH} levels deep"))
        .hint("each operator and each pair of brackets is a level; terms that rules build may have any depth")
        .into()
}

impl<'a> Parser<'a> {
    pub fn new(
        text: &'a str,
        file: FileId,
        offset: usize,
        terms: &'a mut Terms,
        out: &'a mut Collector,
        watch: &'a Watch,
    ) -> Parser<'a> {
        Parser {
            text,
            file,
            terms,
            out,
            watch,
            pool: None,
            token: lexer::token_at(text, offset, Mode::Normal),
            previous: Token { kind: Kind::Dot, start: offset, end: offset },
            mode: Mode::Normal,
            statement_start: offset,
            stopped: None,
            nesting: 0,
            tokens: 0,
        }
    }

    /// Continues at `offset`, as if a statement ended there.
    pub fn seek(&mut self, offset: usize) {
        self.token = Token { kind: Kind::Dot, start: offset, end: offset };
        self.bump_into(Mode::Normal);
    }

    pub fn poll(&mut self) {
        if let Err(reason) = self.watch.check() {
            self.stopped = Some(reason);
        }
    }

    /// Consumes the next token.
    pub fn bump(&mut self) -> Token {
        self.tokens = self.tokens.wrapping_add(1);
        if self.tokens.is_multiple_of(POLL) {
            self.poll();
        }
        self.previous = self.token;
        let offset = if self.stopped.is_some() { self.text.len() } else { self.token.end };
        self.token = lexer::token_at(self.text, offset, self.mode);
        self.previous
    }

    /// Consumes the next token, and reads the ones after it in `mode`.
    pub fn bump_into(&mut self, mode: Mode) -> Token {
        self.mode = mode;
        self.bump()
    }

    pub fn at(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    /// Whether the next tokens are of these kinds.
    pub fn at_sequence(&self, kinds: &[Kind]) -> bool {
        let mut token = self.token;
        kinds.iter().enumerate().all(|(index, &kind)| {
            if index > 0 {
                token = lexer::token_at(self.text, token.end, self.mode);
            }
            token.kind == kind
        })
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    /// `expected` names all that could stand here, for the message.
    pub fn expect(&mut self, kind: Kind, expected: &str) -> Parse<Token> {
        if self.at(kind) { Ok(self.bump()) } else { Err(self.unexpected(expected)) }
    }

    pub fn expect_into(&mut self, mode: Mode, kind: Kind, expected: &str) -> Parse<Token> {
        self.mode = mode;
        self.expect(kind, expected)
    }

    pub fn identifier(&mut self, expected: &str) -> Parse<Name> {
        let token = self.expect(Kind::Identifier, expected)?;
        Ok(self.name(token))
    }

    /// One of several words that are not reserved.
    pub fn choice<T: Copy>(&mut self, words: &[(&str, T)], expected: &str) -> Parse<T> {
        let found = words.iter().find(|(word, _)| *word == self.slice(self.token));
        let &(_, value) = found.ok_or_else(|| self.unexpected(expected))?;
        self.bump();
        Ok(value)
    }

    /// One item or more.
    pub fn separated<T>(&mut self, separator: Kind, mut item: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number of items between `{` and `}`, separated by `;`.
    pub fn braced<T>(&mut self, item: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        self.expect(Kind::OPEN_CURLY, "`{`")?;
        let items = if self.at(Kind::CLOSE_CURLY) { Vec::new() } else { self.separated(Kind::Semicolon, item)? };
        self.expect(Kind::CLOSE_CURLY, "`;` or `}`")?;
        Ok(items)
    }

    /// Every cycle of calls in the parser passes through here, which bounds its stack.
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.nesting > MAX_DEPTH {
            return Err(too_deep(self.span(self.token)));
        }
        self.nesting += 1;
        let result = inner(self);
        self.nesting -= 1;
        result
    }

    pub fn slice(&self, token: Token) -> &'a str {
        &self.text[token.start..token.end]
    }

    pub fn name(&mut self, token: Token) -> Name {
        self.terms.name(self.slice(token))
    }

    pub fn range(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start: start as u32, end: end as u32 }
    }

    pub fn span(&self, token: Token) -> Span {
        self.range(token.start, token.end)
    }

    /// From `start` to the end of the last token consumed.
    pub fn span_from(&self, start: usize) -> Span {
        self.range(start, self.previous.end.max(start))
    }
}
