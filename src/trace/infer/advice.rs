//! Why no columns could be chosen, and the commands that the values make plausible.

use std::collections::HashMap;

use super::by_values::rising;
use super::doubts::{ABSURD_CROWD, median};
use super::guessed_unit::{by_size, without_crowd};
use super::profile::{Profile, Profiles, ValueKind};
use crate::error::Error;
use crate::time::Unit;
use crate::trace::format::{Cell, Columns, has_durations};
use crate::trace::names::Name;
use crate::trace::role::COUNT_NAMES;
use crate::words::quoted;

const INSPECT: &str = "`lindley inspect FILE` shows what each column holds";
const MOST_OFFERS: usize = 3;

/// Refuses a table whose rows each sum up many jobs, going by its columns such as `latency_max`. `chosen` is
/// one that would be read as the duration.
pub(super) fn summary(columns: &Columns, chosen: Option<&str>) -> Option<Error> {
    let summed: Vec<_> =
        columns.names.iter().filter(|name| Name::of(name).is_statistic(true)).collect();
    let plain = summed
        .iter()
        .find(|name| Name::of(name).is_statistic(false))
        .filter(|_| chosen.is_some() || summed.len() > 1)?;
    let message = format!(
        "{} sums up many jobs, so each row seems to be an interval; a replay needs one row for each job",
        quoted(plain)
    );
    Some(Error::input(message).hint(
        "the log that this summary was made from; or made-up jobs from its counts, with `lindley generate \
         --rate-profile FILE`; or --arrival COL with --response COL, if each row is a job after all",
    ))
}

/// The name of a column that seems to count the jobs of each interval.
pub(super) fn count_column(columns: &Columns) -> Option<&'static str> {
    COUNT_NAMES
        .into_iter()
        .find(|name| !columns.is_log && matches!(columns.find(name), Ok(Some(_))))
}

/// Adds to a refusal what could be tried.
pub(super) fn advised(error: Error, profiles: &Profiles, columns: &Columns) -> Error {
    if let Some(name) = count_column(columns) {
        let hint = format!(
            "if {name} counts the jobs of each interval, make a trace of them with `lindley \
             generate --rate-profile FILE --duration 20d -o jobs.csv`, adding --service exp:3min or \
             the like if the sheet has no handling time; if each row is one job, --arrival COL \
             with --service COL"
        );
        return summary(columns, None).unwrap_or(error).hint(hint);
    }
    if let Some(error) = summary(columns, None) {
        return error;
    }
    if lacks_stamps(profiles, columns) {
        return Error::input(
            "the lines have durations but no stamp that can be read, so nothing says when jobs came",
        )
        .hint("logging the time of each line; if they have one, --pattern with --time-format");
    }
    let offers = offers(profiles, columns);
    let has_unit = offers.iter().flatten().any(|word| word == "--duration-unit");
    let hint = format!(
        "--arrival COL with --service COL or --response COL{}; for a server's log, --preset or --pattern; {INSPECT}",
        if has_unit {
            ", and the --duration-unit of its numbers, which below is only a guess"
        } else {
            ""
        }
    );
    offers.into_iter().take(MOST_OFFERS).fold(error.hint(hint), Error::remedy)
}

