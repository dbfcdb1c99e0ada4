//! The jobs in a network: how they come in, where they go, what service they get, and how they leave.

use std::ops::Index;
use std::sync::Arc;

use super::routing::{LoadSource, StationService};
use crate::distribution::{Law, Purpose, Random, keyed_unit};
use crate::error::Error;
use crate::node::drawn::DrawnTimes;
use crate::node::history::History;
use crate::node::job::Job;
use crate::node::slots::Slots;
use crate::node::source::Arrival;
use crate::node::spec::{Node, StationSpec, Topology};

/// More rounds than this at one instant, or with no job entering or leaving, count as endless.
pub(super) const MOST_ROUNDS: u32 = 1 << 24;

pub(super) fn endless() -> Error {
    Error::no_solution("the network goes on without end, and no job gets through")
        .hint("service times above 0, longer vacations, or room for the whole population")
}

/// A job on its way.
#[derive(Clone, Copy)]
pub(crate) struct NetworkJob {
    /// Its service and its delay are those of its visits so far.
    pub job: Job,
    pub patience: f64,
    own_service: f64,
    /// How many uniform numbers its route has taken.
    choices: u64,
}

/// Where a job goes from a station.
#[derive(Clone, Copy)]
pub(crate) enum Hop {
    To(usize),
    /// It is complete, and a new job of its closed class goes to this station at once.
    Round(usize),
    Out,
}

/// Each job keeps one slot from its arrival until it leaves.
pub(crate) struct NetworkJobs {
    pub topology: Arc<Topology>,

    pub present: usize,

    jobs: Slots<NetworkJob>,
    /// By slot, each job's times in the columns of the stations.
    columns: Vec<Vec<f64>>,
    /// For each station, the service that it draws for each class, or for all.
    drawn: Vec<Vec<DrawnTimes>>,
    close: f64,
    /// No job goes round after this.
    until: f64,
    key: u64,
}

impl Index<usize> for NetworkJobs {
    type Output = NetworkJob;

    #[inline(always)]
    fn index(&self, slot: usize) -> &NetworkJob {
        &self.jobs[slot]
    }
}

impl NetworkJobs {
    pub fn new(topology: &Arc<Topology>, node: &Node) -> Self {
        let drawn = |StationSpec { node, service, .. }: &StationSpec| {
            let laws = if let StationService::Drawn(laws) = service { &laws[..] } else { &[] };
            let of_class = |(class, law): (u64, &Law)| {
                let random =
                    Random::new(node.seed, Purpose::Service, node.replication ^ class << 24);
                DrawnTimes::new(law.clone(), node.ticks_per_unit, random)
            };
            (0..).zip(laws).map(of_class).collect()
        };
        Self {
            topology: Arc::clone(topology),

            present: 0,

            jobs: Slots::default(),
            columns: Vec::new(),
            drawn: topology.stations.iter().map(drawn).collect(),
            close: node.close,
            until: node.window.to,
            key: node.random(Purpose::Routing).unit().to_bits(),
        }
    }

    /// Takes a new job, and returns its slot and its first station. It has none if the network has closed,
    /// or if it visits no station and so is complete at once.
    #[inline(always)]
    pub fn admit(&mut self, arrival: Arrival<'_>, history: &mut History) -> Option<(usize, usize)> {
        let Arrival { job, patience, stations: (columns, row) } = arrival;
        if job.arrival > self.close {
            history.unserved.push(job);
            return None;
        }
        let slot = self.let_in(job, patience);
        self.columns.resize(columns.len(), Vec::new());
        for (own, column) in self.columns.iter_mut().zip(columns) {
            own.resize(own.len().max(slot + 1), 0.0);
            own[slot] = column[row];
        }
        let first = self.route(slot, None);
        if first.is_none() {
            self.leave(slot, job.arrival, history);
        }
        Some((slot, first?))
    }

