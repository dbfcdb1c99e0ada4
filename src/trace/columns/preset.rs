//! Kinds of log that are known by name. Each is a row of settings over the one reader.

use super::rule::{Action, Condition};
use crate::error::{Result, named};
use crate::time::Unit;
use crate::trace::format::Position::{FromEnd, Index};
use crate::trace::format::{Columns, LogField, LogFormat, Position, Syntax};
use crate::trace::options::LoggedAs;
use crate::trace::role::Role;

#[derive(Debug)]
pub(crate) struct Preset {
    pub name: &'static str,
    pub syntax: Syntax,
    /// Columns by which a file is known as this kind without being named so.
    pub implied_by: &'static [&'static str],
    /// The stamp first, then the duration: the file must have these two. It may have the others.
    pub columns: &'static [(Role, &'static str)],
    pub time_unit: Option<Unit>,
    pub duration_unit: Unit,
    /// A rule about a column that the file lacks is left out.
    pub rules: &'static [(&'static str, Condition<&'static str>, Action)],
    /// The code and the words of the warning for the rows that a rule finds doubtful.
    pub doubt: (&'static str, &'static str),
    pub logged_as: LoggedAs,
    /// What the report has to say about this kind of log.
    pub remark: Option<&'static str>,
}

const BASE: Preset = Preset {
    name: "",
    syntax: Syntax::Any,
    implied_by: &[],
    columns: &[],
    time_unit: None,
    duration_unit: Unit::Millisecond,
    rules: &[],
    doubt: ("", ""),
    logged_as: LoggedAs::Ps,
    remark: None,
};

const ONE_SERVER_EACH: Option<&str> =
    Some("each job takes one server, whatever its processor count");

/// Of rows that share a name, the first whose stamp the file has is taken.
const PRESETS: [Preset; 8] = [
    Preset {
        name: "jmeter",
        implied_by: &["timeStamp", "elapsed", "label"],
        columns: &[(Role::Arrival, "timeStamp"), (Role::Response, "elapsed")],
        time_unit: Some(Unit::Millisecond),
        // Sub-samples take their parent's label and a number; a transaction sums up its samples.
        rules: &[
            ("label", Condition::EndsWith("-0"), Action::Doubtful),
            (
                "responseMessage",
                Condition::Contains("Number of samples in transaction"),
                Action::Doubtful,
            ),
        ],
        doubt: (
            "sub_samples",
            "may be sub-samples or transactions, whose time is then counted twice; --where \
             label!=NAME leaves them out",
        ),
        remark: Some(
            "in a load test arrivals depend on the responses, and in a replay they do not",
        ),
        ..BASE
    },
    Preset {
        name: "k6",
        columns: &[(Role::Completion, "data.time"), (Role::Response, "data.value")],
        rules: &[
            ("metric", Condition::IsNot("http_req_duration"), Action::LeaveOut),
            ("type", Condition::IsNot("Point"), Action::LeaveOut),
        ],
        remark: Some(
            "in a load test arrivals depend on the responses, and in a replay they do not",
        ),
        ..BASE
    },
    Preset {
        name: "k6",
        columns: &[(Role::Completion, "timestamp"), (Role::Response, "metric_value")],
        rules: &[("metric_name", Condition::IsNot("http_req_duration"), Action::LeaveOut)],
        remark: Some(
            "in a load test arrivals depend on the responses, and in a replay they do not",
        ),
        ..BASE
    },
    Preset {
        name: "nginx",
        syntax: Syntax::Log(&LogFormat {
            advice: "$request_time at the end of nginx's log_format",
            ..WEB_SERVER
        }),
        columns: &[(Role::Completion, "time"), (Role::Response, "last")],
        duration_unit: Unit::Second,
        rules: &[("last", Condition::Lacks("."), Action::Doubtful)],
        doubt: (
            "suspect_column",
            "may not end in $request_time, which always has decimals; --response -2 takes the \
             field before",
        ),
        ..BASE
    },
    Preset {
        name: "apache",
        syntax: Syntax::Log(&LogFormat {
            advice: "%D at the end of Apache's LogFormat",
            ..WEB_SERVER
        }),
        columns: &[(Role::Arrival, "time"), (Role::Response, "last")],
        duration_unit: Unit::Microsecond,
        ..BASE
    },
    Preset {
        name: "haproxy",
        syntax: Syntax::Log(&HAPROXY),
        columns: &[(Role::Arrival, "time"), (Role::Response, "total")],
        rules: &[
            ("total", Condition::Is("-1"), Action::Unfinished),
            ("total", Condition::Contains("+"), Action::Doubtful),
        ],
        doubt: (
            "early_durations",
            "may be too short: a + marks a time that option logasap took before the reply was sent",
        ),
        ..BASE
    },
    Preset {
        name: "swf",
        syntax: Syntax::Blanks,
        columns: &[(Role::Arrival, "2"), (Role::Service, "4"), (Role::Delay, "3")],
        time_unit: Some(Unit::Second),
        duration_unit: Unit::Second,
        rules: &[
            ("2", Condition::Is("-1"), Action::Unfinished),
            ("4", Condition::Is("-1"), Action::Unfinished),
            ("11", Condition::Is("2"), Action::Doubtful),
            ("11", Condition::Is("3"), Action::Doubtful),
            ("11", Condition::Is("4"), Action::Doubtful),
        ],
        doubt: (
            "partial_runs",
            "may be parts of a job that also has a line of its own; --where 11!=2 --where 11!=3 \
             --where 11!=4 leaves them out",
        ),
        logged_as: LoggedAs::Fcfs,
        remark: ONE_SERVER_EACH,
        ..BASE
    },
    Preset {
        name: "sacct",
        syntax: Syntax::Unquoted,
        columns: &[(Role::Arrival, "Submit"), (Role::Service, "Elapsed"), (Role::Start, "Start")],
        duration_unit: Unit::Second,
        rules: &[
            ("JobID", Condition::Contains("."), Action::LeaveOut),
            ("JobIDRaw", Condition::Contains("."), Action::LeaveOut),
            ("Start", Condition::Is("Unknown"), Action::Unfinished),
            ("Start", Condition::Is("None"), Action::Unfinished),
            ("End", Condition::Is("Unknown"), Action::Unfinished),
            ("State", Condition::Is("RUNNING"), Action::Unfinished),
            ("State", Condition::Is("PENDING"), Action::Unfinished),
            ("State", Condition::Is("SUSPENDED"), Action::Unfinished),
        ],
        logged_as: LoggedAs::Fcfs,
        remark: ONE_SERVER_EACH,
        ..BASE
    },
];

