//! Replays as the rows of a sweep.

use serde_json::Value;

use super::preface::condition_parts;
use super::replay::replay_preface;
use super::rows::RowView;
use super::shown::without_distribution;
use crate::query::Rows;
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
