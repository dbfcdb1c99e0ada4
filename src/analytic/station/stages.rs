//! Delay and response at an exponential station with a finite queue.
//!
//! While all servers are busy, departures are a Poisson process. A delay is a whole number of its
//! gaps, and a service time is a geometric number more. So each tail probability is a
//! Poisson-weighted sum.

use super::solution::Delays;

pub(super) struct Stages {
    /// The mean gap between departures from a full node.
    gap: f64,
    servers: f64,
    /// The chance that a job is still waiting after 0, 1, 2, … gaps, and that it is being served.
    after: Vec<(f64, f64)>,
}

impl Stages {
    /// `waits_for` has the chance that an admitted job waits for 0, 1, 2, … departures.
    pub fn new(waits_for: &[f64], service_mean: f64, servers: usize) -> Self {
        let servers = servers as f64;
        let mut after = vec![(0.0, 0.0); waits_for.len()];
        // Summed from the far end, so that a thin tail keeps its digits.
        for gaps in (1..after.len()).rev() {
            after[gaps - 1].0 = after[gaps].0 + waits_for[gaps];
        }
        let mut served = 0.0;
        for (state, starts) in after.iter_mut().zip(waits_for) {
            served = served * (1.0 - 1.0 / servers) + starts;
            state.1 = served;
        }
        Self { gap: service_mean / servers, servers, after }
    }

    fn after(&self, gaps: usize) -> (f64, f64) {
        let last = self.after.len() - 1;
        let fading = || (1.0 - 1.0 / self.servers).powf((gaps - last) as f64);
        self.after.get(gaps).copied().unwrap_or_else(|| (0.0, self.after[last].1 * fading()))
    }

    /// The chances that a job is waiting, and that it is being served, so long after it came.
    fn at(&self, t: f64) -> (f64, f64) {
        let mean = t / self.gap;
        let reach = 9.0 * mean.sqrt() + 30.0;
        if mean - reach > self.after.len() as f64 + 50.0 * self.servers || !mean.is_finite() {
            return (0.0, 0.0);
        }
        // The weights are relative to that of the mode, which itself might underflow.
        let mode = mean as usize;
        let up = (mode + 1..mode + reach as usize).scan(1.0, |weight, gaps| {
            *weight *= mean / gaps as f64;
            Some((gaps, *weight))
        });
        let down = (mode.saturating_sub(reach as usize)..mode).rev().scan(1.0, |weight, gaps| {
            *weight *= (gaps + 1) as f64 / mean;
            Some((gaps, *weight))
        });
        let (mut total, mut waiting, mut served) = (0.0, 0.0, 0.0);
        for (gaps, weight) in up.chain(down).chain([(mode, 1.0)]) {
            let state = self.after(gaps);
            total += weight;
            waiting += weight * state.0;
            served += weight * state.1;
        }
        (waiting / total, served / total)
    }
}

impl Delays for Stages {
    fn delay_tail(&self, t: f64) -> f64 {
        self.at(t).0
    }

    fn response_tail(&self, t: f64) -> f64 {
        let (waiting, served) = self.at(t);
        waiting + served
    }

    fn response_density(&self, t: f64) -> f64 {
        self.at(t).1 / (self.gap * self.servers)
    }
}
