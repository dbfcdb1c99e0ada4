//! What dates leave open: the column that goes with a clock time, and the order of their parts.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::ControlFlow;

use super::first_rows::FirstRows;
use super::value::{LEAP_DAY, NumericDate, ValueColumn, day_fraction, plain_date};
use crate::error::{Error, Result};
use crate::time::{DAY, DateOrder, Decimal, Stamp, StampFault, StampKind};
use crate::trace::columns::Selection;
use crate::trace::format::{Cell, Columns, InputTable, Position};
use crate::trace::options::ReadOptions;
use crate::trace::role::{ColumnRole, DateOf, date_of, unit_of};
use crate::warning::Warning;
use crate::words::quoted;

fn first_stamp(sample: &FirstRows, at: Position) -> Option<Stamp> {
    let text = sample.cells(at).find(|cell| !cell.is_missing())?.text();
    let parse = |order| Stamp::parse(plain_date(&text).as_bytes(), Some(order));
    parse(DateOrder::DayFirst).or_else(|_| parse(DateOrder::MonthFirst)).ok()
}

/// The pattern of the chosen instants, if they are clock times in no usual spelling, such as `8.57`.
pub(super) fn clock_pattern(
    selection: &Selection,
    sample: &FirstRows,
    columns: &Columns,
    options: &ReadOptions,
) -> Option<&'static str> {
    let instants = selection.chosen().filter(|(role, _)| role.is_instant());
    let positions: Vec<_> = instants.filter_map(|(_, choice)| choice.positions().next()).collect();
    let is_open = options.time_format.is_none()
        && options.time_unit.is_none()
        && positions.iter().all(|&at| columns.name(at).and_then(unit_of).is_none());
    let cells: Vec<_> = positions.iter().flat_map(|&at| sample.cells(at)).collect();
    is_open.then(|| pattern_of(&cells))?.filter(|pattern| pattern.starts_with("%H"))
}

/// The roles that are clock times with no date. Beside a column of dates, so are fractions of a day.
pub(super) fn undated(
    selection: &Selection,
    sample: &FirstRows,
    columns: &Columns,
    options: &ReadOptions,
) -> Vec<ColumnRole> {
    let has_dates = columns.names.iter().any(|name| date_of(name).is_some());
    let has_pattern = has_dates && clock_pattern(selection, sample, columns, options).is_some();
    let is_clock = |at| {
        has_pattern
            || first_stamp(sample, at).is_some_and(|stamp| stamp.kind == StampKind::TimeOfDay)
            || (has_dates
                && sample
                    .cells(at)
                    .all(|cell| cell.is_missing() || day_fraction(&cell.text()).is_some()))
    };
    let clocks = selection
        .chosen()
        .filter(|(role, choice)| role.is_instant() && choice.positions().all(is_clock));
    clocks.map(|(role, _)| role).collect()
}

/// How a column of numbers spells its dates, if it does. Of the ways to read the digits, the one that keeps
/// the dates closest is taken.
pub(super) fn numeric_dates(sample: &FirstRows, at: Position) -> Option<NumericDate> {
    let texts: Vec<_> = sample.cells(at).map(Cell::text).filter(|text| !text.is_empty()).collect();
    let span = |way: NumericDate| {
        let days: Option<Vec<_>> = texts.iter().map(|text| way.read(text)).collect();
        let days = days?;
        Some((days.iter().max()?.duration_since(*days.iter().min()?), way))
    };
    NumericDate::ALL.into_iter().filter_map(span).min_by_key(|found| found.0).map(|found| found.1)
}

