//! How far the work of a log's jobs depends on the crowds that they met.
//!
//! With the right cores it does not. But slow jobs make crowds, so the crowd itself would find contention in
//! any slow spell. Two instrumental variables stand in for it, each free of the job's own duration:
//!
//! - The crowd that the arrivals alone would make. Nothing that the server did can sway it, so it is the test.
//! - The jobs present at the start, and those about to come. It is closer to the crowd, so it gives the estimate.
//!
//! The local load is regressed out of both, so that a rush of heavier requests is no contention either.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::crowds::Crowds;
use super::routes::Routes;
use super::service::FirstCome;
use crate::job::Batch;
use crate::node::SharedCores;
use crate::stats::Moments;
use crate::stats::regression::{chi_square, products, residuals, t_statistic};

/// The t statistic above which a dependence is no chance.
pub(super) const BEYOND_CHANCE: f64 = 3.0;
/// The local load is that within so many mean service times, either way.
const NEAR: f64 = 25.0;

pub(super) struct Evidence {
    pub workers: u32,
    pub crowds: Crowds,
    routes: Routes,
    /// For each job, its route's mean time in service over that of all.
    sizes: Vec<f64>,
    /// The local arrival rate.
    rate: Vec<f64>,
    by_arrivals: Vec<f64>,
    /// The second instrument, and its excess over its median and over its p90.
    by_start: [Vec<f64>; 3],
}

impl Evidence {
    /// `rows` are sorted, and have their logged responses.
    pub fn new(rows: &Batch, routes: Routes, workers: u32) -> Self {
        let (arrivals, responses) =
            (&rows.arrival, rows.logged_response.as_deref().unwrap_or_default());
        let mut starts = Vec::new();
        let lengths = FirstCome::default().serve(rows, responses, workers, Some(&mut starts));
        let crowds = Crowds::new(&starts, &lengths);
        let mean = Moments::of(&lengths).mean().unwrap_or(0.0).max(1e-9);
        let typical: Vec<_> =
            routes.means(&lengths).into_iter().map(|length| length.max(mean / 1000.0)).collect();

        let [rate, load] = [&vec![1.0; lengths.len()], &lengths]
            .map(|each| routes.centred(local_rates(arrivals, each, NEAR * mean)));
        let load = residuals(load, &rate);
        let areas = Crowds::new(&starts_of(arrivals, &typical, workers), &typical)
            .integrals(|count| count as f64);
        let expected = areas.iter().zip(&typical).map(|(area, length)| area / length).collect();

        // Each job that is present overlaps about half of the newcomer's service.
        let crowd = |(job, met): (usize, f64)| {
            (met / 2.0 + coming(arrivals, &typical, job, starts[job])).min(f64::from(workers - 1))
        };
        let crowd: Vec<_> = crowds.met().enumerate().map(crowd).collect();
        let mut sorted = crowd.clone();
        let excess = |share: f64| {
            let knee = *sorted
                .select_nth_unstable_by((share * crowd.len() as f64) as usize, f64::total_cmp)
                .1;
            let excess =
                routes.centred(crowd.iter().map(|crowd| (crowd - knee).max(0.0)).collect());
            residuals(residuals(excess, &rate), &load)
        };
        Self {
            by_start: [0.0, 0.5, 0.9].map(excess),
            by_arrivals: residuals(routes.centred(expected), &rate),
            sizes: typical.iter().map(|length| length / mean).collect(),
            rate,
            workers,
            crowds,
            routes,
        }
    }

    /// How heavy each job would be for its route, as the logarithm of its work plus a part of its route's mean
    /// and a part of the mean of all. The more is added, the less a short job's delay counts.
    fn heaviness(&self, cores: Option<SharedCores>, of_route: f64, of_all: f64) -> Vec<f64> {
        let works =
            cores.map_or_else(|| self.crowds.integrals(|_| 1.0), |cores| self.crowds.works(cores));
        let floor = of_all * Moments::of(&works).mean().unwrap_or(0.0) + 1e-9;
        let means = self.routes.means(&works);
        let heaviness =
            works.iter().zip(means).map(|(work, mean)| libm::log(work + of_route * mean + floor));
        self.routes.centred(heaviness.collect())
    }

