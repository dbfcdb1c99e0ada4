//! The stopping rules: how long to simulate for an interval of some width.

use super::experiment::{Experiment, RESPONSE, Replication};
use super::formulas::known_intensity;
use super::options::{FEWEST_FOR_A_WIDTH, MOST_REPLICATIONS};
use super::play::play;
use super::simulation::Simulation;
use crate::error::{Error, Result};
use crate::job::Window;
use crate::node::Outcome;
use crate::stats::{BatchMeans, Interval, RunningMean};
use crate::words::{counted, figure, thousands};

/// The stopping rule gives up rather than simulate more jobs than this.
pub(super) const MOST_JOBS: f64 = 1e9;

impl Experiment<'_> {
    /// One run, until the interval of its mean response by batch means is as narrow as `wanted`.
    pub fn run_long(mut self, wanted: Option<f64>, confidence: f64) -> Result<Simulation> {
        if self.plan.node.is_unlimited() && known_intensity(&self.source, &self.plan) >= Some(1.0) {
            return Err(Error::no_solution(
                "--batch-means needs a steady state, and the intensity is 1 or more",
            ));
        }
        self.workload
            .progress
            .begin("simulating", if wanted.is_some() { 0 } else { self.source.expected });
        let unit = self.plan.clock.ticks_per_unit();
        let (mut batches, mut running_mean) = (BatchMeans::default(), RunningMean::default());
        let window = Window { first_job: self.warmup, ..self.plan.node.window };
        let is_narrow = |interval: &Interval| wanted.is_none() || interval.width <= wanted;
        // Test only each time the run grows by a fifth, so that an interval that is narrow by
        // chance seldom stops it.
        let (mut seen, mut next_look) = (0, 10_000);
        let summary = play(
            &self.workload.progress,
            self.source.clone(),
            self.plan.clone(),
            self.warmup,
            |history| {
                running_mean.see(history);
                let served = history.departures().filter(|job| {
                    job.outcome == Outcome::Completed && window.counts(job.number, job.arrival)
                });
                let responses: Vec<f64> = served.map(|job| job.left - job.arrival).collect();
                batches.add(&responses);
                seen += responses.len();
                if wanted.is_none() || seen < next_look {
                    return true;
                }
                next_look = seen + seen / 5;
                !batches
                    .interval(0.0, unit, confidence, 0.0)
                    .is_ok_and(|interval| is_narrow(&interval))
            },
        )?;
        let interval =
            batches.interval(summary.response.mean.unwrap_or(0.0), unit, confidence, 0.0);
        let interval =
            interval
                .and_then(|interval| {
                    if is_narrow(&interval) { Ok(interval) } else { Err("it is still too wide") }
                })
                .map_err(|why| {
                    Error::no_solution(format!(
                        "--batch-means has no interval after {}: {why}",
                        counted(summary.jobs.arrived, "job")
                    ))
                    .hint(if self.plan.node.window.to.is_finite() {
                        "a later --to"
                    } else {
                        "a greater -n or --interval-width"
                    })
                })?;
        self.keep(Replication { summary, control: 0.0, running_mean });
        let mut simulation = self.conclude(confidence);
        simulation.estimates[RESPONSE].interval = interval;
        Ok(simulation)
    }

    /// Each round runs as many replications as the last interval says are needed.
    pub fn reach(&mut self, wanted: f64, confidence: f64) -> Result<()> {
        let most = (MOST_JOBS / self.source.expected as f64)
            .min(MOST_REPLICATIONS as f64)
            .max(FEWEST_FOR_A_WIDTH as f64);
        loop {
            let estimate = self.estimator.estimate(RESPONSE, confidence);
            let width = estimate.interval.width.ok_or_else(|| {
                Error::no_solution("too few replications serve any job to give an interval")
            })?;
            let count = self.estimator.replications() as f64;
            let needed = count * (width / wanted).powi(2);
            if width <= wanted {
                return Ok(());
            }
            if count + 2.0 > most || needed > 4.0 * most {
                let mean = figure(estimate.mean.unwrap_or(0.0));
                let needed = figure(needed.ceil());
                return Err(Error::no_solution(format!(
                    "--interval-width {wanted} cannot be reached within the limit of {} \
                     replications ({} jobs at most): after {count}, the mean response is {mean} \
                     with a width of {}, which would take about {needed}",
                    thousands(most as u64),
                    thousands(MOST_JOBS as u64),
                    figure(width)
                ))
                .hint(
                    "a greater width; in overload the response grows with -n and never settles",
                ));
            }
            self.extend(
                2 * (needed.clamp(count + 2.0, 4.0 * count).min(most) / 2.0).ceil() as usize,
            )?;
        }
    }
}
