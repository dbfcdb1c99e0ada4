//! Where a trace comes from, and its bytes.

mod bytes;
#[cfg(feature = "embedding")]
mod frame;
mod input;
mod lengths;

pub(crate) use bytes::{Source, unreadable};
#[cfg(feature = "embedding")]
pub use frame::Frame;
pub use input::ColumnData;
pub(crate) use input::{Bytes, Input};
pub(crate) use lengths::check_lengths;
