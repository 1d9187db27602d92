//! One round: workers collect head atoms from read-only tables, and hand them to the merge.
//!
//! A round runs in waves. New atoms enter their tables after each, so that the next can skip them.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Budget;
use super::merge::{Batch, Merge};
use crate::diagnostics::{Class, Diagnostic, Outcome};
use crate::ground::aggregate::{Group, Measure, Truth, conjunction_truth};
use crate::ground::matcher::{Flow, Halt, Matcher};
use crate::ground::plan::Code;
use crate::ground::profile::Cost;
use crate::ground::split::Split;
use crate::ground::store::with_key;
use crate::ground::{Engine, Gate};
use crate::pool::Task;
use crate::program::{Aggregate, Head, Pred, Rule};
use crate::term::Term;

/// A wave ends when its heads have this many terms.
const WAVE: usize = 1 << 18;
/// The room that a worker has for heads at first. Growing a buffer holds a lock of the allocator, which the
/// thread that frees a batch needs too.
const HEADS: usize = 1 << 13;

pub(super) struct Job<'r> {
    pub rule: &'r Rule,
    pub code: &'r Code,
    pub pred: Pred,
    pub seeks_facts: bool,
    pub is_cost: bool,
}

struct Worker<'a> {
    matcher: Matcher<'a>,
    group: Group,
    heads: Vec<Term>,
}

fn flag(is_fact: bool) -> Term {
    if is_fact { Term::ONE } else { Term::ZERO }
}

/// Returns the predicates that have gained atoms.
pub(super) fn run(
    engine: &mut Engine,
    jobs: &[Job<'_>],
    gate: &mut dyn Gate,
    budget: &mut Budget,
) -> Outcome<Vec<Pred>> {
    let mut matcher = engine.matcher();
    let mut splits = Vec::with_capacity(jobs.len());
    for job in jobs {
        matcher.seeks_facts = job.seeks_facts;
        splits.push(Split::new(job.code, &mut matcher, &engine.pool));
    }
    matcher.outcome()?;
    let (mut warnings, mut work, mut is_long) = (matcher.warnings, matcher.work, false);
    let queue = engine.pool.queue(splits.iter().map(Split::load).collect());
    let (mut goes_on, mut merge, mut wave) = (*budget > 0, Merge::new(jobs, gate, budget), AtomicUsize::new(0));
    while goes_on {
        let new = || Worker { matcher: engine.matcher(), group: Group::default(), heads: Vec::with_capacity(HEADS) };
        let workers = engine.pool.run(&queue, new, |worker, task| {
            let (before, start, number) = (worker.matcher.work, engine.profile.start(), task.number);
            let batch = worker.collect(&jobs[task.job], &splits[task.job], task);
            let (matches, terms) = (std::mem::take(&mut worker.matcher.matches), batch.heads.len());
            engine.profile.add(jobs[batch.job].rule.span, start, Cost { matches, ..Cost::default() });
            if wave.fetch_add(terms, Relaxed) + terms > WAVE || batch.outcome.is_err() {
                queue.pause();
            }
            if !merge.hand_in(number, batch, engine) {
                queue.pause();
            }
            worker.matcher.work - before
        });
        for worker in workers {
            work += worker.matcher.work;
            warnings.extend(worker.matcher.warnings);
        }
        merge.catch_up(engine);
        // When a pause is only for a table to grow depends on timing, so the wave goes on unchanged.
        if *wave.get_mut() > WAVE || queue.is_done() || merge.has_failed() {
            is_long |= std::mem::take(wave.get_mut()) > WAVE;
            engine.terms.settle(&engine.pool);
            goes_on = merge.commit(engine)? && !queue.is_done();
        }
    }
    engine.warn(warnings);
    // Later waves skip the heads of earlier ones, so their work depends on timing. An estimate does not.
    let estimate = || jobs.iter().map(|job| job.code.cost).sum::<f64>().clamp(WAVE as f64, u32::MAX.into()) as u64;
    engine.work += if is_long { estimate() } else { work };
    engine.joins += jobs.len() as u64;
    let mut changed = Vec::new();
    for job in jobs {
        let table = &mut engine.store[job.pred];
        changed.extend(table.publish().then_some(job.pred));
    }
    Ok(changed)
}

impl<'a> Worker<'a> {
    fn collect(&mut self, job: &Job<'_>, split: &Split<'_>, task: Task) -> Batch {
        let Worker { matcher, group, heads } = self;
        let (table, slots) = (&matcher.store[job.pred], &job.code.plan.values[..]);
        heads.clear();
        matcher.seeks_facts = job.seeks_facts;
        let _ = match &job.rule.head {
            Head::Aggregate(_, aggregate) => split.run(task.units, matcher, &mut |matcher: &mut Matcher<'a>| {
                evaluate(matcher, group, aggregate, job, heads)
            }),
            Head::Conjunction(..) => split.run(task.units, matcher, &mut |matcher: &mut Matcher<'a>| {
                let truth = conjunction_truth(matcher, &job.code.plan.inner)?;
                if truth != Truth::False {
                    heads.extend(matcher.values(slots).into_iter().chain([flag(truth == Truth::True)]));
                }
                Ok(())
            }),
            Head::Atom(_) if job.is_cost => split.run(task.units, matcher, &mut |matcher: &mut Matcher<'a>| {
                let tuple = matcher.values(slots);
                if is_cost(matcher, &tuple)? {
                    heads.extend(tuple.into_iter().chain([flag(job.seeks_facts && matcher.literals.is_empty())]));
                }
                Ok(())
            }),
            head => {
                let selects = matches!(head, Head::Select(_));
                split.run(task.units, matcher, &mut |matcher: &mut Matcher<'a>| {
                    let is_fact = selects || job.seeks_facts && matcher.literals.is_empty();
                    with_key(
                        &matcher.frame,
                        slots,
                        #[inline(always)]
                        |args| {
                            // A projection gives the same head many times in a row.
                            let last = heads.len().checked_sub(args.len() + 1).map(|start| &heads[start..]);
                            let is_repeated = last.is_some_and(|last| {
                                args.iter().zip(last).all(|(a, b)| a == b) && last[args.len()] == flag(is_fact)
                            });
                            if !is_repeated && table.tuples.find(args).is_none_or(|row| is_fact && !table.is_fact(row))
                            {
                                heads.extend_from_slice(args);
                                heads.push(flag(is_fact));
                            }
                        },
                    );
                    Ok(())
                })
            }
        };
        let heads = if heads.len() > WAVE { std::mem::take(heads) } else { heads.clone() };
        Batch { job: task.job, heads, outcome: matcher.outcome() }
    }
}