const fn field(name: &'static str, at: Position, part: Option<(Position, u8)>) -> LogField {
    LogField { name, at, part }
}

const WEB_SERVER: LogFormat = LogFormat {
    fields: &[
        field("time", Index(0), None),
        field("method", Index(1), Some((Index(0), b' '))),
        field("path", Index(1), Some((Index(1), b' '))),
        field("status", Index(2), None),
        field("bytes", Index(3), None),
        field("last", FromEnd(0), None),
    ],
    request_mark: None,
    fixed_fields: 3,
    advice: "",
};

const HAPROXY: LogFormat = LogFormat {
    fields: &[
        field("time", Index(0), None),
        field("frontend", Index(1), None),
        field("backend", Index(2), Some((Index(0), b'/'))),
        field("server", Index(2), Some((Index(1), b'/'))),
        field("total", Index(3), Some((FromEnd(0), b'/'))),
        field("status", Index(4), None),
        field("method", FromEnd(0), Some((Index(0), b' '))),
        field("path", FromEnd(0), Some((Index(1), b' '))),
    ],
    request_mark: Some((3, b'/')),
    fixed_fields: 0,
    advice: "",
};

fn by_name(name: &str) -> Result<&'static Preset> {
    let mut table: Vec<_> = PRESETS.iter().map(|preset| (preset.name, preset)).collect();
    table.dedup_by_key(|row| row.0);
    named("preset", name, &table)
}

pub(crate) fn syntax(name: Option<&str>) -> Result<Syntax> {
    name.map_or(Ok(Syntax::Any), |name| Ok(by_name(name)?.syntax))
}

/// The preset that is named, or else the one that the columns imply.
pub(crate) fn find(name: Option<&str>, columns: &Columns) -> Result<Option<&'static Preset>> {
    let Some(first) = name.map(by_name).transpose()? else {
        // The exact spelling of the stamp and the duration is as telling as a third column.
        let has = |name: &&str| matches!(columns.find(name), Ok(Some(_)));
        let is_spelled = |name: &&str| columns.names.iter().any(|known| known == name);
        let is_implied = |names: &[&str]| {
            !names.is_empty() && (names.iter().all(has) || names[..2].iter().all(is_spelled))
        };
        return Ok(PRESETS.iter().find(|preset| is_implied(preset.implied_by)));
    };
    let fits = |preset: &&Preset| {
        preset.name == first.name && matches!(columns.find(preset.columns[0].1), Ok(Some(_)))
    };
    Ok(PRESETS.iter().find(fits).or(Some(first)))
}
