//! Which columns of a file are read: those that are named, then those with usual names, then those that the values show.

use std::collections::HashMap;

use super::by_values::{Roles, by_order, by_words, side_by_side};
use super::first_rows::FirstRows;
use super::layout::slot;
use super::picked::Picked;
use super::profile::{Profiles, ValueKind};
use super::units::{has_plain_numbers, unit_column};
use super::{advice, dates, doubts, events, overlooked, repeats};
use crate::error::{Error, Result};
use crate::time::{Decimal, Stamp, StampKind};
use crate::trace::columns::{Action, Condition, Preset, Rule, Selection};
use crate::trace::format::{Cell, Columns, InputTable, Position, durations_in, is_number};
use crate::trace::names::Name;
use crate::trace::options::ReadOptions;
use crate::trace::role::{ColumnRole, rank_of_word};

use crate::words::quoted;

/// The most columns that are searched for a date.
const MOST_SEARCHED: usize = 500;
/// A first field with more values than this is no kind of row.
const MOST_KINDS: usize = 8;

/// `wanted` are the cells that `rules` and the flags look at. It may add a column to `table`.
pub(super) fn choose(
    table: &mut InputTable,
    options: &ReadOptions,
    preset: Option<&Preset>,
    wanted: Vec<Position>,
    rules: Vec<Rule>,
    group: Option<Position>,
) -> Result<Picked> {
    let columns = table.columns.clone();
    let named = Selection::named(&columns, options, preset)?;
    let is_settled = preset.is_some() && named.is_sufficient();
    let [candidates, likely] =
        [ColumnRole::usual_for, ColumnRole::likely_for].map(|role_of| match &columns.roles[..] {
            _ if is_settled => Vec::new(),
            [] => named.candidates(&columns, role_of),
            // A duration that is given as the service still tells the arrival from the end.
            own => own
                .iter()
                .copied()
                .filter(|&(role, at)| !(named.has(role) || role.is_instant() && named.uses(at)))
                .collect(),
        });
    let mut wanted = wanted;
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
    let mut sample = FirstRows::take(table, wanted, &rules)?;
    sample.keep_timed_rows(&columns);
    let mut picked = Picked {
        selection: named,
        sample,
        rules,
        is_by_values: false,
        remarks: Vec::new(),
        warnings: Vec::new(),
    };
    let by_names = by_names(&picked, &columns, options, &candidates, &likely);
    let needs_values = preset.is_none()
        && columns.roles.is_empty()
        && !columns.is_per_job()
        && by_names.as_ref().map_or(true, |selection| may_overlook(selection, &columns));
    let profiles = needs_values
        .then(|| Profiles::take(table, picked.sample.wanted.clone(), &picked.rules))
        .flatten()
        .map(|profiles| profiles.of_timed_rows(&columns));
    match (by_names, profiles) {
        (Ok(selection), None) => picked.selection = selection,
        (Err(error), None) => return Err(error),
        (Ok(selection), Some(profiles)) => {
            picked.selection = selection;
            look_again(&mut picked, table, &profiles)?;
        }
        (Err(error), Some(_)) if !error.remedies().is_empty() => return Err(error),
        (Err(error), Some(mut profiles)) => {
            let twins = side_by_side(&profiles, &|at| !picked.selection.uses(at));
            if let Err(contest) = picked.selection.completed(&columns, &twins, options)
                && !contest.remedies().is_empty()
            {
                return Err(contest);
            }
            let Some(selection) = by_values(&mut picked, table, &mut profiles, options) else {
                let is_unguided =
                    !profiles.sample.rows.is_empty() && picked.selection.chosen().next().is_none();
                return Err(if is_unguided {
                    advice::advised(error, &profiles, &columns)
                } else {
                    error
                });
            };
            (picked.selection, picked.is_by_values) = (selection, true);
            look_again(&mut picked, table, &profiles)?;
        }
    }
    let columns = table.columns.clone();
    if preset.is_none() {
        overlooked::wall_clock_time(&mut picked, &columns);
    }
    if !columns.names.is_empty() {
        start_for_service(&mut picked.selection, &picked.sample, &columns)?;
    }
    let undated = dates::undated(&picked.selection, &picked.sample, &columns, options);
    if options.time_format.as_deref().is_none_or(|pattern| !Stamp::lacks_year(pattern))
        && !undated.is_empty()
    {
        // The instants are clock times with no date, so sample every column to look for one.
        let all =
            (0..columns.names.len()).chain(columns.filled.iter().copied()).take(MOST_SEARCHED);
        // A column that cannot be decoded is no reason to refuse the others.
        let _ = widen(&mut picked, table, all.map(Position::Index).collect());
        picked.warnings.extend(dates::join(
            &mut picked.selection,
            &picked.sample,
            &columns,
            undated,
            group,
        ));
    }
    Ok(picked)
}

