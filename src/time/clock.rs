//! The clock of a replay: where it starts, how long a tick is, and how its instants are spelled.

use std::fmt;

use super::decimal::{Decimal, shifted};
use super::duration::Unit;
use super::setting::Time;
use super::stamp::{DAY, Stamp, StampKind};
use super::zone::Zone;
use crate::error::{Error, Result};

/// Turns ticks since the origin into the trace's own terms, and settings into ticks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock {
    pub kind: StampKind,
    /// The zone of its dates, if that is known by name. Else they keep the offset in `kind`.
    pub zone: Option<Zone>,
    /// Whether the trace has a unit. If so, it is counted in seconds.
    pub in_seconds: bool,
    /// The unit of the trace's durations, if it is longer than a second.
    pub own_unit: Option<Unit>,
    pub origin: Decimal,
    /// Whether the origin is the first arrival, which then has no gap before it.
    pub starts_at_first: bool,
    /// A tick is 10^-`places` / `split` units.
    pub places: i32,
    pub split: u64,
}

/// The unit that text and plots give times in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shown {
    /// The trace has none.
    #[default]
    Bare,
    /// Whichever suits the size of the time.
    Suiting,
    /// The one that the trace's author counts in.
    In(Unit),
}

impl Shown {
    pub fn of(in_seconds: bool) -> Self {
        if in_seconds { Self::Suiting } else { Self::Bare }
    }
}

impl Clock {
    /// A clock for plain numbers from 0.
    pub fn plain(places: i32) -> Self {
        Self {
            kind: StampKind::Number,
            zone: None,
            in_seconds: false,
            own_unit: None,
            origin: Decimal::ZERO,
            starts_at_first: false,
            places,
            split: 1,
        }
    }

    pub fn shown(&self) -> Shown {
        self.own_unit.map_or(Shown::of(self.in_seconds), Shown::In)
    }

    /// Whether its instants are numbers that count from 1970.
    pub fn is_unix(&self) -> bool {
        self.kind == StampKind::Number && self.in_seconds && self.origin > Decimal::new(1, 8)
    }

    pub fn ticks_per_unit(&self) -> f64 {
        shifted(self.split as f64, self.places)
    }

    pub fn units(&self, ticks: f64) -> f64 {
        ticks / self.ticks_per_unit()
    }

    pub fn ticks(&self, units: Decimal) -> f64 {
        (units * Decimal::new(self.split.into(), 0)).ticks(self.places)
    }

    /// Converts `ticks` to units, exactly if they are whole and the tick is not split.
    #[inline(always)]
    pub fn exact(&self, ticks: f64) -> Decimal {
        let whole = ticks as i64;
        if self.split == 1 && whole as f64 == ticks && whole < 1 << 53 {
            return Decimal::new(whole.into(), -self.places);
        }
        Decimal::from_f64(self.units(ticks)).unwrap_or_default()
    }

    /// Splits the tick until `parts` divides the split. Does nothing if the split would pass 10⁹,
    /// since ticks would then be too many to count exactly.
    pub fn split_by(&mut self, parts: u64) {
        let split = (self.split / gcd(self.split, parts)).saturating_mul(parts);
        if split <= 1_000_000_000 {
            self.split = split;
        }
    }

    /// Splits the tick until `units` is a whole number of ticks.
    pub fn resolve(&mut self, units: Decimal) {
        if let Some(ratio) = Ratio::exact(units * Decimal::new(1, self.places)) {
            self.split_by(ratio.under as u64);
        }
    }

    /// Refuses a setting whose unit, or lack of one, does not suit the trace.
    pub fn check_unit(&self, flag: &str, shown: &dyn fmt::Display, has_unit: bool) -> Result<()> {
        match (self.in_seconds, has_unit) {
            (true, false) => {
                Err(Error::usage(format!("{flag} {shown} needs a unit, since the trace has one"))
                    .hint("a time such as 250ms, 30s or 5min"))
            }
            (false, true) => {
                Err(Error::usage(format!("{flag} {shown} has a unit, but the trace has none"))
                    .hint("a bare number, or --time-unit to say what the trace is in"))
            }
            _ => Ok(()),
        }
    }

    /// The length of time that a setting gives, in units.
    pub fn duration(&self, flag: &str, time: &Time) -> Result<Decimal> {
        let Some((amount, has_unit)) = time.amount().filter(|(amount, _)| !amount.is_negative())
        else {
            return Err(Error::usage(format!(
                "{flag} must be a duration of 0 or more, not {time}"
            )));
        };
        if amount != Decimal::ZERO {
            self.check_unit(flag, time, has_unit)?;
        }
        Ok(amount)
    }

