//! What is known of a station, under the same keys as a replay's summary.

use serde::Serialize;

use super::spec::Wanted;
use crate::analytic::finite::finite;
use crate::figures::{Mean, as_map};
use crate::numeric::root::positive_root;
use crate::query::{Further, serialize_with_further};
use crate::warning::Warning;

/// What the formulas say of one station. A figure that no formula gives is `None`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
#[serde(remote = "Self")]
pub struct ModelSolution {
    /// Its name, with any discipline.
    pub model: String,
    /// `model` without its discipline.
    #[serde(skip)]
    pub(crate) notation: String,
    /// `Some("s")` if its times were given with units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<&'static str>,
    /// How it was solved.
    pub method: &'static str,
    /// Whether that is exact.
    pub exact: bool,
    /// Of probabilities found by numerical inversion: the largest absolute error.
    pub accuracy: Option<f64>,
    /// The instant that the figures are for, if not the steady state.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// The work asked for, as a share of what the servers can do.
    pub intensity: Option<f64>,
    /// The share of time that a server is busy.
    pub utilization: Option<f64>,
    /// Completions per unit of time.
    pub throughput: Option<f64>,
    /// The service time.
    pub service: Mean,
    /// Response minus service.
    pub delay: Spread,
    /// Completion minus arrival.
    pub response: Spread,
    /// The number of jobs in the node.
    pub in_node: Count,
    /// The number in the queue.
    pub in_queue: Mean,
    /// The chances of waiting and of being lost.
    pub probability: Probabilities,
    pub(crate) busy_periods: BusyPeriod,
    /// The figures of each class, the lowest priority first.
    #[serde(serialize_with = "as_map", skip_serializing_if = "Vec::is_empty")]
    pub classes: Vec<(String, Means)>,
    /// What each approximation gives, where nothing is exact.
    #[serde(serialize_with = "as_map", skip_serializing_if = "Vec::is_empty")]
    pub approximations: Vec<(&'static str, Means)>,
    /// Warnings for the reader of this solution.
    pub warnings: Vec<Warning>,
    /// For a plot: the density of the response, and the state probabilities.
    #[serde(skip)]
    pub(crate) density: Vec<(f64, f64)>,
    #[serde(skip)]
    pub(crate) response_atoms: Vec<(f64, f64)>,
    #[serde(skip)]
    pub(crate) bars: Vec<f64>,
    #[serde(skip)]
    pub(crate) further: Further,
    /// The percentiles that were asked for.
    #[serde(skip)]
    pub(crate) asked: Vec<f64>,
}

serialize_with_further!(ModelSolution);

/// The distribution of a time.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// The mean.
    pub mean: Option<f64>,
    /// The standard deviation.
    pub sd: Option<f64>,
    /// The median.
    pub p50: Option<f64>,
    /// The 90th percentile.
    pub p90: Option<f64>,
    /// The 95th percentile.
    pub p95: Option<f64>,
    /// The 99th percentile.
    pub p99: Option<f64>,
    /// The 99.9th percentile.
    pub p999: Option<f64>,
    /// The chance that it is no longer than the time that was asked about.
    pub cdf: Option<f64>,
    /// Its density there.
    pub pdf: Option<f64>,
}

/// The distribution of a number of jobs.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Count {
    /// The mean.
    pub mean: Option<f64>,
    /// The standard deviation.
    pub sd: Option<f64>,
    /// The chance of 0, 1, 2, … jobs, if states were asked for.
    pub distribution: Option<Vec<f64>>,
    /// The chance of that many or more.
    pub at_least: Option<Vec<f64>>,
}

/// Shares of all arrivals.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Probabilities {
    /// Those that have to wait.
    pub delayed: Option<f64>,
    /// Those that find no room.
    pub lost: Option<f64>,
    /// Those that give up, if jobs can.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub abandoned: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct BusyPeriod {
    pub mean_length: Option<f64>,
    pub mean_jobs: Option<f64>,
}

/// The four means of one stream of jobs.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Means {
    /// Response minus service.
    pub delay: Mean,
    /// Completion minus arrival.
    pub response: Mean,
    /// The number in the node.
    pub in_node: Mean,
    /// The number in the queue.
    pub in_queue: Mean,
}

impl Means {
    /// The rest follow from the delay by Little's law.
    pub(crate) fn new(throughput: f64, service: f64, delay: f64) -> Self {
        let [delay, response, in_node, in_queue] =
            [delay, delay + service, throughput * (delay + service), throughput * delay]
                .map(|mean| Mean { mean: finite(mean) });
        Self { delay, response, in_node, in_queue }
    }
}

/// The distributions of delay and response under FCFS.
pub(crate) trait Delays {
    /// P(delay > t).
    fn delay_tail(&self, t: f64) -> f64;

    /// P(response > t).
    fn response_tail(&self, t: f64) -> f64;

    fn response_density(&self, t: f64) -> f64;

    /// The response times that have a probability of their own, which the density leaves out.
    fn response_atoms(&self) -> Vec<(f64, f64)> {
        Vec::new()
    }

    /// P(delay ≤ t) and P(response ≤ t).
    fn cdfs(&self, t: f64) -> (f64, f64) {
        (1.0 - self.delay_tail(t), 1.0 - self.response_tail(t))
    }
}