/// Whether the rows are lines of a log that tell only how long jobs took.
fn lacks_stamps(profiles: &Profiles, columns: &Columns) -> bool {
    let line = |row: &Vec<Cell<'_>>| row.iter().map(Cell::text).collect::<Vec<_>>().join(" ");
    let is_stamp = |cell: &Cell<'_>| {
        cell.text()
            .as_bytes()
            .windows(5)
            .any(|part| matches!(part, [b'0'..=b'2', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9']))
    };
    let rows = &profiles.sample.rows;
    columns.names.is_empty()
        && profiles.instants().is_empty()
        && !profiles.columns.iter().any(may_be_arrival)
        && !rows.iter().flatten().any(is_stamp)
        && has_durations(rows.iter().map(line).collect::<Vec<_>>().join("\n").as_bytes())
}

/// Whether the rows name HTTP methods.
fn has_methods(profiles: &Profiles) -> bool {
    let has_method = |cell: &Cell<'_>| cell.text().contains("GET") || cell.text().contains("POST");
    profiles.sample.rows.iter().flatten().any(has_method)
}

fn may_be_arrival(column: &Profile) -> bool {
    column.kind == ValueKind::Number
        && is_measured(column)
        && column.known().is_sorted()
        // A status or a size that hardly changes is in order too.
        && 2 * column.distinct() > column.known().count().min(20)
}

fn offers(profiles: &Profiles, columns: &Columns) -> Vec<Vec<String>> {
    let pair = |flag: &str, column: &Profile| [flag.into(), columns.argument(column.at)];
    let mut chain = rising(profiles, &|_| true).unwrap_or_default();
    // The last update of a job that is over is often its end.
    let updated = profiles
        .instants()
        .into_iter()
        .find(|column| column.name.has("updated") && column.name.depth == 0);
    chain.extend(updated.filter(|updated| chain.last().is_some_and(|last| last.precedes(updated))));
    if let [first, last] = chain[..] {
        return vec![[pair("--arrival", first), pair("--completion", last)].concat()];
    }
    if let [first, .., before, last] = chain[..] {
        return vec![
            [pair("--arrival", first), pair("--start", before), pair("--completion", last)]
                .concat(),
        ];
    }
    if let Some((start, end)) = counted_from_launch(profiles) {
        // Runs that each count from their own launch would be replayed on top of each other.
        let offer = [pair("--arrival", start), pair("--completion", end)].concat();
        return (falls(start) == 0 || falls(end) == 0).then_some(offer).into_iter().collect();
    }
    let mut lengths: Vec<_> =
        profiles.columns.iter().filter(|column| may_be_duration(column, profiles)).collect();
    // A number with a unit or with decimals is likelier, and so is one that is never 0. Logs put theirs last.
    lengths.reverse();
    lengths.sort_by_key(|column| {
        let is_whole = column.known().all(|value| value.fract() == 0.0);
        (column.kind != ValueKind::Duration, is_whole, column.known().any(|value| value == 0.0))
    });
    if let Some(stamp) = profiles.instants().into_iter().find(|column| !column.name.is_vetoed()) {
        lengths.retain(|column| !is_fraction_of(stamp, column));
        let offer = |length: &&Profile| {
            let unit = (length.kind == ValueKind::Number).then(|| {
                let values: Vec<_> = length.known().collect();
                // Who writes no seconds counts in minutes.
                if stamp.known().all(|seconds| seconds % 60.0 == 0.0) && median(&values) <= 60.0 {
                    return Unit::Minute;
                }
                let rows: Vec<_> = stamp.beside(length).collect();
                without_crowd(by_size(&values, has_methods(profiles)), &rows, ABSURD_CROWD)
            });
            let unit =
                unit.into_iter().flat_map(|unit| ["--duration-unit".into(), unit.to_string()]);
            let is_log = columns.is_log || (columns.names.is_empty() && has_methods(profiles));
            let flag = if is_log { "--completion" } else { "--arrival" };
            pair(flag, stamp).into_iter().chain(pair("--response", length)).chain(unit).collect()
        };
        return lengths.iter().map(offer).collect();
    }
    let Some(arrival) = profiles.columns.iter().find(|column| may_be_arrival(column)) else {
        return Vec::new();
    };
    let services = profiles
        .columns
        .iter()
        .filter(|column| column.at != arrival.at && may_be_duration(column, profiles))
        .filter(|service| !swamps(service, arrival));
    services
        .map(|service| [pair("--arrival", arrival), pair("--service", service)].concat())
        .collect()
}

/// Whether a column is the part of a second that goes with whole `seconds`: it rises within each of them.
fn is_fraction_of(seconds: &Profile, column: &Profile) -> bool {
    let rows: Vec<_> = seconds.beside(column).collect();
    let within = || rows.array_windows().filter(|[above, own]| above.0 == own.0);
    within().count() >= 10
        && 10 * within().filter(|[above, own]| above.1 >= own.1).count() < within().count()
}

/// Whether, in one unit, these would be far more work than the time that they came in.
fn swamps(service: &Profile, arrival: &Profile) -> bool {
    let span = arrival.known().fold(0.0, f64::max) - arrival.known().fold(f64::MAX, f64::min);
    service.known().count() >= 20 && service.known().sum::<f64>() > ABSURD_CROWD * span
}

/// A start and an end as plain numbers, such as the time since a program began. They grow down the
/// file, which durations do not, though they may begin anew.
fn counted_from_launch(profiles: &Profiles) -> Option<(&Profile, &Profile)> {
    let numbers = || {
        let is_long = |column: &&Profile| column.known().count() > 5 && is_measured(column);
        profiles.columns.iter().filter(|column| column.kind == ValueKind::Number).filter(is_long)
    };
    numbers().flat_map(|start| numbers().map(move |end| (start, end))).find(|(start, end)| {
        // A duration that happens to grow would fall further and further behind its instant.
        let near = start.beside(end).filter(|(start, end)| 2.0 * start > *end).count();
        start.precedes(end)
            && 2 * near > start.beside(end).count()
            && (falls(start) == 0 || 20 * falls(end) < end.known().count())
            && 2 * end.distinct() > end.known().count().min(20)
    })
}

fn falls(column: &Profile) -> usize {
    column.known().zip(column.known().skip(1)).filter(|(above, own)| own < above).count()
}

/// Whether a column is neither named as a label nor a count of the rows.
fn is_measured(column: &Profile) -> bool {
    let values: Vec<f64> = column.known().collect();
    let counts_rows = values.len() > 2 && values.windows(2).all(|pair| pair[1] - pair[0] == 1.0);
    !column.name.is_vetoed() && !counts_rows
}

/// Whether a column mostly has the same number for the same request, as the size of a reply does.
fn is_size(column: &Profile, profiles: &Profiles) -> bool {
    let is_request = |own: &&Profile| profiles.texts(own.at).any(|text| text.contains(" HTTP/"));
    profiles.columns.iter().find(is_request).is_some_and(|requests| {
        let mut last = HashMap::new();
        let rows = profiles.cells(requests.at).zip(&column.values);
        let repeats: Vec<_> = rows
            .filter_map(|(request, value)| Some(last.insert(request, value)? == value))
            .collect();
        repeats.len() > 1
            && 5 * repeats.iter().filter(|&&is_same| is_same).count() >= 4 * repeats.len()
    })
}

/// Whether a column's numbers vary as durations do, and not as identifiers, phone numbers or statuses.
fn may_be_duration(column: &Profile, profiles: &Profiles) -> bool {
    let (least, most) = column
        .known()
        .fold((f64::MAX, 0.0_f64), |(least, most), value| (least.min(value), most.max(value)));
    let is_status = |value: f64| {
        value.fract() == 0.0 && (100.0..600.0).contains(&value) && value % 100.0 < 30.0
    };
    let is_padded =
        |text: String| text.starts_with('+') || matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
    // The numbers of jobs that have several rows each.
    let is_serial = || {
        column.distinct() > 9
            && column.distinct() as f64 == most - least + 1.0
            && column.known().take(column.values.len() / 4).all(|value| 2.0 * value < least + most)
    };
    let is_label = || {
        is_serial()
            || is_size(column, profiles)
            || (column.distinct() < 5
                && column.values.len() >= 20
                && most < 5.0
                && column.known().all(|value| value.fract() == 0.0))
            || (column.known().all(is_status) && column.known().any(|value| value == 200.0))
            || (least >= 1000.0 && most < 1.2 * least)
            || (least == most && column.values.len() > 2)
            || profiles.texts(column.at).any(is_padded)
    };
    is_measured(column)
        && least >= 0.0
        && (column.kind == ValueKind::Duration || (column.kind == ValueKind::Number && !is_label()))
}
