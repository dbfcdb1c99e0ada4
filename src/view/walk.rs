//! A walk through the first jobs: what each step shows, and the curves that it draws.

use serde::Serialize;

use super::document::Document;
use super::numbers::{Scale, UNDEFINED, level};
use super::replay_charts::staircase;
use crate::node::{Event, EventKind, Job, Outcome};
use crate::numeric::float::ratio;
use crate::plot::{Axis, Colour, Mark, Panel, Point};
use crate::replay::{Walk, WalkStep};
use crate::words::{counted, figure};

/// Each curve's title, its letter, and the name of its time average.
const CURVES: [(&str, &str, &str); 3] =
    [("In the node", "l", "l̄"), ("In the queue", "q", "q̄"), ("In service", "x", "x̄")];

/// All that is shown at one step.
#[derive(Serialize)]
pub(crate) struct Scene {
    /// How far along the time axis it is, from 0 to 1.
    share: f64,
    says: String,
    /// The job that the event is of, from 0.
    job: Option<u64>,
    /// Where each job is.
    places: Vec<Place>,
    recurrence: Vec<String>,
    averages: [String; 3],
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase", tag = "is", content = "server")]
enum Place {
    Coming,
    Queued,
    /// From 1, or 0 where the servers are shared.
    Served(u32),
    Done,
    Unserved,
}

/// A number as it would be written on a blackboard: 47, not 47.00.
fn chalked(value: f64) -> String {
    match value.abs() {
        0.01..1e9 => format!("{value:.3}").trim_end_matches('0').trim_end_matches('.').into(),
        _ => figure(value),
    }
}

impl Walk {
    fn scale(&self) -> Scale {
        Scale::suiting(self.summary.shown(), self.summary.response.mean)
    }

    fn time(&self, ticks: f64) -> f64 {
        self.scale().of(self.summary.detail.clock.units(ticks))
    }

    fn written(&self, ticks: f64) -> String {
        chalked(self.time(ticks))
    }

    pub(crate) fn outline(&self) -> String {
        let jobs = counted(self.jobs.len() as u64, "job");
        let which = if self.has_more_jobs { format!("The first {jobs}") } else { jobs };
        let unit =
            self.scale().unit().map_or(String::new(), |unit| format!(" Times are in {unit}."));
        format!("{which} through {}, from an empty node.{unit}", self.summary.scenario)
    }

    /// l(t), q(t) and x(t), each with its area filled.
    pub(crate) fn charts(&self) -> Document {
        let end = self.time(self.summary.detail.last_completion);
        let panel = |(at, (title, letter, _)): (usize, &(&str, &str, &str))| {
            let x = Axis::new(self.scale().axis("time")).from(0.0).up_to(end);
            let mut panel =
                Panel::new(format!("{title}, {letter}(t)"), x, Axis::new("jobs").whole());
            let mut steps: Vec<Point> = Vec::new();
            for step in &self.steps {
                // Only the last of the steps at one instant lasts.
                steps.pop_if(|last| last.0 == self.time(step.time));
                steps.push((self.time(step.time), step.levels[at] as f64));
            }
            let points = staircase(steps.into_iter());
            panel.add("", Colour::PALE, Mark::Area(points.clone()));
            panel.add("", Colour::BLUE, Mark::Line(points));
            Panel { height: 0.56, ..panel }
        };
        Document::of_charts(CURVES.iter().enumerate().map(panel))
    }

    pub(crate) fn scenes(&self) -> Vec<Scene> {
        let mut places = vec![Place::Coming; self.jobs.len()];
        let scene = |step: &WalkStep| {
            if let Some(event) = step.event {
                places[event.job as usize] = match event.kind {
                    EventKind::Arrive | EventKind::Preempt => Place::Queued,
                    EventKind::Start => Place::Served(event.server),
                    EventKind::Complete => Place::Done,
                    EventKind::Lose | EventKind::Abandon => Place::Unserved,
                };
            }
            Scene {
                share: ratio(step.time, self.summary.detail.last_completion).unwrap_or(0.0),
                says: step.event.map_or("At 0 the node is empty.".into(), |event| self.says(event)),
                job: step.event.map(|event| event.job),
                places: places.clone(),
                recurrence: step
                    .event
                    .map_or(Vec::new(), |event| self.recurrence(event.job as usize)),
                averages: [0, 1, 2].map(|at| self.average(step, at)),
            }
        };
        self.steps.iter().map(scene).collect()
    }

