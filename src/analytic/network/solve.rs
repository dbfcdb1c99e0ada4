//! Choosing the method for a network, within the limits on work.

use super::solution::{Iteration, JointState, NetworkSolution};
use super::system::{Load, MOST_POPULATION, Method, NetworkQuery, ServiceCentre, System};
use super::{classes, convolution, mva, open};
use crate::error::{Error, Result};
use crate::words::{counted, thousands};

/// The limit on stations times jobs, or the equivalent: some seconds of work.
const MOST_WORK: f64 = 4e9;

/// The solution for each load. Populations cost one pass up to the largest, not one each.
pub(crate) fn solve_system(
    system: &System,
    loads: &[Load],
    wanted: NetworkQuery,
) -> Result<Vec<Result<NetworkSolution>>> {
    if !system.classes.is_empty() {
        if wanted.states.is_some() || wanted.steps {
            return Err(Error::usage("--states and --steps are for one class of jobs"));
        }
        return Ok(vec![classes::solve(system, wanted.method)]);
    }
    if (loads.len() * system.stations.len()) as f64
        * wanted.states.map_or(1.0, |states| 1.0 + states as f64 / 8.0)
        > 5e6
    {
        return Err(Error::usage(
            "the result would be past its limit of 5 million stations in all rows, or 40 \
             million states",
        )
        .hint("a longer step, or fewer --states"));
    }
    let population =
        |load: &Load| if let Load::Population(jobs) = load { Some(*jobs) } else { None };
    let mut populations: Vec<usize> = loads.iter().filter_map(population).collect();
    populations.retain(|&jobs| jobs > 0);
    populations.sort_unstable();
    populations.dedup();
    let closed = match (wanted.method, populations.last()) {
        (method, None) if method == Method::Exact || loads.contains(&Load::Population(0)) => {
            Vec::new()
        }
        (_, None) => {
            return Err(Error::usage(
                "--method is for closed networks; an open one is always solved exactly",
            ));
        }
        (Method::Approximate, _) if wanted.states.is_some() => {
            return Err(Error::usage("--states needs an exact --method"));
        }
        (Method::Approximate, _) => {
            populations.iter().map(|&jobs| mva::approximate(system, jobs, wanted.steps)).collect()
        }
        (_, Some(&most)) if most > most_population(system, wanted) => {
            let limit = thousands(most_population(system, wanted) as u64);
            return Err(Error::input(format!(
                "a population of {most} is past the limit of {limit} for these stations and \
                 servers"
            ))
            .hint("--method approximate"));
        }
        (Method::Exact, _) if !needs_convolution(system, wanted) => {
            mva::exact(system, &populations)
        }
        _ => convolution::solve(system, &populations, wanted.states),
    };
    let solved = |load: &Load| match *load {
        Load::Rate(0.0) | Load::Population(0) => Ok(empty_solution(system, *load, wanted.states)),
        Load::Rate(rate) => open::solve(system, rate, wanted.states),
        Load::Population(jobs) => {
            Ok(closed[populations.partition_point(|&known| known < jobs)].clone())
        }
    };
    Ok(loads.iter().map(solved).collect())
}

/// The limit of no load. A job that came to an open network would never wait.
fn empty_solution(system: &System, load: Load, states: Option<usize>) -> NetworkSolution {
    let alone = |station: &ServiceCentre| {
        if load == Load::Population(0) { 0.0 } else { station.demand / station.speed.at(1) }
    };
    let residences: Vec<f64> = system.stations.iter().map(alone).collect();
    let nobody = states.map(|most| (0..=most).map(|jobs| f64::from(jobs == 0)).collect());
    NetworkSolution::new(system, load, "the limit with no jobs", 0.0, &residences)
        .with_distributions(vec![nobody; residences.len()])
}

/// The first steps of an exact method, which adds one job at each. An arrival finds the network of the step before.
pub(crate) fn exact_steps(
    system: &System,
    population: usize,
    wanted: NetworkQuery,
) -> Result<Vec<Iteration>> {
    let most = population.min((mva::MOST_LISTED / system.stations.len()).max(2));
    let loads: Vec<_> = (0..=most).map(Load::Population).collect();
    let solutions =
        solve_system(system, &loads, wanted)?.into_iter().collect::<Result<Vec<_>>>()?;
    let step = |[before, now]: &[NetworkSolution; 2]| {
        let (found, residences): (Vec<f64>, Vec<f64>) = before
            .stations
            .iter()
            .zip(&now.stations)
            .map(|(before, now)| (before.1.in_node, now.1.residence))
            .unzip();
        Iteration::new(system, now.throughput, &residences, &found)
    };
    Ok(solutions.array_windows().map(step).collect())
}

/// The chance of so many `jobs` at each station. The rest of a population is thinking.
pub(crate) fn state_probability(system: &System, load: Load, jobs: &[usize]) -> Result<JointState> {
    if jobs.len() != system.stations.len() || jobs.iter().any(|&held| held > 1_000_000) {
        return Err(Error::usage(format!(
            "--state needs a number of jobs, up to 1,000,000, for each of the {}",
            counted(system.stations.len() as u64, "station")
        )));
    }
    let probability = match load {
        Load::Population(population)
            if population
                > most_population(
                    system,
                    NetworkQuery { method: Method::Convolution, ..NetworkQuery::default() },
                ) =>
        {
            return Err(Error::usage("the population is too large for --state"));
        }
        Load::Population(population) => convolution::chance(system, population, jobs),
        // The stations of an open network are independent.
        Load::Rate(_) => {
            let wanted =
                NetworkQuery { states: jobs.iter().copied().max(), ..NetworkQuery::default() };
            let stations = solve_system(system, &[load], wanted)?.remove(0)?.stations;
            stations
                .iter()
                .zip(jobs)
                .filter_map(|(station, &held)| station.1.distribution.as_ref()?.get(held))
                .product()
        }
    };
    Ok(JointState { jobs: jobs.into(), probability })
}

/// Mean value analysis loses its digits on load-dependent stations, and has no distributions.
fn needs_convolution(system: &System, wanted: NetworkQuery) -> bool {
    wanted.method == Method::Convolution
        || wanted.states.is_some()
        || system.stations.iter().any(ServiceCentre::is_load_dependent)
}

pub(crate) fn most_population(system: &System, wanted: NetworkQuery) -> usize {
    let work = match wanted.method {
        Method::Approximate => 1.0,
        _ if needs_convolution(system, wanted) => {
            convolution::work_per_job(system, wanted.states.is_some())
        }
        _ => system.stations.len() as f64,
    };
    MOST_POPULATION.min((MOST_WORK / work.max(1.0)) as usize)
}
