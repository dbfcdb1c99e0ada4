//! What became of the jobs: counts and job averages, for all and for each class.

use super::batch_means::BatchMeans;
use super::classes::Classes;
use super::sample::Sample;
use super::tally::Tally;
use crate::job::{Schema, Window};
use crate::node::History;
use crate::numeric::vector::fill;

/// Covers the jobs that arrive inside the window.
#[derive(Debug)]
pub(crate) struct Outcomes {
    window: Window,
    /// The longest delay or response that counts as in time.
    pub limit: Option<f64>,
    pub all: Tally,
    /// Whether the service times of `all` are filled in from elsewhere.
    pub skips_service: bool,
    pub classes: Option<Classes>,
    /// From arrival to first service, where that may differ from the delay.
    pub first_start: Option<Sample>,
    /// Of delay and of response, if an interval is wanted.
    pub batch_means: Option<[BatchMeans; 2]>,
    /// Completions that happen inside the window, whenever their jobs arrived.
    pub completions_inside: u64,
    /// Every job that has left, inside the window or not.
    pub departures: u64,
    response: Vec<f64>,
}

impl Outcomes {
    pub fn new(window: Window, schema: Schema, limit: Option<f64>) -> Self {
        Self {
            window,
            limit,
            all: Tally::default(),
            skips_service: false,
            classes: Classes::new(schema, limit),
            batch_means: None,
            first_start: None,
            completions_inside: 0,
            departures: 0,
            response: Vec::new(),
        }
    }

    pub fn see(&mut self, history: &History) {
        let done = &history.completions;
        let window = self.window;
        self.departures += (done.arrival.len() + history.unserved.len()) as u64;
        let mut response = std::mem::take(&mut self.response);
        fill(&mut response, [&done.completion, &done.arrival], |[completion, arrival]| {
            completion - arrival
        });
        let columns = [&done.service[..], &done.delay, &response];
        if window.is_whole() {
            self.completions_inside += response.len() as u64;
        } else {
            let ends_inside = |&(&arrival, &completion): &(&f64, &f64)| {
                (completion > window.from || arrival >= window.from)
                    && completion <= window.to
                    && arrival < window.to
            };
            self.completions_inside +=
                done.arrival.iter().zip(&done.completion).filter(ends_inside).count() as u64;
        }
        self.add(
            columns.map(|column| done.inside(window, column)).each_ref().map(|column| &**column),
        );
        if let Some(sample) = &mut self.first_start {
            fill(&mut response, [&done.start, &done.arrival], |[start, arrival]| start - arrival);
            sample.add(&done.inside(window, &response));
        }
        self.response = response;
        self.classes.iter_mut().for_each(|classes| classes.add(done, window));
        for (&(class, priority), &time) in history.served.iter().flatten() {
            self.classes
                .iter_mut()
                .for_each(|classes| classes.add_served(class, f64::from_bits(priority), time));
        }
        for job in history.unserved.iter().filter(|job| window.counts(job.number, job.arrival)) {
            self.all.count(job.outcome);
            self.classes.iter_mut().for_each(|classes| classes.count(job));
        }
    }

    /// Takes in other jobs, which had no classes and were all served.
    pub fn join(&mut self, other: Self) {
        self.all.join(other.all);
        self.first_start.iter_mut().zip(other.first_start).for_each(|(own, other)| own.join(other));
        self.completions_inside += other.completions_inside;
        self.departures += other.departures;
    }

    fn add(&mut self, [service, delay, response]: [&[f64]; 3]) {
        self.all.add([if self.skips_service { &[] } else { service }, delay, response], self.limit);
        for (means, values) in self.batch_means.iter_mut().flatten().zip([delay, response]) {
            means.add(values);
        }
    }
}
