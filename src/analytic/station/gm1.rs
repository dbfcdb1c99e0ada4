//! G/M/1: independent gaps of any distribution, exponential service, one server.

use super::exponential::ExponentialDelays;
use super::inversion::residual_complement;
use super::solution::{BusyPeriod, ModelSolution};
use super::spec::{Policy, Station, Wanted};
use crate::analytic::finite::finite;
use crate::distribution::{Knots, Law, expectation};
use crate::error::Result;
use crate::numeric::root::positive_root;

/// The exact steady state, for ρ < 1.
///
/// An arrival finds a geometric number of jobs. Its ratio σ is the root in (0, 1) of σ = A*(μ(1 −
/// σ)), with A* the transform of a gap, and the response is exponential with rate μ(1 − σ). The
/// equation is solved for 1 − σ in the form G(μ(1 − σ)) = 1 − ρ, where G is 1 minus the transform
/// of the residual gap: that has no root at σ = 1 to be confused with.
pub(super) fn solve(station: &Station, law: &Law, wanted: Wanted<'_>) -> Result<ModelSolution> {
    let load = station.load().stable()?;
    let mean = station.service.mean;
    let knots = Knots::new(law, 1e-40);
    let mut free = positive_root(
        |free| residual_complement(law, &knots, free / mean, 0.0, 1)[0].re - load.slack,
        load.slack,
    )
    .min(1.0);
    let mut sigma = 1.0 - free;
    // A small σ loses digits in that subtraction, so refine it by iterating σ = A*(μ(1 − σ)).
    for _ in 0..if sigma < 0.01 { 8 } else { 0 } {
        let decay = |gap: f64| (-gap * free / mean).exp();
        sigma = law.atoms().map_or_else(
            || expectation(law, &knots, decay),
            |atoms| atoms.iter().map(|(gap, p)| p * decay(gap)).sum(),
        );
        free = 1.0 - sigma;
    }
    let mut solution = ModelSolution::new(
        "the root of the G/M/1 equation",
        load.rho,
        station.rate(),
        mean,
        sigma * mean / free,
    );
    solution.probability.delayed = Some(sigma);
    solution.busy_periods =
        BusyPeriod { mean_length: finite(mean / free), mean_jobs: finite(1.0 / free) };
    solution.in_node.sd = finite((load.rho * (load.slack + sigma)).sqrt() / free);
    let at_least =
        |jobs: usize| if jobs == 0 { 1.0 } else { load.rho * sigma.powi(jobs as i32 - 1) };
    solution.set_states(wanted, |most| {
        (0..=most)
            .map(|jobs| {
                (if jobs == 0 { load.slack } else { free * at_least(jobs) }, at_least(jobs))
            })
            .unzip()
    });
    if station.rule == Policy::Fcfs {
        ExponentialDelays { delayed: sigma, delay_mean: mean / free, service_mean: mean }
            .describe(&mut solution, wanted);
    }
    Ok(solution)
}
