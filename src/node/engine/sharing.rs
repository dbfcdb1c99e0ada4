//! Servers that all jobs share.
//!
//! All jobs present are served at one rate, the speed of the busy servers over the jobs. So one clock of *attained*
//! service does for all: a job is done when that clock has moved on by its service time, and a heap
//! of those readings gives the next to leave.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::room::{Present, Room};
use super::shifts::OnDuty;
use super::snapshot::Snapshot;
use super::vacation::Vacations;
use crate::error::Result;
use crate::node::event::EventKind;
use crate::node::history::History;
use crate::node::rank_heap::{RankHeap, RankKey};
use crate::node::shift_end::ShiftEnd;
use crate::numeric::float::{earlier, later, snapped};

/// Running totals for an imaginary job that has been present since the busy period began.
#[derive(Clone, Copy, Default)]
struct Clocks {
    attained: f64,
    /// Time lost to sharing. It is kept apart so that a job that never shared has no delay at all.
    lost: f64,
    /// Its share of a server, and the rest of the time, inside the window.
    served: f64,
    queued: f64,
}

pub(super) struct Sharing {
    clocks: Clocks,
    /// By slot, the clocks as they stood when each job began.
    began: Vec<Clocks>,
    /// The jobs in service, ranked by the `attained` at which each is done (as bits, which sort in
    /// the same order).
    sharing: RankHeap,
    /// The servers that are not on vacation, and when each of the others returns.
    at_work: usize,
    away: BinaryHeap<Reverse<OrderedFloat<f64>>>,
    /// Those of `at_work` whose shift is over. One goes home at each completion.
    staying: usize,
    /// Until the next event: the time that a unit of service takes, and when a job is next done.
    stretch: f64,
    completion: f64,
}

impl Sharing {
    pub fn new(servers: u32) -> Self {
        Self {
            clocks: Clocks::default(),
            began: Vec::new(),
            sharing: RankHeap::default(),
            at_work: servers as usize,
            away: BinaryHeap::new(),
            staying: 0,
            stretch: 1.0,
            completion: f64::INFINITY,
        }
    }

    /// The jobs beyond one for each server, which count as queued.
    pub fn excess(&self) -> usize {
        self.sharing.len().saturating_sub(self.at_work)
    }

    /// Lets the waiting jobs begin if any server is at work, sends idle servers away, and returns
    /// when a job is next done or a server next returns.
    #[inline(always)]
    pub fn settle(
        &mut self,
        room: &mut Room,
        vacations: Option<&mut Vacations>,
        quiet_until: f64,
        history: &mut History,
    ) -> Result<f64> {
        while vacations.is_some() && self.first_return() <= room.now {
            self.away.pop();
            self.at_work += 1;
        }
        while self.at_work > self.staying
            && room.queued > 0
            && let Some(slot) = room.call_next()
        {
            room.begin(slot, 0, history);
            self.begin(slot, room);
        }
        if let Some(vacations) = vacations {
            while self.at_work > self.sharing.len() {
                self.away.push(Reverse(vacations.first_return(room.now, quiet_until)?.into()));
                self.at_work -= 1;
            }
        }
        let jobs = self.sharing.len();
        let speed = speed_of(jobs.min(self.at_work), room);
        self.stretch = later(f64::from(jobs as u32) / speed, 1.0);
        let left = (self.due() - self.clocks.attained) * self.stretch;
        self.completion =
            if speed > 0.0 { later(snapped(room.now + left), room.now) } else { f64::INFINITY };
        Ok(earlier(self.completion, self.first_return()))
    }

    /// Works until `time`, and completes the jobs that are done then.
    #[inline(always)]
    pub fn advance_to(&mut self, time: f64, room: &mut Room, history: &mut History) {
        let jobs = self.sharing.len();
        if jobs > 0 {
            let busy = f64::from(jobs.min(self.at_work) as u32);
            let window = room.node.window;
            let length = time - room.now;
            let inside = window.overlap(room.now, time);
            let share = length / self.stretch;
            let mut share_inside = if window.is_whole() { share } else { inside / self.stretch };
            let mut speed = busy;
            if room.node.speedup.is_some() {
                speed = speed_of(jobs.min(self.at_work), room);
                share_inside = inside * busy / jobs as f64;
                history.totals.slowed += (busy - speed) * inside;
            }
            self.clocks.attained += share;
            self.clocks.lost += length - share;
            self.clocks.served += share_inside;
            self.clocks.queued += inside - share_inside;
            history.totals.busy += busy * inside;
            history.totals.overtime += self.staying as f64 * inside;
            history.totals.work += speed * length;
        }
        room.now = time;
        if self.completion == time {
            self.release(room, history);
        }
    }

