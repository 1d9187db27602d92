//! Sources in, one [`Parsed`] out: decoding, `#include`, and constants from the command line.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Parsed;
use super::ast::Constant;
use super::collector::Collector;
use super::decode::{self, Decoded, Guess};
use super::directives::Include;
use super::files::{self, ReadError};
use super::lexer::Kind;
use super::parser::{Parse, Parser};
use crate::diagnostics::{Class, Diagnostic, FileId, Outcome, Sources, Span};
use crate::limits::Watch;
use crate::pool::Pool;
use crate::term::Terms;

/// Reads any number of sources. Wrong input is collected for [`Reader::finish`], so the other
/// methods fail only at a limit.
pub(crate) struct Reader<'a> {
    terms: &'a mut Terms,
    sources: &'a mut Sources,
    watch: &'a Watch,
    out: Collector,
    seen: FxHashSet<PathBuf>,
    pub refuses_includes: bool,
    /// For long runs of facts.
    pub pool: Option<&'a Pool>,
}

/// A source that has been read up to `offset`.
struct Open {
    file: FileId,
    path: Option<PathBuf>,
    offset: usize,
}

impl<'a> Reader<'a> {
    pub fn new(terms: &'a mut Terms, sources: &'a mut Sources, watch: &'a Watch) -> Reader<'a> {
        Reader {
            out: Collector::new(terms),
            terms,
            sources,
            watch,
            seen: FxHashSet::default(),
            refuses_includes: false,
            pool: None,
        }
    }

    /// The path `-` is standard input.
    pub fn read_path(&mut self, path: &Path) -> Outcome {
        let source = self.open(path, None)?;
        self.read(source)
    }

    pub fn read_text(&mut self, name: &str, text: &str) -> Outcome {
        let file = self.add(name, decode::normalise(text.to_owned()), None);
        self.read(file.map(|file| Open { file, path: None, offset: 0 }))
    }

    /// The `name=term` of `-c`.
    pub fn read_constant(&mut self, definition: &str) -> Outcome {
        let constant = self.fragment("<cmd>", definition, |parser| {
            let (name, value) = parser.definition()?;
            Ok(Constant { name, value, overrides: true, span: parser.span_from(0) })
        });
        self.out.parsed.constants.extend(constant);
        Ok(self.watch.check()?)
    }

    /// All that was read, with the errors and warnings in reading order.
    pub fn finish(self) -> (Parsed, Vec<Diagnostic>) {
        self.out.finish(self.terms)
    }

    /// Reads a source and all that it includes. The stack of open sources is on the heap.
    fn read(&mut self, source: Option<Open>) -> Outcome {
        let mut stack = Vec::from_iter(source);
        while let Some(top) = stack.last_mut() {
            let text = Arc::clone(self.sources.text(top.file));
            let mut parser = Parser::new(&text, top.file, top.offset, self.terms, &mut self.out, self.watch);
            parser.pool = self.pool;
            match parser.statements()? {
                Some(include) => {
                    top.offset = include.span.end as usize;
                    let included = self.include(&include, top.path.as_deref())?;
                    stack.extend(included);
                }
                None => {
                    stack.pop();
                    self.out.enter_base();
                }
            }
            self.watch.check()?;
        }
        Ok(())
    }

    /// Parses a text that holds one item and no statement.
    fn fragment<T>(&mut self, name: &str, text: &str, item: impl FnOnce(&mut Parser<'_>) -> Parse<T>) -> Option<T> {
        let file = self.add(name, decode::normalise(text.to_owned()), None)?;
        let text = Arc::clone(self.sources.text(file));
        let mut parser = Parser::new(&text, file, 0, self.terms, &mut self.out, self.watch);
        let result = item(&mut parser).and_then(|item| parser.expect(Kind::End, "nothing more").map(|_| item));
        result.map_err(|error| self.out.report.push(*error)).ok()
    }

    fn include(&mut self, include: &Include, including: Option<&Path>) -> Outcome<Option<Open>> {
        if self.refuses_includes {
            self.out.report.push(Diagnostic::error(include.span, "only a file can include another"));
            return Ok(None);
        }
        let target = self.terms.text(include.target);
        let Some(path) = files::locate(Path::new(target), including) else {
            self.out.report.push(
                Diagnostic::error(include.span, format!("cannot find the file `{target}`"))
                    .hint("frugo looks in the working directory, next to the including file, and in `CLINGOPATH`"),
            );
            return Ok(None);
        };
        self.open(&path, Some(include.span))
    }

    /// Loads a file unless it has been read before. `origin` is the `#include` that names it.
    fn open(&mut self, path: &Path, origin: Option<Span>) -> Outcome<Option<Open>> {
        let name = if files::is_standard_input(path) { "<stdin>".into() } else { path.to_string_lossy() };
        let identity = files::identity(path);
        if self.seen.contains(&identity) {
            let message = format!("`{name}` has already been read, so it is skipped");
            self.out.report.push(Diagnostic::warning(Class::FileIncluded, origin, message));
            return Ok(None);
        }
        let Decoded { text, guess } = match files::read(path, self.watch, self.pool) {
            Ok(bytes) => decode::decode(bytes),
            Err(ReadError::Stopped(reason)) => return Err(reason.into()),
            Err(ReadError::TooLarge) => {
                self.out.report.push(too_large(&name, origin));
                return Ok(None);
            }
            Err(ReadError::Io(error)) => {
                self.out.report.push(Diagnostic::error(origin, format!("cannot read `{name}`: {error}")));
                return Ok(None);
            }
        };
        self.seen.insert(identity);
        let Some(file) = self.add(&name, text, origin) else { return Ok(None) };
        if let Some((offset, guess)) = guess {
            self.out.report.push(guessed(Span { file, start: offset as u32, end: offset as u32 }, guess));
        }
        Ok(Some(Open { file, path: Some(path.to_owned()), offset: 0 }))
    }

    /// Registers a text, and returns its id unless it is refused as a whole.
    fn add(&mut self, name: &str, text: String, origin: Option<Span>) -> Option<FileId> {
        if text.len() as u64 > files::MAX_BYTES {
            self.out.report.push(too_large(name, origin));
            return None;
        }
        let is_aspif = matches!(text.as_bytes(), [b'a', b's', b'p', b' ', b'0'..=b'9', ..]);
        let file = self.sources.add(name, text);
        if is_aspif {
            self.out.report.push(
                Diagnostic::error(Span { file, start: 0, end: 3 }, "this is aspif, a program that is already ground")
                    .hint("give it to a solver, such as `clingo --mode=clasp`, or give frugo the source program"),
            );
        }
        (!is_aspif).then_some(file)
    }
}

fn too_large(name: &str, origin: Option<Span>) -> Diagnostic {
    Diagnostic::error(origin, format!("`{name}` is too large: a source must be smaller than 4 GiB"))
        .hint("split it into several files")
}

fn guessed(span: Span, guess: Guess) -> Diagnostic {
    let message = match guess {
        Guess::Windows1252 => "this line is not UTF-8; such bytes are read as Windows-1252",
        Guess::BrokenUtf16 => "this line is not valid UTF-16; such bytes are read as U+FFFD",
    };
    Diagnostic::warning(Class::Other, span, message).hint("save the file as UTF-8")
}
