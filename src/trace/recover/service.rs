//! Service times from logged responses.
//!
//! A response already holds the queueing of the logged system. Undoing that system's discipline
//! leaves the work that each job brought, which can then be served another way.

use std::collections::VecDeque;

use super::sharing::SharedServers;
use crate::job::Batch;
use crate::node::{RankHeap, RankKey, Speedup, UNLIMITED};
use crate::numeric::float::{later, ordered, unordered};
use crate::trace::info::Logged;
use crate::trace::options::LoggedAs;

/// Takes jobs in order of arrival, and gives them back in that order with their service times. Where
/// the log has another reading, they get the service times of that too.
pub(crate) struct Recovery {
    logged: Logged,
    pub first_come: FirstCome,
    pub sharing: SharedServers,
    /// Batches with a job that has not left yet, and how many such jobs each has.
    open: VecDeque<(Batch, usize)>,
    released: usize,
}

/// The logged node under first come, first served.
#[derive(Default)]
pub(crate) struct FirstCome {
    /// When the first server falls free, once all have had a job, and when each of the others does.
    first_free: Option<f64>,
    others_free: RankHeap,
    /// How many jobs left before they could have had a server, and the first of them.
    pub broken: u64,
    pub first_broken: Option<Batch>,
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
            sharing: SharedServers::new(logged.servers(), logged.cores.map(Speedup::of_cores)),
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
        // Where workers share cores, a job's work is what it attained from its start on.
        let mut starts =
            logged.cores.filter(|_| logged.served == LoggedAs::Fcfs).map(|_| Vec::new());
        if service_under(LoggedAs::Fcfs, logged, &mut jobs).is_some() {
            let services =
                self.first_come.serve(&jobs, &responses, logged.servers(), starts.as_mut());
            if let Some(column) = service_under(LoggedAs::Fcfs, logged, &mut jobs) {
                *column = services;
            }
        }
        if jobs.is_empty() || shared_service(logged, &mut jobs).is_none() {
            return self.open.push_back((jobs, 0));
        }
        let batch = (self.released + self.open.len()) as u64;
        match starts {
            Some(starts) => self.sharing.share(batch, &starts, &jobs.service),
            None => self.sharing.share(batch, &jobs.arrival, &responses),
        }
        // Until a job leaves, its place holds what had been attained on its arrival.
        if let Some(column) = shared_service(logged, &mut jobs) {
            column.copy_from_slice(self.sharing.at_arrivals());
        }
        self.open.push_back((jobs, responses.len()));
        self.settle();
    }

    /// Gives the jobs that have just left the shared servers their service times.
    fn settle(&mut self) {
        for (job, attained) in self.sharing.departures() {
            let (jobs, open) = &mut self.open[job.number() as usize - self.released];
            if let Some(column) = shared_service(self.logged, jobs) {
                column[job.slot()] = attained - column[job.slot()];
            }
            *open -= 1;
        }
    }

    /// The log has ended: all who are present leave in their time.
    pub fn finish(&mut self) {
        self.sharing.share(0, &[], &[]);
        self.settle();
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

/// The column that takes what jobs attained while they shared servers or cores, if they did.
fn shared_service(logged: Logged, jobs: &mut Batch) -> Option<&mut Vec<f64>> {
    service_under(if logged.cores.is_some() { logged.served } else { LoggedAs::Ps }, logged, jobs)
}

impl FirstCome {
    /// Each completion minus the later of the arrival and the first server to fall free, which is
    /// added to `starts`.
    pub(super) fn serve(
        &mut self,
        jobs: &Batch,
        responses: &[f64],
        servers: u32,
        mut starts: Option<&mut Vec<f64>>,
    ) -> Vec<f64> {
        let mut services = responses.to_vec();
        if servers == UNLIMITED {
            starts.into_iter().for_each(|starts| starts.extend(&jobs.arrival));
            return services;
        }
        let mut first_free = self.first_free;
        for (service, &arrival) in services.iter_mut().zip(&jobs.arrival) {
            let start = first_free.map_or(arrival, |free| later(free, arrival));
            // A job that left out of turn held no server, so it does not make one free any sooner.
            let end = later(arrival + *service, start);
            *service -= start - arrival;
            starts.iter_mut().for_each(|starts| starts.push(start));
            if servers == 1 {
                first_free = Some(end);
                continue;
            }
            self.others_free.push(RankKey::new(ordered(end), 0, 0));
            if self.others_free.len() == servers as usize {
                first_free = self.others_free.pop().map(|first| unordered(first.rank()));
            }
        }
        self.first_free = first_free;

        // Long floats may put a job with no service a rounding error too early.
        let are_broken = || {
            services
                .iter()
                .zip(&jobs.arrival)
                .map(|(&service, arrival)| service < -2.0 * f64::EPSILON * arrival.abs())
        };
        self.broken += are_broken().map(u64::from).sum::<u64>();
        if self.broken > 0 && self.first_broken.is_none() {
            self.first_broken =
                are_broken().position(|is_broken| is_broken).map(|row| jobs.slice(row..row + 1));
        }
        services.iter_mut().for_each(|service| *service = later(*service, 0.0));
        services
    }
}
