//! Servers that each have a queue of their own.

use std::collections::VecDeque;

use super::admission::Admission;
use super::calendar::EventCalendar;
use super::step::Engine;
use super::stepped::{Finished, Station, Stepped};
use super::tournament::Tournament;
use crate::distribution::{Purpose, Random};
use crate::error::Result;
use crate::node::dispatch::Dispatch;
use crate::node::history::History;
use crate::node::job::Job;
use crate::node::source::Arrival;
use crate::node::spec::{Node, Patience};

/// An engine for each server behind one entrance. Each is moved on only when something happens to it.
pub(crate) struct Dispatcher {
    admission: Admission,
    dispatch: Dispatch,
    random: Random,
    engines: Vec<Engine>,
    calendar: EventCalendar,
    shortest: Tournament,
    admitted: usize,
    finished: VecDeque<Finished>,
}

impl Dispatcher {
    pub fn new(node: &Node) -> Self {
        let engine = |line: u32| {
            Engine::new(Node {
                line: Some(line),
                servers: 1,
                paces: node.paces.get(line as usize).copied().into_iter().collect(),
                capacity: u64::MAX,
                balking: Vec::new(),
                patience: Patience::Own,
                replication: node.replication ^ u64::from(line) << 24,
                ..node.clone()
            })
        };
        Self {
            admission: Admission::new(node),
            dispatch: node.dispatch,
            random: node.random(Purpose::Dispatch),
            engines: (0..node.servers).map(engine).collect(),
            calendar: EventCalendar::new(node.servers as usize),
            shortest: Tournament::new(node.servers),
            admitted: 0,
            finished: VecDeque::new(),
        }
    }

    /// Brings a line up to now, lets `change` at it, and counts its jobs again.
    #[inline]
    fn touch<T>(
        &mut self,
        line: usize,
        history: &mut History,
        change: impl FnOnce(&mut Engine, &mut History) -> T,
    ) -> T {
        self.calendar.wake(line, &mut self.engines[line], history);
        let outcome = change(&mut self.engines[line], history);
        self.recount(line);
        outcome
    }

    fn recount(&mut self, line: usize) {
        let engines = &self.engines;
        self.calendar.recount(line, engines[line].counts());
        if self.dispatch == Dispatch::Shortest {
            self.shortest.update(line, |a, b| engines[a].counts().0 < engines[b].counts().0);
        }
    }
}

impl Station for Dispatcher {
    fn counts(&self) -> (usize, usize) {
        self.calendar.total
    }

    fn is_full(&self) -> bool {
        self.admission.is_full(self.counts().0)
    }

    fn next_finished(&mut self) -> Option<Finished> {
        self.finished.pop_front()
    }

    fn release(&mut self, finished: Finished, history: &mut History) -> Job {
        self.touch(finished.server as usize - 1, history, |engine, history| {
            engine.release(finished, history)
        })
    }
}

impl Stepped for Dispatcher {
    fn now(&self) -> f64 {
        self.calendar.now
    }

    fn arrive(&mut self, arrival: Arrival<'_>, history: &mut History) {
        let (job, patience) = (arrival.job, self.admission.patience(arrival.patience));
        if !self.admission.admits(&job, self.counts().0) {
            return history.refuse(job);
        }
        let line = match self.dispatch {
            Dispatch::Random => self.random.below(self.engines.len()),
            Dispatch::Shortest => self.shortest.winner(),
            _ => self.admitted % self.engines.len(),
        };
        self.admitted += 1;
        self.touch(line, history, |engine, history| {
            engine.arrive(Arrival { patience, ..arrival }, history)
        });
    }

    fn next_event(&mut self, quiet_until: f64, history: &mut History) -> Result<f64> {
        while let Some(line) = self.calendar.next_awake() {
            let next = self.engines[line].next_event(quiet_until, history)?;
            self.calendar.set(line, next);
            self.recount(line);
        }
        self.calendar.note_step(history);
        Ok(self.calendar.next())
    }

    fn advance_to(&mut self, time: f64, history: &mut History) {
        self.calendar.now = time;
        while let Some(line) = self.calendar.due() {
            self.touch(line, history, |_, _| ());
            self.finished.extend(std::iter::from_fn(|| self.engines[line].next_finished()));
        }
    }
}
