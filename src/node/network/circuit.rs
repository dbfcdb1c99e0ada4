//! Any network, with an engine for each station.
//!
//! In each round the jobs that are done leave their stations, blocked jobs move up into the room that
//! this makes, and the others arrive at their next stations.

use std::collections::VecDeque;
use std::sync::Arc;

use super::deadlock::{Standing, deadlock, refuse_deadlock};
use super::driver::Played;
use super::travellers::{MOST_ROUNDS, Traveller, Travellers, Way, endless};
use crate::error::Result;
use crate::node::departure::Departure;
use crate::node::dispatch::Dispatch;
use crate::node::engine::{Agenda, Dispatcher, Engine, Finished, Stepped};
use crate::node::history::History;
use crate::node::spec::{Node, StationSpec, Topology};

/// A deadlock is looked for after so many rounds.
const DEADLOCK_ROUNDS: u32 = 1 << 12;

/// A finished job and the station that it is at.
#[derive(Clone, Copy)]
struct Leaver {
    from: usize,
    finished: Finished,
    /// Whether it completes as it moves, and goes on as a new job.
    goes_round: bool,
}

struct Stop {
    engine: Box<dyn Stepped>,
    arrived: u64,
    /// The jobs that wait for room here, in the order in which they finished.
    blocked: VecDeque<Leaver>,
    /// How many of the unserved jobs in its history have left the network too.
    unserved: usize,
}

pub(crate) struct Circuit {
    travellers: Travellers,
    stops: Vec<Stop>,
    agenda: Agenda,
    /// In this round: the jobs that are done with their stations, the stations that may have room
    /// again, and the jobs that are between two stations.
    done: Vec<(usize, Finished)>,
    vacated: Vec<usize>,
    moving: Vec<(usize, usize)>,
    rounds: u32,
    /// The rounds since a job that took some time got through, or one of a trace came in.
    idle_rounds: u32,
}

impl Circuit {
    pub fn new(topology: &Arc<Topology>, node: &Node) -> Self {
        let stop = |StationSpec { node, .. }: &StationSpec| {
            let engine: Box<dyn Stepped> = match node.dispatch {
                Dispatch::Shared => Box::new(Engine::new(node.clone())),
                _ => Box::new(Dispatcher::new(node)),
            };
            Stop { engine, arrived: 0, blocked: VecDeque::new(), unserved: 0 }
        };
        Self {
            travellers: Travellers::new(topology, node),
            stops: topology.stations.iter().map(stop).collect(),
            agenda: Agenda::new(topology.stations.len()),
            done: Vec::new(),
            vacated: Vec::new(),
            moving: Vec::new(),
            rounds: 0,
            idle_rounds: 0,
        }
    }

    fn send_on(&mut self, from: usize, finished: Finished, history: &mut History) {
        let slot = finished.tag as usize;
        let now = self.agenda.now;
        let way = self.travellers.way(slot, from, now);
        if !matches!(way, Way::To(_)) && self.travellers[slot].job.arrival < now {
            self.idle_rounds = 0;
        }
        let leaver = Leaver { from, finished, goes_round: matches!(way, Way::Round(_)) };
        let (Way::To(to) | Way::Round(to)) = way else {
            self.release(leaver, history);
            return self.travellers.leave(slot, now, history);
        };
        if !self.travellers.topology.stations[to].blocks {
            let slot = self.release(leaver, history);
            self.moving.push((slot, to));
        } else if to == from {
            // A job that goes round a station again keeps its own place there.
            let slot = self.release(leaver, history);
            self.visit(slot, to, history);
        } else {
            self.stops[to].blocked.push_back(leaver);
            self.vacated.push(to);
        }
    }

    fn move_up(&mut self, history: &mut History) {
        while let Some(station) = self.vacated.pop() {
            while !self.stops[station].blocked.is_empty()
                && !self.stops[station].engine.is_full()
                && let Some(leaver) = self.stops[station].blocked.pop_front()
            {
                let slot = self.release(leaver, history);
                self.visit(slot, station, history);
            }
        }
        for index in 0..self.moving.len() {
            let (slot, station) = self.moving[index];
            self.visit(slot, station, history);
        }
        self.moving.clear();
    }

    /// Takes a job off its server, and returns the slot under which it goes on.
    fn release(
        &mut self,
        Leaver { from, finished, goes_round }: Leaver,
        history: &mut History,
    ) -> usize {
        let engine = &mut *self.stops[from].engine;
        self.agenda.wake(from, engine, &mut history.stations[from].1);
        let visit = engine.release(finished, &mut history.stations[from].1);
        let slot = finished.tag as usize;
        self.travellers.add_up(slot, visit.start, visit.delay, visit.service);
        if !self.stops[from].blocked.is_empty() {
            self.vacated.push(from);
        }
        if goes_round { self.travellers.go_round(slot, self.agenda.now, history) } else { slot }
    }

