//! First come, first served, on one server that never rests and turns nobody away.
//!
//! A job starts when it has arrived and the job before it has left:
//! cᵢ = max(aᵢ, cᵢ₋₁) + sᵢ, which is Lindley's recurrence.

use super::{Engine, Log};
use crate::error::Result;
use crate::job::{Batch, Window, later, sum_of};

pub(crate) struct Lindley {
    window: Window,
    served: u64,
    free_at: f64,
    /// Completions that the path has not reached, from `departed` on.
    ahead: Vec<f64>,
    departed: usize,
}

impl Lindley {
    pub fn new(window: Window) -> Self {
        Self { window, served: 0, free_at: 0.0, ahead: Vec::new(), departed: 0 }
    }

    pub fn serve(&mut self, jobs: &Batch, log: &mut Log) {
        let done = &mut log.completions;
        let mut completion = self.free_at;
        done.start.extend(jobs.arrival.iter().zip(&jobs.service).map(|(&arrival, &service)| {
            let start = later(arrival, completion);
            completion = start + service;
            start
        }));
        done.completion
            .extend(done.start.iter().zip(&jobs.service).map(|(start, service)| start + service));
        done.delay
            .extend(done.start.iter().zip(&jobs.arrival).map(|(start, arrival)| start - arrival));
        done.arrival.extend_from_slice(&jobs.arrival);
        done.service.extend_from_slice(&jobs.service);
        done.priority.extend_from_slice(&jobs.priority);
        done.first = self.served;
        self.served += jobs.len() as u64;
        (self.free_at, log.last_completion) = (completion, completion);
    }

    /// Draws the path and fills the ledger from the completions alone, trusting nothing of how they
    /// were found.
    pub fn account(&mut self, log: &mut Log) {
        let (done, ledger, window) = (&log.completions, &mut log.ledger, self.window);
        let work =
            sum_of([&done.start, &done.completion], |[start, completion]| completion - start);
        ledger.work += work;
        if window.is_whole() {
            ledger.busy += work;
            ledger.queued += sum_of([&done.delay], |[delay]| delay);
            ledger.served += sum_of([&done.service], |[service]| service);
        } else {
            ledger.busy += sum_of([&done.start, &done.completion], |[start, completion]| {
                window.overlap(start, completion)
            });
            ledger.queued += sum_of([&done.arrival, &done.start], |[arrival, start]| {
                window.overlap(arrival, start)
            });
            ledger.served += sum_of([&done.start, &done.service], |[start, service]| {
                window.overlap(start, start + service)
            });
        }
        if 2 * self.departed >= self.ahead.len() {
            self.ahead.drain(..std::mem::take(&mut self.departed));
        }
        let present = self.ahead.len() - self.departed;
        self.ahead.extend_from_slice(&done.completion);
        let Some(&last) = done.arrival.last() else { return };
        let ahead = &self.ahead[self.departed..];
        let leaving = &ahead[..ahead.partition_point(|&completion| completion < last)];
        self.departed += leaving.len();
        log.path.merge(&done.arrival, leaving, present);
    }
}

impl Engine for Lindley {
    fn admit(&mut self, jobs: &Batch, log: &mut Log) -> Result<()> {
        self.serve(jobs, log);
        self.account(log);
        Ok(())
    }

    fn finish(&mut self, log: &mut Log) -> Result<()> {
        let leaving = &self.ahead[self.departed..];
        log.path.merge(&[], leaving, leaving.len());
        Ok(())
    }
}