    /// The t statistic of the dependence that these cores leave, by the arrivals alone.
    pub fn sure_dependence(&self, cores: Option<SharedCores>) -> f64 {
        t_statistic(&products(&self.heaviness(cores, 0.2, 0.0), &self.by_arrivals))
    }

    /// Whether jobs take longer when the arrivals are dense, for whatever reason.
    pub fn is_suggestive(&self) -> bool {
        let with_rate = t_statistic(&products(&self.heaviness(None, 0.2, 0.0), &self.rate));
        with_rate.max(self.sure_dependence(None)) > BEYOND_CHANCE
    }

    /// Each job's heaviness for the estimate, times its weight.
    fn weighted(&self, cores: Option<SharedCores>, weights: &[f64]) -> Vec<f64> {
        products(&self.heaviness(cores, 1.0, 2.0), weights)
    }

    /// Weights that count every job alike.
    pub fn alike(&self) -> Vec<f64> {
        vec![1.0; self.sizes.len()]
    }

    /// Weights that count long routes more, if these cores leave short ones slowed and long ones not. Jobs then take
    /// turns, as at a lock, and wait longer than shared cores of that capacity would make them.
    pub fn for_a_lock(&self, cores: SharedCores) -> Option<Vec<f64>> {
        let weights: Vec<_> = self.sizes.iter().map(|&size| libm::pow(size, 0.75)).collect();
        let terms = products(&self.weighted(Some(cores), &self.alike()), &self.by_start[0]);
        (t_statistic(&residuals(products(&terms, &weights), &terms)) < -2.0).then_some(weights)
    }

    /// The t statistic of the dependence that these cores leave. It falls as their share rises.
    pub fn dependence(&self, cores: Option<SharedCores>, weights: &[f64]) -> f64 {
        t_statistic(&products(&self.weighted(cores, weights), &self.by_start[0]))
    }

    /// The chi-square of the dependence that is left in large crowds, as it is with the wrong number of cores.
    pub fn misfit(&self, cores: SharedCores, weights: &[f64]) -> f64 {
        let heaviness = self.weighted(Some(cores), weights);
        chi_square(self.by_start.iter().map(|crowd| products(&heaviness, crowd)))
    }
}

/// When each job would start under first come, first served.
fn starts_of(arrivals: &[f64], lengths: &[f64], workers: u32) -> Vec<f64> {
    let mut free = BinaryHeap::<Reverse<OrderedFloat<f64>>>::new();
    let start = |(&arrival, length): (&f64, &f64)| {
        let first_free = (free.len() == workers as usize).then(|| free.pop()).flatten();
        let start = first_free.map_or(arrival, |free| arrival.max(free.0.0));
        free.push(Reverse((start + length).into()));
        start
    };
    arrivals.iter().zip(lengths).map(start).collect()
}

/// How many later jobs one would have beside it on average, if all took exponential times of their `typical` lengths.
fn coming(arrivals: &[f64], typical: &[f64], job: usize, start: f64) -> f64 {
    let own = typical[job];
    let count = arrivals[job + 1..].partition_point(|&arrival| arrival < start + 3.0 * own);
    // A sample of a large crowd will do.
    let stride = count.div_ceil(24).max(1);
    let overlap = |other: usize| {
        libm::exp((start - arrivals[other]).min(0.0) / own) * typical[other]
            / (typical[other] + own)
    };
    stride as f64 * (job + 1..=job + count).step_by(stride).map(overlap).sum::<f64>()
}

/// For each job, how much of `each` the others bring in a unit of time, within `reach` of its arrival.
fn local_rates(arrivals: &[f64], each: &[f64], reach: f64) -> Vec<f64> {
    let (Some(&first), Some(&last)) = (arrivals.first(), arrivals.last()) else {
        return Vec::new();
    };
    let (mut from, mut to, mut sum) = (0, 0, 0.0);
    let rate = |(&time, own): (&f64, &f64)| {
        while arrivals.get(to).is_some_and(|&other| other <= time + reach) {
            (sum, to) = (sum + each[to], to + 1);
        }
        while arrivals[from] < time - reach {
            (sum, from) = (sum - each[from], from + 1);
        }
        (sum - own) / ((time + reach).min(last) - (time - reach).max(first)).max(1e-9)
    };
    arrivals.iter().zip(each).map(rate).collect()
}
