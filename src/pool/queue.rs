//! Hands out numbered tasks from a list of jobs, in order.
//!
//! A task's length adapts to the work that the last ones took, so task boundaries depend on timing.

use std::ops::Range;

use parking_lot::Mutex;

/// The last tasks of a job are shorter by up to this factor, so that the workers end together.
const TAPER: u64 = 8;
/// A large job has at least so many tasks for each thread, since cheap units say little of those after them.
const LEAST_TASKS: u64 = 32;

/// The size of a job.
#[derive(Clone, Copy)]
pub(crate) struct Load {
    pub units: u64,
    /// An estimate for all the units, in the planner's measure.
    pub work: f64,
}

pub(crate) struct Task {
    /// Counts from 0 over all the jobs.
    pub number: u64,
    pub job: usize,
    pub units: Range<u64>,
}

pub(crate) struct Queue {
    loads: Vec<Load>,
    task_work: u64,
    threads: u64,
    cursor: Mutex<Cursor>,
}

#[derive(Default)]
struct Cursor {
    number: u64,
    job: usize,
    unit: u64,
    /// The units in the next task, once a task of this job has been measured.
    length: Option<u64>,
    paused: bool,
}

impl Queue {
    pub(super) fn new(loads: Vec<Load>, task_work: u64, threads: usize) -> Queue {
        Queue { loads, task_work, threads: threads as u64, cursor: Mutex::default() }
    }

    /// `last` is the job, the units and the work of the task that the caller has just finished.
    pub(super) fn next(&self, last: Option<(usize, u64, u64)>) -> Option<Task> {
        let mut cursor = self.cursor.lock();
        if let Some((_, units, work)) = last.filter(|&(job, ..)| job == cursor.job) {
            cursor.length =
                Some((units.saturating_mul(self.task_work) / work.max(1)).clamp(1, units.saturating_mul(4)));
        }
        while !cursor.paused {
            let load = self.loads.get(cursor.job)?;
            if cursor.unit == load.units {
                (cursor.job, cursor.unit, cursor.length) = (cursor.job + 1, 0, None);
                continue;
            }
            let guess = (load.units as f64 * (self.task_work as f64 / load.work).min(0.25)) as u64;
            let most = guess.max(load.units / (LEAST_TASKS * self.threads)).max(1);
            let length = cursor.length.map_or(guess.clamp(1, self.task_work), |length| length.min(most));
            let share = (load.units - cursor.unit) / (2 * self.threads - 1);
            let length = share.clamp(length.div_ceil(TAPER), length);
            let units = cursor.unit..load.units.min(cursor.unit.saturating_add(length));
            (cursor.unit, cursor.number) = (units.end, cursor.number + 1);
            return Some(Task { number: cursor.number - 1, job: cursor.job, units });
        }
        None
    }

    /// Hands out no more tasks in this run of the pool.
    pub fn pause(&self) {
        self.cursor.lock().paused = true;
    }

    pub(super) fn resume(&self) {
        self.cursor.lock().paused = false;
    }

    pub fn is_done(&self) -> bool {
        self.cursor.lock().job == self.loads.len()
    }

    pub(super) fn remaining_work(&self) -> f64 {
        let cursor = self.cursor.lock();
        let Some((current, later)) = self.loads[cursor.job..].split_first() else { return 0.0 };
        current.work * (1.0 - cursor.unit as f64 / current.units.max(1) as f64)
            + later.iter().map(|load| load.work).sum::<f64>()
    }
}
