//! From jobs to other jobs: the same work in another order, or at another pace.

mod reorder;

use std::str::FromStr;

pub(crate) use reorder::{Reordering, reordered};

use crate::error::{Error, Result, named};
use crate::job::Batch;
use crate::vector::fill;

/// An order in which to deal the same service times to the same arrivals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ServiceOrder {
    /// Shortest first.
    Ascending,
    /// Longest first.
    Descending,
    /// The last job's first.
    Reverse,
    /// At random.
    Shuffle,
}

impl FromStr for ServiceOrder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        named(
            "order",
            name,
            &[
                ("ascending", Self::Ascending),
                ("descending", Self::Descending),
                ("reverse", Self::Reverse),
                ("shuffle", Self::Shuffle),
            ],
        )
    }
}

/// An order in which to lay out the same gaps between arrivals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ArrivalOrder {
    /// At random.
    Shuffle,
}

impl FromStr for ArrivalOrder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        named("order of arrivals", name, &[("shuffle", Self::Shuffle)])
    }
}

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
