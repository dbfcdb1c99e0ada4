//! The gaps, service times and counts that a fit looks at.

use std::ops::Range;

use crate::distribution::{Purpose, Random};
use crate::error::Result;
use crate::job::{BATCH, Batch};
use crate::replay::Plan;
use crate::stats::{Dispersion, FEWEST};
use crate::time::gcd;
use crate::trace::Loaded;

/// The step of which all these counts of ticks are multiples, or a tick if they are not whole.
pub(super) fn common_step(ticks: &[f64]) -> f64 {
    let is_whole = |&ticks: &f64| ticks.fract() == 0.0 && ticks < 2f64.powi(63);
    if ticks.iter().all(is_whole) {
        ticks.iter().fold(0, |step, &ticks| gcd(step, ticks as u64)).max(1) as f64
    } else {
        1.0
    }
}

/// The gaps after each arrival is placed at random within its timestamp's resolution. When that is
/// coarse relative to the mean gap, raw differences mostly show where the timestamp ticks over.
pub(super) fn spread_gaps(gaps: &[f64], step: f64, seed: Option<u64>) -> Option<Vec<f64>> {
    let count = gaps.len() as f64;
    let total = gaps.iter().sum::<f64>();
    let ties = gaps.iter().filter(|&&gap| gap == 0.0).count() as f64;
    if ties < (0.15 * count).max(10.0) || total == 0.0 || total > 2.5 * step * count {
        return None;
    }
    let mut random = Random::new(seed, Purpose::Spread, 1);
    let mut stamp = 0.0;
    let arrival = |gap: &f64| {
        stamp += gap;
        stamp + step * random.unit()
    };
    let mut arrivals: Vec<f64> = [0.0].iter().chain(gaps).map(arrival).collect();
    arrivals.sort_unstable_by(f64::total_cmp);
    Some(arrivals.windows(2).map(|pair| pair[1] - pair[0]).collect())
}

/// The jobs inside the window, in the ticks that they were read in.
pub(super) struct Windowed<'a> {
    pub(super) trace: &'a Loaded,
    pub(super) plan: &'a Plan,
}

impl Windowed<'_> {
    /// Shows `visit` each batch, with the rows of it that the what-ifs put inside the window.
    fn pass(&self, mut visit: impl FnMut(&Batch, Range<usize>)) -> Result<()> {
        let mut scratch = Batch::default();
        for batch in self.trace.read() {
            let batch = batch?;
            let scaled = self.plan.what_ifs.scaling.apply(&batch, &mut scratch);
            visit(&batch, self.plan.node.window.rows(&scaled.arrival));
        }
        Ok(())
    }

    /// How many there are, and when the first and the last arrive.
    pub(super) fn extent(&self) -> Result<(u64, Range<f64>)> {
        let mut jobs = 0;
        let mut span = 0.0..0.0;
        self.pass(|batch, rows| {
            if let [first, .., last] | [first @ last] = batch.arrival[rows.clone()] {
                span = if jobs == 0 { first..last } else { span.start..last };
            }
            jobs += rows.len() as u64;
        })?;
        Ok((jobs, span))
    }

    /// The gaps and service times of about this share of them: whole batches, evenly spaced, so
    /// that neighbours stay neighbours.
    pub(super) fn sample(&self, share: f64) -> Result<(Vec<f64>, Vec<f64>)> {
        let mut gaps = Vec::new();
        let mut services = Vec::new();
        let mut owed = BATCH as f64;
        let mut previous = (!self.plan.clock.starts_at_first).then_some(0.0);
        self.pass(|batch, rows| {
            owed += share * rows.len() as f64;
            if owed >= rows.len() as f64 {
                owed -= rows.len() as f64;
                let before =
                    |row: usize| row.checked_sub(1).map(|row| batch.arrival[row]).or(previous);
                gaps.extend(rows.clone().filter_map(|row| Some(batch.arrival[row] - before(row)?)));
                services.extend_from_slice(&batch.service[rows]);
            }
            previous = batch.arrival.last().copied();
        })?;
        Ok((gaps, services))
    }

    /// Counts them over intervals of about ten arrivals, and of whole steps of the stamps.
    pub(super) fn dispersion(&self, jobs: u64, span: Range<f64>, step: f64) -> Result<Dispersion> {
        let length = span.end - span.start;
        let width =
            (length / (jobs as f64 / 10.0).clamp(4.0, 10_000.0) / step).round().max(1.0) * step;
        let intervals = if jobs as usize >= 4 * FEWEST { (length / width) as usize } else { 0 };
        let mut counts = vec![0.0; intervals];
        self.pass(|batch, rows| {
            for arrival in &batch.arrival[rows] {
                if let Some(count) = counts.get_mut(((arrival - span.start) / width) as usize) {
                    *count += 1.0;
                }
            }
        })?;
        Ok(Dispersion::new(
            &counts,
            self.plan.clock.units(width * self.plan.what_ifs.scaling.arrival),
        ))
    }
}
