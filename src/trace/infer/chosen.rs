//! How the chosen columns are written, going by the first rows.

use super::dates::{Ambiguous, DateEvidence};
use super::first_rows::FirstRows;
use super::layout::RoleReader;
use super::units::{Units, epoch_tick};
use super::value::{Notation, ValueColumn};
use super::{dates, doubts};
use crate::error::Result;
use crate::time::{DateOrder, Decimal, Stamp, StampKind, Unit};
use crate::trace::columns::{Choice, Preset, Selection, Term};
use crate::trace::format::{Columns, InputTable, Position};
use crate::trace::options::{DecimalMark, ReadOptions};
use crate::trace::role::{ColumnRole, last_part_of, unit_of};
use crate::warning::Warning;
use crate::words::shell_word;

/// What is known of whether the day or the month comes first.
#[derive(Default)]
pub(super) struct OrderOfDates {
    /// The order that some date proves.
    pub settled: Option<DateOrder>,
    /// A date that is only taken to have its day first.
    pub guessed: Option<Ambiguous>,
}

/// The chosen columns, with the options and rows that show how they are written.
pub(super) struct Chosen<'a, 'b> {
    pub(super) columns: &'b Columns,
    pub(super) options: &'b ReadOptions,
    pub(super) selection: &'a Selection,
    pub(super) sample: &'a FirstRows,
}

