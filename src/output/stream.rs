//! Puts the output of parallel tasks in order, with bounded memory.
//!
//! Two things pass from each task to the next: the turn to write, and the first free number for
//! auxiliary atoms. A task only ever waits for earlier ones, which are all running or done.

use std::collections::BTreeMap;
use std::io::{self, Write};

use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::pool::poll_briefly;

/// A task waits for its turn when this much output is parked, or is in its own buffer.
const PARKED: usize = 1 << 20;

pub(crate) struct Stream<'a> {
    state: Mutex<State<'a>>,
    changed: Condvar,
}

struct State<'a> {
    out: &'a mut (dyn Write + Send),
    writing: u64,
    parked: BTreeMap<u64, Vec<u8>>,
    parked_bytes: usize,
    spare: Vec<Vec<u8>>,
    /// The first task whose auxiliary atoms are not counted, and the number that they start at.
    counting: u64,
    next_atom: i64,
    counts: BTreeMap<u64, i32>,
    error: Option<io::Error>,
    aborted: bool,
}

impl<'a> Stream<'a> {
    pub fn new(out: &'a mut (dyn Write + Send), first_atom: i32) -> Stream<'a> {
        let (parked, spare, counts) = Default::default();
        let next_atom = first_atom.into();
        let state = State {
            out,
            writing: 0,
            parked,
            parked_bytes: 0,
            spare,
            counting: 0,
            next_atom,
            counts,
            error: None,
            aborted: false,
        };
        Stream { state: Mutex::new(state), changed: Condvar::new() }
    }

    /// Says how many auxiliary atoms a task uses. Each task does so once.
    pub fn count(&self, task: u64, atoms: i32) {
        let state = &mut *self.wait_while(|_| false);
        state.counts.insert(task, atoms);
        while let Some(atoms) = state.counts.remove(&state.counting) {
            state.counting += 1;
            state.next_atom += i64::from(atoms);
        }
        self.changed.notify_all();
    }

    /// The number of the first auxiliary atom of a task that has not been counted yet.
    pub fn base(&self, task: u64) -> Option<i64> {
        let state = self.wait_while(|state| state.counting < task);
        (!state.aborted).then_some(state.next_atom)
    }

    /// Takes the bytes if it can. Returns false if the stream has failed.
    pub fn write(&self, task: u64, bytes: &mut Vec<u8>, is_last: bool) -> bool {
        let is_full = |state: &State<'_>| if is_last { state.parked_bytes } else { bytes.len() } > PARKED;
        let state = &mut *self.wait_while(|state| state.writing < task && is_full(state));
        if state.writing == task {
            state.put(bytes);
            state.writing += u64::from(is_last);
            while let Some(mut parked) = state.parked.remove(&state.writing) {
                state.parked_bytes -= parked.len();
                state.put(&mut parked);
                state.spare.push(parked);
                state.writing += 1;
            }
            self.changed.notify_all();
        } else if is_last {
            state.parked_bytes += bytes.len();
            state.parked.insert(task, std::mem::replace(bytes, state.spare.pop().unwrap_or_default()));
        }
        !state.aborted
    }

    fn wait_while(&self, must_wait: impl Fn(&State<'_>) -> bool) -> MutexGuard<'_, State<'a>> {
        let must_wait = |state: &State<'_>| must_wait(state) && !state.aborted;
        let mut locked = None;
        poll_briefly(|| {
            locked = self.state.try_lock().filter(|state| !must_wait(state));
            locked.is_some()
        });
        let mut state = locked.unwrap_or_else(|| self.state.lock());
        self.changed.wait_while(&mut state, |state| must_wait(state));
        state
    }

    /// Releases the tasks that wait for one that has failed.
    pub fn abort(&self) {
        self.state.lock().aborted = true;
        self.changed.notify_all();
    }

    /// The first unused atom number.
    pub fn finish(self) -> io::Result<i64> {
        let state = self.state.into_inner();
        state.error.map_or(Ok(state.next_atom), Err)
    }
}

impl State<'_> {
    fn put(&mut self, bytes: &mut Vec<u8>) {
        if !self.aborted {
            self.error = self.out.write_all(bytes).err();
            self.aborted = self.error.is_some();
        }
        bytes.clear();
    }
}
