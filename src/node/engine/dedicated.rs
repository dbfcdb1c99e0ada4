//! The event engine, for every node in which a job being served has a server to itself.
//!
//! Time moves from one instant at which something happens to the next. At each, [`Events::release`]
//! ends what is due, the arrivals come in, and [`Events::settle`] does the rest, in the order that
//! `docs/terms.md` gives.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::queue::{Queue, Table};
use super::tournament::Tournament;
use super::vacation::Vacations;
use crate::error::{Error, Result, figure};
use crate::float::earlier;
use crate::job::Batch;
use crate::node::departure::{Departure, Outcome};
use crate::node::discipline::Preemption;
use crate::node::history::{History, Span};
use crate::node::replayer::Replayer;
use crate::node::spec::Node;

/// A round robin is refused if it needs more slices than this in all and than that for each job.
const FREE_SLICES: f64 = 2e8;
const SLICES_PER_JOB: f64 = 1000.0;

/// A job in the node.
#[derive(Clone, Copy)]
struct Present {
    job: Departure,
    remaining: f64,
    /// When it last joined the queue or got a server.
    since: f64,
}

#[derive(Clone, Copy)]
struct Server {
    /// When its job, its slice or its vacation ends.
    until: f64,
    slot: Option<u32>,
    /// Whether the job is done at `until`.
    finishes: bool,
}

const IDLE: Server = Server { until: f64::INFINITY, slot: None, finishes: false };

pub(crate) struct Events {
    node: Node,
    now: f64,
    arrived: u64,
    work_asked: f64,
    table: Table<Present>,
    queue: Queue,
    /// Jobs in the node, in the queue and in service, each counted by itself for the checks.
    present: usize,
    queued: usize,
    busy: usize,
    has_changed: bool,
    /// Jobs that gave up but still have a ticket in the queue.
    stale: usize,
    servers: Vec<Server>,
    free: BinaryHeap<Reverse<u32>>,
    soonest: Tournament,
    /// The server whose job would be preempted first.
    weakest: Tournament,
    expired: Vec<u32>,
    /// The slot and number of each job that may yet give up. Patience is fixed, so they are in
    /// order.
    impatient: VecDeque<(u32, u64)>,
    vacations: Option<Vacations>,
}

impl Events {
    pub fn new(node: Node) -> Self {
        Self {
            now: 0.0,
            arrived: 0,
            work_asked: 0.0,
            table: Table::default(),
            queue: Queue::new(&node),
            present: 0,
            queued: 0,
            busy: 0,
            has_changed: false,
            stale: 0,
            servers: vec![IDLE; node.servers as usize],
            free: (0..node.servers).map(Reverse).collect(),
            soonest: Tournament::new(node.servers),
            weakest: Tournament::new(node.servers),
            expired: Vec::new(),
            impatient: VecDeque::new(),
            vacations: Vacations::new(&node),
            node,
        }
    }

    /// Finishes the present instant, plays all before `next_arrival`, and ends what is due then.
    #[inline(always)]
    fn advance(&mut self, next_arrival: f64, history: &mut History) -> Result<()> {
        loop {
            let next = earlier(self.settle(next_arrival, history)?, next_arrival);
            if next == f64::INFINITY {
                return Ok(());
            }
            history.totals.busy += self.busy as f64 * self.node.window.overlap(self.now, next);
            self.now = next;
            self.release(history);
            if next == next_arrival {
                return Ok(());
            }
        }
    }

    /// Frees the servers whose job, slice or vacation ends now.
    #[inline(always)]
    fn release(&mut self, history: &mut History) {
        loop {
            let number = self.soonest.winner();
            let server = self.servers[number];
            if server.until > self.now {
                return;
            }
            if let Some(slot) = server.slot {
                self.stop(number, slot, false, history);
                if server.finishes {
                    history.complete(
                        &self.table[slot].job,
                        self.now,
                        number as u32 + 1,
                        self.node.window,
                    );
                    self.table.remove(slot);
                    self.present -= 1;
                    self.has_changed = true;
                } else {
                    self.table[slot].remaining -= self.node.quantum;
                    self.expired.push(slot);
                }
            }
            self.assign(number, IDLE);
            self.free.push(Reverse(number as u32));
        }
    }

