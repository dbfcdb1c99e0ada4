//! The `name:parameters` notation.

use std::io::{BufRead, BufReader, Read};
use std::str::FromStr;
use std::sync::Arc;

use super::atoms::Atoms;
use super::law::Law;
use super::named::Distribution;
use crate::error::{Error, ErrorKind, Result, not_negative, positive};
use crate::input_file::{InputFile, over_limit};
use crate::time::{Decimal, parse_duration};
use crate::words::{figure, quoted};

const FORMS: [&str; 17] = [
    "exp:MEAN",
    "const:V",
    "uniform:A,B",
    "erlang:K,MEAN",
    "gamma:MEAN,CV",
    "hyper:MEAN,CV",
    "phases:MEAN=P,…",
    "lognormal:MEAN,CV",
    "weibull:SHAPE,SCALE",
    "pareto:SHAPE,MIN",
    "normal:MEAN,SD",
    "bernoulli:P",
    "binomial:N,P",
    "geometric:P",
    "poisson:MEAN",
    "discrete:V=P,…",
    "empirical:FILE",
];
const MOST_EMPIRICAL_BYTES: u64 = 256 << 20;

impl FromStr for Distribution {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let (name, list) = text.split_once(':').unwrap_or((text, ""));
        let name = name.trim().to_lowercase();
        let form = FORMS.iter().find(|form| form.split(':').next() == Some(&name));
        let form = form.ok_or_else(|| {
            Error::usage(format!("{} is no distribution", quoted(text))).hint(FORMS.join("  "))
        })?;
        let mut times = TimeParser::default();
        let law = match name.as_str() {
            "empirical" => empirical(list, &mut times).map_err(|error| error.in_file(list))?,
            _ => law(&name, &list.split(',').collect::<Vec<_>>(), &mut times)
                .map_err(|error| error.hint(*form))?,
        };
        if times.has_unit && times.has_bare {
            return Err(Error::usage(format!(
                "{} has times with a unit and times without",
                quoted(text)
            )));
        }
        Ok(Self { law, has_unit: times.has_unit, text: text.into() })
    }
}

/// Reads the parameters that are times, and notes whether they have units.
#[derive(Default)]
struct TimeParser {
    has_unit: bool,
    has_bare: bool,
}

impl TimeParser {
    fn read(&mut self, text: &str) -> Result<f64> {
        let value = match parse_duration(text.trim().as_bytes()) {
            Some((seconds, _)) => {
                self.has_unit = true;
                seconds.to_f64()
            }
            None => number(text).inspect(|&value| self.has_bare |= value != 0.0)?,
        };
        not_negative("a time", value)
    }

    fn positive(&mut self, what: &str, text: &str) -> Result<f64> {
        positive(what, self.read(text)?)
    }
}

fn number(text: &str) -> Result<f64> {
    Decimal::parse(text.trim().as_bytes())
        .map(Decimal::to_f64)
        .ok_or_else(|| Error::usage(format!("{} is not a number", quoted(text))))
}

fn within(what: &str, text: &str, low: f64, high: f64) -> Result<f64> {
    let value = number(text)?;
    if (low..=high).contains(&value) {
        Ok(value)
    } else {
        Err(Error::usage(format!("{what} must be from {low} to {high}, not {}", text.trim())))
    }
}

fn whole(what: &str, text: &str, high: f64) -> Result<f64> {
    let value = within(what, text, 1.0, high)?;
    if value.fract() == 0.0 {
        Ok(value)
    } else {
        Err(Error::usage(format!("{what} must be a whole number, not {value}")))
    }
}

