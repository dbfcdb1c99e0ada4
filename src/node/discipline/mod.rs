//! Disciplines. Each only chooses; the engines do the rest.

mod built_in;
mod definition;
mod fcfs;
mod hrrn;
mod lcfs;
mod ljf;
mod lrpt;
mod priority;
mod ps;
mod rr;
mod siro;
mod sjf;
mod srpt;

pub(crate) use built_in::{built_in, processor_sharing};
pub(crate) use definition::Order;
pub use definition::{Candidate, Discipline, Preemption};
