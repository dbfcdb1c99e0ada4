//! Round robin: the front of the queue, for one quantum, and then to the back. A job that arrives
//! as a slice expires goes ahead of it; of slices that expire together, the earlier job goes first.

use super::definition::{Discipline, Order};

pub(super) fn discipline() -> Discipline {
    Discipline::ordered("rr", Order::Sliced)
}
