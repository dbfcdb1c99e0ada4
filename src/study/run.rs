//! One replay under way: jobs go through the what-ifs and the node, and past the observers.

use super::curves::{Curves, MOST_BARS};
use super::plan::Plan;
use super::summary::{
    BusyPeriods, Class, Counts, Detail, Gaps, Intervals, Level, OfMean, Period, Probe, Summary,
    Times,
};
use crate::error::{Result, Warning, figure};
use crate::job::Batch;
use crate::node::{Engine, Log, Order};
use crate::stats::{Arrivals, Evidence, Interval, Occupancy, Outcomes, Probes, Timeline};
use crate::time::Decimal;
use crate::trace::Account;

/// What to keep beyond the summary. Times are in ticks.
#[derive(Clone, Debug, Default)]
pub(super) struct Extras {
    pub at: Vec<f64>,
    pub bucket: Option<f64>,
    pub curves: bool,
    pub confidence: Option<f64>,
}

/// Sees the log before it is cleared.
pub(super) type Tap<'a> = dyn FnMut(&Log) -> Result<()> + 'a;

pub(super) struct Run {
    pub plan: Plan,
    engine: Box<dyn Engine>,
    log: Log,
    scaled: Batch,
    arrivals: Arrivals,
    outcomes: Outcomes,
    occupancy: Occupancy,
    probes: Probes,
    timeline: Option<Timeline>,
    curves: Option<Curves>,
    confidence: Option<f64>,
}

impl Run {
    pub fn new(plan: Plan, extras: &Extras) -> Self {
        let window = plan.node.window;
        Self {
            engine: plan.node.engine(),
            log: Log::with_spans(if extras.curves { MOST_BARS } else { 0 }),
            scaled: Batch::default(),
            arrivals: Arrivals::new(window, plan.clock.starts_at_first),
            outcomes: Outcomes::new(window, plan.has_priority, extras.confidence.is_some()),
            occupancy: Occupancy::new(window),
            probes: Probes(extras.at.iter().map(|&time| (time, 0)).collect()),
            timeline: extras.bucket.map(|width| Timeline::every(width, window)),
            curves: extras.curves.then(|| Curves::new(window)),
            confidence: extras.confidence,
            plan,
        }
    }

    pub fn feed(&mut self, jobs: &Batch, tap: &mut Tap<'_>) -> Result<()> {
        let jobs = self.plan.scaling.apply(jobs, &mut self.scaled);
        self.arrivals.see(jobs);
        for timeline in
            self.timeline.iter_mut().chain(self.curves.as_mut().map(|curves| &mut curves.timeline))
        {
            timeline.see_arrivals(jobs)?;
        }
        self.engine.admit(jobs, &mut self.log)?;
        self.observe(tap)
    }

    /// No more jobs will come.
    pub fn drain(&mut self, tap: &mut Tap<'_>) -> Result<()> {
        self.engine.finish(&mut self.log)?;
        self.observe(tap)
    }

    fn observe(&mut self, tap: &mut Tap<'_>) -> Result<()> {
        self.outcomes.see(&self.log)?;
        self.occupancy.see(self.log.steps());
        self.probes.see(self.log.steps());
        self.timeline.iter_mut().try_for_each(|timeline| timeline.see(&self.log))?;
        self.curves.iter_mut().try_for_each(|curves| curves.see(&self.log))?;
        tap(&self.log)?;
        self.log.clear();
        Ok(())
    }

