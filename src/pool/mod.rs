//! The worker pool.
//!
//! Task boundaries depend on timing, so callers make their results depend only on the order of the
//! units. The calling thread starts alone and brings in the others once the work is large enough
//! to pay for them.

mod crew;
mod placement;
mod queue;
mod waiting;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use parking_lot::Mutex;

use crew::Crew;
pub(crate) use queue::{Load, Queue, Task};
pub(crate) use waiting::{lock_soon, poll_briefly};

/// The work that a task should take, in turns of a join's loops.
const TASK_WORK: u64 = 1 << 13;
/// More threads than this are not started.
const MOST_THREADS: usize = 256;

/// A result, and the work that it took.
type Measured<R> = (R, u64);

pub(crate) struct Pool {
    threads: usize,
    task_work: u64,
    /// Started by the first large run.
    crew: OnceLock<Crew>,
    /// The work that helpers would have shared, had they been awake. Enough of it wakes them.
    missed: AtomicU64,
}

impl Pool {
    /// `FRUGO_GRAIN` sets the work for a task, so that tests can split small joins.
    pub fn new(threads: usize) -> Pool {
        let grain = std::env::var("FRUGO_GRAIN").ok().and_then(|grain| grain.parse().ok());
        let (threads, task_work) = (threads.clamp(1, MOST_THREADS), grain.unwrap_or(TASK_WORK).max(1));
        Pool { threads, task_work, crew: OnceLock::new(), missed: AtomicU64::new(0) }
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    pub fn task_work(&self) -> u64 {
        self.task_work
    }

    /// Whether so much work is worth cutting up for several threads.
    pub fn shares(&self, work: u64) -> bool {
        self.threads > 1 && work > 16 * self.task_work
    }

    pub fn queue(&self, loads: Vec<Load>) -> Queue {
        Queue::new(loads, self.task_work, self.threads)
    }

    /// Applies `work` to each item, and keeps their order.
    pub fn map<I: Sync, W: Send, R: Send>(
        &self,
        items: &[I],
        new: impl Fn() -> W + Sync,
        work: impl Fn(&mut W, &I) -> Measured<R> + Sync,
    ) -> Vec<Measured<R>> {
        let queue = self.queue(vec![Load { units: items.len() as u64, work: 64.0 * items.len() as f64 }]);
        let run = |(worker, done): &mut (W, Vec<(u64, Measured<R>)>), task: Task| {
            let before = done.len();
            done.extend(task.units.map(|unit| (unit, work(worker, &items[unit as usize]))));
            done[before..].iter().map(|(_, (_, work))| work).sum()
        };
        let mut done: Vec<_> = self.run(&queue, || (new(), Vec::new()), run).into_iter().flat_map(|it| it.1).collect();
        done.sort_by_key(|(unit, _)| *unit);
        done.into_iter().map(|(_, result)| result).collect()
    }

    /// Applies `work` to the parts of a range, each of whose members takes about `turns`.
    pub fn over_range<W: Send>(
        &self,
        range: Range<u32>,
        turns: u64,
        new: impl Fn() -> W + Sync,
        work: impl Fn(&mut W, Range<u32>) + Sync,
    ) -> Vec<W> {
        let units = range.len() as u64;
        self.run(&self.queue(vec![Load { units, work: (units * turns) as f64 }]), new, |worker, Task { units, .. }| {
            work(worker, range.start + units.start as u32..range.start + units.end as u32);
            (units.end - units.start) * turns
        })
    }

    /// Applies `work` to each item, the largest first. Each comes with an estimate of its work.
    pub fn for_each<I: Send>(&self, mut items: Vec<(I, u64)>, work: impl Fn(I) + Sync) {
        items.sort_by_key(|&(_, estimate)| Reverse(estimate));
        if items.get(1).is_none_or(|&(_, second)| second < self.least_shared()) {
            return items.into_iter().for_each(|(item, _)| work(item));
        }
        let queue = self.queue(items.iter().map(|&(_, work)| Load { units: 1, work: work as f64 }).collect());
        let items: Vec<_> = items.into_iter().map(|item| Mutex::new(Some(item))).collect();
        let run = |(): &mut (), task: Task| {
            let (item, estimate) = items[task.job].lock().take().expect("each task is handed out once");
            work(item);
            estimate
        };
        self.run(&queue, || (), run);
    }

    /// Runs tasks until the queue is empty or paused, and returns the state of each worker.
    /// `work` returns the work that a task took.
    pub fn run<W: Send>(
        &self,
        queue: &Queue,
        new: impl Fn() -> W + Sync,
        work: impl Fn(&mut W, Task) -> u64 + Sync,
    ) -> Vec<W> {
        queue.resume();
        let drain = |worker: &mut W, allowance: u64| {
            let (mut last, mut spent) = (None, 0);
            while spent < allowance {
                let Some(task) = queue.next(last) else { break };
                let (job, units) = (task.job, task.units.end - task.units.start);
                let took = work(worker, task);
                (last, spent) = (Some((job, units, took)), spent + took + 16);
            }
            spent
        };
        let (mut first, allowance) = (new(), self.work_alone(queue));
        let spent = drain(&mut first, allowance);
        if spent < allowance {
            self.missed.fetch_add(spent.saturating_sub(self.least_shared()), Relaxed);
            return vec![first];
        }
        self.missed.store(0, Relaxed);
        let workers = Mutex::new(Vec::new());
        let help = || {
            let mut worker = new();
            drain(&mut worker, u64::MAX);
            workers.lock().push(worker);
        };
        self.crew().join(|| _ = drain(&mut first, u64::MAX), &help);
        std::iter::once(first).chain(workers.into_inner()).collect()
    }

    /// Says that about so much work is near. Helpers take a while to start.
    pub fn expect(&self, work: u64) {
        if self.threads > 1 && work > 2 * self.task_work {
            self.crew().wake();
        }
    }

    fn crew(&self) -> &Crew {
        self.crew.get_or_init(|| Crew::new(self.threads - 1))
    }

    /// The work that the calling thread does before it asks for help. Estimates can be far too low.
    fn work_alone(&self, queue: &Queue) -> u64 {
        if self.threads == 1 {
            return u64::MAX;
        }
        let is_awake = self.crew.get().is_some_and(Crew::is_awake);
        let waking = if is_awake { 0 } else { (2 * self.task_work).saturating_sub(self.missed.load(Relaxed)) };
        let least = waking.max(self.least_shared());
        if queue.remaining_work() > 8.0 * least as f64 { 0 } else { least }
    }

    /// Less work is not worth handing over, even to a helper that is awake.
    fn least_shared(&self) -> u64 {
        self.task_work.div_ceil(12)
    }
}
