//! Which rows and which columns of a file are read.

use super::dates;
use super::first_rows::FirstRows;
use super::layout::slot;
use super::units::unit_column;
use crate::error::{Error, Result};
use crate::time::{Decimal, Stamp, StampKind};
use crate::trace::columns::{Action, Condition, Preset, PresetRule, Rule, Selection, Test, rule};
use crate::trace::format::{Cell, Columns, InputTable, Position, is_number};
use crate::trace::options::ReadOptions;
use crate::trace::role::{COUNT_NAMES, ColumnRole, rank_of_word};
use crate::warning::Warning;

/// The most columns that are searched for a date.
const MOST_SEARCHED: usize = 500;

/// What schedulers call the number of processors that a job took.
const PROCESSORS: [&str; 16] = [
    "AllocCPUS",
    "NCPUS",
    "ReqCPUS",
    "NNodes",
    "processors",
    "num_processors",
    "allocated_processors",
    "procs",
    "nproc",
    "nprocs",
    "num_procs",
    "cpus",
    "num_cpus",
    "gpus",
    "num_gpus",
    "gpu_num",
];

/// The filters of the flags, and then those of the preset.
pub(super) fn rules(
    columns: &Columns,
    options: &ReadOptions,
    preset: Option<&Preset>,
    wanted: &mut Vec<Position>,
) -> Result<Vec<Rule>> {
    let mut rules = Vec::new();
    for filter in &options.filters {
        let (name, condition) = rule::parse_filter("--where", filter)?;
        rules.push(Rule {
            slot: slot(wanted, columns.require("--where", name)?),
            condition,
            and: None,
            action: Action::LeaveOut,
        });
    }
    for PresetRule { test, and, action, yields_to_where } in
        preset.iter().flat_map(|preset| &preset.rules)
    {
        // A doubt about the preset's own duration is moot if the user has named another.
        let is_moot = *action == Action::Doubtful
            && options.response.is_some()
            && preset.is_some_and(|preset| preset.columns[1].1 == test.column);
        if is_moot || (*yields_to_where && !options.filters.is_empty()) {
            continue;
        }
        let mut placed = |Test { column, condition }: &Test| {
            Ok::<_, Error>(columns.find(column)?.map(|at| (slot(wanted, at), condition.clone())))
        };
        let (Some((slot, condition)), further) =
            (placed(test)?, and.as_ref().map(placed).transpose()?)
        else {
            continue;
        };
        if !matches!(further, Some(None)) {
            rules.push(Rule { slot, condition, and: further.flatten(), action: *action });
        }
    }
    let processors = PROCESSORS.into_iter().find_map(|name| columns.find(name).ok()?);
    rules.extend(processors.map(|at| Rule {
        slot: slot(wanted, at),
        condition: Condition::Above(1.0),
        and: None,
        action: Action::Parallel,
    }));
    if let Some(filter) = &options.abandoned {
        let (name, others) = rule::parse_filter("--abandoned", filter)?;
        let slot = slot(wanted, columns.require("--abandoned", name)?);
        rules.push(Rule {
            slot,
            condition: others.opposite(),
            and: None,
            action: Action::Abandoned,
        });
    }
    Ok(rules)
}

/// The chosen columns, their first rows, and any warning about dates that were left unread.
pub(super) fn choose(
    table: &mut InputTable,
    options: &ReadOptions,
    preset: Option<&Preset>,
    mut wanted: Vec<Position>,
    rules: &[Rule],
    group: Option<Position>,
) -> Result<(Selection, FirstRows, Option<Warning>)> {
    let columns = table.columns.clone();
    let named = Selection::named(&columns, options, preset)?;
    let is_settled = preset.is_some() && named.is_sufficient();
    let [candidates, likely] = [ColumnRole::usual_for, ColumnRole::likely_for]
        .map(|role_of| if is_settled { Vec::new() } else { named.candidates(&columns, role_of) });

    let unnamed = columns.filled.iter().take(2).map(|&index| Position::Index(index));
    for at in named
        .chosen()
        .flat_map(|(_, choice)| choice.positions())
        .chain(candidates.iter().chain(&likely).map(|row| row.1))
        .chain(unnamed)
        .chain(unit_column(&columns))
    {
        slot(&mut wanted, at);
    }
    let sample = FirstRows::take(table, wanted, rules)?;

    // A column called "service" may hold the names of services.
    let is_plausible = |&(role, at): &(ColumnRole, Position)| match role {
        ColumnRole::Priority
            if options.priority_order.as_ref().is_some_and(|order| !order.names().is_empty()) =>
        {
            true
        }
        ColumnRole::Priority => sample
            .cells(at)
            .any(|cell| is_number(cell.text().as_bytes()) || rank_of_word(&cell.text()).is_some()),
        _ if role.is_instant() => {
            sample.cells(at).any(|cell| cell.text().contains(|c: char| c.is_ascii_digit()))
        }
        _ => sample.cells(at).any(|cell| cell.is_value()),
    };
    let plausible: Vec<_> = candidates.iter().copied().filter(is_plausible).collect();
    // A column with a usual name wins over one with a less common name for the same role.
    let is_open = |row: &(ColumnRole, Position)| {
        plausible.iter().all(|usual| usual.0 != row.0 && usual.1 != row.1)
    };
    let widened: Vec<_> = plausible
        .iter()
        .copied()
        .chain(likely.into_iter().filter(is_plausible).filter(is_open))
        .collect();
    let complete = |candidates| named.completed(&columns, candidates, options);
    let mut selection = complete(&plausible)
        .or_else(|error| complete(&widened).map_err(|_| error))
        .or_else(|error| {
            let times: Vec<_> =
                candidates.iter().copied().filter(|row| row.0 != ColumnRole::Priority).collect();
            named.completed(&columns, &times, options).map_err(|_| error)
        });
    if selection.is_err() && sample.rows.is_empty() && rules.is_empty() && columns.names.len() < 2 {
        selection =
            Err(Error::input("there are no jobs: the file has no rows of numbers or times"));
    }
    let mut selection = selection.map_err(|error| with_guesses(error, table, &named, rules))?;
    if !columns.names.is_empty() {
        start_for_service(&mut selection, &sample, &columns)?;
    }

    if options.time_format.is_some() || dates::undated(&selection, &sample).is_empty() {
        return Ok((selection, sample, None));
    }
    // The instants are clock times with no date, so sample every column to look for one.
    let mut wanted = sample.wanted.clone();
    for index in (0..columns.names.len()).chain(columns.filled.iter().copied()).take(MOST_SEARCHED)
    {
        slot(&mut wanted, Position::Index(index));
    }
    // A column that cannot be decoded is no reason to refuse the others.
    let sample = FirstRows::take(table, wanted, rules).unwrap_or(sample);
    let warning = dates::join(&mut selection, &sample, &columns, group);
    Ok((selection, sample, warning))
}