    /// The summary of a run that has been drained.
    pub fn summary(mut self, account: &Account) -> Result<Summary> {
        let Self { plan: Plan { clock, node, .. }, arrivals, outcomes, occupancy, log, .. } = &self;
        let length = node.window.overlap(0.0, log.last_completion);
        let ratio = |over: f64, under: f64| (under > 0.0).then(|| over / under);
        let (interarrival, service) =
            (Gaps::of(&arrivals.gaps, clock), Times::of(&outcomes.service, clock));
        let jobs = Counts {
            arrived: arrivals.count,
            skipped: account.skipped,
            ..Counts::of(&outcomes.all)
        };
        let periods = occupancy.busy_periods as f64;
        let slices = outcomes.service.moments.mean().map_or(0.0, |service| service / node.quantum);
        let fastest = node.paces.iter().map(|pace| pace.under / pace.over).fold(1.0, f64::max);
        let evidence = Evidence {
            arrivals,
            outcomes,
            occupancy,
            length,
            ledger: log.ledger,
            last_completion: log.last_completion,
            ticks_per_unit: clock.ticks_per_unit(),
            roundings: (1.0 + slices) * fastest,
        };
        let classes = outcomes.classes.iter().flat_map(|classes| classes.values()).map(|class| {
            let figures = Class {
                jobs: Counts::of(&class.tally),
                delay: Times::of(&class.tally.delay, clock),
                response: Times::of(&class.tally.response, clock),
            };
            (Decimal::from_f64(class.priority).unwrap_or_default().to_string(), figures)
        });
        let shares = occupancy.time_with[..=occupancy.node_max()]
            .iter()
            .filter_map(|&time| ratio(time, length));
        let mut summary = Summary {
            unit: clock.in_seconds.then_some("s"),
            jobs,
            window: Period {
                origin: clock.origin,
                length: clock.units(length),
                overtime: node
                    .close
                    .is_finite()
                    .then(|| clock.units((log.last_completion - node.close.max(0.0)).max(0.0))),
            },
            interarrival,
            service,
            delay: Times::of(&outcomes.all.delay, clock),
            response: Times::of(&outcomes.all.response, clock),
            arrival_rate: interarrival.mean.and_then(|mean| ratio(1.0, mean)),
            service_rate: service.mean.and_then(|mean| ratio(1.0, mean)),
            throughput: ratio(outcomes.completions_inside as f64, clock.units(length)),
            intensity: arrivals.intensity(node.speed()),
            in_node: Level {
                mean: ratio(occupancy.node_area(), length),
                max: occupancy.node_max() as u64,
                distribution: Some(shares.collect()),
            },
            in_queue: Level {
                mean: ratio(occupancy.queue_area(), length),
                max: occupancy.queue_max() as u64,
                distribution: None,
            },
            utilization: ratio(log.ledger.busy, length * f64::from(node.servers))
                .map(|share| share.min(1.0)),
            busy_periods: BusyPeriods {
                count: occupancy.busy_periods,
                mean_length: ratio(clock.units(occupancy.time_not_empty()), periods),
                mean_jobs: ratio((jobs.completed + jobs.abandoned) as f64, periods),
            },
            classes: classes.collect(),
            at: self
                .probes
                .0
                .iter()
                .map(|&(time, in_node)| Probe { time: clock.units(time), in_node })
                .collect(),
            observed: account.observed.unwrap_or_default(),
            intervals: None,
            checks: evidence.checks(),
            reading: account.reading.clone(),
            assumptions: account.assumptions.clone(),
            scenario: crate::error::printable(&self.plan.description),
            warnings: account
                .warnings
                .iter()
                .chain(&self.plan.warnings)
                .cloned()
                .chain(self.plan.check_overlap(account)?)
                .collect(),
            detail: Box::new(Detail {
                clock: *clock,
                servers: node.servers,
                speed: node.speed(),
                from: node.window.from,
                timeline: self.timeline.take(),
                curves: None,
            }),
        };
        summary.detail.curves = self.curves.take().map(|curves| Curves {
            spans: std::mem::take(&mut self.log.spans),
            is_shared: matches!(self.plan.node.discipline.order, Order::Shared | Order::Sliced),
            delay: self.outcomes.all.delay.counts(),
            response: self.outcomes.all.response.counts(),
            ..curves
        });
        self.warn(&mut summary);
        self.add_intervals(&mut summary);
        Ok(summary)
    }

    fn warn(&self, summary: &mut Summary) {
        let mut warn = |code, message: String| summary.warnings.push(Warning::new(code, message));
        if summary.jobs.arrived == 0 {
            warn(
                "empty_window",
                "no job arrives between --from and --to, so job averages are undefined".into(),
            );
        }
        let Some(intensity) = summary.intensity else { return };
        // An intensity that was asked for as 1 may come out a rounding error above it.
        if intensity > 1.0 + 1e-12 {
            warn(
                "overload",
                format!(
                    "intensity is {}: work arrives faster than it can be served, so the figures \
                     depend on how long the trace is",
                    figure(intensity)
                ),
            );
        }
        if self.plan.intensity.is_none() && intensity > 0.0 && !(0.001..=10.0).contains(&intensity)
        {
            warn(
                "suspect_unit",
                format!(
                    "intensity is {}, so far from 1 that a unit may be wrong: check --time-unit, \
                     --duration-unit and --servers",
                    figure(intensity)
                ),
            );
        }
    }

    fn add_intervals(&self, summary: &mut Summary) {
        let (Some(confidence), Some([of_delay, of_response])) =
            (self.confidence, &self.outcomes.batch_means)
        else {
            return;
        };
        let [delay, response] = [
            (of_delay, summary.delay.mean, "delay"),
            (of_response, summary.response.mean, "response"),
        ]
        .map(|(batches, mean, name)| {
            let mean = batches
                .interval(mean.unwrap_or(0.0), self.plan.clock.ticks_per_unit(), confidence)
                .unwrap_or_else(|why| {
                    summary.warnings.push(Warning::new(
                        "no_interval",
                        format!("there is no confidence interval for the mean {name}: {why}"),
                    ));
                    Interval::default()
                });
            OfMean { mean }
        });
        summary.intervals = Some(Intervals { confidence, delay, response });
    }
}
