//! Signs that several rows of a table are one job.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::profile::{Profile, Profiles, ValueKind};
use crate::trace::columns::Selection;
use crate::trace::format::{Columns, Position, url_column};
use crate::trace::role::ColumnRole::{Arrival, Completion, Response, Service};
use crate::warning::Warning;
use crate::words::{counted, quoted, shell_word};

/// A job has no more parts than this.
const MOST_PARTS: usize = 6;

/// Warns if many rows repeat an identifier, as where each part of a request is timed.
pub(super) fn repeated_identifiers(
    selection: &Selection,
    profiles: &Profiles,
    columns: &Columns,
) -> Option<Warning> {
    let lengths =
        [Response, Service].into_iter().find_map(|role| profiles.of_role(role, selection));
    let is_named_so = |column: &&Profile| {
        let name = columns.name(column.at).unwrap_or_default();
        column.name.has("id uuid") || (column.kind == ValueKind::Text && name.ends_with("id"))
    };
    profiles.columns.iter().filter(is_named_so).find_map(|id| {
        let ids: Vec<_> = profiles.texts(id.at).collect();
        let distinct = ids.iter().collect::<HashSet<_>>().len();
        if distinct < 2 || 5 * distinct >= 4 * ids.len() {
            return None;
        }
        let filter = lengths.and_then(|lengths| longest_part(profiles, id, lengths));
        // A customer or a host comes again too, but not once for each of a few steps.
        let filter = match filter {
            Some((kind, longest)) => shell_word(&format!("{}={longest}", columns.argument(kind))),
            None if id.name.has("request+id req+id trace+id correlation+id") => "COL=VALUE".into(),
            None => return None,
        };
        let message = format!(
            "{} among the first repeat an earlier row's {}, and each counts as a job; if one row times the whole and the \
             others its parts, keep it with --where {filter}",
            counted((ids.len() - distinct) as u64, "row"),
            columns.label(id.at)
        );
        Some(Warning::new("repeated_rows", message))
    })
}

/// The column that has each of its few values once for nearly every `id`, and the value with the longest times.
fn longest_part(
    profiles: &Profiles,
    id: &Profile,
    lengths: &Profile,
) -> Option<(Position, String)> {
    let ids: Vec<_> = profiles.cells(id.at).collect();
    let jobs = ids.iter().collect::<HashSet<_>>().len();
    profiles.columns.iter().filter(|column| column.kind == ValueKind::Text).find_map(|kind| {
        let mut parts = IndexMap::<String, (HashSet<&String>, usize, f64)>::new();
        for ((name, id), length) in profiles.cells(kind.at).zip(&ids).zip(&lengths.values) {
            let (ids, rows, total) = parts.entry(name).or_default();
            ids.insert(id);
            (*rows, *total) = (*rows + 1, *total + length.unwrap_or(0.0));
        }
        parts.retain(|_, (_, rows, _)| 10 * *rows > jobs);
        let is_once_each =
            parts.values().all(|(ids, rows, _)| 10 * ids.len() >= 9 * jobs.max(*rows));
        let longest = parts.iter().max_by(|a, b| a.1.2.total_cmp(&b.1.2))?.0;
        (jobs > 2 && is_once_each && (2..=MOST_PARTS).contains(&parts.len()))
            .then(|| (kind.at, longest.clone()))
    })
}

