//! Keeping the cores busy while one thread reads or writes.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, channel};
use std::thread;

/// Runs `work` on the pool while `own` runs on this thread. `own` need not be `Send`.
pub(crate) fn in_background<T>(work: impl FnOnce() + Send, own: impl FnOnce() -> T) -> T {
    if rayon::current_num_threads() == 1 {
        work();
        return own();
    }
    rayon::in_place_scope(|scope| {
        scope.spawn(|_| work());
        own()
    })
}

/// A task running on the pool in the background. The mutex is only there to make it `Sync`.
pub(crate) struct Pending<T>(Mutex<Receiver<thread::Result<T>>>);

impl<T: Send + 'static> Pending<T> {
    pub fn new(work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (sender, receiver) = channel();
        let task = move || _ = sender.send(catch_unwind(AssertUnwindSafe(work)));
        if rayon::current_num_threads() == 1 {
            task()
        } else {
            rayon::spawn(task)
        }
        Self(Mutex::new(receiver))
    }

    pub fn wait(self) -> T {
        let receiver = self.0.into_inner().expect("it is never locked");
        let outcome = loop {
            if let Ok(outcome) = receiver.try_recv() {
                break outcome;
            }
            // A thread of the pool must not sleep while the work may still lie in its own queue.
            if rayon::yield_now() != Some(rayon::Yield::Executed) {
                break receiver.recv().expect("the task always answers");
            }
        };
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_is_done_though_every_thread_of_the_pool_waits_for_some() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        let answers = pool.broadcast(|thread| {
            let number = thread.index();
            Pending::new(move || number + 1).wait()
        });
        assert_eq!(answers, [1, 2]);
    }
}
