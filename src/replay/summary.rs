//! The result of a replay. JSON, CSV, `--target` and `--metric` paths all come from this.

use serde::{Serialize, Serializer};

use super::plot_data::PlotData;
use super::scenario::Conditions;
use crate::figures::{Mean, as_map};
use crate::float::ratio;
use crate::node::Staffing;
use crate::stats::{Check, ClassTally, Interval, Moments, Occupancy, Sample, Tally, Timeline};
use crate::time::{Clock, Decimal};
use crate::trace::{Assumption, Observed, Reading};
use crate::warning::Warning;

/// What happened in a replay. Times are in seconds if the trace has a unit, and else in its own.
///
/// `None` marks what is undefined, such as the spread of one job. [`Report`](crate::Report) has the
/// figures that are no fields here.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// `Some("s")` if the trace has a unit.
    pub unit: Option<&'static str>,
    /// The counts of jobs.
    pub jobs: Counts,
    /// The stretch of time that is measured.
    pub window: Period,
    /// The gaps between arrivals, r̄.
    pub interarrival: Gaps,
    /// The service times of completed jobs, s̄.
    pub service: Times,
    /// Response minus service, d̄.
    pub delay: Times,
    /// Completion minus arrival, w̄.
    pub response: Times,
    /// 1 / r̄.
    pub arrival_rate: Option<f64>,
    /// 1 / s̄.
    pub service_rate: Option<f64>,
    /// Completions per unit of time.
    pub throughput: Option<f64>,
    /// The work asked for, as a share of what the servers can do. It may exceed 1.
    pub intensity: Option<f64>,
    /// The number of jobs in the node, l̄.
    pub in_node: Level,
    /// The number of jobs in the queue, q̄.
    pub in_queue: Level,
    /// The share of time that a server is busy, x̄.
    pub utilization: Option<f64>,
    /// The stretches in which the node is never empty for a positive time.
    pub busy_periods: BusyPeriods,
    /// The figures of each class, by its priority in ascending order.
    #[serde(serialize_with = "as_map")]
    pub classes: Vec<(String, Class)>,
    pub(crate) at: Vec<Probe>,
    pub(crate) observed: Observed,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) intervals: Option<Intervals>,
    /// The consistency checks.
    pub checks: Vec<Check>,
    pub(crate) reading: Reading,
    pub(crate) assumptions: Vec<Assumption>,
    pub(crate) scenario: Conditions,
    /// What its reader should know.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) detail: Box<Detail>,
}

/// What text, plots and files need beyond the figures.
#[derive(Clone, Debug)]
pub(crate) struct Detail {
    pub clock: Clock,
    pub staffing: Staffing,
    /// The start of the window, in ticks.
    pub from: f64,
    /// In ticks too.
    pub last_completion: f64,
    pub timeline: Option<Timeline>,
    pub curves: Option<PlotData>,
    /// The mean service that all jobs asked for, served or not.
    pub mean_asked: Option<f64>,

    /// The service times of each class, in ticks.
    pub class_services: Vec<Moments>,
}

/// Of the jobs that arrive inside the window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Counts {
    /// All of them.
    pub arrived: u64,
    /// Those that were served.
    pub completed: u64,
    /// Those that found the node full or closed.
    pub lost: u64,
    /// Those that ran out of patience.
    pub abandoned: u64,
    /// Those that were served with a delay above 0.
    pub delayed: u64,
    /// Rows that were bad or unfinished, and so never arrived.
    pub skipped: u64,
}

/// The window of a replay.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Period {
    #[serde(serialize_with = "as_number")]
    pub(crate) origin: Decimal,
    /// From the origin to the last completion, unless the scenario gives other ends.
    pub length: f64,
    /// How long after closing time the last job left, if there is a closing time.
    pub overtime: Option<f64>,
}

/// The gaps between arrivals.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Gaps {
    /// The mean.
    pub mean: Option<f64>,
    /// The standard deviation, dividing by n − 1.
    pub sd: Option<f64>,
    /// The coefficient of variation, sd / mean.
    pub cv: Option<f64>,
}

/// One time of the completed jobs. Percentiles are nearest-rank: exact up to 100,000 jobs, and
/// within 0.1% beyond.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Times {
    /// The mean.
    pub mean: Option<f64>,
    /// The standard deviation, dividing by n − 1.
    pub sd: Option<f64>,
    /// The coefficient of variation, sd / mean.
    pub cv: Option<f64>,
    /// The least.
    pub min: Option<f64>,
    /// The greatest.
    pub max: Option<f64>,
    /// The median.
    pub p50: Option<f64>,
    /// The 90th percentile.
    pub p90: Option<f64>,
    /// The 95th percentile.
    pub p95: Option<f64>,
    /// The 99th percentile.
    pub p99: Option<f64>,
    /// The 99.9th percentile.
    pub p999: Option<f64>,
}

