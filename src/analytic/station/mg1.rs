//! M/G/1: Poisson arrivals, independent service times of any distribution, one server.

use super::inversion::Inversion;
use super::solution::{BusyPeriod, ModelSolution};
use super::spec::{Intensity, Policy, Station, Wanted};
use super::{by_size, states};
use crate::analytic::finite::finite;
use crate::distribution::Law;
use crate::error::{Error, Result};
use crate::warning::Warning;

/// The steady state, for ρ < 1.
///
/// With R = λ E\[S²\] / 2 the mean work left in service, the mean delay is
/// - R / (1 − ρ) under fcfs, lcfs and siro (Pollaczek and Khinchine), for a finite E\[S²\];
/// - ρ E\[S\] / (1 − ρ) under ps and lcfs-resume, whatever the distribution;
/// - as [`by_size`] has it under sjf, ljf and srpt.
///
/// A server that takes vacations V whenever it finds no job adds (1 − ρ) E\[V²\] / 2E\[V\] to R.
/// Without them, a busy period lasts E\[S\] / (1 − ρ) and serves 1 / (1 − ρ) jobs under every
/// discipline here.
pub(super) fn solve(station: &Station, wanted: Wanted<'_>) -> Result<ModelSolution> {
    let load = station.load().stable()?;
    let rate = station.rate();
    let service = &station.service;
    let rule = station.rule;
    let preempts = matches!(rule, Policy::Ps | Policy::LcfsResume | Policy::Srpt);
    if preempts && station.vacation.is_some() {
        return Err(Error::usage(
            "vacations have a formula only under a --discipline that does not preempt",
        ));
    }
    let residual = || {
        Ok::<_, Error>(
            load.rho * service.mean * (1.0 + service.service_scv()?) / 2.0
                + load.slack * station.residual_vacation(),
        )
    };
    let (method, delay) = match (rule, &service.law) {
        (Policy::Fcfs | Policy::Lcfs | Policy::Siro, _) => {
            ("Pollaczek-Khinchine", residual()? / load.slack)
        }
        (Policy::Ps | Policy::LcfsResume, _) => {
            ("insensitive to all but the mean service time", load.rho * service.mean / load.slack)
        }
        (Policy::Priority | Policy::PriorityResume, _) => {
            return Err(Error::usage("a priority --discipline needs its classes")
                .hint("--class RATE,MEAN,CV for each, the lowest first"));
        }
        (Policy::Srpt, Some(law)) => {
            ("Schrage and Miller", by_size::shortest_remaining(law, rate, load))
        }
        (_, Some(law)) => {
            ("Phipps", residual()? * by_size::crowding(law, rate, load, rule == Policy::Sjf))
        }
        (_, None) => ("but for the delay, which needs the distribution", f64::NAN),
    };
    let mut solution = ModelSolution::new(method, load.rho, rate, service.mean, delay);
    if delay.is_nan() {
        solution.warnings.push(Warning::new(
            "no_distribution",
            "the delay under this discipline needs the whole distribution: give --service DIST",
        ));
    }
    if station.vacation.is_some() {
        solution.probability.delayed = Some(1.0);
        return Ok(solution);
    }
    solution.probability.delayed = (!preempts).then_some(load.rho);
    solution.busy_periods = BusyPeriod {
        mean_length: finite(service.mean / load.slack),
        mean_jobs: finite(1.0 / load.slack),
    };
    match (rule, &service.law) {
        (Policy::Ps | Policy::LcfsResume, _) => {
            solution.in_node.sd = finite(load.rho.sqrt() / load.slack);
            solution.set_states(wanted, |most| {
                (0..=most)
                    .map(|jobs| load.power(jobs as f64))
                    .map(|at_least| (load.slack * at_least, at_least))
                    .unzip()
            });
            // A response under lcfs-resume is a busy period.
            let variance = service
                .scv
                .filter(|_| rule == Policy::LcfsResume)
                .map(|scv| service.mean.powi(2) * (scv + load.rho) / load.slack.powi(3));
            solution.response.sd = variance.and_then(|variance| finite(variance.sqrt()));
        }
        (Policy::Sjf | Policy::Ljf, Some(law)) => {
            let [square, product] = by_size::second_moments(law, rate, load, rule == Policy::Sjf);
            let variance = square - delay * delay;
            // A job's delay depends on its own size.
            let covariance = product - delay * service.mean;
            solution.delay.sd = finite(variance.sqrt());
            solution.response.sd =
                finite((variance + 2.0 * covariance + law.scv() * service.mean.powi(2)).sqrt());
        }
        (_, Some(law)) if rule.is_blind() => {
            set_variances(&mut solution, law, rate, load, rule, delay);
            if wanted.states.is_some_and(|most| most > states::MOST_STATES) {
                return Err(Error::usage("--states is limited to 10,000 for M/G/1"));
            }
            solution.set_states(wanted, |most| states::of_mg1(law, rate, load, most));
            if rule == Policy::Fcfs && (wanted.percentiles || wanted.names_a_tail()) {
                let inversion = Inversion::new(law, load);
                solution.set_distributions(&inversion, wanted);
                let answers = [solution.delay, solution.response].into_iter().flat_map(|spread| {
                    [
                        spread.p50,
                        spread.p90,
                        spread.p95,
                        spread.p99,
                        spread.p999,
                        wanted.cdf,
                        wanted.within,
                    ]
                });
                solution.accuracy = Some(inversion.accuracy(answers.flatten()));
            }
        }
        _ => {}
    }
    Ok(solution)
}

/// Second moments, for a finite E\[S³\].
///
/// Under fcfs E\[D²\] = 2 E\[D\]² + λ E\[S³\] / 3(1 − ρ) (Takács). Siro divides that by 1 − ρ/2 and
/// lcfs by 1 − ρ. The number in the node is the same under all three: its variance is λ² Var(W) + λ
/// E\[W\], with W the response under fcfs.
fn set_variances(
    solution: &mut ModelSolution,
    law: &Law,
    rate: f64,
    load: Intensity,
    rule: Policy,
    delay: f64,
) {
    let second = 2.0 * delay * delay + rate * law.moment(3) / (3.0 * load.slack);
    let of_service = law.scv() * law.mean().powi(2);
    let divisor = match rule {
        Policy::Siro => 1.0 - load.rho / 2.0,
        Policy::Lcfs => load.slack,
        _ => 1.0,
    };
    solution.set_variances(second / divisor - delay * delay, of_service);
    solution.in_node.sd = finite(
        (rate * rate * (second - delay * delay + of_service) + rate * (delay + law.mean())).sqrt(),
    );
}

/// The distributions of M/G/1 under fcfs, for ρ < 1.
pub(crate) fn delays(law: &Law, rho: f64) -> impl super::Delays {
    Inversion::new(law, Intensity { rho, slack: 1.0 - rho })
}
