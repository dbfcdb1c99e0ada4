//! From jobs to other jobs: the same work in another order, or at another pace.

mod reorder;
mod scaling;

pub use reorder::{ArrivalOrder, ServiceOrder};
pub(crate) use reorder::{Reordering, reordered};
pub(crate) use scaling::Scaling;
