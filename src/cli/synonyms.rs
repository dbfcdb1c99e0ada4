//! The flags and commands that people try first, and those that they want.

use clap::Command;
use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue};

/// Some words, the flag or command that a hint needs to exist, and that hint.
const HINTS: [(&str, &str, &str); 14] = [
    (
        "workers threads-per-worker concurrency agents processes",
        "servers",
        "--servers N tries another number; --logged-servers N says how many the log's server had",
    ),
    (
        "slo sla threshold goal objective assert fail-if p95 p99 service-level",
        "target",
        "--target states what must hold, such as --target 'p99<=250ms'",
    ),
    (
        "load growth factor multiplier scale",
        "traffic",
        "--traffic F replays F times as many jobs; --scale-service F makes each take longer",
    ),
    (
        "cpus cpu vcpus",
        "cores",
        "--cores K tries another number; --logged-cores K says how many the log's server had",
    ),
    (
        "queue-size queue-length queue-limit backlog max-queue buffer",
        "capacity",
        "--capacity K is the room for jobs, those in service included",
    ),
    (
        "latency duration-column response-time",
        "response",
        "--response COL names the column of logged durations",
    ),
    ("timestamp time", "arrival", "--arrival COL or --completion COL names the column of instants"),
    ("json csv", "format", "--format json or --format csv"),
    (
        "group-by groupby",
        "by",
        "--by COL studies each group by itself; --class COL keeps them in one queue",
    ),
    ("filter", "where", "--where COL=V keeps some rows"),
    (
        "interval every hourly",
        "per",
        "--per 1h holds each hour to the targets, and sets the intervals of --timeline",
    ),
    ("config", "settings", "--settings FILE.toml reads flags from a file"),
    (
        "run analyze analyse predict whatif what-if check",
        "",
        "replay answers a what-if about a trace, and holds it to a --target",
    ),
    (
        "capacity plan size roster",
        "",
        "headroom finds how far traffic can grow or how many servers it takes, and staff does so for each hour",
    ),
];

/// Adds a tip to clap's refusal of a word that stands for a flag of this `command`, or for a command.
pub(super) fn with_hint(mut error: clap::Error, command: Option<&Command>) -> clap::Error {
    let (kind, is_flag) = match error.kind() {
        clap::error::ErrorKind::UnknownArgument => (ContextKind::InvalidArg, true),
        clap::error::ErrorKind::InvalidSubcommand => (ContextKind::InvalidSubcommand, false),
        _ => return error,
    };
    let tried = error.get(kind).map(ToString::to_string).unwrap_or_default();
    let exists = |name: &str| match is_flag {
        true => {
            name == "settings"
                || command.is_some_and(|own| {
                    own.get_arguments()
                        .any(|flag| flag.get_long() == Some(name) && !flag.is_hide_set())
                })
        }
        false => name.is_empty(),
    };
    let fits = |hint: &&(&str, &str, &str)| {
        hint.0.split(' ').any(|word| word == tried.trim_start_matches('-')) && exists(hint.1)
    };
    if let Some((.., hint)) = HINTS.iter().find(fits) {
        error.remove(ContextKind::Usage);
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::SuggestedSubcommand);
        error
            .insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![StyledStr::from(*hint)]));
    }
    error
}
