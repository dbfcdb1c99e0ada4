//! One replay under way: jobs go through the what-ifs and the node, and past the observers.

use super::observers::{Extras, Observers, SharedInput};
use super::plan::Plan;
use super::plot_data::{Chart, MOST_BARS};
use super::summary::Summary;
use crate::error::Result;
use crate::job::Batch;
use crate::node::{History, Replayer, Wants, replayer};
use crate::trace::Provenance;
use crate::whatif::Changes;

/// Sees the jobs that have just arrived, and the history before it is cleared.
pub(crate) type Tap<'a> = dyn FnMut(&Batch, &History) -> Result<()> + 'a;

pub(crate) struct Run {
    pub plan: Plan,
    replayer: Box<dyn Replayer>,
    history: History,
    changes: Option<Changes>,
    scaled: Batch,
    observers: Observers,
}

impl Run {
    pub fn new(plan: Plan, extras: &Extras) -> Self {
        let needs_steps = extras.needs_steps() || !plan.node.window.is_whole();
        let mut history =
            History::new(&plan.node, if extras.curves { MOST_BARS } else { 0 }, needs_steps);
        history.events = extras.events.then(Vec::new);
        let wants = Wants {
            spans: extras.curves,
            events: extras.events || extras.chart == Some(Chart::Gantt),
            order: extras.confidence.is_some(),
        };
        Self {
            replayer: replayer(&plan.node, wants),
            history,
            changes: plan.pending_changes(),
            scaled: Batch::default(),
            observers: Observers::new(&plan, extras),
            plan,
        }
    }

    pub fn feed(&mut self, jobs: &Batch, tap: &mut Tap<'_>) -> Result<()> {
        let Some(mut changes) = self.changes.take() else { return self.serve(jobs, tap) };
        let outcome = changes.apply(jobs, &mut |jobs| self.serve(&jobs, tap));
        self.changes = Some(changes);
        outcome
    }

    fn serve(&mut self, jobs: &Batch, tap: &mut Tap<'_>) -> Result<()> {
        let jobs = self.plan.scaling.apply(jobs, &mut self.scaled);
        self.history.clear();
        self.replayer.admit(jobs, &mut self.history)?;
        let jobs = self.history.made.as_ref().unwrap_or(jobs);
        self.observers.see(jobs, &self.history)?;
        tap(jobs, &self.history)
    }

    /// No more jobs will come.
    pub fn drain(&mut self, tap: &mut Tap<'_>) -> Result<()> {
        self.history.clear();
        self.replayer.finish(&mut self.history)?;
        self.observers.see(&Batch::default(), &self.history)?;
        tap(&Batch::default(), &self.history)
    }

    /// Takes in a drained run of other busy periods of the same trace.
    pub fn join(&mut self, other: Self) {
        self.history.join(other.history);
        self.observers.join(other.observers);
    }

    pub fn adopt(&mut self, input: &SharedInput) {
        self.observers.adopt(input, self.plan.scaling);
    }

    /// The summary of a run that has been drained.
    pub fn summary(self, provenance: &Provenance) -> Result<Summary> {
        self.observers.summary(&self.plan, self.history, provenance)
    }
}
