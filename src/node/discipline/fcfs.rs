//! First come, first served: the job that arrived first. Equal arrivals keep the file's order.

use super::definition::{Discipline, Order};

pub(super) fn discipline() -> Discipline {
    Discipline::ordered("fcfs", Order::Arrival)
}
