//! How fast a node works as its jobs compete for what they share.

use std::sync::Arc;

/// The total speed with 1, 2, … jobs in service, which they share equally. The last holds from there on.
#[derive(Clone, Debug)]
pub(crate) struct Speedup(pub Arc<[f64]>);

impl Speedup {
    #[inline]
    pub fn with(&self, jobs: usize) -> f64 {
        jobs.min(self.0.len()).checked_sub(1).map_or(0.0, |place| self.0[place])
    }
}
