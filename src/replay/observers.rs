//! The observers of one replay, and the summary that is made of what they saw.

use super::intervals::is_short_for_its_load;
use super::plan::Plan;
use super::plot_data::PlotData;
use super::summary::{
    BusyPeriods, Class, Counts, Detail, Gaps, Intervals, Level, Period, Probe, Summary, Times,
};
use super::warnings::warn;
use crate::error::Result;
use crate::figures::Mean;
use crate::float::ratio;
use crate::job::{Batch, Window};
use crate::node::{History, Order};
use crate::stats::{Arrivals, Evidence, Interval, Occupancy, Outcomes, Probes, Sample, Timeline};
use crate::time::Decimal;
use crate::trace::Provenance;
use crate::warning::Warning;
use crate::whatif::Scaling;

/// What to keep beyond the summary. Times are in ticks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    pub at: Vec<f64>,
    pub bucket: Option<f64>,
    pub curves: bool,
    pub confidence: Option<f64>,
    /// Whether gaps and service times are left to an [`SharedInput`] that several replays share.
    pub shares_input: bool,
}

impl Extras {
    pub fn needs_steps(&self) -> bool {
        self.curves || self.bucket.is_some() || !self.at.is_empty()
    }
}

/// The gaps and service times of a trace as it is. A replay that only scales them has no need to
/// observe them again.
pub(crate) struct SharedInput {
    arrivals: Arrivals,
    service: Sample,
}

impl SharedInput {
    pub fn new(starts_at_first: bool) -> Self {
        Self { arrivals: Arrivals::new(Window::WHOLE, starts_at_first), service: Sample::default() }
    }

    pub fn see(&mut self, jobs: &Batch) {
        self.arrivals.see(jobs);
        self.service.add(&jobs.service);
    }
}

pub(super) struct Observers {
    arrivals: Arrivals,
    outcomes: Outcomes,
    occupancy: Occupancy,
    probes: Probes,
    timeline: Option<Timeline>,
    curves: Option<PlotData>,
    confidence: Option<f64>,
}

impl Observers {
    pub fn new(plan: &Plan, extras: &Extras) -> Self {
        let window = plan.node.window;
        let mut outcomes = Outcomes::new(window, plan.has_priority, extras.confidence.is_some());
        outcomes.skips_service = extras.shares_input;
        Self {
            arrivals: Arrivals::new(window, plan.clock.starts_at_first),
            outcomes,
            occupancy: Occupancy::new(window),
            probes: Probes(extras.at.iter().map(|&time| (time, 0)).collect()),
            timeline: extras.bucket.map(|width| Timeline::every(width, window)),
            curves: extras.curves.then(|| PlotData::new(window)),
            confidence: extras.confidence,
        }
    }

    /// `jobs` have just gone into the node, which wrote `history` meanwhile.
    pub fn see(&mut self, jobs: &Batch, history: &History) -> Result<()> {
        if !self.outcomes.skips_service {
            self.arrivals.see(jobs);
        }
        self.outcomes.see(history)?;
        self.occupancy.see(history.steps());
        self.probes.see(history.steps());
        self.curves.iter_mut().for_each(|curves| curves.see(history));
        let mut timelines =
            self.timeline.iter_mut().chain(self.curves.as_mut().map(|curves| &mut curves.timeline));
        timelines.try_for_each(|timeline| timeline.see(jobs, history))
    }

    /// Only what the pieces of a [parallel](super::parallel) replay observe is joined.
    pub fn join(&mut self, other: Self) {
        self.outcomes.join(other.outcomes);
    }

    pub fn adopt(&mut self, input: &SharedInput, scaling: Scaling) {
        if self.outcomes.skips_service {
            self.arrivals = input.arrivals.scaled(scaling.arrival, scaling.service);
            self.outcomes.service = input.service.scaled(scaling.service);
        }
    }

