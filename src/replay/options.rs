//! The library's ways to replay a trace.

use super::events::EventRecord;
use super::measures::Collect;
use super::plot_data::Chart;
use super::record::JobRecord;
use super::runner::Runner;
use super::scenario::Scenario;
use super::summary::Summary;
use super::watcher::Watcher;
use crate::error::Result;
use crate::settings::settings;
use crate::time::Time;
use crate::trace::Trace;

/// Replays a trace, in one pass and constant memory unless the scenario reorders it, sets its
/// intensity or asks for replications.
pub fn replay(trace: &Trace, scenario: &Scenario) -> Result<Summary> {
    Replay::default().run(trace, scenario)
}

settings! {
    /// A replay that keeps more than the summary.
    #[derive(Clone, Debug, Default)]
    pub struct Replay {
        "Output" {
            /// The length of the intervals of the timeline and of the charts, counted from the origin.
            bucket: Option<Time> = Time "T";
            /// Count the jobs in the node at these times.
            at: Vec<Time> = Repeated "T";
            /// Add intervals for the mean delay and response at this level, by batch means: `0.95`.
            confidence: Option<f64> = Number "LEVEL";
            /// What the plot draws in place of the usual: `cumulative` arrivals and departures, a `gantt`
            /// chart, or the `timeline` of load and queue.
            chart: Option<Chart> = Choice "NAME";
            /// Keep what a plot needs.
            plot: bool = Implied;
            /// Keep a timeline in the intervals of the scenario's `per`, if there is no `bucket`.
            timeline: bool = Implied;
        }
    }
}

impl Replay {
    /// Replays a trace.
    pub fn run(&self, trace: &Trace, scenario: &Scenario) -> Result<Summary> {
        self.runner().run(trace, scenario)
    }

    /// Replays a trace and shows `each` every job, in order of arrival. The trace is
    /// [loaded](Trace::load) first, so that no job is shown from a trace that proves bad. Of several
    /// replications, the jobs are those of the first.
    pub fn run_with_jobs(
        &self,
        trace: &Trace,
        scenario: &Scenario,
        mut each: impl FnMut(&JobRecord<'_>) -> Result<()>,
    ) -> Result<Summary> {
        self.runner().watch(trace, scenario, Some(Watcher::Jobs(&mut each)))
    }

    /// As [`Self::run_with_jobs`], but shows `each` every event, in order.
    pub fn run_with_events(
        &self,
        trace: &Trace,
        scenario: &Scenario,
        mut each: impl FnMut(&EventRecord<'_>) -> Result<()>,
    ) -> Result<Summary> {
        self.runner().watch(trace, scenario, Some(Watcher::Events(&mut each)))
    }

    fn runner(&self) -> Runner {
        let Self { bucket, at, confidence, chart, plot, timeline } = self.clone();
        let plot = plot || chart.is_some();
        let collect = Collect {
            at,
            bucket,
            timeline,
            confidence,
            plot,
            chart,
            whole_distribution: true,
            ..Collect::default()
        };
        Runner { collect, baseline: true, other_reading: true, ranges: true }
    }
}
