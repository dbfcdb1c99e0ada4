//! A generator straight into the node, many times over.

mod experiment;
mod options;
mod run;
mod simulation;

pub use options::{Simulate, Warmup};
pub use run::simulate;
pub use simulation::Simulation;