/// Joins each column of clock times to the date column named for its role, else to the row's date.
/// Any other date, such as a date of birth, only brings a warning. If the dates are the `group`
/// column, nothing is joined, since grouping already keeps the days apart.
pub(super) fn join(
    selection: &mut Selection,
    sample: &FirstRows,
    columns: &Columns,
    roles: Vec<ColumnRole>,
    group: Option<Position>,
) -> Option<Warning> {
    let is_date = |&at: &Position| {
        (first_stamp(sample, at).is_some_and(|stamp| matches!(stamp.kind, StampKind::Date(_)))
            && sample.cells(at).all(|cell| !plain_date(&cell.text()).contains(':')))
            || (columns.name(at).and_then(date_of).is_some() && numeric_dates(sample, at).is_some())
    };
    let dates: Vec<Position> = sample.wanted.iter().copied().filter(is_date).collect();
    let given = selection.chosen().find_map(|(_, choice)| choice.date);
    if given.is_none() && group.is_some_and(|group| dates.contains(&group)) {
        return None;
    }
    let named =
        |of| dates.iter().copied().find(|&at| columns.name(at).and_then(date_of) == Some(of));
    let common =
        given.or(named(DateOf::Row)).or_else(|| named(DateOf::ColumnRole(*roles.first()?)));
    let Some(common) = common else {
        let varies = |&&at: &&Position| {
            sample.cells(at).zip(sample.cells(at).skip(1)).any(|(a, b)| a.text() != b.text())
        };
        // Columns named as dates count too: they may hold weekdays.
        let named_so =
            sample.wanted.iter().filter(|&&at| columns.name(at).and_then(date_of).is_some());
        let date =
            columns.label(*dates.iter().chain(named_so).find(varies).filter(|_| group.is_none())?);
        let message = format!(
            "the clock times were read without the dates in {date}; if they are of those days, \
             give {} DATE+TIME or --by DATE",
            roles.first()?.flag()
        );
        return Some(Warning::new("unused_dates", message));
    };
    for role in roles {
        let choice = selection.take(role)?;
        selection.set(role, choice.on(named(DateOf::ColumnRole(role)).unwrap_or(common), columns));
    }
    None
}

/// A stamp that passes for a number.
pub(super) const DIGITS_ONLY: &str = "%Y%m%d%H%M%S%.f";

/// Whether a number has the size of such a stamp, from 1990 to 2059.
pub(super) fn may_be_digits_only(text: &str) -> bool {
    text.parse().is_ok_and(|number: f64| (1.99e13..2.06e13).contains(&number))
}

/// Stamps that are read only where the values call for them.
pub(super) const GUESSED_PATTERNS: [&str; 14] = [
    "%H.%M.%S",
    "%Hh%M",
    "%b %e %H:%M:%S%.f",
    "%m-%d %H:%M:%S%.f",
    "%d-%m %H:%M:%S%.f",
    "%m/%d %H:%M:%S%.f",
    "%d/%m %H:%M:%S%.f",
    "%y%m%d %H:%M:%S",
    DIGITS_ONLY,
    "%Y%m%d_%H%M%S",
    "%Y-%m-%d_%H-%M-%S",
    "%d:%m:%Y %H:%M:%S",
    "%Y年%m月%d日 %H:%M:%S",
    "%Y年%m月%d日 %H:%M",
];

/// The pattern of stamps that no usual spelling reads, or reads only as nonsense.
pub(super) fn guessed_pattern(sample: &FirstRows, stamps: &[ValueColumn]) -> Option<&'static str> {
    let cells = stamps.iter().flat_map(|stamp| sample.rows.iter().map(|row| &row[stamp.slot]));
    stamps
        .iter()
        .all(|stamp| stamp.date_slot.is_none())
        .then(|| pattern_of(&cells.collect::<Vec<_>>()))?
}

