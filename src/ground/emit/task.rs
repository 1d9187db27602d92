//! What a worker does with one task: fill a block, format it, and hand the bytes to the stream.

use std::io::Write;
use std::mem::take;

use super::heads::{self, Scratch};
use super::listing::Listing;
use super::{Dialect, too_many_atoms};
use crate::diagnostics::{Diagnostic, Failure, Outcome};
use crate::ground::Engine;
use crate::ground::matcher::{Flow, Halt, Matcher};
use crate::ground::plan::Code;
use crate::ground::profile::Cost;
use crate::ground::split::Split;
use crate::output::{Block, MOST_ATOMS, Stream};
use crate::pool::Task;
use crate::program::{Head, Rule};

/// A block is formatted at this many words, while it is still in the cache.
const FULL: usize = 1 << 12;
/// One with auxiliary atoms gets this far first, since it must wait for the earlier tasks to learn their numbers.
const FULL_WITH_ATOMS: usize = 1 << 17;
/// Formatted bytes are offered to the stream at this size.
const OFFER: usize = 1 << 16;

/// Formats a block, and returns the number of statements.
pub(super) type Render<'a> = dyn Fn(&Block, &mut Vec<u8>) -> u64 + Sync + 'a;

pub(super) enum Job<'a> {
    Rule(&'a Rule, &'a Code, Split<'a>),
    List(&'a Listing),
}

pub(super) struct Totals {
    pub next_atom: i64,
    pub statements: u64,
    pub work: u64,
    pub warnings: Vec<Diagnostic>,
}

/// A worker's way to the stream.
struct Outlet<'a, 'o> {
    stream: &'a Stream<'o>,
    render: &'a Render<'a>,
    task: u64,
    block: Block,
    bytes: Vec<u8>,
    statements: u64,
}

impl Outlet<'_, '_> {
    #[inline]
    fn relieve(&mut self, matcher: &mut Matcher<'_>) -> Flow {
        if self.block.len() < FULL { Ok(()) } else { self.flush(matcher) }
    }

    #[inline(never)]
    fn flush(&mut self, matcher: &mut Matcher<'_>) -> Flow {
        if self.block.used() > 0 && self.block.len() < FULL_WITH_ATOMS {
            return Ok(());
        }
        self.relocate(matcher)?;
        self.format(false)
    }

    fn relocate(&mut self, matcher: &mut Matcher<'_>) -> Flow {
        if self.block.used() > 0 {
            let base = self.stream.base(self.task).ok_or(Halt)?;
            if base + i64::from(self.block.used()) >= MOST_ATOMS.into() {
                return Err(matcher.fail(too_many_atoms(Some(matcher.rule))));
            }
            self.block.relocate(base as i32);
        }
        Ok(())
    }

    fn format(&mut self, is_last: bool) -> Flow {
        self.statements += (self.render)(&self.block, &mut self.bytes);
        self.block.clear();
        let waits = !is_last && self.bytes.len() < OFFER;
        if waits || self.stream.write(self.task, &mut self.bytes, is_last) { Ok(()) } else { Err(Halt) }
    }
}

struct Worker<'a, 'o> {
    matcher: Matcher<'a>,
    outlet: Outlet<'a, 'o>,
    scratch: Scratch,
    /// The first failure, with its task.
    failure: Option<(u64, Failure)>,
}

pub(super) fn run(
    engine: &Engine,
    jobs: &[Job<'_>],
    render: &Render<'_>,
    dialect: &Dialect,
    first_atom: i32,
    out: &mut (dyn Write + Send),
) -> Outcome<Totals> {
    let load = |job: &Job<'_>| match job {
        Job::Rule(.., split) => split.load(),
        Job::List(listing) => listing.load(),
    };
    let (queue, stream) = (engine.pool.queue(jobs.iter().map(load).collect()), Stream::new(out, first_atom));
    let new = || {
        let mut matcher = engine.matcher();
        matcher.keeps_facts = dialect.facts_in_bodies;
        let outlet =
            Outlet { stream: &stream, render, task: 0, block: Block::default(), bytes: Vec::new(), statements: 0 };
        Worker { matcher, outlet, scratch: Scratch::default(), failure: None }
    };
    let workers = engine.pool.run(&queue, new, |worker, task| {
        let (before, number) = (worker.matcher.work, task.number);
        worker.outlet.task = number;
        worker.outlet.block.restart(first_atom);
        let (job, start, statements) = (&jobs[task.job], engine.profile.start(), worker.outlet.statements);
        let flow = worker.write(job, task);
        if let Job::Rule(rule, ..) = job {
            let (matches, statements) = (take(&mut worker.matcher.matches), worker.outlet.statements - statements);
            engine.profile.add(rule.span, start, Cost { matches, statements, ..Cost::default() });
        }
        if flow.is_err() {
            worker.failure = worker.failure.take().or(worker.matcher.outcome().err().map(|failure| (number, failure)));
            queue.pause();
            stream.abort();
        }
        worker.matcher.work - before
    });
    let work = workers.iter().map(|worker| worker.matcher.work).sum();
    let (mut statements, mut warnings, mut failures) = (0, Vec::new(), Vec::new());
    for worker in workers {
        statements += worker.outlet.statements;
        warnings.extend(worker.matcher.warnings);
        failures.extend(worker.failure);
    }
    let next_atom = stream.finish()?;
    match failures.into_iter().min_by_key(|(task, _)| *task) {
        Some((_, failure)) => Err(failure),
        None => Ok(Totals { next_atom, statements, work, warnings }),
    }
}

impl<'a> Worker<'a, '_> {
    fn write(&mut self, job: &Job<'_>, task: Task) -> Flow {
        let Worker { matcher, outlet, scratch, .. } = self;
        let needs_atoms = match job {
            Job::Rule(rule, code, _) => {
                code.has_double_negation || !code.plan.inner.is_empty() || matches!(rule.head, Head::Aggregate(..))
            }
            Job::List(_) => false,
        };
        if !needs_atoms {
            outlet.stream.count(task.number, 0);
        }
        match *job {
            Job::List(listing) => {
                for unit in task.units {
                    matcher.work += listing.write(unit, &matcher.store[listing.pred], matcher.terms, &mut outlet.block);
                    matcher.watch.check().map_err(|reason| matcher.fail(reason))?;
                    outlet.relieve(matcher)?;
                }
            }
            Job::Rule(Rule { head: Head::False, .. }, _, ref split) if !needs_atoms => {
                split.run(task.units, matcher, &mut |matcher: &mut Matcher<'a>| {
                    outlet.block.rule(&[], &matcher.literals);
                    outlet.relieve(matcher)
                })?;
            }
            Job::Rule(Rule { head: Head::Atom(atom), .. }, code, ref split) if !needs_atoms => {
                let table = &matcher.store[atom.pred];
                split.run(task.units, matcher, &mut |matcher: &mut Matcher<'a>| {
                    heads::normal(table, &matcher.frame, &code.plan.values, &matcher.literals, &mut outlet.block);
                    outlet.relieve(matcher)
                })?;
            }
            Job::Rule(rule, code, ref split) => split.run(task.units, matcher, &mut |matcher: &mut Matcher<'a>| {
                heads::write(matcher, rule, &code.plan, scratch, &mut outlet.block)?;
                outlet.relieve(matcher)
            })?,
        }
        if needs_atoms {
            outlet.relocate(matcher)?;
            outlet.stream.count(task.number, outlet.block.used());
        }
        outlet.format(true)
    }
}
