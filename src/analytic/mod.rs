//! Queueing theory: pure functions that know nothing of traces.

pub(crate) mod laws;
pub(crate) mod network;
pub(crate) mod station;
mod wide;

/// `None` for what has overflowed or is undefined.
pub(crate) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value + 0.0)
}
