//! Whether a table has a row for each event of a job, and which column ties those rows together.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::by_values::Roles;
use super::profile::{Profile, Profiles, ValueKind};
use crate::trace::format::{EventTable, InputTable, Step};
use crate::trace::names::Name;
use crate::trace::role::ColumnRole::{Arrival, Completion, Start};
use crate::words::{listed, quoted};

/// A column with more values than this holds no kinds of event.
const MOST_EVENTS: usize = 24;

/// If the rows are events, this adds the columns that make jobs of them. It returns their roles, and what to say of it.
pub(super) fn paired(table: &mut InputTable, profiles: &Profiles) -> Option<(Roles, String)> {
    let is_clock = |column: &&Profile| {
        column.kind != ValueKind::Text && (column.name.is_vague() || column.name.has("clock t"))
    };
    let instants = profiles.instants().into_iter().filter(|column| !column.name.is_vetoed());
    let stamp = instants.chain(profiles.columns.iter().filter(is_clock)).next()?;
    table.columns.name(stamp.at)?;
    let mut texts = profiles.columns.iter().filter(|column| column.kind == ValueKind::Text);
    let (events, steps) = texts.find_map(|event| of_column(profiles, event, stamp))?;
    let ends: Vec<_> = events.endings.iter().map(|ending| quoted(ending)).collect();
    let remark = format!(
        "the rows are events: a job runs from {} to {} in {}, and {} tells whose they are",
        quoted(&steps[0]),
        listed(&ends),
        table.columns.label(events.event),
        table.columns.label(events.job)
    );
    let mut roles = vec![(Completion, stamp.at)];
    for (role, event) in [Arrival, Start].into_iter().zip(steps) {
        // The stamp's name may give the unit.
        let name = format!("{event} {}", table.columns.argument(stamp.at));
        roles.push((
            role,
            events.add_column(table, name, Step { event, is_first: role == Arrival }),
        ));
    }
    Some((roles, remark))
}

/// The reading in which `event` names the events, with the one or two that come before a job's end.
fn of_column(
    profiles: &Profiles,
    event: &Profile,
    stamp: &Profile,
) -> Option<(EventTable, Vec<String>)> {
    let kinds: IndexSet<String> = profiles.texts(event.at).collect();
    let kinds = Some(kinds).filter(|kinds| kinds.len() <= MOST_EVENTS)?;
    let [arrivals, mut starts, mut ends] =
        [Arrival, Start, Completion].map(|role| -> Vec<String> {
            kinds.iter().filter(|kind| Name::of(kind).event() == Some(role)).cloned().collect()
        });
    // After a known beginning, "rendering" is a start and "uploaded" an end.
    let unknown = |suffix: &str| -> Vec<String> {
        let fits = |kind: &&String| {
            let name = Name::of(kind);
            kind.to_lowercase().ends_with(suffix) && name.event().is_none() && !name.is_vetoed()
        };
        kinds.iter().filter(fits).cloned().collect()
    };
    let count = |kind: &String| profiles.texts(event.at).filter(|own| own == kind).count();
    if starts.is_empty() && !arrivals.is_empty() {
        starts = Some(unknown("ing"))
            .filter(|own| own.len() == 1 && 10 * count(&own[0]) >= 9 * count(&arrivals[0]))
            .unwrap_or_default();
    }
    if ends.is_empty() {
        ends = Some(unknown("ed")).filter(|own| own.len() == 1).unwrap_or_default();
    }
    // Several starts are stages, and no one of them is the service.
    let steps: Vec<_> = arrivals.into_iter().take(1).chain(starts.iter().cloned()).collect();
    let first = steps.first().filter(|_| starts.len() < 2)?;
    let events: Vec<_> = profiles.cells(event.at).collect();
    // A job may end in one of several ways, or have several rows for its end.
    let mut ways = std::iter::once(ends.clone()).chain(ends.iter().map(|end| vec![end.clone()]));
    let table = ways.find_map(|endings| {
        let others = profiles.columns.iter().filter(|own| ![event.at, stamp.at].contains(&own.at));
        let scored = others.filter_map(|job| {
            Some((score(profiles.cells(job.at).zip(&events), first, &endings)?, job.at))
        });
        let (_, job) = scored.rev().max_by_key(|scored| scored.0)?;
        Some(EventTable { job, event: event.at, stamp: stamp.at, endings })
    })?;
    Some((table, steps))
}

/// How many jobs these pairs of a name and an event make, and how many names those have. `None` if
/// more than one job in ten is in the wrong state for an event.
fn score<'a>(
    rows: impl Iterator<Item = (String, &'a String)>,
    first: &str,
    endings: &[String],
) -> Option<(usize, usize)> {
    let (mut open, mut seen, mut jobs, mut misfits) = (HashSet::new(), HashSet::new(), 0, 0);
    for (name, event) in rows {
        if event == first {
            misfits += usize::from(!open.insert(name));
        } else if endings.contains(event) {
            *(if open.remove(&name) { &mut jobs } else { &mut misfits }) += 1;
            seen.insert(name);
        }
    }
    (jobs > 1 && 10 * misfits <= jobs).then_some((jobs, seen.len()))
}
