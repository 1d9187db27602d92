//! Waiting for another thread without going to sleep.
//!
//! Many runs of the pool are shorter than a millisecond, and a thread that sleeps between them wakes late.

use std::time::{Duration, Instant};

use parking_lot::{Mutex, MutexGuard};

/// How long a thread keeps its core. On a busy machine, giving it up costs a whole time slice.
const SPIN: Duration = Duration::from_micros(100);
/// How long a thread then stays ready, but lets other work go first.
const PATIENCE: Duration = Duration::from_millis(5);

/// Polls `is_over` for a moment. If it stays false, the caller should go on to sleep.
pub(crate) fn poll_briefly(mut is_over: impl FnMut() -> bool) -> bool {
    let mut start = None;
    while !is_over() {
        match start.get_or_insert_with(Instant::now).elapsed() {
            waited if waited < SPIN => (0..8).for_each(|_| std::hint::spin_loop()),
            waited if waited < PATIENCE => std::thread::yield_now(),
            _ => return false,
        }
    }
    true
}

/// Takes a lock that is held for so short a time that sleeping would cost more.
#[inline]
pub(crate) fn lock_soon<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.try_lock().unwrap_or_else(|| {
        poll_briefly(|| !mutex.is_locked());
        mutex.lock()
    })
}
