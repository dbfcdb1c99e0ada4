//! From the header, the flags and the first rows of a file to its layout.

use super::choose::{choose, rules};
use super::dates::DateEvidence;
use super::first_rows::FirstRows;
use super::layout::{Layout, RoleReader, slot};
use super::units::Units;
use super::value::{Column, Notation};
use super::{dates, doubts, units};
use crate::error::{Error, Result};
use crate::time::{DateOrder, Decimal, Stamp, StampKind, Unit};
use crate::trace::columns::{Choice, Preset, Selection, Term, preset};
use crate::trace::format::{Cell, Columns, InputTable, Position};
use crate::trace::info::Logged;
use crate::trace::options::{DecimalMark, LoggedAs, ReadOptions};
use crate::trace::role::{Role, last_part_of};
use crate::warning::Warning;

/// The chosen columns, with what there is to tell how they are written.
struct Chosen<'a> {
    columns: &'a Columns,
    options: &'a ReadOptions,
    selection: &'a Selection,
    sample: &'a FirstRows,
}

impl Chosen<'_> {
    /// Its decimal mark is the flag's, else its own, else that of the other chosen columns.
    fn column(&self, at: Position, date: Option<Position>) -> Column {
        let Self { columns, options, selection, sample } = self;
        let all: Vec<_> = selection.chosen().flat_map(|(_, choice)| choice.positions()).collect();
        let has_comma = |&at: &Position| sample.cells(at).any(|cell| cell.text().contains(','));
        let by_dialect =
            || (columns.favours_comma && all.iter().any(has_comma)).then_some(DecimalMark::Comma);
        let mark = options.decimal_mark.or(sample.mark(&[at])).or(sample.mark(&all));
        Column {
            slot: sample.slot(at),
            date_slot: date.map(|date| sample.slot(date)),
            unit: Decimal::ONE,
            mark: mark.or_else(by_dialect),
            last_part: match options.duration_unit {
                Some(Unit::Second) => Some(Unit::Second),
                Some(Unit::Minute | Unit::Hour) => Some(Unit::Minute),
                _ => columns.name(at).and_then(last_part_of),
            },
        }
    }

    /// The order of day and month that a date settles, and the one to read by.
    fn date_order(
        &self,
        table: &mut InputTable,
        stamps: &[Column],
        known: Option<DateOrder>,
        elsewhere: Option<&dyn Fn() -> Option<DateOrder>>,
    ) -> Result<(Option<DateOrder>, Option<DateOrder>)> {
        if self.options.time_format.is_some() {
            return Ok((None, known));
        }
        // A date that we joined unasked must not be a reason to refuse a single day's clock times.
        let is_joined = |role: Role| {
            role.is_instant() && role.given(self.options).is_some_and(|given| given.contains('+'))
        };
        let one_date_will_do = elsewhere.is_none()
            && !Role::all().any(is_joined)
            && stamps.first().is_some_and(|stamp| stamp.date_slot.is_some());
        Ok(match dates::order(self.sample, table, stamps, one_date_will_do)? {
            DateEvidence::Moot => (None, known),
            DateEvidence::Settled(order) => (Some(order), Some(order)),
            DateEvidence::Open(doubt) => match (known.or_else(|| elsewhere?()), doubt) {
                (None, Some(error)) => return Err(error),
                (order, _) => (order, order.or(Some(DateOrder::DayFirst))),
            },
        })
    }

    fn doubts(&self, units: Option<&Units>) -> Vec<Warning> {
        let Self { columns, selection, sample, .. } = self;
        let mut warnings = Vec::new();
        for (role, choice) in selection.chosen().filter(|(role, _)| selection.needs(*role)) {
            let Some(at) = choice.positions().next() else { continue };
            if !role.is_instant() && units.is_some_and(|units| !units.is_stated(role, at)) {
                warnings.extend(doubts::bare_among_units(sample, at, &choice.label));
            }
            if columns.favours_comma && self.column(at, None).mark.is_none() {
                warnings.extend(doubts::point_for_thousands(sample, at, &choice.label));
            }
        }
        warnings
    }

    /// How a role is read, and the words that say so.
    fn field(&self, role: Role, choice: &Choice, units: Option<&Units>) -> (RoleReader, String) {
        let unit_of = |at| units.filter(|_| role != Role::Priority).map(|units| units.of(role, at));
        let worth = |at| unit_of(at).map_or(Decimal::ONE, Unit::seconds);
        let mut field = RoleReader {
            terms: Vec::new(),
            constant: Decimal::ZERO,
            subject: format!("{} ({})", role.word(), choice.label),
            is_needed: self.selection.needs(role),
            is_given: choice.is_given,
        };
        for term in &choice.terms {
            match *term {
                Term::Column { weight, at } => {
                    let column = Column { unit: worth(Some(at)), ..self.column(at, choice.date) };
                    field.terms.push((weight, column));
                }
                Term::Number(number) => field.constant = field.constant + number * worth(None),
                Term::Seconds(seconds) => field.constant = field.constant + seconds,
            }
        }
        let has_numbers = field.terms.first().is_none_or(|(_, column)| {
            self.sample.rows.iter().any(|row| column.number(&row[column.slot]).is_ok())
        });
        let unit = unit_of(choice.positions().next())
            .filter(|_| has_numbers)
            .map_or(String::new(), |unit| format!(" in {unit}"));
        (field, format!("{} = {}{unit}", role.word(), choice.label))
    }
}

