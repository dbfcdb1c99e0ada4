//! The ticks of an axis that tells the time of day, or the date.

use crate::time::DAY;

/// Lengths in seconds that a clock's reader counts in.
const STEPS: [i64; 20] = [
    1,
    2,
    5,
    10,
    15,
    30,
    60,
    120,
    300,
    600,
    900,
    1800,
    3600,
    7200,
    10_800,
    21_600,
    43_200,
    DAY,
    2 * DAY,
    7 * DAY,
];

/// The local time at place 0 of an axis whose places are seconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WallClock {
    /// Since the local midnight that began 1970, or else the trace's first day.
    pub seconds: f64,
    pub days: Days,
}

/// What a midnight is named by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Days {
    Unnamed,
    Weekdays,
    Dates,
}

impl WallClock {
    /// For any week. The first Monday of 1970 was its fifth day.
    pub fn from_monday() -> Self {
        Self { seconds: (4 * DAY) as f64, days: Days::Weekdays }
    }

    /// At most about `room` round times from `low` to `high`.
    pub(super) fn ticks(self, low: f64, high: f64, room: usize) -> Vec<(f64, String)> {
        // Each day of a week gets its name, if there is nearly room.
        let room = if high - low <= (8 * DAY) as f64 && high - low > (4 * DAY) as f64 && room >= 4 {
            room.max(8)
        } else {
            room
        };
        let rough = (high - low) / room as f64;
        let weeks = (rough / (7 * DAY) as f64).ceil() as i64;
        let step = STEPS.into_iter().find(|&step| step as f64 >= rough);
        let step = step.unwrap_or(weeks.saturating_mul(7 * DAY));
        let first = ((self.seconds + low) / step as f64).ceil() as i64;
        let times = (0..=room as i64).map(|index| first.saturating_add(index).saturating_mul(step));
        times
            .map(|time| (time as f64 - self.seconds, self.spelled(time, step)))
            .take_while(|tick| tick.0 <= high)
            .collect()
    }

    /// A midnight is named by its date.
    fn spelled(self, time: i64, step: i64) -> String {
        let Ok(instant) = jiff::Timestamp::from_second(time) else { return String::new() };
        let pattern = match step {
            ..60 => "%H:%M:%S",
            _ if self.days == Days::Unnamed || time % DAY != 0 => "%H:%M",
            _ if self.days == Days::Weekdays => "%a",
            _ if step <= 2 * DAY => "%a %-d",
            _ if step > 14 * DAY => "%Y-%m-%d",
            _ => "%-d %b",
        };
        instant.strftime(pattern).to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_fall_on_round_times_and_midnight_has_its_day() {
        // 22:10 on 31 January 1970, and the four hours after it.
        let clock = WallClock { seconds: (30 * DAY + 22 * 3600 + 600) as f64, days: Days::Dates };
        let ticks = clock.ticks(0.0, 14_400.0, 5);
        let names: Vec<_> = ticks.iter().map(|tick| tick.1.as_str()).collect();
        assert_eq!(names, ["23:00", "Sun 1", "01:00", "02:00"]);
        assert_eq!(ticks[0].0, 3000.0);
    }
}
