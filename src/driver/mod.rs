//! Runs the phases in order. All reading and writing starts here.

mod check;
mod derive;
mod diminish;
mod error;
mod estimate;
mod growth;
mod load;
mod messages;
mod progress;
mod settings;
mod sizes;
mod stats;
mod why;
mod write;

use std::time::Instant;

use rustc_hash::FxHashMap;

pub(crate) use diminish::SubsetFile;
pub use error::{Error, ErrorKind};
pub(crate) use estimate::{Key, Method};
pub(crate) use growth::Growth;
pub(crate) use progress::ERASE;
pub use settings::Format;
pub(crate) use settings::{Input, Layout, Settings};
pub use stats::{Reuse, Stats};

use crate::diagnostics::{Diagnostic, Outcome, Sources, Span};
use crate::ground::Engine;
use crate::ground::profile::Profile;
use crate::limits::Watch;
use crate::program::Constants;
use crate::syntax::Parsed;
use crate::term::Terms;

/// Source terms nest 10,000 deep at most, and the phases before grounding recurse over them.
const STACK: usize = 256 << 20;

/// A program that has been read, and its grounding so far.
pub(crate) struct Session {
    pub settings: Settings,
    pub sources: Sources,
    pub parsed: Parsed,
    pub constants: Constants,
    pub engine: Engine,
    pub stats: Stats,
    /// For the profile, the statements that each rule was expected to give.
    pub expected: FxHashMap<Span, f64>,
    /// The number of warnings so far.
    warnings: usize,
}

impl Session {
    /// Reads the program and runs `body` on it.
    pub fn run<T>(settings: &Settings, body: impl FnOnce(&mut Session) -> Outcome<T>) -> Result<T, Error> {
        let mut session = Session::new(settings);
        let result = session.guarded(|session| {
            session.read()?;
            body(session)
        });
        if settings.is_last_run {
            std::mem::forget(session);
        }
        result
    }

    pub fn new(settings: &Settings) -> Session {
        let watch = Watch::new(settings.time_limit, settings.memory_limit, settings.cancel.clone());
        let threads = settings.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let (sources, parsed, constants, stats, expected) = Default::default();
        let mut engine = Engine::new(Terms::new(), watch, threads);
        engine.profile = settings.profile.map_or_else(Profile::default, |_| Profile::recording());
        Session { settings: settings.clone(), sources, parsed, constants, engine, stats, expected, warnings: 0 }
    }

    /// Runs `body` on a large stack, while another thread shows the progress.
    pub fn guarded<T>(&mut self, body: impl FnOnce(&mut Session) -> Outcome<T>) -> Result<T, Error> {
        let outcome = std::thread::scope(|scope| {
            let (_running, done) = crossbeam::channel::bounded::<()>(0);
            if self.settings.progress {
                let watch = self.engine.watch.clone();
                let _ = std::thread::Builder::new().spawn_scoped(scope, move || progress::show(&watch, &done));
            }
            // `stacker` would panic if it got no address space.
            let is_possible = std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(STACK);
            is_possible.map_err(|error| Diagnostic::error(None, format!("cannot reserve a stack: {error}")))?;
            stacker::grow(STACK, || body(self))
        });
        self.flush_warnings();
        outcome.map_err(|failure| self.error(failure))
    }

    /// Adds the time that `body` takes to a phase.
    pub fn timed<T>(&mut self, phase: &'static str, body: impl FnOnce(&mut Session) -> T) -> T {
        let (_span, start) = (tracing::info_span!("phase", phase).entered(), Instant::now());
        let result = body(self);
        self.stats.add_time(phase, start.elapsed());
        result
    }
}
