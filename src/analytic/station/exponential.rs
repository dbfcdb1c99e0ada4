//! Delays that are exponential when there are any, as in M/M/c and G/M/1.

use super::solution::{Delays, ModelSolution};
use super::spec::Wanted;

/// FCFS with exponential service, in closed form.
///
/// A job is delayed with probability C, and then for an exponential time of mean d:
/// P(delay > t) = C e^(−t/d). Its response adds an independent exponential service time. The usual
/// formula for that sum divides by the difference of the two rates; this one stays exact where they
/// meet.
pub(crate) struct ExponentialDelays {
    pub delayed: f64,
    pub delay_mean: f64,
    pub service_mean: f64,
}

/// The distributions of M/M/c under fcfs, from its solution.
pub(crate) fn exponential_delays(
    solution: &ModelSolution,
    service_mean: f64,
) -> Option<impl Delays + use<>> {
    let delayed = solution.probability.delayed?;
    Some(ExponentialDelays {
        delayed,
        delay_mean: if delayed > 0.0 { solution.delay.mean? / delayed } else { service_mean },
        service_mean,
    })
}

/// Erlang C for each number of servers that can carry a `load`, from the fewest up.
///
/// Erlang's B follows from B(c) = a B(c − 1) / (c + a B(c − 1)), and C = c B / (c − a (1 − B)).
pub(crate) fn erlang_c(
    load: f64,
    service_mean: f64,
) -> impl Iterator<Item = (u32, ExponentialDelays)> {
    let losses = (1..u32::MAX).scan(1.0, move |lost: &mut f64, servers| {
        *lost = load * *lost / (f64::from(servers) + load * *lost);
        Some((servers, *lost))
    });
    losses.filter(move |&(servers, _)| f64::from(servers) > load).map(move |(servers, lost)| {
        let spare = f64::from(servers) - load;
        let delayed = f64::from(servers) * lost / (spare + load * lost);
        (servers, ExponentialDelays { delayed, delay_mean: service_mean / spare, service_mean })
    })
}

/// (1 − e^(−z)) / z.
fn relative_decay(z: f64) -> f64 {
    if z == 0.0 { 1.0 } else { -(-z).exp_m1() / z }
}

impl ExponentialDelays {
    pub(crate) fn describe(&self, solution: &mut ModelSolution, wanted: Wanted<'_>) {
        solution.set_variances(
            self.delayed * (2.0 - self.delayed) * self.delay_mean.powi(2),
            self.service_mean.powi(2),
        );
        solution.set_distributions(self, Wanted { percentiles: true, ..wanted });
    }

    /// `t` in units of the longer mean and of the shorter, and the chance that a slow stage
    /// followed by a fast one is in the fast one at `t`.
    fn stages(&self, t: f64) -> (f64, f64, f64) {
        let slow = t / self.delay_mean.max(self.service_mean);
        let fast = t / self.delay_mean.min(self.service_mean);
        (slow, fast, slow * (-slow).exp() * relative_decay(fast - slow))
    }
}

impl Delays for ExponentialDelays {
    fn delay_tail(&self, t: f64) -> f64 {
        self.delayed * (-t / self.delay_mean).exp()
    }

    fn response_tail(&self, t: f64) -> f64 {
        let (slow, _, second) = self.stages(t);
        (1.0 - self.delayed) * (-t / self.service_mean).exp()
            + self.delayed * ((-slow).exp() + second)
    }

    fn response_density(&self, t: f64) -> f64 {
        (1.0 - self.delayed) * (-t / self.service_mean).exp() / self.service_mean
            + self.delayed * self.stages(t).2 / self.delay_mean.min(self.service_mean)
    }

    fn cdfs(&self, t: f64) -> (f64, f64) {
        let ended = |mean: f64| -(-t / mean).exp_m1();
        let (slow, _, second) = self.stages(t);
        let at_once = 1.0 - self.delayed;
        (
            at_once + self.delayed * ended(self.delay_mean),
            at_once * ended(self.service_mean) + self.delayed * (-(-slow).exp_m1() - second),
        )
    }
}
