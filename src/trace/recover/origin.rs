//! Where the clock of a replay starts.

use crate::error::{Error, Result};
use crate::job::Batch;
use crate::time::{Clock, Decimal, StampKind};
use crate::trace::options::Origin;

/// The jobs by which the origin is chosen.
const ORIGIN_JOBS: usize = 1000;

/// The clock of the replay, and its origin in ticks since the base.
pub(super) fn find_origin(
    jobs: &Batch,
    based: Clock,
    origin: Option<&Origin>,
    has_gaps: bool,
) -> Result<(Clock, f64)> {
    let first = jobs.arrival[0];
    let at_first = Clock { origin: based.instant(first).seconds, starts_at_first: true, ..based };
    let at = match origin {
        Some(Origin::First) => return Ok((at_first, first)),
        Some(Origin::At(time)) if time.names_an_instant(based.kind) => {
            at_first.origin + at_first.since_origin("--origin", time)?
        }
        Some(Origin::At(time)) => based.duration("--origin", time).or_else(|error| {
            time.amount()
                .filter(|amount| amount.1 == based.in_seconds)
                .map(|amount| amount.0)
                .ok_or(error)
        })?,
        None if has_gaps => Decimal::ZERO,
        None => {
            let count = jobs.len().min(ORIGIN_JOBS);
            let mean_gap = (jobs.arrival[count - 1] - first) / (count as f64 - 1.0).max(1.0);
            let mean_service = jobs.service[..count].iter().sum::<f64>() / count as f64;
            let since_zero = based.ticks(at_first.origin);
            if based.kind != StampKind::Number
                || since_zero < 0.0
                || since_zero > 100.0 * mean_gap.max(mean_service)
            {
                return Ok((at_first, first));
            }
            Decimal::ZERO
        }
    };
    let clock = Clock { origin: at, ..based };
    if at > at_first.origin {
        return Err(Error::usage(format!(
            "--origin {} is after the first arrival, {}",
            clock.instant(0.0),
            at_first.instant(0.0)
        ))
        .hint("--from, to leave out a warm-up"));
    }
    Ok((clock, based.ticks(at - based.origin).min(first)))
}
