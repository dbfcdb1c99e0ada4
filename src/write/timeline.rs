//! The timeline file: a row for each interval, with the paths of a replay.

use std::io::Write;

use serde_json::{Value, json};

use super::csv::write_csv;
use super::file::OutputFile;
use crate::error::{Error, Result};
use crate::numeric::float::ratio;
use crate::replay::Summary;
use crate::view::prefixed;

pub(crate) const TIMELINE_FORMATS: &[&str] = &["csv", "jsonl", "ndjson", "json"];

pub(crate) fn write_timeline(
    replays: &[(Option<&str>, &Summary)],
    file: &mut OutputFile,
) -> Result<()> {
    file.check_format(TIMELINE_FORMATS)?;
    if replays.is_empty() || replays.iter().any(|(_, summary)| summary.detail.timeline.is_none()) {
        return Err(Error::usage("no timeline was kept").hint("--bucket T"));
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

/// `from` and `to` count from the origin, as the flags of those names do.
fn rows(summary: &Summary) -> impl Iterator<Item = Value> {
    let detail = &summary.detail;

    let buckets = detail
        .timeline
        .iter()
        .flat_map(|timeline| timeline.iter().map(|(from, bucket)| (from, timeline.width, bucket)));
    buckets.map(move |(from, width, bucket)| {
        let per_job = bucket.completed as f64 * detail.clock.ticks_per_unit();
        // The last interval ends with the window, unless jobs are still turned away after it.
        let length = if bucket.length > 0.0 { bucket.length } else { width };
        let longest = (bucket.completed > 0).then(|| detail.clock.units(bucket.response_max));
        let capacity = detail.capacity(from, length);
        json!({
            "from": detail.clock.units(from),
            "to": detail.clock.units(from + length),
            "jobs": {
                "arrived": bucket.arrived,
                "completed": bucket.completed,
                "lost": bucket.lost,
                "abandoned": bucket.abandoned,
            },
            "arrival_rate": ratio(bucket.arrived as f64, detail.clock.units(length)),
            "intensity": capacity.speed.and_then(|speed| ratio(bucket.work, length * speed)),
            "delay": {"mean": ratio(bucket.delay, per_job)},
            "response": {"mean": ratio(bucket.response, per_job), "max": longest},
            "in_node": {"mean": ratio(bucket.node_area, bucket.length), "max": bucket.node_max},
            "in_queue": {"mean": ratio(bucket.queue_area, bucket.length)},
            "utilization": capacity.servers.and(bucket.utilization()),
            "servers": capacity.servers,
        })
    })
}
