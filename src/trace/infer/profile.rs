//! What kind of values each column of a table holds, going by its first rows.

use std::collections::HashSet;

use serde::Serialize;

use super::dates::{DIGITS_ONLY, GUESSED_PATTERNS, may_be_digits_only};
use super::first_rows::FirstRows;
use super::layout::slot;
use super::units::epoch_tick;
use super::value::spelled_duration;
use crate::time::{DateOrder, Decimal, Stamp, StampKind};
use crate::trace::columns::{Rule, Selection};
use crate::trace::format::{Cell, Columns, InputTable, Position, number};
use crate::trace::names::Name;
use crate::trace::role::ColumnRole;

/// The most columns that are looked at.
const MOST_COLUMNS: usize = 200;
/// The most that rows with no header are taken to have.
const MOST_UNNAMED: usize = 64;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ValueKind {
    Instant,
    Duration,
    Number,
    Text,
}

/// What its values count from. Only columns that agree in this can be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scale {
    Plain,
    Epoch,
    Dated,
    /// Dates with no time of day.
    Days,
    Clock,
}

#[derive(Debug)]
pub(crate) struct Profile {
    pub at: Position,
    pub kind: ValueKind,
    pub(super) name: Name,
    pub(super) scale: Scale,
    /// One for each row. Those of instants and of durations with a unit are seconds.
    pub(super) values: Vec<Option<f64>>,
}

/// The first rows of a table, with the profile of each column.
pub(crate) struct Profiles {
    pub(super) sample: FirstRows,
    pub columns: Vec<Profile>,
}

impl Profiles {
    /// `wanted` are the cells that `rules` look at. `None` if the rows cannot be read.
    pub fn take(table: &mut InputTable, mut wanted: Vec<Position>, rules: &[Rule]) -> Option<Self> {
        let columns = table.columns.clone();
        let count = if columns.names.is_empty() {
            MOST_UNNAMED
        } else {
            columns.names.len().min(MOST_COLUMNS)
        };
        let all: Vec<_> = (0..count).map(Position::Index).collect();
        all.iter().for_each(|&at| _ = slot(&mut wanted, at));
        Some(Self::of(FirstRows::take(table, wanted, rules).ok()?, &all, &columns))
    }

    pub(super) fn of(sample: FirstRows, all: &[Position], header: &Columns) -> Self {
        let is_there = |&&at: &&Position| {
            header.name(at).is_some() || sample.cells(at).any(|cell| !cell.text().is_empty())
        };
        let mut columns: Vec<_> =
            all.iter().filter(is_there).map(|&at| Profile::of(&sample, at, header)).collect();
        if columns.iter().any(|column| column.name.is_of_one_job()) {
            columns.iter_mut().for_each(|column| column.name.forget_average());
        }
        let durations: Vec<bool> =
            columns.iter().map(|column| column.is_clock_for_duration(&columns)).collect();
        for (column, _) in columns.iter_mut().zip(durations).filter(|pair| pair.1) {
            (column.kind, column.scale) = (ValueKind::Duration, Scale::Plain);
        }
        Self { sample, columns }
    }

    /// The same for the rows that [`FirstRows::keep_timed_rows`] keeps.
    pub(super) fn of_timed_rows(mut self, header: &Columns) -> Self {
        if !self.sample.keep_timed_rows(header) {
            return self;
        }
        let all: Vec<_> = self.columns.iter().map(|column| column.at).collect();
        Self::of(self.sample, &all, header)
    }

    pub(super) fn get(&self, at: Position) -> Option<&Profile> {
        self.columns.iter().find(|column| column.at == at)
    }

    /// The profile of the column that has a role.
    pub(super) fn of_role(&self, role: ColumnRole, selection: &Selection) -> Option<&Profile> {
        self.get(selection.get(role)?.positions().next()?)
    }

    /// The columns of instants. Mere dates count only where nothing is finer.
    pub(super) fn instants(&self) -> Vec<&Profile> {
        let all = || self.columns.iter().filter(|column| column.kind == ValueKind::Instant);
        let has_finer = all().any(|column| column.scale != Scale::Days && !column.name.is_vetoed());
        all().filter(|column| !has_finer || column.scale != Scale::Days).collect()
    }

