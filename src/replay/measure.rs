//! From what the observers saw to the figures of a summary.

use super::plan::Plan;
use super::summary::{BusyPeriods, Class, Counts, Gaps, Level, LoggedNode, Times};
use crate::numeric::float::ratio;
use crate::query::{Further, Percentile, path};
use crate::stats::{Moments, Occupancy, Sample, Tally};
use crate::time::Clock;
use crate::trace::{Logged, LoggedAs};

impl Counts {
    pub(crate) fn add(&mut self, more: Self) {
        self.arrived += more.arrived;
        self.completed += more.completed;
        self.lost += more.lost;
        self.abandoned += more.abandoned;
        self.delayed += more.delayed;
    }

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
    /// The percentiles beyond the usual ones go into `further`, under the path `at`.
    pub(super) fn of(sample: &Sample, plan: &Plan, at: &str, further: &mut Further) -> Self {
        let clock = &plan.clock;
        let Gaps { mean, sd, cv } = Gaps::of(&sample.moments, clock);
        let wanted = Percentile::USUAL
            .iter()
            .chain(&plan.measures.percentiles)
            .map(|percentile| percentile.0);
        let mut found =
            sample.percentiles(wanted).into_iter().map(|ticks| Some(clock.units(ticks?)));
        let [p50, p90, p95, p99, p999] = Percentile::USUAL.map(|_| found.next().flatten());
        further.extend(
            plan.measures.percentiles.iter().map(|own| path::join(at, &own.key())).zip(found),
        );
        let [min, max] =
            [sample.moments.min, sample.moments.max].map(|ticks| mean.map(|_| clock.units(ticks)));
        Self { mean, sd, cv, min, max, p50, p90, p95, p99, p999 }
    }
}

impl Level {
    /// Of the node and of the queue, over a window of this length. Time that jobs lost by slowing
    /// each other counts as queued, as it does when they share servers.
    pub(super) fn of(occupancy: &Occupancy, slowed: f64, length: f64) -> [Self; 2] {
        let times = &occupancy.time_with[..=occupancy.node_max()];
        let in_node = Self {
            mean: ratio(occupancy.node_area(), length),
            max: occupancy.node_max() as u64,
            distribution: Some(times.iter().filter_map(|&time| ratio(time, length)).collect()),
        };
        let mean = ratio(occupancy.queue_area() + slowed, length);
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
    /// `at` is its path, under which any further figures go into `further`.
    pub(super) fn of(tally: &Tally, plan: &Plan, at: &str, further: &mut Further) -> Self {
        let jobs = Counts::of(tally);
        let samples =
            [("service", &tally.service), ("delay", &tally.delay), ("response", &tally.response)];
        let [service, delay, response] =
            samples.map(|(name, sample)| Times::of(sample, plan, &path::join(at, name), further));
        for (name, count) in ["delay", "response"]
            .into_iter()
            .zip(tally.in_time)
            .filter(|_| plan.measures.within.is_some())
        {
            further.push((
                path::join(&path::join(at, name), "within"),
                ratio(count as f64, jobs.arrived as f64),
            ));
        }
        Self { jobs, delay, response, service, utilization: None }
    }
}

impl LoggedNode {
    pub(super) fn of(logged: Option<Logged>) -> Self {
        logged.map_or_else(Self::default, |logged| Self {
            servers: (logged.served != LoggedAs::Unqueued).then(|| logged.servers()),
            discipline: Some(logged.served.name()),
            estimated: Some(logged.evidence.is_some()),
        })
    }
}