    #[inline(always)]
    fn arrive(&mut self, job: Departure, history: &mut History) {
        if self.node.turns_away(job.arrival, self.present) {
            return history.turn_away(job);
        }
        let slot = self.table.insert(Present { job, remaining: job.service, since: self.now });
        self.present += 1;
        self.has_changed = true;
        self.enqueue(slot);
        if self.node.patience < f64::INFINITY {
            self.impatient.push_back((slot, job.number));
        }
    }

    /// Does what follows the arrivals of this instant, and returns the time of the next event.
    #[inline(always)]
    fn settle(&mut self, next_arrival: f64, history: &mut History) -> Result<f64> {
        if !self.expired.is_empty() {
            self.rejoin();
        }
        while self.queued > 0
            && let Some(Reverse(number)) = self.free.pop()
        {
            self.start(number as usize, history);
        }
        if self.node.discipline.preemption != Preemption::Never {
            self.preempt(history);
        }
        while let Some(vacations) = &mut self.vacations
            && let Some(Reverse(number)) = self.free.pop()
        {
            // A slice that expires puts a job in the queue, as an arrival does.
            let sliced = if self.node.quantum.is_finite() && self.busy > 0 {
                &self.servers[..]
            } else {
                &[]
            };
            let next_job = sliced
                .iter()
                .filter(|server| server.slot.is_some() && !server.finishes)
                .map(|server| server.until)
                .filter(|&until| until > self.now)
                .fold(next_arrival, earlier);
            let until = vacations.first_return(self.now, next_job)?;
            self.assign(number as usize, Server { until, ..IDLE });
        }
        let mut next = self.servers[self.soonest.winner()].until;
        // A job with no service frees its server at once, and then the choice is made again.
        if next > self.now && !self.impatient.is_empty() {
            next = earlier(next, self.abandon(history));
        }
        if std::mem::take(&mut self.has_changed) || self.vacations.is_some() {
            history.step(self.now, self.present, self.queued);
        }
        Ok(next)
    }

    fn rejoin(&mut self) {
        self.expired.sort_unstable_by_key(|&slot| Reverse(self.table[slot].job.number));
        while let Some(slot) = self.expired.pop() {
            self.enqueue(slot);
        }
    }

    #[inline(always)]
    fn preempt(&mut self, history: &mut History) {
        while self.queued > 0
            && let Some((best, slot)) = self.queue.best()
        {
            if self.table[slot].job.outcome == Outcome::Abandoned {
                self.queue.pop();
                self.discard(slot);
                continue;
            }
            let number = self.weakest.winner();
            let Server { until, slot: Some(loser), .. } = self.servers[number] else { return };
            // A job that has only just started with nothing to do must be let finish.
            if best >= self.node.rank(&self.table[loser].job, until - self.now) || until == self.now
            {
                return;
            }
            let repeats = self.node.discipline.preemption == Preemption::Repeat;
            self.stop(number, loser, repeats, history);
            if !repeats {
                self.table[loser].remaining = until - self.now;
            }
            self.start(number, history);
            self.enqueue(loser);
        }
    }

    /// Lets those go whose patience ends now, and returns when the next one's would.
    fn abandon(&mut self, history: &mut History) -> f64 {
        while let Some(&(slot, number)) = self.impatient.front() {
            let job = &mut self.table[slot].job;
            if job.number == number && job.start.is_nan() {
                if job.arrival + self.node.patience > self.now {
                    return job.arrival + self.node.patience;
                }
                job.left = self.now;
                job.outcome = Outcome::Abandoned;
                history.turn_away(*job);
                self.present -= 1;
                self.queued -= 1;
                self.stale += 1;
                self.has_changed = true;
                if self.stale > self.queued + 64 {
                    self.sweep_stale();
                }
            }
            self.impatient.pop_front();
        }
        f64::INFINITY
    }

    /// Some disciplines would never reach these tickets.
    fn sweep_stale(&mut self) {
        self.queue.retain(|slot| {
            let is_stale = self.table[slot].job.outcome == Outcome::Abandoned;
            if is_stale {
                self.table.remove(slot);
            }
            !is_stale
        });
        self.stale = 0;
    }

