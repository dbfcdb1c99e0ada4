//! An arrival rate that changes with time.

use std::str::FromStr;

use crate::error::{Error, Result, not_negative};
use crate::stats::Moments;
use crate::time::{Clock, DAY, Decimal, Stamp, StampKind, Time, Unit, parse_rate};
use crate::trace::{COUNT_NAMES, Timetable};
use crate::words::quoted;

const HANDLING_NAMES: [&str; 4] = ["aht", "handling", "handle", "service"];
const EXAMPLE: &str =
    "TIME=RATE, with times that rise from 0 or are on the clock: 0=2,3600=5 or 09:00=100/h,17:00=0";
/// Where clock times last for days, the first is this Monday, 1 January 2001.
const FIRST_DAY: i64 = 978_307_200;

/// Poisson arrivals at a changing rate, parsed from `TIME=RATE,…` such as `0=2,3600=5`, or from the name
/// of a CSV file.
///
/// Each rate holds until the next time. Times may carry units, and rates are then per second unless they
/// say otherwise, as `100/h` does. A file has a column `from`, one of `calls` in each interval or of their
/// `rate`, and perhaps one of their mean handling time, `aht`.
#[derive(Clone, Debug)]
pub struct RateProfile {
    /// Ascending, from time 0.
    pub(super) steps: Vec<RateStep>,
    /// `None` if its only time is 0.
    pub(super) has_unit: Option<bool>,
    /// What time 0 is, if the times are dates or on the clock.
    start: Option<Stamp>,
    /// Where a table's last interval ends.
    pub(super) end: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct RateStep {
    from: f64,
    pub rate: f64,
    /// The mean service time, if the table gives one.
    pub service: Option<f64>,
}

impl FromStr for RateProfile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let table = Timetable::read(text, EXAMPLE)?;
        let first = &table.rows[0].time;
        // In a flag that starts from 0, `10:00` is ten minutes, unless the rates have units.
        let is_dated = first.kind() != StampKind::Number
            && (table.file.is_some() || text.contains('/') || first.place() != Decimal::ZERO);
        let mut profile =
            Self { steps: Vec::new(), has_unit: is_dated.then_some(true), start: None, end: None };
        profile.start = is_dated.then(|| Stamp {
            seconds: first.place(),
            kind: first.kind(),
            has_seconds: true,
        });
        for row in &table.rows {
            let time = match is_dated {
                true => row
                    .time
                    .kind()
                    .matches(first.kind())
                    .then(|| (row.time.place() - first.place(), true)),
                false => row.time.amount(),
            };
            let suits = |&(time, has_unit): &(Decimal, bool)| match time == Decimal::ZERO {
                true => profile.steps.is_empty(),
                false => {
                    *profile.has_unit.get_or_insert(has_unit) == has_unit
                        && profile.steps.last().is_some_and(|last| last.from < time.to_f64())
                }
            };
            let malformed = || {
                Error::usage(format!(
                    "{} is no step of a rate profile",
                    quoted(&row.time.to_string())
                ))
                .hint(EXAMPLE)
            };
            let (from, _) = time.filter(suits).ok_or_else(|| table.locate(row, malformed()))?;
            profile.steps.push(RateStep { from: from.to_f64(), rate: 0.0, service: None });
        }
        profile.read_services(&table)?;
        profile.read_rates(&table)?;
        if profile.highest() == 0.0 {
            Err(Error::usage("every rate of the profile is 0"))
        } else {
            Ok(profile)
        }
    }
}

impl RateProfile {
    fn read_rates(&mut self, table: &Timetable) -> Result<()> {
        let counts =
            table.column(&COUNT_NAMES).filter(|&column| !table.name(column).contains("rate"));
        let rates = table.column(&["rate"]).filter(|_| counts.is_none());
        let read = |text: &str| {
            let rate =
                parse_rate(text).map(|(count, seconds)| (count.to_f64() / seconds.to_f64(), true));
            let bare = || Decimal::parse(text.as_bytes()).map(|number| (number.to_f64(), false));
            let (value, has_unit) = rate.or_else(bare).ok_or_else(|| {
                Error::usage(format!("{} is no count or rate", quoted(text))).hint(EXAMPLE)
            })?;
            Ok((not_negative("a rate", value)?, has_unit))
        };
        let values = table.values(rates.map_or_else(|| table.required(&COUNT_NAMES), Ok)?, read)?;
        let are_per_second = values.iter().any(|value| value.1);
        if are_per_second && !*self.has_unit.get_or_insert(true) {
            return Err(
                Error::usage("the rates have a unit, so the times need one too").hint(EXAMPLE)
            );
        }
        self.steps.iter_mut().zip(values).for_each(|(step, value)| step.rate = value.0);
        if table.file.is_some() {
            self.close_intervals(rates.is_some() || are_per_second)
        } else {
            Ok(())
        }
    }

