//! Replays of a loaded trace, for one draw of all that is random or for many.

use std::ops::Range;
use std::sync::OnceLock;

use super::observers::{Extras, SharedInput};
use super::once::{Replay, play};
use super::prepare::prepare;
use super::scenario::Scenario;
use super::summary::Summary;
use crate::error::{Error, Result};
use crate::node::{Dispatch, Order};
use crate::trace::{Loaded, TraceInfo};
use crate::whatif::ServiceOrder;

use rayon::prelude::*;

const MOST_REPLICATIONS: usize = 10_000;
/// The draws of a trace's spreading are kept while they have no more jobs than this in all.
const MOST_KEPT_JOBS: u64 = 4_000_000;

/// One replay, with the draw that `trace` and `scenario` are of.
pub(crate) fn replay_loaded(trace: &Loaded, scenario: &Scenario, curves: bool) -> Result<Summary> {
    Replay::default().with_plot(curves).once(trace, scenario, None)
}

/// Whether another draw could give another result.
pub(crate) fn is_random(scenario: &Scenario, info: &TraceInfo) -> bool {
    let shuffles =
        scenario.order_service == Some(ServiceOrder::Shuffle) || scenario.order_arrivals.is_some();
    let chooses = scenario
        .discipline
        .as_ref()
        .is_some_and(|discipline| matches!(discipline.order, Order::Random));
    info.is_drawn
        || info.network.is_some()
        || scenario.changes_traffic()
        || shuffles
        || chooses
        || scenario.vacation.is_some()
        || scenario.random_patience.is_some()
        || !scenario.balk.is_empty()
        || scenario.dispatch == Some(Dispatch::Random)
}

/// Whether the trace goes through stations that draw their service times or their routes.
pub(super) fn is_drawn_network(info: &TraceInfo) -> bool {
    let mut stations = info.network.iter().flat_map(|network| network.0.stations());
    stations.any(|station| {
        station.routes.is_some()
            || (station.column.is_none() && (station.service.is_some() || station.demand.is_some()))
    })
}

/// The draws of one trace.
pub(crate) struct Draws {
    trace: Loaded,
    /// The first few or all of them, if keeping them saves work.
    kept: Vec<Loaded>,
    /// The gaps and service times of the first, once a replay has asked for them.
    input: OnceLock<Result<SharedInput>>,
}

impl Draws {
    /// Ready for so many replications of many scenarios.
    pub fn new(trace: &Loaded, replications: Option<usize>) -> Result<Self> {
        let count = replications.unwrap_or(1);
        if !(1..=MOST_REPLICATIONS).contains(&count) {
            return Err(Error::usage("--replications must be from 1 to the limit of 10,000"));
        }
        let kept = (MOST_KEPT_JOBS / trace.provenance.jobs.max(1)).clamp(1, count as u64);
        let kept = (0..kept).into_par_iter().map(|draw| trace.draw(draw)).collect::<Result<_>>()?;
        Ok(Self { trace: trace.clone(), kept, input: OnceLock::new() })
    }

    /// For scenarios that all have the traffic and the order of this one.
    pub fn prepared(&self, scenario: &Scenario) -> Result<Self> {
        let numbered = self.kept.par_iter().enumerate();
        let kept = numbered.map(|(draw, trace)| {
            prepare(trace, &Scenario { draw: draw as u64, ..scenario.clone() })
        });
        let kept = kept.collect::<Result<_>>()?;
        Ok(Self { trace: self.trace.clone(), kept, input: OnceLock::new() })
    }

    /// The summaries of some of the draws, by their numbers.
    pub fn replay(
        &self,
        options: &Replay,
        scenario: &Scenario,
        draws: Range<usize>,
    ) -> Result<Vec<Summary>> {
        let replay = |draw: usize| {
            let trace =
                self.kept.get(draw).cloned().map_or_else(|| self.trace.draw(draw as u64), Ok)?;
            let scenario = Scenario { draw: draw as u64, ..scenario.clone() };
            options.once(&trace, &scenario, None).map(Summary::trimmed)
        };
        draws.into_par_iter().map(replay).collect()
    }

    /// As many as the scenario asks for. Where all would be the same, only one is replayed.
    pub fn all(&self, scenario: &Scenario) -> Result<Vec<Summary>> {
        let count = scenario.replications.filter(|_| is_random(scenario, &self.trace.info));
        if count.is_none() && !scenario.needs_all_jobs() {
            return Ok(vec![self.first(scenario)?.trimmed()]);
        }
        self.replay(&Replay::default(), scenario, 0..count.unwrap_or(1))
    }

    /// The first draw. Scenarios that only scale its jobs observe them once for all.
    fn first(&self, scenario: &Scenario) -> Result<Summary> {
        let scenario = Scenario { draw: 0, ..scenario.clone() };
        let (trace, plan, extras) = Replay::default().ready(&self.kept[0], &scenario)?;
        let starts_at_first = plan.clock.starts_at_first;
        let extras = Extras { shares_input: plan.keeps_input(), ..extras };
        let mut run = play(plan, &extras, &mut trace.read(), None)?;
        if extras.shares_input {
            let input = self.input.get_or_init(|| {
                let mut input = SharedInput::new(starts_at_first);
                trace.read().try_for_each(|jobs| jobs.map(|jobs| input.see(&jobs))).map(|()| input)
            });
            run.adopt(input.as_ref().map_err(Error::clone)?);
        }
        run.summary(&trace.provenance)
    }
}