    fn discard(&mut self, slot: u32) {
        self.table.remove(slot);
        self.stale -= 1;
    }

    #[inline(always)]
    fn enqueue(&mut self, slot: u32) {
        let Present { job, remaining, .. } = &self.table[slot];
        self.queue.push(slot, self.node.rank(job, *remaining), job.number);
        self.queued += 1;
    }

    /// Gives a server the job that the discipline chooses.
    #[inline(always)]
    fn start(&mut self, number: usize, history: &mut History) {
        while let Some(slot) = self.queue.pop() {
            let Present { job, remaining, since } = &mut self.table[slot];
            if job.outcome == Outcome::Abandoned {
                self.discard(slot);
                continue;
            }
            if let Some(pace) = self.node.paces.get(number) {
                job.service = pace.times(job.service);
                *remaining = job.service;
            }
            history.totals.queued += self.node.window.overlap(*since, self.now);
            job.delay += self.now - *since;
            job.start = if job.start.is_nan() { self.now } else { job.start };
            *since = self.now;
            let server = Server {
                until: self.now + earlier(*remaining, self.node.quantum),
                slot: Some(slot),
                finishes: *remaining <= self.node.quantum,
            };
            self.queued -= 1;
            self.busy += 1;
            return self.assign(number, server);
        }
    }

    /// Takes a job off its server, and enters the time it had there.
    #[inline(always)]
    fn stop(&mut self, number: usize, slot: u32, is_lost: bool, history: &mut History) {
        let Present { job, since, .. } = &mut self.table[slot];
        let length = self.now - *since;
        history.totals.served += self.node.window.overlap(*since, self.now);
        if is_lost {
            job.delay += length;
        } else {
            history.totals.work +=
                self.node.paces.get(number).map_or(length, |pace| pace.inverse().times(length));
        }
        if job.number < history.spanned_jobs {
            history.span(Span { job: job.number, from: *since, to: self.now, is_lost });
        }
        *since = self.now;
        self.busy -= 1;
    }

    #[inline(always)]
    fn assign(&mut self, number: usize, server: Server) {
        self.servers[number] = server;
        if self.servers.len() > 1 {
            self.rerank(number);
        }
    }

    fn rerank(&mut self, number: usize) {
        let Self { servers, table, node, now, .. } = self;
        self.soonest.update(number, |a, b| servers[a].until < servers[b].until);
        if node.discipline.preemption != Preemption::Never {
            let weakness = |server: &Server| {
                server
                    .slot
                    .map(|slot| &table[slot].job)
                    .map(|job| (node.rank(job, server.until - *now), job.number))
            };
            self.weakest.update(number, |a, b| weakness(&servers[a]) > weakness(&servers[b]));
        }
    }

    fn refuse_endless_slicing(&mut self, jobs: &Batch) -> Result<()> {
        self.work_asked += jobs.service.iter().sum::<f64>();
        let slices = self.work_asked / self.node.quantum;
        let per_job = slices / (self.arrived + jobs.len() as u64) as f64;
        if slices > FREE_SLICES && per_job > SLICES_PER_JOB {
            return Err(Error::usage(format!(
                "--quantum is too short: each job would take {} slices",
                figure(per_job)
            ))
            .hint("a longer quantum, or --discipline ps, which is the limit of a short one"));
        }
        Ok(())
    }
}

impl Replayer for Events {
    fn admit(&mut self, jobs: &Batch, history: &mut History) -> Result<()> {
        if self.node.quantum < f64::INFINITY {
            self.refuse_endless_slicing(jobs)?;
        }
        for row in 0..jobs.len() {
            let job = Departure::arriving(jobs, row, self.arrived);
            self.arrived += 1;
            if job.arrival > self.now {
                self.advance(job.arrival, history)?;
            }
            self.arrive(job, history);
        }
        Ok(())
    }

    fn finish(&mut self, history: &mut History) -> Result<()> {
        self.advance(f64::INFINITY, history)?;
        history.settle(self.node.window);
        Ok(())
    }
}