impl ModelSolution {
    /// An exact solution in which no job is lost.
    pub(super) fn new(
        method: &'static str,
        intensity: f64,
        throughput: f64,
        service: f64,
        delay: f64,
    ) -> Self {
        let means = Means::new(throughput, service, delay);
        Self {
            method,
            exact: true,
            intensity: finite(intensity),
            utilization: finite(intensity),
            throughput: finite(throughput),
            service: Mean { mean: finite(service) },
            delay: Spread { mean: means.delay.mean, ..Spread::default() },
            response: Spread { mean: means.response.mean, ..Spread::default() },
            in_node: Count { mean: means.in_node.mean, ..Count::default() },
            in_queue: means.in_queue,
            probability: Probabilities { delayed: None, lost: Some(0.0), abandoned: None },
            ..Self::default()
        }
    }

    pub(crate) fn means(&self) -> Means {
        let of = |mean| Mean { mean };
        Means {
            delay: of(self.delay.mean),
            response: of(self.response.mean),
            in_node: of(self.in_node.mean),
            in_queue: self.in_queue,
        }
    }

    /// For a delay that is independent of the job's own service time.
    pub(super) fn set_variances(&mut self, delay: f64, service: f64) {
        self.delay.sd = finite(delay.max(0.0).sqrt());
        self.response.sd = finite((delay.max(0.0) + service).sqrt());
    }

    pub(super) fn set_distributions(&mut self, delays: &dyn Delays, wanted: Wanted<'_>) {
        let guess = self.response.mean.unwrap_or(1.0);
        let percentile = |tail: &dyn Fn(f64) -> f64, share: f64| {
            if tail(0.0) <= share { 0.0 } else { positive_root(|t| share - tail(t), guess) }
        };
        for (name, tail) in [
            ("delay", &(|t| delays.delay_tail(t)) as &dyn Fn(f64) -> f64),
            ("response", &|t| delays.response_tail(t)),
        ] {
            for asked in wanted.further {
                let time = percentile(tail, 1.0 - asked.percent() / 100.0);
                self.further.push((format!("{name}.{}", asked.key()), finite(time)));
            }
        }
        if let Some((delay, response)) = wanted.within.map(|t| delays.cdfs(t)) {
            let admitted = 1.0
                - self.probability.lost.unwrap_or(0.0)
                - self.probability.abandoned.unwrap_or(0.0);
            for (at, share) in [("delay.within", delay), ("response.within", response)] {
                self.further.push((at.into(), finite(admitted * share.clamp(0.0, 1.0))));
            }
        }
        let tails: [(&mut Spread, &dyn Fn(f64) -> f64); 2] = [
            (&mut self.delay, &|t| delays.delay_tail(t)),
            (&mut self.response, &|t| delays.response_tail(t)),
        ];
        for (spread, tail) in tails.into_iter().filter(|_| wanted.percentiles) {
            [spread.p50, spread.p90, spread.p95, spread.p99, spread.p999] =
                [0.5, 0.1, 0.05, 0.01, 0.001].map(|share| finite(percentile(tail, share)));
        }
        if let Some(t) = wanted.cdf {
            let (delay, response) = delays.cdfs(t);
            self.delay.cdf = finite(delay.clamp(0.0, 1.0));
            self.response.cdf = finite(response.clamp(0.0, 1.0));
            self.response.pdf = finite(delays.response_density(t).max(0.0));
        }
        if let Some(reach) = self.response.p99.filter(|_| wanted.curves) {
            self.response_atoms = delays.response_atoms();
            self.density = (0..160)
                .map(|step| 1.1 * reach * (f64::from(step) + 0.37) / 160.0)
                .map(|t| (t, delays.response_density(t).max(0.0)))
                .collect();
        }
    }

    /// `states` gives the probability of each of 0..=n jobs, and of that many or more.
    pub(super) fn set_states(
        &mut self,
        wanted: Wanted<'_>,
        states: impl Fn(usize) -> (Vec<f64>, Vec<f64>),
    ) {
        if let Some((distribution, at_least)) = wanted.states.map(&states) {
            self.in_node.distribution = Some(distribution);
            self.in_node.at_least = Some(at_least);
        }
        if wanted.curves {
            let mean = self.in_node.mean.unwrap_or(0.0);
            let sd = self.in_node.sd.or(self.in_node.mean).unwrap_or(0.0);
            let most = ((mean + 4.0 * sd) as usize).clamp(5, super::states::MOST_STATES);
            self.bars = states(most.max(wanted.states.unwrap_or(0))).0;
        }
    }

    /// Says why something that was asked for is `null`.
    pub(super) fn note_missing(&mut self, wanted: Wanted<'_>) {
        let lacks_tails = self.further.is_empty();
        if lacks_tails {
            let keys = wanted
                .further
                .iter()
                .map(|asked| asked.key())
                .chain(wanted.within.map(|_| "within".into()));
            self.further = keys
                .flat_map(|key| ["delay", "response"].map(|name| (format!("{name}.{key}"), None)))
                .collect();
        }
        let queues = "M/M/c in steady state, with or without a capacity";
        let missing = [
            (
                "--states",
                "the birth-death models",
                wanted.states.is_some() && self.in_node.distribution.is_none(),
            ),
            ("--cdf", queues, wanted.cdf.is_some() && self.response.cdf.is_none()),
            ("--within", queues, wanted.within.is_some() && lacks_tails),
            ("--percentiles", queues, !wanted.further.is_empty() && lacks_tails),
        ];
        for (flag, models, _) in missing.into_iter().filter(|flag| flag.2) {
            let message = format!(
                "{flag} has no answer for this model. It has one for {models}, and for M/G/1 \
                 under fcfs with --service DIST and no vacations"
            );
            self.warnings.push(Warning::new("no_distribution", message));
        }
    }
}
