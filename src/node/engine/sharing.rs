//! The engine for processor sharing.
//!
//! All jobs present are served at the one rate min(1, servers / jobs). So one clock of *attained*
//! service does for all: a job is done when that clock has moved on by its service time, and a heap
//! of those readings gives the next to leave.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::queue::Table;
use super::vacation::Vacations;
use crate::error::Result;
use crate::float::{earlier, later, snapped};
use crate::job::Batch;
use crate::node::departure::{Departure, Outcome};
use crate::node::history::History;
use crate::node::replayer::Replayer;
use crate::node::spec::Node;
use crate::node::tickets::{Ticket, Tickets};

/// What a job present since the busy period began would have had.
#[derive(Clone, Copy, Default)]
struct Clocks {
    attained: f64,
    /// Time lost to sharing. Kept by itself so that a job that never shared has a delay of exactly
    /// 0.
    lost: f64,
    /// The same two, inside the window.
    served: f64,
    queued: f64,
}

pub(crate) struct Sharing {
    node: Node,
    now: f64,
    arrived: u64,
    clocks: Clocks,
    /// Each job that has begun, with the clocks as they stood then.
    table: Table<(Departure, Clocks)>,
    /// Ranked by the bits of the attained service at which each is done, which sort as it does.
    sharing: Tickets,
    /// Jobs that came while every server was away.
    waiting: VecDeque<Departure>,
    at_work: usize,
    /// The bits of the time at which each absent server returns.
    away: BinaryHeap<Reverse<u64>>,
    vacations: Option<Vacations>,
}

impl Sharing {
    pub fn new(node: Node) -> Self {
        Self {
            now: 0.0,
            arrived: 0,
            clocks: Clocks::default(),
            table: Table::default(),
            sharing: Tickets::default(),
            waiting: VecDeque::new(),
            at_work: node.servers as usize,
            away: BinaryHeap::new(),
            vacations: Vacations::new(&node),
            node,
        }
    }

    /// Finishes the present instant, plays all before `next_arrival`, and ends what is due then.
    #[inline(always)]
    fn advance(&mut self, next_arrival: f64, history: &mut History) -> Result<()> {
        loop {
            let other = if self.vacations.is_some() {
                earlier(self.settle_vacations(next_arrival, history)?, next_arrival)
            } else {
                next_arrival
            };
            let present = self.sharing.len() + self.waiting.len();
            let busy = self.sharing.len().min(self.at_work);
            history.step(self.now, present, present - busy);
            let due =
                self.sharing.peek().map_or(f64::INFINITY, |first| f64::from_bits(first.rank()));
            // The time that one unit of service takes each job.
            let jobs = self.sharing.len() as i64 as f64;
            let stretch = if self.at_work == 1 { jobs } else { jobs / self.at_work as f64 };
            let stretch = later(stretch, 1.0);
            let completion =
                later(snapped(self.now + (due - self.clocks.attained) * stretch), self.now);
            let next = earlier(completion, other);
            if next == f64::INFINITY {
                return Ok(());
            }
            if busy > 0 {
                let length = next - self.now;
                let inside = self.node.window.overlap(self.now, next);
                let share = length / stretch;
                let share_inside =
                    if self.node.window.is_whole() { share } else { inside / stretch };
                let Clocks { attained, lost, served, queued } = &mut self.clocks;
                *attained += share;
                *lost += length - share;
                *served += share_inside;
                *queued += inside - share_inside;
                history.totals.busy += busy as i64 as f64 * inside;
                history.totals.work += busy as i64 as f64 * length;
            }
            self.now = next;
            if completion == next {
                self.release(due, history);
            }
            if next == next_arrival {
                return Ok(());
            }
        }
    }

    /// Completes every job that is done when the attained service is `due`.
    #[inline(always)]
    fn release(&mut self, due: f64, history: &mut History) {
        self.clocks.attained = due;
        // Jobs that tie exactly may have been given readings a rounding error apart.
        let limit = (due * (1.0 + 4.0 * f64::EPSILON)).to_bits();
        while let Some(slot) =
            self.sharing.peek().filter(|first| first.rank() <= limit).map(Ticket::slot)
        {
            self.sharing.pop();
            let (job, then) = &mut self.table[slot];
            job.delay += self.clocks.lost - then.lost;
            history.totals.served += self.clocks.served - then.served;
            history.totals.queued += self.clocks.queued - then.queued;
            history.complete(job, self.now, 0, self.node.window);
            self.table.remove(slot);
        }
        if self.sharing.len() == 0 {
            // Starting again from 0 keeps whole ticks whole.
            self.clocks = Clocks::default();
        }
    }

    #[inline(always)]
    fn begin(&mut self, job: Departure) {
        let entry =
            (Departure { start: self.now, delay: self.now - job.arrival, ..job }, self.clocks);
        let slot = self.table.insert(entry);
        self.sharing.push(Ticket::new(
            (self.clocks.attained + job.service).to_bits(),
            job.number,
            slot,
        ));
    }

    /// Servers return and leave, and jobs that no server came for give up. Returns when that is
    /// next needed.
    fn settle_vacations(&mut self, next_arrival: f64, history: &mut History) -> Result<f64> {
        let first_return = |away: &BinaryHeap<Reverse<u64>>| {
            away.peek().map_or(f64::INFINITY, |first| f64::from_bits(first.0))
        };
        while first_return(&self.away) <= self.now {
            self.away.pop();
            self.at_work += 1;
        }
        while self.at_work > 0
            && let Some(job) = self.waiting.pop_front()
        {
            history.totals.queued += self.node.window.overlap(job.arrival, self.now);
            self.begin(job);
        }
        while self.at_work > self.sharing.len()
            && let Some(vacations) = &mut self.vacations
        {
            self.away.push(Reverse(vacations.first_return(self.now, next_arrival)?.to_bits()));
            self.at_work -= 1;
        }
        while let Some(job) =
            self.waiting.pop_front_if(|job| job.arrival + self.node.patience <= self.now)
        {
            history.turn_away(Departure { left: self.now, outcome: Outcome::Abandoned, ..job });
        }
        Ok(earlier(
            first_return(&self.away),
            self.waiting.front().map_or(f64::INFINITY, |job| job.arrival + self.node.patience),
        ))
    }
}

impl Replayer for Sharing {
    fn admit(&mut self, jobs: &Batch, history: &mut History) -> Result<()> {
        for row in 0..jobs.len() {
            let job = Departure::arriving(jobs, row, self.arrived);
            self.arrived += 1;
            if job.arrival > self.now {
                self.advance(job.arrival, history)?;
            }
            if self.node.turns_away(job.arrival, self.sharing.len() + self.waiting.len()) {
                history.turn_away(job);
            } else if self.at_work == 0 {
                self.waiting.push_back(job);
            } else {
                self.begin(job);
            }
        }
        Ok(())
    }

    fn finish(&mut self, history: &mut History) -> Result<()> {
        self.advance(f64::INFINITY, history)?;
        history.settle(self.node.window);
        Ok(())
    }
}