    /// Whether a job of this class that completes now restarts at once. With no think time it never
    /// leaves the network, so it can be blocked on its way back to the first station.
    #[inline]
    pub fn goes_round(&self, class: u16, now: f64) -> bool {
        let source = self.topology.sources.get(usize::from(class));
        now <= self.until && matches!(source, Some(LoadSource::Population { think_time: 0.0, .. }))
    }

    #[inline(always)]
    fn let_in(&mut self, job: Job, patience: f64) -> usize {
        self.present += 1;
        self.jobs.insert(NetworkJob {
            job: Job { service: 0.0, ..job },
            own_service: job.service,
            patience,
            choices: 0,
        })
    }

    #[inline(always)]
    fn route(&mut self, slot: usize, from: Option<usize>) -> Option<usize> {
        let NetworkJob { job, choices, .. } = &mut self.jobs[slot];
        self.topology.routing.next(from, job.class, || {
            *choices += 1;
            keyed_unit(self.key, job.number, *choices)
        })
    }

    #[inline(always)]
    pub fn way(&mut self, slot: usize, from: usize, now: f64) -> Hop {
        match self.route(slot, Some(from)) {
            Some(to) => Hop::To(to),
            None if self.goes_round(self.jobs[slot].job.class, now) => {
                self.route(slot, None).map_or(Hop::Out, Hop::Round)
            }
            None => Hop::Out,
        }
    }

    /// Adds a job to the arrivals of a station, and returns its service there.
    #[inline(always)]
    pub fn visit(&mut self, slot: usize, station: usize, now: f64, history: &mut History) -> f64 {
        let NetworkJob { job, own_service, .. } = &self.jobs[slot];
        let spec = &self.topology.stations[station];
        let service = spec.service_factor.times(match spec.service {
            StationService::OfTrace => *own_service,
            StationService::Column(column) => self.columns[column][slot],
            StationService::Drawn(_) => {
                let laws = &mut self.drawn[station];
                let law = usize::from(job.class).min(laws.len() - 1);
                laws[law].draw_in(
                    self.columns.last().map_or(spec.node.ticks_per_unit, |units| units[slot]),
                )
            }
        });
        let arrivals = &mut history.stations[station].0;
        arrivals.arrival.push(now);
        arrivals.service.push(service);
        arrivals.class.iter_mut().for_each(|classes| classes.push(job.class));
        arrivals.priority.iter_mut().for_each(|priorities| priorities.push(job.priority));
        service
    }

    /// Adds what a visit took to its job.
    #[inline(always)]
    pub fn add_up(&mut self, slot: usize, start: f64, delay: f64, service: f64) {
        let job = &mut self.jobs[slot].job;
        job.service += service;
        job.delay += delay;
        job.start = job.start.min(start);
    }

    /// Completes a job, and returns the slot of the one that takes its place.
    #[inline]
    pub fn go_round(&mut self, slot: usize, now: f64, history: &mut History) -> usize {
        let class = self.leave(slot, now, history);
        self.let_in(history.make(class, now), f64::INFINITY)
    }

    /// A job leaves, served. Returns its class.
    #[inline(always)]
    pub fn leave(&mut self, slot: usize, now: f64, history: &mut History) -> u16 {
        let job = &mut self.jobs[slot].job;
        job.start = job.start.min(now);
        history.complete(job, now, 0);
        self.remove(slot)
    }

    /// A job leaves, since a station lost it or it gave up there.
    pub fn lose(&mut self, visit: &Job, unserved: &mut Vec<Job>) {
        let slot = visit.tag as usize;
        unserved.push(Job { left: visit.left, outcome: visit.outcome, ..self.jobs[slot].job });
        self.remove(slot);
    }

    /// Returns the job's class.
    #[inline(always)]
    fn remove(&mut self, slot: usize) -> u16 {
        self.jobs.remove(slot);
        self.present -= 1;
        self.jobs[slot].job.class
    }
}
