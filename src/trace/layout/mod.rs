//! How the rows of one file become jobs: which columns, in which units, spelled how.
//!
//! All of it is settled from the header, the flags and the first rows, before any job is read.

mod block;
mod names;
mod row;
mod rule;
mod sample;
mod select;
mod sum;
mod units;
mod value;

pub(super) use block::Block;
pub(super) use names::{Role, names_a_column};
use rule::Rule;
pub(super) use rule::{Test, Verdict};
use sample::Sample;
use select::Selection;
use sum::Term;
use units::Units;
use value::{Column, Notation};

use super::preset::{self, Preset};
use super::table::{Columns, Position, Table};
use super::{DecimalMark, Logged, LoggedAs, ReadOptions};
use crate::error::{Error, Result, Warning};
use crate::time::{Decimal, Face, Stamp, StampFault, Unit};

/// How one role is read: a weighted sum of columns, which is nearly always just one.
#[derive(Clone, Debug)]
struct Field {
    terms: Vec<(Decimal, Column)>,
    constant: Decimal,
    /// Such as `service ("runtime")`.
    subject: String,
    /// Whether a row without it is no job.
    is_needed: bool,
    /// Whether a flag named it, so that nonsense in it is an error even if it is not needed.
    is_given: bool,
}

#[derive(Debug)]
pub(super) struct Layout {
    wanted: Vec<Position>,
    fields: [Option<Field>; Role::COUNT],
    rules: Vec<Rule>,
    group_slot: Option<usize>,
    notation: Notation,
    skip_bad_rows: bool,
    /// What is taken off every instant before it becomes ticks.
    pub base: Decimal,
    /// The step of the stamps, and whether it may have made arrivals seem simultaneous.
    pub resolution: Option<(Decimal, bool)>,
    /// The node to recover service from, if the file does not give it.
    pub logged: Option<Logged>,
    /// How the file is read, for the report's first line.
    pub description: String,
    pub preset: Option<&'static Preset>,
    pub warnings: Vec<Warning>,
    /// Whether the sample held a job.
    pub has_jobs: bool,
}

/// The slot of a column among those that are read.
fn slot(wanted: &mut Vec<Position>, at: Position) -> usize {
    wanted.iter().position(|&known| known == at).unwrap_or_else(|| {
        wanted.push(at);
        wanted.len() - 1
    })
}