impl Layout {
    /// `first` is the layout of the trace's first file, if this is a later one. `order_elsewhere`
    /// asks the trace's other files whether the day or the month comes first.
    pub fn plan(
        table: &mut InputTable,
        options: &ReadOptions,
        first: Option<&Self>,
        order_elsewhere: Option<&dyn Fn() -> Option<DateOrder>>,
    ) -> Result<Self> {
        let columns = table.columns.clone();
        let preset = preset::find(options.preset.as_deref(), &columns)?;
        let mut wanted = Vec::new();
        let rules = rules(&columns, options, preset, &mut wanted)?;
        let group = options.by.as_ref().map(|name| columns.require("--by", name)).transpose()?;
        let group_slot = group.map(|at| slot(&mut wanted, at));
        let (selection, sample, unused_dates) =
            choose(table, options, preset, wanted.clone(), &rules, group)?;

        let pattern = options.time_format.as_deref();
        let chosen = Chosen { columns: &columns, options, selection: &selection, sample: &sample };
        let mut instants: Vec<_> =
            selection.chosen().filter(|(role, _)| role.is_instant()).collect();
        instants.sort_by_key(|(role, _)| !selection.needs(*role));
        let stamps: Vec<Column> = instants
            .iter()
            .filter_map(|(_, choice)| Some(chosen.column(choice.positions().next()?, choice.date)))
            .collect();
        let stamp = stamps.first().filter(|_| selection.needs(instants[0].0));
        let kind = stamp.map_or(StampKind::Number, |stamp| sample.kind(stamp, pattern));
        let known = first.and_then(|first| first.date_order);
        let (date_order, order) = chosen.date_order(table, &stamps, known, order_elsewhere)?;
        if let (Some(stamp), Some(order), None) = (stamp, order, pattern) {
            dates::refuse_year_first(&sample, table, stamp, order)?;
        }
        let units = Units::find(&selection, &sample, kind, &columns, options, preset)?;
        let has_seconds = match (stamp, kind) {
            (Some(stamp), StampKind::TimeOfDay | StampKind::Date(_)) => {
                sample.has_seconds(stamp, pattern, order)
            }
            _ => units.as_ref().is_none_or(|units| units.instants <= Unit::Second),
        };

        let notation = Notation {
            kind,
            in_seconds: units.is_some(),
            pattern: options.time_format.clone(),
            order,
            last_part: has_seconds.then_some(Unit::Second),
            lacks_year: kind != StampKind::TimeOfDay && pattern.is_some_and(Stamp::lacks_year),
        };

        let mut fields = [const { None }; Role::COUNT];
        let mut parts = Vec::new();
        for (role, choice) in selection.chosen() {
            let (field, words) = chosen.field(role, choice, units.as_ref());
            parts.extend((field.is_needed || role == Role::Priority).then_some(words));
            fields[role as usize] = Some(field);
        }
        if units.is_none() {
            parts.push("no unit".into());
        }
        let format = preset.map_or(columns.format.clone(), |preset| format!("{} log", preset.name));
        let mut layout = Self {
            wanted: sample.wanted.clone(),
            fields,
            rules,
            group_slot,
            notation,
            skip_bad_rows: options.skip_bad_rows,
            base: first.map_or(Decimal::ZERO, |first| first.base),
            resolution: None,
            logged: logged(&selection, options, preset)?,
            description: format!("{format}; {}", parts.join(", ")),
            preset,
            warnings: columns.caveat.iter().cloned().chain(unused_dates).collect(),
            date_order,
            has_jobs: !sample.rows.is_empty(),
        };
        if let Some(&(role, _)) = instants.first().filter(|_| !selection.has(Role::Interarrival)) {
            layout.measure_stamps(
                role,
                &sample,
                has_seconds,
                first.is_none(),
                options.time_unit.is_some(),
            );
        }
        if columns.names.is_empty()
            && preset.is_none()
            && !matches!(kind, StampKind::Date(_))
            && Role::all().all(|role| role.given(options).is_none())
        {
            let read = |row: &[Cell<'_>]| {
                Some((
                    layout.value(Role::Arrival, row).ok()??,
                    layout.value(Role::Service, row).ok()??,
                ))
            };
            sample.refuse_look_alikes(read, options.sort)?;
        }
        layout.warnings.extend(chosen.doubts(units.as_ref()));
        layout.drop_unread_cells();
        Ok(layout)
    }