    /// A column's first values, as they are written.
    pub fn texts(&self, at: Position) -> impl Iterator<Item = String> {
        self.cells(at).filter(|text| !text.is_empty())
    }

    /// The same with the blanks, so that there is one for each row.
    pub fn cells(&self, at: Position) -> impl Iterator<Item = String> {
        self.sample.cells(at).map(|cell| cell.text().into_owned())
    }
}

impl Profile {
    pub(super) fn of(sample: &FirstRows, at: Position, header: &Columns) -> Self {
        let name = Name::of(header.name(at).unwrap_or_default());
        let cells: Vec<&Cell<'_>> = sample.cells(at).collect();
        let mark = sample.mark(&[at]);
        let numbers = read_all(&cells, |cell| match cell {
            Cell::Text(text) => number::parse(text, mark).ok(),
            Cell::Number(value) => Some(*value),
            _ => None,
        });
        let is_stamp = |cell: &&Cell<'_>| {
            let text = cell.text();
            cell.is_missing()
                || (may_be_digits_only(&text)
                    && Stamp::parse_as(text.as_bytes(), DIGITS_ONLY).is_some())
        };
        let numbers = numbers.filter(|_| name.is_vetoed() || !cells.iter().all(is_stamp));
        let (kind, scale, values) = if let Some(values) = numbers {
            of_numbers(values, &name)
        } else if let Some((scale, values)) = stamps(&cells) {
            (ValueKind::Instant, scale, values)
        } else if let Some(values) = read_all(&cells, |cell| Some(spelled_duration(cell, mark)?.0))
        {
            (ValueKind::Duration, Scale::Plain, values)
        } else {
            (ValueKind::Text, Scale::Plain, Vec::new())
        };
        Self { at, kind, name, scale, values }
    }

    pub(super) fn known(&self) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().flatten().copied()
    }

    /// How many different values it has.
    pub(super) fn distinct(&self) -> usize {
        self.known().map(f64::to_bits).collect::<HashSet<_>>().len()
    }

    /// Whether its values mostly rise, or mostly fall, as the stamps of a file do.
    pub(super) fn is_in_order(&self) -> bool {
        let steps = || self.known().zip(self.known().skip(1));
        let [rises, falls] =
            [steps().filter(|(a, b)| a < b).count(), steps().filter(|(a, b)| a > b).count()];
        4 * rises.min(falls) <= rises.max(falls)
    }

    /// The rows that have both values.
    pub(super) fn beside<'a>(
        &'a self,
        other: &'a Self,
    ) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.values.iter().zip(&other.values).filter_map(|(own, other)| own.zip(*other))
    }

    /// Whether it comes before `later` in some row, and after it in next to none.
    pub(super) fn precedes(&self, later: &Self) -> bool {
        // Two clocks may differ by a second, and a clock time may be of the next day.
        let slack = if self.scale == Scale::Plain { 0.0 } else { 1.0 };
        let gap = |(own, later): (f64, f64)| match self.scale {
            Scale::Clock if later - own < -43_200.0 => later - own + 86_400.0,
            _ => later - own,
        };
        let gaps = self.beside(later).map(gap);
        let ahead = gaps.clone().filter(|&gap| gap > 0.0).count();
        self.scale == later.scale
            && ahead > gaps.clone().filter(|&gap| gap < 0.0).count()
            && 20 * gaps.clone().filter(|&gap| gap < -slack).count() <= gaps.count()
    }

    /// Whether values such as `00:02:30` are lengths of time, and no times of day.
    fn is_clock_for_duration(&self, all: &[Self]) -> bool {
        let most = self.known().fold(0.0, f64::max);
        let is_surely_later = |other: &Self| match other.scale {
            Scale::Dated | Scale::Epoch => !other.name.is_vetoed(),
            Scale::Clock => other.known().all(|value| value > 3.0 * most),
            _ => false,
        };
        let looks_so =
            || all.iter().any(is_surely_later) || (most < 7200.0 && !self.known().is_sorted());
        self.scale == Scale::Clock
            && match self.name.roles().first() {
                // "Service time" may be when service began.
                None | Some(ColumnRole::Service) => looks_so(),
                Some(role) => !role.is_instant(),
            }
    }
}