fn pattern_of(cells: &[&Cell<'_>]) -> Option<&'static str> {
    let known = || cells.iter().copied().filter(|cell| !cell.is_missing());
    let texts = || known().map(Cell::text);
    let first = texts().next()?;
    let fits = |pattern: &&str| {
        (*pattern != DIGITS_ONLY || may_be_digits_only(&first))
            && texts().all(|text| Stamp::parse_as(text.as_bytes(), pattern).is_some())
    };
    // As dates, clock times such as 09.10.11 would leap from year to year.
    let is_no_date = |text: Cow<'_, str>| {
        matches!(Stamp::parse(text.as_bytes(), None), Err(StampFault::Unreadable))
            || [&text, &first]
                .map(|text| text.rsplit('.').next().and_then(|year| year.parse::<i32>().ok()))
                .into_iter()
                .flatten()
                .reduce(|a, b| a - b)
                .is_some_and(|years| years.abs() > 1)
    };
    // Of a day first and a month first, the one that keeps the dates closer is taken.
    let span = |pattern: &&str| {
        let times = || {
            texts().filter_map(|text| {
                Some(Stamp::parse_as(text.as_bytes(), pattern)?.seconds.to_f64() as i64)
            })
        };
        times().max().zip(times().min()).map(|(last, first)| last - first)
    };
    GUESSED_PATTERNS
        .into_iter()
        .filter(fits)
        .min_by_key(span)
        .filter(|_| texts().any(is_no_date))
        .or_else(|| {
            [("%H.%M", -2), ("%H%M", 0)]
                .into_iter()
                .find(|way| is_hours_and_minutes(known(), way.1))
                .map(|way| way.0)
        })
}

/// Whether numbers such as `8.57` or `0857` are clock times: their last two digits never pass 59, beyond chance.
/// The last of those stands for 10 to the power `minute`.
fn is_hours_and_minutes<'a>(cells: impl Iterator<Item = &'a Cell<'a>>, minute: i32) -> bool {
    let (mut telling, mut hours, mut is_padded) = (HashSet::new(), HashSet::new(), false);
    for text in cells.map(Cell::text) {
        let hundredths = Decimal::parse(text.as_bytes()).and_then(|number| {
            number
                .trimmed()
                .digits_at(minute)
                .filter(|_| number.is_multiple_of(Decimal::new(1, minute)))
        });
        let Some(time) = hundredths.filter(|time| (100..2400).contains(time) && time % 100 < 60)
        else {
            return false;
        };
        telling.extend((time % 25 != 0).then_some(time));
        hours.insert(time / 100);
        is_padded |= text.starts_with('0') && text.len() == if minute == 0 { 4 } else { 5 };
    }
    // Whole numbers are what a textbook's times are, so those need more.
    if minute == 0 {
        let odd = telling.iter().filter(|&time| time % 10 != 0).count();
        return is_padded
            || (odd >= 8
                && telling.len() >= 12
                && hours.len() > 2
                && hours.iter().all(|&hour| hour >= 6));
    }
    // A dozen numbers would all do so by chance once in 500 times. Fewer will do if they begin in the daytime.
    is_padded
        || (telling.len() >= 5 && hours.iter().all(|&hour| hour >= 7))
        || (telling.len() >= 12 && hours.len() > 1)
}

/// Whether dates with no year, which are read as in a leap year, go on into March with no 29 February.
pub(super) fn skips_leap_day(
    sample: &FirstRows,
    table: &mut InputTable,
    column: &ValueColumn,
    pattern: &str,
) -> Result<bool> {
    let leap_day = Decimal::from(LEAP_DAY);
    let (mut was_before, mut skips) = (false, false);
    table.preview(
        &sample.wanted,
        &mut |_, cells| match column.stamp(cells, Some(pattern), None) {
            Ok(stamp) if stamp.seconds >= leap_day || stamp.kind == StampKind::TimeOfDay => {
                skips = was_before && stamp.seconds >= leap_day + Decimal::from(DAY);
                ControlFlow::Break(())
            }
            stamp => {
                was_before |= stamp.is_ok();
                ControlFlow::Continue(())
            }
        },
    )?;
    Ok(skips)
}

/// What a file's dates say of whether the day or the month comes first.
pub(super) enum DateEvidence {
    /// No date depends on the order.
    Moot,
    Settled(DateOrder),
    /// Either order fits. Holds the first date that the two read differently.
    Open(Option<Ambiguous>),
}

/// A date that may have its day or its month first.
pub(super) struct Ambiguous {
    text: String,
    line: u64,
    /// Whether it is the file's only one, so that no length of time depends on the order.
    pub is_alone: bool,
}

impl Ambiguous {
    pub fn refusal(&self, columns: &Columns) -> Error {
        let [day_first, month_first] = patterns(&self.text);
        Error::input(format!(
            "{} may have its day or its month first, and no later date settles it",
            quoted(&self.text)
        ))
        .at_line(self.line)
        .after_lines(0, columns.line_word())
        .choices("--time-format", &[&day_first, &month_first])
    }

    /// Whether its time is AM or PM, as it mostly is where the month comes first.
    pub fn has_twelve_hours(&self) -> bool {
        self.text.ends_with(['m', 'M'])
    }

    /// What to say if the day is taken to be first.
    pub fn guess(&self) -> String {
        let why = if self.is_alone {
            "which changes no length of time"
        } else {
            "as is usual with semicolons"
        };
        format!(
            "{} is read with its day first, {why}; if the month is first, give --time-format '{}'",
            quoted(&self.text),
            patterns(&self.text)[1]
        )
    }
}

