//! Drawing variates.

use rand::RngExt;
use rand_distr::{Exp1, Gamma, StandardNormal};

use super::law::Law;
use super::random::Random;

/// An Erlang of up to this many stages is a sum of exponentials, as in the textbook.
const MOST_STAGES: f64 = 64.0;
/// The cap on a variate, since a heavy tail could draw a time that overflows later sums.
const LONGEST: f64 = 1e30;

/// An exponential variate of mean 1.
#[inline]
pub(crate) fn exponential(random: &mut Random) -> f64 {
    match random.direct() {
        Some(generator) => generator.sample(Exp1),
        None => -(1.0 - random.unit()).ln(),
    }
}

#[inline]
pub(crate) fn sample(law: &Law, random: &mut Random) -> f64 {
    match *law {
        Law::Exp { mean } => mean * exponential(random),
        _ => sample_other(law, random).min(LONGEST),
    }
}

fn sample_other(law: &Law, random: &mut Random) -> f64 {
    match (law, random.direct()) {
        (&Law::Gamma { shape, scale }, Some(generator))
            if let Ok(gamma) = Gamma::new(shape, scale) =>
        {
            generator.sample(gamma)
        }
        (&Law::Lognormal { mu, sigma }, Some(generator)) => {
            (mu + sigma * generator.sample::<f64, _>(StandardNormal)).exp()
        }
        (&Law::Gamma { shape, scale }, None) if shape.fract() == 0.0 && shape <= MOST_STAGES => {
            scale * (0..shape as u32).map(|_| exponential(random)).sum::<f64>()
        }
        (Law::Phases(phases), _) => phases.values[phases.pick(random.unit())] * exponential(random),
        _ => law.quantile(random.unit()),
    }
}

#[cfg(test)]
mod tests {
    use super::sample;
    use crate::Distribution;
    use crate::distribution::{Purpose, Random, Sampling};

    /// The mean and variance of each family, from its textbook formulas.
    const FAMILIES: [(&str, f64, f64); 16] = [
        ("exp:2", 2.0, 4.0),
        ("const:1.5", 1.5, 0.0),
        ("uniform:1,4", 2.5, 0.75),
        ("erlang:4,2", 2.0, 1.0),
        ("gamma:2,1.5", 2.0, 9.0),
        ("hyper:1,2", 1.0, 4.0),
        ("phases:1=0.75,5=0.25", 2.0, 10.0),
        ("lognormal:2,0.5", 2.0, 1.0),
        ("weibull:2,2", 1.772_453_850_9, 0.858_407_346_4),
        ("pareto:10,9", 10.0, 1.25),
        ("normal:0,1", 0.797_884_560_8, 0.363_380_227_6),
        ("bernoulli:0.25", 0.25, 0.1875),
        ("binomial:10,0.3", 3.0, 2.1),
        ("geometric:0.25", 4.0, 12.0),
        ("poisson:3.5", 3.5, 3.5),
        ("discrete:1=0.5,2=0.25,8=0.25", 3.0, 8.5),
    ];

    #[test]
    fn formulas_and_samples_have_the_textbook_moments() {
        for (text, mean, variance) in FAMILIES {
            let law = text.parse::<Distribution>().unwrap().law;
            assert!(
                (law.mean() - mean).abs() < 1e-9
                    && (law.scv() * mean * mean - variance).abs() < 1e-9,
                "{text}"
            );
            for method in [Sampling::Direct, Sampling::Inversion, Sampling::Mirrored] {
                let mut random = Random::new(None, Purpose::Service, 0).by(method);
                let values: Vec<f64> = (0..60_000).map(|_| sample(&law, &mut random)).collect();
                let average = |term: &dyn Fn(f64) -> f64| {
                    values.iter().map(|&x| term(x)).sum::<f64>() / 60_000.0
                };
                assert!(
                    (average(&|x| x) - mean).abs() <= 4.0 * (variance / 60_000.0).sqrt(),
                    "{text} {method:?}"
                );
                assert!(
                    (average(&|x| (x - mean).powi(2)) - variance).abs() <= 0.08 * variance,
                    "{text} {method:?}"
                );
            }
        }
    }

    #[test]
    fn quantiles_invert_distribution_functions() {
        for text in [
            "gamma:2,5",
            "gamma:2,0.01",
            "erlang:3,1",
            "hyper:1,20",
            "normal:1,2",
            "weibull:0.5,1",
            "lognormal:1,3",
        ] {
            let law = text.parse::<Distribution>().unwrap().law;
            for p in [1e-4, 0.1, 0.5, 0.9, 1.0 - 1e-9] {
                assert!((law.cdf(law.quantile(p)) - p).abs() < 1e-9, "{text} at {p}");
            }
        }
    }
}
