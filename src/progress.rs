//! How far long work has come, for whoever wants to show it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex};

use crate::error::{Error, ErrorKind, Result};

/// A gauge that the work moves and another thread may read or cancel. Clones share one gauge.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Gauge>);

#[derive(Debug, Default)]
struct Gauge {
    stage: Mutex<&'static str>,
    done: AtomicU64,
    total: AtomicU64,
    is_cancelled: AtomicBool,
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

    /// Fails if the work has been cancelled.
    pub(crate) fn check(&self) -> Result<()> {
        match self.0.is_cancelled.load(Relaxed) {
            true => Err(Error::usage("the work was cancelled").with_kind(ErrorKind::Cancelled)),
            false => Ok(()),
        }
    }

    /// Asks the work that holds this gauge to stop. It soon fails with an error of the kind
    /// [`Cancelled`](ErrorKind::Cancelled), as does any work that is given the gauge later.
    ///
    /// ```
    /// use lindley::{ErrorKind, Progress, Trace};
    ///
    /// let progress = Progress::default();
    /// let trace = Trace::from_jobs([(0.0, 4.0), (1.0, 3.0)])?.with_progress(progress.clone());
    /// std::thread::spawn(move || progress.cancel()).join().unwrap();
    /// let error = lindley::replay(&trace, &Default::default()).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::Cancelled);
    /// # Ok::<(), lindley::Error>(())
    /// ```
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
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
