//! A trace that has been read, and can be read again.

use std::ops::Range;
use std::sync::Arc;

use super::info::{Provenance, TraceInfo};
use crate::error::Result;
use crate::job::Batch;
use crate::progress::Progress;
use crate::store::Store;

/// Jobs in a store.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub store: Arc<Store>,
    pub batches: Range<usize>,
    pub info: TraceInfo,
    pub provenance: Provenance,
    /// Reading stops when this is cancelled.
    pub progress: Progress,
}

impl Loaded {
    pub fn read(&self) -> impl Iterator<Item = Result<Batch>> {
        self.batches.clone().map(|index| self.progress.check().and_then(|()| self.store.get(index)))
    }
}
