//! Instances of a node behind a balancer, whose number may change.

use std::collections::VecDeque;
use std::sync::Arc;

use super::admission::Admission;
use super::autoscaler::Autoscaler;
use super::calendar::EventCalendar;
use super::room::{Present, Room};
use super::step::Engine;
use super::stepped::Stepped;
use super::tournament::Tournament;
use crate::distribution::{Purpose, Random};
use crate::error::Result;
use crate::node::dispatch::{Dispatch, shorter_of_two};
use crate::node::event::EventKind;
use crate::node::fleet::{Census, Fleet, FleetSize};
use crate::node::history::History;
use crate::node::job::Job;
use crate::node::source::Arrival;
use crate::node::spec::{Node, Patience};
use crate::node::staffing::Staffing;
use crate::numeric::float::earlier;

/// The key of a slot that takes no job.
const CLOSED: u64 = u64::MAX;

struct Instance {
    number: u32,
    is_draining: bool,
    engine: Engine,
}

enum Scaler {
    None,
    /// With when it next changes.
    Schedule(Arc<Staffing>, f64),
    Auto(Autoscaler),
}

/// An engine for each instance. Each is moved on only when something happens to it.
pub(crate) struct Balancer {
    node: Node,
    fleet: Fleet,
    admission: Admission,
    random: Random,
    /// An instance that has gone leaves its slot to a later one.
    slots: Vec<Instance>,
    free: Vec<usize>,
    calendar: EventCalendar,
    /// The slots of the instances that are ready, by number.
    ready: Vec<usize>,
    /// The number of each that is starting, and when it will be ready.
    starting: VecDeque<(u32, f64)>,
    draining: u32,
    ordered: u32,
    /// The place in `ready` whose turn it is, and the number of the last to have had one.
    turn: (usize, u32),
    /// Ranks the slots for the next job, by their keys.
    best: Tournament,
    keys: Vec<u64>,
    /// The one queue for all, if they have none of their own.
    hall: Option<Room>,
    scaler: Scaler,
    startup: f64,
    has_resized: bool,
}

impl Balancer {
    pub fn new(node: &Node, fleet: &Fleet) -> Self {
        let (scaler, startup) = match &fleet.size {
            FleetSize::Fixed => (Scaler::None, 0.0),
            FleetSize::Scheduled(schedule) => {
                (Scaler::Schedule(Arc::clone(schedule), schedule.at(0.0).1), 0.0)
            }
            FleetSize::Autoscaled(rule) => {
                (Scaler::Auto(Autoscaler::new(*rule, node.servers, fleet.instances)), rule.startup)
            }
        };
        let first = if let Scaler::Schedule(schedule, _) = &scaler {
            schedule.at(0.0).0.max(1)
        } else {
            fleet.instances
        };
        let mut balancer = Self {
            node: node.clone(),
            fleet: fleet.clone(),
            admission: Admission::new(node),
            random: node.random(Purpose::Dispatch),
            slots: Vec::new(),
            free: Vec::new(),
            calendar: EventCalendar::asleep(),
            ready: Vec::new(),
            starting: Default::default(),
            draining: 0,
            ordered: first,
            turn: (0, 0),
            best: Tournament::new(1),
            keys: vec![CLOSED],
            hall: (node.dispatch == Dispatch::Shared).then(|| Room::new(node.clone())),
            scaler,
            startup,
            has_resized: true,
        };
        (1..=first).for_each(|number| _ = balancer.open(number));
        balancer
    }

    /// Makes an instance ready, and gives its slot. Its clock is still at 0.
    fn open(&mut self, number: u32) -> usize {
        let mut node = Node {
            fleet: Some(Fleet {
                servers_before: (number - 1).saturating_mul(self.node.servers),
                ..self.fleet.clone()
            }),
            patience: Patience::Own,
            replication: self.node.replication ^ u64::from(number - 1) << 24,
            ..self.node.clone()
        };
        if self.hall.is_some() {
            node.capacity = u64::MAX;
        }
        let instance = Instance { number, is_draining: false, engine: Engine::new(node) };
        let slot = self.free.pop().unwrap_or(self.slots.len());
        match self.slots.get_mut(slot) {
            Some(place) => *place = instance,
            None => self.slots.push(instance),
        }
        if slot == self.keys.len() {
            self.keys.resize(2 * slot, CLOSED);
            self.best = Tournament::of(self.keys.len(), |a, b| self.keys[a] < self.keys[b]);
            self.calendar.grow(self.keys.len());
        }
        self.ready.push(slot);
        self.calendar.rouse(slot);
        self.recount(slot);
        slot
    }

