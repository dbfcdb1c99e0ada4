//! The layout of a file, settled from its first rows before any job is read.

mod choose;
mod chosen;
mod dates;
mod doubts;
mod first_rows;
mod layout;
mod logged;
mod outcomes;
mod plan;
mod units;
mod value;

pub(crate) use layout::Layout;
pub(crate) use plan::plan_layout;
pub(crate) use value::{ValueColumn, unreadable};
