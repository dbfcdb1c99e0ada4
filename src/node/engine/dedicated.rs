//! Servers that each serve one job at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::room::{Present, Room};
use super::snapshot::Snapshot;
use super::tournament::Tournament;
use super::vacation::Vacations;
use crate::error::Result;
use crate::node::discipline::Preemption;
use crate::node::event::EventKind;
use crate::node::history::{History, Span};
use crate::node::shift_end::ShiftEnd;
use crate::numeric::float::earlier;

#[derive(Clone, Copy)]
struct ServerState {
    /// When its job, its slice or its vacation ends.
    until: f64,
    slot: Option<usize>,
    /// Whether the job is done at `until`.
    finishes: bool,
    /// The job that it is switching to.
    coming: Option<usize>,
}

const IDLE: ServerState =
    ServerState { until: f64::INFINITY, slot: None, finishes: false, coming: None };

impl ServerState {
    /// The service that its job, which is in `slot`, still needs.
    #[inline(always)]
    fn remaining(&self, slot: usize, room: &Room) -> f64 {
        let Present { remaining, since, .. } = room.jobs[slot];
        if self.finishes { self.until - room.now } else { remaining - (room.now - since) }
    }

    /// Greatest for the job that would be served last.
    #[inline(always)]
    fn weakness(&self, room: &Room) -> Option<(u64, u64)> {
        let slot = self.slot?;
        let job = &room.jobs[slot].job;
        Some((room.node.rank(job, self.remaining(slot, room)), job.number))
    }
}

pub(super) struct Dedicated {
    servers: Vec<ServerState>,
    free: BinaryHeap<Reverse<usize>>,
    busy: usize,
    /// For each server, the number of its last job and when that left it.
    last: Vec<(u64, f64)>,
    /// A job starts only while fewer than so many are busy.
    on_duty: usize,
    /// The server whose job, slice or vacation ends first.
    soonest: Tournament,
    /// The server whose job would be preempted first.
    weakest: Tournament,
    /// Jobs whose slice has just ended, and their servers. They rejoin the queue after this instant's arrivals.
    expired: Vec<(usize, usize)>,
}

impl Dedicated {
    pub fn new(count: u32) -> Self {
        Self {
            servers: vec![IDLE; count as usize],
            free: (0..count as usize).map(Reverse).collect(),
            busy: 0,
            last: vec![(0, f64::NAN); count as usize],
            on_duty: count as usize,
            soonest: Tournament::new(count),
            weakest: Tournament::new(count),
            expired: Vec::new(),
        }
    }

    /// Starts waiting jobs, sends idle servers on vacation, and returns when the next job, slice or
    /// vacation ends.
    #[inline(always)]
    pub fn settle(
        &mut self,
        room: &mut Room,
        vacations: Option<&mut Vacations>,
        quiet_until: f64,
        history: &mut History,
    ) -> Result<f64> {
        if !self.expired.is_empty() {
            self.rejoin(room, history);
        }
        while room.queued > 0
            && self.busy + room.held + room.switching < self.on_duty
            && let Some(Reverse(number)) = self.free.pop()
        {
            self.start(number, room, history);
        }
        if room.node.discipline.preemption != Preemption::Never && self.busy <= self.on_duty {
            self.preempt(room, history);
        }
        if let Some(vacations) = vacations {
            self.send_away(room, vacations, quiet_until)?;
        }
        Ok(self.servers[self.soonest.winner()].until)
    }

    /// Works until `time`, and frees the servers whose job, slice or vacation ends then.
    #[inline(always)]
    pub fn advance_to(&mut self, time: f64, room: &mut Room, history: &mut History) {
        let inside = room.node.window.overlap(room.now, time);
        history.totals.busy += self.busy as f64 * inside;
        if self.busy > self.on_duty {
            history.totals.overtime += (self.busy - self.on_duty) as f64 * inside;
        }
        room.now = time;
        loop {
            let number = self.soonest.winner();
            let server = self.servers[number];
            if server.until > time {
                return;
            }
            if let Some(slot) = server.coming {
                room.switching -= 1;
                self.begin(number, slot, room, history);
                continue;
            }
            let mut is_free = true;
            if let Some(slot) = server.slot {
                self.stop(number, slot, false, room, history);
                if server.finishes {
                    is_free = room.finish(slot, number as u32 + 1, history);
                } else {
                    room.jobs[slot].remaining -= room.node.quantum;
                    room.note(EventKind::Preempt, slot, number as u32 + 1, history);
                    self.expired.push((slot, number));
                    is_free = false;
                }
            }
            self.assign(number, IDLE, room);
            if is_free {
                self.free(number);
            }
        }
    }

