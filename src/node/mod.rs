//! From jobs to completions.
//!
//! One server that takes jobs as they come is the [`lindley`] recurrence. Every other node is
//! played event by event: [`event`] where a job has a server to itself, [`sharing`] where jobs
//! share them, or [`single`] for the plainest cases of both. All write the same [`History`], and tests
//! hold them equal where they overlap.

mod discipline;
mod event;
mod history;
mod lindley;
mod queue;
mod sharing;
mod single;
mod tournament;
mod trajectory;
mod vacation;

pub(crate) use discipline::Order;
pub use discipline::{Candidate, Discipline, Preemption};
pub use history::Outcome;
pub(crate) use history::{Departure, History, Span, Totals};
#[cfg(test)]
pub(crate) use lindley::Lindley;
use single::Single;
pub(crate) use trajectory::{Areas, Steps};

use crate::distribution::Law;
use crate::error::Result;
use crate::job::{Batch, Window, ordered};
use crate::time::Ratio;

pub(crate) const MOST_SERVERS: u32 = 1_000_000;

/// A queue and its servers, with all times in ticks. Infinity stands for no limit.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub discipline: Discipline,
    pub quantum: f64,
    pub servers: u32,
    /// For each server, the time that a tick of work takes it. Empty if all take one.
    pub paces: Vec<Ratio>,
    pub capacity: u64,
    pub patience: f64,
    pub close: f64,
    /// In the trace's units.
    pub vacation: Option<Law>,
    pub ticks_per_unit: f64,
    pub seed: Option<u64>,
    pub replication: u64,
    /// Where time queued and time served are entered in the ledger.
    pub window: Window,
}

/// Serves jobs, and writes what happens in a log.
pub(crate) trait Engine: Send {
    /// Takes the next jobs, in order of arrival. The log has been cleared since the last call.
    fn admit(&mut self, jobs: &Batch, history: &mut History) -> Result<()>;

    /// No more will come: serves those that are left.
    fn finish(&mut self, history: &mut History) -> Result<()>;
}

impl Node {
    /// Whether every job is served.
    pub fn is_unlimited(&self) -> bool {
        self.capacity == u64::MAX && self.patience.is_infinite() && self.close.is_infinite()
    }

    fn is_one_plain_server(&self) -> bool {
        self.servers == 1 && self.paces.is_empty() && self.vacation.is_none() && self.is_unlimited()
    }

    fn is_single(&self) -> bool {
        self.is_one_plain_server()
            && self.discipline.preemption != Preemption::Repeat
            && self.window.is_whole()
    }

    /// Whether a [`single`] engine plays it, by a rule that cannot tell one busy period from
    /// another.
    pub fn can_be_cut(&self) -> bool {
        self.is_single()
            && self.discipline.is_built_in
            && matches!(self.discipline.order, Order::Ranked(_) | Order::Shared)
    }

    /// The fastest engine that can play this node. `wants_spans` is for a plot of each job.
    pub fn engine(&self, wants_spans: bool) -> Box<dyn Engine> {
        let is_single = self.is_single();
        match self.discipline.order {
            Order::Arrival if self.is_one_plain_server() => {
                Box::new(lindley::Lindley::new(self.window))
            }
            Order::Ranked(_) if is_single && !wants_spans => {
                Box::new(Single::new(single::Ranked::new(self.clone())))
            }
            Order::Shared if is_single => Box::new(Single::new(single::Shared::default())),
            Order::Shared => Box::new(sharing::Sharing::new(self.clone())),
            _ => Box::new(event::Events::new(self.clone())),
        }
    }

    /// A number that sorts as the discipline's rank does.
    #[inline(always)]
    fn rank(&self, job: &Departure, remaining: f64) -> u64 {
        match &self.discipline.order {
            Order::Ranked(rank) => {
                ordered(rank(&Candidate { job, remaining, ticks_per_unit: self.ticks_per_unit }))
            }
            _ => 0,
        }
    }

    /// The work that all servers together do in a unit of time.
    pub fn speed(&self) -> f64 {
        if self.paces.is_empty() {
            self.servers.into()
        } else {
            self.paces.iter().map(|pace| pace.under / pace.over).sum()
        }
    }

    fn turns_away(&self, arrival: f64, present: usize) -> bool {
        arrival > self.close || present as u64 >= self.capacity
    }
}
