//! Queueing theory: pure functions that know nothing of traces.

mod finite;
mod laws;
mod network;
pub(crate) mod station;
mod wide;

pub(crate) use finite::finite;
pub(crate) use laws::{Derived, QUANTITIES, derive};
pub use network::Method;
pub(crate) use network::{
    File, Load, MOST_POPULATION, NetworkLimit, NetworkQuery, NetworkSolution, System,
};
pub(crate) use station::{
    Delays, Durations, Exact, Kind, Means, ModelSolution, Policy, Station, Wanted,
};
pub use station::{Model, ModelClass};
