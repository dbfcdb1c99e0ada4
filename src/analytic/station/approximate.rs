//! G/G/1 and G/G/c, from two moments. None of these is exact.

use super::birth_death;
use super::solution::{Means, ModelSolution};
use super::spec::{Durations, Kind, Station, Wanted};
use crate::distribution::Law;
use crate::error::Result;
use crate::warning::Warning;

/// The mean delay for independent gaps and service times, a discipline that is blind to them, and
/// ρ < 1. With a and s the squared coefficients of variation of gaps and service times, and B the
/// delay of M/M/c at the same load:
/// - Marchal: B (1 + s)/2 × (a + ρ²s) / (1 + ρ²s);
/// - Kingman: B (a + s)/2, which for several servers is Allen and Cunneen's;
/// - Krämer and Langenbach-Belz: Kingman's times exp(−2(1 − ρ)(1 − a)² / 3ρ(a + s)) if a ≤ 1, and
///   else times exp(−(1 − ρ)(a − 1) / (a + 4s)).
pub(super) fn solve(station: &Station) -> Result<ModelSolution> {
    let a = station.gaps.known_scv("--arrival-cv or --interarrival DIST")?;
    let s = station.service.service_scv()?;
    let load = station.load().stable()?;
    let exponential =
        |times: &Durations| Durations { law: Some(Law::Exp { mean: times.mean }), ..times.clone() };
    let markovian = Station {
        kind: Kind::Best,
        servers: station.servers,
        ..Station::new(exponential(&station.gaps), exponential(&station.service))
    };
    let base = birth_death::solve(&markovian, Wanted::default())?.delay.mean.unwrap_or(0.0);
    let kingman = base * (a + s) / 2.0;
    let squared = load.rho * load.rho * s;
    let damping = if a <= 1.0 {
        2.0 * load.slack * (1.0 - a).powi(2) / (3.0 * load.rho * (a + s))
    } else {
        load.slack * (a - 1.0) / (a + 4.0 * s)
    };
    let (method, delays) = match station.servers {
        Some(1) => (
            "Marchal's approximation",
            vec![
                ("marchal", base * (1.0 + s) / 2.0 * (a + squared) / (1.0 + squared)),
                ("kingman", kingman),
                ("klb", kingman * (-damping).exp()),
            ],
        ),
        _ => ("Allen and Cunneen's approximation", vec![("allen-cunneen", kingman)]),
    };
    let mut solution = ModelSolution {
        exact: false,
        ..ModelSolution::new(method, load.rho, station.rate(), station.service.mean, delays[0].1)
    };
    solution.approximations = delays
        .into_iter()
        .map(|(name, delay)| (name, Means::new(station.rate(), station.service.mean, delay)))
        .collect();
    if matches!(station.kind, Kind::Best)
        && station.servers == Some(1)
        && station.service.is_exponential()
    {
        solution.warnings.push(Warning::new(
            "no_distribution",
            "this is an approximation: G/M/1 is exact only with the whole distribution, from \
             --interarrival DIST",
        ));
    }
    Ok(solution)
}
