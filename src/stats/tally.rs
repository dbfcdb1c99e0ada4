//! The figures of one set of jobs.

use super::sample::Sample;
use crate::node::Outcome;
use crate::numeric::vector::sum_of;

#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub lost: u64,
    pub abandoned: u64,
    pub delayed: u64,
    /// The jobs whose delay, and those whose response, was within the limit.
    pub in_time: [u64; 2],
    pub service: Sample,
    pub delay: Sample,
    pub response: Sample,
}

impl Tally {
    pub fn completed(&self) -> u64 {
        self.response.moments.count
    }

    /// Those that have left, in whatever way.
    pub fn arrived(&self) -> u64 {
        self.completed() + self.lost + self.abandoned
    }

    /// Takes completed jobs. `service` may be empty if it is filled in from elsewhere.
    pub(super) fn add(&mut self, [service, delay, response]: [&[f64]; 3], limit: Option<f64>) {
        let above = |times, limit: f64| {
            sum_of([times], move |[time]| if time > limit { 1.0 } else { 0.0 }) as u64
        };
        self.delayed += above(delay, 0.0);
        if let Some(limit) = limit {
            self.in_time[0] += delay.len() as u64 - above(delay, limit);
            self.in_time[1] += response.len() as u64 - above(response, limit);
        }
        self.service.add(service);
        self.delay.add(delay);
        self.response.add(response);
    }

    pub(super) fn count(&mut self, outcome: Outcome) {
        self.lost += u64::from(outcome == Outcome::Lost);
        self.abandoned += u64::from(outcome == Outcome::Abandoned);
    }

    /// Service times are not merged.
    pub(super) fn join(&mut self, other: Self) {
        self.lost += other.lost;
        self.abandoned += other.abandoned;
        self.delayed += other.delayed;
        self.in_time = [0, 1].map(|time| self.in_time[time] + other.in_time[time]);
        self.delay.join(other.delay);
        self.response.join(other.response);
    }
}
