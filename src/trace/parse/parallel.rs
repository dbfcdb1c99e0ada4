//! Parsing chunks on all cores, and handing the results on in their order.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// `work` mapped over a source. The thread that takes the results works too while it waits, so
/// that no core idles and none is asked for twice.
///
/// The workers are never joined: one may be stuck reading a pipe when an error ends the run.
pub(super) struct InOrder<I, O> {
    pool: Arc<ParserPool<I, O>>,
    workers_wanted: usize,
}

struct ParserPool<I, O> {
    /// The source, and the number of its next item.
    source: Mutex<(Box<dyn Iterator<Item = I> + Send>, u64)>,
    work: Box<dyn Fn(I) -> O + Send + Sync>,
    state: Mutex<State<O>>,
    changed: Condvar,
    most_ahead: u64,
}

struct State<O> {
    /// `None` marks the end of the source.
    ready: BTreeMap<u64, thread::Result<Option<O>>>,
    claimed: u64,
    taken: u64,
    is_over: bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<I, O> ParserPool<I, O> {
    /// Works on the next item if there is room for its result, and else waits for a change.
    fn work_or_wait<'a>(&'a self, mut state: MutexGuard<'a, State<O>>) -> MutexGuard<'a, State<O>> {
        if state.is_over || state.claimed >= state.taken + self.most_ahead {
            return self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        state.claimed += 1;
        drop(state);
        let mut source = lock(&self.source);
        let number = source.1;
        source.1 += 1;
        let result = catch_unwind(AssertUnwindSafe(|| {
            let item = source.0.next();
            drop(source);
            item.map(&self.work)
        }));
        let mut state = lock(&self.state);
        state.is_over |= !matches!(result, Ok(Some(_)));
        state.ready.insert(number, result);
        self.changed.notify_all();
        state
    }
}

impl<I: 'static, O: Send + 'static> InOrder<I, O> {
    pub fn new(
        source: Box<dyn Iterator<Item = I> + Send>,
        work: impl Fn(I) -> O + Send + Sync + 'static,
    ) -> Self {
        // Beyond 8 threads, the single replay thread is the bottleneck.
        let threads = rayon::current_num_threads().min(8);
        let state = State { ready: BTreeMap::new(), claimed: 0, taken: 0, is_over: false };
        let pool = ParserPool {
            source: Mutex::new((source, 0)),
            work: Box::new(work),
            state: Mutex::new(state),
            changed: Condvar::new(),
            most_ahead: 2 * threads as u64 + 6,
        };
        Self { pool: Arc::new(pool), workers_wanted: threads - 1 }
    }
}

impl<I: 'static, O: Send + 'static> Iterator for InOrder<I, O> {
    type Item = O;

    fn next(&mut self) -> Option<O> {
        for _ in 0..std::mem::take(&mut self.workers_wanted) {
            let pool = Arc::clone(&self.pool);
            // If the thread cannot be spawned, the work is only slower.
            let _ = thread::Builder::new().spawn(move || {
                let mut state = lock(&pool.state);
                while !state.is_over {
                    state = pool.work_or_wait(state);
                }
            });
        }
        let mut state = lock(&self.pool.state);
        loop {
            let next = state.taken;
            match state.ready.remove(&next) {
                Some(Ok(Some(output))) => {
                    state.taken += 1;
                    // Waking a worker costs this thread too, so it is done for several items at
                    // once.
                    if state.claimed - state.taken <= self.pool.most_ahead / 2 {
                        self.pool.changed.notify_all();
                    }
                    return Some(output);
                }
                Some(Ok(None)) => {
                    state.ready.insert(next, Ok(None));
                    return None;
                }
                Some(Err(panic)) => resume_unwind(panic),
                None => state = self.pool.work_or_wait(state),
            }
        }
    }
}

impl<I, O> Drop for InOrder<I, O> {
    fn drop(&mut self) {
        lock(&self.pool.state).is_over = true;
        self.pool.changed.notify_all();
    }
}
