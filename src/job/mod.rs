//! Jobs on their way to the node, and the stretch of time in which they count.

mod batch;
mod window;

pub(crate) use batch::{BATCH, Batch, Batches};
pub(crate) use window::Window;
