//! Fast paths for the commonest nodes: one server with no limits.
//!
//! Each is two to ten times as fast as the engine, and a property test holds the two equal.

mod lindley;
mod ranked;
mod shared;
mod single;

pub(crate) use lindley::Lindley;
pub(crate) use ranked::Ranked;
pub(crate) use shared::Shared;
pub(crate) use single::Single;
