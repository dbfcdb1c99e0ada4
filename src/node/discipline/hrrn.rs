//! Highest response ratio next: the greatest (delay so far + service) / service. Ties go to the earlier job.

use super::definition::{Discipline, Order};

pub(super) fn discipline() -> Discipline {
    Discipline::ordered("hrrn", Order::ResponseRatio)
}
