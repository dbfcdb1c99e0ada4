//! Servers that all jobs share.
//!
//! All jobs present are served at the one rate min(1, servers / jobs). So one clock of *attained*
//! service does for all: a job is done when that clock has moved on by its service time, and a heap
//! of those readings gives the next to leave.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::room::{Present, Room};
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
    /// `attained` and `lost`, counting only time inside the window.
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
        self.stretch =
            later(f64::from(self.sharing.len() as u32) / f64::from(self.at_work as u32), 1.0);
        let left = (self.due() - self.clocks.attained) * self.stretch;
        self.completion = later(snapped(room.now + left), room.now);
        Ok(earlier(self.completion, self.first_return()))
    }

    /// Works until `time`, and completes the jobs that are done then.
    #[inline(always)]
    pub fn advance_to(&mut self, time: f64, room: &mut Room, history: &mut History) {
        let busy = f64::from(self.sharing.len().min(self.at_work) as u32);
        if busy > 0.0 {
            let window = room.node.window;
            let length = time - room.now;
            let inside = window.overlap(room.now, time);
            let share = length / self.stretch;
            let share_inside = if window.is_whole() { share } else { inside / self.stretch };
            self.clocks.attained += share;
            self.clocks.lost += length - share;
            self.clocks.served += share_inside;
            self.clocks.queued += inside - share_inside;
            history.totals.busy += busy * inside;
            history.totals.overtime += self.staying as f64 * inside;
            history.totals.work += busy * length;
        }
        room.now = time;
        if self.completion == time {
            self.release(room, history);
        }
    }

    /// Changes the shift. Jobs go back to the queue only if no server is left to share.
    pub fn set_on_duty(&mut self, servers: usize, room: &mut Room, history: &mut History) {
        let finishes = room.node.shift_end == ShiftEnd::Finish;
        self.staying =
            if finishes { self.sharing.len().min(self.at_work).saturating_sub(servers) } else { 0 };
        self.at_work = servers + self.staying;
        while self.at_work == 0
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
        history.totals.served += self.clocks.served - began.served;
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
            // The last of all stays until nothing that was begun is left.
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
