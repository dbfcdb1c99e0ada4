//! Numbers and times as a reader wants them.

use crate::time::Unit;
use crate::words::figure;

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

pub(super) fn percent(share: f64) -> String {
    format!("{:.*}%", usize::from(share != 0.0 && share.abs() < 0.0995), 100.0 * share)
}

/// Shows times in the unit that suits them, if the trace has one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale(Option<Unit>);

impl Scale {
    pub fn suiting(in_seconds: bool, typical: Option<f64>) -> Self {
        Self(in_seconds.then(|| Unit::suiting(typical.unwrap_or(1.0))))
    }

    /// One time with its own unit.
    pub fn alone(in_seconds: bool, time: Option<f64>) -> String {
        Self::suiting(in_seconds, time).with_unit(time)
    }

    pub fn of(self, time: f64) -> f64 {
        self.0.map_or(time, |unit| time / unit.seconds().to_f64())
    }

    pub fn number(self, time: Option<f64>) -> String {
        number(time.map(|time| self.of(time)))
    }

    pub fn with_unit(self, time: Option<f64>) -> String {
        match (self.0, time) {
            (Some(unit), Some(_)) => format!("{} {unit}", self.number(time)),
            _ => self.number(time),
        }
    }

    /// A heading with the unit, if there is one.
    pub fn heading(self, words: &str) -> String {
        self.0.map_or(words.into(), |unit| format!("{words} ({unit})"))
    }

    /// An axis always says what it is in.
    pub fn axis(self, words: &str) -> String {
        self.0.map_or(format!("{words} (time units)"), |_| self.heading(words))
    }
}
