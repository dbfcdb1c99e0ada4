//! The kinds of request in a log, within which jobs are held against each other.

use std::collections::HashMap;

use crate::job::Batch;

/// Routes with fewer jobs than this are counted as one.
const FEWEST: usize = 20;

pub(super) struct Routes {
    of_job: Vec<usize>,
    jobs: Vec<f64>,
}

impl Routes {
    /// `known` has the source row of some jobs, in order, each with a hash of its route.
    pub fn new(rows: &Batch, known: &[(u64, u64)]) -> Self {
        let hash = |job: usize| {
            let row = rows.source_row.as_ref()?[job];
            known.binary_search_by_key(&row, |known| known.0).ok().map(|place| known[place].1)
        };
        let hashes: Vec<_> = (0..rows.len()).map(hash).collect();
        // For each route: how many jobs it has, and then its number.
        let mut routes =
            HashMap::<_, (usize, Option<usize>), foldhash::fast::FixedState>::default();
        hashes.iter().for_each(|&hash| routes.entry(hash).or_default().0 += 1);
        let mut jobs = vec![0.0];
        let number = |hash| {
            let (count, number) = routes.entry(hash).or_default();
            let number = if *count < FEWEST { 0 } else { *number.get_or_insert(jobs.len()) };
            jobs.resize(jobs.len().max(number + 1), 0.0);
            jobs[number] += 1.0;
            number
        };
        Self { of_job: hashes.into_iter().map(number).collect(), jobs }
    }

    /// For each job, the mean of its route.
    pub fn means(&self, values: &[f64]) -> Vec<f64> {
        let mut means = vec![0.0; self.jobs.len()];
        self.of_job.iter().zip(values).for_each(|(&route, value)| means[route] += value);
        means.iter_mut().zip(&self.jobs).for_each(|(sum, jobs)| *sum /= jobs);
        self.of_job.iter().map(|&route| means[route]).collect()
    }

    /// Each value less the mean of its route.
    pub fn centred(&self, mut values: Vec<f64>) -> Vec<f64> {
        let means = self.means(&values);
        values.iter_mut().zip(means).for_each(|(value, mean)| *value -= mean);
        values
    }
}
