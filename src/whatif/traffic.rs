//! More or fewer jobs on the same clock.
//!
//! Each stretch of steady rate gets copies of itself, each turned round it by a random amount, so
//! the added jobs have the local rate and mix. Job j is in copy c (the jobs themselves being copy 0)
//! if c + u < F, for a uniform u that belongs to j and c. Neither that nor the turn depends on F, so
//! the jobs at a smaller F are among those at a larger.

use std::ops::Range;

use super::rushes::{Stretch, stretches};
use crate::distribution::{Purpose, Random, keyed_unit};
use crate::error::Result;
use crate::job::Batch;
use crate::memory::MemoryGuard;
use crate::numeric::float::{earlier, later, ordered};
use crate::numeric::vector::greatest;
use crate::progress::Progress;

/// About so many jobs are made at a time, however many copies there are.
const SLICE_JOBS: usize = 1 << 16;

/// What a job that has been made takes on its way through a node, with all its columns.
const MADE_BYTES: usize = 300;

pub(crate) type Emit<'a> = dyn FnMut(Batch) -> Result<()> + 'a;

#[derive(Clone, Debug, Default)]
pub(super) struct Traffic {
    key: u64,
    /// The jobs seen so far, and when the last of them arrived.
    seen: u64,
    latest: f64,
    /// Each job to be made: its arrival, and the row that it copies.
    made: Vec<(f64, u32)>,
    guard: MemoryGuard,
}

impl Traffic {
    pub fn new(seed: Option<u64>, draw: u64) -> Self {
        let key = Random::new(seed, Purpose::Traffic, draw).unit().to_bits();
        Self { key, ..Self::default() }
    }

    /// `factors` has one for each job.
    pub fn apply(
        &mut self,
        jobs: &Batch,
        factors: &[f64],
        progress: &Progress,
        emit: &mut Emit<'_>,
    ) -> Result<()> {
        let copies = greatest(factors).ceil() as usize;
        let stretches = match copies {
            0 | 1 => vec![Stretch { rows: 0..jobs.len(), begin: self.latest }],
            _ => stretches(&jobs.arrival, self.latest),
        };
        for Stretch { rows: Range { start: first, end }, begin } in stretches {
            self.latest = jobs.arrival[end - 1];
            let slices = ((end - first) * copies).div_ceil(SLICE_JOBS.max(4 * copies));
            let edge = |slice: usize| match slice {
                0 => f64::NEG_INFINITY,
                _ if slice == slices => f64::INFINITY,
                _ => begin + (jobs.arrival[end - 1] - begin) * slice as f64 / slices as f64,
            };
            for slice in 0..slices {
                let sorted = self.made.len();
                for copy in 0..copies {
                    self.copy(jobs, first..end, begin, copy, edge(slice)..edge(slice + 1), factors);
                    progress.check()?;
                    self.guard.check(self.made.len(), MADE_BYTES)?;
                }
                if copies > 1 {
                    self.made[sorted..].sort_by_key(|job| ordered(job.0));
                }
                if self.made.len() >= SLICE_JOBS / 8 {
                    self.flush(jobs, emit)?;
                }
            }
        }
        self.seen += jobs.len() as u64;
        self.flush(jobs, emit)
    }

    /// Adds those jobs of one copy of a stretch that arrive `during` a part of it.
    fn copy(
        &mut self,
        jobs: &Batch,
        rows: Range<usize>,
        begin: f64,
        copy: usize,
        during: Range<f64>,
        factors: &[f64],
    ) {
        let Self { key, seen, latest: end, .. } = *self;
        let uniform =
            |salt: u64, row: usize| keyed_unit(key ^ salt, seen + row as u64, copy as u64);
        // A whole number of ticks keeps the times exact.
        let turn = if copy == 0 { 0.0 } else { (uniform(1, rows.start) * (end - begin)).floor() };
        let wrap =
            rows.start + jobs.arrival[rows.clone()].partition_point(|time| time + turn <= end);
        for (rows, shift) in [(wrap..rows.end, turn - (end - begin)), (rows.start..wrap, turn)] {
            let moved = |time: f64| earlier(later(time + shift, begin), end);
            let reach = |limit: f64| {
                rows.start + jobs.arrival[rows.clone()].partition_point(|&time| moved(time) < limit)
            };
            let rows = reach(during.start)..reach(during.end);
            let before = self.made.len();
            self.made.resize(before + rows.len(), (0.0, 0));
            let made = &mut self.made[before..];
            let mut count = 0;
            for ((row, &arrival), factor) in
                rows.clone().zip(&jobs.arrival[rows.clone()]).zip(&factors[rows])
            {
                // Each is written, and only some are counted, since chance would defeat a branch.
                made[count] = (moved(arrival), row as u32);
                count += match factor - copy as f64 {
                    1.0.. => 1,
                    ..=0.0 => 0,
                    part => usize::from(uniform(0, row) < part),
                };
            }
            self.made.truncate(before + count);
        }
    }

    fn flush(&mut self, jobs: &Batch, emit: &mut Emit<'_>) -> Result<()> {
        if self.made.is_empty() {
            return Ok(());
        }
        let mut batch = jobs.clone();
        batch.select(&self.made.iter().map(|job| job.1).collect::<Vec<_>>());
        batch.arrival.iter_mut().zip(self.made.drain(..)).for_each(|(time, job)| *time = job.0);
        emit(batch)
    }
}
