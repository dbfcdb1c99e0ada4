//! Service times from logged responses.
//!
//! A response already holds the queueing of the logged system. Undoing that system's discipline
//! leaves the work that each job brought, which can then be served another way.

use std::collections::VecDeque;

use crate::float::{earlier, later, ordered, unordered};
use crate::job::Batch;
use crate::node::{Ticket, Tickets};
use crate::trace::info::Logged;
use crate::trace::options::LoggedAs;

/// Takes jobs in order of arrival, and gives them back in that order with their service times. Where
/// the log has another reading, they get the service times of that too.
pub(crate) struct Recovery {
    logged: Logged,
    pub first_come: FirstCome,
    sharing: SharedServers,
    /// Batches with a job that has not left yet, and how many such jobs each has.
    open: VecDeque<(Batch, usize)>,
    released: usize,
}

/// The logged node under first come, first served.
#[derive(Default)]
pub(crate) struct FirstCome {
    /// When each server that has had a job falls free.
    free: Tickets,
    /// How many jobs left before they could have had a server, and the first of them.
    pub broken: u64,
    pub first_broken: Option<Batch>,
}

/// The logged node under processor sharing.
#[derive(Default)]
struct SharedServers {
    now: f64,
    /// The service that a job present throughout this busy period would have had.
    attained: f64,
    /// Each job's completion, batch and row.
    present: Tickets,
}

/// The service times of sorted rows, all at once.
pub(crate) fn recovered(rows: &Batch, logged: Logged) -> Vec<f64> {
    let mut recovery = Recovery::new(Logged { is_told: true, ..logged });
    recovery.push(rows.clone());
    recovery.finish();
    recovery.pop().map(|jobs| jobs.service).unwrap_or_default()
}

impl Recovery {
    pub fn new(logged: Logged) -> Self {
        Self {
            logged,
            first_come: FirstCome::default(),
            sharing: SharedServers::default(),
            open: VecDeque::new(),
            released: 0,
        }
    }

    pub fn push(&mut self, mut jobs: Batch) {
        let logged = self.logged;
        let responses = jobs.logged_response.take().unwrap_or_default();
        jobs.other_service = logged.other_reading().map(|_| vec![0.0; jobs.len()]);
        if logged.served == LoggedAs::Unqueued {
            jobs.service.clone_from(&responses);
        }
        if service_under(LoggedAs::Fcfs, logged, &mut jobs).is_some() {
            let mut services = responses.clone();
            for (row, time) in services.iter_mut().enumerate() {
                *time = self.first_come.serve(&jobs, row, *time, logged.servers());
            }
            if let Some(column) = service_under(LoggedAs::Fcfs, logged, &mut jobs) {
                *column = services;
            }
        }
        let open = service_under(LoggedAs::Ps, logged, &mut jobs).map_or(0, |column| column.len());
        self.open.push_back((jobs, open));
        let newest = self.open.len() - 1;
        for (row, response) in responses.into_iter().take(open).enumerate() {
            let arrival = self.open[newest].0.arrival[row];
            self.share_until(arrival);
            // Until the job leaves, its place holds what had been attained on its arrival.
            if let Some(column) = service_under(LoggedAs::Ps, logged, &mut self.open[newest].0) {
                column[row] = self.sharing.attained;
            }
            let batch = (self.released + newest) as u64;
            self.sharing.present.push(Ticket::new(ordered(arrival + response), batch, row));
        }
    }

    /// Integrates min(1, servers / jobs present) up to `until`, settling the jobs that leave.
    fn share_until(&mut self, until: f64) {
        let SharedServers { now, attained, present } = &mut self.sharing;
        let servers = f64::from(self.logged.servers());
        while let Some(first) = present.peek() {
            let completion = unordered(first.rank());
            let next = earlier(completion, until);
            let count = present.len() as f64;
            *attained +=
                if count > servers { (next - *now) * servers / count } else { next - *now };
            *now = next;
            if completion > until {
                return;
            }
            present.pop();
            let (jobs, open) = &mut self.open[first.number() as usize - self.released];
            if let Some(column) = service_under(LoggedAs::Ps, self.logged, jobs) {
                column[first.slot()] = *attained - column[first.slot()];
            }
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

/// The column that takes the service times of one reading, if that reading is made.
fn service_under(reading: LoggedAs, logged: Logged, jobs: &mut Batch) -> Option<&mut Vec<f64>> {
    if logged.served == reading { Some(&mut jobs.service) } else { jobs.other_service.as_mut() }
}

impl FirstCome {
    /// Completion minus the later of the arrival and the first server to fall free.
    #[inline(always)]
    fn serve(&mut self, jobs: &Batch, row: usize, response: f64, servers: u32) -> f64 {
        let arrival = jobs.arrival[row];
        let first_free = if self.free.len() == servers as usize { self.free.pop() } else { None };
        let free = first_free.map_or(arrival, |free| later(unordered(free.rank()), arrival));
        // A job that left out of turn held no server, so it does not make one free any sooner.
        self.free.push(Ticket::new(ordered(later(arrival + response, free)), 0, 0));
        let service = response - (free - arrival);
        // Long floats may put a job with no service a rounding error too early.
        if service < -2.0 * f64::EPSILON * arrival.abs() {
            self.broken += 1;
            self.first_broken.get_or_insert_with(|| jobs.slice(row..row + 1));
        }
        service.max(0.0)
    }
}