    #[inline(always)]
    fn recount(&mut self, slot: usize) {
        let Instance { number, is_draining, engine } = &self.slots[slot];
        let counts = engine.counts();
        self.calendar.recount(slot, counts);
        let load = match self.node.dispatch {
            Dispatch::Shortest => counts.0,
            Dispatch::Shared if counts.0 >= self.node.servers as usize => u32::MAX as usize,
            // Jobs that slow each other are kept apart. Others fill the lowest numbers, which go last.
            Dispatch::Shared => counts.0 * usize::from(self.node.speedup.is_some()),
            _ => return,
        };
        let key = if *is_draining || load == u32::MAX as usize {
            CLOSED
        } else {
            (load as u64) << 32 | u64::from(*number)
        };
        if std::mem::replace(&mut self.keys[slot], key) != key {
            self.best.update(slot, |a, b| self.keys[a] < self.keys[b]);
        }
    }

    #[inline(always)]
    fn choose(&mut self, job: &Job) -> usize {
        let count = self.ready.len();
        match self.node.dispatch {
            _ if self.fleet.is_as_logged => self.ready[job.tag as usize - 1],
            Dispatch::Shortest => self.best.winner(),
            Dispatch::Random => self.ready[self.random.below(count)],
            Dispatch::TwoChoices => {
                let length = |place: usize| self.slots[self.ready[place]].engine.counts().0;
                self.ready[shorter_of_two(count, &mut self.random, length)]
            }
            _ => {
                let place = if self.turn.0 < count { self.turn.0 } else { 0 };
                self.turn = (place + 1, self.slots[self.ready[place]].number);
                self.ready[place]
            }
        }
    }

    /// Those that are ready or starting.
    fn size(&self) -> u32 {
        (self.ready.len() + self.starting.len()) as u32
    }

    /// Orders instances, or lets the highest-numbered go.
    #[inline(never)]
    fn resize(&mut self, wanted: u32, history: &mut History) {
        while self.size() < wanted {
            self.ordered += 1;
            self.starting.push_back((self.ordered, self.calendar.now + self.startup));
        }
        while self.size() > wanted {
            if self.starting.pop_back().is_none()
                && let Some(slot) = self.ready.pop()
            {
                self.slots[slot].is_draining = true;
                self.draining += 1;
                self.calendar.wake(slot, &mut self.slots[slot].engine, history);
                self.recount(slot);
            }
        }
        self.turn.0 = self.ready.partition_point(|&slot| self.slots[slot].number <= self.turn.1);
        self.has_resized = true;
    }

    /// Sends those who wait in the one queue to servers that are free.
    fn call_from_hall(&mut self, history: &mut History) {
        while let Some(hall) =
            self.hall.as_mut().filter(|_| self.keys[self.best.winner()] != CLOSED)
            && let Some(mut present) = hall.take_next()
        {
            let slot = self.best.winner();
            let Instance { number, engine, .. } = &mut self.slots[slot];
            present.job.tag = *number;
            self.calendar.wake(slot, engine, history);
            engine.room.admit(present);
            self.recount(slot);
        }
    }

    /// Lets the instances that have been woken do what follows from this instant.
    #[inline(always)]
    fn settle(&mut self, quiet_until: f64, history: &mut History) -> Result<()> {
        while let Some(slot) = self.calendar.next_awake() {
            let Instance { engine, is_draining, .. } = &mut self.slots[slot];
            let mut next = engine.next_event(quiet_until, history)?;
            if *is_draining && engine.counts().0 == 0 {
                (self.draining, self.has_resized, next) = (self.draining - 1, true, f64::INFINITY);
                self.free.push(slot);
            }
            self.calendar.set(slot, next);
            self.recount(slot);
        }
        Ok(())
    }

