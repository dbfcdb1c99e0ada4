//! Keeping the cores busy while one thread reads or writes.

/// Gives `work` to the pool, and meanwhile does `own` on this thread, which what it borrows need not leave.
pub(crate) fn meanwhile<T>(work: impl FnOnce() + Send, own: impl FnOnce() -> T) -> T {
    if rayon::current_num_threads() == 1 {
        work();
        return own();
    }
    rayon::in_place_scope(|scope| {
        scope.spawn(|_| work());
        own()
    })
}
