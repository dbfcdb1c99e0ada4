//! How the rows of one file become jobs: which columns, in which units, spelled how.

use super::units::epoch_unit;
use super::value::{LEAP_DAY, Notation, ValueColumn};
use crate::distribution::Distribution;
use crate::error::{Error, ErrorKind, Result, not_negative};
use crate::job::Schema;
use crate::network_file::Stations;
use crate::time::{DAY, DateOrder, Decimal, StampKind, Unit};
use crate::trace::columns::{Action, Preset, Rule};
use crate::trace::format::{Cell, Note, Position};
use crate::trace::info::Logged;
use crate::trace::options::PriorityOrder;
use crate::trace::role::ColumnRole;
use crate::warning::Warning;

/// How one role is read: a weighted sum of columns, which is nearly always just one.
#[derive(Clone, Debug)]
pub(crate) struct RoleReader {
    pub(crate) terms: Vec<(Decimal, ValueColumn)>,
    pub(crate) constant: Decimal,
    /// Such as `service ("runtime")`.
    pub(crate) subject: String,
    /// Whether a row without it is no job.
    pub(super) is_needed: bool,
    /// Whether a flag named it. If so, an unreadable value is an error even if it is not needed.
    pub(super) is_given: bool,
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) wanted: Vec<Position>,
    pub(crate) fields: [Option<RoleReader>; ColumnRole::COUNT],
    pub(crate) rules: Vec<Rule>,
    pub group_slot: Option<usize>,
    pub class_slot: Option<usize>,
    pub server_slot: Option<usize>,
    /// What the service times are to be drawn from, if the file has none.
    pub drawn_service: Option<Distribution>,
    pub kept_slots: Vec<usize>,
    /// Whether the position of its row is kept too.
    pub numbers_rows: bool,
    pub order: Option<PriorityOrder>,
    pub(crate) notation: Notation,
    pub(crate) skip_bad_rows: bool,
    /// Whether another table stands beside this one, and may be longer.
    pub has_neighbour: bool,
    /// As those of its [`Columns`](crate::trace::format::Columns).
    pub is_log: bool,
    pub is_sparse: bool,
    pub has_requests: bool,
    pub allows_negative: bool,
    pub network: Option<Stations>,
    /// What `--abandoned` would take, if it is missing and the file seems to have such rows.
    pub suggested_outcome: Option<String>,
    /// Whether the first rows leave blank a date or a gap, which only the rows above can supply.
    pub leans_on_rows_above: bool,
    /// What is taken off every instant before it becomes ticks.
    pub base: Decimal,
    /// The step of the stamps, and whether it may have made arrivals seem simultaneous.
    pub resolution: Option<(Decimal, bool)>,
    /// The node to recover service from, if the file does not give it.
    pub logged: Option<Logged>,
    /// The column that tells kinds of request apart, if contention may be looked for.
    pub route: Option<Position>,
    /// How the file is read, for the report's first line.
    pub description: String,
    /// The flags that would repeat the choice of columns, where it was made unasked.
    pub flags: String,
    pub preset: Option<&'static Preset>,
    /// What was assumed of the file, a line each.
    pub remarks: Vec<String>,
    pub warnings: Vec<Warning>,
    /// The unit of the durations, if only their sizes or their name suggest it.
    pub guessed_unit: Option<Unit>,
    /// Whether no unit is left to a guess or a default.
    pub states_units: bool,
    /// The order of day and month, if a date has settled it.
    pub date_order: Option<DateOrder>,
    /// Whether the sample held a job.
    pub has_jobs: bool,
}

/// The slot of a column among those that are read.
pub(super) fn slot(wanted: &mut Vec<Position>, at: Position) -> usize {
    wanted.iter().position(|&known| known == at).unwrap_or_else(|| {
        wanted.push(at);
        wanted.len() - 1
    })
}

impl Layout {
    pub fn kind(&self) -> StampKind {
        self.notation.kind
    }

    /// Whether it seems to be of a real system: its rows are requests, or its instants dates or Unix times.
    pub fn is_of_a_system(&self) -> bool {
        self.has_requests
            || matches!(self.kind(), StampKind::Date(_))
            || epoch_unit(self.base).is_some()
    }

    pub fn in_seconds(&self) -> bool {
        self.notation.in_seconds
    }

    pub fn own_unit(&self) -> Option<Unit> {
        self.notation.own_unit
    }