    fn says(&self, event: Event) -> String {
        let job = self.jobs[event.job as usize];
        let what = match event.kind {
            EventKind::Arrive => {
                format!("arrives, and asks for {} of service", self.written(job.service))
            }
            EventKind::Start if event.time > job.start => "is served again".into(),
            EventKind::Start if event.time > job.arrival => {
                format!(
                    "starts its service, after waiting for {}",
                    self.written(event.time - job.arrival)
                )
            }
            EventKind::Start => "starts its service at once".into(),
            EventKind::Preempt => "goes back to the queue".into(),
            EventKind::Complete => {
                format!("is done, with a response of {}", self.written(job.left - job.arrival))
            }
            EventKind::Lose => "is turned away".into(),
            EventKind::Abandon => "runs out of patience, and leaves".into(),
        };
        format!("At {}, job {} {what}.", self.written(event.time), event.job + 1)
    }

    /// The area so far over the time so far. For utilization, that is the time of all servers.
    fn average(&self, step: &WalkStep, at: usize) -> String {
        let (_, letter, name) = CURVES[at];
        let length = if letter == "x" { step.server_time } else { step.time };
        let mean = ratio(step.areas[at], length).map_or(UNDEFINED.into(), |mean| level(Some(mean)));
        format!("{name} = {} / {} = {mean}", self.written(step.areas[at]), self.written(length))
    }

    /// When the first server is free of the jobs before this one, if they were served in turn.
    fn first_free(&self, place: usize) -> f64 {
        let served = self.jobs[..place].iter().filter(|job| job.outcome == Outcome::Completed);
        let mut completions: Vec<f64> = served.map(|job| job.left).collect();
        completions.sort_by(|a, b| b.total_cmp(a));
        completions.get(self.summary.scenario.servers as usize - 1).copied().unwrap_or(0.0)
    }

    /// Whether Lindley's recurrence, or its form for several servers, gives every delay.
    fn follows_the_recurrence(&self) -> bool {
        let holds = |(place, job): (usize, &Job)| {
            let delay = (self.first_free(place) - job.arrival).max(0.0);
            job.outcome != Outcome::Completed || (delay - job.delay).abs() <= 1e-9 * job.left
        };
        self.summary.scenario.discipline.built_in_name() == Some("fcfs")
            && self.jobs.iter().enumerate().all(holds)
    }

    /// How a job's delay and completion follow, with its own numbers.
    fn recurrence(&self, place: usize) -> Vec<String> {
        let job = self.jobs[place];
        let [arrival, service, delay, left, free] =
            [job.arrival, job.service, job.delay, job.left, self.first_free(place)]
                .map(|ticks| self.written(ticks));
        let i = subscript(place + 1);
        if job.outcome != Outcome::Completed {
            return vec![format!(
                "Job {} is never served, so it has no delay or completion.",
                place + 1
            )];
        }
        if !self.follows_the_recurrence() {
            return vec![
                format!("c{i} = {left}, when the discipline lets it finish"),
                format!("d{i} = c{i} − a{i} − s{i} = {left} − {arrival} − {service} = {delay}"),
            ];
        }
        let is_in_a_row = self.summary.scenario.servers == 1
            && self.jobs[..place].last().is_none_or(|job| job.outcome == Outcome::Completed);
        let before = if is_in_a_row { format!("c{}", subscript(place)) } else { "f".into() };
        let mut lines = vec![
            format!("d{i} = max(0, {before} − a{i}) = max(0, {free} − {arrival}) = {delay}"),
            format!("c{i} = a{i} + d{i} + s{i} = {arrival} + {delay} + {service} = {left}"),
        ];
        lines.extend((!is_in_a_row).then(|| "f is when the first server falls free".into()));
        lines
    }
}

fn subscript(number: usize) -> String {
    let digit = |digit: u8| char::from_u32(u32::from('₀') + u32::from(digit - b'0'));
    number.to_string().bytes().filter_map(digit).collect()
}
