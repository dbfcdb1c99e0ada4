//! How many servers each part of the day needs.
//!
//! The `grid` cuts time into periods, and the periods of a cycle into buckets. An `incremental` replay keeps what
//! becomes of every job under one roster, and the `search` changes that roster until each bucket just
//! meets its `goal`. `trial` then sees how it fares on other jobs.

mod goal;
mod grid;
mod incremental;
mod roster;
mod run;
mod search;
mod trial;
mod workplace;

pub use roster::{Roster, Shift, Staffed, Trial};
pub use run::{Staff, staff};
