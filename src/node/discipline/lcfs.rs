//! Last come, first served: the job that arrived last. Of equal arrivals, the last in the file.
//!
//! Under `lcfs-resume` and `lcfs-repeat` every newcomer takes the server of the oldest job in
//! service.

use super::definition::Discipline;

pub(super) fn discipline() -> Discipline {
    Discipline::ranked("lcfs", |job| -(job.number() as f64))
}
