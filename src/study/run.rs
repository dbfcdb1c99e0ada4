//! One replay under way: jobs go through the what-ifs and the node, and past the observers.

use super::Summary;
use super::curves::MOST_BARS;
use super::observers::{Extras, Input, Observers};
use super::plan::Plan;
use crate::error::Result;
use crate::job::Batch;
use crate::node::{Engine, Log};
use crate::trace::Account;

/// Sees the log before it is cleared.
pub(super) type Tap<'a> = dyn FnMut(&Log) -> Result<()> + 'a;

pub(super) struct Run {
    pub plan: Plan,
    engine: Box<dyn Engine>,
    log: Log,
    scaled: Batch,
    observers: Observers,
}

impl Run {
    pub fn new(plan: Plan, extras: &Extras) -> Self {
        let needs_steps = extras.needs_steps() || !plan.node.window.is_whole();
        let log = Log::new(if extras.curves { MOST_BARS } else { 0 }, needs_steps);
        Self {
            engine: plan.node.engine(extras.curves),
            log,
            scaled: Batch::default(),
            observers: Observers::new(&plan, extras),
            plan,
        }
    }

    pub fn feed(&mut self, jobs: &Batch, tap: &mut Tap<'_>) -> Result<()> {
        let jobs = self.plan.scaling.apply(jobs, &mut self.scaled);
        self.log.clear();
        self.engine.admit(jobs, &mut self.log)?;
        self.observers.see(jobs, &self.log)?;
        tap(&self.log)
    }

    /// No more jobs will come.
    pub fn drain(&mut self, tap: &mut Tap<'_>) -> Result<()> {
        self.log.clear();
        self.engine.finish(&mut self.log)?;
        self.observers.see(&Batch::default(), &self.log)?;
        tap(&self.log)
    }

    /// Takes in a drained run of other busy periods of the same trace.
    pub fn join(&mut self, other: Self) {
        self.log.join(other.log);
        self.observers.join(other.observers);
    }

    pub fn adopt(&mut self, input: &Input) {
        self.observers.adopt(input, self.plan.scaling);
    }

    /// The summary of a run that has been drained.
    pub fn summary(self, account: &Account) -> Result<Summary> {
        self.observers.summary(&self.plan, self.log, account)
    }
}
