//! Which unit the plain numbers of each column are in.

use super::first_rows::FirstRows;
use crate::error::{Error, Result};
use crate::time::{Decimal, Spelling, StampKind, Unit};
use crate::trace::columns::{Preset, Selection, Term};
use crate::trace::format::{Columns, Position, number};
use crate::trace::options::{DecimalMark, ReadOptions};
use crate::trace::role::{ColumnRole, unit_of};

/// The units of a trace that has any.
pub(super) struct Units<'a> {
    columns: &'a Columns,
    options: &'a ReadOptions,
    /// For columns that do not say their own.
    pub instants: Unit,
    pub durations: Unit,
    /// Whether what is given in nanoseconds is in the ticks of Windows, which are 100 of those.
    pub counts_ticks: bool,
    /// Whether the instants are dates or clock times, which need no unit.
    pub has_stamps: bool,
}

impl<'a> Units<'a> {
    /// `None` if nothing makes a unit known.
    pub fn find(
        selection: &Selection,
        sample: &FirstRows,
        kind: StampKind,
        columns: &'a Columns,
        options: &'a ReadOptions,
        preset: Option<&Preset>,
        guess: Option<Unit>,
    ) -> Result<Option<Self>> {
        // Columns that a job needs come first, so that their units take precedence.
        let positions = |instants: bool| {
            let mut roles: Vec<_> = selection
                .chosen()
                .filter(|(role, _)| *role != ColumnRole::Priority && role.is_instant() == instants)
                .collect();
            roles.sort_by_key(|(role, _)| !selection.needs(*role));
            roles.into_iter().flat_map(|(_, choice)| choice.positions()).collect::<Vec<_>>()
        };
        let instants = positions(true);
        let durations = positions(false);
        let by_header =
            |positions: &[Position]| positions.iter().find_map(|&at| unit_of(columns.name(at)?));
        let has_spelled = |at: &Position| sample.spellings(*at).next().is_some();
        let has_constant = selection
            .chosen()
            .any(|(_, choice)| choice.terms.iter().any(|term| matches!(term, Term::Seconds(_))));

        let by_column = unit_column(columns)
            .and_then(|at| Unit::from_word(sample.cells(at).next()?.text().as_bytes()));
        let of_instants = options
            .time_unit
            .or(preset.and_then(|preset| preset.time_unit))
            .or(by_header(&instants))
            .or(by_column);
        let of_durations =
            options.duration_unit.or(guess).or(preset.map(|preset| preset.duration_unit));
        let first_instant = instants.first().and_then(|&at| {
            sample.cells(at).find_map(|cell| {
                number::parse(cell.text().as_bytes(), Some(DecimalMark::Point)).ok()
            })
        });
        let counts_ticks =
            of_instants.is_none() && first_instant.and_then(epoch_tick) == Some(TICK);
        let of_instants = of_instants.or(counts_ticks.then_some(Unit::Nanosecond));
        let is_known = kind != StampKind::Number
            || of_instants.or(of_durations).or(by_header(&durations)).is_some()
            || has_constant
            || instants.iter().chain(&durations).any(has_spelled);
        if !is_known {
            return Ok(None);
        }
        // A trace of gaps has no instants, so the header of the gaps gives their unit.
        let of_gaps = selection
            .get(ColumnRole::Interarrival)
            .and_then(|gaps| by_header(&gaps.positions().collect::<Vec<_>>()));
        let of_numbers = of_instants.filter(|_| kind == StampKind::Number).or(of_gaps);
        let durations_unit = of_durations.or(of_numbers).unwrap_or(Unit::Second);
        let instants_unit = match of_instants
            .or(first_instant.and_then(epoch_unit))
            .or(of_gaps)
            .or(options.duration_unit)
            .or(by_header(&durations))
        {
            Some(unit) => unit,
            None if first_instant.is_none() && !selection.has(ColumnRole::Interarrival) => {
                durations_unit
            }
            None => by_values(sample, &durations)?.unwrap_or(durations_unit),
        };
        Ok(Some(Self {
            columns,
            options,
            instants: instants_unit,
            durations: durations_unit,
            has_stamps: kind != StampKind::Number,
            counts_ticks,
        }))
    }

    /// Whether a flag or its header says what a column's plain numbers are in, if not seconds.
    pub fn is_stated(&self, role: ColumnRole, at: Position) -> bool {
        self.options.duration_unit.is_some()
            || self.of(role, Some(at)) != Unit::Second
            || self.columns.name(at).and_then(unit_of).is_some()
    }

    /// The unit of a column's plain numbers: from a flag, else its header, else the trace's own.
    pub fn of(&self, role: ColumnRole, at: Option<Position>) -> Unit {
        let by_header = at.and_then(|at| unit_of(self.columns.name(at)?));
        match role {
            ColumnRole::Interarrival => self
                .options
                .time_unit
                .or(by_header)
                .or(self.options.duration_unit)
                .unwrap_or(self.instants),
            _ if role.is_instant() => self.options.time_unit.or(by_header).unwrap_or(self.instants),
            _ => self.options.duration_unit.or(by_header).unwrap_or(self.durations),
        }
    }
}

/// The unit in which `instant`, counted from 1970, is a date from 1979 to 2128.
pub(super) fn epoch_unit(instant: Decimal) -> Option<Unit> {
    let units = [Unit::Second, Unit::Millisecond, Unit::Microsecond, Unit::Nanosecond];
    units.into_iter().find(|unit| (3e8..5e9).contains(&(instant * unit.seconds()).to_f64()))
}

const TICK: Decimal = Decimal::new(1, -7);

/// The seconds that `instant` counts in, if it is a date of our days. Windows counts ticks from 1601, and .NET from the year 1.
pub(super) fn epoch_tick(instant: Decimal) -> Option<Decimal> {
    let is_ticks =
        [1.26e17..1.4e17, 6.31e17..6.45e17].iter().any(|range| range.contains(&instant.to_f64()));
    if is_ticks { Some(TICK) } else { epoch_unit(instant).map(Unit::seconds) }
}

/// Whether a column begins with a number that is no Unix time.
pub(super) fn has_plain_numbers(sample: &FirstRows, at: Position) -> bool {
    let first = sample.cells(at).find(|cell| cell.is_value());
    let value = first.and_then(|cell| Decimal::parse(cell.text().replace(',', ".").as_bytes()));
    value.is_some_and(|value| epoch_tick(value).is_none())
}

/// The one unit that durations such as `25ms` all have.
fn by_values(sample: &FirstRows, durations: &[Position]) -> Result<Option<Unit>> {
    let mut units =
        durations.iter().flat_map(|&at| sample.spellings(at)).map(|spelling| match spelling {
            Spelling::Suffix(unit) => unit,
            _ => Unit::Second,
        });
    let Some(first) = units.next() else { return Ok(None) };
    match units.find(|&unit| unit != first) {
        None => Ok(Some(first)),
        // If the units are mixed and one is seconds, bare numbers are taken as seconds.
        Some(other) if first == Unit::Second || other == Unit::Second => Ok(Some(Unit::Second)),
        Some(other) => Err(Error::input(format!(
            "the arrivals have no unit, and the durations have both {first} and {other}"
        ))
        .choices("--time-unit", &[&first.to_string(), &other.to_string()])),
    }
}

/// The `unit` column of a per-job file. In other files that name may mean, say, a hospital ward.
pub(super) fn unit_column(columns: &Columns) -> Option<Position> {
    columns.find("unit").ok().flatten().filter(|_| columns.is_per_job())
}
