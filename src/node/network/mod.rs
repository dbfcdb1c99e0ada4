//! Jobs through a network of nodes.
//!
//! The `driver` takes jobs from a trace or from `sources` of the network's own. They become `jobs`,
//! whose `routing` says where they go. The `engine` steps an engine for each station,
//! and `fcfs` is its fast path.

mod deadlock;
mod driver;
mod engine;
mod fcfs;
mod jobs;
mod routing;
mod sources;

pub(crate) use driver::NetworkDriver;
pub(crate) use engine::NetworkEngine;
pub(crate) use fcfs::FcfsNetwork;
pub(crate) use routing::{LoadSource, Routing, StationService};
