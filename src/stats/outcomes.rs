//! What became of the jobs: counts and job averages, for all and for each class.

use std::collections::BTreeMap;

use super::batch_means::BatchMeans;
use super::moments::Moments;
use super::sample::Sample;
use crate::float::ordered;
use crate::job::Window;
use crate::node::{History, Outcome};
use crate::time::Decimal;
use crate::vector::{fill, sum_of};

const MOST_CLASSES: usize = 10_000;

/// The figures of one set of jobs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub lost: u64,
    pub abandoned: u64,
    pub delayed: u64,
    pub delay: Sample,
    pub response: Sample,
}

impl Tally {
    pub fn completed(&self) -> u64 {
        self.response.moments.count
    }

    fn add(&mut self, delay: &[f64], response: &[f64]) {
        self.delayed += sum_of([delay], |[delay]| if delay > 0.0 { 1.0 } else { 0.0 }) as u64;
        self.delay.add(delay);
        self.response.add(response);
    }

    fn count(&mut self, outcome: Outcome) {
        self.lost += u64::from(outcome == Outcome::Lost);
        self.abandoned += u64::from(outcome == Outcome::Abandoned);
    }
}

#[derive(Debug, Default)]
pub(crate) struct ClassTally {
    pub priority: f64,
    pub tally: Tally,
    pub service: Moments,
    /// Its delays, responses and service times in the present batch.
    pending: [Vec<f64>; 3],
}

impl ClassTally {
    pub fn name(&self) -> String {
        Decimal::from_f64(self.priority).map_or("(other)".into(), |priority| priority.to_string())
    }
}

/// Covers the jobs that arrive inside the window.
#[derive(Debug)]
pub(crate) struct Outcomes {
    window: Window,
    pub all: Tally,
    pub service: Sample,
    /// Whether to leave `service` empty, because it is filled in from elsewhere.
    pub skips_service: bool,
    /// In ascending order. `None` if the trace has no priorities.
    pub classes: Option<BTreeMap<u64, ClassTally>>,
    /// Of delay and of response, if an interval is wanted.
    pub batch_means: Option<[BatchMeans; 2]>,
    /// Completions that happen inside the window, whenever their jobs arrived.
    pub completions_inside: u64,
    /// Every job that has left, inside the window or not.
    pub departures: u64,
    response: Vec<f64>,
}

impl Outcomes {
    pub fn new(window: Window, has_priority: bool, wants_intervals: bool) -> Self {
        Self {
            window,
            all: Tally::default(),
            service: Sample::default(),
            skips_service: false,
            classes: has_priority.then(BTreeMap::new),
            batch_means: wants_intervals.then(Default::default),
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
        let columns = [&done.service[..], &done.delay, &response, &done.priority];
        if window.is_whole() {
            self.completions_inside += response.len() as u64;
            self.add(columns);
        } else {
            let ends_inside = |&(&arrival, &completion): &(&f64, &f64)| {
                (completion > window.from || arrival >= window.from)
                    && completion <= window.to
                    && arrival < window.to
            };
            self.completions_inside +=
                done.arrival.iter().zip(&done.completion).filter(ends_inside).count() as u64;
            let inside = |column: &[f64]| {
                column
                    .iter()
                    .zip(&done.arrival)
                    .filter(|pair| window.holds(*pair.1))
                    .map(|pair| *pair.0)
                    .collect::<Vec<_>>()
            };
            self.add(columns.map(inside).each_ref().map(Vec::as_slice));
        }
        self.response = response;
        for job in history.unserved.iter().filter(|job| window.holds(job.arrival)) {
            self.all.count(job.outcome);
            if let Some(classes) = &mut self.classes {
                class(classes, job.priority).tally.count(job.outcome);
            }
        }
    }

    pub fn classes(&self) -> impl Iterator<Item = &ClassTally> {
        self.classes.iter().flat_map(|classes| classes.values())
    }

    /// Takes in other jobs, which had no classes and were all served.
    pub fn join(&mut self, other: Self) {
        self.all.delayed += other.all.delayed;
        self.all.delay.join(other.all.delay);
        self.all.response.join(other.all.response);
        self.completions_inside += other.completions_inside;
        self.departures += other.departures;
    }

    fn add(&mut self, [service, delay, response, priority]: [&[f64]; 4]) {
        if !self.skips_service {
            self.service.add(service);
        }
        self.all.add(delay, response);
        for (means, values) in self.batch_means.iter_mut().flatten().zip([delay, response]) {
            means.add(values);
        }
        let Some(classes) = &mut self.classes else { return };
        let mut touched = Vec::new();
        for (row, &priority) in priority.iter().enumerate() {
            let [delays, responses, services] = &mut class(classes, priority).pending;
            touched.extend(delays.is_empty().then_some(priority));
            delays.push(delay[row]);
            responses.push(response[row]);
            services.push(service[row]);
        }
        for priority in touched {
            let ClassTally { tally, service, pending, .. } = class(classes, priority);
            service.join(Moments::of(&pending[2]));
            tally.add(&pending[0], &pending[1]);
            pending.iter_mut().for_each(Vec::clear);
        }
    }
}

/// Jobs with no priority, and those past the limit on classes, share the class of NaN.
fn class(classes: &mut BTreeMap<u64, ClassTally>, priority: f64) -> &mut ClassTally {
    let has_room = classes.len() < MOST_CLASSES || classes.contains_key(&ordered(priority));
    // Key 0 sorts the class of NaN first, below the lowest priority.
    let (key, priority) =
        if has_room && !priority.is_nan() { (ordered(priority), priority) } else { (0, f64::NAN) };
    classes.entry(key).or_insert_with(|| ClassTally { priority, ..ClassTally::default() })
}
