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

fn scale_of(walk: &Walk) -> Scale {
    Scale::suiting(walk.summary.shown(), walk.summary.response.mean)
}

fn time_of(walk: &Walk, ticks: f64) -> f64 {
    scale_of(walk).of(walk.summary.detail.clock.units(ticks))
}

fn written(walk: &Walk, ticks: f64) -> String {
    chalked(time_of(walk, ticks))
}

pub(crate) fn walk_outline(walk: &Walk) -> String {
    let jobs = counted(walk.jobs.len() as u64, "job");
    let which = if walk.has_more_jobs { format!("The first {jobs}") } else { jobs };
    let unit = scale_of(walk).unit().map_or(String::new(), |unit| format!(" Times are in {unit}."));
    format!("{which} through {}, from an empty node.{unit}", walk.summary.scenario)
}

/// l(t), q(t) and x(t), each with its area filled.
pub(crate) fn walk_charts(walk: &Walk) -> Document {
    let end = time_of(walk, walk.summary.detail.last_completion);
    let panel = |(at, (title, letter, _)): (usize, &(&str, &str, &str))| {
        let x = Axis::new(scale_of(walk).axis("time")).from(0.0).up_to(end);
        let mut panel = Panel::new(format!("{title}, {letter}(t)"), x, Axis::new("jobs").whole());
        let mut steps: Vec<Point> = Vec::new();
        for step in &walk.steps {
            // Only the last of the steps at one instant lasts.
            steps.pop_if(|last| last.0 == time_of(walk, step.time));
            steps.push((time_of(walk, step.time), step.levels[at] as f64));
        }
        let points = staircase(steps.into_iter());
        panel.add("", Colour::PALE, Mark::Area(points.clone()));
        panel.add("", Colour::BLUE, Mark::Line(points));
        Panel { height: 0.56, ..panel }
    };
    Document::of_charts(CURVES.iter().enumerate().map(panel))
}

pub(crate) fn scenes(walk: &Walk) -> Vec<Scene> {
    let mut places = vec![Place::Coming; walk.jobs.len()];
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
            share: ratio(step.time, walk.summary.detail.last_completion).unwrap_or(0.0),
            says: step.event.map_or("At 0 the node is empty.".into(), |event| says(walk, event)),
            job: step.event.map(|event| event.job),
            places: places.clone(),
            recurrence: step.event.map_or(Vec::new(), |event| recurrence(walk, event.job as usize)),
            averages: [0, 1, 2].map(|at| average(walk, step, at)),
        }
    };
    walk.steps.iter().map(scene).collect()
}

fn says(walk: &Walk, event: Event) -> String {
    let job = walk.jobs[event.job as usize];
    let what = match event.kind {
        EventKind::Arrive => {
            format!("arrives, and asks for {} of service", written(walk, job.service))
        }
        EventKind::Start if event.time > job.start => "is served again".into(),
        EventKind::Start if event.time > job.arrival => {
            format!(
                "starts its service, after waiting for {}",
                written(walk, event.time - job.arrival)
            )
        }
        EventKind::Start => "starts its service at once".into(),
        EventKind::Preempt => "goes back to the queue".into(),
        EventKind::Complete => {
            format!("is done, with a response of {}", written(walk, job.left - job.arrival))
        }
        EventKind::Lose => "is turned away".into(),
        EventKind::Abandon => "runs out of patience, and leaves".into(),
    };
    format!("At {}, job {} {what}.", written(walk, event.time), event.job + 1)
}

/// The area so far over the time so far. For utilization, that is the time of all servers.
fn average(walk: &Walk, step: &WalkStep, at: usize) -> String {
    let (_, letter, name) = CURVES[at];
    let length = if letter == "x" { step.server_time } else { step.time };
    let mean = ratio(step.areas[at], length).map_or(UNDEFINED.into(), |mean| level(Some(mean)));
    format!("{name} = {} / {} = {mean}", written(walk, step.areas[at]), written(walk, length))
}

/// When the first server is free of the jobs before this one, if they were served in turn.
fn first_free(walk: &Walk, place: usize) -> f64 {
    let served = walk.jobs[..place].iter().filter(|job| job.outcome == Outcome::Completed);
    let mut completions: Vec<f64> = served.map(|job| job.left).collect();
    completions.sort_by(|a, b| b.total_cmp(a));
    completions.get(walk.summary.scenario.servers as usize - 1).copied().unwrap_or(0.0)
}

/// Whether Lindley's recurrence, or its form for several servers, gives every delay.
fn follows_the_recurrence(walk: &Walk) -> bool {
    let holds = |(place, job): (usize, &Job)| {
        let delay = (first_free(walk, place) - job.arrival).max(0.0);
        job.outcome != Outcome::Completed || (delay - job.delay).abs() <= 1e-9 * job.left
    };
    walk.summary.scenario.discipline.built_in_name() == Some("fcfs")
        && walk.jobs.iter().enumerate().all(holds)
}

/// How a job's delay and completion follow, with its own numbers.
fn recurrence(walk: &Walk, place: usize) -> Vec<String> {
    let job = walk.jobs[place];
    let [arrival, service, delay, left, free] =
        [job.arrival, job.service, job.delay, job.left, first_free(walk, place)]
            .map(|ticks| written(walk, ticks));
    let i = subscript(place + 1);
    if job.outcome != Outcome::Completed {
        return vec![format!(
            "Job {} is never served, so it has no delay or completion.",
            place + 1
        )];
    }
    if !follows_the_recurrence(walk) {
        return vec![
            format!("c{i} = {left}, when the discipline lets it finish"),
            format!("d{i} = c{i} − a{i} − s{i} = {left} − {arrival} − {service} = {delay}"),
        ];
    }
    let is_in_a_row = walk.summary.scenario.servers == 1
        && walk.jobs[..place].last().is_none_or(|job| job.outcome == Outcome::Completed);
    let before = if is_in_a_row { format!("c{}", subscript(place)) } else { "f".into() };
    let mut lines = vec![
        format!("d{i} = max(0, {before} − a{i}) = max(0, {free} − {arrival}) = {delay}"),
        format!("c{i} = a{i} + d{i} + s{i} = {arrival} + {delay} + {service} = {left}"),
    ];
    lines.extend((!is_in_a_row).then(|| "f is when the first server falls free".into()));
    lines
}

fn subscript(number: usize) -> String {
    let digit = |digit: u8| char::from_u32(u32::from('₀') + u32::from(digit - b'0'));
    number.to_string().bytes().filter_map(digit).collect()
}
