//! Separable networks with one class of jobs.

mod bounds;
mod classes;
mod closed_classes;
mod convolution;
mod demands;
mod mva;
mod open;
mod separable;
mod solution;
mod solve;
mod system;
mod traffic;

pub use bounds::{Bounds, BoundsRange};
pub(crate) use classes::solution_of_classes;
pub(crate) use demands::{entering_rates, file_routing, links, station_numbers, system_of};
pub(crate) use separable::check_separable;
pub(crate) use solution::Simulated;
pub use solution::{ClassAtStation, ClassFigures, NetworkLimit, NetworkSolution, StationFigures};
pub(crate) use solve::{exact_steps, most_population, solve_system, state_probability};
pub use system::Method;
pub(crate) use system::{JobClass, Load, MOST_POPULATION, NetworkQuery, System};
pub(crate) use traffic::Link;
