//! How a roster fares on jobs that it was not fitted to.

use std::ops::RangeInclusive;

use super::grid::Periods;
use super::incremental::IncrementalReplay;
use super::roster::Trial;
use super::search::{erlang_c_roster, fit_roster};
use crate::distribution::{Purpose, Random, exponential};
use crate::error::Result;
use crate::job::Batch;
use crate::numeric::float::ratio;
use crate::progress::Progress;
use crate::stats::Moments;

/// Fresh draws are repeated until about so many jobs have been replayed.
const DRAWN_JOBS: usize = 200_000;
const MOST_DRAWS: usize = 20;

/// Plans from every other cycle, and replays the rest under that plan. `None` with only one cycle.
pub(crate) fn on_other_cycles(
    replay: &IncrementalReplay<'_>,
    bounds: &RangeInclusive<u32>,
    progress: &Progress,
) -> Result<Option<Trial>> {
    let Periods { count: periods, buckets, .. } = *replay.grid;
    let cycle =
        |first: usize| replay.rows(first).start..replay.rows(periods.min(first + buckets) - 1).end;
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
            .for_each(|rows| jobs.append(replay.jobs, rows.clone()));
        jobs
    };
    let servers = {
        let jobs = half(0);
        let mut fitted = IncrementalReplay::new(replay.grid, replay.goals, &jobs, replay.workplace);
        fitted.play(erlang_c_roster(&fitted, bounds))?;
        fit_roster(&mut fitted, bounds, progress)?;
        fitted.servers
    };
    Ok(Some(Trial {
        cycles: Some(cycles.len() / 2),
        ..tried(replay, [half(1)].into_iter(), &servers)?
    }))
}

/// Replays Poisson arrivals at each period's own rate, with the service times of its jobs.
pub(crate) fn on_fresh_draws(
    replay: &IncrementalReplay<'_>,
    draws: Option<usize>,
) -> Result<Trial> {
    let draws = draws.unwrap_or((DRAWN_JOBS / replay.jobs.len()).clamp(1, MOST_DRAWS));
    let drawn = |draw: usize| {
        let mut random = Random::new(replay.workplace.node.seed, Purpose::Fresh, draw as u64);
        let mut arrivals = Vec::new();
        let mut chosen = Vec::new();
        for period in 0..replay.grid.count {
            let rows = replay.rows(period);
            let from = replay.grid.beginning(period).max(0.0);
            let to = replay.grid.beginning(period + 1);
            let mut time = from;
            loop {
                time += exponential(&mut random) * (to - from) / rows.len() as f64;
                if rows.is_empty() || time >= to {
                    break;
                }
                arrivals.push(time);
                chosen.push((rows.start + random.below(rows.len())) as u32);
            }
        }
        let mut jobs = replay.jobs.clone();
        jobs.select(&chosen);
        Batch { arrival: arrivals, ..jobs }
    };
    Ok(Trial { draws: Some(draws), ..tried(replay, (0..draws).map(drawn), &replay.servers)? })
}

fn tried(
    replay: &IncrementalReplay<'_>,
    traces: impl Iterator<Item = Batch>,
    servers: &[u32],
) -> Result<Trial> {
    let mut figures = Vec::new();
    let mut used = 0;
    let mut missed = 0;
    for jobs in traces {
        let mut other = IncrementalReplay::new(replay.grid, replay.goals, &jobs, replay.workplace);
        other.play(servers.to_vec())?;
        figures.extend(other.figure_of_all());
        used += (0..replay.grid.buckets).filter(|&bucket| other.has_jobs(bucket)).count();
        missed += other.missing().len();
    }
    let share_met = ratio((used - missed) as f64, used as f64);
    Ok(Trial {
        cycles: None,
        draws: None,
        figure: Moments::of(&figures).mean().filter(|mean| mean.is_finite()),
        share_met,
    })
}
