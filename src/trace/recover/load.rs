//! How busy a log was, and where it was busiest, in bounded memory.

use crate::job::Batch;
use crate::numeric::float::ratio;
use crate::store::Thinned;
use crate::trace::contention::Load;

/// Contention is estimated from so many rows in a row.
pub(crate) const TESTED_ROWS: usize = 16_384;
/// The work so far is noted every so many jobs.
const MARKED_JOBS: usize = 32;

/// Keeps the block of [`TESTED_ROWS`] rows that came fastest.
#[derive(Default)]
pub(super) struct BusiestRows {
    current: Batch,
    best: Batch,
}

impl BusiestRows {
    /// Takes rows in order of arrival.
    pub fn see(&mut self, rows: &Batch) {
        let mut from = 0;
        while from < rows.len() {
            let taken = from..rows.len().min(from + TESTED_ROWS - self.current.len());
            from = taken.end;
            self.current.append(rows, taken);
            if self.current.len() == TESTED_ROWS {
                if self.best.is_empty() || length(&self.current) < length(&self.best) {
                    std::mem::swap(&mut self.current, &mut self.best);
                }
                self.current.truncate(0);
            }
        }
    }

    /// All the rows, if they are less than a block.
    pub fn rows(&self) -> &Batch {
        if self.best.is_empty() { &self.current } else { &self.best }
    }
}

/// From the first arrival of some sorted rows to the last.
pub(super) fn length(rows: &Batch) -> f64 {
    rows.arrival.last().map_or(0.0, |last| last - rows.arrival[0])
}

/// Follows the work that arrives.
pub(super) struct LoadMeter {
    /// An arrival, and the work that came before it.
    marks: Thinned<(f64, f64)>,
    work: f64,
    jobs: usize,
}

impl LoadMeter {
    pub fn new() -> Self {
        Self { marks: Thinned::new(4096), work: 0.0, jobs: 0 }
    }

    pub fn see(&mut self, jobs: &Batch) {
        for (arrivals, services) in
            jobs.arrival.chunks(MARKED_JOBS).zip(jobs.service.chunks(MARKED_JOBS))
        {
            self.marks.offer(|| (arrivals[0], self.work));
            self.work += services.iter().sum::<f64>();
        }
        self.jobs += jobs.len();
    }

    /// Of a log of this `length`. The longer it is, the longer a stretch must be for its load not to be luck.
    pub fn load(&self, length: f64) -> Load {
        let marks = &self.marks.items;
        let jobs = 9.0 * (self.jobs as f64).sqrt();
        let apart = (jobs / (MARKED_JOBS * self.marks.stride) as f64).ceil() as usize;
        let loads = marks
            .iter()
            .zip(marks.iter().skip(apart))
            .filter_map(|(from, to)| ratio(to.1 - from.1, to.0 - from.0));
        let mean = ratio(self.work, length).unwrap_or(0.0);
        Load { mean, peak: loads.fold(mean, f64::max) }
    }
}
