//! Replays as the rows of a sweep.

use serde_json::Value;

use super::contention::bottleneck;
use super::prediction::nine_in_ten;
use super::preface::condition_parts;
use super::replay::replay_preface;
use super::rows::RowView;
use super::shown::without_distribution;
use crate::query::{Rows, path};
use crate::replay::Summary;
use crate::time::Shown;
use crate::words::counted;

impl RowView for Summary {
    const USUAL: &[&str] = &[
        "delay.mean",
        "response.mean",
        "response.p99",
        "other_reading.response.mean",
        "in_queue.mean",
        "utilization",
        "jobs.lost",
        "jobs.abandoned",
    ];

    fn beside(rows: &Rows<Self>) -> Vec<String> {
        ["low", "high"].map(|end| format!("ranges.{}.{end}", rows.metric)).into()
    }

    fn percentiles(&self) -> &[f64] {
        &self.scenario.scenario.percentiles
    }

    /// With the part of the scenario that all rows share.
    fn title(rows: &Rows<Self>) -> String {
        let mut solved = rows.results.iter().flatten();
        let Some(first) = solved.next() else { return String::new() };
        let mut shared = condition_parts(&first.scenario);
        shared.retain(|part| {
            solved.clone().all(|other| condition_parts(&other.scenario).contains(part))
        });
        let shared = shared.join(", ");
        let is_alike = solved.all(|other| other.jobs.arrived == first.jobs.arrived);
        let jobs = if is_alike {
            format!(" of {}", counted(first.jobs.arrived, "job"))
        } else {
            String::new()
        };
        let is_drawn = rows.results.iter().flatten().any(|row| row.scenario.is_uncertain);
        let single = if is_drawn { ", each one random draw" } else { "" };
        let draws = first.replications.map_or(single.into(), |count| {
            format!(", each the mean of {}", counted(count as u64, "draw"))
        });
        let colon = if shared.is_empty() { "" } else { ": " };
        format!("{}{jobs}{draws}{colon}{shared}", counted(rows.results.len() as u64, "replay"))
    }

    fn preface(rows: &Rows<Self>) -> String {
        format!(
            "{}{}\n",
            rows.results.iter().flatten().next().map(replay_preface).unwrap_or_default(),
            Self::title(rows)
        )
    }

    fn remarks(rows: &Rows<Self>) -> Vec<String> {
        let mut solved = rows.results.iter().flatten();
        let ranges = solved.clone().find_map(|row| {
            row.ranges.as_ref().filter(|ranges| ranges.of.contains_key(&rows.metric))
        });
        let range = ranges.map(|ranges| {
            format!(
                "{} a {} between the low and the high.",
                nine_in_ten(ranges.is_of_days),
                path::words(&rows.metric)
            )
        });
        let adds_load = solved.clone().any(|row| row.scenario.adds_load);
        range
            .into_iter()
            .chain(solved.next().and_then(|first| bottleneck(first, adds_load)))
            .collect()
    }

    fn shown(&self) -> Shown {
        Summary::shown(self)
    }

    fn checks_hold(&self) -> bool {
        self.all_checks().all(|check| check.ok)
    }

    fn trim(row: &mut Value) {
        without_distribution(row);
    }
}
