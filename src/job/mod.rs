//! Jobs on their way to the node, and the stretch of time in which they count.

mod batch;
mod column;
mod nearly_sorted;
mod window;

pub(crate) use batch::{BATCH, Batch, Batches, Schema};
pub(crate) use column::Column;
pub(crate) use nearly_sorted::sort_nearly_sorted;
pub(crate) use window::Window;
