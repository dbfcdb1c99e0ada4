//! The text of a simulation.

use super::numbers::{Scale, UNDEFINED, percent, precise};
use super::shown::View;
use super::table::Table;
use crate::query::{Percentile, path};
use crate::stats::Estimate;
use crate::study::Simulation;
use crate::time::Shown;
use crate::warning::Warning;
use crate::words::{counted, thousands};

const SHOWN: [(&str, &str, &str); 10] = [
    ("interarrival.mean", "interarrival", "r̄"),
    ("service.mean", "service", "s̄"),
    ("delay.mean", "delay", "d̄"),
    ("response.mean", "response", "w̄"),
    ("response.p99", "its p99", ""),
    ("in_node.mean", "in the node", "l̄"),
    ("in_queue.mean", "in the queue", "q̄"),
    ("utilization", "utilization", "x̄"),
    ("throughput", "throughput", ""),
    ("window.overtime", "overtime", ""),
];

impl View for Simulation {
    fn text(&self) -> String {
        let counts = [(self.jobs.lost, "lost"), (self.jobs.abandoned, "abandoned")];
        let unserved: String = counts
            .iter()
            .filter(|count| count.0 > 0)
            .map(|(count, word)| format!(", {} {word}", thousands(*count)))
            .collect();
        let warmup = if self.warmup > 0 {
            format!(", after a warm-up of {} in each", counted(self.warmup, "job"))
        } else {
            String::new()
        };
        let outline = format!(
            "{} of {}: {} in all{unserved}{warmup}",
            counted(self.replications as u64, "replication"),
            self.scenario,
            counted(self.jobs.arrived, "job")
        );

        let scale = Scale::suiting(Shown::of(self.unit.is_some()), self.response().mean);
        let mut table = Table::new(
            2,
            [
                "",
                "",
                "mean",
                &format!("{}% interval", (1e6 * self.confidence).round() / 1e4),
                "width",
            ],
        );
        let is_further = |at: &&String| {
            !at.starts_with("classes.")
                && (at.ends_with(".within")
                    || Percentile::named_by(at)
                        .is_some_and(|named| !Percentile::USUAL.contains(&named)))
        };
        let further =
            self.estimates.keys().filter(is_further).map(|at| (at.as_str(), at.as_str(), ""));
        for (at, words, symbol) in SHOWN.into_iter().chain(further) {
            let Some(Estimate { mean: Some(mean), interval }) = self.estimate(at) else {
                continue;
            };
            let scale = if path::is_time(at) { scale } else { Scale::suiting(Shown::Bare, None) };
            let shown = |value: f64| precise(scale.of(value));
            let range = interval.low.zip(interval.high).map_or(UNDEFINED.into(), |(low, high)| {
                format!("{} to {}", shown(low), shown(high))
            });
            table.row(
                [&scale.heading(words), symbol],
                [shown(mean), range, scale.number(interval.width)],
            );
        }
        let saved = self.saved.iter().map(|(name, share)| match share {
            Some(share @ 0.0..) => format!(
                "--{} saved {} of the variance of the mean response\n",
                name.replace('_', "-"),
                percent(*share)
            ),
            _ => format!(
                "--{} saved none of the variance of the mean response\n",
                name.replace('_', "-")
            ),
        });
        let checks = if self.checks_hold() {
            "checks: all hold in every replication"
        } else {
            "CHECK FAILED: --format json says which"
        };
        format!("{outline}\n\n{table}\n{}{checks}\n", saved.collect::<String>())
    }

    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn checks_hold(&self) -> bool {
        self.checks.iter().all(|check| check.ok)
    }
}
