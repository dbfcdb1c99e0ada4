//! Birth-death chains: M/M/c with or without a capacity or a finite population, and given rates.

use super::chain::{BirthDeath, MOST_STATES, Steady, Tail};
use super::exponential::ExponentialDelays;
use super::solution::{BusyPeriod, ModelSolution, Probabilities};
use super::spec::{Exact, Intensity, Policy, Station, Wanted};
use super::stages::Stages;
use super::transient::transient;
use crate::analytic::finite::finite;
use crate::error::{Error, Result};

/// With more room in the queue than this, its states are summed in closed form.
const MOST_LISTED_ROOM: usize = 2000;

pub(crate) fn chain_of_rates<'a>(births: &'a [f64], deaths: &'a [f64]) -> BirthDeath<'a> {
    let birth = Box::new(|state: usize| births.get(state).copied().unwrap_or(0.0));
    BirthDeath {
        birth,
        death: Box::new(|state| deaths[state - 1]),
        servers: 1,
        last: births.len(),
        unlisted: None,
        endless: None,
    }
}

fn chain_of_station<'a>(station: &Station, wanted: Wanted<'_>) -> Result<BirthDeath<'a>> {
    let rate = station.rate();
    let mean = station.service.mean;
    let population = station.population;
    let servers = station.servers.unwrap_or(usize::MAX);
    let needs_states =
        wanted.states.is_some() || wanted.at.is_some() || wanted.curves || wanted.names_a_tail();
    let room = station.capacity.map_or(0, |capacity| capacity.saturating_sub(servers));
    let is_lumped = room > MOST_LISTED_ROOM && population.is_none() && !needs_states;
    let (last, endless) =
        match (station.capacity.into_iter().chain(population).min(), station.servers) {
            _ if is_lumped => (servers, None),
            (Some(last), _) => (last, None),
            (None, Some(servers)) => (servers, Some(station.load())),
            (None, None) => (poisson_reach(rate * mean)?, None),
        };
    let birth = Box::new(move |state: usize| {
        population.map_or(rate, |population| rate * (population - state) as f64)
    });
    Ok(BirthDeath {
        birth,
        death: Box::new(move |state| state.min(servers) as f64 / mean),
        servers,
        last,
        endless,
        unlisted: is_lumped.then(|| (station.load(), room)),
    })
}

pub(crate) fn solve_chain(chain: &BirthDeath<'_>, wanted: Wanted<'_>) -> Result<ModelSolution> {
    match wanted.at {
        Some(time) => Ok(describe_instant(chain, &transient(chain, time)?, time, wanted)),
        None => Ok(describe(chain, &chain.steady()?, wanted)),
    }
}

fn describe_instant(
    chain: &BirthDeath<'_>,
    state: &Steady,
    time: f64,
    wanted: Wanted<'_>,
) -> ModelSolution {
    let [mean, variance, queue, busy] = state.moments(chain.servers);
    let mut solution = ModelSolution {
        method: "the Chapman-Kolmogorov equations, from an empty start",
        exact: true,
        time: Some(time),
        ..ModelSolution::default()
    };
    solution.in_node.mean = finite(mean);
    solution.in_node.sd = finite(variance.sqrt());
    solution.in_queue.mean = finite(queue);
    solution.utilization = (chain.servers < usize::MAX).then(|| busy / chain.servers as f64);
    solution.set_states(wanted, |most| state.states(most));
    solution
}

/// The rate of arrivals admitted below the last state, weighted by `term` of the state.
pub(super) fn admitted(
    chain: &BirthDeath<'_>,
    steady: &Steady,
    term: impl Fn(usize) -> f64,
) -> f64 {
    steady.expect(|state| if state < chain.last { (chain.birth)(state) * term(state) } else { 0.0 })
}

pub(super) fn describe(
    chain: &BirthDeath<'_>,
    steady: &Steady,
    wanted: Wanted<'_>,
) -> ModelSolution {
    let [_, variance, queue, busy] = steady.moments(chain.servers);
    let at_the_end =
        (steady.shares[chain.last] + steady.beyond(chain.last)) * (chain.birth)(chain.last);
    let (lost, queued) = match (chain.endless, chain.unlisted) {
        (None, None) => (at_the_end, 0.0),
        _ => {
            let lost = steady.tail.share * steady.tail.full * (chain.birth)(chain.last);
            (lost, at_the_end - lost)
        }
    };
    let throughput = admitted(chain, steady, |_| 1.0) + queued;
    let delayed = admitted(chain, steady, |state| f64::from(state >= chain.servers)) + queued;
    let not_empty = steady.expect(|state| f64::from(state > 0)) + steady.beyond(chain.last);
    let periods = steady.shares[0] * (chain.birth)(0);
    let mut solution = ModelSolution {
        intensity: None,
        utilization: (chain.servers < usize::MAX).then(|| (busy / chain.servers as f64).min(1.0)),
        probability: Probabilities {
            delayed: finite(delayed / (throughput + lost)),
            lost: finite(lost / (throughput + lost)),
            abandoned: None,
        },
        busy_periods: BusyPeriod {
            mean_length: finite(not_empty / periods),
            mean_jobs: finite(throughput / periods),
        },
        ..ModelSolution::new(
            "the birth-death equations",
            0.0,
            throughput,
            busy / throughput,
            queue / throughput,
        )
    };
    solution.in_node.sd = finite(variance.sqrt());
    solution.set_states(wanted, |most| steady.states(most));
    solution
}

