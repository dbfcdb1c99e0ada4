//! M/G/1 under disciplines that choose by service time. ρ(x) is the load of the jobs up to size x.
//!
//! 1 − ρ(x) is always computed as 1 − ρ plus the load of the other jobs, which loses no digits.

use super::spec::Intensity;
use crate::distribution::{Atoms, Knots, Law, expectation, partial_moments};

/// For each size: the size, its probability, 1 minus the load of the sizes served before it, and
/// that less its own load too.
fn classes(atoms: &Atoms, rate: f64, load: Intensity, shortest_first: bool) -> Vec<[f64; 4]> {
    let last_served_first: Vec<_> =
        if shortest_first { atoms.iter().rev().collect() } else { atoms.iter().collect() };
    let mut free = load.slack;
    last_served_first
        .into_iter()
        .map(|(size, p)| {
            let with = free;
            free += rate * p * size;
            [size, p, free, with]
        })
        .collect()
}

/// The mean delay under sjf or ljf, as a multiple of the mean residual work R. For ρ < 1.
///
/// Each size is a priority class (Phipps, 1956): a job of size x waits R / (1 − ρ(x⁻))(1 − ρ(x))
/// under sjf, and the same with the load of the longer jobs under ljf.
pub(super) fn crowding(law: &Law, rate: f64, load: Intensity, shortest_first: bool) -> f64 {
    if let Some(atoms) = law.atoms() {
        return classes(atoms, rate, load, shortest_first)
            .iter()
            .map(|[_, p, without, with]| p / (without * with))
            .sum();
    }
    expectation(law, &Knots::new(law, 1e-40), |x| {
        let (shorter, longer) = partial_moments(law, 1, x);
        (load.slack + rate * if shortest_first { longer } else { shorter }).powi(-2)
    })
}

/// E\[D²\] and E\[D S\] under sjf or ljf, for ρ < 1: those of priority classes (Kesten and
/// Runnenburg, 1957), with a class for each size.
pub(super) fn second_moments(
    law: &Law,
    rate: f64,
    load: Intensity,
    shortest_first: bool,
) -> [f64; 2] {
    let [second, third] = [2, 3].map(|order| rate * law.moment(order));
    // `ahead` is λ E[S²] over the sizes served first, and `own` over the job's own size.
    let moments = |size: f64, without: f64, with: f64, ahead: f64, own: f64| {
        let crowded = second / 2.0 * ((ahead + own) / with + ahead / without);
        [
            (third / 3.0 + crowded) / (without * without * with),
            size * second / (2.0 * without * with),
        ]
    };
    if let Some(atoms) = law.atoms() {
        let (mut ahead, mut sums) = (0.0, [0.0; 2]);
        for &[size, p, without, with] in classes(atoms, rate, load, shortest_first).iter().rev() {
            let own = rate * p * size * size;
            let [square, product] = moments(size, without, with, ahead, own);
            sums = [sums[0] + p * square, sums[1] + p * product];
            ahead += own;
        }
        return sums;
    }
    let knots = Knots::new(law, 1e-40);
    [0, 1].map(|which| {
        expectation(law, &knots, |x| {
            let [(_, behind), (ahead, _)] =
                [1, 2].map(|order| partial_moments(law, order, x)).map(|(shorter, longer)| {
                    if shortest_first { (shorter, longer) } else { (longer, shorter) }
                });
            let free = load.slack + rate * behind;
            moments(x, free, free, rate * ahead, 0.0)[which]
        })
    })
}

/// The mean delay under srpt, for ρ < 1 (Schrage and Miller, 1966).
///
/// A job of size x first waits λ E\[min(S, x)²\] / 2(1 − ρ(x⁻))(1 − ρ(x)), and once begun is held
/// up for ∫₀ˣ ρ(t) / (1 − ρ(t)) dt.
pub(super) fn shortest_remaining(law: &Law, rate: f64, load: Intensity) -> f64 {
    if let Some(atoms) = law.atoms() {
        let mut delay = 0.0;
        let mut held_up = 0.0;
        let mut smaller = 0.0;
        let mut squares = 0.0;
        let mut tail = 1.0;
        let mut before = 0.0;
        for &[size, p, without, with] in classes(atoms, rate, load, true).iter().rev() {
            held_up += (size - before) * smaller / without;
            delay += p * (rate * (squares + tail * size * size) / (2.0 * without * with) + held_up);
            smaller += rate * p * size;
            squares += p * size * size;
            tail -= p;
            before = size;
        }
        return delay;
    }
    let knots = Knots::new(law, 1e-40);
    let free = |x: f64| load.slack + rate * partial_moments(law, 1, x).1;
    let waiting = expectation(law, &knots, |x| {
        rate * (partial_moments(law, 2, x).0 + x * x * law.tail(x)) / (2.0 * free(x).powi(2))
    });
    let held_up = |&(t, weight): &(f64, f64)| {
        weight * law.tail(t) * rate * partial_moments(law, 1, t).0 / free(t)
    };
    waiting + knots.nodes(0.0, f64::INFINITY, |_| f64::INFINITY).iter().map(held_up).sum::<f64>()
}
