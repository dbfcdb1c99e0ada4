//! Service times from logged responses.
//!
//! A response already holds the queueing of the logged system. Undoing that system's discipline
//! leaves the work that each job brought, which can then be served another way.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use ordered_float::OrderedFloat;

use crate::job::Batch;
use crate::trace::info::Logged;
use crate::trace::options::LoggedAs;

/// Takes jobs in order of arrival, and gives them back in that order with their service times.
pub(super) struct Recovery {
    logged: Logged,
    /// Under FCFS, when each server that has had a job falls free.
    free: BinaryHeap<Reverse<OrderedFloat<f64>>>,
    sharing: SharedServers,
    /// Batches with a job that has not left yet, and how many such jobs each has.
    open: VecDeque<(Batch, usize)>,
    released: usize,
    /// The first job that left before FCFS could have started it.
    pub overtaker: Option<Batch>,
}

/// The logged node under processor sharing.
#[derive(Default)]
struct SharedServers {
    now: f64,
    /// The service that a job present throughout this busy period would have had.
    attained: f64,
    /// Each job's completion, batch and row.
    present: BinaryHeap<Reverse<(OrderedFloat<f64>, usize, usize)>>,
}

impl Recovery {
    pub fn new(logged: Logged) -> Self {
        Self {
            logged,
            free: BinaryHeap::new(),
            sharing: SharedServers::default(),
            open: VecDeque::new(),
            released: 0,
            overtaker: None,
        }
    }

    pub fn push(&mut self, mut jobs: Batch) {
        let mut open = 0;
        let responses = jobs.logged_response.take().unwrap_or_default();
        jobs.service = match self.logged.served {
            LoggedAs::Unqueued => responses.clone(),
            LoggedAs::Fcfs => {
                (0..jobs.len()).map(|row| self.first_come(&jobs, row, responses[row])).collect()
            }
            LoggedAs::Ps => {
                open = jobs.len();
                vec![0.0; open]
            }
        };
        self.open.push_back((jobs, open));
        let newest = self.open.len() - 1;
        for (row, response) in responses.into_iter().take(open).enumerate() {
            let arrival = self.open[newest].0.arrival[row];
            self.share_until(arrival);
            // Holds what had been attained on arrival, until the job leaves.
            self.open[newest].0.service[row] = self.sharing.attained;
            self.sharing.present.push(Reverse((
                OrderedFloat(arrival + response),
                self.released + newest,
                row,
            )));
        }
    }

    /// Completion minus the later of the arrival and the first server to fall free.
    fn first_come(&mut self, jobs: &Batch, row: usize, response: f64) -> f64 {
        let arrival = jobs.arrival[row];
        let all_used = self.free.len() == self.logged.servers() as usize;
        let free = if all_used { self.free.pop() } else { None };
        let delay = free.map_or(0.0, |Reverse(OrderedFloat(free))| (free - arrival).max(0.0));
        self.free.push(Reverse(OrderedFloat(arrival + response)));
        // Long floats may put a job with no service a rounding error too early.
        if response - delay < -2.0 * f64::EPSILON * arrival.abs() {
            self.overtaker.get_or_insert_with(|| jobs.slice(row..row + 1));
        }
        (response - delay).max(0.0)
    }

    /// Integrates min(1, servers / jobs present) up to `until`, settling the jobs that leave.
    fn share_until(&mut self, until: f64) {
        let SharedServers { now, attained, present } = &mut self.sharing;
        while let Some(&Reverse((OrderedFloat(completion), batch, row))) = present.peek() {
            let next = completion.min(until);
            let count = present.len() as f64;
            let servers = f64::from(self.logged.servers());
            *attained +=
                if count > servers { (next - *now) * servers / count } else { next - *now };
            *now = next;
            if completion > until {
                return;
            }
            present.pop();
            let (jobs, open) = &mut self.open[batch - self.released];
            jobs.service[row] = *attained - jobs.service[row];
            *open -= 1;
        }
        *now = until;
        *attained = 0.0;
    }

    /// The log has ended: all who are present leave in their time.
    pub fn finish(&mut self) {
        self.share_until(f64::INFINITY);
    }

    pub fn pop(&mut self) -> Option<Batch> {
        let (jobs, _) = self.open.pop_front_if(|(_, open)| *open == 0)?;
        self.released += 1;
        Some(jobs)
    }
}