/// M/M/c, M/M/c/K, M/M/c//N and M/M/inf; and the same with any service times where nobody queues or
/// all share, since the steady state then depends on their mean alone.
pub(super) fn solve(station: &Station, wanted: Wanted<'_>) -> Result<ModelSolution> {
    let chain = chain_of_station(station, wanted)?;
    let offered = station.load().rho * station.population.unwrap_or(1) as f64;
    let intensity = station.servers.and(finite(offered));
    if wanted.at.is_some() {
        return Ok(ModelSolution { intensity, ..solve_chain(&chain, wanted)? });
    }
    let steady = chain.steady()?;
    let mut solution = ModelSolution { intensity, ..describe(&chain, &steady, wanted) };
    let mean = station.service.mean;
    let never_queues =
        chain.servers >= chain.last && chain.endless.is_none() && chain.unlisted.is_none();
    if station.rule == Policy::Ps && !never_queues {
        // A job that finds a server free may have to share it later.
        solution.probability.delayed = None;
    }
    if !station.service.is_exponential() || !(station.rule == Policy::Fcfs || never_queues) {
        return Ok(solution);
    }
    // A job that finds k ahead of it in the queue waits for k + 1 departures, each exponential.
    let departure = mean / chain.servers as f64;
    let delays = match chain.endless {
        Some(load) => ExponentialDelays {
            delayed: solution.probability.delayed.unwrap_or(0.0),
            delay_mean: departure / load.slack,
            service_mean: mean,
        },
        None if never_queues => {
            ExponentialDelays { delayed: 0.0, delay_mean: mean, service_mean: mean }
        }
        None => {
            let ahead = |state: usize| (state + 1).saturating_sub(chain.servers) as f64;
            let all = admitted(&chain, &steady, |_| 1.0);
            let average = solution.delay.mean.unwrap_or(0.0) / departure;
            let variance = average
                + match chain.unlisted {
                    // An arrival that takes the chain to tail state n finds n − 1 jobs.
                    Some(_) => {
                        let Tail { share, mean, variance, .. } = steady.tail;
                        let joining = share / departure;
                        (all * average * average + joining * (variance + (mean - average).powi(2)))
                            / (all + joining)
                    }
                    None => {
                        admitted(&chain, &steady, |state| (ahead(state) - average).powi(2)) / all
                    }
                };
            solution.set_variances(variance * departure * departure, mean * mean);
            if chain.unlisted.is_none()
                && (wanted.percentiles && chain.last <= MOST_LISTED_ROOM || wanted.names_a_tail())
            {
                let mut waits_for = vec![0.0; ahead(chain.last - 1) as usize + 1];
                for state in 0..chain.last {
                    waits_for[ahead(state) as usize] +=
                        steady.shares[state] * (chain.birth)(state) / all;
                }
                solution.set_distributions(&Stages::new(&waits_for, mean, chain.servers), wanted);
            }
            return Ok(solution);
        }
    };
    delays.describe(&mut solution, wanted);
    Ok(solution)
}

/// The state beyond which Poisson probabilities are negligible.
fn poisson_reach(mean: f64) -> Result<usize> {
    let reach =
        Some((mean + 40.0 * mean.sqrt() + 200.0) as usize).filter(|&reach| reach <= MOST_STATES);
    reach.ok_or_else(|| {
        Error::usage(
            "with so many jobs at infinite servers, the model is past the limit of 10,000,000 \
             states",
        )
    })
}

/// The mean number at a load-dependent station, and its state probabilities up to `states`. The
/// `speed` is constant from `settles_at` jobs on; `None` means a delay station.
pub(crate) fn occupancy(
    rate: f64,
    mean: f64,
    speed: &dyn Fn(usize) -> f64,
    settles_at: Option<usize>,
    states: Option<usize>,
) -> Result<(f64, Option<Vec<f64>>)> {
    let last = settles_at.map_or_else(|| poisson_reach(rate * mean), Ok)?;
    let endless = settles_at.map(|jobs| {
        Intensity::new(Exact::of(mean).over(Exact::of(rate).inverse()).over(Exact::of(speed(jobs))))
    });
    let steady = BirthDeath {
        birth: Box::new(|_| rate),
        death: Box::new(|jobs| speed(jobs) / mean),
        servers: last,
        last,
        endless,
        unlisted: None,
    }
    .steady()?;
    Ok((steady.moments(last)[0], states.map(|most| steady.states(most).0)))
}
