//! Driving a node, event by event, by a source of arrivals.

use std::ops::Range;

use super::engine::{Engine, Snapshot, Stepped};
use super::history::History;
use super::population::Population;
use super::replayer::Replayer;
use super::source::{ArrivalSource, TraceRows};
use super::spec::Node;
use crate::error::{Error, Result};
use crate::job::Batch;
use crate::numeric::float::earlier;
use crate::words::figure;

/// Round robin is refused if it needs over `FREE_SLICES` in all and over `SLICES_PER_JOB` a job.
const FREE_SLICES: f64 = 2e8;
const SLICES_PER_JOB: f64 = 1000.0;

pub(crate) struct Driver<N> {
    node: N,
    population: Option<Population>,
    quantum: f64,
    work_asked: f64,
}

impl Driver<Engine> {
    /// Goes on from a snapshot that was taken when so many jobs had `arrived`.
    pub fn resume(node: &Node, snapshot: &Snapshot, arrived: usize, history: &mut History) -> Self {
        history.arrived = arrived as u64;
        Self::new(Engine::resume(node.clone(), snapshot, history), node)
    }

    /// Plays on to an instant that is after the last arrival, and not after the next.
    pub fn pause(&mut self, time: f64, history: &mut History) -> Result<Snapshot> {
        self.play_until(time, history)?;
        Ok(self.node.snapshot())
    }
}

impl<N: Stepped> Driver<N> {
    pub fn new(node: N, spec: &Node) -> Self {
        Self { node, population: Population::new(spec), quantum: spec.quantum, work_asked: 0.0 }
    }

    /// Takes some of the jobs of a batch.
    pub fn admit_rows(
        &mut self,
        jobs: &Batch,
        rows: Range<usize>,
        history: &mut History,
    ) -> Result<()> {
        if self.quantum < f64::INFINITY {
            self.refuse_endless_slicing(&jobs.service[rows.clone()], history.arrived)?;
        }
        play(&mut self.node, &mut TraceRows { jobs, rows }, history)
    }

    /// Plays every event up to and including an instant before which no job arrives.
    fn play_until(&mut self, time: f64, history: &mut History) -> Result<()> {
        loop {
            let next = earlier(self.node.next_event(time, history)?, time);
            if next == f64::INFINITY {
                return Ok(());
            }
            self.node.advance_to(next, history);
            if next == time {
                return Ok(());
            }
        }
    }

    fn refuse_endless_slicing(&mut self, services: &[f64], arrived: u64) -> Result<()> {
        self.work_asked += services.iter().sum::<f64>();
        let slices = self.work_asked / self.quantum;
        let per_job = slices / (arrived + services.len() as u64) as f64;
        if slices > FREE_SLICES && per_job > SLICES_PER_JOB {
            let message =
                format!("--quantum is too short: each job would take {} slices", figure(per_job));
            return Err(Error::usage(message)
                .hint("a longer quantum, or --discipline ps, which is the limit of a short one"));
        }
        Ok(())
    }
}

/// Lets the jobs of a source arrive until it has no more for now.
#[inline(always)]
fn play(
    node: &mut impl Stepped,
    source: &mut impl ArrivalSource,
    history: &mut History,
) -> Result<()> {
    while let Some(arrival) = source.next_arrival(history) {
        let now = node.now();
        if arrival <= now {
            node.arrive(source.take(history), history);
            continue;
        }
        let inside = node.next_event(source.quiet_until(now), history)?;
        let next = earlier(inside, source.hear(now, history));
        if next > source.end() {
            break;
        }
        node.advance_to(next, history);
        source.hear(next, history);
    }
    node.flush(history)?;
    history.share_end();
    Ok(())
}

impl<N: Stepped> Replayer for Driver<N> {
    fn memory(&self) -> (usize, usize) {
        (self.node.counts().0, 300)
    }

    fn admit(&mut self, jobs: &Batch, history: &mut History) -> Result<()> {
        self.admit_rows(jobs, 0..jobs.len(), history)
    }

    fn generate(&mut self, history: &mut History) -> Result<()> {
        let Some(population) = &mut self.population else { return Ok(()) };
        population.begin_batch();
        play(&mut self.node, population, history)?;
        population.hear(self.node.now(), history);
        Ok(())
    }

    fn finish(&mut self, history: &mut History) -> Result<()> {
        self.play_until(f64::INFINITY, history)?;
        self.node.finish(history)?;
        history.close();
        Ok(())
    }
}