    /// Changes the shift. Servers on vacation are the first to go.
    pub fn set_on_duty(&mut self, on_duty: OnDuty, room: &mut Room, history: &mut History) {
        let OnDuty { servers, has_ended } = on_duty;
        let working = self.sharing.len().min(self.at_work);
        let returns = std::mem::take(&mut self.away).into_sorted_vec();
        self.away = returns.into_iter().rev().take(servers.saturating_sub(working)).collect();
        self.staying = if room.node.shift_end == ShiftEnd::Finish {
            working.saturating_sub(servers)
        } else {
            0
        };
        self.at_work = servers - self.away.len() + self.staying;
        // With no server left, jobs can stay put on a stopped clock. Evict them only if they must
        // be lost, restarted, logged or moved to another line.
        let evicts = has_ended
            || room.node.shift_end == ShiftEnd::Repeat
            || history.events.is_some()
            || room.node.line.is_some();
        while evicts
            && self.at_work == 0
            && let Some(key) = self.sharing.pop()
        {
            let slot = key.slot();
            self.stop(slot, room, history);
            room.jobs[slot].remaining = f64::from_bits(key.rank()) - self.clocks.attained;
            room.jobs[slot].since = room.now;
            room.note(EventKind::Preempt, slot, 0, history);
            if room.node.shift_end == ShiftEnd::Repeat {
                room.lose_work(slot, history);
            }
            room.send_back(slot);
        }
    }

    #[inline(always)]
    fn begin(&mut self, slot: usize, room: &Room) {
        let Present { job, remaining, .. } = &room.jobs[slot];
        if slot >= self.began.len() {
            self.began.resize(2 * slot + 1, Clocks::default());
        }
        self.began[slot] = self.clocks;
        let due = self.clocks.attained + remaining;
        self.sharing.push(RankKey::new(due.to_bits(), job.number, slot));
    }

    pub fn record(&self, room: &Room, snapshot: &mut Snapshot) {
        snapshot.shared = self.at_work.min(self.sharing.len());
        snapshot.serving.extend(self.sharing.iter().map(|key| {
            let mut present = room.jobs[key.slot()];
            present.remaining = f64::from_bits(key.rank()) - self.clocks.attained;
            present.job.delay += self.clocks.lost - self.began[key.slot()].lost;
            (present, f64::NAN, true)
        }));
    }

    pub fn restore(&mut self, snapshot: &Snapshot, room: &mut Room) {
        self.at_work = snapshot.shared;
        for &(present, ..) in &snapshot.serving {
            let slot = room.let_in(present);
            self.begin(slot, room);
        }
    }

    /// Adds up the time that a job has had since it began.
    #[inline(always)]
    fn stop(&self, slot: usize, room: &mut Room, history: &mut History) {
        let began = self.began[slot];
        room.jobs[slot].job.delay += self.clocks.lost - began.lost;
        history.serve(&room.jobs[slot].job, self.clocks.served - began.served);
        history.totals.queued += self.clocks.queued - began.queued;
    }

    /// The attained service at which the first job is done.
    #[inline(always)]
    fn due(&self) -> f64 {
        self.sharing.peek().map_or(f64::INFINITY, |first| f64::from_bits(first.rank()))
    }

    #[inline(always)]
    fn first_return(&self) -> f64 {
        self.away.peek().map_or(f64::INFINITY, |Reverse(first)| first.0)
    }

    #[inline(always)]
    fn release(&mut self, room: &mut Room, history: &mut History) {
        self.clocks.attained = self.due();
        // Jobs that should finish together may be due a rounding error apart.
        let limit = self.clocks.attained * (1.0 + 4.0 * f64::EPSILON);
        while self.due() <= limit
            && let Some(slot) = self.sharing.pop().map(RankKey::slot)
        {
            self.stop(slot, room, history);
            room.finish(slot, 0, history);
            // The last server stays until every started job is done.
            if self.staying > 0 && (self.at_work > 1 || self.sharing.len() == 0) {
                self.staying -= 1;
                self.at_work -= 1;
            }
        }
        if self.sharing.len() == 0 {
            // Resetting the clocks when idle keeps rounding errors out of the next busy period.
            self.clocks = Clocks::default();
        }
    }
}

#[inline(always)]
fn speed_of(busy: usize, room: &Room) -> f64 {
    room.node.speedup.as_ref().map_or(f64::from(busy as u32), |speedup| speedup.with(busy))
}
