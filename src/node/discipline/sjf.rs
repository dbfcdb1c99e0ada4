//! Shortest job first: the least service time. Ties go to the earlier job.

use super::definition::Discipline;

pub(super) fn discipline() -> Discipline {
    Discipline::ranked("sjf", |job| job.job.service)
}
