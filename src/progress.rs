//! How far long work has come, for whoever wants to show it.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

/// A gauge that the work moves and another thread may read. Clones share one gauge.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Gauge>);

#[derive(Debug, Default)]
struct Gauge {
    stage: Mutex<&'static str>,
    done: AtomicU64,
    total: AtomicU64,
}

impl Progress {
    /// Starts a stage of `total` steps, or of unknown length if that is 0.
    pub(crate) fn begin(&self, stage: &'static str, total: u64) {
        if let Ok(mut current) = self.0.stage.lock() {
            *current = stage;
        }
        self.0.done.store(0, Relaxed);
        self.0.total.store(total, Relaxed);
    }

    pub(crate) fn advance(&self, steps: u64) {
        self.0.done.fetch_add(steps, Relaxed);
    }

    /// What is being done, in a word or two.
    pub fn stage(&self) -> &'static str {
        self.0.stage.lock().map_or("", |stage| *stage)
    }

    /// The share of this stage that is done, if its length is known.
    pub fn fraction(&self) -> Option<f64> {
        let total = self.0.total.load(Relaxed);
        (total > 0).then(|| (self.0.done.load(Relaxed) as f64 / total as f64).min(1.0))
    }
}
