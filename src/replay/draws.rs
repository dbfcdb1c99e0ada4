//! Replays of a loaded trace, each with other luck.

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::observers::SharedInput;
use super::pass::play;
use super::plan::Plan;
use super::prepare::{changed_jobs, ready};
use super::summary::Summary;
use super::watcher::Watcher;
use crate::error::{Error, Result};
use crate::trace::Loaded;

/// Draws of a trace are kept while they have no more jobs than this in all.
const MOST_KEPT_JOBS: u64 = 4_000_000;

/// The draws of one trace, and the work on them that several plans can share.
pub(crate) struct Draws {
    trace: Loaded,
    /// The first few or all of them, perhaps with their traffic and order changed.
    kept: Vec<Loaded>,
    /// The gaps and service times of the first, if several plans are to share them.
    input: Option<OnceLock<Result<SharedInput>>>,
    /// Whether each batch moves the trace's gauge by a step.
    pub shows_progress: bool,
}

impl Draws {
    /// For one plan.
    pub fn new(trace: &Loaded) -> Self {
        Self { trace: trace.clone(), kept: Vec::new(), input: None, shows_progress: false }
    }

    /// For so many draws of several plans, which all have the traffic and the order of `alike` if that is given.
    pub fn shared(trace: &Loaded, count: usize, alike: Option<&Plan>) -> Result<Self> {
        let made = trace.provenance.jobs as f64
            * alike.and_then(|plan| plan.scenario.traffic).unwrap_or(1.0);
        let kept = ((MOST_KEPT_JOBS as f64 / made) as u64).clamp(1, count as u64);
        let make = |number| {
            let drawn = trace.draw(number)?;
            alike.map_or(Ok(drawn.clone()), |plan| changed_jobs(&drawn, &plan.redrawn(number)))
        };
        let kept = (0..kept).into_par_iter().map(make).collect::<Result<_>>()?;
        Ok(Self { kept, input: Some(OnceLock::new()), ..Self::new(trace) })
    }

    /// How many draws a plan asks for. Where all would be the same, one will do.
    pub fn count(plan: &Plan) -> usize {
        plan.scenario.replications.filter(|_| plan.is_random()).unwrap_or(1)
    }

    pub fn replay_each(&self, plan: &Plan, numbers: Range<usize>) -> Result<Vec<Summary>> {
        numbers.into_par_iter().map(|number| self.replay(plan, number, None)).collect()
    }

    /// The first draw keeps all that the plan asks for, and the others only their figures.
    pub fn replay(
        &self,
        plan: &Plan,
        number: usize,
        watcher: Option<Watcher<'_>>,
    ) -> Result<Summary> {
        let trace =
            self.kept.get(number).cloned().map_or_else(|| self.trace.draw(number as u64), Ok)?;
        // Another draw of the stamps may have another origin.
        let mut plan = match trace.info.is_drawn && number > 0 {
            true => Plan::collecting(&plan.scenario, &trace.info, plan.measures.collect.clone())?,
            false => plan.clone(),
        };
        if number > 0 {
            plan.measures.keep_only_figures();
            plan = plan.redrawn(number as u64);
        }
        let (trace, mut plan) = ready(&trace, plan)?;
        let input = self.input.as_ref().filter(|_| number == 0 && plan.keeps_input());
        plan.measures.collect.shares_input = input.is_some();
        let progress = &trace.progress;
        let jobs = &mut trace.read().inspect(|_| progress.advance(self.shows_progress.into()));
        let mut run = match watcher {
            Some(watcher) => watcher.play(plan, jobs, progress)?,
            None => play(plan, jobs, progress, true)?,
        };
        if let Some(input) = input {
            let observe = || {
                let mut input = SharedInput::new(trace.info.clock.starts_at_first);
                trace.read().try_for_each(|jobs| jobs.map(|jobs| input.see(&jobs))).map(|()| input)
            };
            run.adopt(input.get_or_init(observe).as_ref().map_err(Error::clone)?);
        }
        run.summary(&trace.provenance)
    }
}
