//! The fast path: a network whose stations all serve in order of arrival, and turn nobody away.
//!
//! There a job knows when it will leave a station as soon as it arrives, so a visit is one event. Each
//! station's own history is then made from its arrivals, a batch at a time, as for a single node.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::jobs::{Hop, MOST_ROUNDS, NetworkJobs, endless};
use crate::error::Result;
use crate::node::engine::Stepped;
use crate::node::fast::Fcfs;
use crate::node::history::History;
use crate::node::rank_heap::{RankHeap, RankKey};
use crate::node::replayer::Replayer;
use crate::node::source::Arrival;
use crate::node::spec::{Node, StationSpec, Topology};

/// An instant, and one of its rounds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Moment(u128);

impl Moment {
    #[inline(always)]
    fn new(time: f64, round: u32) -> Self {
        Self(u128::from(time.to_bits()) << 64 | u128::from(round))
    }

    #[inline(always)]
    fn time(self) -> f64 {
        f64::from_bits((self.0 >> 64) as u64)
    }

    #[inline(always)]
    fn round(self) -> u32 {
        self.0 as u32
    }

    /// The end of a service that starts at this moment.
    #[inline(always)]
    fn after(self, service: f64) -> Self {
        let time = self.time() + service;
        if time > self.time() { Self::new(time, 0) } else { Self(self.0 + 1) }
    }
}

struct FcfsStation {
    /// When each server falls free.
    free_at: BinaryHeap<Reverse<Moment>>,
    servers: usize,
    present: usize,
    replayer: Fcfs,
}

pub(crate) struct FcfsNetwork {
    jobs: NetworkJobs,
    stations: Vec<FcfsStation>,
    now: Moment,
    /// The jobs whose visits end in the first round of an instant, and those of later rounds, which are rare.
    due: RankHeap,
    due_later: BinaryHeap<Reverse<(Moment, RankKey)>>,
    /// By slot, the station that each job is at.
    places: Vec<usize>,
    queued: usize,
    /// The jobs in the network, and those in its queues, at the last step of its trajectory.
    stepped: (usize, usize),
}

impl FcfsNetwork {
    pub fn new(topology: &Arc<Topology>, node: &Node) -> Self {
        let stop = |StationSpec { node, .. }: &StationSpec| FcfsStation {
            free_at: vec![Reverse(Moment(0)); node.servers as usize].into(),
            servers: node.servers as usize,
            present: 0,
            replayer: Fcfs::new(node),
        };
        Self {
            jobs: NetworkJobs::new(topology, node),
            stations: topology.stations.iter().map(stop).collect(),
            now: Moment(0),
            due: RankHeap::default(),
            due_later: BinaryHeap::new(),
            places: Vec::new(),
            queued: 0,
            stepped: (0, 0),
        }
    }

    #[inline(always)]
    fn next_round(&self) -> Moment {
        let first =
            Moment::new(self.due.peek().map_or(f64::INFINITY, |due| f64::from_bits(due.rank())), 0);
        self.due_later.peek().map_or(first, |later| first.min(later.0.0))
    }

    #[inline(always)]
    fn visit(&mut self, slot: usize, station: usize, history: &mut History) {
        let now = self.now.time();
        let service = self.jobs.visit(slot, station, now, history);
        let stop = &mut self.stations[station];
        self.queued += usize::from(stop.present >= stop.servers);
        stop.present += 1;
        let Some(mut first) = stop.free_at.peek_mut() else { return };
        let start = first.0.max(self.now);
        let end = start.after(service);
        first.0 = end;
        self.jobs.add_up(slot, start.time(), start.time() - now, service);
        self.places[slot] = station;
        let key = RankKey::new(end.time().to_bits(), self.jobs[slot].job.number, slot);
        if end.round() == 0 { self.due.push(key) } else { self.due_later.push(Reverse((end, key))) }
    }

    #[inline(always)]
    fn send_on(&mut self, slot: usize, history: &mut History) {
        let now = self.now.time();
        let from = self.places[slot];
        let stop = &mut self.stations[from];
        stop.present -= 1;
        self.queued -= usize::from(stop.present >= stop.servers);
        let (slot, to) = match self.jobs.way(slot, from, now) {
            Hop::To(to) => (slot, to),
            Hop::Round(to) => (self.jobs.go_round(slot, now, history), to),
            Hop::Out => {
                self.jobs.leave(slot, now, history);
                return;
            }
        };
        self.visit(slot, to, history);
    }
}

impl Stepped for FcfsNetwork {
    #[inline(always)]
    fn counts(&self) -> (usize, usize) {
        (self.jobs.present, self.queued)
    }

    #[inline(always)]
    fn now(&self) -> f64 {
        self.now.time()
    }

    #[inline(always)]
    fn next_event(&mut self, _: f64, history: &mut History) -> Result<f64> {
        let counts = self.counts();
        if std::mem::replace(&mut self.stepped, counts) != counts {
            history.step(self.now.time(), counts.0, counts.1);
        }
        if self.now.round() > MOST_ROUNDS {
            return Err(endless());
        }
        Ok(self.next_round().time())
    }

    #[inline(always)]
    fn advance_to(&mut self, time: f64, history: &mut History) {
        self.now =
            if time > self.now.time() { Moment::new(time, 0) } else { Moment(self.now.0 + 1) };
        while self.next_round() <= self.now {
            let due = if self.now.round() == 0 {
                self.due.pop()
            } else {
                self.due_later.pop().map(|later| later.0.1)
            };
            let Some(due) = due else { return };
            self.send_on(due.slot(), history);
        }
    }

    #[inline(always)]
    fn arrive(&mut self, arrival: Arrival<'_>, history: &mut History) {
        let Some((slot, station)) = self.jobs.admit(arrival, history) else { return };
        self.places.resize(self.places.len().max(slot + 1), 0);
        self.visit(slot, station, history);
    }

    fn flush(&mut self, history: &mut History) -> Result<()> {
        let mut stations = self.stations.iter_mut().zip(&mut history.stations);
        stations.try_for_each(|(stop, (arrivals, own))| stop.replayer.admit(arrivals, own))
    }

    fn finish(&mut self, history: &mut History) -> Result<()> {
        self.flush(history)?;
        let mut stations = self.stations.iter_mut().zip(&mut history.stations);
        stations.try_for_each(|(stop, (_, own))| stop.replayer.finish(own))
    }
}