/// Samples these columns too.
fn widen(picked: &mut Picked, table: &mut InputTable, more: Vec<Position>) -> Result<()> {
    let mut wanted = picked.sample.wanted.clone();
    more.into_iter().for_each(|at| _ = slot(&mut wanted, at));
    if wanted.len() > picked.sample.wanted.len() || picked.is_by_values {
        picked.sample = FirstRows::take(table, wanted, &picked.rules)?;
    }
    Ok(())
}

/// Completes the columns that flags name with those that have usual names, or failing that less common ones.
fn by_names(
    picked: &Picked,
    columns: &Columns,
    options: &ReadOptions,
    candidates: &[(ColumnRole, Position)],
    likely: &[(ColumnRole, Position)],
) -> Result<Selection> {
    let Picked { selection: named, sample, rules, .. } = picked;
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
    let plausible = without_weak_rivals(&plausible, sample, columns);
    // A column with a usual name wins over one with a less common name for the same role.
    let is_open = |row: &(ColumnRole, Position)| {
        plausible.iter().all(|usual| usual.0 != row.0 && usual.1 != row.1)
    };
    let widened: Vec<_> = plausible
        .iter()
        .copied()
        .chain(likely.iter().copied().filter(is_plausible).filter(is_open))
        .collect();

    let complete = |candidates| named.completed(columns, candidates, options);
    let selection = complete(&plausible).or_else(|error| complete(&widened).map_err(|_| error));
    // If no value can be read, an error about the first is the most telling. Text is not worth that.
    let times: Vec<_> =
        candidates.iter().copied().filter(|row| row.0 != ColumnRole::Priority).collect();
    let is_prose = |row: &(ColumnRole, Position)| {
        !is_plausible(row) && columns.names.len() > times.len() + 1 && !sample.rows.is_empty()
    };
    let selection = selection.or_else(|error| match times.iter().any(is_prose) {
        true => Err(error),
        false => named
            .completed(columns, &without_weak_rivals(&times, sample, columns), options)
            .map_err(|_| error),
    });
    if selection.is_err() && sample.rows.is_empty() && rules.is_empty() && columns.names.len() < 2 {
        return Err(Error::input(
            "there are no jobs: no line has a time and a duration that can be told",
        )
        .hint("a table with a row for each job; for free text, --pattern"));
    }
    selection
}

/// Leaves out the columns that yield to another for the same role.
fn without_weak_rivals(
    candidates: &[(ColumnRole, Position)],
    sample: &FirstRows,
    columns: &Columns,
) -> Roles {
    let texts = |at| sample.cells(at).map(Cell::text);
    let is_vague = |at| Name::of(columns.name(at).unwrap_or_default()).is_vague();
    // A plain number may be any kind of time, and a date or a Unix time only says when the row was written.
    let is_plain = |at| has_plain_numbers(sample, at);
    // Numbers that go up and down are lengths of time, whatever their name.
    let is_length = |at| is_plain(at) && !doubts::numbers(sample, at).map(|own| own.1).is_sorted();
    let yields = |place: usize, (role, at): (ColumnRole, Position)| {
        let mut rivals =
            candidates.iter().enumerate().filter(|own| own.1.0 == role && own.0 != place);
        rivals.any(|(other_place, &(_, other))| {
            (other_place < place && is_vague(other) == is_vague(at) && texts(other).eq(texts(at)))
                || (is_vague(at) && !is_vague(other) && !is_plain(at))
                || (is_vague(at) && is_length(at) && !is_length(other))
        })
    };
    let placed = candidates.iter().copied().enumerate();
    placed.filter(|&(place, own)| !yields(place, own)).map(|own| own.1).collect()
}

