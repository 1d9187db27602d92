//! The short path for plain facts: from bytes to ground terms, with no token and no tree.
//!
//! It reports no errors. At anything unusual it gives up, and the general parser reads that
//! statement again from its start. A long run of facts is read on all threads.

mod chunk;
mod scanner;

use super::lexer::Kind;
use super::parser::Parser;
use crate::diagnostics::Span;
use crate::pool::Pool;
use chunk::Chunk;
use scanner::{Access, Scanner};

/// The bytes that take as long to read as one turn of a join.
const BYTES_PER_TURN: usize = 4;
/// The bytes that are read between two looks at the limits, if one thread reads them.
const STRETCH: usize = 1 << 15;
/// The most chunks that are read at once.
const WAVE: usize = 64;

impl Parser<'_> {
    /// Consumes all plain facts up to the next statement of another kind.
    pub(super) fn facts(&mut self) {
        if !matches!(self.token.kind, Kind::Identifier | Kind::MINUS) {
            return;
        }
        let pool = self.pool.filter(|pool| pool.threads() > 1);
        let length = pool.map_or(STRETCH, |pool| pool.task_work() as usize * BYTES_PER_TURN);
        let start = self.token.start;
        let (mut end, mut alone_until) = (start, start + length);
        while self.facts_alone(&mut end, length) {
            pool.inspect(|pool| pool.expect(((self.text.len() - end) / BYTES_PER_TURN) as u64));
            if let Some(pool) = pool.filter(|_| end >= alone_until) {
                // The waves start short, as the facts may end at any point.
                let (count, before) = ((8 * (end - start) / length).min(WAVE), end);
                if !self.facts_shared(&mut end, Chunk::cut(self.text, before, length, count), pool) {
                    alone_until = end + 8 * count * length;
                }
            }
            self.poll();
            if self.stopped.is_some() {
                self.statement_start = end;
                break;
            }
        }
        if end > start {
            self.seek(end);
        }
    }

    /// Moves `end` over at least `length` bytes of facts, and at least one. Returns false if they end sooner.
    fn facts_alone(&mut self, end: &mut usize, length: usize) -> bool {
        let (mut scanner, goal) = (Scanner::new(self.text, *end, Access::Own(self.terms)), *end + length);
        while let Some((signature, place)) = scanner.next_fact() {
            *end = place.end;
            let span = Span { file: self.file, start: place.start as u32, end: place.end as u32 };
            self.out.add_facts(signature, &scanner.arguments, span);
            if *end >= goal {
                return true;
            }
        }
        false
    }

    /// Moves `end` over the chunks, as far as they were cut between facts. Returns whether that has paid.
    fn facts_shared(&mut self, end: &mut usize, mut chunks: Vec<Chunk>, pool: &Pool) -> bool {
        let (text, terms) = (self.text, &*self.terms);
        pool.for_each(chunks.iter_mut().map(|chunk| (chunk, pool.task_work())).collect(), |it| it.read(text, terms));
        let (mut all, mut saved) = (0, 0);
        for chunk in &chunks {
            all += chunk.place.len();
            if chunk.place.start != *end {
                continue;
            }
            for run in &chunk.runs {
                match run.signature {
                    Some(signature) => {
                        let span = self.range(run.first.start, run.first.end);
                        self.out.add_facts(signature, &chunk.arguments[run.arguments.clone()], span);
                        saved += run.end - std::mem::replace(end, run.end);
                    }
                    None => _ = self.facts_alone(end, run.end - *end),
                }
            }
        }
        saved * 2 > all
    }
}
