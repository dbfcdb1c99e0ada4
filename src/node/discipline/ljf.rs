//! Longest job first: the greatest service time. Ties go to the earlier job.

use super::definition::Discipline;

pub(super) fn discipline() -> Discipline {
    Discipline::ranked("ljf", |job| -job.job.service)
}