/// Whether other columns could show the choice to be wrong. They cannot where arrival and service are named as such.
fn may_overlook(selection: &Selection, columns: &Columns) -> bool {
    let is_named_so = |role| {
        selection.get(role).is_some_and(|choice| {
            let name = choice.positions().next().and_then(|at| columns.name(at));
            choice.is_given || name.is_none_or(|name| Name::of(name).roles().first() == Some(&role))
        })
    };
    let is_plain = (is_named_so(ColumnRole::Arrival) || selection.has(ColumnRole::Interarrival))
        && is_named_so(ColumnRole::Service)
        && !selection.has(ColumnRole::Completion);
    columns.names.len() > 2 && !is_plain
}

/// Checks the choice against the values of all the columns.
fn look_again(picked: &mut Picked, table: &mut InputTable, profiles: &Profiles) -> Result<()> {
    let columns = table.columns.clone();
    let durations = [ColumnRole::Service, ColumnRole::Response]
        .into_iter()
        .filter_map(|role| picked.selection.get(role));
    let mut unasked = durations
        .filter(|choice| !choice.is_given)
        .filter_map(|choice| profiles.get(choice.positions().next()?));
    if let Some(error) = unasked
        .find(|column| column.name.is_statistic(true))
        .and_then(|column| advice::summary(&columns, columns.name(column.at)))
    {
        return Err(error);
    }
    overlooked::dated_twins(picked, profiles, &columns);
    overlooked::service_as_start(picked, profiles);
    overlooked::elapsed_from_start(picked, profiles);
    overlooked::duration_after_wait(picked, profiles);
    overlooked::wait_as_stay(picked, profiles);
    overlooked::spelled_twin(picked, profiles, &columns);
    overlooked::earlier_instant(picked, profiles, &columns);
    overlooked::middle_instant(picked, profiles, &columns);
    overlooked::start_as_arrival(picked, profiles);
    let repeated = repeats::repeated_jobs(&picked.selection, profiles, &columns);
    // Where the rows are events, columns have been added, and a request has several by right.
    let is_paired = picked
        .selection
        .chosen()
        .flat_map(|own| own.1.positions())
        .any(|at| profiles.get(at).is_none());
    let parts = || {
        repeats::repeated_identifiers(&picked.selection, profiles, &columns)
            .or_else(|| repeats::among_requests(&picked.selection, profiles, &columns))
            .or_else(|| repeats::layers(&picked.selection, profiles, &columns))
    };
    picked.warnings.extend(repeated.or_else(|| parts().filter(|_| !is_paired)));
    let chosen = picked.selection.chosen().flat_map(|(_, choice)| choice.positions()).collect();
    widen(picked, table, chosen)
}