    #[inline(always)]
    pub fn free(&mut self, number: usize) {
        self.free.push(Reverse(number));
    }

    /// Changes the shift. Unless they are to be finished, the jobs beyond it go back to the queue.
    pub fn set_on_duty(&mut self, servers: usize, room: &mut Room, history: &mut History) {
        self.on_duty = servers;
        if self.busy <= servers || room.node.shift_end == ShiftEnd::Finish {
            return;
        }
        let mut numbers: Vec<usize> = (0..self.servers.len()).collect();
        numbers.sort_by_key(|&number| Reverse(self.servers[number].weakness(room)));
        for &number in &numbers[..self.busy - servers] {
            let slot =
                self.interrupt(number, room.node.shift_end == ShiftEnd::Repeat, room, history);
            slot.into_iter().for_each(|slot| room.send_back(slot));
            self.assign(number, IDLE, room);
            self.free.push(Reverse(number));
        }
    }

    /// Takes a job off its server before it is done, and returns its slot.
    #[inline(always)]
    fn interrupt(
        &mut self,
        number: usize,
        repeats: bool,
        room: &mut Room,
        history: &mut History,
    ) -> Option<usize> {
        let server = self.servers[number];
        let slot = server.slot?;
        let remaining = server.remaining(slot, room);
        self.stop(number, slot, repeats, room, history);
        room.note(EventKind::Preempt, slot, number as u32 + 1, history);
        if repeats {
            room.lose_work(slot, history)
        } else {
            room.jobs[slot].remaining = remaining
        }
        Some(slot)
    }

    pub fn record(&self, room: &Room, snapshot: &mut Snapshot) {
        let busy = self
            .servers
            .iter()
            .filter_map(|server| Some((room.jobs[server.slot?], server.until, server.finishes)));
        // A slice that has just ended will end again.
        let expired = self.expired.iter().map(|&(slot, _)| {
            let remaining = room.jobs[slot].remaining + room.node.quantum;
            (Present { remaining, ..room.jobs[slot] }, room.now, false)
        });
        snapshot.serving.reserve_exact(self.busy + self.expired.len());
        snapshot.serving.extend(busy.chain(expired));
    }

    pub fn restore(&mut self, snapshot: &Snapshot, room: &mut Room) {
        for &(present, until, finishes) in &snapshot.serving {
            let Some(Reverse(number)) = self.free.pop() else { return };
            let slot = Some(room.let_in(present));
            self.busy += 1;
            self.assign(number, ServerState { until, slot, finishes, coming: None }, room);
        }
    }

    fn rejoin(&mut self, room: &mut Room, history: &mut History) {
        let mut expired = std::mem::take(&mut self.expired);
        expired.sort_unstable_by_key(|&(slot, _)| room.jobs[slot].job.number);
        // Servers that are to go home see their jobs through, slice after slice.
        let stay =
            room.node.shift_end == ShiftEnd::Finish && self.busy + expired.len() > self.on_duty;
        for (slot, number) in expired.drain(..) {
            if stay {
                room.note(EventKind::Start, slot, number as u32 + 1, history);
                self.serve(number, slot, room);
            } else {
                room.enqueue(slot);
                self.free.push(Reverse(number));
            }
        }
        self.expired = expired;
    }

    #[inline(always)]
    fn preempt(&mut self, room: &mut Room, history: &mut History) {
        while room.queued > 0
            && let Some(best) = room.best_rank()
        {
            let number = self.weakest.winner();
            let ServerState { until, slot: Some(loser), .. } = self.servers[number] else { return };
            let remaining = until - room.now;
            // A job with no work left is about to complete, so it is not preempted.
            if best >= room.node.rank(&room.jobs[loser].job, remaining) || remaining == 0.0 {
                return;
            }
            self.interrupt(
                number,
                room.node.discipline.preemption == Preemption::Repeat,
                room,
                history,
            );
            self.start(number, room, history);
            room.enqueue(loser);
        }
    }