fn law(name: &str, parameters: &[&str], times: &mut TimeParser) -> Result<Law> {
    const CV: &str = "the coefficient of variation (cv)";
    let discrete = |atoms| Law::Discrete(Arc::new(atoms));
    Ok(match (name, parameters) {
        ("exp", [mean]) => Law::Exp { mean: times.positive("the mean", mean)? },
        ("const", [value]) => Law::constant(times.read(value)?),
        ("uniform", [low, high]) => match (times.read(low)?, times.read(high)?) {
            (low, high) if low < high => Law::Uniform { low, high },
            (low, high) if low == high => Law::constant(low),
            _ => return Err(Error::usage("A must not be above B")),
        },
        ("erlang", [stages, mean]) => {
            Law::erlang(whole("K", stages, 1e6)?, times.positive("the mean", mean)?)
        }
        ("gamma" | "lognormal" | "normal", [mean, spread])
            if number(spread).is_ok_and(|spread| spread == 0.0) =>
        {
            Law::constant(times.read(mean)?)
        }
        ("gamma", [mean, cv]) => {
            Law::gamma(times.positive("the mean", mean)?, within(CV, cv, 0.001, 100.0)?)
        }
        ("hyper", [mean, cv]) => {
            Law::hyper(times.positive("the mean", mean)?, within(CV, cv, 1.0, 1e6)?)
        }
        ("lognormal", [mean, cv]) => {
            Law::lognormal(times.positive("the mean", mean)?, within(CV, cv, 1e-6, 1e12)?)
        }
        ("weibull", [shape, scale]) => Law::Weibull {
            shape: within("the shape", shape, 0.05, 1e4)?,
            scale: times.positive("the scale", scale)?,
        },
        ("pareto", [shape, min]) => Law::Pareto {
            shape: within("the shape", shape, 0.01, 1e6)?,
            min: times.positive("the minimum", min)?,
        },
        ("normal", [mean, sd]) => Law::Normal {
            mean: times.read(mean)?,
            sd: times.positive("the standard deviation", sd)?,
        },
        ("phases", pairs) => {
            Law::Phases(Arc::new(weighted(pairs, |mean| times.positive("a phase's mean", mean))?))
        }
        ("discrete", pairs) => discrete(weighted(pairs, |value| times.read(value))?),
        ("bernoulli", [p]) => discrete(binomial(1.0, within("P", p, 0.0, 1.0)?)),
        ("binomial", [trials, p]) => {
            discrete(binomial(whole("N", trials, 1e9)?, within("P", p, 0.0, 1.0)?))
        }
        ("geometric", [p]) => {
            let p = within("P", p, 1e-5, 1.0)?;
            discrete(Atoms::counted(1.0, 1.0, f64::INFINITY, |_| 1.0 - p))
        }
        ("poisson", [mean]) => {
            let mean = within("the mean", mean, 0.0, 1e9)?;
            discrete(Atoms::counted(0.0, mean.floor(), f64::INFINITY, |k| mean / k))
        }
        _ => return Err(Error::usage(format!("{name} has another number of parameters"))),
    })
}

fn binomial(trials: f64, p: f64) -> Atoms {
    Atoms::counted(0.0, ((trials + 1.0) * p).floor().min(trials), trials, |k| {
        (trials - k + 1.0) / k * p / (1.0 - p)
    })
}

/// Parses `V=P,…`. The probabilities must sum to 1, give or take rounding to three decimals.
fn weighted(pairs: &[&str], mut value: impl FnMut(&str) -> Result<f64>) -> Result<Atoms> {
    let mut read = |pair: &&str| {
        let (first, p) = pair
            .split_once('=')
            .ok_or_else(|| Error::usage(format!("{} lacks its probability", quoted(pair))))?;
        Ok((value(first)?, within("a probability", p, 0.0, 1.0)?))
    };
    let pairs = pairs.iter().map(&mut read).collect::<Result<Vec<_>>>()?;
    let total: f64 = pairs.iter().map(|pair| pair.1).sum();
    if (total - 1.0).abs() > 0.001_5 {
        return Err(Error::usage(format!("the probabilities sum to {}, not 1", figure(total))));
    }
    Ok(Atoms::new(pairs))
}

/// A file with a value on each line, perhaps under a header. Each is equally likely.
fn empirical(path: &str, times: &mut TimeParser) -> Result<Law> {
    let unreadable = |error: std::io::Error| Error::input(format!("cannot be read: {error}"));
    let mut file =
        BufReader::new(InputFile::open(path).map_err(unreadable)?).take(MOST_EMPIRICAL_BYTES);
    let mut values = Vec::new();
    let mut may_be_header = true;
    for (line, number) in file.by_ref().split(b'\n').zip(1..) {
        let line = line.map_err(unreadable)?;
        let line = String::from_utf8_lossy(&line[..line.len().min(200)]);
        let text = line.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\"".contains(c));
        if text.is_empty() || text.starts_with('#') {
            continue;
        }
        match times.read(text) {
            Ok(value) => values.push((value, 1.0)),
            Err(_)
                if may_be_header
                    && text.starts_with(char::is_alphabetic)
                    && text.parse::<f64>().is_err() => {}
            Err(error) => {
                return Err(error
                    .with_kind(ErrorKind::Input)
                    .at_line(number)
                    .hint("one value on each line"));
            }
        }
        may_be_header = false;
    }
    match (values.is_empty(), file.limit()) {
        (_, 0) => Err(over_limit(MOST_EMPIRICAL_BYTES)),
        (true, _) => Err(Error::input("the file has no values").hint("one value on each line")),
        _ => Ok(Law::Discrete(Arc::new(Atoms::new(values)))),
    }
}
