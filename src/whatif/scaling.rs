//! The same jobs at another pace.

use crate::job::Batch;
use crate::vector::fill;

/// What arrivals and service times are multiplied by. The tick has been split to make these whole
/// where it can be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scaling {
    pub arrival: f64,
    pub service: f64,
}

impl Scaling {
    pub fn apply<'a>(self, jobs: &'a Batch, scratch: &'a mut Batch) -> &'a Batch {
        if self == (Self { arrival: 1.0, service: 1.0 }) {
            return jobs;
        }
        for (to, from, factor) in [
            (&mut scratch.arrival, &jobs.arrival, self.arrival),
            (&mut scratch.service, &jobs.service, self.service),
            (&mut scratch.priority, &jobs.priority, 1.0),
        ] {
            fill(to, [from], move |[time]| time * factor);
        }
        scratch
    }
}
