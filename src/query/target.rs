//! A bound on one figure.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;

use super::path;
use super::percentile::Percentile;
use crate::error::{Error, Result};
use crate::figures::{deserialize_from_text, serialize_as_text};
use crate::time::{Decimal, Time};
use crate::warning::Warning;
use crate::words::{printable, quoted};

/// A bound on one figure, parsed from `PATH<=VALUE` or `PATH>=VALUE`, as in `response.p99<=250ms`.
#[derive(Clone, Debug)]
pub struct Target {
    pub(crate) path: String,
    pub(crate) is_ceiling: bool,
    /// In seconds, if it has a unit.
    pub(crate) bound: f64,
    pub(crate) has_unit: bool,
    /// Whether it bounds a count of jobs as a share of those that arrived.
    pub(crate) of_arrivals: bool,
    /// The bound as it was written.
    pub(crate) written: String,
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || {
            Error::usage(format!("{} is no target", quoted(text)))
                .hint("'PATH<=VALUE' or 'PATH>=VALUE' in quotes, such as 'response.p99<=250ms'")
        };
        let (is_ceiling, (path, written)) = text
            .rsplit_once("<=")
            .map(|parts| (true, parts))
            .or(text.rsplit_once(">=").map(|parts| (false, parts)))
            .ok_or_else(malformed)?;
        let path = path.trim();
        let written = written.trim();
        let (number, scale) = written
            .strip_suffix('%')
            .map_or((written, Decimal::ONE), |number| (number, Decimal::new(1, -2)));
        let (bound, has_unit) = number
            .parse::<Time>()
            .ok()
            .and_then(|time| time.amount())
            .filter(|_| !path.is_empty())
            .ok_or_else(malformed)?;
        if has_unit && !path::is_time(path) {
            return Err(Error::usage(format!(
                "{} is no time, so its bound takes no unit",
                quoted(path)
            )));
        }
        let is_percentage = written.ends_with('%');
        let is_level = path::keys(path)
            .last()
            .is_some_and(|last| ["mean", "max", "count"].contains(&last.as_str()));
        if is_percentage && (is_level || path::is_time(path)) {
            return Err(Error::usage(format!(
                "{} is no share, so its bound is no percentage",
                quoted(path)
            )));
        }
        Ok(Self {
            of_arrivals: is_percentage && path.rsplit('.').nth(1) == Some("jobs"),
            path: Percentile::respelled(path),
            is_ceiling,
            bound: (bound * scale).to_f64(),
            has_unit,
            written: written.into(),
        })
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&format!(
            "{}{}{}",
            self.path,
            if self.is_ceiling { "<=" } else { ">=" },
            self.written
        )))
    }
}

serialize_as_text!(Target);
deserialize_from_text!(Target);

impl Target {
    /// The figure that it bounds, if that is defined.
    pub(crate) fn figure(&self, result: &impl Serialize) -> Result<Option<f64>> {
        let result = serde_json::to_value(result).unwrap_or_default();
        let (parent, last) = self.path.rsplit_once('.').unwrap_or_default();
        // A replay lists the states only as far as it reached them.
        if parent == "in_node.distribution"
            && last.parse::<u64>().is_ok()
            && path::lookup(&result, parent).is_some()
            && !path::has_figure(&result, &self.path)
        {
            return Ok(Some(0.0));
        }
        let figure = path::figure(&result, "--target", &self.path)?;
        if !self.of_arrivals {
            return Ok(figure);
        }
        let arrived = path::figure(&result, "--target", &format!("{parent}.arrived"))?;
        Ok(figure
            .zip(arrived.filter(|&arrived| arrived > 0.0))
            .map(|(count, arrived)| count / arrived))
    }

    /// The class that it is about, if it is about one.
    pub(crate) fn class(&self) -> Option<String> {
        path::keys(&self.path).into_iter().skip_while(|key| key != "classes").nth(1)
    }

    /// The figure as a reader would say it.
    pub(crate) fn words(&self) -> String {
        let words = path::words(&self.path);
        if self.of_arrivals { words.replace("number of", "share of") } else { words }
    }

    /// Whether `figure` meets the bound, allowing for rounding. An undefined figure does not.
    pub(crate) fn is_met_by(&self, figure: Option<f64>) -> bool {
        let slack = 1e-13 * self.bound.abs();
        figure.is_some_and(|figure| {
            if self.is_ceiling {
                figure <= self.bound + slack
            } else {
                figure >= self.bound - slack
            }
        })
    }

    /// Refuses a bound with a unit if the figures have none, and warns of a bare bound on seconds.
    pub(crate) fn check_unit(&self, in_seconds: bool) -> Result<Option<Warning>> {
        if self.has_unit && !in_seconds {
            return Err(Error::usage(format!(
                "--target {self} has a unit, but the trace has none"
            ))
            .hint("a bare number, or --time-unit to say what the trace is in"));
        }
        let is_bare =
            in_seconds && !self.has_unit && self.bound != 0.0 && path::is_time(&self.path);
        Ok(is_bare.then(|| {
            Warning::new(
                "target_unit",
                format!("--target {self} has no unit, and is taken to be in seconds"),
            )
        }))
    }
}