/// Reads on until a date can be read only one way round.
pub(super) fn order(
    sample: &FirstRows,
    table: &mut InputTable,
    columns: &[ValueColumn],
) -> Result<DateEvidence> {
    let is_open = |row: &Vec<Cell<'_>>| {
        columns
            .iter()
            .filter(|column| {
                column.date_slot.is_some() || !matches!(row[column.slot], Cell::Number(_))
            })
            .any(|column| matches!(column.stamp(row, None, None), Err(StampFault::Unordered)))
    };
    if !sample.rows.iter().any(is_open) {
        return Ok(DateEvidence::Moot);
    }
    let mut order = None;
    let mut doubt = None;
    let mut shifts = Vec::new();
    table.preview(&sample.wanted, &mut |line, cells| {
        for column in columns {
            match [DateOrder::DayFirst, DateOrder::MonthFirst]
                .map(|order| column.stamp(cells, None, Some(order)).map(|stamp| stamp.seconds))
            {
                [Ok(_), Err(_)] => order = Some(DateOrder::DayFirst),
                [Err(_), Ok(_)] => order = Some(DateOrder::MonthFirst),
                [Ok(day_first), Ok(month_first)] => {
                    if shifts.len() < 2 && !shifts.contains(&(day_first - month_first)) {
                        shifts.push(day_first - month_first);
                    }
                    if day_first != month_first {
                        doubt.get_or_insert_with(|| (line, column.shown(cells)));
                    }
                }
                _ => {}
            }
        }
        if order.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;

    let doubt = doubt.map(|(line, text)| Ambiguous { text, line, is_alone: shifts.len() == 1 });
    Ok(order.map_or(DateEvidence::Open(doubt), DateEvidence::Settled))
}

/// Refuses dates such as `25-03-14` if the year seems to be first: that is, if reading it first
/// puts the next date nearer than reading it last.
pub(super) fn refuse_year_first(
    sample: &FirstRows,
    table: &mut InputTable,
    column: &ValueColumn,
    order: DateOrder,
) -> Result<()> {
    let readings = |cells: &[Cell<'_>]| {
        let text = column.shown(cells);
        let year_first = Stamp::parse(format!("20{text}").as_bytes(), None).ok()?;
        let year_last = column.stamp(cells, None, Some(order)).ok()?;
        Some(([year_first, year_last].map(|stamp| stamp.seconds.to_f64()), text))
    };
    let Some((first, _)) = sample.rows.first().and_then(|row| readings(row)) else { return Ok(()) };
    let mut doubt = None;
    table.preview(&sample.wanted, &mut |line, cells| {
        let Some((later, text)) = readings(cells) else { return ControlFlow::Break(()) };
        let [year_first, year_last] = [0, 1].map(|way| (later[way] - first[way]).abs().round());
        if (year_first - year_last).abs() <= 1.0 {
            return ControlFlow::Continue(());
        }
        doubt = (year_first < year_last).then_some((line, text));
        ControlFlow::Break(())
    })?;
    let Some((line, text)) = doubt else { return Ok(()) };
    let [day_first, month_first] = patterns(&text);
    let year_first = day_first.replace("%d", "%_").replace("%y", "%d").replace("%_", "%y");
    let year_last = if order == DateOrder::DayFirst { day_first } else { month_first };
    Err(Error::input(format!("{} may have its year first or last", quoted(&text)))
        .at_line(line)
        .after_lines(0, table.columns.line_word())
        .choices("--time-format", &[&year_first, &year_last]))
}

/// The strftime patterns of a date such as `03/04/2024 09:00`, day first and month first.
fn patterns(text: &str) -> [String; 2] {
    let (date, time) = text.split_once(' ').unwrap_or((text, ""));
    let separator = date.chars().find(|c| !c.is_ascii_digit()).unwrap_or('/');
    let year =
        if date.rsplit(separator).next().is_some_and(|year| year.len() == 2) { "%y" } else { "%Y" };
    let (hour, half) = if time.to_lowercase().ends_with('m') { ("%I", " %p") } else { ("%H", "") };
    let time = match time.matches(':').count() {
        0 => String::new(),
        1 => format!(" {hour}:%M{half}"),
        _ => format!(" {hour}:%M:%S{}{half}", if time.contains('.') { "%.f" } else { "" }),
    };
    [("%d", "%m"), ("%m", "%d")]
        .map(|(first, second)| format!("{first}{separator}{second}{separator}{year}{time}"))
}