    pub fn summary(
        mut self,
        plan: &Plan,
        mut history: History,
        provenance: &Provenance,
    ) -> Result<Summary> {
        // Jobs may still be waiting to give up after the last completion.
        self.probes.see(history.trajectory.steps(history.trajectory.time.len()));
        history.trajectory.areas.take().into_iter().for_each(|areas| self.occupancy.adopt(areas));
        let timeline = self.timeline.take();
        let curves = self.curves.take();
        let Plan { clock, node, .. } = plan;
        let Self { arrivals, outcomes, occupancy, .. } = &self;
        let length = node.window.overlap(0.0, history.last_completion);
        let crew = history.staffing.mean(node.window.from, node.window.from + length);

        let interarrival = Gaps::of(&arrivals.gaps, clock);
        let service = Times::of(&outcomes.service, clock);
        let jobs = Counts {
            arrived: arrivals.count,
            skipped: provenance.skipped,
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
            totals: history.totals,
            last_completion: history.last_completion,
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
        let overtime = node
            .close
            .is_finite()
            .then(|| clock.units((history.last_completion - node.close.max(0.0)).max(0.0)));
        let curves = curves.map(|curves| PlotData {
            spans: history.spans,
            is_shared: matches!(node.discipline.order, Order::Shared | Order::Sliced),
            delay: outcomes.all.delay.counts(),
            response: outcomes.all.response.counts(),
            service: outcomes.service.counts(),
            ..curves
        });
        let mut summary = Summary {
            unit: clock.in_seconds.then_some("s"),
            jobs,
            window: Period { origin: clock.origin, length: clock.units(length), overtime },
            interarrival,
            service,
            delay: Times::of(&outcomes.all.delay, clock),
            response: Times::of(&outcomes.all.response, clock),
            arrival_rate: interarrival.mean.and_then(|mean| ratio(1.0, mean)),
            service_rate: service.mean.and_then(|mean| ratio(1.0, mean)),
            throughput: ratio(outcomes.completions_inside as f64, clock.units(length)),
            intensity: arrivals.intensity(crew.speed),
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
            utilization: ratio(history.totals.busy, length * crew.servers)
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
            observed: provenance.observed.unwrap_or_default(),
            intervals: None,
            checks: evidence.checks(),
            reading: provenance.reading.clone(),
            assumptions: provenance.assumptions.clone(),
            scenario: plan.conditions.clone(),
            warnings: provenance
                .warnings
                .iter()
                .chain(&plan.warnings)
                .cloned()
                .chain(plan.check_overlap(provenance)?)
                .collect(),
            detail: Box::new(Detail {
                clock: *clock,
                staffing: history.staffing,
                from: node.window.from,
                timeline,
                curves,
                mean_asked: ratio(clock.units(arrivals.work), arrivals.count as f64),

                class_services: outcomes
                    .classes
                    .iter()
                    .flat_map(|classes| classes.values())
                    .map(|class| class.service)
                    .collect(),
            }),
        };
        warn(&mut summary, plan);
        self.add_intervals(&mut summary, plan);
        Ok(summary)
    }

    fn add_intervals(&self, summary: &mut Summary, plan: &Plan) {
        let (Some(confidence), Some([of_delay, of_response])) =
            (self.confidence, &self.outcomes.batch_means)
        else {
            return;
        };
        let is_too_short = plan.node.is_unlimited() && is_short_for_its_load(summary);
        let [delay, response] = [
            (of_delay, summary.delay.mean, "delay"),
            (of_response, summary.response.mean, "response"),
        ]
        .map(|(batches, mean, name)| {
            let mean = batches
                .interval(mean.unwrap_or(0.0), summary.detail.clock.ticks_per_unit(), confidence)
                .and_then(|interval| match is_too_short {
                    true => Err("the trace is too short for so high an intensity"),
                    false => Ok(interval),
                })
                .unwrap_or_else(|why| {
                    summary.warnings.push(Warning::new(
                        "no_interval",
                        format!("there is no confidence interval for the mean {name}: {why}"),
                    ));
                    Interval::default()
                });
            Mean { mean }
        });
        summary.intervals = Some(Intervals { confidence, delay, response });
    }
}