    /// When the number of instances may next change, given the next `event` of any other kind.
    #[inline(always)]
    fn next_change(&self, event: f64) -> Result<f64> {
        let is_empty = self.counts().0 == 0;
        let change = match &self.scaler {
            Scaler::None => return Ok(f64::INFINITY),
            Scaler::Schedule(_, change) => *change,
            Scaler::Auto(scaler) => {
                let decision = scaler.next_decision(is_empty, self.size());
                if !is_empty && decision < event {
                    scaler.check_reach(event)?;
                }
                decision
            }
        };
        let change = self.starting.front().map_or(change, |first| earlier(first.1, change));
        // After the last job, instances matter only up to the end of a window that is given.
        let is_over = event.is_infinite()
            && is_empty
            && !(change < self.node.window.to && self.node.window.to.is_finite());
        Ok(if is_over { f64::INFINITY } else { change })
    }
}

impl Stepped for Balancer {
    #[inline(always)]
    fn counts(&self) -> (usize, usize) {
        let waiting = self.hall.as_ref().map_or(0, |hall| hall.present);
        (self.calendar.total.0 + waiting, self.calendar.total.1 + waiting)
    }

    fn now(&self) -> f64 {
        self.calendar.now
    }

    #[inline(always)]
    fn arrive(&mut self, mut arrival: Arrival<'_>, history: &mut History) {
        arrival.patience = self.admission.patience(arrival.patience);
        if let Some(hall) = &mut self.hall {
            // The room of all is full when that of each would be.
            let each = (self.calendar.total.0 + hall.present) / self.ready.len();
            let job = Job { tag: 0, ..arrival.job };
            if !self.admission.admits(&job, each) {
                return history.refuse(job);
            }
            history.note(job.arrival, EventKind::Arrive, &job, 0);
            let deadline = job.arrival + arrival.patience;
            return hall.admit(Present {
                job,
                remaining: job.service,
                since: job.arrival,
                deadline,
            });
        }
        let slot = self.choose(&arrival.job);
        let Instance { number, engine, .. } = &mut self.slots[slot];
        arrival.job.tag = *number;
        self.calendar.wake(slot, engine, history);
        engine.arrive(arrival, history);
        self.recount(slot);
    }

    #[inline(always)]
    fn next_event(&mut self, quiet_until: f64, history: &mut History) -> Result<f64> {
        if self.hall.is_some() {
            self.call_from_hall(history);
        }
        self.settle(quiet_until, history)?;
        let mut next = self.calendar.next();
        let mut has_changed = self.calendar.take_change();
        if let Some(hall) = &mut self.hall {
            // Jobs give up only after this instant's other events, which may free a server for them.
            if next > hall.now {
                next = earlier(next, hall.abandon(history));
            }
            has_changed |= std::mem::take(&mut hall.has_changed);
        }
        if std::mem::take(&mut self.has_resized) {
            let (ready, starting) = (self.ready.len() as u32, self.starting.len() as u32);
            history.count_instances(
                &self.node,
                Census { time: self.calendar.now, ready, starting, draining: self.draining },
            );
        }
        if has_changed {
            let (present, queued) = self.counts();
            history.step(self.calendar.now, present, queued);
        }
        Ok(earlier(next, self.next_change(earlier(next, quiet_until))?))
    }

    #[inline(always)]
    fn advance_to(&mut self, time: f64, history: &mut History) {
        let (size, (present, queued)) = (self.size(), self.calendar.total);
        self.calendar.now = time;
        self.hall.iter_mut().for_each(|hall| hall.now = time);
        while let Some(slot) = self.calendar.due() {
            self.calendar.wake(slot, &mut self.slots[slot].engine, history);
            self.recount(slot);
        }
        let wanted = match &mut self.scaler {
            Scaler::Auto(scaler) => scaler.advance_to(time, present - queued, size),
            Scaler::Schedule(schedule, change) if *change <= time => {
                let instances;
                (instances, *change) = schedule.at(time);
                Some(instances.max(1))
            }
            _ => None,
        };
        if let Some(wanted) = wanted.filter(|&wanted| wanted != size) {
            self.resize(wanted, history);
        }
        while let Some((number, _)) = self.starting.pop_front_if(|first| first.1 <= time) {
            let slot = self.open(number);
            self.slots[slot].engine.advance_to(time, history);
            self.has_resized = true;
        }
    }
}
