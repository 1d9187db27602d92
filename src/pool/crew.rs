//! The helper threads, which stay alive from one run of the pool to the next.
//!
//! The caller offers a job, starts on the work itself, and withdraws the offer when none is left. So it never waits
//! for a helper that has not begun. The scopes of `rayon` and `crossbeam` do, which on a busy machine makes
//! programs with many short rounds two to three times slower. That is the reason for the `unsafe` here.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use parking_lot::{Condvar, Mutex, MutexGuard};

use super::placement::Core;
use super::poll_briefly;

/// Matching recurses once for each scan of a body.
const STACK: usize = 16 << 20;

type Job<'a> = &'a (dyn Fn() + Sync);

pub(super) struct Crew(Arc<Shared>);

/// The counters change only while `board` is locked. They are atomic so that they can be polled.
#[derive(Default)]
struct Shared {
    board: Mutex<Board>,
    /// How often the helpers have been called.
    calls: AtomicU64,
    called: Condvar,
    /// The helpers that are inside the job.
    busy: AtomicUsize,
    idle: Condvar,
    asleep: AtomicUsize,
}

#[derive(Default)]
struct Board {
    job: Option<Job<'static>>,
    /// Whether an [`Offer`] exists.
    is_taken: bool,
    is_closed: bool,
    /// Where the thread ran that woke the helpers.
    waker: Core,
    panic: Option<Box<dyn Any + Send>>,
}

/// Once this is dropped, no helper uses the job.
struct Offer<'a>(&'a Shared);

impl Drop for Offer<'_> {
    fn drop(&mut self) {
        let Shared { board, busy, idle, .. } = self.0;
        board.lock().job = None;
        poll_briefly(|| busy.load(Relaxed) == 0);
        let mut board = board.lock();
        idle.wait_while(&mut board, |_| busy.load(Relaxed) > 0);
        board.is_taken = false;
    }
}

impl Crew {
    /// Has fewer helpers if the system refuses threads.
    pub fn new(helpers: usize) -> Crew {
        let shared = Arc::new(Shared::default());
        let start = |_: &usize| {
            let (shared, core) = (Arc::clone(&shared), Core::current());
            std::thread::Builder::new().stack_size(STACK).spawn(move || shared.serve(core)).is_ok()
        };
        if (0..helpers).take_while(start).count() > 0 {
            Core::make_way();
        }
        Crew(shared)
    }

    pub fn is_awake(&self) -> bool {
        self.0.asleep.load(Relaxed) == 0
    }

    /// Makes the helpers poll for a job.
    pub fn wake(&self) {
        self.0.call(self.0.board.lock());
    }

    /// Runs `own` on this thread, and `help` on each helper that comes before that is done.
    pub fn join(&self, own: impl FnOnce(), help: Job<'_>) {
        let mut board = self.0.board.lock();
        if std::mem::replace(&mut board.is_taken, true) {
            drop(board);
            return own();
        }
        let offer = Offer(&self.0);
        // SAFETY: only the lifetime changes. A helper copies the job and counts itself busy under one lock, and uses
        // it only while it is counted. `offer` is dropped before this function returns or unwinds, which takes the
        // job from the board and then waits until none is busy.
        #[allow(unsafe_code)]
        let job = unsafe { std::mem::transmute::<Job<'_>, Job<'static>>(help) };
        board.job = Some(job);
        self.0.call(board);
        own();
        drop(offer);
        let panic = self.0.board.lock().panic.take();
        if let Some(panic) = panic {
            resume_unwind(panic);
        }
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        let mut board = self.0.board.lock();
        board.is_closed = true;
        self.0.calls.fetch_add(1, Relaxed);
        self.0.called.notify_all();
    }
}

impl Shared {
    fn call(&self, mut board: MutexGuard<'_, Board>) {
        self.calls.fetch_add(1, Relaxed);
        if self.asleep.swap(0, Relaxed) > 0 {
            board.waker = Core::current();
            drop(board);
            self.called.notify_all();
            Core::make_way();
        }
    }

    /// The life of a helper.
    fn serve(&self, starter: Core) {
        starter.leave();
        let mut seen = 0;
        loop {
            poll_briefly(|| self.calls.load(Relaxed) != seen);
            let mut board = self.board.lock();
            if self.calls.load(Relaxed) == seen {
                self.asleep.fetch_add(1, Relaxed);
                self.called.wait_while(&mut board, |_| self.calls.load(Relaxed) == seen);
                let waker = board.waker;
                drop(board);
                waker.leave();
                continue;
            } else if board.is_closed {
                return;
            }
            seen = self.calls.load(Relaxed);
            let Some(job) = board.job else { continue };
            self.busy.fetch_add(1, Relaxed);
            let panic = MutexGuard::unlocked(&mut board, || catch_unwind(AssertUnwindSafe(job)).err());
            board.panic = board.panic.take().or(panic);
            self.busy.fetch_sub(1, Relaxed);
            self.idle.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs `help` on a helper, however late that comes.
    fn with_helper(crew: &Crew, help: impl Fn() + Sync) {
        let (sender, receiver) = std::sync::mpsc::channel();
        crew.join(|| receiver.recv().unwrap(), &|| {
            sender.send(()).unwrap();
            help();
        });
    }

    #[test]
    fn a_job_has_ended_on_all_helpers_when_the_caller_goes_on() {
        let (crew, inside) = (Crew::new(3), AtomicUsize::new(0));
        for round in 0..200 {
            with_helper(&crew, || {
                inside.fetch_add(1, Relaxed);
                std::thread::sleep(std::time::Duration::from_micros(if round % 50 == 0 { 8000 } else { 20 }));
                inside.fetch_sub(1, Relaxed);
            });
            assert_eq!(inside.load(Relaxed), 0);
        }
    }

    #[test]
    fn a_panic_of_a_helper_reaches_the_caller_and_the_crew_goes_on() {
        let crew = Crew::new(1);
        let panic = catch_unwind(AssertUnwindSafe(|| with_helper(&crew, || resume_unwind(Box::new(7)))));
        assert_eq!(panic.unwrap_err().downcast_ref(), Some(&7));
        with_helper(&crew, || ());
    }

    #[test]
    fn a_job_inside_a_job_runs_alone() {
        let (crew, runs) = (Crew::new(1), AtomicUsize::new(0));
        with_helper(&crew, || crew.join(|| _ = runs.fetch_add(1, Relaxed), &|| unreachable!()));
        assert_eq!(runs.into_inner(), 1);
    }
}
