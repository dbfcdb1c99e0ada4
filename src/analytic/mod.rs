//! Queueing theory: pure functions that know nothing of traces.

mod balance;
mod chain;
mod finite;
mod laws;
mod network;
pub(crate) mod station;
mod wide;

pub(crate) use chain::{Rates, chances_after, parse_chain};
pub(crate) use finite::finite;
pub(crate) use laws::{Derived, QUANTITIES, derive};
pub use network::{
    Bounds, BoundsRange, ClassAtStation, ClassFigures, Method, NetworkLimit, NetworkSolution,
    StationFigures,
};
pub(crate) use network::{
    JobClass, Link, Load, MOST_POPULATION, NetworkQuery, Simulated, System, check_separable,
    entering_rates, exact_steps, file_routing, links, most_population, solution_of_classes,
    solve_system, state_probability, station_numbers, system_of,
};
pub use station::{Count, Means, Model, ModelSolution, Probabilities, Spread};
pub(crate) use station::{Delays, Durations, Exact, Kind, Policy, Station, Wanted};
