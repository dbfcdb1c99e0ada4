//! Markov chains in discrete and continuous time.
//!
//! Both are kept as the rates between different states. A matrix P of chances has the same stationary
//! distribution, chances of absorption and mean time to it as the rates P − I.

mod closed;
mod rates;
mod read;
mod stationary;
mod transient;

pub(crate) use rates::Rates;
pub(crate) use read::parse_chain;
pub(crate) use transient::chances_after;
