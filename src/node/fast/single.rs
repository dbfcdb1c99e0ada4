//! One server with no limits and no lost work, measured over the whole run.

use crate::error::Result;
use crate::job::Batch;
use crate::node::history::History;
use crate::node::job::Job;
use crate::node::replayer::Replayer;
use crate::numeric::vector::sum_of;

pub(crate) trait SingleServer: Send {
    fn take(&mut self, job: Job);

    /// Serves from `now`, whose arrivals have all been taken, up to and including `next_arrival`.
    /// Returns how long the server was busy.
    fn serve(&mut self, now: f64, next_arrival: f64, history: &mut History) -> f64;
}

pub(crate) struct Single<S> {
    server: S,
    /// The time of the latest arrival.
    now: f64,
    arrived: u64,
    present: usize,
}

impl<S: SingleServer> Single<S> {
    pub fn new(server: S) -> Self {
        Self { server, now: 0.0, arrived: 0, present: 0 }
    }

    /// Extends the trajectory and the totals. `history` must hold only this call's completions.
    fn add_up(&mut self, arrivals: &[f64], busy: f64, history: &mut History) {
        let done = &history.completions;
        history.trajectory.merge(arrivals, &done.completion, self.present);
        self.present = self.present + arrivals.len() - done.completion.len();
        history.totals.busy += busy;
        history.totals.work += busy;
        history.totals.queued += sum_of([&done.delay], |[delay]| delay);
        history.totals.served += sum_of([&done.service], |[service]| service);
    }
}

impl<S: SingleServer> Replayer for Single<S> {
    fn memory(&self) -> (usize, usize) {
        (self.present, 200)
    }

    fn admit(&mut self, jobs: &Batch, history: &mut History) -> Result<()> {
        let mut now = self.now;
        let mut busy = 0.0;
        for (row, &arrival) in jobs.arrival.iter().enumerate() {
            if arrival > now {
                busy += self.server.serve(now, arrival, history);
                now = arrival;
            }
            self.server.take(Job::arriving(jobs, row, self.arrived + row as u64));
        }
        self.now = now;
        self.arrived += jobs.len() as u64;
        self.add_up(&jobs.arrival, busy, history);
        Ok(())
    }

    fn finish(&mut self, history: &mut History) -> Result<()> {
        let busy = self.server.serve(self.now, f64::MAX, history);
        self.add_up(&[], busy, history);
        Ok(())
    }
}
