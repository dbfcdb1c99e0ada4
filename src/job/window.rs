//! The stretch of time that is measured.

use std::ops::Range;

use crate::numeric::float::{earlier, later};

/// The stretch of the replayed clock that is measured, in ticks since the origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub from: f64,
    pub to: f64,
    /// Jobs with a lower number do not count, though they arrive just as it opens.
    pub first_job: u64,
}

impl Window {
    pub const WHOLE: Self = Self { from: 0.0, to: f64::INFINITY, first_job: 0 };

    pub fn is_whole(self) -> bool {
        self.from == 0.0 && self.to == f64::INFINITY && self.first_job == 0
    }

    pub fn holds(self, time: f64) -> bool {
        self.from <= time && time < self.to
    }

    /// Whether the job of this number counts.
    #[inline]
    pub fn counts(self, number: u64, arrival: f64) -> bool {
        self.holds(arrival) && number >= self.first_job
    }

    #[inline]
    pub fn clip(self, time: f64) -> f64 {
        earlier(later(time, self.from), self.to)
    }

    /// How much of the stretch from `begin` to `end` lies inside.
    #[inline]
    pub fn overlap(self, begin: f64, end: f64) -> f64 {
        self.clip(end) - self.clip(begin)
    }

    /// The rows of a sorted column that lie inside.
    pub fn rows(self, times: &[f64]) -> Range<usize> {
        times.partition_point(|&time| time < self.from)
            ..times.partition_point(|&time| time < self.to)
    }
}