/// The columns that the values show: by the words in their names, by their order, or inside a message.
fn by_values(
    picked: &mut Picked,
    table: &mut InputTable,
    profiles: &mut Profiles,
    options: &ReadOptions,
) -> Option<Selection> {
    let columns = table.columns.clone();
    if advice::count_column(&columns).is_some() {
        return None;
    }
    if columns.names.is_empty() {
        keep_one_kind(picked, profiles, &columns);
    }
    let named = &picked.selection;
    let is_free = |at| !named.uses(at);
    let complete = |roles: &Roles, columns: &Columns| {
        let open: Vec<_> = roles.iter().copied().filter(|&(role, _)| !named.has(role)).collect();
        named.completed(columns, &open, options).ok()
    };
    let worded = by_words(profiles, &is_free);
    if let Some(selection) = complete(&worded, &columns) {
        picked
            .remarks
            .push("the columns were told by their values and the words in their names".into());
        return Some(selection);
    }
    if let Some(roles) = in_message(table, profiles, &is_free, true) {
        return complete(&roles, &table.columns);
    }
    if let Some(roles) = by_order(profiles, &|_| true)
        .filter(|roles| roles.iter().all(|&(role, at)| is_free(at) != named.has(role)))
    {
        picked
            .remarks
            .push("the columns were told by their times, which rise along every row".into());
        return complete(&roles, &columns);
    }
    if let Some(roles) = in_message(table, profiles, &is_free, false) {
        return complete(&roles, &table.columns);
    }
    let is_unguided =
        ColumnRole::all().all(|role| role == ColumnRole::Priority || !named.has(role));
    let (roles, remark) = is_unguided.then(|| events::paired(table, profiles))??;
    picked.remarks.push(remark);
    complete(&roles, &table.columns)
}

/// The stamp, and a new column of the durations in some text: in one that `is_named` as a message, or else in any other.
fn in_message(
    table: &mut InputTable,
    profiles: &Profiles,
    is_free: &dyn Fn(Position) -> bool,
    is_named: bool,
) -> Option<Roles> {
    let stamp = profiles.instants().into_iter().find(|column| !column.name.is_vetoed())?.at;
    let mut texts = profiles.columns.iter().filter(|column| {
        column.kind == ValueKind::Text && column.name.has("message msg log payload") == is_named
    });
    let duration = texts.find_map(|column| {
        let texts: Vec<String> = profiles.texts(column.at).collect();
        durations_in(table, column.at, &texts.iter().map(String::as_bytes).collect::<Vec<_>>())
    })?;
    Some(
        is_free(stamp)
            .then_some((ColumnRole::Arrival, stamp))
            .into_iter()
            .chain([(ColumnRole::Response, duration)])
            .collect(),
    )
}

/// Where the first field gives the kind of a row, and the kinds differ in length, this keeps the commonest that has jobs.
fn keep_one_kind(picked: &mut Picked, profiles: &mut Profiles, columns: &Columns) -> Option<()> {
    let first = profiles.columns.first().filter(|first| first.kind == ValueKind::Text)?.at;
    let all: Vec<_> = profiles.columns.iter().map(|column| column.at).collect();
    let mut kinds = HashMap::<String, Vec<Vec<Cell<'static>>>>::new();
    for (kind, row) in profiles.sample.cells(first).zip(&profiles.sample.rows) {
        kinds.entry(kind.text().into()).or_default().push(row.clone());
    }
    let width =
        |row: &Vec<Cell<'_>>| row.iter().filter(|cell| !matches!(cell, Cell::Absent)).count();
    let is_mixed = profiles.sample.rows.windows(2).any(|pair| width(&pair[0]) != width(&pair[1]));
    let mut kinds: Vec<_> = kinds.into_iter().collect();
    kinds.sort_by(|a, b| b.1.len().cmp(&a.1.len()).then(a.0.cmp(&b.0)));
    let mut kinds = Some(kinds)
        .filter(|kinds| is_mixed && (2..=MOST_KINDS).contains(&kinds.len()))?
        .into_iter();
    let (kind, own) = kinds.find_map(|(kind, rows)| {
        let own =
            Profiles::of(FirstRows { wanted: profiles.sample.wanted.clone(), rows }, &all, columns);
        by_order(&own, &|_| true).map(|_| (kind, own))
    })?;
    picked.remarks.push(format!("the jobs are the rows that begin with {}", quoted(&kind)));
    let slot = slot(&mut picked.sample.wanted, first);
    picked.rules.push(Rule {
        slot,
        condition: Condition::IsNot(kind),
        and: None,
        action: Action::LeaveOut,
    });
    *profiles = own;
    Some(())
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
