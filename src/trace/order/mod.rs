//! Setting all rows on one clock, and in order of arrival.

mod reorder;
mod sequence;
mod spread;

pub(crate) use reorder::{REACH, Reorder};
pub(crate) use sequence::Sequence;
pub(crate) use spread::{LineOrder, Spreading};
