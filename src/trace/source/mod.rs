//! Where a trace comes from, and its bytes.

mod bytes;

pub(crate) use bytes::{Bytes, Source, display_name, is_file, unreadable};
