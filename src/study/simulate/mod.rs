//! A generator straight into the node, many times over.

mod experiment;
mod options;
mod run;
mod simulation;

pub use options::{Simulate, Warmup};
pub(crate) use run::simulate;
pub(crate) use simulation::Simulation;
