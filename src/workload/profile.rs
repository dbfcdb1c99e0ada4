//! An arrival rate that changes with time.

use std::str::FromStr;

use crate::error::{Error, Result, not_negative};
use crate::time::{Decimal, Time};
use crate::words::quoted;

/// Poisson arrivals at a changing rate, parsed from `TIME=RATE,…` such as `0=2,3600=5`.
///
/// Each rate holds until the next time. Times may carry units, and rates are then per second.
#[derive(Clone, Debug)]
pub struct RateProfile {
    /// Ascending, from time 0.
    pub(super) steps: Vec<(f64, f64)>,
    /// `None` if its only time is 0.
    pub(super) has_unit: Option<bool>,
}

impl FromStr for RateProfile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut profile = Self { steps: Vec::new(), has_unit: None };
        for step in text.split(',') {
            let malformed = || {
                Error::usage(format!("{} is no step of a rate profile", quoted(step)))
                    .hint("TIME=RATE, with times that rise from 0: 0=2,3600=5")
            };
            let (time, rate) = step.split_once('=').ok_or_else(malformed)?;
            let (time, has_unit) =
                time.parse::<Time>().ok().and_then(|time| time.amount()).ok_or_else(malformed)?;
            let time = time.to_f64();
            let rate = Decimal::parse(rate.trim().as_bytes()).ok_or_else(malformed)?.to_f64();
            let is_in_order = profile.steps.last().map_or(time == 0.0, |last| last.0 < time);
            if !is_in_order
                || (time > 0.0
                    && profile.has_unit.replace(has_unit).is_some_and(|before| before != has_unit))
            {
                return Err(malformed());
            }
            profile.steps.push((time, not_negative("a rate", rate)?));
        }
        if profile.highest() == 0.0 {
            Err(Error::usage("every rate of the profile is 0"))
        } else {
            Ok(profile)
        }
    }
}

impl RateProfile {
    pub(super) fn highest(&self) -> f64 {
        self.steps.iter().map(|step| step.1).fold(0.0, f64::max)
    }

    /// The time from `now` until `expected` more arrivals are expected. Infinite if they never are.
    pub(super) fn gap(&self, now: f64, mut expected: f64) -> f64 {
        let mut gap = 0.0;
        for step in
            self.steps.partition_point(|step| step.0 <= now).saturating_sub(1)..self.steps.len()
        {
            let rate = self.steps[step].1;
            let left = self.steps.get(step + 1).map_or(f64::INFINITY, |next| next.0 - (now + gap));
            if rate > 0.0 && expected < rate * left {
                return gap + expected / rate;
            }
            expected -= rate * left;
            gap += left;
        }
        f64::INFINITY
    }
}
