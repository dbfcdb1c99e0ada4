//! Jobs through a network of nodes.
//!
//! The `driver` takes jobs from a trace or from `sources` of the network's own. They become `travellers`,
//! whose `routing` says where they go. The `circuit` steps an engine for each station,
//! and `in_turn` is its fast path.

mod circuit;
mod deadlock;
mod driver;
mod in_turn;
mod routing;
mod sources;
mod travellers;

pub(crate) use circuit::Circuit;
pub(crate) use driver::NetworkDriver;
pub(crate) use in_turn::InTurn;
pub(crate) use routing::{Routing, Source, StationService};
