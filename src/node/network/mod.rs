//! Jobs through a network of nodes.
//!
//! `jobs` holds those under way, and `routing` says where they go. `engine` steps an engine for each
//! station, and `fcfs` is its fast path.
//!
//! An instant passes in rounds. In each, the jobs that are done move on, in the order in which they came into
//! the network. New jobs come in after the first round, and a visit with no service ends in the round after its start.

mod deadlock;
mod engine;
mod fcfs;
mod jobs;
mod routing;

pub(crate) use engine::NetworkEngine;
pub(crate) use fcfs::FcfsNetwork;
pub(crate) use routing::{LoadSource, Routing, StationService};
