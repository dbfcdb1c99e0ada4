//! How a roster fares on jobs that it was not fitted to.

use std::ops::RangeInclusive;

use super::grid::Periods;
use super::incremental::IncrementalReplay;
use super::roster::Trial;
use crate::distribution::{Purpose, Random};
use crate::error::Result;
use crate::job::Batch;
use crate::numeric::float::ratio;
use crate::progress::Progress;
use crate::stats::Moments;

/// Fresh draws are repeated until about so many jobs have been replayed.
const DRAWN_JOBS: usize = 200_000;
const MOST_DRAWS: usize = 20;

impl IncrementalReplay<'_> {
    /// Plans from every other cycle, and replays the rest under that plan. `None` with only one cycle.
    pub fn on_other_cycles(
        &self,
        bounds: &RangeInclusive<u32>,
        progress: &Progress,
    ) -> Result<Option<Trial>> {
        let Periods { count: periods, buckets, .. } = *self.grid;
        let cycle =
            |first: usize| self.rows(first).start..self.rows(periods.min(first + buckets) - 1).end;
        let cycles: Vec<_> =
            (0..periods).step_by(buckets).map(cycle).filter(|rows| !rows.is_empty()).collect();
        if cycles.len() < 2 {
            return Ok(None);
        }
        let half = |skipped: usize| {
            let mut jobs = Batch::default();
            cycles
                .iter()
                .skip(skipped)
                .step_by(2)
                .for_each(|rows| jobs.append(self.jobs, rows.clone()));
            jobs
        };
        let servers = {
            let jobs = half(0);
            let mut fitted = IncrementalReplay::new(self.grid, self.goal, &jobs, self.workplace);
            fitted.play(fitted.erlang_c(bounds))?;
            fitted.fit(bounds, progress)?;
            fitted.servers
        };
        Ok(Some(Trial {
            cycles: Some(cycles.len() / 2),
            ..self.tried([half(1)].into_iter(), &servers)?
        }))
    }

    /// Replays Poisson arrivals at each period's own rate, with the service times of its jobs.
    pub fn on_fresh_draws(&self, draws: Option<usize>) -> Result<Trial> {
        let draws = draws.unwrap_or((DRAWN_JOBS / self.jobs.len()).clamp(1, MOST_DRAWS));
        let drawn = |draw: usize| {
            let mut random = Random::new(self.workplace.node.seed, Purpose::Fresh, draw as u64);
            let mut arrivals = Vec::new();
            let mut chosen = Vec::new();
            for period in 0..self.grid.count {
                let rows = self.rows(period);
                let from = self.grid.beginning(period).max(0.0);
                let to = self.grid.beginning(period + 1);
                let mut time = from;
                loop {
                    time += random.exponential() * (to - from) / rows.len() as f64;
                    if rows.is_empty() || time >= to {
                        break;
                    }
                    arrivals.push(time);
                    chosen.push((rows.start + random.below(rows.len())) as u32);
                }
            }
            let mut jobs = self.jobs.clone();
            jobs.select(&chosen);
            Batch { arrival: arrivals, ..jobs }
        };
        Ok(Trial { draws: Some(draws), ..self.tried((0..draws).map(drawn), &self.servers)? })
    }

    fn tried(&self, traces: impl Iterator<Item = Batch>, servers: &[u32]) -> Result<Trial> {
        let mut figures = Vec::new();
        let mut used = 0;
        let mut missed = 0;
        for jobs in traces {
            let mut other = IncrementalReplay::new(self.grid, self.goal, &jobs, self.workplace);
            other.play(servers.to_vec())?;
            figures.extend(other.figure_of_all());
            used += (0..self.grid.buckets).filter(|&bucket| other.has_jobs(bucket)).count();
            missed += other.missing().len();
        }
        let share_met = ratio((used - missed) as f64, used as f64);
        Ok(Trial { cycles: None, draws: None, figure: Moments::of(&figures).mean(), share_met })
    }
}
