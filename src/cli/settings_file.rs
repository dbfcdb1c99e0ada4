//! `--settings FILE.toml`: flags from a file, under those of the command line.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, ArgAction, Command, ValueHint};
use lindley::{Error, Result};
use toml::Value;

use crate::input_file::read_small_file;
use crate::words::quoted;

const MOST_BYTES: u64 = 1 << 20;

/// The words of a command line, with the flags of its settings file put in.
pub(super) fn expanded(words: &[OsString], all: &Command) -> Result<Vec<OsString>> {
    let flags = &words[..words.iter().position(|word| word == "--").unwrap_or(words.len())];
    let file = flags.iter().enumerate().find_map(|(place, word)| {
        match word.to_str()?.strip_prefix("--settings")? {
            "" => flags.get(place + 1).cloned(),
            rest => rest.strip_prefix('=').map(OsString::from),
        }
    });
    let command = flags.iter().find_map(|word| all.find_subcommand(word));
    let (Some(file), Some(command)) = (file, command) else { return Ok(words.to_vec()) };
    let path = Path::new(&file);
    let added =
        of_file(path, command, all, flags).map_err(|error| error.in_file(path.display()))?;
    Ok([flags, &added, &words[flags.len()..]].concat())
}

fn of_file(
    path: &Path,
    command: &Command,
    all: &Command,
    given: &[OsString],
) -> Result<Vec<OsString>> {
    let text = String::from_utf8_lossy(&read_small_file(path, MOST_BYTES)?).into_owned();
    let text = text.trim_start_matches('\u{feff}');
    let line_at = |offset: usize| 1 + text[..offset].matches('\n').count() as u64;
    let table: indexmap::IndexMap<toml::Spanned<String>, Value> =
        toml::from_str(text).map_err(|error| {
            let refusal = Error::usage(error.message().trim().to_owned())
                .hint("a line for each flag, such as servers = 4 or patience = \"2s\"");
            error
                .span()
                .into_iter()
                .fold(refusal, |refusal, span| refusal.at_line(line_at(span.start)))
        })?;
    let mut words = Vec::new();
    for (key, value) in table {
        let name = key.get_ref().trim_start_matches('-').replace('_', "-");
        let mut flags = command.get_arguments().chain(all.get_arguments());
        let flag = flags.find(|flag| flag.get_long() == Some(&name) && name != "settings");
        let unknown = || {
            Error::usage(format!("{} is no flag of {}", quoted(key.get_ref()), command.get_name()))
                .hint(format!("lindley {} --help", command.get_name()))
        };
        let own = flag.ok_or_else(unknown).and_then(|flag| match is_given(flag, &name, given) {
            true => Ok(Vec::new()),
            false => spelled(flag, &name, &value, path.parent().unwrap_or(Path::new(""))),
        });
        words.extend(own.map_err(|error| error.at_line(line_at(key.span().start)))?);
    }
    Ok(words)
}

fn is_given(flag: &Arg, name: &str, words: &[OsString]) -> bool {
    words.iter().map(|word| word.to_string_lossy()).any(|word| match word.strip_prefix("--") {
        Some(long) => long.split('=').next() == Some(name),
        None => flag.get_short().is_some_and(|short| word.starts_with(&format!("-{short}"))),
    })
}

fn spelled(flag: &Arg, name: &str, value: &Value, folder: &Path) -> Result<Vec<OsString>> {
    if !flag.get_action().takes_values() {
        let is_on =
            value.as_bool().ok_or_else(|| Error::usage(format!("{name} is true or false")))?;
        return Ok(Vec::from_iter(is_on.then(|| format!("--{name}").into())));
    }
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let text = |item: &Value| match item {
        Value::String(text) => Ok(located(flag, text, folder)),
        Value::Integer(number) => Ok(number.to_string()),
        Value::Float(number) => Ok(number.to_string()),
        Value::Datetime(time) => Ok(time.to_string()),
        other => Err(Error::usage(format!(
            "{name} takes text, a number or a list of those, not a {}",
            other.type_str()
        ))),
    };
    let mut texts = items.iter().map(text).collect::<Result<Vec<_>>>()?;
    // A list of plain numbers is one value, even of a flag that may be repeated for classes.
    if !texts.is_empty()
        && (!matches!(flag.get_action(), ArgAction::Append) || !items.iter().any(Value::is_str))
    {
        texts = vec![texts.join(",")];
    }
    Ok(texts.iter().map(|text| format!("--{name}={text}").into()).collect())
}

/// A value with any path in it made relative to the settings file.
fn located(flag: &Arg, value: &str, folder: &Path) -> String {
    let beside = |path: &str| folder.join(path).to_string_lossy().into_owned();
    let placeholder =
        flag.get_value_names().and_then(<[_]>::first).map_or("", |name| name.as_str());
    let is_path = match flag.get_long() {
        Some("preset") => value.ends_with(".toml"),
        Some("schedule" | "rate-profile") => !value.contains('='),
        _ => placeholder == "FILE" || flag.get_value_hint() == ValueHint::FilePath,
    };
    match value.strip_prefix("empirical:") {
        Some(path) => format!("empirical:{}", beside(path)),
        None if is_path && value != "-" => beside(value),
        None => value.into(),
    }
}
