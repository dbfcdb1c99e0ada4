//! From jobs to completions.
//!
//! One server that takes jobs as they come is the [`lindley`] recurrence. Every other node is
//! played event by event: [`event`] where a job has a server to itself, [`sharing`] where jobs
//! share them. All three write the same [`Log`], and tests hold them equal where they overlap.

mod discipline;
mod event;
mod lindley;
mod log;
mod queue;
mod sharing;
mod tournament;
mod vacation;

pub(crate) use discipline::Order;
pub use discipline::{Candidate, Discipline, Preemption};
#[cfg(test)]
pub(crate) use lindley::Lindley;
pub use log::Outcome;
pub(crate) use log::{Departure, Ledger, Log, Span, Steps};

use crate::distribution::Law;
use crate::error::Result;
use crate::job::{Batch, Window};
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
    /// Takes the next jobs, in order of arrival.
    fn admit(&mut self, jobs: &Batch, log: &mut Log) -> Result<()>;

    /// No more will come: serves those that are left.
    fn finish(&mut self, log: &mut Log) -> Result<()>;
}

impl Node {
    pub fn engine(&self) -> Box<dyn Engine> {
        let is_unlimited =
            self.capacity == u64::MAX && self.patience.is_infinite() && self.close.is_infinite();
        match self.discipline.order {
            Order::Arrival
                if self.servers == 1
                    && self.paces.is_empty()
                    && self.vacation.is_none()
                    && is_unlimited =>
            {
                Box::new(lindley::Lindley::new(self.window))
            }
            Order::Shared => Box::new(sharing::Sharing::new(self.clone())),
            _ => Box::new(event::Events::new(self.clone())),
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
