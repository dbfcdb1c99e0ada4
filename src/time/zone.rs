//! Time zones by name, whose offset changes with daylight saving.

use std::sync::{Mutex, PoisonError};

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::decimal::Decimal;

/// A zone such as `Europe/Berlin`. Instants are seconds since 1970.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Zone(&'static TimeZone);

impl Zone {
    /// Each zone is loaded once and kept, so that a clock can be copied freely.
    pub fn named(name: &str) -> Option<Self> {
        static KNOWN: Mutex<Vec<&TimeZone>> = Mutex::new(Vec::new());
        let parser = jiff::fmt::temporal::DateTimeParser::new();
        // Windows and slim containers have no database of their own.
        let bundled = |_| parser.parse_time_zone_with(&jiff::tz::TimeZoneDatabase::bundled(), name);
        let zone = parser.parse_time_zone(name).or_else(bundled).ok()?;
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains(&&zone) {
            known.push(Box::leak(Box::new(zone.clone())));
        }
        known.iter().find(|known| ***known == zone).map(|&known| Self(known))
    }

    /// How far east of UTC it is at an instant, in seconds.
    pub fn offset_at(self, instant: Decimal) -> i32 {
        timestamp(instant).map_or(0, |instant| self.0.to_offset(instant).seconds())
    }

    /// The same for a reading of the wall clock. One that occurs twice is taken the first time.
    pub fn offset_of_local(self, local: Decimal) -> i32 {
        let offset = |local: Timestamp| {
            let instant = self.0.to_timestamp(TimeZone::UTC.to_datetime(local)).ok()?;
            i32::try_from(local.as_second() - instant.as_second()).ok()
        };
        timestamp(local).and_then(offset).unwrap_or(0)
    }
}

fn timestamp(seconds: Decimal) -> Option<Timestamp> {
    Timestamp::from_second(seconds.to_f64().floor() as i64).ok()
}
