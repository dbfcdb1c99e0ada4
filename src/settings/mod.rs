//! Settings, each declared once.
//!
//! A `settings!` block gives a struct its fields, builders, flags and `Deserialize`. The command
//! line and the lists of a sweep are made from the same declaration, so a new setting needs no code
//! in either.

mod declare;
mod deserialize;
mod parse;
mod setting;

pub(crate) use declare::settings;
pub(crate) use deserialize::{Members, from_map, required, spelled};
pub(crate) use parse::{Parse, count, share_spelled_out};
pub use setting::{Form, Setting, Settings};
pub(crate) use setting::{Role, names_a_distribution};
