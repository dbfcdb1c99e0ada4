//! First come, first served, on one server.
//!
//! A job starts when it has arrived and the job before it has left:
//! cᵢ = max(aᵢ, cᵢ₋₁) + sᵢ, which is Lindley's recurrence.

use crate::numeric::float::later;

/// The recurrence, for a server that is free at `free_at`.
///
/// Each step depends on the one before, which stalls the processor. So the second half is computed
/// alongside the first, as if it began with a free server, and is then corrected up to the first
/// job whose start was already right.
pub(super) fn find_starts(arrival: &[f64], service: &[f64], free_at: f64, start: &mut [f64]) {
    let serve = |arrival: f64, service: f64, free_at: &mut f64| {
        let start = later(arrival, *free_at);
        *free_at = start + service;
        start
    };
    let half = arrival.len() / 2;
    let arrivals = arrival.split_at(half);
    let services = service.split_at(half);
    let (first, second) = start.split_at_mut(half);
    let mut free_at = free_at;
    let mut guess = 0.0;
    for (((start, &arrival), &service), ((other_start, &other_arrival), &other_service)) in first
        .iter_mut()
        .zip(arrivals.0)
        .zip(services.0)
        .zip(second.iter_mut().zip(arrivals.1).zip(services.1))
    {
        *start = serve(arrival, service, &mut free_at);
        *other_start = serve(other_arrival, other_service, &mut guess);
    }
    if let Some(last) = second.get_mut(half) {
        *last = later(arrivals.1[half], guess);
    }
    for ((start, &arrival), &service) in second.iter_mut().zip(arrivals.1).zip(services.1) {
        if std::mem::replace(start, serve(arrival, service, &mut free_at)) == *start {
            return;
        }
    }
}
