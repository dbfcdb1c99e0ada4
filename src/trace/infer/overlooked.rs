//! What the columns that were not chosen say against those that were.

use super::by_values::suggested;
use super::picked::Picked;
use super::profile::{Profile, Profiles, Scale, ValueKind};
use super::units::has_plain_numbers;
use crate::trace::columns::{Choice, Selection};
use crate::trace::format::Columns;
use crate::trace::names::Name;
use crate::trace::role::ColumnRole::{self, Arrival, Completion, Delay, Response, Service, Start};
use crate::warning::Warning;
use crate::words::shell_word;

/// The columns that no role has, and that may be instants like `like`. Plain numbers need a name that says so.
fn unused<'a>(like: &Profile, selection: &Selection, profiles: &'a Profiles) -> Vec<&'a Profile> {
    let is_instant = |column: &Profile| match column.scale {
        Scale::Plain => {
            column.kind == ValueKind::Number
                && suggested(column, false).is_some_and(ColumnRole::is_instant)
        }
        _ => true,
    };
    let is_alike = |column: &&Profile| {
        column.scale == like.scale
            && column.name.depth <= like.name.depth
            && !selection.uses(column.at)
            && is_instant(column)
    };
    profiles.columns.iter().filter(is_alike).collect()
}

/// Takes dated stamps in place of plain numbers that are only a part of them, such as the hour.
pub(super) fn dated_twins(
    picked: &mut Picked,
    profiles: &Profiles,
    columns: &Columns,
) -> Option<()> {
    let selection = &mut picked.selection;
    let twin = |role| {
        let own = profiles.of_role(role, selection).filter(|own| own.kind == ValueKind::Number)?;
        let is_twin = |other: &&Profile| {
            other.scale == Scale::Dated
                && suggested(other, true) == Some(role)
                && other.distinct() > 2 * own.distinct()
        };
        Some((role, profiles.columns.iter().find(is_twin)?.at))
    };
    let twins: Vec<_> = selection
        .chosen()
        .map(|(role, choice)| twin(role).filter(|_| !choice.is_given))
        .collect::<Option<_>>()?;
    for (role, at) in twins {
        let coarse = selection.take(role)?.label;
        picked.remarks.push(format!("{} is finer than {coarse}, and is read", columns.label(at)));
        selection.set(role, Choice::of(at, columns));
    }
    None
}

/// Takes an instant before the arrival as the arrival, where that was only a start. Any other is pointed out.
pub(super) fn earlier_instant(
    picked: &mut Picked,
    profiles: &Profiles,
    columns: &Columns,
) -> Option<()> {
    let selection = &mut picked.selection;
    // An end less a duration is only the start again.
    if let Some(start) = profiles
        .of_role(Start, selection)
        .filter(|_| selection.for_arrival() == Some(&[Completion, Response]))
        && selection.chosen().all(|(_, choice)| !choice.is_given)
        && !selection.has(Delay)
        && unused(start, selection, profiles).iter().any(|column| column.precedes(start))
    {
        let start = selection.take(Start)?;
        selection.set(Arrival, start);
    }
    let mut arrival = profiles
        .of_role(Arrival, selection)
        .filter(|_| selection.get(Arrival).is_some_and(|own| !own.is_given))?;
    // A bare "timestamp" that follows the start, or is by another clock, is when the row was written.
    if let Some(start) = profiles.of_role(Start, selection).filter(|start| {
        arrival.name.is_vague() && (start.precedes(arrival) || start.scale != arrival.scale)
    }) {
        let choice = selection.take(Start)?;
        selection.set(Arrival, choice);
        arrival = start;
    }
    let mut earlier = unused(arrival, selection, profiles);
    // A log also tells when its session or its process began.
    earlier
        .retain(|column| column.precedes(arrival) && !(columns.is_log && column.name.is_vetoed()));
    let before = |column: &Profile| earlier.iter().filter(|other| other.precedes(column)).count();
    let mut earlier: Vec<_> =
        earlier.iter().map(|&column| (column.name.is_vetoed(), before(column), column)).collect();
    earlier.sort_by_key(|&(is_vetoed, before, column)| {
        (is_vetoed, suggested(column, false) != Some(Arrival), before)
    });
    let &(is_vetoed, _, first) = earlier.first()?;
    let is_start = arrival.name.roles().first() == Some(&Start)
        && !selection.has(Start)
        && !selection.has(Delay);
    let is_plain = suggested(first, false) == Some(Arrival)
        || (earlier.len() == 1 && first.name.roles().is_empty());
    let (label, taken) = (columns.label(first.at), columns.label(arrival.at));
    if is_start
        && is_plain
        && !is_vetoed
        && !columns.is_log
        && selection.get(Response).is_none_or(|own| !own.is_given)
    {
        let start = selection.take(Arrival)?;
        // A duration beside a start counts from there.
        if let Some(duration) = selection
            .take(Response)
            .filter(|_| !selection.has(Completion) && !selection.has(Service))
        {
            selection.set(Service, duration);
        }
        selection.set(Arrival, Choice::of(first.at, columns));
        selection.set(Start, start);
        picked.remarks.push(format!(
            "{label} comes before {taken} in every row, so it is taken as when jobs came"
        ));
        return earlier_instant(picked, profiles, columns);
    }
    let message = format!(
        "{label} is earlier than {taken} and was not read, so any waiting between them is left out; if jobs came \
         then, give --arrival {}",
        shell_word(&columns.argument(first.at))
    );
    if is_vetoed || columns.is_log || selection.has(Start) {
        picked.remarks.push(message);
    } else {
        picked.warnings.push(Warning::new("unused_instant", message));
    }
    None
}

