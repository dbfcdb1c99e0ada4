//! Processor sharing: all jobs at once, each at the rate min(1, servers / jobs). Nobody is chosen,
//! so there are no ties to break.

use super::definition::{Discipline, Order};

pub(super) fn discipline() -> Discipline {
    Discipline::ordered("ps", Order::Shared)
}
