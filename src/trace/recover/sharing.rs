//! Jobs that share servers or cores: the service that each attained between its start and its completion.

use crate::job::sort_nearly_sorted;
use crate::node::{RankHeap, RankKey, Speedup};
use crate::numeric::float::{earlier, later, ordered, unordered};

/// A ticket is an arrival or a completion: its time, then the batch and the row of its job.
#[derive(Default)]
pub(super) struct SharedServers {
    servers: u32,
    /// How the jobs on those slow each other. With one, the time with 0, 1, 2, … of them busy is noted.
    speedup: Option<Speedup>,
    pub time_with: Vec<f64>,
    now: f64,
    /// The service that a job present throughout this busy period would have had.
    attained: f64,
    /// The completions after the latest arrival.
    staying: RankHeap,
    coming: Vec<RankKey>,
    leaving: Vec<RankKey>,
    /// What had been attained at each of `coming`, and at each of `leaving`.
    marks: [Vec<f64>; 2],
}

impl SharedServers {
    pub fn new(servers: u32, speedup: Option<Speedup>) -> Self {
        Self { servers, speedup, now: f64::NAN, ..Self::default() }
    }

    /// Takes a batch of jobs in order, and goes on to its last arrival. With none, all who are present leave.
    pub fn share(&mut self, batch: u64, arrivals: &[f64], responses: &[f64]) {
        let present = self.staying.len();
        let until = arrivals.last().map_or(u64::MAX, |&last| ordered(last));
        self.coming.clear();
        self.leaving.clear();
        while self.staying.peek().is_some_and(|first| first.rank() <= until) {
            self.leaving.extend(self.staying.pop());
        }
        for (row, (&arrival, &response)) in arrivals.iter().zip(responses).enumerate() {
            self.coming.push(RankKey::new(ordered(arrival), batch, row));
            let completion = RankKey::new(ordered(later(arrival + response, arrival)), batch, row);
            if completion.rank() <= until {
                self.leaving.push(completion)
            } else {
                self.staying.push(completion)
            }
        }
        sort_nearly_sorted(&mut self.leaving);
        if self.now.is_nan() {
            self.now = arrivals.first().copied().unwrap_or(f64::NAN);
        }
        let Some(speedup) = self.speedup.clone() else {
            let servers = f64::from(self.servers);
            return self
                .integrate(present, |length, count| length * servers / later(count, servers));
        };
        let (servers, mut time_with) = (self.servers as usize, std::mem::take(&mut self.time_with));
        self.integrate(present, |length, count| {
            let busy = servers.min(count as usize);
            if busy >= time_with.len() {
                time_with.resize(busy + 1, 0.0);
            }
            time_with[busy] += length;
            length * speedup.with(busy) / later(count, 1.0)
        });
        self.time_with = time_with;
    }

    /// What had been attained at each arrival of the latest batch.
    pub fn at_arrivals(&self) -> &[f64] {
        &self.marks[0][..self.coming.len() - 1]
    }

    /// The jobs that have left meanwhile, each with what had been attained by then.
    pub fn departures(&self) -> impl Iterator<Item = (RankKey, f64)> {
        self.leaving[..self.leaving.len() - 1].iter().copied().zip(self.marks[1].iter().copied())
    }

    /// Adds up what a job `gains` in a time with so many present. Whether one comes or leaves next is chance, so no
    /// branch asks: both marks are written at each step, and the one that is not due is written again later.
    fn integrate(&mut self, present: usize, mut gains: impl FnMut(f64, f64) -> f64) {
        let Self { coming, leaving, marks: [at_arrival, at_completion], .. } = self;
        let steps = coming.len() + leaving.len();
        for (tickets, marks) in
            [(&mut *coming, &mut *at_arrival), (&mut *leaving, &mut *at_completion)]
        {
            tickets.push(RankKey::new(u64::MAX, 0, 0));
            marks.resize(tickets.len(), 0.0);
        }
        let (coming, leaving) = (&coming[..], &leaving[..]);
        let (at_arrival, at_completion) =
            (&mut at_arrival[..coming.len()], &mut at_completion[..leaving.len()]);
        let (mut now, mut attained) = (self.now, self.attained);
        let mut came = 0;
        for step in 0..steps {
            let left = step - came;
            let (arrival, completion) = (coming[came], leaving[left]);
            let time = unordered(arrival.rank().min(completion.rank()));
            let count = (present + came - left) as i64 as f64;
            let gained = gains(time - now, count);
            // Each busy period counts from 0, which keeps the sum's digits.
            attained = (attained + gained) * earlier(count, 1.0);
            (at_arrival[came], at_completion[left], now) = (attained, attained, time);
            came += usize::from(arrival <= completion);
        }
        (self.now, self.attained) = (now, attained);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(200))]

        #[test]
        fn each_job_attains_its_share_of_every_tick_of_its_stay(
            mut jobs in prop::collection::vec((0..200u32, 0..30u32), 1..80),
            servers in 1..4u32,
            size in 1..40usize,
        ) {
            jobs.sort_by_key(|job| job.0);
            let mut node = SharedServers::new(servers, None);
            let mut services = Vec::new();
            for (batch, rows) in (0..).zip(jobs.chunks(size).chain([&[][..]])) {
                let (arrivals, responses): (Vec<_>, Vec<_>) = rows.iter().map(|job| (f64::from(job.0), f64::from(job.1))).unzip();
                node.share(batch, &arrivals, &responses);
                services.extend(node.at_arrivals().iter().map(|attained| -attained));
                for (job, attained) in node.departures() {
                    services[job.number() as usize * size + job.slot()] += attained;
                }
            }
            let present = |tick| jobs.iter().filter(|job| (job.0..job.0 + job.1).contains(&tick)).count();
            for (&(arrival, response), service) in jobs.iter().zip(services) {
                let shares = (arrival..arrival + response).map(|tick| (f64::from(servers) / present(tick) as f64).min(1.0));
                prop_assert!((service - shares.sum::<f64>()).abs() < 1e-9);
            }
        }
    }
}
