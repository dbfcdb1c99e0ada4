//! One server with no limits and no lost work, measured over the whole run.
//!
//! These are the general engines cut down to their commonest use, where they are two to three times
//! as fast. A test holds them equal.

mod ranked;
mod shared;

pub(super) use ranked::Ranked;
pub(super) use shared::Shared;

use super::{Departure, Engine, Log};
use crate::error::Result;
use crate::job::Batch;
use crate::vector::sum_of;

pub(super) trait Server: Send {
    fn take(&mut self, job: Departure);

    /// Serves from `now`, when all of that instant have arrived, up to and including
    /// `next_arrival`. Returns how long it was busy.
    fn serve(&mut self, now: f64, next_arrival: f64, log: &mut Log) -> f64;
}

pub(super) struct Single<S> {
    server: S,
    /// The time of the latest arrival.
    now: f64,
    arrived: u64,
    present: usize,
}

impl<S: Server> Single<S> {
    pub fn new(server: S) -> Self {
        Self { server, now: 0.0, arrived: 0, present: 0 }
    }

    /// Draws the path and fills the ledger from the completions, of which the log holds no others.
    fn account(&mut self, arrivals: &[f64], busy: f64, log: &mut Log) {
        let done = &log.completions;
        log.path.merge(arrivals, &done.completion, self.present);
        self.present = self.present + arrivals.len() - done.completion.len();
        log.ledger.busy += busy;
        log.ledger.work += busy;
        log.ledger.queued += sum_of([&done.delay], |[delay]| delay);
        log.ledger.served += sum_of([&done.service], |[service]| service);
    }
}

impl<S: Server> Engine for Single<S> {
    fn admit(&mut self, jobs: &Batch, log: &mut Log) -> Result<()> {
        let mut now = self.now;
        let mut busy = 0.0;
        for (row, &arrival) in jobs.arrival.iter().enumerate() {
            if arrival > now {
                busy += self.server.serve(now, arrival, log);
                now = arrival;
            }
            self.server.take(Departure::arriving(jobs, row, self.arrived + row as u64));
        }
        self.now = now;
        self.arrived += jobs.len() as u64;
        self.account(&jobs.arrival, busy, log);
        Ok(())
    }

    fn finish(&mut self, log: &mut Log) -> Result<()> {
        let busy = self.server.serve(self.now, f64::MAX, log);
        self.account(&[], busy, log);
        Ok(())
    }
}