    pub fn has_filters(&self) -> bool {
        self.rules.iter().any(|rule| !matches!(rule.action, Action::Abandoned | Action::Parallel))
    }

    pub fn has_abandoned(&self) -> bool {
        self.rules.iter().any(|rule| rule.action == Action::Abandoned)
    }

    pub fn has(&self, role: ColumnRole) -> bool {
        self.fields[role as usize].is_some()
    }

    pub fn role_of(&self, at: Position) -> Option<ColumnRole> {
        let reads = |column: &ValueColumn| {
            [Some(column.slot), column.date_slot]
                .into_iter()
                .flatten()
                .any(|slot| self.wanted[slot] == at)
        };
        ColumnRole::all().find(|&role| {
            self.fields[role as usize]
                .iter()
                .flat_map(|field| &field.terms)
                .any(|(_, column)| reads(column))
        })
    }

    /// Whether a row plainly has no value for a role.
    pub fn lacks(&self, role: ColumnRole, cells: &[Cell<'_>]) -> bool {
        self.fields[role as usize]
            .iter()
            .flat_map(|field| &field.terms)
            .all(|(_, column)| cells[column.slot].is_missing())
    }

    /// Why a row that cannot be read is no fault: it is of another kind, or its job has not ended.
    pub fn excuse(&self, cells: &[Cell<'_>]) -> Option<Note> {
        let cell = |role: ColumnRole| {
            self.fields[role as usize]
                .as_ref()
                .filter(|field| field.is_needed)
                .and_then(|field| Some(&cells[field.terms.first()?.1.slot]))
        };
        let gives_arrival = !self.has(ColumnRole::Arrival) && !self.has(ColumnRole::Interarrival);
        let end = cell(ColumnRole::Response)
            .or_else(|| cell(ColumnRole::Completion).filter(|_| !gives_arrival));
        let is_absent = |cell: &Cell<'_>| matches!(cell, Cell::Absent);
        // Programs put records of their own, such as a header, among those of jobs.
        let is_other_record = self.is_sparse
            && !self.has(ColumnRole::Service)
            && ColumnRole::all().filter_map(cell).all(is_absent);
        if is_other_record
            || (self.is_log && end.or(cell(ColumnRole::Service)).is_some_and(is_absent))
        {
            return Some(Note::Unmatched);
        }
        let is_open =
            end.is_some_and(|end| end.is_missing() && (self.is_sparse || !is_absent(end)));
        let has_arrival = [ColumnRole::Arrival, ColumnRole::Interarrival]
            .into_iter()
            .all(|role| self.value(role, cells).is_ok());
        (is_open && has_arrival && !self.has(ColumnRole::Service)).then_some(Note::Unfinished)
    }

    /// The value of one role, if the row has it.
    #[inline]
    pub(crate) fn value(&self, role: ColumnRole, cells: &[Cell<'_>]) -> Result<Option<Decimal>> {
        let Some(field) = &self.fields[role as usize] else { return Ok(None) };
        match self.read(role, field, cells) {
            Ok(value) => Ok(Some(value)),
            Err(_)
                if !field.is_needed
                    && (!field.is_given || cells[field.terms[0].1.slot].is_missing()) =>
            {
                Ok(None)
            }
            Err(error) => Err(error.about(&field.subject)),
        }
    }

    #[inline]
    fn read(&self, role: ColumnRole, field: &RoleReader, cells: &[Cell<'_>]) -> Result<Decimal> {
        let value = match &field.terms[..] {
            [(_, column)] if role.is_instant() => column.instant(cells, &self.notation)?,
            [(Decimal { digits: 1, exponent: 0 }, column)] if field.constant.digits == 0 => {
                column.duration(cells, &self.notation)?
            }
            terms => terms.iter().try_fold(field.constant, |sum, (weight, column)| {
                Ok::<_, Error>(sum + *weight * column.duration(cells, &self.notation)?)
            })?,
        };
        // Dates with no year are read as in a leap year. One over half a year before the base
        // belongs to the next year.
        let is_next_year = self.notation.lacks_year
            && role.is_instant()
            && !self.notation.skips_leap_day
            && value < self.base - Decimal::from(183 * DAY);
        let value = if is_next_year { value + Decimal::from(366 * DAY) } else { value };
        let value = match self.notation.skips_leap_day && role.is_instant() {
            // The year after has no leap day.
            true => {
                value + Decimal::from(if value < Decimal::from(LEAP_DAY) { 366 } else { 365 } * DAY)
            }
            false => value,
        };
        if !value.is_modest() {
            return Err(Error::input(format!("{value} is too large: the limit is 1e30")));
        }
        if value.is_negative() && !role.is_instant() && !self.allows_negative {
            let shown = if let [(_, column)] = &field.terms[..]
                && field.constant.digits == 0
            {
                column.shown(cells)
            } else {
                value.to_string()
            };
            return Err(Error::input(format!("{shown} is negative"))
                .hint("mending the row, or --skip-bad-rows"));
        }
        Ok(value)
    }

    /// A job's service at each station that names a column, and then one unit of time.
    pub(crate) fn station_times(&self, cells: &[Cell<'_>], times: &mut Vec<Decimal>) -> Result<()> {
        times.clear();
        if let Some(field) = &self.fields[ColumnRole::Stations as usize] {
            for (_, column) in &field.terms {
                let time = column
                    .duration(cells, &self.notation)
                    .and_then(|time| not_negative("a service time", time.to_f64()).map(|_| time));
                times.push(
                    time.map_err(|error| error.with_kind(ErrorKind::Input).about(&field.subject))?,
                );
            }
        }

        Ok(())
    }

    /// Whether the delay and the response, in that order, are first read as instants. In a trace of
    /// gaps the arrival is known only once the gaps are summed, so it is subtracted later.
    pub fn counts_from_zero(&self) -> [bool; 2] {
        [(ColumnRole::Delay, ColumnRole::Start), (ColumnRole::Response, ColumnRole::Completion)]
            .map(|(duration, instant)| {
                self.has(ColumnRole::Interarrival)
                    && self.has(instant)
                    && !self.has(duration)
                    && self.kind() == StampKind::Number
            })
    }

    /// Whether the file says anything of how its jobs fared.
    #[inline]
    pub fn shows_outcome(&self) -> bool {
        self.has(ColumnRole::Start)
            || self.has(ColumnRole::Delay)
            || self.has(ColumnRole::Completion)
            || self.has(ColumnRole::Response)
    }

    /// Whether priorities come from the names of the classes.
    pub fn ranks_classes(&self) -> bool {
        self.order.is_some() && !self.has(ColumnRole::Priority)
    }

    /// Whether a job may lack a priority: the column, if any, was only found by its name.
    pub fn tolerates_no_priority(&self) -> bool {
        let field = &self.fields[ColumnRole::Priority as usize];
        field.as_ref().is_none_or(|field| !field.is_given && !self.skip_bad_rows)
    }

    /// The columns that this file's jobs have as they are read.
    pub fn schema(&self) -> Schema {
        Schema {
            priority: self.has(ColumnRole::Priority) || self.ranks_classes(),
            logged_delay: self.shows_outcome()
                && (self.logged.is_none() || self.has(ColumnRole::Delay)),
            logged_response: self.shows_outcome(),
            // Keep row numbers only where a job can still be found wrong after parsing.
            source_row: self.logged.is_some()
                || self.kind() == StampKind::TimeOfDay
                || self.counts_from_zero() != [false; 2],
            group: self.group_slot.is_some(),
            class: self.class_slot.is_some(),
            other_service: false,
            kept: self.numbers_rows || !self.kept_slots.is_empty(),
            patience: self.has(ColumnRole::Patience) || self.has_abandoned(),
            gave_up: self.has_abandoned(),
            instance: false,
            served_by: self.server_slot.is_some(),
            stations: self.network.as_ref().map_or(0, |network| network.0.columns().count()),
        }
    }

    /// Refuses a later file whose jobs cannot share a replay with the first's.
    pub fn check_like(&self, first: &Self) -> Result<()> {
        if self.kind().matches(first.kind())
            && self.in_seconds() == first.in_seconds()
            && self.logged == first.logged
            && self.has(ColumnRole::Interarrival) == first.has(ColumnRole::Interarrival)
        {
            return Ok(());
        }
        let shown = |layout: &Self| {
            format!("{}; each instant {}", layout.description, layout.kind().name())
        };
        Err(Error::input(format!(
            "this file ({}) is not like the first ({})",
            shown(self),
            shown(first)
        ))
        .hint("replaying them one at a time, or flags that suit both"))
    }
}
