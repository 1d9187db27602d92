//! Reads one plain fact after another.

use std::ops::Range;

use crate::syntax::lexer::{self, Kind};
use crate::term::{Name, Signature, Term, Terms};

/// Deeper facts are left to the general parser.
const MAX_DEPTH: u32 = 64;
/// A number with this many digits cannot overflow.
const MAX_DIGITS: usize = 18;

pub(super) enum Access<'a> {
    Own(&'a mut Terms),
    /// No names can be made.
    Shared(&'a Terms),
}

impl Access<'_> {
    #[inline]
    fn get(&self) -> &Terms {
        match self {
            Access::Own(terms) => terms,
            Access::Shared(terms) => terms,
        }
    }

    #[inline]
    fn name(&mut self, text: &str) -> Option<Name> {
        match self {
            Access::Own(terms) => Some(terms.name(text)),
            Access::Shared(terms) => terms.find_name(text),
        }
    }
}

pub(super) struct Scanner<'a> {
    text: &'a str,
    offset: usize,
    terms: Access<'a>,
    /// The finished arguments of each open parenthesis. After a fact, they are its own.
    pub arguments: Vec<Term>,
    /// Whether the fact has a name that could not be made. Only its place is then right.
    pub lacks_name: bool,
    unescaped: String,
    /// Facts of one predicate tend to stand together.
    last_predicate: (&'a str, Option<Name>),
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, offset: usize, terms: Access<'a>) -> Scanner<'a> {
        let (arguments, unescaped) = Default::default();
        Scanner { text, offset, terms, arguments, lacks_name: false, unescaped, last_predicate: ("", None) }
    }

    /// The predicate and the place of the next statement, if it is a plain fact.
    #[inline]
    pub fn next_fact(&mut self) -> Option<(Signature, Range<usize>)> {
        self.offset = lexer::skip_trivia(self.text.as_bytes(), self.offset);
        let start = self.offset;
        Some((self.fact()?, start..self.offset))
    }

    #[inline]
    fn known(&mut self, name: Option<Name>) -> Name {
        self.lacks_name |= name.is_none();
        name.unwrap_or(Name::FALSE)
    }

    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.offset..]
    }

    /// The next byte that is not white space.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.offset)? {
                b' ' | b'\n' | b'\t' => self.offset += 1,
                byte => return Some(byte),
            }
        }
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.offset += usize::from(found);
        found
    }

    /// Consumes a token that the lexer has measured, if it is of the kind wanted.
    #[inline]
    fn take(&mut self, wanted: Kind, (kind, length): (Kind, usize)) -> Option<&'a str> {
        let start = self.offset;
        self.offset += length;
        (kind == wanted).then(|| &self.text[start..self.offset])
    }

    fn fact(&mut self) -> Option<Signature> {
        self.arguments.clear();
        self.lacks_name = false;
        let negated = self.eat(b'-');
        let last = self.last_predicate.0.as_bytes();
        let is_same = !last.is_empty() && self.rest().get(last.len()) == Some(&b'(') && self.rest().starts_with(last);
        let word = if is_same { (Kind::Identifier, last.len()) } else { lexer::word(self.rest()) };
        let name = self.take(Kind::Identifier, word)?;
        if self.eat(b'(') {
            self.list(0)?;
        }
        if !self.eat(b'.') || self.rest().first() == Some(&b'.') {
            return None;
        }
        if !is_same && self.last_predicate.0 != name {
            self.last_predicate = (name, self.terms.name(name));
        }
        Some(Signature { negated, ..Signature::new(self.known(self.last_predicate.1), self.arguments.len()) })
    }

    /// Pushes one term or more, and consumes the closing parenthesis.
    fn list(&mut self, depth: u32) -> Option<()> {
        loop {
            let term = self.term(depth)?;
            self.arguments.push(term);
            if !self.eat(b',') {
                return self.eat(b')').then_some(());
            }
        }
    }

    #[inline]
    fn term(&mut self, depth: u32) -> Option<Term> {
        match self.peek()? {
            b'0'..=b'9' => self.number(1),
            b'-' => {
                self.offset += 1;
                self.number(-1)
            }
            b'"' => {
                let quoted = self.take(Kind::String, lexer::string(self.rest()))?;
                let name = self.terms.name(lexer::unescape(quoted, &mut self.unescaped).ok()?);
                Some(Term::string(self.known(name)))
            }
            b'(' => {
                self.offset += 1;
                self.compound(Name::EMPTY, depth)
            }
            _ => {
                let name = self.take(Kind::Identifier, lexer::word(self.rest()))?;
                let name = self.terms.name(name);
                let name = self.known(name);
                if self.eat(b'(') { self.compound(name, depth) } else { Some(Term::constant(name)) }
            }
        }
    }

    #[inline]
    fn number(&mut self, sign: i64) -> Option<Term> {
        let rest = self.rest();
        let (mut value, mut digits) = (0i64, 0);
        while let Some(digit @ b'0'..=b'9') = rest.get(digits) {
            value = value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
            digits += 1;
        }
        if !(1..=MAX_DIGITS).contains(&digits) || (digits > 1 && rest[0] == b'0') {
            return None;
        }
        self.offset += digits;
        Some(self.terms.get().integer(sign * value))
    }

    /// A function term or tuple, after its opening parenthesis.
    fn compound(&mut self, name: Name, depth: u32) -> Option<Term> {
        if depth == MAX_DEPTH {
            return None;
        }
        let first = self.arguments.len();
        self.list(depth + 1)?;
        let term = match self.arguments[first..] {
            [only] if name == Name::EMPTY => only,
            _ if self.lacks_name => Term::NONE,
            ref arguments => self.terms.get().function(Signature::new(name, arguments.len()), arguments),
        };
        self.arguments.truncate(first);
        Some(term)
    }
}
