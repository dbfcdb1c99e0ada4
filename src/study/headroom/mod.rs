//! How far one thing can go before a target is missed.

mod answer;
mod range;
mod run;
mod search;
mod vary;

pub use answer::{Headroom, Limit};
pub use run::headroom;
pub use vary::Vary;
