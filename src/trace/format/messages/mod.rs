//! Logs of no known kind: free text in which some lines have a stamp and a duration.

mod doubts;
mod line;
mod nesting;
mod pairing;
mod read;
mod survey;

pub(crate) use read::durations_in;
pub(super) use read::open;
pub(super) use survey::Survey;
pub(crate) use survey::has_durations;
