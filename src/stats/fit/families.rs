//! Maximum-likelihood estimates for each family.

use std::borrow::Cow;

use statrs::function::gamma::{digamma, ln_gamma};

use super::data::Data;
use crate::distribution::Law;
use crate::numeric::root::positive_root;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Exp,
    Erlang,
    Gamma,
    Hyper,
    Lognormal,
    Weibull,
    Pareto,
    Uniform,
    Normal,
}

/// Positive values in ascending order, each with its weight.
type Points = [(f64, f64)];

fn average(points: &Points, term: impl Fn(f64) -> f64) -> f64 {
    let (sum, weight) = points.iter().fold((0.0, 0.0), |(sum, total), &(value, weight)| {
        (sum + weight * term(value), total + weight)
    });
    sum / weight
}

/// For the estimates that go over the points many times: many points are pooled with their close neighbours,
/// which moves an estimate by a few millionths at most.
fn pooled(points: &Points) -> Cow<'_, Points> {
    if points.len() < 20_000 {
        return points.into();
    }
    let quartiles = points[3 * points.len() / 4].0 - points[points.len() / 4].0;
    let mut pools = Vec::new();
    let mut rest = points;
    while let [(first, _), ..] = rest {
        let last = first + 0.003 * first.min(quartiles);
        let pool;
        (pool, rest) = rest.split_at(
            1 + rest[1..].iter().take_while(|point| (*first..=last).contains(&point.0)).count(),
        );
        pools.push((average(pool, |value| value), pool.iter().map(|point| point.1).sum()));
    }
    pools.into()
}

impl Family {
    /// The simplest first, so that it wins a tie.
    pub const ALL: [Self; 9] = [
        Self::Exp,
        Self::Erlang,
        Self::Gamma,
        Self::Hyper,
        Self::Lognormal,
        Self::Weibull,
        Self::Pareto,
        Self::Uniform,
        Self::Normal,
    ];

