//! Open networks, by Jackson's theorem.

use super::solution::NetworkSolution;
use super::system::{Load, ServiceCentre, Speed, System, about};
use crate::analytic::station::occupancy;
use crate::error::{ErrorKind, Result};
use crate::words::figure;

/// For Poisson arrivals at a `rate` below every station's capacity.
///
/// In the steady state the stations are independent, and each behaves as a birth-death chain with
/// Poisson arrivals of its own, even where feedback makes its true arrivals otherwise.
pub(super) fn solve(system: &System, rate: f64, states: Option<usize>) -> Result<NetworkSolution> {
    // If any station is saturated then the bottleneck is, so the error names the bottleneck.
    let saturated = |_| {
        let (station, capacity) = system.bottleneck().unwrap_or((&system.stations[0], rate));
        let message = format!(
            "it is saturated, so there is no steady state: its intensity is {}",
            figure(rate / capacity)
        );
        about(&station.name, message)
            .with_kind(ErrorKind::NoSolution)
            .hint(format!("an arrival rate below {capacity}"))
    };
    let solve_station = |station: &ServiceCentre| match (&station.speed, states) {
        _ if station.demand == 0.0 => {
            Ok((0.0, states.map(|most| (0..=most).map(|jobs| f64::from(jobs == 0)).collect())))
        }
        (Speed::Delay, None) => Ok((rate * station.demand, None)),
        (speed, _) => {
            let settles_at = Some(speed.settles_at()).filter(|_| station.queues());
            occupancy(rate, station.demand, &|jobs| speed.at(jobs), settles_at, states).map_err(
                |error| if error.kind() == ErrorKind::NoSolution { saturated(()) } else { error },
            )
        }
    };
    let (in_node, distributions): (Vec<f64>, _) =
        system.stations.iter().map(solve_station).collect::<Result<Vec<_>>>()?.into_iter().unzip();
    let residences: Vec<f64> = in_node.iter().map(|jobs| jobs / rate).collect();
    Ok(NetworkSolution::new(system, Load::Rate(rate), "Jackson's theorem", rate, &residences)
        .with_distributions(distributions))
}