/// The value of each cell, if `read` takes nine in ten of those that have any.
fn read_all(
    cells: &[&Cell<'_>],
    read: impl Fn(&Cell<'_>) -> Option<Decimal>,
) -> Option<Vec<Option<f64>>> {
    let (mut values, mut good, mut bad) = (Vec::new(), 0, 0);
    for cell in cells {
        let is_there = !cell.is_missing();
        let value = is_there.then(|| read(cell)).flatten();
        good += usize::from(value.is_some());
        bad += usize::from(is_there && value.is_none());
        if bad > good + 3 {
            return None;
        }
        values.push(value.map(Decimal::to_f64));
    }
    (good > 0 && good >= 9 * bad).then_some(values)
}

fn of_numbers(values: Vec<Option<f64>>, name: &Name) -> (ValueKind, Scale, Vec<Option<f64>>) {
    let known = || values.iter().flatten().copied().filter(|&value| value != 0.0);
    let tick = known().next().and_then(Decimal::from_f64).and_then(epoch_tick).map(Decimal::to_f64);
    // From 2001 to 2039, and within three years: identifiers and phone numbers seldom are.
    let is_epoch = |tick: &f64| {
        let first = known().next().unwrap_or(0.0) * tick;
        ((1e9..2.2e9).contains(&first) || *tick == 1e-7)
            && known().all(|value| (value * tick - first).abs() < 1e8)
            && !name.has("id number phone bytes size")
    };
    match tick.filter(is_epoch) {
        Some(tick) => {
            let seconds =
                values.iter().map(|value| Some(value.filter(|&value| value != 0.0)? * tick));
            (ValueKind::Instant, Scale::Epoch, seconds.collect())
        }
        None if name.has_unit
            && !name.roles().first().is_some_and(|role| role.is_instant())
            && !name.is_vague() =>
        {
            (ValueKind::Duration, Scale::Plain, values)
        }
        None => (ValueKind::Number, Scale::Plain, values),
    }
}

/// Where day and month can be read either way, the way that keeps the dates closer is enough to compare columns by.
fn stamps(cells: &[&Cell<'_>]) -> Option<(Scale, Vec<Option<f64>>)> {
    let by = |parse: &dyn Fn(&[u8]) -> Option<Stamp>| {
        let read = |cell: &Cell<'_>| match cell {
            Cell::Stamp(stamp) => Some(*stamp),
            Cell::Text(text) => parse(text),
            _ => None,
        };
        let values = read_all(cells, |cell| Some(read(cell)?.seconds))?;
        let scale = match cells.iter().find_map(|cell| read(cell))?.kind {
            StampKind::TimeOfDay => Scale::Clock,
            _ if values.iter().flatten().all(|value| value % 86_400.0 == 0.0) => Scale::Days,
            _ => Scale::Dated,
        };
        Some((scale, values))
    };
    let span = |(_, values): &(Scale, Vec<Option<f64>>)| {
        let known = || values.iter().flatten().copied();
        known().fold(f64::MIN, f64::max) - known().fold(f64::MAX, f64::min)
    };
    let ordered = [DateOrder::DayFirst, DateOrder::MonthFirst]
        .map(|order| by(&|text| Stamp::parse(text, Some(order)).ok()));
    // A clock's minutes and seconds have two digits, and the parts of a version such as 2.0.0 need not.
    let is_version = |text: &[u8]| {
        matches!(text, [.., b'.', _] | [.., b'.', _, b'.', _, _]) && !text.contains(&b':')
    };
    let patterned = GUESSED_PATTERNS
        .map(|pattern| by(&|text| Stamp::parse_as(text, pattern).filter(|_| !is_version(text))));
    ordered.into_iter().chain(patterned).flatten().min_by(|a, b| span(a).total_cmp(&span(b)))
}
