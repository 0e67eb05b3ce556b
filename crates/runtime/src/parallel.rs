//! Loops that go to rayon's threads only when they are long enough to pay for it.
//!
//! Each loop states its `cost`: an estimate of its total time on one thread, in nanoseconds. A small computation never
//! starts a pool. The caller bounds the number of threads with [`with_threads`].

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use crate::effort::{self, Effort};
use crate::{memory, pools, scoped};

crate::tuned! {
    /// For a loop that costs less than this, waking a thread takes more time than it saves.
    worth_a_thread: usize = 100_000;
}

/// A thread with nothing to do stays awake for this long, since the next loop often follows at once.
const AWAKE: Duration = Duration::from_micros(300);

/// The threads of a computation, and how many of them the loops of one task may use.
#[derive(Clone, Copy)]
struct Limit {
    all: usize,
    share: usize,
}

thread_local! {
    static LIMIT: Cell<Option<Limit>> = const { Cell::new(None) };
}

/// Runs `work` with its loops on this many threads. With `None` there is one for each core.
pub fn with_threads<T>(threads: Option<NonZeroUsize>, work: impl FnOnce() -> T) -> T {
    scoped::with_value(&LIMIT, threads.map(|threads| Limit { all: threads.get(), share: threads.get() }), work)
}

/// The cores that this process may use.
pub fn cores() -> usize {
    // This is no `LazyLock`, because a fork while that is being set would block the child for ever.
    static CORES: AtomicUsize = AtomicUsize::new(0);
    if CORES.load(Ordering::Relaxed) == 0 {
        CORES.store(thread::available_parallelism().map_or(1, usize::from), Ordering::Relaxed);
    }
    CORES.load(Ordering::Relaxed)
}

fn limit() -> Limit {
    LIMIT.get().unwrap_or_else(|| Limit { all: cores(), share: cores() })
}

/// The number of threads to use for a loop of this cost.
pub fn threads(cost: usize) -> usize {
    if cost < worth_a_thread() { 1 } else { limit().share }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("another thread panicked")
}

pub(crate) fn stay_awake_until(mut is_over: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_over() && start.elapsed() < AWAKE {
        thread::yield_now();
    }
}

/// Runs one task of a loop, and counts its effort.
type TaskRunner<'a> = &'a mut dyn FnMut(&mut dyn FnMut());

/// Runs `work` on this many threads at once: the calling thread, and the others from a pool. A loop inside `work` may
/// use `share` threads.
pub(crate) fn run_on_threads(threads: usize, share: usize, work: &(dyn Fn(TaskRunner) + Sync)) {
    let inner = Limit { share, ..limit() };
    let pool = pools::of_size(inner.all - 1);
    let on_refusal = memory::on_refusal();
    effort::of_loop(|is_measured| {
        let total = Mutex::new(Effort::default());
        let work = || {
            let mut effort = Effort::default();
            let mut run_task = |task: &mut dyn FnMut()| effort = effort.beside(effort::of_task(is_measured, task).1);
            memory::with_on_refusal(on_refusal, || scoped::with_value(&LIMIT, Some(inner), || work(&mut run_task)));
            let total = &mut *lock(&total);
            *total = total.beside(effort);
        };
        let running = AtomicUsize::new(threads - 1);
        match pool {
            None => work(),
            Some(pool) => pool.in_place_scope(|scope| {
                for _ in 1..threads {
                    scope.spawn(|_| {
                        work();
                        rayon::spawn(|| stay_awake_until(|| rayon::yield_now() != Some(rayon::Yield::Idle)));
                        running.fetch_sub(1, Ordering::Relaxed);
                    });
                }
                work();
                stay_awake_until(|| running.load(Ordering::Relaxed) == 0);
            }),
        }
        *lock(&total)
    });
}

/// Applies `f` to each item, and returns the results in order. `cost` is the estimate for all the items together.
pub fn map<T: Send, U: Send>(cost: usize, items: impl IntoIterator<Item = T>, f: impl Fn(T) -> U + Sync) -> Vec<U> {
    distribute(cost, false, &mut vec![(); threads(cost)], &mut items.into_iter(), &|(), item| f(item))
}

/// Like [`map`], with scratch space that `init` makes at most once for each thread.
pub fn map_with<T: Send, S: Send, U: Send>(
    cost: usize,
    items: impl IntoIterator<Item = T>,
    init: impl Fn() -> S + Sync,
    f: impl Fn(&mut S, T) -> U + Sync,
) -> Vec<U> {
    let (mut one, mut many);
    let scratches: &mut [_] = if threads(cost) == 1 {
        one = [CachePadded(None)];
        &mut one
    } else {
        many = Vec::from_iter((0..threads(cost)).map(|_| CachePadded(None)));
        &mut many
    };
    let f = |scratch: &mut CachePadded<Option<S>>, item| f(scratch.0.get_or_insert_with(&init), item);
    distribute(cost, false, scratches, &mut items.into_iter(), &f)
}