/// A number of jobs over time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Level {
    /// Its time average.
    pub mean: Option<f64>,
    /// The most that lasted a positive time.
    pub max: u64,
    /// For the node, the share of time with 0, 1, 2, … jobs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distribution: Option<Vec<f64>>,
}

/// The busy periods that reach into the window.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BusyPeriods {
    /// How many there are.
    pub count: u64,
    /// Their mean length inside the window.
    pub mean_length: Option<f64>,
    /// The mean number of jobs that they take in.
    pub mean_jobs: Option<f64>,
}

/// The jobs of one priority.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Class {
    /// Their counts.
    pub jobs: Counts,
    /// Their delays.
    pub delay: Times,
    /// Their responses.
    pub response: Times,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Probe {
    pub time: f64,
    pub in_node: u32,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Intervals {
    pub confidence: f64,
    pub delay: Mean<Interval>,
    pub response: Mean<Interval>,
}

impl Summary {
    /// For one of many. In overload the distribution has an entry for nearly every job, and then it
    /// is left out.
    pub(crate) fn trimmed(mut self) -> Self {
        self.in_node.distribution.take_if(|shares| shares.len() > 1000);
        self
    }
}

impl Counts {
    pub(super) fn of(tally: &Tally) -> Self {
        let Tally { lost, abandoned, delayed, .. } = *tally;
        Self {
            arrived: tally.completed() + lost + abandoned,
            completed: tally.completed(),
            lost,
            abandoned,
            delayed,
            skipped: 0,
        }
    }
}

impl Gaps {
    pub(super) fn of(moments: &Moments, clock: &Clock) -> Self {
        // One division, so that 267 tenths are 26.7.
        let mean = (moments.count > 0)
            .then(|| moments.sum / (moments.count as f64 * clock.ticks_per_unit()));
        Self { mean, sd: moments.sd().map(|sd| clock.units(sd)), cv: moments.cv() }
    }
}

impl Times {
    pub(super) fn of(sample: &Sample, clock: &Clock) -> Self {
        let Gaps { mean, sd, cv } = Gaps::of(&sample.moments, clock);
        let [p50, p90, p95, p99, p999] =
            sample.percentiles([500, 900, 950, 990, 999]).map(|ticks| Some(clock.units(ticks?)));
        let [min, max] =
            [sample.moments.min, sample.moments.max].map(|ticks| mean.map(|_| clock.units(ticks)));
        Self { mean, sd, cv, min, max, p50, p90, p95, p99, p999 }
    }
}

impl Level {
    /// Of the node and of the queue, over a window of this length.
    pub(super) fn of(occupancy: &Occupancy, length: f64) -> [Self; 2] {
        let times = &occupancy.time_with[..=occupancy.node_max()];
        let in_node = Self {
            mean: ratio(occupancy.node_area(), length),
            max: occupancy.node_max() as u64,
            distribution: Some(times.iter().filter_map(|&time| ratio(time, length)).collect()),
        };
        let mean = ratio(occupancy.queue_area(), length);
        [in_node, Self { mean, max: occupancy.queue_max() as u64, distribution: None }]
    }
}

impl BusyPeriods {
    pub(super) fn of(occupancy: &Occupancy, jobs: Counts, clock: &Clock) -> Self {
        let count = occupancy.busy_periods;
        Self {
            count,
            mean_length: ratio(clock.units(occupancy.time_not_empty()), count as f64),
            mean_jobs: ratio((jobs.completed + jobs.abandoned) as f64, count as f64),
        }
    }
}

impl Class {
    pub(super) fn of(class: &ClassTally, clock: &Clock) -> Self {
        Self {
            jobs: Counts::of(&class.tally),
            delay: Times::of(&class.tally.delay, clock),
            response: Times::of(&class.tally.response, clock),
        }
    }
}

/// A whole number keeps every digit, as a nanosecond epoch needs.
fn as_number<S: Serializer>(value: &Decimal, serializer: S) -> Result<S::Ok, S::Error> {
    match value
        .whole(Decimal::ONE)
        .and_then(|whole| i64::try_from(whole).ok())
        .filter(|_| value.is_multiple_of(Decimal::ONE))
    {
        Some(whole) => serializer.serialize_i64(whole),
        None => serializer.serialize_f64(value.to_f64()),
    }
}
