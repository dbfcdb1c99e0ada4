//! A node as the engines take it.

use std::sync::Arc;

use super::discipline::{Candidate, Discipline, Order};
use super::dispatch::Dispatch;
use super::drawn::DrawnTimes;
use super::job::Job;
use super::network::LoadSource;
use super::shift_end::ShiftEnd;
use super::staffing::Staffing;
use crate::distribution::{Law, Purpose, Random};
use crate::job::{Schema, Window};
use crate::node::network::{Routing, StationService};
use crate::numeric::float::ordered;
use crate::time::Ratio;

pub(crate) const MOST_SERVERS: u32 = 1_000_000;

/// A queue and its servers, with all times in ticks. Infinity stands for no limit.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub discipline: Discipline,
    pub quantum: f64,
    pub switch_cost: f64,
    /// The most, if there is a schedule.
    pub servers: u32,
    pub schedule: Option<Arc<Staffing>>,
    pub shift_end: ShiftEnd,
    pub dispatch: Dispatch,
    /// Which server this is, from 0, if it is one of several with a queue each.
    pub line: Option<u32>,
    /// Whether a job that is done keeps its server until a network releases it.
    pub holds: bool,
    /// The stations, if the node is a whole network. Of the other fields only its window and its closing time count then.
    pub network: Option<Arc<Topology>>,
    /// For each server, the ticks that it takes to do a tick of work. Empty if that is 1 for all.
    pub paces: Vec<Ratio>,
    pub capacity: u64,
    /// The chance that an arrival who finds 0, 1, … jobs is lost. The last holds from there on.
    pub balking: Vec<f64>,
    pub patience: Patience,
    pub close: f64,
    /// The length of a vacation, in the trace's unit rather than in ticks.
    pub vacation: Option<Law>,
    pub ticks_per_unit: f64,
    pub seed: Option<u64>,
    pub replication: u64,
    /// The stretch of time over which time queued and time served count in the totals.
    pub window: Window,
}

/// How long a job waits for its service to begin.
#[derive(Clone, Debug)]
pub(crate) enum Patience {
    Unlimited,
    Fixed(f64),
    /// In the trace's unit rather than in ticks.
    Drawn(Law),
    /// As the trace has it for each job.
    Own,
}

impl Node {
    /// Whether every job is served.
    pub fn is_unlimited(&self) -> bool {
        self.capacity == u64::MAX
            && !self.has_impatience()
            && self.balking.is_empty()
            && self.close.is_infinite()
            && self.schedule.is_none()
            && self.network.is_none()
    }

    /// Whether another seed could serve the same jobs otherwise.
    pub fn is_random(&self) -> bool {
        // Every field is named, so that adding one forces a decision here.
        let Self {
            discipline,
            dispatch,
            servers,
            network,
            balking,
            patience,
            vacation,
            quantum: _,
            switch_cost: _,
            schedule: _,
            shift_end: _,
            line: _,
            holds: _,
            paces: _,
            capacity: _,
            close: _,
            ticks_per_unit: _,
            seed: _,
            replication: _,
            window: _,
        } = self;
        matches!(discipline.order, Order::Random)
            || (*dispatch == Dispatch::Random && *servers > 1)
            || balking.iter().any(|chance| chance.fract() > 0.0)
            || matches!(patience, Patience::Drawn(law) if !law.is_constant())
            || vacation.as_ref().is_some_and(|law| !law.is_constant())
            || network.as_ref().is_some_and(|network| network.is_random())
    }

    pub fn has_impatience(&self) -> bool {
        !matches!(self.patience, Patience::Unlimited)
    }

    /// Whether a job's delay is all before its first start.
    pub fn serves_in_one_piece(&self) -> bool {
        !self.discipline.is_preemptive()
            && self.shift_end == ShiftEnd::Finish
            && !self.holds
            && self.network.is_none()
    }

    /// The node's stream of chance for one purpose.
    pub fn random(&self, purpose: Purpose) -> Random {
        Random::new(self.seed, purpose, self.replication)
    }

    pub fn drawn(&self, law: Law, purpose: Purpose) -> DrawnTimes {
        DrawnTimes::new(law, self.ticks_per_unit, self.random(purpose))
    }

    /// A number that sorts as the discipline's rank does.
    #[inline(always)]
    pub(crate) fn rank(&self, job: &Job, remaining: f64) -> u64 {
        match &self.discipline.order {
            Order::Ranked(rank) => {
                ordered(rank(&Candidate { job, remaining, ticks_per_unit: self.ticks_per_unit }))
            }
            _ => 0,
        }
    }

    pub fn staffing(&self) -> Arc<Staffing> {
        let fixed =
            || Arc::new(Staffing::fixed(self.servers, self.speed() / f64::from(self.servers)));
        self.schedule.clone().unwrap_or_else(fixed)
    }

    /// The work that all servers together do in a unit of time.
    pub fn speed(&self) -> f64 {
        if let Some(schedule) = &self.schedule {
            schedule.usual().speed
        } else if self.paces.is_empty() {
            self.servers.into()
        } else {
            self.paces.iter().map(|pace| pace.under / pace.over).sum()
        }
    }
}

/// One server with no limits, first come, first served.
impl Default for Node {
    fn default() -> Self {
        Self {
            discipline: Discipline::default(),
            quantum: f64::INFINITY,
            switch_cost: 0.0,
            servers: 1,
            schedule: None,
            shift_end: ShiftEnd::Finish,
            dispatch: Dispatch::Shared,
            line: None,
            holds: false,
            network: None,
            paces: Vec::new(),
            capacity: u64::MAX,
            balking: Vec::new(),
            patience: Patience::Unlimited,
            close: f64::INFINITY,
            vacation: None,
            ticks_per_unit: 1.0,
            seed: None,
            replication: 0,
            window: Window::WHOLE,
        }
    }
}

/// A network as the engines take it.
#[derive(Clone, Debug)]
pub(crate) struct Topology {
    pub stations: Vec<StationSpec>,
    pub routing: Routing,
    /// One for each class. Empty if the jobs come from a trace.
    pub sources: Vec<LoadSource>,
}

impl Topology {
    pub fn draws_service(&self) -> bool {
        self.stations.iter().any(|station| matches!(station.service, StationService::Drawn(_)))
    }

    fn is_random(&self) -> bool {
        let is_random = |StationSpec { node, service, .. }: &StationSpec| {
            node.is_random()
                || matches!(service, StationService::Drawn(laws) if !laws.iter().all(Law::is_constant))
        };
        self.routing.is_random() || self.stations.iter().any(is_random)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct StationSpec {
    pub name: String,
    pub node: Node,
    /// The columns of the jobs that come to it.
    pub schema: Schema,
    pub service: StationService,
    pub service_factor: Ratio,
    /// Whether a job that finds no room holds its last server. Otherwise it is lost.
    pub blocks: bool,
    /// Whether every job has a server.
    pub is_delay: bool,
}
