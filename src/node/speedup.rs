//! How fast a node works as its jobs compete for what they share.

use std::sync::Arc;

/// The total speed with 1, 2, … jobs in service, which they share equally. The last holds from there on.
#[derive(Clone, Debug)]
pub(crate) struct Speedup {
    totals: Arc<[f64]>,
    /// What it was worked out from, unless it was given.
    pub cores: Option<SharedCores>,
}

/// A share of each job's work needs one of some units: cores, a lock or a pool.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SharedCores {
    pub count: u32,
    pub share: f64,
}

impl SharedCores {
    /// The most work that gets done in a unit of time, however many jobs are in service.
    pub fn capacity(self) -> f64 {
        f64::from(self.count) / self.share
    }
}

impl Speedup {
    pub fn given(totals: &[f64]) -> Self {
        Self { totals: totals.into(), cores: None }
    }

    /// The throughput of the machine-repairman model, with the k cores as its repairmen.
    ///
    /// If g(n) is n! times its normalizing constant, the total speed is n g(n−1) / g(n), and
    /// g(n) = g(n−1) n f / k + E[max(0, 1 − J/k)], where J is binomial with n trials and the chance f.
    /// That expectation is carried from one n to the next, so the curve takes linear time.
    pub fn of_cores(cores: SharedCores) -> Self {
        Self::of_cores_up_to(cores, usize::MAX)
    }

    /// The same, but right only for so many `jobs`.
    pub fn of_cores_up_to(cores: SharedCores, jobs: usize) -> Self {
        let (k, f) = (f64::from(cores.count), cores.share);
        let mut totals: Vec<f64> = (1..=cores.count).map(f64::from).collect();
        // At n = k: g, the expectation, P(J < k), and the logarithm of P(J = k − 1).
        let (mut g, mut idle, mut below) = (1.0, 1.0 - f, 1.0 - libm::pow(f, k));
        let mut log_edge = libm::log(k * (1.0 - f)) + (k - 1.0) * libm::log(f);
        let mut n = k;
        // Once the cores are never idle, more jobs add no speed.
        while totals.len() < jobs && (n < k / f || idle > 1e-16 * g) {
            n += 1.0;
            idle = (idle - below * f / k).max(0.0);
            below -= f * libm::exp(log_edge);
            log_edge += libm::log(n * (1.0 - f) / (n + 1.0 - k));
            let growth = n * f / k + idle / g;
            g *= growth;
            totals.push((n / growth).min(n));
        }
        totals.push(k / f);
        Self { totals: totals.into(), cores: Some(cores) }
    }

    #[inline]
    pub fn with(&self, jobs: usize) -> f64 {
        jobs.min(self.totals.len()).checked_sub(1).map_or(0.0, |place| self.totals[place])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_of_cores_is_the_ratio_of_normalizing_constants() {
        for (count, share) in [(1, 0.5), (1, 1.0), (2, 0.3), (3, 1.0), (8, 0.9), (4, 0.1)] {
            let constant = |n: i32| -> f64 {
                let term = |j: i32| {
                    let at_cores: f64 = (1..=j).map(|i| share / f64::from(i.min(count))).product();
                    at_cores * (1..=n - j).map(|i| (1.0 - share) / f64::from(i)).product::<f64>()
                };
                (0..=n).map(term).sum()
            };
            let curve = Speedup::of_cores(SharedCores { count: count as u32, share });
            for n in 1..120 {
                let (got, expected) = (curve.with(n as usize), constant(n - 1) / constant(n));
                assert!((got / expected - 1.0).abs() < 1e-12, "{count} {share} {n}: {got}");
            }
        }
    }

    #[test]
    fn a_long_curve_rises_to_what_the_cores_allow() {
        let curve = Speedup::of_cores(SharedCores { count: 2000, share: 0.01 });
        assert!((curve.with(100_000) - 100_000.0).abs() < 1e-3);
        assert!((curve.with(300_000) - 200_000.0).abs() < 1e-3);
        assert!(curve.totals.array_windows().all(|[fewer, more]| *more > fewer - 1e-3));
    }
}
