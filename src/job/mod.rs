//! Jobs on their way to the node, and the stretch of time in which they count.

mod batch;
mod column;
mod window;

pub(crate) use batch::{BATCH, Batch, Batches, Schema};
pub(crate) use column::Column;
pub(crate) use window::Window;
