//! Numbers and times as a reader wants them.

use crate::time::{Shown, Unit};
use crate::words::figure;

/// What follows the name of an axis of times that have no unit.
pub(super) const BARE_TIME: &str = " (time units)";
/// What stands for an undefined figure.
pub(super) const UNDEFINED: &str = "–";

pub(crate) fn number(value: Option<f64>) -> String {
    value.map_or(UNDEFINED.into(), figure)
}

/// A time average, with the three decimals that the textbook gives it.
pub(super) fn level(value: Option<f64>) -> String {
    match value {
        Some(value) if (0.9995..10.0).contains(&value) => format!("{value:.3}"),
        _ => number(value),
    }
}

/// Four digits, for what a formula gives.
pub(super) fn precise(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size @ 1e-4..1e9 => {
            format!("{value:.*}", (3.0 - (size * 1.00005).log10().floor()).max(0.0) as usize)
        }
        _ => format!("{value:.3e}"),
    }
}

/// Shows times in the unit that suits them, if the trace has one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale(Option<Unit>);

impl Scale {
    pub fn suiting(shown: Shown, typical: Option<f64>) -> Self {
        Self(match shown {
            Shown::Bare => None,
            Shown::Suiting => Some(Unit::suiting(typical.unwrap_or(1.0))),
            Shown::In(unit) => Some(unit),
        })
    }

    /// One time with its own unit.
    pub fn alone(shown: Shown, time: Option<f64>) -> String {
        Self::suiting(shown, time).with_unit(time)
    }

    pub fn unit(self) -> Option<Unit> {
        self.0
    }

    pub fn of(self, time: f64) -> f64 {
        self.0.map_or(time, |unit| time / unit.seconds().to_f64())
    }

    /// With a unit it has three digits, and without one the two decimals that textbooks give.
    pub fn number(self, time: Option<f64>) -> String {
        match time.map(|time| self.of(time)) {
            Some(time @ 9.995..1e12) if self.0.is_some() => {
                format!("{time:.*}", usize::from(time < 99.95))
            }
            time => number(time),
        }
    }

    pub fn with_unit(self, time: Option<f64>) -> String {
        match (self.0, time) {
            (Some(unit), Some(_)) => format!("{} {unit}", self.number(time)),
            _ => self.number(time),
        }
    }

    /// A rate that is given per second, or per time unit.
    pub fn rate(shown: Shown, rate: Option<f64>) -> String {
        let scale = Self::suiting(shown, Some(1.0));
        match (scale.0, rate) {
            (Some(unit), Some(rate)) => format!("{}/{unit}", figure(rate / scale.of(1.0))),
            _ => number(rate),
        }
    }

    /// The time of several servers added up, which people count in hours.
    pub fn server_time(shown: Shown, time: Option<f64>) -> String {
        let is_long = shown != Shown::Bare && time >= Some(3600.0);
        Self::alone(if is_long { Shown::In(Unit::Hour) } else { shown }, time)
    }

    /// A heading with the unit, if there is one.
    pub fn heading(self, words: &str) -> String {
        self.0.map_or(words.into(), |unit| format!("{words} ({unit})"))
    }

    /// An axis always says what it is in.
    pub fn axis(self, words: &str) -> String {
        self.0.map_or(format!("{words}{BARE_TIME}"), |_| self.heading(words))
    }
}

/// A level of confidence in percent, with no stray digits: `99.9%`.
pub(super) fn confidence(level: f64) -> String {
    format!("{}%", (1e6 * level).round() / 1e4)
}
