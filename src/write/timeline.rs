//! The timeline file: a row for each interval, with the paths of a replay.

use std::io::Write;

use serde_json::Value;

use super::csv::write_csv;
use super::file::OutputFile;
use crate::error::{Error, Result};

use crate::replay::{Summary, timeline_rows};
use crate::view::prefixed;

pub(crate) const TIMELINE_FORMATS: &[&str] = &["csv", "jsonl", "ndjson", "json"];

pub(crate) fn write_timeline(
    replays: &[(Option<&str>, &Summary)],
    file: &mut OutputFile,
) -> Result<()> {
    file.check_format(TIMELINE_FORMATS)?;
    if replays.is_empty() || replays.iter().any(|(_, summary)| summary.detail.timeline.is_none()) {
        return Err(Error::usage("no timeline was kept").hint("--per T or --bucket T"));
    }
    let all = || {
        replays.iter().flat_map(|&(group, summary)| {
            rows(summary).map(move |row| {
                group.into_iter().fold(row, |row, name| prefixed("group", name.into(), row))
            })
        })
    };
    match file.extension().as_str() {
        "jsonl" | "ndjson" => Ok(all().try_for_each(|row| writeln!(file, "{row}"))?),
        "json" => {
            all().enumerate().try_for_each(|(index, row)| {
                write!(file, "{}\n{row}", if index == 0 { '[' } else { ',' })
            })?;
            Ok(writeln!(file, "{}]", if all().next().is_some() { '\n' } else { '[' })?)
        }
        _ => write_csv(&|row| all().for_each(row), file),
    }
}

fn rows(summary: &Summary) -> impl Iterator<Item = Value> {
    summary.detail.timeline.iter().flat_map(|series| timeline_rows(series, &summary.detail))
}
