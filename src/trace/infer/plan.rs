//! From the header, the flags and the first rows of a file to its layout.

use super::choose::choose;
use super::chosen::Chosen;
use super::first_rows::FirstRows;
use super::layout::{Layout, slot};
use super::logged::logged;
use super::outcomes::{suggested_instance, suggested_outcome};
use super::picked::Picked;
use super::row_rules::rules;
use super::units::Units;
use super::{doubts, guessed_unit, lone_stamp, units};
use crate::error::{Error, Result};
use crate::time::{DAY, DateOrder, Decimal, StampKind};
use crate::trace::columns::{Action, Preset, Selection, recognize};
use crate::trace::contention::Stated;
use crate::trace::format::{Cell, InputTable, url_column};
use crate::trace::options::{LoggedAs, ReadOptions};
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
    let preset = recognize::by_columns(&table.columns, options)?;
    let own_columns = table.columns.names.len();
    let (mut picked, slots) = match pick(table, options, preset, false)? {
        (picked, _) if picked.sample.rows.is_empty() && preset.is_some() => {
            pick(table, options, preset, true)?
        }
        found => found,
    };
    // A file that gives service times has no idle connections in them.
    picked.rules.retain(|rule| {
        rule.action != Action::Upgraded || !picked.selection.has(ColumnRole::Service)
    });
    let columns = table.columns.clone();
    check_order(options, &picked.selection)?;
    let guessed_unit = guessed_unit::guess(
        &mut picked,
        &columns,
        options,
        preset,
        first.and_then(|first| first.guessed_unit),
    )?;
    let Picked { selection, sample, .. } = &picked;
    let chosen = Chosen { columns: &columns, options, selection, sample };
    let known = first.and_then(|first| first.date_order);
    let (notation, units, dates) =
        chosen.notation(table, (preset, guessed_unit), known, order_elsewhere)?;
    let kind = notation.kind;
    // Nothing says that an unknown program serves in turn.
    let is_of_a_program = kind != StampKind::Number || columns.has_requests();
    let is_unknown =
        (columns.is_log || (picked.is_by_values && is_of_a_program)).then_some(LoggedAs::Ps);
    let logged = logged(selection, options, preset.map(|preset| preset.logged_as).or(is_unknown))?;
    let named = ["route", "endpoint"]
        .into_iter()
        .chain(options.class.as_deref())
        .find_map(|name| columns.find(name).ok()?);
    let route = url_column(&columns).or(named);
    let mut layout = Layout {
        wanted: sample.wanted.clone(),
        fields: chosen.fields(units.as_ref()).0,
        rules: picked.rules.clone(),
        group_slot: slots.group,
        class_slot: slots.class,
        server_slot: slots.server,
        drawn_service: selection.get(ColumnRole::Service).and_then(|choice| choice.drawn.clone()),
        kept_slots: slots.kept,
        numbers_rows: options.numbers_rows(),
        order: options.priority_order.clone(),
        notation,
        skip_bad_rows: options.skip_bad_rows,
        has_neighbour: columns.has_neighbours(),
        is_log: columns.is_log,
        is_sparse: columns.is_sparse,
        has_requests: columns.has_requests(),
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
        description: String::new(),
        flags: String::new(),
        preset,
        remarks: Vec::new(),
        warnings: columns.caveat.iter().cloned().collect(),
        guessed_unit,
        states_units: chosen.states_units(units.as_ref(), preset),
        date_order: dates.settled,
        has_jobs: !sample.rows.is_empty(),
    };
    if let Some(&(role, _)) = chosen
        .instants()
        .first()
        .filter(|_| !selection.has(ColumnRole::Interarrival) && options.arrival_all.is_none())
    {
        measure_stamps(&mut layout, role, sample, first.is_none(), options.time_unit.is_some());
    }
    if columns.names.is_empty()
        && !picked.is_by_values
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
    let crowd = if preset.is_none() { crowd(&layout, sample) } else { 0.0 };
    layout.warnings.extend(chosen.doubts(units.as_ref(), crowd));

    lone_stamp::settle(&mut picked, &layout, &columns, first, options.preset.is_some());
    let chosen =
        Chosen { columns: &columns, options, selection: &picked.selection, sample: &picked.sample };
    describe(&mut layout, &chosen, units.as_ref());
    // No flag can name a column that was only added to read the file.
    if columns.names.len() > own_columns {
        layout.flags.clear();
    }
    layout.remarks.extend(picked.remarks);
    match dates.guessed {
        Some(date) if date.is_alone => layout.remarks.push(date.guess()),
        Some(date) => layout.warnings.push(Warning::new("suspect_clock", date.guess())),
        None => {}
    }
    if logged.is_some() && options.logged_instance.is_none() && options.by.is_none() {
        layout.remarks.extend(suggested_instance(table));
    }
    layout.warnings.extend(picked.warnings);
    check_abandoned(&mut layout)?;
    if layout.server_slot.is_some() && (logged.is_some() || !layout.shows_outcome()) {
        return Err(Error::usage(
            "--served-by needs to know when each job's service began and how long it took",
        )
        .hint("--delay COL or --start COL, with --service COL or --completion COL"));
    }
    drop_unread_cells(&mut layout);
    Ok(layout)
}

