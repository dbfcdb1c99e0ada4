//! Shortest remaining processing time: the least work left, preempting at any time. Ties go to the
//! earlier job, so an equal newcomer does not preempt.

use super::definition::{Discipline, Preemption};

pub(super) fn discipline() -> Discipline {
    Discipline::ranked("srpt", |job| job.remaining).preempting(Preemption::Resume)
}
