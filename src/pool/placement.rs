//! Keeps a helper off the core of the thread that woke it.
//!
//! Linux often starts or wakes a thread on the waker's core, and parts the two only at a later tick of
//! its clock. Those milliseconds are much of a short run.

/// The core that a thread ran on, where the system tells.
#[derive(Clone, Copy, Default)]
pub(super) struct Core(Option<usize>);

impl Core {
    /// Lets a helper that is on this core run, so that it can leave.
    pub fn make_way() {
        std::thread::yield_now();
    }
}

#[cfg(target_os = "linux")]
impl Core {
    pub fn current() -> Core {
        Core(nix::sched::sched_getcpu().ok())
    }

    /// Moves this thread to another core if it is on that one. Afterwards it may run wherever it could before.
    pub fn leave(self) -> Option<()> {
        use nix::sched::{sched_getaffinity, sched_setaffinity};
        let core = self.0.filter(|&core| Core::current().0 == Some(core))?;
        let this_thread = nix::unistd::Pid::from_raw(0);
        let allowed = sched_getaffinity(this_thread).ok()?;
        let mut others = allowed;
        others.unset(core).ok()?;
        sched_setaffinity(this_thread, &others).ok()?;
        sched_setaffinity(this_thread, &allowed).ok()
    }
}

#[cfg(not(target_os = "linux"))]
impl Core {
    pub fn current() -> Core {
        Core(None)
    }

    pub fn leave(self) -> Option<()> {
        self.0.map(drop)
    }
}
