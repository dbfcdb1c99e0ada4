//! A time as a setting gives it.

use std::fmt;
use std::str::FromStr;

use super::decimal::Decimal;
use super::duration::parse_duration;
use super::stamp::{DAY, Stamp, StampFault, StampKind};
use crate::error::{Error, Result};
use crate::words::quoted;

/// A duration or an instant in a setting: `30`, `250ms`, `09:30` or `2025-03-01T09:30:00Z`.
///
/// A trace with no unit takes bare numbers, and a trace with a unit needs one here too. Where an
/// instant is wanted, a duration counts from the origin.
#[derive(Clone, Debug)]
pub struct Time {
    text: String,
    pub(super) bare: Option<Decimal>,
    pub(super) seconds: Option<Decimal>,
    pub(super) stamp: Option<Stamp>,
}

impl Time {
    /// Whether it is a time of day, where instants of this kind have dates.
    pub(crate) fn lacks_the_date_of(&self, kind: StampKind) -> bool {
        matches!(kind, StampKind::Date(_))
            && self.stamp.is_some_and(|stamp| stamp.kind == StampKind::TimeOfDay)
    }

    /// Whether this is a date or a clock time. In a trace of plain numbers, `1:30` is a duration.
    pub(crate) fn names_an_instant(&self, kind: StampKind) -> bool {
        self.stamp
            .is_some_and(|stamp| kind != StampKind::Number || stamp.kind != StampKind::TimeOfDay)
    }

    /// The number, in seconds if it has a unit, and whether it has one.
    pub(crate) fn amount(&self) -> Option<(Decimal, bool)> {
        self.bare.map(|bare| (bare, false)).or(self.seconds.map(|seconds| (seconds, true)))
    }

    /// The seconds since midnight, if it can be a time of day.
    pub(crate) fn of_day(&self) -> Option<Decimal> {
        let stamp = self.stamp.filter(|stamp| stamp.kind == StampKind::TimeOfDay);
        stamp
            .map(|stamp| stamp.seconds)
            .or_else(|| (self.to_string() == "24:00").then(|| DAY.into()))
    }

    /// The number that times of its kind are ordered by.
    pub(crate) fn place(&self) -> Decimal {
        let instant = self.of_day().or(self.stamp.map(|stamp| stamp.seconds));
        instant.or(self.amount().map(|amount| amount.0)).unwrap_or_default()
    }

    /// `Number` unless it is a date or a time of day.
    pub(crate) fn kind(&self) -> StampKind {
        let otherwise =
            if self.of_day().is_some() { StampKind::TimeOfDay } else { StampKind::Number };
        self.stamp.map_or(otherwise, |stamp| stamp.kind)
    }
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let stamp = Stamp::parse(text.as_bytes(), None);
        let time = Self {
            text: text.to_owned(),
            bare: Decimal::parse(text.as_bytes()).filter(|number| number.is_modest()),
            seconds: parse_duration(text.as_bytes())
                .map(|(seconds, _)| seconds)
                .filter(|s| s.is_modest()),
            stamp: stamp.ok(),
        };
        match stamp {
            Err(StampFault::Unordered) => {
                Err(Error::usage(format!("{} may have its day or its month first", quoted(text)))
                    .hint("2025-03-01 09:30"))
            }
            Err(_) if time.amount().is_none() => {
                Err(Error::usage(format!("{} is no time", quoted(text)))
                    .hint("a number, a duration such as 250ms or 5min, a clock time or a date"))
            }
            _ => Ok(time),
        }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
