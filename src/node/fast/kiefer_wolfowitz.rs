//! First come, first served, on several servers.
//!
//! A job starts when it has arrived and the first of the servers is free, which is the recurrence of
//! Kiefer and Wolfowitz. Of the servers that are free then, it takes the one with the lowest number.
//! A job with no service keeps its server until the others that can start at that instant have theirs.

use std::hint::select_unpredictable;

use crate::job::{Batch, Window};
use crate::node::history::Completions;
use crate::node::rank_heap::{RankHeap, RankKey};
use crate::numeric::float::{earlier, later};
use crate::numeric::vector::vectorized;

/// Servers that take jobs in order of arrival.
pub(super) trait Pool: Send {
    /// Writes each job's start and server to `done`, and adds to `leaving`, in order, the completions that
    /// no later job can come before. Returns how many jobs took a server inside `window` just as it fell free.
    fn serve(
        &mut self,
        jobs: &Batch,
        window: Window,
        done: &mut Completions,
        leaving: &mut Vec<f64>,
    ) -> u64;

    /// Adds the completions that are left.
    fn finish(&mut self, leaving: &mut Vec<f64>);
}

pub(super) fn pool(servers: u32) -> Box<dyn Pool> {
    match servers as usize {
        count @ ..=4 => Box::new(Few::<4>::new(count)),
        count @ ..=8 => Box::new(Few::<8>::new(count)),
        count @ ..=16 => Box::new(Few::<16>::new(count)),
        count => Box::new(Many::new(count)),
    }
}

/// Up to `N` servers, which are all looked at for each job, so that no branch is ever mispredicted.
#[derive(Clone, Copy)]
struct Few<const N: usize> {
    /// When each server falls free, and the same in ascending order. One that has had no job yet is free at
    /// minus infinity, and one that does not exist at infinity.
    free_at: [f64; N],
    sorted: [f64; N],
    /// The last start, and a bit for each server that is still free then.
    now: f64,
    idle: u32,
}

impl<const N: usize> Few<N> {
    fn new(count: usize) -> Self {
        let free_at =
            std::array::from_fn(
                |server| if server < count { f64::NEG_INFINITY } else { f64::INFINITY },
            );
        Self { free_at, sorted: free_at, now: 0.0, idle: 0 }
    }

    /// Starts a job at `now`. Returns its server, from 0, and when that fell free.
    #[inline(always)]
    fn start(&mut self, arrival: f64, service: f64) -> (u32, f64) {
        let start = later(arrival, self.sorted[0]);
        let completion = start + service;
        let sorted = self.sorted;
        self.sorted = std::array::from_fn(|place| {
            earlier(
                later(sorted[place], completion),
                sorted.get(place + 1).copied().unwrap_or(f64::INFINITY),
            )
        });
        let free = (0..N)
            .fold(0, |bits, server| bits | u32::from(self.free_at[server] <= start) << server);
        let idle = select_unpredictable((start > self.now) | (self.idle == 0), free, self.idle);
        let server = idle.trailing_zeros();
        self.idle = idle & idle.wrapping_sub(1);
        self.now = start;
        (server, std::mem::replace(&mut self.free_at[server as usize % N], completion))
    }
}

impl<const N: usize> Pool for Few<N> {
    fn serve(
        &mut self,
        jobs: &Batch,
        window: Window,
        done: &mut Completions,
        leaving: &mut Vec<f64>,
    ) -> u64 {
        let known = leaving.len();
        leaving.resize(known + jobs.len(), 0.0);
        let inputs = jobs.arrival.iter().zip(&jobs.service);
        let outputs = done.start.iter_mut().zip(&mut done.server).zip(&mut leaving[known..]);
        let switches = vectorized(
            #[inline(always)]
            || {
                // A copy can stay in registers.
                let mut own = *self;
                let mut switches = 0;
                for ((&arrival, &service), ((start, server), left)) in inputs.zip(outputs) {
                    *left = own.sorted[0];
                    let (taken, freed_at) = own.start(arrival, service);
                    switches += u64::from((freed_at == own.now) & window.holds(own.now));
                    *start = own.now;
                    *server = taken + 1;
                }
                *self = own;
                switches
            },
        );
        let unused = leaving[known..].partition_point(|time| time.is_infinite());
        leaving.drain(known..known + unused);
        switches
    }

    fn finish(&mut self, leaving: &mut Vec<f64>) {
        leaving.extend(self.sorted.into_iter().filter(|time| time.is_finite()));
    }
}

/// Any number of servers, in time that grows with the logarithm of those that are busy.
struct Many {
    /// By their completions. A key's slot is the server.
    busy: RankHeap,
    /// A bit for each server that is free, and a word below which there is none.
    idle: Vec<u64>,
    lowest: usize,
    free_at: Vec<f64>,
    now: f64,
}

impl Many {
    fn new(count: usize) -> Self {
        let word = |first: usize| u64::MAX >> (first + 64).saturating_sub(count);
        Self {
            busy: RankHeap::default(),
            idle: (0..count).step_by(64).map(word).collect(),
            lowest: 0,
            free_at: vec![f64::NAN; count],
            now: 0.0,
        }
    }

    #[inline(always)]
    fn next_completion(&self) -> Option<f64> {
        self.busy.peek().map(|first| f64::from_bits(first.rank()))
    }

    #[inline(always)]
    fn advance_to(&mut self, time: f64, leaving: &mut Vec<f64>) {
        self.now = time;
        while let Some(completion) = self.next_completion().filter(|&completion| completion <= time)
            && let Some(server) = self.busy.pop().map(RankKey::slot)
        {
            leaving.push(completion);
            self.idle[server / 64] |= 1 << (server % 64);
            self.lowest = self.lowest.min(server / 64);
        }
    }

    #[inline(always)]
    fn take_idle(&mut self) -> usize {
        while self.idle[self.lowest] == 0 {
            self.lowest += 1;
        }
        let word = &mut self.idle[self.lowest];
        let server = 64 * self.lowest + word.trailing_zeros() as usize;
        *word &= *word - 1;
        server
    }
}

impl Pool for Many {
    fn serve(
        &mut self,
        jobs: &Batch,
        window: Window,
        done: &mut Completions,
        leaving: &mut Vec<f64>,
    ) -> u64 {
        let mut switches = 0;
        for (row, (&arrival, &service)) in jobs.arrival.iter().zip(&jobs.service).enumerate() {
            if arrival > self.now {
                self.advance_to(arrival, leaving);
            }
            if self.busy.len() == self.free_at.len()
                && let Some(first) = self.next_completion()
            {
                self.advance_to(first, leaving);
            }
            let server = self.take_idle();
            let completion = self.now + service;
            let freed_at = std::mem::replace(&mut self.free_at[server], completion);
            switches += u64::from((freed_at == self.now) & window.holds(self.now));
            self.busy.push(RankKey::new(completion.to_bits(), 0, server));
            done.start[row] = self.now;
            done.server[row] = server as u32 + 1;
        }
        switches
    }

    fn finish(&mut self, leaving: &mut Vec<f64>) {
        self.advance_to(f64::INFINITY, leaving);
    }
}
