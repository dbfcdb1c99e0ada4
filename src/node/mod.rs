//! From jobs to completions.
//!
//! One server that takes jobs as they come is the [`lindley`] recurrence. Every other node is
//! played event by event: [`event`] where a job has a server to itself, [`sharing`] where jobs
//! share them, or [`single`] for the plainest cases of both. All write the same [`History`], and tests
//! hold them equal where they overlap.

mod choose;
mod departure;
mod discipline;
mod engine;
mod fast;
mod history;
mod replayer;
mod spec;
mod tickets;
mod trajectory;

pub(crate) use departure::Departure;
pub use departure::Outcome;
pub(crate) use discipline::Order;
pub use discipline::{Candidate, Discipline, Preemption};
#[cfg(test)]
pub(crate) use fast::Lindley;
pub(crate) use history::{History, Span, Totals};
pub(crate) use replayer::Replayer;
pub(crate) use spec::{MOST_SERVERS, Node};
pub(crate) use trajectory::{Areas, Steps};
