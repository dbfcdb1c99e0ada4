//! Replays as the rows of a sweep.

use serde_json::Value;

use super::rows::RowView;
use super::shown::without_distribution;
use crate::query::Rows;
use crate::replay::Summary;
use crate::words::counted;

impl RowView for Summary {
    const USUAL: &[&str] = &[
        "delay.mean",
        "response.mean",
        "response.p99",
        "in_queue.mean",
        "utilization",
        "jobs.lost",
        "jobs.abandoned",
    ];

    /// With the part of the scenario that all rows share.
    fn title(rows: &Rows<Self>) -> String {
        let mut solved = rows.results.iter().flatten();
        let Some(first) = solved.next() else { return String::new() };
        let mut shared = first.scenario.parts();
        shared.retain(|part| solved.clone().all(|other| other.scenario.parts().contains(part)));
        let shared = shared.join(", ");
        format!(
            "{} of {}{}{shared}",
            counted(rows.results.len() as u64, "replay"),
            counted(first.jobs.arrived, "job"),
            if shared.is_empty() { "" } else { ": " }
        )
    }

    fn preface(rows: &Rows<Self>) -> String {
        format!(
            "{}{}\n",
            rows.results.iter().flatten().next().map(Summary::preface).unwrap_or_default(),
            Self::title(rows)
        )
    }

    fn in_seconds(&self) -> bool {
        self.unit.is_some()
    }

    fn checks_hold(&self) -> bool {
        self.checks.iter().all(|check| check.ok)
    }

    fn trim(row: &mut Value) {
        without_distribution(row);
    }
}
