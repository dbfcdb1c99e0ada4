//! What a simulation found.

use serde::ser::{Serialize, Serializer};
use serde_json::json;

use crate::query::path;
use crate::replay::{Conditions, Counts, Summary};
use crate::stats::{Check, Interval};
use crate::warning::Warning;

/// A figure's path, its mean and its interval.
pub(crate) type Estimated = (&'static str, Option<f64>, Interval);

type Figure = fn(&Summary) -> Option<f64>;

/// What is averaged over the replications. The first is the one whose width is asked for.
pub(super) const FIGURES: &[(&str, Figure)] = &[
    ("response.mean", |s| s.response.mean),
    ("response.sd", |s| s.response.sd),
    ("response.p95", |s| s.response.p95),
    ("response.p99", |s| s.response.p99),
    ("delay.mean", |s| s.delay.mean),
    ("delay.p95", |s| s.delay.p95),
    ("service.mean", |s| s.service.mean),
    ("interarrival.mean", |s| s.interarrival.mean),
    ("in_node.mean", |s| s.in_node.mean),
    ("in_queue.mean", |s| s.in_queue.mean),
    ("utilization", |s| s.utilization),
    ("throughput", |s| s.throughput),
    ("intensity", |s| s.intensity),
    ("arrival_rate", |s| s.arrival_rate),
    ("service_rate", |s| s.service_rate),
    ("busy_periods.mean_length", |s| s.busy_periods.mean_length),
    ("busy_periods.mean_jobs", |s| s.busy_periods.mean_jobs),
    ("window.length", |s| Some(s.window.length)),
    ("window.overtime", |s| s.window.overtime),
];

#[derive(Clone, Debug)]
pub(crate) struct Simulation {
    pub in_seconds: bool,
    pub scenario: Conditions,
    pub replications: usize,
    pub confidence: f64,
    pub warmup: u64,
    pub jobs: Counts,
    pub estimates: Vec<Estimated>,
    /// Each technique that was used, with the share of the mean response's variance that it saved.
    pub saved: Vec<(&'static str, Option<f64>)>,
    /// Of the first replication in which one failed, and else of the first.
    pub checks: Vec<Check>,
    pub warnings: Vec<Warning>,
}

impl Serialize for Simulation {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut value = json!({
            "unit": self.in_seconds.then_some("s"),
            "replications": self.replications,
            "warmup": self.warmup,
            "jobs": self.jobs,
        });
        self.estimates.iter().for_each(|(at, mean, _)| path::insert(&mut value, at, json!(mean)));
        path::insert(&mut value, "intervals.confidence", json!(self.confidence));
        self.estimates.iter().for_each(|(at, _, interval)| {
            path::insert(&mut value, &format!("intervals.{at}"), json!(interval))
        });
        self.saved.iter().for_each(|(name, share)| {
            path::insert(&mut value, &format!("variance_saved.{name}"), json!(share))
        });
        value["checks"] = json!(self.checks);
        value["scenario"] = json!(self.scenario);
        value["warnings"] = json!(self.warnings);
        value.serialize(serializer)
    }
}
