//! The first jobs of a replay, event by event, for a class to follow.

use super::events::EventRecord;
use super::plan::Plan;
use super::prepare::prepare;
use super::record::JobRecord;
use super::scenario::Scenario;
use super::summary::Summary;
use super::watcher::Watcher;
use crate::error::{Error, Result};
use crate::job::Batch;
use crate::node::{Event, Job};
use crate::trace::Loaded;

/// So many jobs can still be told apart on a screen.
const MOST_JOBS: usize = 30;
const MOST_EVENTS: usize = 3000;

/// Times are in ticks.
pub(crate) struct Walk {
    /// Of these jobs alone.
    pub summary: Summary,
    /// In order of arrival.
    pub jobs: Vec<Job>,
    pub has_more_jobs: bool,
    /// The first is the origin, before anything has happened.
    pub steps: Vec<WalkStep>,
}

/// The node just after one event.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WalkStep {
    pub event: Option<Event>,
    /// The end of the window, for an event that is later.
    pub time: f64,
    /// The jobs in the node, in the queue and in service: l(t), q(t) and x(t).
    pub levels: [u64; 3],
    /// The area under each of those so far.
    pub areas: [f64; 3],
    pub server_time: f64,
}

/// Replays the first jobs from an empty node, whatever the scenario's window.
pub(crate) fn walk(as_read: &Loaded, scenario: &Scenario) -> Result<Walk> {
    let scenario = Scenario { from: None, to: None, replications: None, ..scenario.clone() };
    let plan = Plan::new(&scenario, &as_read.info)?;
    plan.require_one_node("stepping through")?;
    let (trace, plan) = prepare(as_read, plan)?;
    let head = Batch::gathered(&mut trace.read(), MOST_JOBS + 1)?;
    let first = head.slice(0..head.len().min(MOST_JOBS));
    let replay = |watcher: Watcher<'_>| {
        watcher.play(plan.clone(), &mut first.pieces().map(Ok), &trace.progress)
    };

    let mut events = Vec::new();
    let mut see_event = |record: &EventRecord<'_>| {
        events.push((record.event, record.in_node(), record.in_queue()));
        if events.len() > MOST_EVENTS {
            return Err(Error::usage("these jobs make too many events to step through")
                .hint("a longer --quantum"));
        }
        Ok(())
    };
    let summary = replay(Watcher::Events(&mut see_event))?.summary(&trace.provenance)?;
    let mut jobs = Vec::new();
    let mut see_job = |record: &JobRecord<'_>| {
        jobs.push(record.job);
        Ok(())
    };
    replay(Watcher::Jobs(&mut see_job))?;

    let mut last = WalkStep::default();
    let mut steps = vec![last];
    for (event, in_node, in_queue) in events {
        let time = event.time.min(summary.detail.last_completion);
        let on_duty = summary.detail.staffing.server_time(last.time, time, last.levels[2] as u32);
        last = WalkStep {
            event: Some(event),
            time,
            levels: [in_node, in_queue, in_node - in_queue],
            areas: [0, 1, 2].map(|at| last.areas[at] + last.levels[at] as f64 * (time - last.time)),
            server_time: last.server_time + on_duty,
        };
        steps.push(last);
    }
    Ok(Walk { summary, jobs, has_more_jobs: head.len() > first.len(), steps })
}