    /// How long after the origin a setting's instant is, in units. Negative if it is before.
    pub fn since_origin(&self, flag: &str, time: &Time) -> Result<Decimal> {
        let Some(stamp) = time.stamp.filter(|_| time.names_an_instant(self.kind)) else {
            return self.duration(flag, time);
        };

        match (stamp.kind, self.kind) {
            (StampKind::TimeOfDay, _) => {
                let since = self.since_origin_of_local(self.midnight() + stamp.seconds);
                // As in a trace, a step back of over 12 hours is the next day.
                Ok(if since < Decimal::from(-DAY / 2) {
                    self.since_origin_of_local(self.midnight() + Decimal::from(DAY) + stamp.seconds)
                } else {
                    since
                })
            }
            (StampKind::Date(None), StampKind::Date(_)) => {
                Ok(self.since_origin_of_local(stamp.seconds))
            }
            (StampKind::Date(Some(_)), StampKind::Date(Some(_))) => Ok(stamp.seconds - self.origin),
            (_, StampKind::Number) if self.is_unix() => Ok(stamp.seconds - self.origin),
            _ => Err(Error::usage(format!(
                "{flag} {time} is {}, but each arrival is {}",
                stamp.kind.name(),
                self.kind.name()
            ))
            .hint("a time spelled as in the trace, or a duration since the origin")),
        }
    }

    /// How far east of UTC the wall clock is at an instant, in seconds.
    fn offset_at(&self, instant: Decimal) -> i32 {
        match (self.zone, self.kind) {
            (Some(zone), _) => zone.offset_at(instant),
            (None, StampKind::Date(Some(offset))) => offset,
            _ => 0,
        }
    }

    /// Whether its instants are dates or times of day.
    pub fn tells_the_time(&self) -> bool {
        self.kind != StampKind::Number || self.is_unix()
    }

    /// As [`Self::instant`], but seconds since 1970 are a date in UTC.
    pub fn wall_time(&self, ticks: f64) -> Stamp {
        let stamp = self.instant(ticks);
        Stamp { kind: if self.is_unix() { StampKind::Date(Some(0)) } else { stamp.kind }, ..stamp }
    }

    /// What the wall clock read as the origin's week began, on a Monday.
    pub fn monday(&self) -> Decimal {
        // 1 January 1970 was a Thursday.
        let days = (self.midnight().whole(DAY.into()).unwrap_or(0) as i64 + 3).rem_euclid(7);
        self.midnight() - Decimal::from(days * DAY)
    }

    /// When the interval of this `width` begins that holds `time`, if intervals begin on round times. All are in ticks.
    pub fn round_start(&self, width: f64, time: f64) -> f64 {
        let is_weeks = width % self.ticks((7 * DAY).into()) == 0.0;
        let round = match self.tells_the_time() {
            true => {
                self.since_origin_of_local(if is_weeks { self.monday() } else { self.midnight() })
            }
            false => -self.origin,
        };
        time - (time - self.ticks(round)).rem_euclid(width)
    }

    /// What the wall clock read as the origin's day began.
    pub fn midnight(&self) -> Decimal {
        let day = Decimal::from(DAY);
        let local = self.origin + Decimal::from(i64::from(self.offset_at(self.origin)));
        Decimal::new(local.whole(day).unwrap_or(0), 0) * day
    }

    /// How long after the origin the wall clock reads `local`.
    pub fn since_origin_of_local(&self, local: Decimal) -> Decimal {
        let offset =
            self.zone.map_or_else(|| self.offset_at(local), |zone| zone.offset_of_local(local));
        local - Decimal::from(i64::from(offset)) - self.origin
    }

    /// The instant so many ticks after the origin.
    #[inline(always)]
    pub fn instant(&self, ticks: f64) -> Stamp {
        let since = self.exact(ticks);
        let seconds = if self.origin.digits == 0 { since } else { self.origin + since };
        let kind =
            self.zone.map_or(self.kind, |zone| StampKind::Date(Some(zone.offset_at(seconds))));
        Stamp { seconds, kind, has_seconds: true }
    }
}

/// A factor as a fraction, so that scaling whole ticks can give whole ticks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ratio {
    pub over: f64,
    pub under: f64,
}

impl Ratio {
    pub const ONE: Self = Self { over: 1.0, under: 1.0 };

    /// `factor` in lowest terms if it is a short decimal, else as `factor` / 1.
    pub fn of(factor: f64) -> Self {
        let short =
            Decimal::from_f64(factor).and_then(Self::exact).filter(|ratio| ratio.over <= 1e9);
        short.unwrap_or(Self { over: factor, under: 1.0 })
    }

    fn exact(value: Decimal) -> Option<Self> {
        let exponent = value.trimmed().exponent.min(0);
        let over = u64::try_from(value.digits_at(exponent)?).ok()?;
        let under = 10u64.checked_pow(exponent.unsigned_abs())?;
        let common = gcd(over, under);
        Some(Self { over: (over / common) as f64, under: (under / common) as f64 })
    }

    pub fn inverse(self) -> Self {
        Self { over: self.under, under: self.over }
    }

    /// How many parts a tick must be split into for this factor to keep whole ticks whole.
    pub fn parts(self) -> u64 {
        if self.under.fract() == 0.0 { self.under as u64 } else { 1 }
    }

    pub fn times(self, value: f64) -> f64 {
        value / self.under * self.over
    }
}

pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
