//! The helper threads, which stay alive from one run of the pool to the next.
//!
//! Many runs are shorter than a millisecond. A thread that sleeps between them wakes late, and
//! often on the core of the thread that woke it, where the two then take turns. So a thread that
//! waits keeps its core for a moment, and yields it only to other work.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon_core::{ThreadPool, ThreadPoolBuilder, Yield};

use super::placement::Core;

/// Matching recurses once for each scan of a body.
const STACK: usize = 16 << 20;
/// How long a thread waits before it sleeps.
const PATIENCE: Duration = Duration::from_millis(5);

/// Polls `is_over` for a moment. If it stays false, the caller should go on to sleep.
pub(crate) fn poll_briefly(mut is_over: impl FnMut() -> bool) -> bool {
    let mut start = None;
    while !is_over() {
        if start.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
            return false;
        }
        std::thread::yield_now();
    }
    true
}

pub(super) struct Crew {
    threads: ThreadPool,
    /// The helpers that poll for work.
    awake: Arc<AtomicUsize>,
}

impl Crew {
    /// `None` if the system refuses the threads.
    pub fn new(helpers: usize) -> Option<Crew> {
        let threads = ThreadPoolBuilder::new().num_threads(helpers).stack_size(STACK).build().ok()?;
        Some(Crew { threads, awake: Arc::default() })
    }

    pub fn is_awake(&self) -> bool {
        self.awake.load(Relaxed) > 0
    }

    /// Makes the helpers poll for work, unless they do.
    pub fn wake(&self) {
        if self.awake.compare_exchange(0, self.threads.current_num_threads(), Relaxed, Relaxed).is_err() {
            return;
        }
        let (awake, core) = (Arc::clone(&self.awake), Core::current());
        self.threads.spawn_broadcast(move |_| {
            core.leave();
            while poll_briefly(|| rayon_core::yield_now() == Some(Yield::Executed)) {}
            awake.fetch_sub(1, Relaxed);
        });
        // A helper can leave this core only once it runs.
        std::thread::yield_now();
    }

    /// Runs `own` on this thread, and `help` as many times as there are helpers.
    pub fn join(&self, own: impl FnOnce(), help: &(dyn Fn() + Sync)) {
        self.wake();
        let helpers = self.threads.current_num_threads();
        let busy = AtomicUsize::new(helpers);
        self.threads.in_place_scope(|scope| {
            for _ in 0..helpers {
                scope.spawn(|_| {
                    help();
                    busy.fetch_sub(1, Relaxed);
                });
            }
            own();
            poll_briefly(|| busy.load(Relaxed) == 0);
        });
    }
}
