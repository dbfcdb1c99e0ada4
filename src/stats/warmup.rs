//! Finding the end of a warm-up from pilot runs, by MSER-5 (White and Spratt).

use super::moments::Moments;
use crate::node::{History, Outcome};

/// The responses of each five jobs in order of arrival, over all the pilot runs.
#[derive(Default)]
pub(crate) struct WarmupFinder(Vec<(f64, f64)>);

impl WarmupFinder {
    pub fn see(&mut self, history: &History) {
        for job in history.departures().filter(|job| job.outcome == Outcome::Completed) {
            let five = job.number as usize / 5;
            self.0.resize(self.0.len().max(five + 1), (0.0, 0.0));
            self.0[five].0 += job.left - job.arrival;
            self.0[five].1 += 1.0;
        }
    }

    /// How many jobs to leave out, and whether the response has settled by then.
    pub fn jobs(self) -> (u64, bool) {
        let served = (0..).zip(self.0).filter(|(_, five)| five.1 > 0.0);
        let (numbers, means): (Vec<u64>, Vec<f64>) =
            served.map(|(number, (sum, count))| (number, sum / count)).unzip();
        match truncation(&means) {
            0 => (0, true),
            dropped => (5 * numbers[dropped], (dropped as f64) < 0.45 * means.len() as f64),
        }
    }
}

/// How many values to drop from the front, of at most half: the number that leaves the smallest
/// standard error.
fn truncation(values: &[f64]) -> usize {
    let mut rest = Moments::default();
    let mut best = (f64::INFINITY, 0);
    for (dropped, value) in values.iter().enumerate().rev() {
        rest.push(*value);
        let error = rest.variance().map_or(f64::INFINITY, |variance| {
            variance * (rest.count - 1) as f64 / (rest.count as f64).powi(2)
        });
        if 2 * dropped <= values.len() && error <= best.0 {
            best = (error, dropped);
        }
    }
    best.1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_warm_up_ends_where_the_climb_does() {
        let values: Vec<f64> =
            (0..200).map(|step| f64::from(if step < 30 { step } else { 40 + step % 2 })).collect();
        assert_eq!(truncation(&values), 30);
        assert_eq!(truncation(&[3.0; 50]), 0);
    }
}