    fn send_away(
        &mut self,
        room: &Room,
        vacations: &mut Vacations,
        quiet_until: f64,
    ) -> Result<()> {
        while let Some(Reverse(number)) = self.free.pop() {
            // The next job to join the queue may come from an expiring slice, not an arrival.
            let has_slices = room.node.quantum.is_finite() && self.busy > 0;
            let sliced = if has_slices { &self.servers[..] } else { &[] };
            let next_job = sliced
                .iter()
                .filter(|server| server.slot.is_some() && !server.finishes)
                .map(|server| server.until)
                .filter(|&until| until > room.now)
                .fold(quiet_until, earlier);
            let until = vacations.first_return(room.now, next_job)?;
            self.assign(number, ServerState { until, ..IDLE }, room);
        }
        Ok(())
    }

    /// Gives a server the job that the discipline chooses.
    #[inline(always)]
    fn start(&mut self, number: usize, room: &mut Room, history: &mut History) {
        let Some(slot) = room.call_next() else { return };
        let (last, left_at) = self.last[number];
        let switches = left_at == room.now && last != room.jobs[slot].job.number;
        history.totals.switches += f64::from(switches & room.node.window.holds(room.now));
        if room.node.switch_cost > 0.0 && switches {
            room.switching += 1;
            return self.assign(
                number,
                ServerState { until: room.now + room.node.switch_cost, coming: Some(slot), ..IDLE },
                room,
            );
        }
        self.begin(number, slot, room, history);
    }

    #[inline(always)]
    fn begin(&mut self, number: usize, slot: usize, room: &mut Room, history: &mut History) {
        room.begin(slot, number as u32 + 1, history);
        let Present { job, remaining, .. } = &mut room.jobs[slot];
        if let Some(pace) = room.node.paces.get(number) {
            job.service = pace.times(job.service);
            *remaining = job.service;
        }
        self.serve(number, slot, room);
    }

    /// Begins a job's service, or its next slice.
    #[inline(always)]
    fn serve(&mut self, number: usize, slot: usize, room: &Room) {
        let remaining = &room.jobs[slot].remaining;
        let server = ServerState {
            until: room.now + earlier(*remaining, room.node.quantum),
            slot: Some(slot),
            finishes: *remaining <= room.node.quantum,
            coming: None,
        };
        self.busy += 1;
        self.assign(number, server, room);
    }

    /// Takes a job off its server, and adds up the time it had there. Work that `is_lost` will have
    /// to be done again.
    #[inline(always)]
    fn stop(
        &mut self,
        number: usize,
        slot: usize,
        is_lost: bool,
        room: &mut Room,
        history: &mut History,
    ) {
        let Present { job, since, .. } = &mut room.jobs[slot];
        let length = room.now - *since;
        history.totals.served += room.node.window.overlap(*since, room.now);
        if is_lost {
            job.delay += length;
        } else {
            let pace = room.node.paces.get(number);
            history.totals.work += pace.map_or(length, |pace| pace.inverse().times(length));
        }
        if job.number < history.spanned_jobs {
            history.span(Span {
                job: job.number,
                server: room.node.line.unwrap_or(number as u32) + 1,
                from: *since,
                to: room.now,
                is_lost,
            });
        }
        self.last[number] = (job.number, room.now);
        *since = room.now;
        self.busy -= 1;
    }

    #[inline(always)]
    fn assign(&mut self, number: usize, server: ServerState, room: &Room) {
        self.servers[number] = server;
        if self.servers.len() > 1 {
            self.rerank(number, room);
        }
    }

    fn rerank(&mut self, number: usize, room: &Room) {
        let servers = &self.servers;
        self.soonest.update(number, |a, b| servers[a].until < servers[b].until);
        if room.node.discipline.preemption != Preemption::Never {
            self.weakest
                .update(number, |a, b| servers[a].weakness(room) > servers[b].weakness(room));
        }
    }
}