    /// Finds the base and the resolution.
    fn measure_stamps(
        &mut self,
        role: Role,
        sample: &FirstRows,
        has_seconds: bool,
        is_first: bool,
        has_time_unit: bool,
    ) {
        let stamps: Vec<Decimal> =
            sample.rows.iter().filter_map(|row| self.value(role, row).ok().flatten()).collect();
        let unit = match (self.notation.kind, &self.fields[role as usize]) {
            (StampKind::Number, Some(field)) => field.terms[0].1.unit,
            _ => Decimal::from(if has_seconds { 1 } else { 60 }),
        };
        if is_first && let Some(whole) = stamps.first().and_then(|first| first.whole(unit)) {
            self.base = Decimal::new(whole, 0) * unit;
        }
        if self.notation.kind == StampKind::Number && self.notation.in_seconds && !has_time_unit {
            self.warnings.extend(doubts::serial_dates(&stamps, unit));
        }
        let is_cut_off = self.notation.kind != StampKind::Number
            || units::epoch_unit(self.base).is_some()
            || stamps.windows(2).any(|pair| pair[0] == pair[1]);
        self.resolution = FirstRows::resolution(&stamps, unit).map(|step| (step, is_cut_off));
    }

    /// The sample held every candidate. Reading needs only the chosen ones.
    fn drop_unread_cells(&mut self) {
        let old = std::mem::take(&mut self.wanted);
        let wanted = &mut self.wanted;
        let columns = self
            .fields
            .iter_mut()
            .flatten()
            .flat_map(|field| &mut field.terms)
            .map(|(_, column)| column);
        let slots = columns
            .flat_map(|column| std::iter::once(&mut column.slot).chain(&mut column.date_slot));
        for index in slots
            .chain(self.rules.iter_mut().map(|rule| &mut rule.slot))
            .chain(&mut self.group_slot)
        {
            *index = slot(wanted, old[*index]);
        }
    }
}

fn logged(
    selection: &Selection,
    options: &ReadOptions,
    preset: Option<&Preset>,
) -> Result<Option<Logged>> {
    if !matches!(selection.for_service(), Some([Role::Response | Role::Completion])) {
        return match (options.logged_as, options.logged_servers) {
            (None, None) => Ok(None),
            _ => Err(Error::usage(
                "--logged-as and --logged-servers are for recovering service times, and this \
                 trace gives them",
            )
            .hint(
                "--servers and --discipline to change the node, or --arrival and --response to \
                 recover service all the same",
            )),
        };
    }
    let served =
        options.logged_as.or(preset.map(|preset| preset.logged_as)).unwrap_or(LoggedAs::Fcfs);
    match options.logged_servers {
        Some(_) if served == LoggedAs::Unqueued => Err(Error::usage(
            "--logged-servers makes no sense with --logged-as unqueued, where nothing waited for \
             a server",
        )),
        Some(servers) if !(1..=crate::node::MOST_SERVERS).contains(&servers) => Err(Error::usage(
            format!("--logged-servers must be from 1 to 1,000,000, not {servers}"),
        )),
        servers => Ok(Some(Logged { served, servers })),
    }
}
