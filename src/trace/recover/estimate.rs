//! From the evidence of a log to the cores that its workers shared, by the generalized method of moments.

use ordered_float::OrderedFloat;

use super::crowds::work_done;
use super::evidence::{BEYOND_CHANCE, Evidence};
use crate::node::{MOST_SERVERS, SharedCores, Speedup};
use crate::numeric::root::root;
use crate::trace::contention::{Basis, Contention, Rival};

/// The t statistic at either end of a 90% interval.
const INTERVAL: f64 = 1.645;
/// With the right number of cores the misfit is chi-square with 2 degrees of freedom: these are its 99.9% and 95%.
const REFUTED: f64 = 13.8;
const PLAUSIBLE: f64 = 6.0;

/// `count` is the number of cores, if the user has stated it.
pub(super) fn verdict(evidence: &Evidence, count: Option<u32>) -> Contention {
    let is_found =
        evidence.sure_dependence(None) > if count.is_some() { INTERVAL } else { BEYOND_CHANCE };
    let found = is_found.then(|| estimate(evidence, count)).flatten();
    let (best, rivals) =
        match found.filter(|found| count.is_some() || matters(found.0, evidence.workers)) {
            Some((best, rivals)) => (Some(best), rivals),
            None => (None, hidden(evidence, count)),
        };
    let work = |cores| work_done(&evidence.crowds.time_with, cores);
    let rival = |cores| Rival { cores, work: work(Some(cores)) / work(best) };
    let mut rivals: Vec<_> =
        rivals.into_iter().map(rival).filter(|rival| rival.work.is_finite()).collect();
    rivals.sort_by_key(|rival| OrderedFloat(rival.work / rival.cores.capacity()));
    Contention {
        rivals,
        ..Contention::new(Basis::Tested { is_count_stated: count.is_some() }, best)
    }
}

/// The fewest cores that explain the log, and the ends of the interval of each number that does.
fn estimate(evidence: &Evidence, count: Option<u32>) -> Option<(SharedCores, Vec<SharedCores>)> {
    let choose = |weights: &[f64]| {
        let fits = fits(evidence, count, |cores| evidence.dependence(Some(cores), weights));
        let fits: Vec<_> =
            fits.into_iter().map(|cores| (cores, evidence.misfit(cores, weights))).collect();
        let best = fits
            .iter()
            .find(|fit| fit.1 < REFUTED)
            .or(fits.iter().min_by_key(|fit| OrderedFloat(fit.1)));
        Some((best?.0, fits))
    };
    let mut weights = evidence.alike();
    let (mut best, mut fits) = choose(&weights)?;
    if let Some(of_a_lock) = evidence.for_a_lock(best) {
        weights = of_a_lock;
        (best, fits) = choose(&weights)?;
    }
    fits.retain(|fit| fit.1 < PLAUSIBLE || fit.0 == best);
    let end =
        |count, end: f64| fitted(count, |cores| evidence.dependence(Some(cores), &weights) - end);
    let rivals =
        fits.iter().flat_map(|fit| [INTERVAL, -INTERVAL].map(|at| end(fit.0.count, at))).collect();
    // Short stalls of the whole server mislead the estimate, and not the test.
    if evidence.sure_dependence(Some(best)) < -BEYOND_CHANCE {
        best = fitted(best.count, |cores| evidence.sure_dependence(Some(cores)));
    }
    Some((best, rivals))
}

/// For each number of cores, the largest share that the log would not show, and two thirds of that.
fn hidden(evidence: &Evidence, count: Option<u32>) -> Vec<SharedCores> {
    let weights = evidence.alike();
    let end = evidence.dependence(None, &weights).min(0.0) - INTERVAL;
    let largest = fits(evidence, count, |cores| evidence.dependence(Some(cores), &weights) - end);
    let both = |cores: SharedCores| [cores, with_share(cores.count, cores.share * 2.0 / 3.0)];
    largest.into_iter().flat_map(both).collect()
}

/// The fit for each number of cores that is worth trying: more would need more than all the work.
fn fits(
    evidence: &Evidence,
    count: Option<u32>,
    left: impl Fn(SharedCores) -> f64,
) -> Vec<SharedCores> {
    let ladder = [1].into_iter().chain((0..19).flat_map(|power| [2 << power, 3 << power]));
    let counts =
        ladder.take_while(|&own| count.is_none() && own < evidence.workers.min(MOST_SERVERS));
    let mut fits = Vec::<SharedCores>::new();
    for count in counts.chain(count) {
        if fits.last().is_none_or(|fewer| fewer.share < 1.0) {
            fits.push(fitted(count, &left));
        }
    }
    fits
}

/// So many cores, with the share at which no dependence is `left`.
fn fitted(count: u32, left: impl Fn(SharedCores) -> f64) -> SharedCores {
    // The cube gives small shares their due of the steps.
    let cores = |root: f64| with_share(count, root * root * root);
    if left(cores(1.0)) >= 0.0 {
        return cores(1.0);
    }
    cores(root(
        |at| Some(-left(cores(at))).filter(|miss| miss.abs() > 0.05).unwrap_or(0.0),
        0.0,
        1.0,
    ))
}

fn with_share(count: u32, share: f64) -> SharedCores {
    SharedCores { count, share: share.max(f64::from(count) / f64::from(MOST_SERVERS)) }
}

/// A long log shows even what would slow the workers by less than a twentieth with all of them busy.
fn matters(cores: SharedCores, workers: u32) -> bool {
    let workers = workers as usize;
    Speedup::of_cores_up_to(cores, workers).with(workers) < 0.95 * workers as f64
}
