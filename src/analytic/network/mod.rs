//! Separable networks with one class of jobs.

mod bounds;
mod convolution;
mod file;
mod mva;
mod open;
mod solution;
mod solve;
mod system;
mod traffic;

pub use bounds::{Bounds, BoundsRange};
pub(crate) use file::File;
pub use solution::{NetworkLimit, NetworkSolution, StationFigures};
pub use system::Method;
pub(crate) use system::{Load, MOST_POPULATION, NetworkQuery, System};