impl<'b> Chosen<'_, 'b> {
    /// How to read a column. Its decimal mark comes from the flag, else from its own values, else
    /// from the other chosen columns.
    fn column(&self, at: Position, date: Option<Position>) -> ValueColumn {
        let Self { columns, options, selection, sample } = self;
        let all: Vec<_> = selection.chosen().flat_map(|(_, choice)| choice.positions()).collect();
        let has_comma = |&at: &Position| sample.cells(at).any(|cell| cell.text().contains(','));
        let by_dialect =
            || (columns.favours_comma && all.iter().any(has_comma)).then_some(DecimalMark::Comma);
        let mark = options.decimal_mark.or(sample.mark(&[at])).or(sample.mark(&all));
        ValueColumn {
            slot: sample.slot(at),
            date_slot: date.map(|date| sample.slot(date)),
            numeric_date: date.and_then(|date| dates::numeric_dates(sample, date)),
            clock_pattern: date
                .and_then(|_| dates::clock_pattern(selection, sample, columns, options)),
            unit: Decimal::ONE,
            mark: mark.or_else(by_dialect),
            last_part: match options.duration_unit {
                Some(Unit::Second) => Some(Unit::Second),
                Some(Unit::Minute | Unit::Hour) => Some(Unit::Minute),
                _ => columns.name(at).and_then(last_part_of),
            },
        }
    }

    /// The roles that are instants, with those that a job needs listed first.
    pub(super) fn instants(&self) -> Vec<(ColumnRole, &Choice)> {
        let mut instants: Vec<_> =
            self.selection.chosen().filter(|(role, _)| role.is_instant()).collect();
        instants.sort_by_key(|(role, _)| !self.selection.needs(*role));
        instants
    }

    /// Whether any of the first rows lacks its date or its gap.
    pub(super) fn has_blanks(&self) -> bool {
        let gaps =
            self.selection.get(ColumnRole::Interarrival).into_iter().flat_map(Choice::positions);
        let mut columns = self.selection.chosen().filter_map(|(_, choice)| choice.date).chain(gaps);
        columns.any(|at| {
            self.sample
                .cells(at)
                .any(|cell| !cell.is_value() && !cell.text().contains(char::is_numeric))
        })
    }

    /// How the file spells its times, the units of its numbers, and what is known of its dates.
    pub(super) fn notation(
        &self,
        table: &mut InputTable,
        (preset, guess): (Option<&Preset>, Option<Unit>),
        known: Option<DateOrder>,
        elsewhere: Option<&dyn Fn() -> Option<DateOrder>>,
    ) -> Result<(Notation, Option<Units<'b>>, OrderOfDates)> {
        let Self { columns, options, selection, sample } = *self;

        let instants = self.instants();
        let stamps: Vec<ValueColumn> = instants
            .iter()
            .filter_map(|(_, choice)| Some(self.column(choice.positions().next()?, choice.date)))
            .collect();
        let stamp = stamps.first().filter(|_| selection.needs(instants[0].0));
        let stamps_have_unit = instants
            .iter()
            .flat_map(|(_, choice)| choice.positions())
            .any(|at| columns.name(at).and_then(unit_of).is_some());
        let pattern = options.time_format.as_deref().or_else(|| {
            dates::guessed_pattern(sample, &stamps).filter(|_| {
                options.time_unit.is_none() && !options.is_one_column && !stamps_have_unit
            })
        });
        let kind = stamp.map_or(StampKind::Number, |stamp| sample.kind(stamp, pattern));
        let (order, dates) = if pattern.is_some() {
            (known, OrderOfDates::default())
        } else {
            self.date_order(table, &stamps, known, elsewhere)?
        };
        if let (Some(stamp), Some(order), None) = (stamp, order, pattern) {
            dates::refuse_year_first(sample, table, stamp, order)?;
        }
        let units = Units::find(selection, sample, kind, columns, options, preset, guess)?;
        let has_seconds = match stamp.filter(|_| kind != StampKind::Number) {
            Some(stamp) => sample.has_seconds(stamp, pattern, order),
            None => units.as_ref().is_none_or(|units| units.instants <= Unit::Second),
        };
        let lacks_year = kind != StampKind::TimeOfDay && pattern.is_some_and(Stamp::lacks_year);
        let skips_leap_day = match stamp.zip(pattern).filter(|_| lacks_year) {
            Some((stamp, pattern)) => dates::skips_leap_day(sample, table, stamp, pattern)?,
            None => false,
        };
        let zone_of = |(_, choice): &(ColumnRole, &Choice)| {
            columns.zones[choice.positions().next()?.within(columns.zones.len())?]
        };
        let notation = Notation {
            kind,
            zone: instants
                .first()
                .and_then(zone_of)
                .filter(|_| matches!(kind, StampKind::Date(Some(_)))),
            in_seconds: units.is_some(),
            own_unit: units
                .as_ref()
                .map(|units| units.durations)
                .filter(|&unit| unit > Unit::Second),
            pattern: pattern.map(String::from),
            order,
            last_part: has_seconds.then_some(Unit::Second),
            lacks_year,
            skips_leap_day,
        };
        Ok((notation, units, dates))
    }

    fn date_order(
        &self,
        table: &mut InputTable,
        stamps: &[ValueColumn],
        known: Option<DateOrder>,
        elsewhere: Option<&dyn Fn() -> Option<DateOrder>>,
    ) -> Result<(Option<DateOrder>, OrderOfDates)> {
        let doubt = match dates::order(self.sample, table, stamps)? {
            DateEvidence::Moot => return Ok((known, OrderOfDates::default())),
            DateEvidence::Settled(order) => {
                return Ok((Some(order), OrderOfDates { settled: Some(order), guessed: None }));
            }
            DateEvidence::Open(doubt) => doubt,
        };
        let settled = known.or_else(|| elsewhere?());
        let guessed = doubt.filter(|_| settled.is_none());
        // Where spreadsheets write semicolons, they put the day first.
        let is_safe = |date: &Ambiguous| {
            elsewhere.is_none()
                && (date.is_alone || (self.columns.favours_comma && !date.has_twelve_hours()))
        };
        if let Some(date) = guessed.as_ref().filter(|date| !is_safe(date)) {
            return Err(date.refusal(&table.columns));
        }
        Ok((settled.or(Some(DateOrder::DayFirst)), OrderOfDates { settled, guessed }))
    }

    /// `crowd` is the mean number of jobs that the first rows put in the node.
    pub(super) fn doubts(&self, units: Option<&Units>, crowd: f64) -> Vec<Warning> {
        let Self { columns, selection, sample, .. } = self;
        let service = selection
            .get(ColumnRole::Service)
            .and_then(|choice| Some((choice.positions().next()?, &choice.label)));
        let mut warnings = Vec::from_iter(
            service.and_then(|(at, label)| doubts::unlabelled_total(sample, at, label)),
        );
        for (role, choice) in selection.chosen().filter(|(role, _)| selection.needs(*role)) {
            let Some(at) = choice.positions().next() else { continue };
            if role.is_instant() && self.options.time_format.is_none() {
                warnings.extend(doubts::rounded_stamps(sample, at, &choice.label));
            }
            if !role.is_instant() && units.is_some_and(|units| !units.is_stated(role, at)) {
                let is_bare =
                    doubts::numbers(sample, at).next().is_some() && role != ColumnRole::Delay;
                warnings.extend(doubts::absurd_seconds(crowd, &choice.label).filter(|_| is_bare));
                warnings.extend(doubts::bare_among_units(sample, at, &choice.label));
            }
            if columns.favours_comma && self.column(at, None).mark.is_none() {
                warnings.extend(doubts::point_for_thousands(sample, at, &choice.label));
            }
        }
        warnings
    }

    /// How each role is read, the words that say so, and the flags that would choose the same.
    pub(super) fn fields(
        &self,
        units: Option<&Units>,
    ) -> ([Option<RoleReader>; ColumnRole::COUNT], Vec<String>, Vec<String>) {
        let mut fields = [const { None }; ColumnRole::COUNT];
        let (mut parts, mut flags) = (Vec::new(), Vec::new());
        for (role, choice) in self.selection.chosen() {
            let (field, words) = self.field(role, choice, units);
            let is_made_up = choice.terms.is_empty()
                || self.options.is_one_column && role == ColumnRole::Arrival;
            if !is_made_up
                && (field.is_needed
                    || matches!(
                        role,
                        ColumnRole::Priority | ColumnRole::Patience | ColumnRole::Stations
                    ))
            {
                parts.push(words);
                flags.extend(self.flag(role, choice));
            }
            fields[role as usize] = Some(field);
        }
        (fields, parts, flags)
    }

    /// Whether a flag, a header or the values themselves say what all the times are in.
    pub(super) fn states_units(&self, units: Option<&Units>, preset: Option<&Preset>) -> bool {
        let is_stated = |(role, choice): (ColumnRole, &Choice)| {
            choice.positions().all(|at| {
                let first = doubts::numbers(self.sample, at).next();
                let flag = if role.is_instant() {
                    self.options.time_unit
                } else {
                    self.options.duration_unit
                };
                flag.or(self.columns.name(at).and_then(unit_of)).is_some()
                    || first.is_none_or(|first| {
                        role.is_instant()
                            && Decimal::from_f64(first.1).and_then(epoch_tick).is_some()
                    })
            })
        };
        let mut needed = self.selection.chosen().filter(|(role, _)| self.selection.needs(*role));
        units.is_some()
            && (preset.is_some_and(|preset| !preset.is_unit_open) || needed.all(is_stated))
    }

    /// The flag that would choose these columns for a role, if they were chosen unasked.
    fn flag(&self, role: ColumnRole, choice: &Choice) -> Option<String> {
        let [Term::Column { at, .. }] = choice.terms[..] else { return None };
        let names: Vec<_> =
            choice.date.into_iter().chain([at]).map(|at| self.columns.argument(at)).collect();
        (!choice.is_given).then(|| format!("{} {}", role.flag(), shell_word(&names.join("+"))))
    }

    /// How a role is read, and the words that say so.
    fn field(
        &self,
        role: ColumnRole,
        choice: &Choice,
        units: Option<&Units>,
    ) -> (RoleReader, String) {
        let unit_of =
            |at| units.filter(|_| role != ColumnRole::Priority).map(|units| units.of(role, at));
        let ticks = units.is_some_and(|units| units.counts_ticks);
        let worth = |at| {
            unit_of(at).map_or(Decimal::ONE, |unit| {
                if ticks && unit == Unit::Nanosecond { Decimal::new(1, -7) } else { unit.seconds() }
            })
        };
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
                    let column =
                        ValueColumn { unit: worth(Some(at)), ..self.column(at, choice.date) };
                    field.terms.push((weight, column));
                }
                Term::Number(number) => field.constant = field.constant + number * worth(None),
                Term::Seconds(seconds) => field.constant = field.constant + seconds,
            }
        }
        let has_numbers = choice.drawn.is_none()
            && field.terms.first().is_none_or(|(_, column)| {
                self.sample.rows.iter().any(|row| column.number(&row[column.slot]).is_ok())
            });
        let unit = unit_of(choice.positions().next())
            .filter(|_| {
                has_numbers && !(role.is_instant() && units.is_some_and(|units| units.has_stamps))
            })
            .map_or(String::new(), |unit| {
                format!(
                    " in {}{unit}",
                    if ticks && unit == Unit::Nanosecond { "ticks of 100 " } else { "" }
                )
            });

        let label = match choice.positions().next().and_then(|at| self.columns.name(at)) {
            Some("time") if !self.columns.roles.is_empty() => "the line's stamp",
            Some("last") if self.columns.loose_from.is_some() => "the last field",
            Some("time") if self.columns.loose_from.is_some() => "the line's stamp",
            _ => &choice.label,
        };
        (field, format!("{} from {label}{unit}", role.phrase()))
    }
}
