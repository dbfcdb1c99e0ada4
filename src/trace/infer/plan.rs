//! From the header, the flags and the first rows of a file to its layout.

use super::choose::{choose, rules};
use super::chosen::Chosen;
use super::first_rows::FirstRows;
use super::layout::{Layout, slot};
use super::logged::logged;
use super::outcomes::suggested_outcome;
use super::{doubts, units};
use crate::error::{Error, Result};
use crate::time::{DAY, DateOrder, Decimal, StampKind};
use crate::trace::columns::{Preset, Selection, recognize};
use crate::trace::contention::Stated;
use crate::trace::format::{Cell, InputTable, url_column};
use crate::trace::options::ReadOptions;
use crate::trace::role::ColumnRole;
use crate::warning::Warning;
use crate::words::listed;

/// `first` is the layout of the trace's first file, if this is a later one. `order_elsewhere`
/// asks the trace's other files whether the day or the month comes first.
pub(crate) fn plan_layout(
    table: &mut InputTable,
    options: &ReadOptions,
    first: Option<&Layout>,
    order_elsewhere: Option<&dyn Fn() -> Option<DateOrder>>,
) -> Result<Layout> {
    let columns = table.columns.clone();
    let preset = recognize::by_columns(&columns, options)?;
    let mut wanted = Vec::new();
    let rules = rules(&columns, options, preset, &mut wanted)?;
    let group = options.by.as_ref().map(|name| columns.require("--by", name)).transpose()?;
    let group_slot = group.map(|at| slot(&mut wanted, at));
    let mut slot_of = |flag, name: &String| Ok(slot(&mut wanted, columns.require(flag, name)?));
    let class_slot = options.class.as_ref().map(|name| slot_of("--class", name)).transpose()?;
    let kept_slots =
        options.keep.iter().map(|name| slot_of("--keep", name)).collect::<Result<_>>()?;
    let (selection, sample, unused_dates) =
        choose(table, options, preset, wanted.clone(), &rules, group)?;

    check_order(options, &selection)?;
    let chosen = Chosen { columns: &columns, options, selection: &selection, sample: &sample };
    let known = first.and_then(|first| first.date_order);
    let (notation, units, date_order) = chosen.notation(table, preset, known, order_elsewhere)?;
    let kind = notation.kind;

    let mut fields = [const { None }; ColumnRole::COUNT];
    let (mut parts, mut flags) = (Vec::new(), Vec::new());
    for (role, choice) in selection.chosen() {
        let (field, words) = chosen.field(role, choice, units.as_ref());
        let is_made_up =
            choice.terms.is_empty() || options.is_one_column && role == ColumnRole::Arrival;
        if !is_made_up
            && (field.is_needed
                || matches!(
                    role,
                    ColumnRole::Priority | ColumnRole::Patience | ColumnRole::Stations
                ))
        {
            parts.push(words);
            flags.extend(chosen.flag(role, choice).filter(|_| preset.is_none()));
        }
        fields[role as usize] = Some(field);
    }
    let no_unit = if units.is_none() { ", with no unit" } else { "" };
    let format = match preset {
        Some(Preset { name, otherwise: Some(otherwise), .. }) if options.preset.is_none() => {
            format!("{name} log ({otherwise})")
        }
        Some(preset) => format!("{} log", preset.name),
        None => columns.format.clone(),
    };
    let logged = logged(&selection, options, preset)?;
    let named = ["route", "endpoint"]
        .into_iter()
        .chain(options.class.as_deref())
        .find_map(|name| columns.find(name).ok()?);
    let route = url_column(&columns).or(named);
    let mut layout = Layout {
        wanted: sample.wanted.clone(),
        fields,
        rules,
        group_slot,
        class_slot,
        kept_slots,
        order: options.priority_order.clone(),
        notation,
        skip_bad_rows: options.skip_bad_rows,
        has_neighbour: columns.repeats_a_name(),
        allows_negative: options.is_one_column,
        network: options.network.clone(),
        suggested_outcome: (preset.is_none() && options.abandoned.is_none())
            .then(|| suggested_outcome(table))
            .flatten(),
        leans_on_rows_above: chosen.has_blanks(),
        base: first.map_or(Decimal::ZERO, |first| first.base),
        resolution: None,
        logged,
        route: route.filter(|_| logged.is_some_and(|logged| logged.stated != Stated::NoContention)),
        description: format!("{format}, taking {}{no_unit}", listed(&parts)),
        flags: flags.join(" "),
        preset,
        warnings: columns.caveat.iter().cloned().chain(unused_dates).collect(),
        date_order,
        has_jobs: !sample.rows.is_empty(),
    };
    if let Some(&(role, _)) = chosen
        .instants()
        .first()
        .filter(|_| !selection.has(ColumnRole::Interarrival) && options.arrival_all.is_none())
    {
        measure_stamps(&mut layout, role, &sample, first.is_none(), options.time_unit.is_some());
    }
    if columns.names.is_empty()
        && preset.is_none()
        && !matches!(kind, StampKind::Date(_))
        && ColumnRole::all().all(|role| role.given(options).is_none())
        && options.arrival_all.is_none()
        && columns.filled.len() > 1
    {
        let read = |row: &[Cell<'_>]| {
            Some((
                layout.value(ColumnRole::Arrival, row).ok()??,
                layout.value(ColumnRole::Service, row).ok()??,
            ))
        };
        sample.refuse_look_alikes(read, options.sort)?;
    }
    layout.warnings.extend(
        chosen.doubts(units.as_ref(), if preset.is_none() { crowd(&layout, &sample) } else { 0.0 }),
    );
    check_abandoned(&mut layout)?;
    drop_unread_cells(&mut layout);
    Ok(layout)
}

