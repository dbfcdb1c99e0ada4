//! Questions and their answers. Each study joins traces, nodes, observers and formulas.

mod compare;
mod fit;
mod full_study;
mod headroom;
mod laws;
mod model;
mod network;
mod simulate;
mod sweep;

pub use compare::Compare;
pub(crate) use compare::{Cause, Comparison, Finding, Service, Verdict, compare};
pub use fit::Fit;
pub(crate) use fit::{Fits, fit};
pub(crate) use full_study::{FullStudy, GroupStudy, Studies, full_study};
pub use headroom::Vary;
pub(crate) use headroom::{Headroom, headroom};
pub use laws::{Laws, Measurements, laws};
pub(crate) use model::model;
pub use network::Network;
pub(crate) use network::network;
pub use simulate::{Simulate, Warmup};
pub(crate) use simulate::{Simulation, simulate};
pub(crate) use sweep::sweep;