    /// The jobs that a station has lost, or that gave up there, leave the network. Returns whether any did.
    fn take_unserved(&mut self, station: usize, history: &mut History) -> bool {
        let unserved = &history.stations[station].1.unserved;
        let new = &unserved[std::mem::replace(&mut self.stops[station].unserved, unserved.len())..];
        new.iter()
            .for_each(|visit| self.travellers.lose(visit, self.agenda.now, &mut history.unserved));
        !new.is_empty()
    }

    fn visit(&mut self, slot: usize, station: usize, history: &mut History) {
        let now = self.agenda.now;
        let service = self.travellers.visit(slot, station, now, history);
        let Traveller { job, patience, .. } = self.travellers[slot];
        let stop = &mut self.stops[station];
        let visit = Departure {
            number: stop.arrived,
            tag: slot as u32,
            arrival: now,
            left: now,
            service,
            start: f64::NAN,
            delay: 0.0,
            ..job
        };
        stop.arrived += 1;
        let own = &mut history.stations[station].1;
        self.agenda.wake(station, &mut *stop.engine, own);
        stop.engine.arrive(visit, patience, own);
    }

    fn refuse_standstill(&self) -> Result<()> {
        if self.idle_rounds > MOST_ROUNDS {
            return Err(endless());
        }
        let standing = |stop: &Stop| Standing {
            is_full: stop.engine.is_full(),
            present: stop.engine.counts().0,
            awaited: Vec::new(),
        };
        let mut standings: Vec<_> = self.stops.iter().map(standing).collect();
        for (station, stop) in self.stops.iter().enumerate() {
            stop.blocked.iter().for_each(|leaver| standings[leaver.from].awaited.push(station));
        }
        refuse_deadlock(&self.travellers.topology.stations, &standings)
    }
}

impl Played for Circuit {
    fn travellers(&mut self) -> &mut Travellers {
        &mut self.travellers
    }

    fn now(&self) -> f64 {
        self.agenda.now
    }

    fn settle(&mut self, history: &mut History) -> Result<f64> {
        while let Some(station) = self.agenda.next_awake() {
            let engine = &mut self.stops[station].engine;
            let next = engine.next_event(self.agenda.now, &mut history.stations[station].1)?;
            self.agenda.set(station, next);
            self.agenda.recount(station, engine.counts());
            if self.take_unserved(station, history) {
                self.vacated.push(station);
                self.move_up(history);
            }
        }
        self.agenda.note_step(history);
        self.rounds = self.rounds.wrapping_add(1);
        self.idle_rounds += 1;
        if self.rounds.is_multiple_of(DEADLOCK_ROUNDS) {
            self.refuse_standstill()?;
        }
        Ok(self.agenda.next())
    }

    fn advance_to(&mut self, time: f64, history: &mut History) {
        self.agenda.now = time;
        let mut done = std::mem::take(&mut self.done);
        while let Some(from) = self.agenda.due() {
            let engine = &mut *self.stops[from].engine;
            self.agenda.wake(from, engine, &mut history.stations[from].1);
            done.extend(
                std::iter::from_fn(|| engine.next_finished()).map(|finished| (from, finished)),
            );
        }
        done.sort_unstable_by_key(|(_, finished)| {
            self.travellers[finished.tag as usize].job.number
        });
        done.drain(..).for_each(|(from, finished)| self.send_on(from, finished, history));
        self.done = done;
        self.move_up(history);
    }

    /// The jobs that a closed network starts with go where there is room.
    fn enter(&mut self, slot: usize, first: usize, history: &mut History) {
        let Travellers { sources, topology, .. } = &self.travellers;
        if topology.sources.is_empty() {
            self.idle_rounds = 0;
        }
        let is_placed =
            self.agenda.now == 0.0 && sources.goes_round(self.travellers[slot].job.class, 0.0);
        let roomy = (first..self.stops.len())
            .chain(0..first)
            .take_while(|_| is_placed)
            .find(|&station| !self.stops[station].engine.is_full());
        self.visit(slot, roomy.unwrap_or(first), history);
    }

    fn flush(&mut self, history: &mut History) -> Result<()> {
        for station in 0..self.stops.len() {
            self.take_unserved(station, history);
            self.stops[station].unserved = 0;
        }
        Ok(())
    }

    fn finish(&mut self, _: &mut History) -> Result<()> {
        if self.travellers.present == 0 {
            return Ok(());
        }
        self.refuse_standstill()?;
        Err(deadlock(&self.travellers.topology.stations, |station| {
            !self.stops[station].blocked.is_empty()
        }))
    }
}