/// The mean number of jobs that the first rows put in the node, if none waits. 0 if they do not tell.
fn crowd(planned: &Layout, sample: &FirstRows) -> f64 {
    let values = |roles: [ColumnRole; 2]| {
        let of = move |row: &Vec<Cell<'_>>| {
            roles.into_iter().find_map(|role| planned.value(role, row).ok()?)
        };
        sample.rows.iter().filter_map(of).map(Decimal::to_f64)
    };
    let (first, last) = values([ColumnRole::Arrival, ColumnRole::Completion])
        .fold((f64::MAX, f64::MIN), |(first, last), stamp| (first.min(stamp), last.max(stamp)));
    if last > first {
        values([ColumnRole::Service, ColumnRole::Response]).sum::<f64>() / (last - first)
    } else {
        0.0
    }
}

/// Jobs that gave up need a delay each. Where the flag is missing, there is a warning.
fn check_abandoned(planned: &mut Layout) -> Result<()> {
    planned.warnings.extend(planned.suggested_outcome.iter().map(|outcome| {
        let message = format!(
            "some jobs seem to have given up; leaving them out, or taking them as \
             served, gives wrong delays: give --abandoned '{outcome}'"
        );
        Warning::new("abandoned_rows", message)
    }));
    match planned.has_abandoned() {
        true if planned.has(ColumnRole::Patience) => {
            Err(Error::usage("--abandoned and --patience-column both give the patience: give one"))
        }
        true if planned.logged.is_some()
            || !planned.shows_outcome()
            || planned.counts_from_zero() != [false; 2] =>
        {
            Err(Error::input(
                "--abandoned needs each job's delay, \
                 and the service times of those that were served",
            )
            .hint("--delay COL or --start COL, with --service COL"))
        }
        _ => Ok(()),
    }
}

/// Finds the base and the resolution.
fn measure_stamps(
    planned: &mut Layout,
    role: ColumnRole,
    sample: &FirstRows,
    is_first: bool,
    has_time_unit: bool,
) {
    let stamps: Vec<Decimal> =
        sample.rows.iter().filter_map(|row| planned.value(role, row).ok().flatten()).collect();
    let unit = match (planned.notation.kind, &planned.fields[role as usize]) {
        (StampKind::Number, Some(field)) => field.terms[0].1.unit,
        _ if planned.notation.last_part.is_some() => Decimal::ONE,
        (StampKind::Date(None), _)
            if stamps.iter().all(|stamp| stamp.is_multiple_of(DAY.into())) =>
        {
            DAY.into()
        }
        _ => Decimal::from(60),
    };
    if is_first && let Some(whole) = stamps.first().and_then(|first| first.whole(unit)) {
        planned.base = Decimal::new(whole, 0) * unit;
    }
    if planned.notation.kind == StampKind::Number
        && !has_time_unit
        && (planned.notation.in_seconds || crowd(planned, sample) > doubts::ABSURD_CROWD)
    {
        planned.warnings.extend(doubts::serial_dates(&stamps, unit));
    }
    let is_cut_off = planned.notation.kind != StampKind::Number
        || units::epoch_unit(planned.base).is_some()
        || stamps.windows(2).any(|pair| pair[0] == pair[1]);
    planned.resolution = FirstRows::resolution(&stamps, unit).map(|step| (step, is_cut_off));
}

/// Narrows `wanted` from every candidate column to the chosen ones, and renumbers the slots.
fn drop_unread_cells(planned: &mut Layout) {
    let old = std::mem::take(&mut planned.wanted);
    let wanted = &mut planned.wanted;
    let columns = planned
        .fields
        .iter_mut()
        .flatten()
        .flat_map(|field| &mut field.terms)
        .map(|(_, column)| column);
    let slots =
        columns.flat_map(|column| std::iter::once(&mut column.slot).chain(&mut column.date_slot));
    for index in slots
        .chain(planned.rules.iter_mut().flat_map(|rule| {
            std::iter::once(&mut rule.slot).chain(rule.and.as_mut().map(|and| &mut and.0))
        }))
        .chain(
            planned
                .group_slot
                .iter_mut()
                .chain(&mut planned.class_slot)
                .chain(&mut planned.kept_slots),
        )
    {
        *index = slot(wanted, old[*index]);
    }
}

fn check_order(options: &ReadOptions, selection: &Selection) -> Result<()> {
    match &options.priority_order {
        Some(order)
            if !selection.has(ColumnRole::Priority)
                && (order.names().is_empty() || options.class.is_none()) =>
        {
            Err(Error::usage("--priority-order has no column to put in order")
                .hint("--priority COL, or for names also --class COL"))
        }
        _ => Ok(()),
    }
}
