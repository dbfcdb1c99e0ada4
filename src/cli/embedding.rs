//! The commands as calls from another program. The Python package is made of these.

use std::ffi::OsString;

use clap::{Arg, ArgAction};
use serde_json::{Map, Value, json};

use super::commands::{Cli, command};
use super::context::Context;
use super::output::CommandOutput;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::query::path;
use crate::report::Report;
pub use crate::trace::Frame;
use crate::trace::Input;
pub use crate::warning::CHECK_FAILED;
use crate::write::fields_of;

/// Runs the command that `words` spell, and gives its report if it has one. A `frame` takes the place
/// of the files that they name as the trace.
pub fn call(
    words: Vec<OsString>,
    frame: Option<Frame>,
    progress: Progress,
) -> Result<Option<Report>> {
    let cli = Cli::read(&words).map_err(refusal)?;
    // A pool of its own honours --threads in every call, and works after a fork.
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from)).build();
    let pool = pool.map_err(|error| Error::usage(error.to_string()).about("--threads"))?;
    let context = Context { words, progress, bar: None, input: frame.map(Input::Frame) };
    Ok(match pool.install(|| cli.run(&context))? {
        CommandOutput::Report(report, _) => Some(report),
        CommandOutput::Text(_) | CommandOutput::Silent => None,
    })
}

/// The first paragraph of clap's message. The rest is about the command line.
fn refusal(error: clap::Error) -> Error {
    let text = error.to_string();
    let first = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    Error::usage(first.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// Each command's help and flags.
pub fn describe() -> Value {
    let flag = |flag: &Arg| {
        Some(json!({
            "name": flag.get_long()?,
            "short": flag.get_short(),
            "help": flag.get_help().map(ToString::to_string),
            "heading": flag.get_help_heading(),
            "placeholder": flag.get_value_names().and_then(|names| Some(names.first()?.as_str())),
            "is_switch": !flag.get_action().takes_values(),
            "repeats": matches!(flag.get_action(), ArgAction::Append),
            "is_required": flag.is_required_set(),
        }))
    };
    let all = command();
    let commands = all.get_subcommands().map(|own| {
        let flags: Vec<_> =
            own.get_arguments().chain(all.get_arguments()).filter_map(flag).collect();
        let about = own.get_before_help().map(ToString::to_string);
        (own.get_name().to_owned(), json!({ "about": about, "flags": flags }))
    });
    Value::Object(commands.collect())
}

/// The lines of a report's CSV, each as a map from paths to values.
pub fn rows(report: &Report) -> Value {
    let mut rows = Vec::new();
    report.0.rows(&mut |row| {
        let fields = fields_of(&row).into_iter().map(|(path, value)| (path, value.clone()));
        rows.push(Value::Object(fields.collect::<Map<_, _>>()));
    });
    rows.into()
}

/// The keys that a path is made of.
pub fn keys(path: &str) -> Vec<String> {
    path::keys(path)
}