/// Takes an instant between the arrival and the end as the start, if it is named so. Any other is pointed out.
pub(super) fn middle_instant(
    picked: &mut Picked,
    profiles: &Profiles,
    columns: &Columns,
) -> Option<()> {
    let selection = &mut picked.selection;
    let is_open = matches!(selection.for_service(), Some([Completion | Response]))
        && [Completion, Response]
            .iter()
            .flat_map(|&role| selection.get(role))
            .all(|own| !own.is_given);
    let (arrival, end) = (
        profiles.of_role(Arrival, selection).filter(|_| is_open)?,
        profiles.of_role(Completion, selection)?,
    );
    let is_between = |column: &&Profile| {
        !column.name.is_vetoed() && arrival.precedes(column) && column.precedes(end)
    };
    let middle = unused(arrival, selection, profiles).into_iter().find(is_between)?;
    let label = columns.label(middle.at);
    // A start that some finished jobs lack cannot give their service.
    if matches!(suggested(middle, false), Some(Start | Arrival))
        && middle.beside(end).count() == end.known().count()
    {
        selection.set(Start, Choice::of(middle.at, columns));
        picked.remarks.extend((suggested(middle, false) != Some(Start)).then(|| {
            format!("{label} lies between arrival and end, so it is taken as when service began")
        }));
    } else {
        let flag = shell_word(&columns.argument(middle.at));
        let message = format!(
            "{label} lies between arrival and end, and was not read; if service began then, give --start {flag}"
        );
        picked.warnings.push(Warning::new("unused_instant", message));
    }
    None
}

/// Takes a "service" of plain numbers as the start, if they lie between arrival and end and are too large for durations.
pub(super) fn service_as_start(picked: &mut Picked, profiles: &Profiles) -> Option<()> {
    let selection = &mut picked.selection;
    let [arrival, service, end] =
        [Arrival, Service, Completion].map(|role| profiles.of_role(role, selection));
    let (arrival, service, end) = (arrival?, service?, end?);
    let rows = || {
        arrival
            .values
            .iter()
            .zip(&service.values)
            .zip(&end.values)
            .filter_map(|((a, s), e)| Some(((*a)?, (*s)?, (*e)?)))
    };
    let is_start = service.kind != ValueKind::Duration
        && rows().all(|(arrival, service, end)| arrival <= service && service <= end)
        && rows().any(|(arrival, service, end)| service > 1.001 * (end - arrival));
    if is_start && !selection.has(Start) && !selection.get(Service)?.is_given {
        let choice = selection.take(Service)?;
        picked.remarks.push(format!(
            "{} lies between arrival and end, so it is taken as when service began",
            choice.label
        ));
        selection.set(Start, choice);
    }
    None
}

/// Leaves out an "elapsed" that only repeats the time from start to end, and so is no response.
pub(super) fn elapsed_from_start(picked: &mut Picked, profiles: &Profiles) -> Option<()> {
    let selection = &mut picked.selection;
    let [arrival, start, end, elapsed] =
        [Arrival, Start, Completion, Response].map(|role| profiles.of_role(role, selection));
    let (end, elapsed) = (end?, elapsed.filter(|own| own.kind == ValueKind::Duration)?);
    let runs_from = |from: &Profile| {
        let rows = from.values.iter().zip(&end.values).zip(&elapsed.values);
        rows.filter_map(|((from, end), elapsed)| Some((*end)? - (*from)? - (*elapsed)?))
            .all(|miss| miss.abs() < 0.5)
    };
    if runs_from(start?) && !runs_from(arrival?) && !selection.get(Response)?.is_given {
        selection.take(Response);
    }
    None
}