    pub fn name(self) -> &'static str {
        ["exp", "erlang", "gamma", "hyper", "lognormal", "weibull", "pareto", "uniform", "normal"]
            [self as usize]
    }

    pub fn parameters(self) -> usize {
        if self == Self::Exp { 1 } else { 2 }
    }

    /// The parameters that cost chi-square a degree of freedom. An edge of the range or a whole
    /// number is estimated so precisely that it costs none.
    pub fn smooth_parameters(self) -> usize {
        match self {
            Self::Uniform => 0,
            Self::Exp | Self::Erlang | Self::Pareto => 1,
            _ => 2,
        }
    }

    pub fn has_edge(self) -> bool {
        matches!(self, Self::Pareto | Self::Uniform)
    }

    /// Fits the family. Rounded values take expectation-maximisation: each coarse cell's count is
    /// spread over the cell by the last estimate, and the estimate is made again.
    pub fn fit(self, data: &Data) -> Option<Law> {
        const PER_CELL: usize = 24;
        let (coarse, fine) =
            data.points.split_at(data.points.partition_point(|point| data.is_coarse(point.0)));
        let filled = |law: Option<&Law>| {
            let cells = coarse.iter().flat_map(|&(value, count)| {
                let (low, high) = data.cell(value);
                let shares = law
                    .map(|law| (law, law.cdf(low), law.cdf(high)))
                    .filter(|(_, from, to)| to - from > 1e-9 && *to < 1.0 - 1e-9);
                (0..PER_CELL).map(move |step| {
                    let part = (step as f64 + 0.5) / PER_CELL as f64;
                    let value = shares.map_or(low + part * (high - low), |(law, from, to)| {
                        law.quantile(from + part * (to - from))
                    });
                    (value.clamp(low.max(1e-100 * high), high), count / PER_CELL as f64)
                })
            });
            cells.chain(fine.iter().copied()).collect::<Vec<_>>()
        };
        let edges = (data.step > 0.0).then(|| edges(data));
        let mut law = self.estimate(&filled(None), edges)?;
        if let Law::Normal { sd, .. } = &mut law
            && data.step > *sd / 2.0
        {
            // Sheppard's correction for rounding.
            *sd = (*sd * *sd - data.step.powi(2) / 12.0).max(*sd * *sd / 4.0).sqrt();
        }
        let rounds = if coarse.is_empty() || self == Self::Uniform {
            0
        } else {
            (300_000 / data.points.len()).clamp(2, 30)
        };
        for _ in 0..rounds {
            law = self.estimate(&filled(Some(&law)), edges)?;
        }
        Some(law)
    }

    /// `edges` are the ends of the range, if they are not the least and the greatest value.
    pub fn estimate(self, points: &Points, edges: Option<(f64, f64)>) -> Option<Law> {
        let (low, high) = edges.unwrap_or((points.first()?.0, points.last()?.0));
        let mean = average(points, |value| value);
        // The logarithm of the mean minus the mean of the logarithms.
        let spread = || {
            Some(-average(points, |value| (value / mean).ln()))
                .filter(|&spread| spread > 1e-9 && spread.is_finite())
        };
        let gamma_shape = |spread: f64| {
            positive_root(|shape| spread - (shape.ln() - digamma(shape)), 0.5 / spread)
        };
        Some(match self {
            Self::Exp => Law::Exp { mean },
            Self::Gamma => {
                let shape = gamma_shape(spread()?);
                Law::Gamma { shape, scale: mean / shape }
            }
            Self::Erlang => {
                let likelihood = |stages: f64, spread: f64| {
                    stages * (stages.ln() - 1.0 - spread) - ln_gamma(stages)
                };
                let spread = spread()?;
                let fewer = gamma_shape(spread).floor().max(1.0);
                Law::erlang(
                    if likelihood(fewer + 1.0, spread) > likelihood(fewer, spread) {
                        fewer + 1.0
                    } else {
                        fewer
                    },
                    mean,
                )
            }
            Self::Hyper => hyper(&pooled(points), mean),
            Self::Lognormal => {
                let mu = mean.ln() - spread()?;
                Law::Lognormal {
                    mu,
                    sigma: average(points, |value| (value.ln() - mu).powi(2)).sqrt(),
                }
            }
            Self::Weibull => {
                // Values are divided by the greatest, so that no power overflows.
                let greatest = points.last()?.0;
                let logs: Vec<_> = pooled(points)
                    .iter()
                    .map(|&(value, weight)| ((value / greatest).ln(), weight))
                    .collect();
                let mean_log = average(&logs, |log| log);
                let guess = spread()?.sqrt().recip();
                let tilted = |shape: f64| {
                    logs.iter()
                        .map(|&(log, weight)| (log, weight * (shape * log).exp()))
                        .fold((0.0, 0.0), |(sum, total), (log, weight)| {
                            (sum + weight * log, total + weight)
                        })
                };
                let shape = positive_root(
                    |shape| {
                        let (sum, total) = tilted(shape);
                        sum / total - mean_log - shape.recip()
                    },
                    guess,
                );
                Law::Weibull {
                    shape,
                    scale: greatest * average(&logs, |log| (shape * log).exp()).powf(shape.recip()),
                }
            }
            Self::Pareto if low > 0.0 => Law::Pareto {
                shape: average(points, |value| (value / low).ln().max(0.0)).recip(),
                min: low,
            },
            Self::Uniform if low < high => Law::Uniform { low, high },
            Self::Normal if low < high => {
                Law::Normal { mean, sd: average(points, |value| (value - mean).powi(2)).sqrt() }
            }
            Self::Pareto | Self::Uniform | Self::Normal => return None,
        })
    }

    /// The parameters by name, and the distribution as DIST spells it, with `unit` after each time.
    pub fn describe(
        self,
        law: &Law,
        offset: f64,
        unit: &str,
    ) -> (Vec<(&'static str, f64)>, String) {
        let mean = ("mean", law.mean());
        let cv = ("cv", law.scv().sqrt());
        let parameters = match *law {
            Law::Gamma { shape, .. } if self == Self::Erlang => vec![("k", shape), mean],
            Law::Gamma { shape, scale } => vec![mean, cv, ("shape", shape), ("scale", scale)],
            Law::Lognormal { mu, sigma } => vec![mean, cv, ("mu", mu), ("sigma", sigma)],
            Law::Phases(_) => vec![mean, ("cv", cv.1.max(1.0))],
            Law::Weibull { shape, scale } => vec![("shape", shape), ("scale", scale)],
            Law::Pareto { shape, min } => vec![("shape", shape), ("min", min)],
            Law::Uniform { low, high } => vec![("a", low - offset), ("b", high - offset)],
            Law::Normal { mean, sd } => vec![("mean", mean - offset), ("sd", sd)],
            _ => vec![mean],
        };
        // Enough digits to show the spread, where that is a small part of the size.
        let spread = cv.1 * mean.1 / (mean.1 - offset).abs();
        let digits =
            if spread > 0.0 { (3.0 - spread.log10().ceil()).clamp(3.0, 12.0) as usize } else { 3 };
        let spelled = |&(name, value): &(&str, f64)| {
            let short = crate::time::Decimal::parse(format!("{value:.digits$e}").as_bytes())
                .map_or(value.to_string(), |short| short.to_string());
            format!("{short}{}", if ["k", "cv", "shape"].contains(&name) { "" } else { unit })
        };
        let text = format!(
            "{}:{}",
            self.name(),
            parameters.iter().take(2).map(spelled).collect::<Vec<_>>().join(",")
        );
        (parameters, text)
    }
}