/// Whether the priority and the weight are numbers. Numbers that clasp cannot take are an error.
fn is_cost(matcher: &mut Matcher<'_>, tuple: &[Term]) -> Result<bool, Halt> {
    let span = matcher.rule;
    let (Some(priority), Some(weight)) = (matcher.terms.as_integer(tuple[0]), matcher.terms.as_integer(tuple[1]))
    else {
        let hint = "a cost needs numbers as its weight and its priority";
        matcher.warn(span, || Diagnostic::warning(Class::OperationUndefined, span, "tuple ignored").hint(hint));
        return Ok(false);
    };
    if i32::try_from(priority).is_err() || weight.unsigned_abs() > i32::MAX as u64 {
        let message = format!("the cost {weight}@{priority} is beyond the 32 bits that clasp takes");
        return Err(matcher.fail(Diagnostic::error(span, message)));
    }
    Ok(true)
}

fn evaluate(
    matcher: &mut Matcher<'_>,
    group: &mut Group,
    aggregate: &Aggregate,
    job: &Job<'_>,
    heads: &mut Vec<Term>,
) -> Flow {
    let plan = &job.code.plan;
    let (key, guards) = aggregate.split_values(&matcher.values(&plan.values));
    let complete = plan.inner.iter().all(|element| !element.growing);
    let table = &matcher.store[job.pred];
    if aggregate.assigns.is_none() && table.tuples.find(&key).is_some_and(|row| table.is_fact(row)) {
        return Ok(());
    }
    group.collect(matcher, aggregate, &plan.inner)?;
    let measure = Measure::new(aggregate.function, group, matcher.terms);
    if aggregate.assigns.is_some() {
        let is_fact = complete && measure.low == measure.high;
        for (_, value) in measure.values(matcher, aggregate.span)? {
            heads.extend(key.iter().copied().chain([value, flag(is_fact)]));
        }
        return Ok(());
    }
    let truth = measure.truth(aggregate.sign, &guards, complete, matcher.terms);
    if truth != Truth::False {
        heads.extend(key.into_iter().chain([flag(truth == Truth::True)]));
    }
    Ok(())
}
