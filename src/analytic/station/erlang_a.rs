//! Erlang A, or M/M/c+M: jobs give up after an exponential time in the queue (Palm, 1957).

use super::birth_death::{admitted, describe};
use super::chain::{BirthDeath, MOST_STATES};
use super::solution::{Delays, ModelSolution};
use super::spec::{Station, Wanted};
use crate::analytic::finite::finite;
use crate::error::{Error, Result};
use crate::numeric::root::{positive_root, root};

/// Terms smaller than e^(−this) times the largest are dropped.
const NEGLIGIBLE: f64 = 45.0;

/// The steady state, which exists at any load.
///
/// With θ the rate at which one job gives up, the death rate is min(n, c) μ + (n − c)⁺ θ. A job that
/// finds k in the queue moves up at the rates cμ + jθ for j = k + 1 … 1, its own θ among them, and so
/// is served with the chance cμ / (cμ + (k + 1) θ). Delay and response are of the jobs that are served.
pub(super) fn solve(station: &Station, patience: f64, wanted: Wanted<'_>) -> Result<ModelSolution> {
    let servers = station.servers.unwrap_or(1);
    let mean = station.service.mean;
    let rate = station.rate();
    let speed = servers as f64 / mean;
    let limit = station.capacity.into_iter().chain(station.population).min();
    let chain = BirthDeath {
        birth: Box::new(|state| station.population.map_or(rate, |all| rate * (all - state) as f64)),
        death: Box::new(|state| {
            state.min(servers) as f64 / mean + state.saturating_sub(servers) as f64 / patience
        }),
        servers,
        last: limit.map_or_else(|| reach(rate, speed, patience, servers), Ok)?,
        endless: None,
        unlisted: None,
    };
    let steady = chain.steady()?;
    let [_, _, queue, busy] = steady.moments(servers);
    let throughput = busy / mean;
    // Over the queue that a job finds: the mean and the variance of its wait, given that it is served.
    let mut wait = [0.0; 2];
    let mut moments = [0.0; 2];
    for state in servers..chain.last {
        let moving = speed + (state - servers + 1) as f64 / patience;
        wait = [wait[0] + moving.recip(), wait[1] + moving.powi(-2)];
        let share = steady.shares[state] * (chain.birth)(state) * speed / moving / throughput;
        moments = [moments[0] + share * wait[0], moments[1] + share * (wait[1] + wait[0].powi(2))];
    }
    let mut solution = describe(&chain, &steady, wanted);
    let offered = steady.expect(|state| (chain.birth)(state));
    solution.method = "Erlang A";
    solution.intensity = finite(station.load().rho * station.population.unwrap_or(1) as f64);
    solution.throughput = finite(throughput);
    solution.service.mean = Some(mean);
    solution.delay.mean = finite(moments[0]);
    solution.response.mean = finite(moments[0] + mean);
    solution.probability.abandoned = finite(queue / patience / offered);
    solution.probability.lost = limit.map_or(Some(0.0), |_| solution.probability.lost);
    solution.set_variances(moments[1] - moments[0].powi(2), mean * mean);
    if limit.is_none() && (wanted.percentiles || wanted.names_a_tail()) {
        let at_once = admitted(&chain, &steady, |state| f64::from(state < servers)) / throughput;
        solution
            .set_distributions(&ServedDelays::new(rate, speed, patience, mean, at_once), wanted);
    }
    Ok(solution)
}

/// The state beyond which the chain's probabilities are negligible.
fn reach(rate: f64, speed: f64, patience: f64, servers: usize) -> Result<usize> {
    let as_poisson = (rate - speed).max(0.0) * patience + 40.0 * (rate * patience).sqrt();
    let as_geometric = if rate < speed { 750.0 / (speed / rate).ln() } else { f64::INFINITY };
    let last = servers as f64 + as_poisson.min(as_geometric) + 200.0;
    if last > MOST_STATES as f64 {
        return Err(Error::no_solution(
            "with so long a queue, the model is past the limit of 10,000,000 states",
        )
        .hint("more servers, or less patience"));
    }
    Ok(last as usize)
}

/// Above 0, the delay of the served has a density in proportion to exp(λ (1 − e^(−θt)) / θ − (cμ + θ) t)
/// (Baccelli and Hébuterne, 1981). That has one peak, and is integrated numerically around it.
struct ServedDelays {
    rate: f64,
    /// cμ + θ.
    leaving: f64,
    patience: f64,
    service: f64,
    /// The share of the served that have no delay.
    at_once: f64,
    peak: f64,
    /// Where the density is not negligible.
    range: [f64; 2],
    scale: f64,
}

impl ServedDelays {
    fn new(rate: f64, speed: f64, patience: f64, service: f64, at_once: f64) -> Self {
        let leaving = speed + patience.recip();
        let peak = patience * (rate / leaving).ln().max(0.0);
        let mut delays =
            Self { rate, leaving, patience, service, at_once, peak, range: [0.0; 2], scale: 1.0 };
        let fall = |t: f64| -delays.log_density(t) - NEGLIGIBLE;
        let low = if fall(0.0) > 0.0 { root(|t| -fall(t), 0.0, peak) } else { 0.0 };
        delays.range = [low, peak + positive_root(|beyond| fall(peak + beyond), leaving.recip())];
        delays.scale = (1.0 - at_once).max(0.0) / delays.integral(0.0, f64::INFINITY, |_| 1.0);
        delays
    }

    /// Relative to the peak.
    fn log_density(&self, t: f64) -> f64 {
        let arriving = self.rate * (-self.peak / self.patience).exp();
        -arriving * self.patience * ((self.peak - t) / self.patience).exp_m1()
            - self.leaving * (t - self.peak)
    }

    /// The integral of the density times `weight`, by Gauss's rule of three points on 200 panels.
    fn integral(&self, from: f64, to: f64, weight: impl Fn(f64) -> f64) -> f64 {
        let from = from.max(self.range[0]);
        let width = (to.min(self.range[1]) - from).max(0.0) / 200.0;
        let rule = [(0.5 - 0.15f64.sqrt(), 5.0), (0.5, 8.0), (0.5 + 0.15f64.sqrt(), 5.0)];
        let nodes = (0..200).flat_map(|panel| {
            rule.map(|(at, share)| (from + (f64::from(panel) + at) * width, share))
        });
        self.scale * width / 18.0
            * nodes.map(|(t, share)| share * self.log_density(t).exp() * weight(t)).sum::<f64>()
    }

    /// The share of the served that are in service `t` after their arrival.
    fn in_service(&self, t: f64) -> f64 {
        let remains = |begun: f64| ((begun - t) / self.service).exp();
        self.at_once * remains(0.0) + self.integral(t - NEGLIGIBLE * self.service, t, remains)
    }
}

impl Delays for ServedDelays {
    fn delay_tail(&self, t: f64) -> f64 {
        self.integral(t, f64::INFINITY, |_| 1.0)
    }

    fn response_tail(&self, t: f64) -> f64 {
        self.delay_tail(t) + self.in_service(t)
    }

    fn response_density(&self, t: f64) -> f64 {
        self.in_service(t) / self.service
    }
}
