//! Driving the engine by the arrivals of a trace.

use std::ops::Range;

use super::snapshot::Snapshot;
use super::step::Engine;
use super::stepped::Stepped;
use crate::error::{Error, Result};
use crate::job::Batch;
use crate::node::history::History;
use crate::node::job::Job;
use crate::node::replayer::Replayer;
use crate::node::spec::Node;
use crate::numeric::float::earlier;
use crate::words::figure;

/// Round robin is refused if it needs over `FREE_SLICES` in all and over `SLICES_PER_JOB` a job.
const FREE_SLICES: f64 = 2e8;
const SLICES_PER_JOB: f64 = 1000.0;

pub(crate) struct Driver<E> {
    engine: E,
    quantum: f64,
    arrived: u64,
    work_asked: f64,
}

impl Driver<Engine> {
    /// Goes on from a snapshot that was taken when so many jobs had `arrived`.
    pub fn resume(node: Node, snapshot: &Snapshot, arrived: usize, history: &mut History) -> Self {
        Self {
            quantum: node.quantum,
            engine: Engine::resume(node, snapshot, history),
            arrived: arrived as u64,
            work_asked: 0.0,
        }
    }

    /// Plays on to an instant that is after the last arrival, and not after the next.
    pub fn pause(&mut self, time: f64, history: &mut History) -> Result<Snapshot> {
        self.play_until(time, history)?;
        Ok(self.engine.snapshot())
    }
}

impl<E: Stepped> Driver<E> {
    pub fn new(engine: E, node: &Node) -> Self {
        Self { engine, quantum: node.quantum, arrived: 0, work_asked: 0.0 }
    }

    /// Takes some of the jobs of a batch.
    pub fn admit_rows(
        &mut self,
        jobs: &Batch,
        rows: Range<usize>,
        history: &mut History,
    ) -> Result<()> {
        if self.quantum < f64::INFINITY {
            self.refuse_endless_slicing(&jobs.service[rows.clone()])?;
        }
        for row in rows {
            let job = Job::arriving(jobs, row, self.arrived);
            self.arrived += 1;
            if job.arrival > self.engine.now() {
                self.play_until(job.arrival, history)?;
            }
            self.engine.arrive(job, jobs.patience_of(row), history);
        }
        Ok(())
    }

    /// Plays every event up to and including the instant of the next arrival.
    #[inline(always)]
    fn play_until(&mut self, arrival: f64, history: &mut History) -> Result<()> {
        loop {
            let next = earlier(self.engine.next_event(arrival, history)?, arrival);
            if next == f64::INFINITY {
                return Ok(());
            }
            self.engine.advance_to(next, history);
            if next == arrival {
                return Ok(());
            }
        }
    }

    fn refuse_endless_slicing(&mut self, services: &[f64]) -> Result<()> {
        self.work_asked += services.iter().sum::<f64>();
        let slices = self.work_asked / self.quantum;
        let per_job = slices / (self.arrived + services.len() as u64) as f64;
        if slices > FREE_SLICES && per_job > SLICES_PER_JOB {
            let message =
                format!("--quantum is too short: each job would take {} slices", figure(per_job));
            return Err(Error::usage(message)
                .hint("a longer quantum, or --discipline ps, which is the limit of a short one"));
        }
        Ok(())
    }
}

impl<E: Stepped> Replayer for Driver<E> {
    fn admit(&mut self, jobs: &Batch, history: &mut History) -> Result<()> {
        self.admit_rows(jobs, 0..jobs.len(), history)
    }

    fn finish(&mut self, history: &mut History) -> Result<()> {
        self.play_until(f64::INFINITY, history)?;
        history.settle();
        Ok(())
    }
}
