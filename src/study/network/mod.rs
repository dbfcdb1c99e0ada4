//! What the formulas say of a network.

mod run;
mod search;

pub use run::{Network, network, networks};
