//! What a discipline is, and what it sees of a job.

use std::fmt;
use std::sync::Arc;

use crate::node::job::Job;

/// The rule by which a node chooses the next job.
///
/// The built-in ones are parsed from their names: `fcfs`, `lcfs`, `siro`, `sjf`, `ljf`, `priority`,
/// `ps`, `srpt`, `rr`, `hrrn`, `lrpt`, `lcfs-resume`, `lcfs-repeat`, `priority-resume` and `priority-repeat`.
/// [`ranked`](Self::ranked) makes a new one.
#[derive(Clone)]
pub struct Discipline {
    pub(super) name: String,
    pub(crate) order: Order,
    pub(crate) preemption: Preemption,
    /// Whether a job goes back to the queue after each quantum.
    pub(crate) is_sliced: bool,
    pub(crate) needs_priority: bool,
    pub(crate) is_built_in: bool,
}

#[derive(Clone)]
pub(crate) enum Order {
    Arrival,
    Random,
    Shared,
    ResponseRatio,
    Ranked(Arc<dyn Fn(&Candidate<'_>) -> f64 + Send + Sync>),
}

/// What happens to a job in service when a strictly better one is waiting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preemption {
    /// It finishes.
    Never,
    /// It goes back to the queue, and later goes on where it stopped.
    Resume,
    /// It goes back to the queue, and later starts again. The lost work counts as delay.
    Repeat,
}

impl Discipline {
    /// A discipline that serves the job of the lowest rank. Ties go to the earlier job.
    ///
    /// A job is ranked when it joins the queue.
    ///
    /// ```
    /// use lindley::{Discipline, Scenario, Trace};
    ///
    /// // Earliest deadline first, where a job is due ten service times after it arrives.
    /// let mut scenario = Scenario::default();
    /// scenario.discipline = Some(Discipline::ranked("edf", |job| job.arrival() + 10.0 * job.service()));
    ///
    /// // The third job is due at 12 and the second at 31, so they start at 4 and 5.
    /// let trace = Trace::from_jobs([(0.0, 4.0), (1.0, 3.0), (2.0, 1.0)])?;
    /// assert_eq!(lindley::replay(&trace, &scenario)?.delay.mean, Some(2.0));
    /// # Ok::<(), lindley::Error>(())
    /// ```
    pub fn ranked(
        name: &str,
        rank: impl Fn(&Candidate<'_>) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self::ordered(name, Order::Ranked(Arc::new(rank)))
    }

    pub(crate) fn ordered(name: &str, order: Order) -> Self {
        Self {
            name: name.into(),
            order,
            preemption: Preemption::Never,
            is_sliced: false,
            needs_priority: false,
            is_built_in: false,
        }
    }

    /// Lets a job of a strictly lower rank take the server of the job whose rank is highest.
    ///
    /// Ranks are compared when a job arrives or leaves. A rank must not rise as a job is served,
    /// and jobs must keep their order while they are served side by side. A discipline without
    /// ranks (`fcfs`, `siro`, `rr`, `ps`) has nothing to preempt by, and stays as it is.
    #[must_use]
    pub fn preempting(self, preemption: Preemption) -> Self {
        match self.order {
            Order::Ranked(_) if preemption != self.preemption => {
                Self { preemption, is_built_in: false, ..self }
            }
            _ => self,
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The name, if the discipline is built in. A user's own name says nothing of its behaviour.
    pub(crate) fn built_in_name(&self) -> Option<&str> {
        self.is_built_in.then_some(&self.name)
    }

    pub(crate) fn is_preemptive(&self) -> bool {
        self.preemption != Preemption::Never
            || self.is_sliced
            || matches!(self.order, Order::Shared)
    }
}

impl fmt::Display for Discipline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl fmt::Debug for Discipline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Discipline({})", self.name)
    }
}

/// A job as a discipline sees it. Times are in the trace's unit, and instants count from the
/// origin.
#[derive(Clone, Copy, Debug)]
pub struct Candidate<'a> {
    pub(crate) job: &'a Job,
    pub(crate) remaining: f64,
    pub(crate) ticks_per_unit: f64,
}

impl Candidate<'_> {
    /// Its place in the order of arrival, from 1.
    pub fn number(&self) -> u64 {
        self.job.number + 1
    }

    /// When it arrived.
    pub fn arrival(&self) -> f64 {
        self.job.arrival / self.ticks_per_unit
    }

    /// The service that it asks for.
    pub fn service(&self) -> f64 {
        self.job.service / self.ticks_per_unit
    }

    /// The service that it still needs.
    pub fn remaining(&self) -> f64 {
        self.remaining / self.ticks_per_unit
    }

    /// Its class, or 0 if the trace has none.
    pub fn priority(&self) -> f64 {
        self.job.priority
    }
}
