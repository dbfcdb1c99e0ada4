//! Reading one cell as an instant or a duration, in the trace's unit.

use std::borrow::Cow;
use std::fmt;

use jiff::civil::Date;

use crate::error::{Error, Result};
use crate::time::{
    DateOrder, Decimal, Spelling, Stamp, StampFault, StampKind, Unit, Zone, parse_duration,
};
use crate::trace::format::{Cell, NumberFault, number, trim};
use crate::trace::options::DecimalMark;
use crate::words::quoted;

/// One column of numbers or times.
#[derive(Clone, Debug)]
pub(crate) struct ValueColumn {
    /// Its place among the wanted cells.
    pub slot: usize,
    /// The slot of its date, if it holds only the time of day.
    pub date_slot: Option<usize>,
    /// How that spells a date, if as a number.
    pub numeric_date: Option<NumericDate>,
    /// How the time beside that date is spelled, if in no usual way.
    pub clock_pattern: Option<&'static str>,
    /// The length of its unit in seconds, or 1 if the trace has no unit.
    pub unit: Decimal,
    pub mark: Option<DecimalMark>,
    /// The unit of the last part of a duration such as `1:30`, if a flag or the header gives it.
    pub last_part: Option<Unit>,
}

/// A date that is written as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumericDate {
    /// Six digits, with the year, the month and the day at these pairs.
    Digits([usize; 3]),
    /// Eight digits that end in the year. A spreadsheet drops a first 0.
    YearLast(DateOrder),
    /// A spreadsheet's count of days.
    Serial,
}

impl NumericDate {
    pub(super) const ALL: [Self; 6] = [
        Self::Digits([0, 1, 2]),
        Self::Digits([2, 1, 0]),
        Self::Digits([2, 0, 1]),
        Self::YearLast(DateOrder::DayFirst),
        Self::YearLast(DateOrder::MonthFirst),
        Self::Serial,
    ];

    pub(super) fn read(self, text: &str) -> Option<Date> {
        let number: u32 = text.parse().ok()?;
        match self {
            Self::Digits(places) if text.len() == 6 => {
                let [year, month, day] =
                    places.map(|place| [number / 10_000, number / 100 % 100, number % 100][place]);
                Date::new(year as i16 + if year < 69 { 2000 } else { 1900 }, month as i8, day as i8)
                    .ok()
            }
            Self::YearLast(order)
                if text.len() > 6 && (1970..2070).contains(&(number % 10_000)) =>
            {
                let (first, second) = (number / 1_000_000, number / 10_000 % 100);
                let (day, month) =
                    if order == DateOrder::DayFirst { (first, second) } else { (second, first) };
                Date::new(
                    (number % 10_000) as i16,
                    i8::try_from(month).ok()?,
                    i8::try_from(day).ok()?,
                )
                .ok()
            }
            Self::Serial if (30_000..60_000).contains(&number) => {
                Date::constant(1899, 12, 30).checked_add(jiff::Span::new().days(number)).ok()
            }
            _ => None,
        }
    }
}

impl fmt::Display for NumericDate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Digits([0, ..]) => "YYMMDD",
            Self::Digits([_, 1, _]) => "DDMMYY",
            Self::Digits(_) => "MMDDYY",
            Self::YearLast(DateOrder::DayFirst) => "DDMMYYYY",
            Self::YearLast(DateOrder::MonthFirst) => "MMDDYYYY",
            Self::Serial => "a spreadsheet's days",
        })
    }
}

/// The clock time of a spreadsheet's `0.375`, to the millisecond.
pub(super) fn day_fraction(text: &str) -> Option<Stamp> {
    let days = Decimal::parse(text.replace(',', ".").as_bytes())?.to_f64();
    let seconds = Decimal::new((days * 86_400e3).round() as i128, -3).trimmed();
    (0.0..1.0).contains(&days).then_some(Stamp {
        seconds,
        kind: StampKind::TimeOfDay,
        has_seconds: true,
    })
}

/// When 29 February 2000 began. Dates with no year are read as of that year.
pub(super) const LEAP_DAY: i64 = 951_782_400;

