//! The distributions of M/G/1 under fcfs, by inverting their Laplace transforms.

use std::f64::consts::PI;

use num_complex::Complex64 as Complex;

use super::solution::Delays;
use super::spec::Intensity;
use crate::distribution::{Knots, Law, excess};

/// The trapezoid rule is off by e^(−this).
const DAMPING: f64 = 21.0;
/// How many partial sums Euler summation averages.
const AVERAGED: usize = 12;
/// What rounding and the trapezoid rule leave at best.
const BEST_ACCURACY: f64 = 1e-8;

/// For ρ < 1.
///
/// With G(s) = 1 − the transform of the residual service time, the delay has the transform
/// (1 − ρ) / (1 − ρ + ρ G(s)) (Pollaczek and Khinchine), and the response has that times the
/// service time's own. They are inverted by the Euler algorithm of Abate and Whitt (1995). The jobs
/// that are not delayed are added in closed form, since their jumps would ring through the series.
pub(super) struct Inversion {
    law: Law,
    knots: Knots,
    load: Intensity,
    terms: usize,
}

/// 1 − e^(−iy), accurate for small y. With it, each 1 − e^(−sx) follows from the one a step before.
fn turned(y: f64) -> Complex {
    let (sin, cos) = (y / 2.0).sin_cos();
    Complex::new(2.0 * sin * sin, 2.0 * sin * cos)
}

/// G(s) at s = `real` + i k `step` for k below `count`: the integral of (1 − e^(−sx)) P(S > x) /
/// E\[S\].
pub(super) fn residual_complement(
    law: &Law,
    knots: &Knots,
    real: f64,
    step: f64,
    count: usize,
) -> Vec<Complex> {
    let mut sums = vec![Complex::ZERO; count];
    if let Some(atoms) = law.atoms() {
        for (value, p) in atoms.iter() {
            let turn = turned(step * value);
            let mut factor = Complex::from(-(-real * value).exp_m1());
            for (k, sum) in sums.iter_mut().enumerate() {
                let z = Complex::new(real, k as f64 * step) * value;
                *sum += p
                    * value
                    * if z.norm_sqr() < 1e-6 {
                        z * (0.5 - z * (1.0 / 6.0 - z * (1.0 / 24.0 - z / 120.0)))
                    } else {
                        1.0 - factor / z
                    };
                factor += turn * (1.0 - factor);
            }
        }
    } else {
        // Beyond this reach e^(−sx) has vanished. Within it, a panel spans at most two turns.
        let reach = 40.0 / real;
        sums.fill(excess(law, reach).into());
        for (x, weight) in
            knots.nodes(0.0, reach, |_| (4.0 * PI / (step * count as f64)).min(8.0 / real))
        {
            let weight = weight * law.tail(x);
            let turn = turned(step * x);
            let mut factor = Complex::from(-(-real * x).exp_m1());
            for sum in
                sums.iter_mut().take(if weight > 1e-30 * law.mean().min(x) { count } else { 0 })
            {
                *sum += weight * factor;
                factor += turn * (1.0 - factor);
            }
        }
    }
    let mean = law.mean();
    sums.into_iter().map(|sum| sum / mean).collect()
}

/// The function to invert. Each covers only what the delayed jobs contribute.
#[derive(Clone, Copy)]
enum Part {
    DelayTail,
    ResponseTail,
    ResponseDensity,
}

impl Inversion {
    pub fn new(law: &Law, load: Intensity) -> Self {
        let law = law.coarsened();
        // A corner in the distribution makes the series converge slowly.
        let terms = match &law {
            Law::Discrete(atoms) => (8000 / atoms.values.len()).clamp(64, 4000),
            Law::Uniform { .. } | Law::Pareto { .. } => 256,
            _ if law.scv() < 0.1 => 256,
            _ => 48,
        };
        Self { knots: Knots::new(&law, 1e-12), law, load, terms }
    }

    /// The inverse at `t` from all the terms, and from half of them.
    fn invert(&self, part: Part, t: f64) -> [f64; 2] {
        let real = DAMPING / (2.0 * t);
        let step = PI / t;
        let Intensity { rho, slack } = self.load;
        let mut sum = 0.0;
        let complements =
            residual_complement(&self.law, &self.knots, real, step, self.terms + AVERAGED + 1);
        let mean = self.law.mean();
        let partial_sums: Vec<f64> = complements
            .into_iter()
            .enumerate()
            .map(|(k, g)| {
                let s = Complex::new(real, k as f64 * step);
                // 1 − the delay's transform, that transform without its atom, and 1 − the service
                // time's.
                let waited = rho * g / (slack + rho * g);
                let delayed = slack * rho * (1.0 - g) / (slack + rho * g);
                let served = s * mean * (1.0 - g);
                let transform = match part {
                    Part::DelayTail => waited / s,
                    Part::ResponseTail => (waited + delayed * served) / s,
                    Part::ResponseDensity => delayed * (1.0 - served),
                };
                sum += transform.re
                    * if k == 0 {
                        0.5
                    } else if k % 2 == 1 {
                        -1.0
                    } else {
                        1.0
                    };
                sum
            })
            .collect();
        [self.terms, self.terms / 2].map(|first| {
            let mut sums = partial_sums[first..=first + AVERAGED].to_vec();
            (0..AVERAGED).for_each(|_| {
                sums = sums.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0).collect()
            });
            (DAMPING / 2.0).exp() / t * sums[0]
        })
    }

    /// An upper estimate of the error in the probabilities at these times, as a power of ten.
    pub fn accuracy(&self, times: impl Iterator<Item = f64>) -> f64 {
        let errors = times
            .filter(|&t| t > 0.0)
            .flat_map(|t| [Part::DelayTail, Part::ResponseTail].map(|part| self.invert(part, t)))
            .map(|[all, half]| 2.0 * (all - half).abs());
        let coarsening = if self.law.atoms().is_some_and(|atoms| atoms.values.len() > 100) {
            1e-3
        } else {
            BEST_ACCURACY
        };
        crate::time::shifted(1.0, (errors.fold(coarsening, f64::max).log10() - 1e-9).ceil() as i32)
    }
}

impl Delays for Inversion {
    fn delay_tail(&self, t: f64) -> f64 {
        if t > 0.0 { self.invert(Part::DelayTail, t)[0] } else { self.load.rho }
    }

    fn response_tail(&self, t: f64) -> f64 {
        if t <= 0.0 || self.law.cdf(t) == 0.0 {
            return self.load.rho + self.load.slack * self.law.tail(t);
        }
        self.load.slack * self.law.tail(t) + self.invert(Part::ResponseTail, t)[0]
    }

    fn response_atoms(&self) -> Vec<(f64, f64)> {
        let atoms = self.law.atoms().into_iter().flat_map(|atoms| atoms.iter());
        atoms.map(|(service, share)| (service, self.load.slack * share)).collect()
    }

    fn response_density(&self, t: f64) -> f64 {
        let undelayed = self.load.slack * self.law.density(t.max(f64::MIN_POSITIVE));
        if t <= 0.0 || self.law.cdf(t) == 0.0 {
            undelayed
        } else {
            undelayed + self.invert(Part::ResponseDensity, t)[0]
        }
    }
}
