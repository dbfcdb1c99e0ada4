//! Finding the factor on the service times that gives an intensity.

use crate::error::{Error, Result};
use crate::words::figure;

const MOST_TRIES: usize = 40;

/// `measure` gives the intensity at a factor. That is nearly proportional, but under a schedule the mean
/// number of servers depends on when the last job leaves.
pub(crate) fn factor_for(
    wanted: f64,
    mut measure: impl FnMut(f64) -> Result<Option<f64>>,
) -> Result<f64> {
    let (mut factor, mut low, mut high) = (1.0, 0.0, f64::INFINITY);
    let mut best = (f64::INFINITY, factor);
    for attempt in 0..MOST_TRIES {
        let measured = usable(wanted, measure(factor)?)?;
        if (measured - wanted).abs() < (best.0 - wanted).abs() {
            best = (measured, factor);
        }
        if (measured / wanted - 1.0).abs() < 1e-6 {
            break;
        }
        *(if measured < wanted { &mut low } else { &mut high }) = factor;
        let (next, middle) = (factor * wanted / measured, (low * high).sqrt());
        let halves =
            middle.is_normal() && (attempt % 2 == 1 && attempt > 4 || !(low..high).contains(&next));
        factor = if halves { middle } else { next };
    }
    match (best.0 / wanted - 1.0).abs() < 0.01 {
        true => Ok(best.1),
        false => Err(Error::no_solution(format!(
            "--intensity {wanted} cannot be reached under this schedule: the nearest is {}",
            figure(best.0)
        ))
        .hint("--scale-service, or a window that ends with --to")),
    }
}

/// Refuses an intensity that no factor can turn into the one that is wanted.
pub(super) fn usable(wanted: f64, measured: Option<f64>) -> Result<f64> {
    measured.filter(|&measured| measured > 0.0 && wanted / measured < 1e60).ok_or_else(|| {
        Error::no_solution(
            "--intensity cannot be reached: there is no service, no server, or no time between arrivals",
        )
    })
}
