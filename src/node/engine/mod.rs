//! The event engine, which can play any node.
//!
//! `step` is the engine itself. Its jobs are in the `room`, and its servers either have one job
//! each (`dedicated`) or share them all (`sharing`).

mod dedicated;
mod queue;
mod sharing;
mod tournament;
mod vacation;

pub(crate) use dedicated::Events;
pub(crate) use queue::Table;
pub(crate) use sharing::Sharing;