/// The slots of the cells that only label a job.
struct LabelSlots {
    group: Option<usize>,
    class: Option<usize>,
    server: Option<usize>,
    kept: Vec<usize>,
}

/// The rows and the columns to read.
fn pick(
    table: &mut InputTable,
    options: &ReadOptions,
    preset: Option<&Preset>,
    is_lenient: bool,
) -> Result<(Picked, LabelSlots)> {
    let columns = table.columns.clone();
    let mut wanted = Vec::new();
    let rules = rules(&columns, options, preset, is_lenient, &mut wanted)?;
    let group = options.by.as_ref().map(|name| columns.require("--by", name)).transpose()?;
    let instance = options
        .logged_instance
        .as_ref()
        .map(|name| columns.require("--logged-instance", name))
        .transpose()?;
    if group.and(instance).is_some() {
        return Err(Error::usage("--by and --logged-instance cannot both be given")
            .hint("--where, to pick one group"));
    }
    let group_slot = group.or(instance).map(|at| slot(&mut wanted, at));
    let mut slot_of = |flag, name: &String| Ok(slot(&mut wanted, columns.require(flag, name)?));
    let class = options.class.as_ref().map(|name| slot_of("--class", name)).transpose()?;
    let server = options.served_by.as_ref().map(|name| slot_of("--served-by", name)).transpose()?;
    let kept = options.keep[..options.keep.len() - usize::from(options.numbers_rows())]
        .iter()
        .map(|name| slot_of("--keep", name))
        .collect::<Result<_>>()?;
    Ok((
        choose(table, options, preset, wanted, rules, group)?,
        LabelSlots { group: group_slot, class, server, kept },
    ))
}

/// Sets how each role is read, and the words that say so.
fn describe(layout: &mut Layout, chosen: &Chosen<'_, '_>, units: Option<&Units<'_>>) {
    let (fields, parts, flags) = chosen.fields(units);
    let format = match layout.preset {
        Some(Preset { name, otherwise: Some(otherwise), columns, .. })
            if chosen.options.preset.is_none() && chosen.selection.has(columns[0].0) =>
        {
            format!("{name} log ({otherwise})")
        }
        Some(preset) => format!("{} log", preset.name),
        None => chosen.columns.format.clone(),
    };
    let no_unit = if units.is_none() { ", with no unit" } else { "" };
    layout.description = format!("{format}, taking {}{no_unit}", listed(&parts));
    layout.flags = if layout.preset.is_none() { flags.join(" ") } else { String::new() };
    layout.fields = fields;
    layout.remarks.extend(layout.preset.and_then(|preset| preset.remark.clone()));
    let terms = || layout.fields.iter().flatten().flat_map(|field| &field.terms);
    let dates = terms().find_map(|(_, column)| column.numeric_date);
    let clock = terms().find_map(|(_, column)| column.clock_pattern);
    layout
        .remarks
        .extend(dates.map(|way| format!("the numbers in the column of dates are read as {way}")));
    match layout
        .notation
        .pattern
        .as_deref()
        .or(clock)
        .filter(|_| chosen.options.time_format.is_none() && layout.preset.is_none())
    {
        Some(pattern @ ("%H.%M" | "%H%M")) => {
            let message = format!(
                "no instant passes {}59, so they were read as hours and minutes, as by --time-format {pattern}; if \
                 they are plain numbers, give their --time-unit",
                if pattern == "%H%M" { "xx" } else { "." }
            );
            layout.warnings.push(Warning::new("suspect_clock", message));
        }
        Some(pattern) => {
            layout.remarks.push(format!("the instants are read as by --time-format '{pattern}'"))
        }
        None => {}
    }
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
        && let Some(warning) = doubts::serial_dates(&stamps, unit)
        && (planned.notation.in_seconds || crowd(planned, sample) > doubts::ABSURD_CROWD)
    {
        planned.warnings.push(warning);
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
                .chain(&mut planned.server_slot)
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