/// Where no name tells the columns, offers those that could be meant: one whose values never fall
/// as the arrival, and others of numbers as the service.
fn with_guesses(error: Error, table: &mut InputTable, named: &Selection, rules: &[Rule]) -> Error {
    let columns = table.columns.clone();
    let all = (0..columns.names.len()).chain(columns.filled.iter().copied()).take(MOST_SEARCHED);
    let sample = FirstRows::take(table, all.map(Position::Index).collect(), rules).ok();
    let Some(sample) = sample.filter(|sample| {
        !sample.rows.is_empty() && error.remedies().is_empty() && named.chosen().next().is_none()
    }) else {
        return error;
    };
    if let Some(name) =
        COUNT_NAMES.into_iter().find(|name| matches!(columns.find(name), Ok(Some(_))))
    {
        return error.hint(format!(
            "if {name} counts the jobs of each interval, make a trace of them with `lindley \
             generate --rate-profile FILE --duration 20d -o jobs.csv`, adding --service exp:3min or \
             the like if the sheet has no handling time; if each row is one job, --arrival COL \
             with --service COL"
        ));
    }
    let values = |at| -> Option<Vec<Decimal>> {
        let stamp = |text: &[u8]| Stamp::parse(text, None).ok().map(|stamp| stamp.seconds);
        let value = |cell: &Cell<'_>| {
            Decimal::parse(cell.text().as_bytes()).or_else(|| stamp(cell.text().as_bytes()))
        };
        sample.cells(at).map(value).collect()
    };
    let counts_rows = |values: &[Decimal]| {
        values.len() > 2 && values.windows(2).all(|pair| pair[1] - pair[0] == Decimal::ONE)
    };
    let measured = || {
        sample
            .wanted
            .iter()
            .filter_map(|&at| Some((at, values(at)?)))
            .filter(|(_, values)| !counts_rows(values))
    };
    let Some((arrival, _)) = measured().find(|(_, values)| values.is_sorted()) else {
        return error;
    };
    let is_duration = |&at: &Position| {
        sample.cells(at).all(|cell| {
            Decimal::parse(cell.text().as_bytes()).is_some_and(|value| !value.is_negative())
        })
    };
    let services = measured().map(|(at, _)| at).filter(|&at| at != arrival).filter(is_duration);
    services.take(3).fold(error, |error, service| {
        error.remedy([
            "--arrival",
            &columns.argument(arrival),
            "--service",
            &columns.argument(service),
        ])
    })
}

/// A "Service Time" whose clock times never precede the arrivals is when service began.
fn start_for_service(
    selection: &mut Selection,
    sample: &FirstRows,
    columns: &Columns,
) -> Result<()> {
    let clocks = |role| -> Option<Vec<Decimal>> {
        let read = |cell: &Cell<'_>| {
            Stamp::parse(cell.text().as_bytes(), None)
                .ok()
                .filter(|stamp| stamp.kind == StampKind::TimeOfDay)
        };
        sample
            .cells(selection.get(role)?.positions().next()?)
            .map(|cell| Some(read(cell)?.seconds))
            .collect()
    };
    let Some((arrivals, services)) = clocks(ColumnRole::Arrival).zip(clocks(ColumnRole::Service))
    else {
        return Ok(());
    };
    let is_instants = arrivals.len() > 1
        && arrivals
            .iter()
            .zip(&services)
            .all(|(arrival, service)| service >= arrival && *arrival >= Decimal::from(3600));
    let Some(service) = selection
        .get(ColumnRole::Service)
        .filter(|service| is_instants && !service.is_given)
        .cloned()
    else {
        return Ok(());
    };
    if selection.has(ColumnRole::Start) || !selection.has(ColumnRole::Completion) {
        let label = &service.label;
        let error = Error::input(format!("{label} looks like times of day, not durations")).hint(
            format!("--start {label} with --completion COL if so, or --service {label} if not"),
        );
        return Err(service
            .positions()
            .fold(error, |error, at| error.remedy(["--service", &columns.argument(at)])));
    }
    selection.take(ColumnRole::Service);
    selection.set(ColumnRole::Start, service);
    Ok(())
}
