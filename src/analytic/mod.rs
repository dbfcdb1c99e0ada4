//! Queueing theory: pure functions that know nothing of traces.

pub(crate) mod laws;
mod network;
pub(crate) mod station;
mod wide;

pub(crate) use laws::{Derived, QUANTITIES};
pub use network::Method;
pub(crate) use network::{
    File, Load, MOST_POPULATION, NetworkLimit, NetworkQuery, NetworkSolution, System,
};
pub(crate) use station::{
    Delays, Durations, Exact, Kind, Means, ModelSolution, Policy, Station, Wanted,
};
pub use station::{Model, ModelClass};

/// `None` for what has overflowed or is undefined.
pub(crate) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value + 0.0)
}