impl Layout {
    /// `first` is the layout of the trace's first file, if this is a later one.
    pub fn plan(table: &mut Table, options: &ReadOptions, first: Option<&Self>) -> Result<Self> {
        let columns = table.columns.clone();
        let preset = preset::find(options.preset.as_deref(), &columns)?;
        let mut wanted = Vec::new();
        let rules = rules(&columns, options, preset, &mut wanted)?;
        let group = options.by.as_ref().map(|name| columns.require("--by", name)).transpose()?;
        let group_slot = group.map(|at| slot(&mut wanted, at));
        let (selection, sample, dated_by_itself) =
            choose(table, options, preset, wanted.clone(), &rules, group)?;

        let pattern = options.time_format.as_deref();
        let numeric: Vec<Position> =
            selection.chosen().flat_map(|(_, choice)| choice.positions()).collect();
        let column = |at: Position, date: Option<Position>| Column {
            slot: sample.slot(at),
            date_slot: date.map(|date| sample.slot(date)),
            unit: Decimal::ONE,
            mark: options.decimal_mark.or(sample.mark(&[at])).or(sample.mark(&numeric)).or_else(
                || {
                    let has_comma = || {
                        numeric
                            .iter()
                            .any(|&at| sample.cells(at).any(|cell| cell.text().contains(',')))
                    };
                    (columns.favours_comma && has_comma()).then_some(DecimalMark::Comma)
                },
            ),
        };
        let mut instants: Vec<_> =
            selection.chosen().filter(|(role, _)| role.is_instant()).collect();
        instants.sort_by_key(|(role, _)| !selection.needs(*role));
        let stamps: Vec<Column> = instants
            .iter()
            .filter_map(|(_, choice)| Some(column(choice.positions().next()?, choice.date)))
            .collect();
        let stamp = stamps.first().filter(|_| selection.needs(instants[0].0));
        let face = stamp.map_or(Face::Number, |stamp| sample.face(stamp, pattern));
        let known_order = first.and_then(|first| first.notation.order);
        let order = if pattern.is_none() {
            sample.date_order(table, &stamps, known_order, dated_by_itself)?
        } else {
            None
        };
        let units = Units::find(&selection, &sample, face, &columns, options, preset)?;
        let has_seconds = match (stamp, face) {
            (Some(stamp), Face::TimeOfDay | Face::Date(_)) => {
                sample.has_seconds(stamp, pattern, order)
            }
            _ => units.as_ref().is_none_or(|units| units.instants <= Unit::Second),
        };
        let last_part = options
            .duration_unit
            .filter(|unit| matches!(unit, Unit::Second | Unit::Minute))
            .or(has_seconds.then_some(Unit::Second));
        let notation = Notation {
            face,
            in_seconds: units.is_some(),
            pattern: options.time_format.clone(),
            order,
            last_part: last_part.map(Unit::seconds),
        };

        let mut fields = [const { None }; Role::COUNT];
        let mut parts = Vec::new();
        for (role, choice) in selection.chosen() {
            let unit_of = |at| {
                units.as_ref().filter(|_| role != Role::Priority).map(|units| units.of(role, at))
            };
            let worth = |at| unit_of(at).map_or(Decimal::ONE, Unit::seconds);
            let mut field = Field {
                terms: Vec::new(),
                constant: Decimal::ZERO,
                subject: format!("{} ({})", role.word(), choice.label),
                is_needed: selection.needs(role),
                is_given: choice.is_given,
            };
            for term in &choice.terms {
                match *term {
                    Term::Column { weight, at } => field.terms.push((
                        weight,
                        Column { unit: worth(Some(at)), ..column(at, choice.date) },
                    )),
                    Term::Number(number) => field.constant = field.constant + number * worth(None),
                    Term::Seconds(seconds) => field.constant = field.constant + seconds,
                }
            }
            let first_column = choice.positions().next();
            let has_numbers = field.terms.first().is_none_or(|(_, column)| {
                sample.rows.iter().any(|row| column.number(&row[column.slot]).is_ok())
            });
            let unit = unit_of(first_column)
                .filter(|_| has_numbers)
                .map_or(String::new(), |unit| format!(" in {unit}"));
            if field.is_needed || role == Role::Priority {
                parts.push(format!("{} = {}{unit}", role.word(), choice.label));
            }
            fields[role as usize] = Some(field);
        }
        if units.is_none() {
            parts.push("no unit".into());
        }
        let kind = preset.map_or(columns.format.clone(), |preset| format!("{} log", preset.name));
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
            description: format!("{kind}; {}", parts.join(", ")),
            preset,
            warnings: columns.caveat.iter().cloned().collect(),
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
            && face == Face::Number
            && Role::all().all(|role| role.given(options).is_none())
        {
            let read = |row: &[super::table::Cell<'_>]| {
                Some((
                    layout.value(Role::Arrival, row).ok()??,
                    layout.value(Role::Service, row).ok()??,
                ))
            };
            sample.refuse_look_alikes(read, options.sort)?;
        }
        layout.drop_unread_cells();
        Ok(layout)
    }

    /// Finds the base and the resolution.
    fn measure_stamps(
        &mut self,
        role: Role,
        sample: &Sample,
        has_seconds: bool,
        is_first: bool,
        has_time_unit: bool,
    ) {
        let stamps: Vec<Decimal> =
            sample.rows.iter().filter_map(|row| self.value(role, row).ok().flatten()).collect();
        let unit = match (self.notation.face, &self.fields[role as usize]) {
            (Face::Number, Some(field)) => field.terms[0].1.unit,
            _ => Decimal::from(if has_seconds { 1 } else { 60 }),
        };
        if is_first && let Some(whole) = stamps.first().and_then(|first| first.whole(unit)) {
            self.base = Decimal::new(whole, 0) * unit;
        }
        let is_serial =
            |stamp: &Decimal| (36_526.0..54_789.0).contains(&(stamp.to_f64() / unit.to_f64()));
        let has_fractions = || stamps.iter().any(|stamp| !stamp.is_multiple_of(unit));
        if self.notation.face == Face::Number
            && self.notation.in_seconds
            && !has_time_unit
            && stamps.iter().all(is_serial)
            && has_fractions()
        {
            self.warnings.push(Warning::new(
                "suspect_unit",
                "the instants look like a spreadsheet's dates, which count days; if they are, \
                 give --time-unit d",
            ));
        }
        let is_cut_off = self.notation.face != Face::Number
            || units::epoch_unit(self.base).is_some()
            || stamps.windows(2).any(|pair| pair[0] == pair[1]);
        self.resolution = Sample::resolution(&stamps, unit).map(|step| (step, is_cut_off));
    }

