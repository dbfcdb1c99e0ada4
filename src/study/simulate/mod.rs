//! A generator straight into the node, many times over.

mod experiment;
mod formulas;
mod options;
mod play;
mod run;
mod simulation;
mod stopping;

pub use options::{Simulate, Warmup};
pub use run::{simulate, simulations};
pub use simulation::Simulation;
