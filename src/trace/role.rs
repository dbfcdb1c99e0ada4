//! What a column can mean, and the header names that usually mean it.

use serde::Deserialize;

use super::options::ReadOptions;
use crate::time::Unit;

/// What a column says about a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ColumnRole {
    Arrival,
    Interarrival,
    Service,
    Start,
    Delay,
    Completion,
    Response,
    Priority,
    Patience,
    /// The service at the stations of a network: a term for each, and they are not added up.
    Stations,
}

/// Each role's word and its usual header names.
const ROLES: [(ColumnRole, &str, &[&str]); ColumnRole::COUNT] = [
    (
        ColumnRole::Arrival,
        "arrival",
        &["arrival", "arrive", "arrived", "timestamp", "time", "datetime", "submit", "submitted"],
    ),
    (ColumnRole::Interarrival, "interarrival", &["interarrival", "gap"]),
    (ColumnRole::Service, "service", &["service", "runtime", "burst", "cpuburst"]),
    (ColumnRole::Start, "start", &["start", "started", "servicestart"]),
    (ColumnRole::Delay, "delay", &["delay"]),
    (
        ColumnRole::Completion,
        "completion",
        &["completion", "completed", "departure", "end", "finish", "finished", "serviceend"],
    ),
    (
        ColumnRole::Response,
        "response",
        &["response", "duration", "elapsed", "latency", "latencies"],
    ),
    (ColumnRole::Priority, "priority", &["priority", "priorities"]),
    (ColumnRole::Patience, "patience", &[]),
    (ColumnRole::Stations, "stations", &[]),
];

/// Header names used in courses, call centres, clinics and ticket systems. They are only a
/// fallback, since in other files they may mean something else.
const FURTHER_NAMES: [(ColumnRole, &str); 7] = [
    (
        ColumnRole::Arrival,
        "entry entered created opened received checkin checkedin registered queued enqueued offered callstart callstarted at",
    ),
    (ColumnRole::Interarrival, "timebetweenarrival timesincelastarrival iat"),
    (
        ColumnRole::Service,
        "execution processtime processing handle handling talk consultation work cpu bt",
    ),
    (ColumnRole::Start, "answer answered begin began seen assigned servicebegin timeservicebegin"),
    (ColumnRole::Delay, "wait waiting queue queueing"),
    (
        ColumnRole::Completion,
        "ended exit left resolved closed checkout checkedout discharge discharged done timeserviceend",
    ),
    (ColumnRole::Response, "turnaround sojourn timeinsystem"),
];
/// What may stand before any name.
const SUBJECTS: [&str; 8] =
    ["call", "job", "task", "ticket", "patient", "customer", "process", "date"];

fn is_spelling(stem: &str, name: &str) -> bool {
    stem.strip_prefix(name).is_some_and(|rest| {
        ["", "s", "time", "times", "at", "timestamp", "datetime"].contains(&rest)
    })
}

impl ColumnRole {
    /// What a column of it tells, in plain words.
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Arrival => "when jobs came",
            Self::Interarrival => "the gaps between jobs",
            Self::Service => "their service times",
            Self::Start => "when service began",
            Self::Delay => "how long they queued",
            Self::Completion => "when jobs ended",
            Self::Response => "how long they took in all",
            Self::Priority => "their priorities",
            Self::Patience => "their patience",
            Self::Stations => "their service at the stations",
        }
    }

    pub const COUNT: usize = 10;

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        ROLES.iter().map(|row| row.0)
    }

    pub fn word(self) -> &'static str {
        ROLES[self as usize].1
    }

    pub fn flag(self) -> String {
        format!("--{}{}", self.word(), if self == Self::Patience { "-column" } else { "" })
    }

    pub fn is_instant(self) -> bool {
        matches!(self, Self::Arrival | Self::Start | Self::Completion)
    }

    /// The column that the user gave for this role.
    pub fn given(self, options: &ReadOptions) -> Option<&str> {
        let ReadOptions {
            arrival,
            interarrival,
            service,
            start,
            delay,
            completion,
            response,
            priority,
            patience_column,
            ..
        } = options;
        [
            arrival,
            interarrival,
            service,
            start,
            delay,
            completion,
            response,
            priority,
            patience_column,
            &None,
        ][self as usize]
            .as_deref()
    }

    /// The role of a header such as `Arrival Time`, `service_ms` or `startedAt`.
    pub fn usual_for(header: &str) -> Option<Self> {
        Self::of_stem(&stem_and_unit(header).0)
    }

    /// As [`Self::usual_for`], but also for `call_answered` or `Arrival Time (AT)`.
    pub fn likely_for(header: &str) -> Option<Self> {
        let is_initials = |end: &str| {
            end.len() <= 7
                && end
                    .trim_end_matches([')', ']'])
                    .bytes()
                    .all(|byte| byte.is_ascii_uppercase() || byte == b'.')
        };
        let bare = header
            .rsplit_once(['(', '['])
            .filter(|(_, end)| is_initials(end))
            .map_or(header, |(bare, _)| bare);
        let stem = stem_and_unit(bare).0;
        let mut stems = std::iter::once(&*stem)
            .chain(SUBJECTS.iter().filter_map(|subject| stem.strip_prefix(subject)));
        stems.find_map(|stem| {
            let further = FURTHER_NAMES
                .iter()
                .find(|(_, names)| names.split(' ').any(|name| is_spelling(stem, name)));
            Self::of_stem(stem).or(further.map(|row| row.0))
        })
    }

    fn of_stem(stem: &str) -> Option<Self> {
        ROLES
            .iter()
            .find(|(_, _, names)| names.iter().any(|name| is_spelling(stem, name)))
            .map(|row| row.0)
    }
}

