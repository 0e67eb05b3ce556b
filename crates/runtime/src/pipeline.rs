//! A parallel loop whose tasks depend on the results of earlier ones.
//!
//! The results are taken in the order of their tasks, and new tasks are asked for only after a result. So the course
//! of the loop does not depend on which thread is quicker.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, PoisonError};

use crate::Stop;
use crate::parallel::{lock, run_on_threads, stay_awake_until};

/// The serial part of a pipeline.
pub trait Source: Send {
    /// What a thread is given.
    type Task: Send;
    /// What it makes of a task.
    type Outcome: Send;

    /// Another task, if there is one for now.
    fn next(&mut self) -> Option<Self::Task>;

    /// Takes the outcome of the oldest task.
    fn take(&mut self, outcome: Self::Outcome) -> Result<(), Stop>;
}

struct Queue<S: Source> {
    /// The tasks that no thread has begun. They are the last of those under way.
    tasks: VecDeque<S::Task>,
    /// A place for the outcome of each task under way. That of the first is empty while the source takes it.
    outcomes: VecDeque<Option<Result<S::Outcome, Stop>>>,
    taken: usize,
    is_over: bool,
    stop: Option<Stop>,
}

impl<S: Source> Queue<S> {
    fn add(&mut self, tasks: Vec<S::Task>) {
        self.outcomes.extend(tasks.iter().map(|_| None));
        self.tasks.extend(tasks);
        self.is_over |= self.outcomes.is_empty();
    }

    fn is_idle(&self) -> bool {
        !self.is_over && self.tasks.is_empty() && !matches!(self.outcomes.front(), Some(Some(_)))
    }
}

/// Ends the loop when one thread leaves it, so that a panic leaves no other thread waiting.
struct Exit<'a, S: Source>(&'a Mutex<Queue<S>>, &'a Condvar);

impl<S: Source> Drop for Exit<'_, S> {
    fn drop(&mut self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).is_over = true;
        self.1.notify_all();
    }
}

/// Runs the tasks of a source on a thread for each worker, with at most `depth` under way, until none is left.
pub fn run<S: Source, W: Send>(
    source: &mut S,
    workers: &mut [W],
    depth: usize,
    work: impl Fn(&mut W, S::Task) -> Result<S::Outcome, Stop> + Sync,
) -> Result<(), Stop> {
    let more = |source: &mut S, under_way| std::iter::from_fn(|| source.next()).take(depth - under_way).collect();
    let mut queue = Queue::<S> { tasks: [].into(), outcomes: [].into(), taken: 0, is_over: false, stop: None };
    queue.add(more(source, 0));
    let (queue, changed, source) = (Mutex::new(queue), Condvar::new(), Mutex::new(source));
    let step = |worker: &mut W| {
        stay_awake_until(|| !lock(&queue).is_idle());
        let mut state = changed.wait_while(lock(&queue), |queue| queue.is_idle()).expect("another thread panicked");
        if state.is_over {
            return Ok(false);
        }
        if let Some(outcome) = state.outcomes[0].take() {
            let under_way = state.outcomes.len() - 1;
            drop(state);
            let source = &mut **lock(&source);
            source.take(outcome?)?;
            let tasks = more(source, under_way);
            state = lock(&queue);
            state.outcomes.pop_front();
            state.taken += 1;
            state.add(tasks);
            changed.notify_all();
        } else {
            let number = state.taken + state.outcomes.len() - state.tasks.len();
            let task = state.tasks.pop_front().expect("the queue is not idle");
            drop(state);
            let outcome = work(worker, task);
            state = lock(&queue);
            let place = number - state.taken;
            state.outcomes[place] = Some(outcome);
        }
        Ok(true)
    };
    let threads = workers.len();
    let workers = Mutex::new(workers.iter_mut());
    // All that one thread does counts as one task, which overstates the span.
    run_on_threads(threads, 1, &|run_task| {
        let _exit = Exit(&queue, &changed);
        let worker = lock(&workers).next().expect("there is a worker for each thread");
        run_task(&mut || {
            loop {
                match step(worker) {
                    Ok(true) => {}
                    Ok(false) => break,
                    Err(stop) => break lock(&queue).stop = Some(stop),
                }
            }
        });
    });
    lock(&queue).stop.take().map_or(Ok(()), Err)
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;

    use super::*;
    use crate::parallel::with_threads;

    /// Each task is the sum of the outcomes so far, plus the number of tasks.
    struct Sums {
        tasks: u64,
        outcomes: Vec<u64>,
    }

    impl Source for Sums {
        type Task = u64;
        type Outcome = u64;

        fn next(&mut self) -> Option<u64> {
            self.tasks += 1;
            (self.tasks <= 500).then(|| self.outcomes.iter().sum::<u64>() + self.tasks)
        }

        fn take(&mut self, outcome: u64) -> Result<(), Stop> {
            self.outcomes.push(outcome);
            Ok(())
        }
    }

    fn outcomes(threads: usize, work: fn(u64) -> Result<u64, Stop>) -> Result<Vec<u64>, Stop> {
        let mut sums = Sums { tasks: 0, outcomes: Vec::new() };
        with_threads(NonZeroUsize::new(threads), || run(&mut sums, &mut vec![(); threads], 5, |(), task| work(task)))?;
        Ok(sums.outcomes)
    }

    #[test]
    fn the_course_does_not_depend_on_the_threads() {
        let [two, four] = [2, 4].map(|threads| outcomes(threads, |task| Ok(task * task % 1009)).unwrap());
        assert_eq!((two.len(), &two[..6]), (500, &[1, 4, 9, 16, 25, 49][..]));
        assert_eq!(two, four);
    }

    #[test]
    fn an_error_or_a_panic_ends_all_threads() {
        assert!(matches!(
            outcomes(3, |task| if task > 99 { Err(Stop::OverBudget) } else { Ok(1) }),
            Err(Stop::OverBudget)
        ));
        assert!(std::panic::catch_unwind(|| outcomes(3, |task| Ok(99u64.checked_sub(task).unwrap()))).is_err());
    }
}