/// The ends of the range of rounded values. Each outer cell is taken to be filled in the ratio of
/// its count to its neighbour's.
fn edges(data: &Data) -> (f64, f64) {
    let points = &data.points;
    let last = data.points.len() - 1;
    let reach = |outer: usize, inner: usize| {
        data.step * ((points[outer].1 / points[inner].1).min(1.0) - 0.5)
    };
    ((points[0].0 - reach(0, 1)).max(0.0), points[last].0 + reach(last, last - 1))
}

/// Two phases that each carry half the mean, by expectation-maximization from the moments.
fn hyper(points: &Points, mut mean: f64) -> Law {
    let scv = average(points, |value| (value / mean - 1.0).powi(2));
    if scv <= 1.0 {
        return Law::hyper(mean, 1.0);
    }
    // The chance of the slow phase, whose mean is mean / 2p.
    let mut p = (1.0 - ((scv - 1.0) / (scv + 1.0)).sqrt()) / 2.0;
    let total = points.iter().map(|point| point.1).sum::<f64>();
    let work = total * mean;
    for _ in 0..200 {
        let odds = ((1.0 - p) / p).powi(2);
        let gap = 2.0 * (1.0 - 2.0 * p) / mean;
        let (slow, slow_work) =
            points.iter().fold((0.0, 0.0), |(count, work), &(value, weight)| {
                let share = weight / (1.0 + odds * (-gap * value).exp());
                (count + share, work + share * value)
            });
        // The root in (0, 1) of slow / p − fast / (1 − p) = pull.
        let pull = (2.0 * slow_work - work) / mean;
        let before = std::mem::replace(
            &mut p,
            (2.0 * slow
                / (total + pull + ((total + pull).powi(2) - 4.0 * pull * slow).max(0.0).sqrt()))
            .clamp(1e-12, 0.5),
        );
        mean = 2.0 * (p * slow_work + (1.0 - p) * (work - slow_work)) / total;
        if (p / before - 1.0).abs() < 1e-3 / total {
            break;
        }
    }
    Law::hyper(mean, (0.5 / (p * (1.0 - p)) - 1.0).max(1.0).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pooled_points_give_the_weibull_that_made_them() {
        for shape in [0.5, 1.0, 400.0] {
            let quantile =
                |step: u32| 3.0 * (-(1.0 - (f64::from(step) + 0.5) / 1e5).ln()).powf(1.0 / shape);
            let points: Vec<_> = (0..100_000).map(|step| (quantile(step), 1.0)).collect();
            assert!(pooled(&points).len() < 20_000);
            let Some(Law::Weibull { shape: found, scale }) =
                Family::Weibull.estimate(&points, None)
            else {
                panic!("no fit");
            };
            assert!(
                (found / shape - 1.0).abs() < 2e-5 && (scale / 3.0 - 1.0).abs() < 2e-5,
                "{found} {scale}"
            );
        }
    }
}
