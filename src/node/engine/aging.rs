//! Waiting jobs by their response ratios, which grow with time, each at its own pace.
//!
//! This is a kinetic tournament: each match knows until when its result stands, so a choice replays only
//! the matches that have run out.

use crate::node::job::Job;

#[derive(Clone, Copy)]
struct Claimant {
    slot: usize,
    number: u64,
    arrival: f64,
    service: f64,
}

impl Claimant {
    /// Its response ratio, less 1.
    fn claim(&self, now: f64) -> f64 {
        if self.service > 0.0 { (now - self.arrival) / self.service } else { f64::INFINITY }
    }

    /// A little before a loser catches up with it, to allow for rounding.
    fn leads_until(&self, loser: &Self) -> f64 {
        if loser.service >= self.service {
            return f64::INFINITY;
        }
        let lag = (loser.arrival - self.arrival) * loser.service / (self.service - loser.service);
        (loser.arrival + lag) * (1.0 - 1e-9)
    }
}

#[derive(Clone, Copy)]
struct Match {
    winner: Option<Claimant>,
    /// When it, or a match below it, must be replayed.
    expires: f64,
}

const EMPTY: Match = Match { winner: None, expires: f64::INFINITY };

/// The root is at 1, and the second half has a leaf for each slot.
#[derive(Default)]
pub(crate) struct Aging(Vec<Match>);

impl Aging {
    pub fn push(&mut self, slot: usize, job: &Job) {
        if slot >= self.0.len() / 2 {
            let waiting: Vec<_> = self.waiting().collect();
            self.0 = vec![EMPTY; 2 * (slot + 1).next_power_of_two()];
            waiting.into_iter().for_each(|job| self.set(job.slot, Some(job)));
        }
        self.set(
            slot,
            Some(Claimant { slot, number: job.number, arrival: job.arrival, service: job.service }),
        );
    }

    pub fn pop(&mut self, now: f64) -> Option<usize> {
        self.0.first()?;
        let slot = self.replay(1, now).winner?.slot;
        self.set(slot, None);
        Some(slot)
    }

    fn set(&mut self, slot: usize, job: Option<Claimant>) {
        let mut place = self.0.len() / 2 + slot;
        self.0[place].winner = job;
        while place > 1 {
            place /= 2;
            self.0[place].expires = f64::NEG_INFINITY;
        }
    }

    fn replay(&mut self, place: usize, now: f64) -> Match {
        if self.0[place].expires > now {
            return self.0[place];
        }
        let [left, right] = [2 * place, 2 * place + 1].map(|below| self.replay(below, now));
        let mut played = Match {
            winner: left.winner.or(right.winner),
            expires: left.expires.min(right.expires),
        };
        if let Some((a, b)) = left.winner.zip(right.winner) {
            // Of equal claims the earlier job wins.
            let (winner, loser) =
                if (a.claim(now), b.number) > (b.claim(now), a.number) { (a, b) } else { (b, a) };
            played = Match {
                winner: Some(winner),
                expires: played.expires.min(winner.leads_until(&loser)),
            };
        }
        self.0[place] = played;
        played
    }

    fn waiting(&self) -> impl Iterator<Item = Claimant> {
        self.0[self.0.len() / 2..].iter().filter_map(|leaf| leaf.winner)
    }

    pub fn slots(&self) -> Vec<usize> {
        self.waiting().map(|job| job.slot).collect()
    }

    pub fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        self.slots().into_iter().filter(|&slot| !keep(slot)).for_each(|slot| self.set(slot, None));
    }
}