/// Warns if the rows of one kind nearly all end with the next row, and took nearly as long: they time a layer of its job.
pub(super) fn layers(
    selection: &Selection,
    profiles: &Profiles,
    columns: &Columns,
) -> Option<Warning> {
    let stamps =
        [Arrival, Completion].into_iter().find_map(|role| profiles.of_role(role, selection));
    let stamps = stamps.filter(|own| {
        own.kind == ValueKind::Instant && own.known().any(|stamp| stamp.fract() != 0.0)
    })?;
    let lengths = profiles.of_role(Response, selection)?;
    let rows: Vec<_> = stamps
        .values
        .iter()
        .zip(&lengths.values)
        .map(|(stamp, length)| stamp.zip(*length))
        .collect();
    let is_inner = |[own, next]: &[Option<(f64, f64)>; 2]| {
        own.zip(*next).is_some_and(|(own, next)| {
            (0.0..0.0025).contains(&(next.0 - own.0)) && own.1 < next.1 && next.1 < 2.0 * own.1
        })
    };
    let inner: Vec<_> = rows.array_windows().map(is_inner).collect();
    let mut texts = profiles.columns.iter().filter(|column| column.kind == ValueKind::Text);
    let (at, kind, count) = texts.find_map(|column| {
        let cells: Vec<_> = profiles.cells(column.at).collect();
        let mut kinds = IndexMap::<&String, (usize, usize)>::new();
        for ([own, next], &is_inner) in cells.array_windows().zip(&inner) {
            let (rows, within) = kinds.entry(own).or_default();
            (*rows, *within) = (*rows + 1, *within + usize::from(is_inner && own != next));
        }
        let is_layer = |(kind, (rows, within)): &(&String, (usize, usize))| {
            !kind.is_empty() && *within > 2 && 5 * within >= 4 * rows
        };
        kinds.into_iter().find(is_layer).map(|(kind, (rows, _))| (column.at, kind.clone(), rows))
    })?;
    let message = format!(
        "{} among the first, of {}, end with the next row and took about as long, and each counts as a job; if they \
         time a part of that row's, give --where {}",
        counted(count as u64, "row"),
        quoted(&kind),
        shell_word(&format!("{}!={kind}", columns.argument(at)))
    );
    Some(Warning::new("repeated_rows", message))
}

/// Warns if a log times other things beside its requests, such as their queries.
pub(super) fn among_requests(
    selection: &Selection,
    profiles: &Profiles,
    columns: &Columns,
) -> Option<Warning> {
    let url = url_column(columns).filter(|_| columns.is_log)?;
    let lengths = profiles.of_role(Response, selection)?;
    let timed = || profiles.cells(url).zip(&lengths.values).filter(|row| row.1.is_some());
    let (rows, requests) = (timed().count(), timed().filter(|row| !row.0.is_empty()).count());
    let message = format!(
        "{} among the first have no {}, and each counts as a job; if they time parts of the requests, give --where {}",
        counted((rows - requests) as u64, "row"),
        columns.label(url),
        shell_word(&format!("{}~.", columns.argument(url)))
    );
    (rows > requests + 2 && (1..9).contains(&(10 * requests / rows)))
        .then(|| Warning::new("repeated_rows", message))
}

/// Warns if rows repeat a job: the same name, with the same arrival.
pub(super) fn repeated_jobs(
    selection: &Selection,
    profiles: &Profiles,
    columns: &Columns,
) -> Option<Warning> {
    let arrival = profiles
        .of_role(Arrival, selection)
        .filter(|arrival| arrival.kind == ValueKind::Instant)?;
    let is_name = |(place, column): &(usize, &Profile)| {
        !selection.uses(column.at)
            && (*place == 0 || column.name.has("id number key ticket incident case"))
    };
    let repeats = |(_, column): (usize, &Profile)| {
        let (mut first, mut example, mut count) = (HashMap::new(), None, 0);
        for (name, time) in
            profiles.sample.cells(column.at).zip(&arrival.values).filter(|row| !row.0.is_missing())
        {
            match first.insert(name.text(), time) {
                // A host or a customer comes again at other times.
                Some(before) if before != time => return None,
                Some(_) => (example, count) = (example.or(Some(name.text())), count + 1),
                None => {}
            }
        }
        Some((column.at, example?, count))
    };
    let mut named = profiles.columns.iter().enumerate().filter(is_name).peekable();
    // Where one of the names is unique, the rows are parts of a batch.
    let is_unique = |(_, column): &(usize, &Profile)| {
        let mut seen = HashSet::new();
        profiles.texts(column.at).all(|text| seen.insert(text))
            && !column.known().is_sorted_by(|a, b| b - a == 1.0)
    };
    named.peek()?;
    let end = profiles.of_role(Completion, selection)?;
    let ends_differ = end
        .values
        .windows(2)
        .zip(arrival.values.windows(2))
        .any(|(ends, arrivals)| arrivals[0] == arrivals[1] && ends[0] != ends[1]);
    if ends_differ && named.clone().any(|column| is_unique(&column)) {
        return None;
    }
    let (at, example, count) = named.find_map(repeats)?;
    let message = format!(
        "{} among the first repeat an earlier row's {} and arrival, such as {}, and each counts as a job; if they are \
         updates of one, keep a row for each with --where, as in --where state=Closed",
        counted(count, "row"),
        columns.label(at),
        quoted(&example)
    );
    Some(Warning::new("repeated_rows", message))
}
