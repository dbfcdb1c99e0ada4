//! Signs that several rows of a table are one job.

use std::collections::{HashMap, HashSet};

use super::profile::{Profile, Profiles, ValueKind};
use crate::trace::columns::Selection;
use crate::trace::format::Columns;
use crate::trace::role::ColumnRole::{Arrival, Completion};
use crate::warning::Warning;
use crate::words::{counted, quoted};

/// Warns if many rows repeat a request's id, as where each of its parts is timed.
pub(super) fn repeated_requests(profiles: &Profiles, columns: &Columns) -> Option<Warning> {
    let id = profiles.columns.iter().find(|column| column.name.has("request+id req+id"))?.at;
    let ids: Vec<_> = profiles.texts(id).collect();
    let distinct = ids.iter().collect::<HashSet<_>>().len();
    let message = format!(
        "{} among the first repeat an earlier row's {}, and each counts as a job; if they time parts or attempts of \
         one request, keep a row for each with --where",
        counted((ids.len() - distinct) as u64, "row"),
        columns.label(id)
    );
    (distinct > 1 && 5 * distinct < 4 * ids.len()).then(|| Warning::new("repeated_rows", message))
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