/// How the whole file spells its times.
#[derive(Clone, Debug)]
pub(crate) struct Notation {
    pub kind: StampKind,
    pub zone: Option<Zone>,
    pub in_seconds: bool,
    /// The unit of its durations, if that is longer than a second.
    pub own_unit: Option<Unit>,
    pub pattern: Option<String>,
    pub order: Option<DateOrder>,
    /// The unit of the last part of `1:30` that the instants imply, for columns that give none.
    pub last_part: Option<Unit>,
    /// Whether `pattern` gives dates no year, as syslog does.
    pub lacks_year: bool,
    /// Whether such dates pass from February to March with no 29th.
    pub skips_leap_day: bool,
}

impl ValueColumn {
    #[inline(always)]
    pub fn number(&self, cell: &Cell<'_>) -> std::result::Result<Decimal, NumberFault> {
        match cell {
            Cell::Text(text) => number::parse(text, self.mark),
            Cell::Number(value) => Ok(*value),
            _ => Err(NumberFault::Unreadable),
        }
    }

    #[inline(always)]
    pub fn duration(&self, cells: &[Cell<'_>], notation: &Notation) -> Result<Decimal> {
        let cell = &cells[self.slot];
        match self.number(cell) {
            Ok(value) => Ok(value * self.unit),
            Err(NumberFault::Ambiguous) => Err(ambiguous(cell)),
            Err(NumberFault::Unreadable) => match spelled_duration(cell, self.mark) {
                None => Err(unreadable(
                    cell,
                    if notation.in_seconds { "a number or a duration" } else { "a number" },
                )),
                Some(_) if !notation.in_seconds => Err(Error::input(format!(
                    "{} has a unit, but the rows above have none",
                    quoted(&cell.text())
                ))
                .choices("--duration-unit", &["s", "ms", "min"])),
                Some((seconds, Spelling::TwoParts)) => self
                    .last_part
                    .or(notation.last_part)
                    .map(|unit| seconds * unit.seconds())
                    .ok_or_else(|| {
                        Error::input(format!(
                            "{} may be hours and minutes, or minutes and seconds",
                            quoted(&cell.text())
                        ))
                        .choices("--duration-unit", &["min", "s"])
                    }),
                Some((seconds, _)) => Ok(seconds),
            },
        }
    }

    #[inline(always)]
    pub fn instant(&self, cells: &[Cell<'_>], notation: &Notation) -> Result<Decimal> {
        let cell = &cells[self.slot];
        if notation.kind == StampKind::Number {
            // Among plain numbers, `10:30` is more likely a mistake than 630 seconds.
            return match cell {
                Cell::Text(text) if text.contains(&b':') => {
                    Err(unreadable(cell, "a number, as the first instant is")
                        .hint("--time-format, if these are dates or clock times"))
                }
                _ => self.duration(cells, notation),
            };
        }
        match self.stamp(cells, notation.pattern.as_deref(), notation.order) {
            Ok(stamp) if stamp.kind.matches(notation.kind) => Ok(stamp.seconds),
            Ok(stamp) => Err(Error::input(format!(
                "{} is {}, but the first instant is {}",
                quoted(&self.shown(cells)),
                stamp.kind.name(),
                notation.kind.name()
            ))),
            Err(_) if cell.text().is_empty() => Err(unreadable(cell, "")),
            Err(_) => Err(match &notation.pattern {
                Some(pattern) => Error::input(format!(
                    "{} does not match --time-format {}",
                    quoted(&self.shown(cells)),
                    quoted(pattern)
                )),
                None => Error::input(format!(
                    "{} is not {} in any spelling that is known",
                    quoted(&self.shown(cells)),
                    if notation.kind == StampKind::TimeOfDay { "a clock time" } else { "a date" }
                ))
                .hint("--time-format with a strftime pattern, or --skip-bad-rows"),
            }),
        }
    }

    /// The cell's text, preceded by its date column's if it has one.
    pub fn shown(&self, cells: &[Cell<'_>]) -> String {
        match self.date_slot.map(|slot| cells[slot].text()) {
            Some(date) => {
                let time = cells[self.slot].text();
                let patterned =
                    self.clock_pattern.and_then(|pattern| by_pattern(time.as_bytes(), pattern));
                let clock = patterned
                    .or_else(|| (!time.contains(':')).then(|| day_fraction(&time)).flatten());
                let date = self
                    .numeric_date
                    .and_then(|way| way.read(&date))
                    .map_or_else(|| plain_date(&date), |date| date.to_string().into());
                format!("{date} {}", clock.map_or(time, |time| time.to_string().into()))
            }
            None => cells[self.slot].text().into(),
        }
    }

    #[inline(always)]
    pub fn stamp(
        &self,
        cells: &[Cell<'_>],
        pattern: Option<&str>,
        order: Option<DateOrder>,
    ) -> std::result::Result<Stamp, StampFault> {
        let parse = |text: &[u8]| match pattern {
            Some(pattern) => by_pattern(text, pattern).ok_or(StampFault::Unreadable),
            None => Stamp::parse(text, order),
        };
        match (&cells[self.slot], self.date_slot) {
            (Cell::Text(text), None) => parse(text),
            (Cell::Stamp(stamp), None) => Ok(*stamp),
            _ => parse(self.shown(cells).as_bytes()),
        }
    }
}

pub(super) fn by_pattern(text: &[u8], pattern: &str) -> Option<Stamp> {
    // A spreadsheet keeps 9.10 as the number 9.1, and 9.00 as 9.
    if pattern == "%H.%M"
        && let Some(number) = Decimal::parse(text)
    {
        let is_whole = number.is_multiple_of(Decimal::new(1, -2));
        return Stamp::parse_as(format!("{:.2}", number.to_f64()).as_bytes(), pattern)
            .filter(|_| is_whole);
    }
    if pattern == "%H%M" && text.len() == 3 {
        return Stamp::parse_as(&[b"0", text].concat(), pattern);
    }
    // Beside dates as they were typed may stand some that a program wrote.
    let is_iso = || text.get(4) == Some(&b'-') && !pattern.starts_with("%Y");
    Stamp::parse_as(text, pattern).or_else(|| Stamp::parse(text, None).ok().filter(|_| is_iso()))
}

/// A duration that says its own unit, as seconds.
pub(super) fn spelled_duration(
    cell: &Cell<'_>,
    mark: Option<DecimalMark>,
) -> Option<(Decimal, Spelling)> {
    match cell {
        Cell::Seconds(seconds) | Cell::Stamp(Stamp { seconds, kind: StampKind::TimeOfDay, .. }) => {
            Some((*seconds, Spelling::Full))
        }
        Cell::Text(text) => {
            let digits = text.iter().rposition(u8::is_ascii_digit)? + 1;
            match Unit::from_word(trim(&text[digits..])) {
                Some(unit) if number::is_number(&text[..digits]) => Some((
                    number::parse(&text[..digits], mark).ok()? * unit.seconds(),
                    Spelling::Suffix(unit),
                )),
                // A spreadsheet may show 2 min 30 s as 12:02:30 AM.
                _ if text.ends_with(b"M") && text.contains(&b':') => Stamp::parse(text, None)
                    .ok()
                    .filter(|stamp| stamp.kind == StampKind::TimeOfDay)
                    .map(|stamp| (stamp.seconds, Spelling::Full)),
                _ => parse_duration(text),
            }
        }
        _ => None,
    }
}

#[cold]
pub(crate) fn unreadable(cell: &Cell<'_>, expected: &str) -> Error {
    let message = match cell {
        Cell::Absent => "the row has no such field".into(),
        _ if cell.text().is_empty() => "the field is empty".into(),
        _ => format!("{} is not {expected}", quoted(&cell.text())),
    };
    Error::input(message).hint("mending the row, or --skip-bad-rows")
}

#[cold]
fn ambiguous(cell: &Cell<'_>) -> Error {
    Error::input(format!(
        "the comma in {} may be a decimal mark or a thousands separator",
        quoted(&cell.text())
    ))
    .choices("--decimal-mark", &["comma", "point"])
}

pub(super) fn plain_date(date: &str) -> Cow<'_, str> {
    if date.len() == 8
        && date.bytes().all(|byte| byte.is_ascii_digit())
        && ["19", "20"].contains(&&date[..2])
    {
        return format!("{}-{}-{}", &date[..4], &date[4..6], &date[6..]).into();
    }
    ["T00:00:00", " 00:00:00"]
        .iter()
        .find_map(|midnight| date.strip_suffix(midnight))
        .unwrap_or(date)
        .into()
}
