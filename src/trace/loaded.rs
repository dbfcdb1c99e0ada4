//! A trace that has been read, and can be read again.

use std::ops::Range;
use std::sync::Arc;

use super::info::{Provenance, TraceInfo};
use crate::error::Result;
use crate::store::Store;

/// Jobs in a store.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub store: Arc<Store>,
    pub batches: Range<usize>,
    pub info: TraceInfo,
    pub provenance: Provenance,
}

impl Loaded {
    pub fn read(&self) -> impl Iterator<Item = Result<crate::job::Batch>> {
        self.store.read(self.batches.clone())
    }
}
