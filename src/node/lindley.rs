//! First come, first served, on one server that never rests and turns nobody away.
//!
//! A job starts when it has arrived and the job before it has left:
//! cᵢ = max(aᵢ, cᵢ₋₁) + sᵢ, which is Lindley's recurrence.

use super::{Engine, Log};
use crate::error::Result;
use crate::job::{Batch, Window, later};
use crate::vector::sum_of;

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

    /// The log must hold no completions.
    pub fn serve(&mut self, jobs: &Batch, log: &mut Log) {
        let done = &mut log.completions;
        let count = jobs.len();
        let [start, delay, completion] = [&mut done.start, &mut done.delay, &mut done.completion]
            .map(|column| {
                column.resize(count, 0.0);
                &mut column[..count]
            });
        let (arrival, service, mut free_at) =
            (&jobs.arrival[..count], &jobs.service[..count], self.free_at);
        for i in 0..count {
            let begins = later(arrival[i], free_at);
            free_at = begins + service[i];
            (start[i], delay[i], completion[i]) = (begins, begins - arrival[i], free_at);
        }
        done.arrival.extend_from_slice(&jobs.arrival);
        done.service.extend_from_slice(&jobs.service);
        done.priority.extend_from_slice(&jobs.priority);
        done.first = self.served;
        self.served += jobs.len() as u64;
        (self.free_at, log.last_completion) = (free_at, free_at);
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