/// Takes a "duration" as the service time if the wait beside it is often longer, and so no part of it.
pub(super) fn duration_after_wait(picked: &mut Picked, profiles: &Profiles) -> Option<()> {
    let selection = &mut picked.selection;
    let (duration, wait) =
        (profiles.of_role(Response, selection)?, profiles.of_role(Delay, selection)?);
    let shorter = duration.beside(wait).filter(|(duration, wait)| duration < wait).count();
    let is_open = selection.for_service() == Some(&[Response, Delay])
        && !selection.get(Response)?.is_given
        // Numbers with units in their names may have different ones.
        && (duration.kind, wait.kind) == (ValueKind::Number, ValueKind::Number);
    if is_open && shorter > 1 && 10 * shorter > duration.known().count() {
        let choice = selection.take(Response)?;
        picked.remarks.push(format!(
            "{} is often shorter than the wait, so it is taken as the service time",
            choice.label
        ));
        selection.set(Service, choice);
    }
    None
}

/// Leaves out a "wait" that is the whole time from arrival to end, and so would leave no service.
pub(super) fn wait_as_stay(picked: &mut Picked, profiles: &Profiles) -> Option<()> {
    let selection = &mut picked.selection;
    let [arrival, wait, end] =
        [Arrival, Delay, Completion].map(|role| profiles.of_role(role, selection));
    let (arrival, wait, end) = (arrival?, wait?, end?);
    let rows = arrival.values.iter().zip(&end.values).zip(&wait.values);
    let rows: Vec<_> =
        rows.filter_map(|((came, end), wait)| Some(((*end)? - (*came)?, (*wait)?))).collect();
    let is_stay = |unit: f64| {
        let equal = rows
            .iter()
            .filter(|&&(stay, wait)| stay > 0.0 && (stay - wait * unit).abs() <= 1e-3 * stay);
        rows.len() > 2 && 10 * equal.count() >= 9 * rows.len()
    };
    let is_open = selection.needs(Delay) && !selection.get(Delay)?.is_given;
    if is_open && [1.0, 60.0].into_iter().any(is_stay) {
        let label = selection.take(Delay)?.label;
        picked
            .remarks
            .push(format!("{label} is the whole time from arrival to end, so it is no delay"));
    }
    None
}

/// A dated start that stands in for the arrival is still the start, and so shows how many were served at once.
pub(super) fn start_as_arrival(picked: &mut Picked, profiles: &Profiles) -> Option<()> {
    let selection = &mut picked.selection;
    let arrival = profiles.of_role(Arrival, selection)?;
    let is_start = arrival.name.roles().first() == Some(&Start)
        && matches!(arrival.scale, Scale::Dated | Scale::Epoch)
        && selection.chosen().map(|(role, _)| role).eq([Arrival, Service]);
    let choice = selection.get(Arrival).filter(|own| is_start && !own.is_given)?.clone();
    selection.set(Start, choice);
    None
}

/// Takes the "execution time" of a request as its response: it is by the wall clock, while other requests ran too.
/// A usual name for the service keeps that meaning, since commands rely on it, and is only pointed out.
pub(super) fn wall_clock_time(picked: &mut Picked, columns: &Columns) -> Option<()> {
    let selection = &mut picked.selection;
    let name = |role| {
        let at = selection.get(role).filter(|own| !own.is_given)?.positions().next()?;
        Some((at, Name::of(columns.name(at)?)))
    };
    let ((stamp, stamp_name), (length, length_name)) = (name(Arrival)?, name(Service)?);
    let is_stamped = stamp_name.is_vague() && !has_plain_numbers(&picked.sample, stamp);
    if !is_stamped || selection.chosen().count() > 2 || length_name.has("service cpu burst") {
        return None;
    }
    let is_of_a_server = columns.is_log || columns.has_urls();
    if !is_of_a_server && !length_name.has("exec* process* inference") {
        return None;
    }
    if picked.is_by_values && is_of_a_server {
        let choice = selection.take(Service)?;
        selection.set(Response, choice);
        return None;
    }
    let message = format!(
        "{} was read as the service time; if it is by the wall clock, while other jobs ran too, that invents \
         queueing: give --response {}",
        columns.label(length),
        shell_word(&columns.argument(length))
    );
    picked.warnings.push(Warning::new("suspect_service", message));
    None
}

/// Takes a duration with its unit in place of a bare number beside it, as `latency_human` for `latency`.
pub(super) fn spelled_twin(
    picked: &mut Picked,
    profiles: &Profiles,
    columns: &Columns,
) -> Option<()> {
    let selection = &mut picked.selection;
    let bare = profiles.of_role(Response, selection).filter(|bare| {
        bare.kind == ValueKind::Number && selection.get(Response).is_some_and(|own| !own.is_given)
    })?;
    let name = columns.name(bare.at)?;
    let is_twin = |twin: &&Profile| {
        let is_scaled = |factor: f64| {
            bare.beside(twin)
                .all(|(bare, seconds)| (bare * factor - seconds).abs() <= 0.01 * seconds)
        };
        twin.kind == ValueKind::Duration
            && columns.name(twin.at).is_some_and(|own| own.starts_with(name))
            && [1e-3, 1e-6, 1e-9].into_iter().any(is_scaled)
    };
    selection.set(Response, Choice::of(profiles.columns.iter().find(is_twin)?.at, columns));
    None
}
