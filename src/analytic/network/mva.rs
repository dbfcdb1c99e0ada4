//! Mean value analysis of closed networks.

use super::solution::{Iteration, NetworkSolution};
use super::system::{Load, System};
use crate::numeric::root::root;

/// The most steps times stations that are listed.
pub(super) const MOST_LISTED: usize = 20_000;

/// Exact, for single servers and delay stations, at each of some ascending `populations`.
///
/// A job that arrives at a station sees the network as it is with one job fewer (Reiser and
/// Lavenberg, 1980). So for n = 1, 2, …: Rₖ = Dₖ (1 + Qₖ), X = n / (Z + ΣRₖ), Qₖ = X Rₖ.
pub(super) fn exact(system: &System, populations: &[usize]) -> Vec<NetworkSolution> {
    let demands: Vec<f64> = system.stations.iter().map(|station| station.demand).collect();
    let queueing: Vec<f64> = system
        .stations
        .iter()
        .map(|station| if station.queues() { station.demand } else { 0.0 })
        .collect();
    let mut residences = vec![0.0; demands.len()];
    let mut throughput = 0.0;
    let mut jobs = 0;
    let mut solutions = Vec::new();
    for &population in populations {
        while jobs < population {
            jobs += 1;
            for ((residence, demand), queueing) in
                residences.iter_mut().zip(&demands).zip(&queueing)
            {
                *residence = demand + queueing * throughput * *residence;
            }
            throughput = jobs as f64
                / (system.think_time
                    + crate::numeric::vector::sum_of([&residences], |[residence]| residence));
        }
        solutions.push(NetworkSolution::new(
            system,
            Load::Population(population),
            "mean value analysis",
            throughput,
            &residences,
        ));
    }
    solutions
}

/// Schweitzer's approximation: an arriving job sees A = Q (N − 1) / N.
///
/// A station with several servers counts as one fast server followed by a delay, which together
/// take a lone job as long (Seidmann, Schweitzer and Shalev-Oren, 1987). Iterating converges slowly
/// for a large N, so the fixed point is found as the root of one equation in X; the steps are for
/// reading.
pub(super) fn approximate(
    system: &System,
    population: usize,
    lists_steps: bool,
) -> NetworkSolution {
    let jobs = population as f64;
    let parts: Vec<(f64, f64)> = system
        .stations
        .iter()
        .map(|station| (station.demand / station.speed.at(1), station.demand / station.speed.top()))
        .collect();
    let seen = (jobs - 1.0) / jobs;
    // R = alone + shared × A, with A = seen × X × (the part of R at the fast server).
    let residences = |throughput: f64| {
        parts.iter().map(move |&(alone, shared)| {
            alone - shared + shared / (1.0 - seen * throughput * shared).max(0.0)
        })
    };
    let most = parts
        .iter()
        .map(|part| 1.0 / (seen * part.1))
        .fold(2.0 * jobs / (system.think_time + residences(0.0).sum::<f64>()), f64::min);
    let throughput = root(
        |throughput| throughput * (system.think_time + residences(throughput).sum::<f64>()) - jobs,
        0.0,
        most,
    );
    let mut solution = NetworkSolution::new(
        system,
        Load::Population(population),
        "Schweitzer's approximation",
        throughput,
        &residences(throughput).collect::<Vec<_>>(),
    );
    solution.exact = false;
    solution.iterations = lists_steps.then(|| {
        let queueing = parts.iter().filter(|part| part.1 > 0.0).count().max(1);
        let mut queues = vec![jobs / queueing as f64; parts.len()];
        let mut steps = Vec::<Iteration>::new();
        while steps.len() < (MOST_LISTED / parts.len()).clamp(2, 500)
            && !steps.last().is_some_and(|last| (last.throughput / throughput - 1.0).abs() < 1e-7)
        {
            let times: Vec<f64> = parts
                .iter()
                .zip(&queues)
                .map(|(&(alone, shared), queue)| alone + shared * seen * queue)
                .collect();
            let flow = jobs / (system.think_time + times.iter().sum::<f64>());
            let found: Vec<f64> = queues.iter().map(|queue| seen * queue).collect();
            queues = parts
                .iter()
                .zip(&times)
                .map(|(&(alone, shared), time)| flow * (time - alone + shared))
                .collect();
            steps.push(Iteration::new(system, flow, &times, &found));
        }
        steps
    });
    solution
}