/// Whether a cell is a name that a header would have: a usual one, or one that a flag gives.
pub(crate) fn names_a_column(cell: &str, options: &ReadOptions) -> bool {
    let is_given = |given: &str| {
        given.trim().to_lowercase() == cell.to_lowercase() && given.trim().parse::<i32>().is_err()
    };
    ColumnRole::usual_for(cell).is_some()
        || ColumnRole::all().filter_map(|role| role.given(options)).any(is_given)
}

/// A priority in words, as a number.
pub(super) fn rank_of_word(word: &str) -> Option<f64> {
    let scale = [
        "lowest trivial",
        "low minor",
        "medium normal moderate",
        "high major",
        "highest urgent",
        "critical",
        "blocker emergency",
    ];
    let rank = scale
        .iter()
        .position(|words| words.split(' ').any(|known| known.eq_ignore_ascii_case(word)))?;
    Some(rank as f64 + 1.0)
}

/// What a column of dates is the date of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DateOf {
    Row,
    ColumnRole(ColumnRole),
}

/// By a header such as `Date` or `arrival_day`.
pub(super) fn date_of(header: &str) -> Option<DateOf> {
    let is_date = |word: &String| {
        ["date", "day", "datum", "fecha", "data", "dia", "jour", "tag", "tanggal", "tgl"]
            .contains(&&**word)
    };
    let (date, rest): (Vec<_>, Vec<_>) = words(header).into_iter().partition(is_date);
    date.first()?;
    if rest.is_empty() {
        Some(DateOf::Row)
    } else {
        ColumnRole::of_stem(&rest.concat()).map(DateOf::ColumnRole)
    }
}

/// What the last part of `1:30` is, under a header such as `service (hh:mm)` or `service (h)`.
pub(super) fn last_part_of(header: &str) -> Option<Unit> {
    let lower = header.to_lowercase();
    if lower.contains("m:ss") {
        return Some(Unit::Second);
    }
    (lower.contains("h:mm") || unit_of(header) == Some(Unit::Hour)).then_some(Unit::Minute)
}

/// The unit that a header gives.
pub(super) fn unit_of(header: &str) -> Option<Unit> {
    stem_and_unit(header).1
}

/// A header's letters in lower case without its unit, and that unit.
fn stem_and_unit(header: &str) -> (String, Option<Unit>) {
    let mut words = words(header);
    while header.contains(':')
        && words.pop_if(|word| ["h", "hh", "m", "mm", "ss"].contains(&word.as_str())).is_some()
    {
    }
    if let [rest @ .., last] = &words[..]
        && !rest.is_empty()
        && let Some(unit) = Unit::from_word(last.as_bytes())
    {
        let stem = rest.strip_suffix(&["in".to_owned()]).unwrap_or(rest).concat();
        // In `server_d` the letter is more likely a name, and `bytes_per_sec` is no time.
        let is_plain = last.len() > 1
            || header.ends_with([')', ']'])
            || last == "s"
            || ColumnRole::of_stem(&stem).is_some();
        if is_plain && !stem.ends_with("per") {
            return (stem, Some(unit));
        }
    }
    let whole = words.concat();
    // `minutes` and `ms_taken` say a unit, but `min_latency` and `us_east` do not.
    let leading = words.first().filter(|first| {
        *first == "ms"
            || (first.len() > 3 && first.ends_with('s'))
            || (first.len() > 1 && words.len() == 1)
    });
    let leading = leading
        .filter(|_| !words.iter().any(|word| word == "per"))
        .and_then(|first| Unit::from_word(first.as_bytes()));
    let glued =
        (1..whole.len()).filter_map(|at| whole.split_at_checked(at)).find(|(stem, unit)| {
            unit.len() > 1
                && ColumnRole::of_stem(stem).is_some()
                && Unit::from_word(unit.as_bytes()).is_some()
        });
    match glued {
        Some((stem, unit)) => (stem.to_owned(), Unit::from_word(unit.as_bytes())),
        None => (whole, leading),
    }
}

/// Divides at everything but letters and digits, and where `camelCase` turns.
pub(super) fn words(header: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut was_lower = false;
    for c in header.chars().take(200) {
        if c.is_uppercase() && was_lower {
            spaced.push(' ');
        }
        was_lower = c.is_lowercase();
        spaced.extend(c.to_lowercase());
    }
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// What a sheet calls a column that counts the jobs of each interval.
pub(crate) const COUNT_NAMES: [&str; 8] =
    ["count", "calls", "arrivals", "offered", "volume", "jobs", "requests", "contacts"];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_names_and_their_units() {
        for (header, role, unit) in [
            ("Arrival Times", Some(ColumnRole::Arrival), None),
            ("inter-arrival (min)", Some(ColumnRole::Interarrival), Some(Unit::Minute)),
            ("durationMs", Some(ColumnRole::Response), Some(Unit::Millisecond)),
            ("SERVICE_TIME_IN_SECONDS", Some(ColumnRole::Service), Some(Unit::Second)),
            ("latencyus", Some(ColumnRole::Response), Some(Unit::Microsecond)),
            ("times", Some(ColumnRole::Arrival), None),
            ("service_name", None, None),
            ("server_d", None, None),
            ("minutes", None, Some(Unit::Minute)),
            ("ms_taken", None, Some(Unit::Millisecond)),
            ("min_latency", None, None),
            ("service (hh:mm)", Some(ColumnRole::Service), None),
        ] {
            assert_eq!((ColumnRole::usual_for(header), unit_of(header)), (role, unit), "{header}");
        }
    }
}