    /// The sample held every candidate. Reading needs only the chosen ones.
    fn drop_unread_cells(&mut self) {
        let (old, wanted) = (std::mem::take(&mut self.wanted), &mut self.wanted);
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

    pub fn face(&self) -> Face {
        self.notation.face
    }

    pub fn in_seconds(&self) -> bool {
        self.notation.in_seconds
    }

    pub fn has(&self, role: Role) -> bool {
        self.fields[role as usize].is_some()
    }

    /// Refuses a later file whose jobs cannot share a replay with the first's.
    pub fn check_like(&self, first: &Self) -> Result<()> {
        let roles =
            |layout: &Self| [Role::Interarrival, Role::Priority].map(|role| layout.has(role));
        if self.face().matches(first.face())
            && self.in_seconds() == first.in_seconds()
            && self.logged == first.logged
            && roles(self) == roles(first)
        {
            return Ok(());
        }
        let shown = |layout: &Self| {
            format!("{}; each instant {}", layout.description, layout.face().name())
        };
        Err(Error::input(format!(
            "this file ({}) is not like the first ({})",
            shown(self),
            shown(first)
        ))
        .hint("replaying them one at a time, or flags that suit both"))
    }
}

fn rules(
    columns: &Columns,
    options: &ReadOptions,
    preset: Option<&Preset>,
    wanted: &mut Vec<Position>,
) -> Result<Vec<Rule>> {
    let mut rules = Vec::new();
    for filter in &options.filters {
        let (name, test) = rule::parse_filter(filter)?;
        rules.push(Rule {
            slot: slot(wanted, columns.require("--where", name)?),
            test: test.owned(),
            verdict: Verdict::LeaveOut,
        });
    }
    for &(name, test, verdict) in preset.map_or(&[][..], |preset| preset.rules) {
        // A doubt about the preset's own duration is moot if the user has named another.
        let is_moot = verdict == Verdict::Doubtful
            && options.response.is_some()
            && preset.is_some_and(|preset| preset.columns[1].1 == name);
        if let Some(at) = columns.find(name)?.filter(|_| !is_moot) {
            rules.push(Rule { slot: slot(wanted, at), test: test.owned(), verdict });
        }
    }
    Ok(rules)
}

/// The columns, a sample of them, and whether a date column was joined to them unasked.
fn choose(
    table: &mut Table,
    options: &ReadOptions,
    preset: Option<&Preset>,
    mut wanted: Vec<Position>,
    rules: &[Rule],
    group: Option<Position>,
) -> Result<(Selection, Sample, bool)> {
    let columns = table.columns.clone();
    let named = Selection::named(&columns, options, preset)?;
    let candidates = if preset.is_some() && named.is_sufficient() {
        Vec::new()
    } else {
        named.candidates(&columns)
    };
    let date = columns.find("date").ok().flatten().filter(|&at| Some(at) != group);
    let unnamed = columns.filled.iter().take(2).map(|&index| Position::Index(index));
    for at in named
        .chosen()
        .flat_map(|(_, choice)| choice.positions())
        .chain(candidates.iter().map(|row| row.1))
        .chain(unnamed)
        .chain(date)
    {
        slot(&mut wanted, at);
    }
    let sample = Sample::take(table, wanted, rules)?;

    // A column called "service" may hold the names of services.
    let is_plausible = |&(role, at): &(Role, Position)| match role {
        Role::Priority => {
            sample.cells(at).any(|cell| super::number::is_number(cell.text().as_bytes()))
        }
        _ if role.is_instant() => {
            sample.cells(at).any(|cell| cell.text().contains(|c: char| c.is_ascii_digit()))
        }
        _ => sample.cells(at).any(|cell| cell.is_value()),
    };
    let plausible: Vec<_> = candidates.iter().copied().filter(is_plausible).collect();
    let mut selection = named.completed(&columns, &plausible, options).or_else(|error| {
        let times: Vec<_> =
            candidates.iter().copied().filter(|row| row.0 != Role::Priority).collect();
        named.completed(&columns, &times, options).map_err(|_| error)
    });
    if selection.is_err() && sample.rows.is_empty() && rules.is_empty() && columns.names.len() < 2 {
        selection =
            Err(Error::input("there are no jobs: the file has no rows of numbers or times"));
    }
    let mut selection = selection?;

    // Clock times beside a column of dates mean nothing without it.
    let reads_as = |at: Position, test: fn(std::result::Result<Stamp, StampFault>) -> bool| {
        sample.cells(at).next().is_some_and(|cell| test(Stamp::parse(cell.text().as_bytes(), None)))
    };
    let date = date.filter(|&at| {
        options.time_format.is_none()
            && reads_as(at, |read| {
                matches!(read, Err(StampFault::Unordered) | Ok(Stamp { face: Face::Date(_), .. }))
            })
    });
    let mut dated_by_itself = false;
    for role in Role::all().filter(|role| role.is_instant()) {
        let is_clock = |at: Position| {
            reads_as(at, |read| matches!(read, Ok(Stamp { face: Face::TimeOfDay, .. })))
        };
        let given_date = selection.chosen().find_map(|(_, choice)| choice.date);
        if let (Some(choice), Some(date)) = (
            selection.get(role).filter(|choice| choice.positions().all(is_clock)),
            given_date.or(date),
        ) {
            dated_by_itself |= given_date.is_none();
            selection.set(role, choice.clone().on(date, &columns));
        }
    }
    Ok((selection, sample, dated_by_itself))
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