/// A value that shares no cache line with its neighbours, which other threads write.
#[repr(align(64))]
struct CachePadded<T>(T);

/// Like [`map`], with each thread holding one of `workers`, of which there must be at least one. If that leaves
/// threads over, the loops inside `f` share them.
pub fn map_in<T: Send, W: Send, U: Send>(
    cost: usize,
    workers: &mut [W],
    items: impl IntoIterator<Item = T>,
    f: impl Fn(&mut W, T) -> U + Sync,
) -> Vec<U> {
    distribute(cost, true, workers, &mut items.into_iter(), &f)
}

/// The loop behind every `map`. It is compiled for hundreds of types, so it takes trait objects and does little itself.
#[inline(never)]
fn distribute<T: Send, W: Send, U: Send>(
    cost: usize,
    shares_threads: bool,
    workers: &mut [W],
    items: &mut dyn Iterator<Item = T>,
    f: &(dyn Fn(&mut W, T) -> U + Sync),
) -> Vec<U> {
    let (least, most) = items.size_hint();
    let threads = threads(cost).min(workers.len()).min(most.unwrap_or(usize::MAX));
    // A filtered iterator has only an upper bound on its length. Reserving a little of that spares small loops a regrowth.
    let mut results = Vec::with_capacity(least.max(most.unwrap_or(0).min(16)));
    if threads <= 1 {
        for item in items {
            results.push(f(&mut workers[0], item));
        }
        return results;
    }
    let mut slots = Vec::with_capacity(least);
    for item in items {
        slots.push((Some(item), None));
    }
    // Threads take the items in runs. Short runs balance the load, and long ones lower the contention on the lock.
    let length = slots.len().div_ceil(32 * threads).max(1);
    let runs = Mutex::new(slots.chunks_mut(length));
    let next_run = || lock(&runs).next();
    let workers = Mutex::new(workers.iter_mut());
    run_on_threads(threads, if shares_threads { limit().share / threads } else { 1 }, &|run_task| {
        let worker = lock(&workers).next().expect("there is a worker for each thread");
        while let Some(run) = next_run() {
            run_task(&mut || {
                run.iter_mut().for_each(|(item, result)| *result = item.take().map(|item| f(worker, item)))
            });
        }
    });
    for (_, result) in slots {
        results.extend(result);
    }
    results
}

/// Sorts a slice, not stably. It is split at medians until each thread has a part.
pub fn sort_by<T: Send>(items: &mut [T], compare: impl Fn(&T, &T) -> std::cmp::Ordering + Sync) {
    let cost = 20 * items.len();
    if threads(cost) == 1 {
        return items.sort_unstable_by(&compare);
    }
    let mut parts = vec![items];
    while parts.len() < threads(cost) && parts[0].len() > 1000 {
        let halves = map(cost, parts, |part| {
            let (low, _, high) = part.select_nth_unstable_by(part.len() / 2, &compare);
            [low, high]
        });
        parts = halves.into_iter().flatten().collect();
    }
    map(cost, parts, |part| part.sort_unstable_by(&compare));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_on_any_number_of_threads() {
        for count in [1, 2, 7] {
            let squares = with_threads(NonZeroUsize::new(count), || {
                assert_eq!(threads(usize::MAX), count);
                map(usize::MAX, 0..1000, |i| i * i)
            });
            assert!(squares.into_iter().eq((0..1000).map(|i| i * i)));
        }
    }

    #[test]
    fn inner_loops_share_the_threads_that_the_workers_leave() {
        with_threads(NonZeroUsize::new(7), || {
            let mut workers = [0; 2];
            let shares = map_in(usize::MAX, &mut workers, 0..50, |count, _| {
                *count += map(usize::MAX, 0..10, |i| i).iter().sum::<usize>();
                threads(usize::MAX)
            });
            assert_eq!((shares, workers[0] + workers[1]), (vec![3; 50], 50 * 45));
            assert_eq!(map(usize::MAX, 0..2, |_| threads(usize::MAX)), [1, 1]);
        });
    }

    #[test]
    fn a_long_slice_is_sorted_on_any_number_of_threads() {
        for count in [1, 2, 7] {
            let mut items: Vec<_> = (0..20_011u64).map(|i| i * 7919 % 20_011).collect();
            with_threads(NonZeroUsize::new(count), || sort_by(&mut items, u64::cmp));
            assert!(items.into_iter().eq(0..20_011));
        }
    }

    #[test]
    fn small_loops_stay_on_the_calling_thread() {
        let caller = std::thread::current().id();
        assert_eq!(map(100, 0..100, |_| std::thread::current().id()), [caller; 100]);
    }
}
