//! Where a trace comes from, and its bytes.

mod bytes;
mod input;

pub(crate) use bytes::{Source, unreadable};
pub use input::ColumnData;
pub(crate) use input::{Bytes, Input};
