//! Priority: the highest class. Within a class, the earlier job.
//!
//! Under `priority-resume` and `priority-repeat` only a higher class preempts, and the preempted
//! job keeps its place within its class.

use super::definition::Discipline;

pub(super) fn discipline() -> Discipline {
    Discipline { needs_priority: true, ..Discipline::ranked("priority", |job| -job.priority()) }
}