    /// Ends a table's last interval, and turns its counts into rates.
    fn close_intervals(&mut self, are_rates: bool) -> Result<()> {
        let mut widths: Vec<f64> =
            self.steps.array_windows().map(|[step, next]| next.from - step.from).collect();
        widths.sort_by(f64::total_cmp);
        let usual = *widths.get(widths.len().saturating_sub(1) / 2).ok_or_else(|| {
            Error::usage("the table needs two rows at least, to show how long an interval is")
        })?;
        let mut steps = Vec::new();
        for (index, &step) in self.steps.iter().enumerate() {
            let next = self.steps.get(index + 1).map_or(f64::INFINITY, |next| next.from);
            // Where rows of counts are missing, as at night, nobody comes.
            let is_whole = next - step.from < 2.0 * usual || (are_rates && next.is_finite());
            let width = if is_whole { next - step.from } else { usual };
            steps.push(RateStep {
                rate: if are_rates { step.rate } else { step.rate / width },
                ..step
            });
            steps.extend((!is_whole).then_some(RateStep {
                from: step.from + width,
                rate: 0.0,
                service: None,
            }));
        }
        self.end = steps.last().map(|last| last.from);
        self.steps = steps;
        Ok(())
    }

    fn read_services(&mut self, table: &Timetable) -> Result<()> {
        let Some(column) =
            table.column(&HANDLING_NAMES).filter(|&column| !table.name(column).contains("level"))
        else {
            return Ok(());
        };
        let unit = table
            .name(column)
            .split(|c: char| !c.is_alphabetic())
            .find_map(|word| Unit::from_word(word.as_bytes()));
        let read = |text: &str| {
            let amount = if text.is_empty() {
                Some((Decimal::ZERO, true))
            } else {
                text.parse::<Time>()?.amount()
            };
            let (time, has_unit) = amount
                .ok_or_else(|| Error::usage(format!("{} is no handling time", quoted(text))))?;
            not_negative(
                "a handling time",
                unit.filter(|_| !has_unit).map_or(time, |unit| time * unit.seconds()).to_f64(),
            )
        };
        for (step, mean) in self.steps.iter_mut().zip(table.values(column, read)?) {
            step.service = Some(mean).filter(|&mean| mean > 0.0);
        }
        Ok(())
    }

    fn step_at(&self, time: f64) -> usize {
        self.steps.partition_point(|step| step.from <= time).saturating_sub(1)
    }

    pub(super) fn highest(&self) -> f64 {
        self.steps.iter().map(|step| step.rate).fold(0.0, f64::max)
    }

    /// The mean of the handling times that it gives, if any.
    pub(super) fn mean_service(&self) -> Option<f64> {
        Moments::of(&self.steps.iter().filter_map(|step| step.service).collect::<Vec<_>>()).mean()
    }

    pub(super) fn service_at(&self, time: f64) -> Option<f64> {
        self.steps[self.step_at(self.within_day(time))].service
    }

    /// Clock times come round every day.
    pub(super) fn repeats(&self) -> bool {
        self.start.is_some_and(|start| start.kind == StampKind::TimeOfDay)
    }

    fn within_day(&self, time: f64) -> f64 {
        if self.repeats() { time % DAY as f64 } else { time }
    }

    /// Sets a clock to its times. Clock times get a date unless `length` keeps them within a day.
    pub(super) fn set_clock(&self, clock: &mut Clock, length: f64) {
        let Some(Stamp { seconds, kind, .. }) = self.start else { return };
        let needs_date = self.repeats() && seconds.to_f64() + length > DAY as f64;
        clock.kind = if needs_date { StampKind::Date(None) } else { kind };
        clock.origin = seconds + Decimal::from(if needs_date { FIRST_DAY } else { 0 });
    }

    /// The time from `now` until `expected` more arrivals are expected. Infinite if they never are.
    pub(super) fn gap(&self, now: f64, mut expected: f64) -> f64 {
        let end = if self.repeats() { DAY as f64 } else { f64::INFINITY };
        let mut gap = 0.0;
        let mut time = self.within_day(now);
        let mut step = self.step_at(time);
        // A rate so low that none comes in a million steps is as good as 0.
        for _ in 0..self.steps.len() + 1_000_000 {
            let rate = self.steps[step].rate;
            let left = self.steps.get(step + 1).map_or(end, |next| next.from) - (time + gap);
            if rate > 0.0 && expected < rate * left {
                return gap + expected / rate;
            }
            if left.is_infinite() {
                break;
            }
            expected -= rate * left;
            gap += left;
            step = (step + 1) % self.steps.len();
            time -= if step == 0 { end } else { 0.0 };
        }
        f64::INFINITY
    }
}
