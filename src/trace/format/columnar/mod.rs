//! Parquet and Arrow IPC, a batch at a time and only the columns that are wanted.

mod batches;
mod cells;
mod ipc;
mod parquet;
mod stored;
mod table;

pub(crate) use table::open;
#[cfg(feature = "embedding")]
pub(crate) use table::open_frame;
