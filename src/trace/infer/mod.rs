//! The layout of a file, settled from its first rows before any job is read.

mod advice;
mod by_values;
mod choose;
mod chosen;
mod dates;
mod doubts;
mod events;
mod first_rows;
mod guessed_unit;
mod last_field;
mod layout;
mod logged;
mod lone_stamp;
mod misfit;
mod outcomes;
mod overlooked;
mod picked;
mod plan;
mod profile;
mod repeats;
mod row_rules;
mod units;
mod value;

pub(crate) use layout::Layout;
pub(crate) use plan::plan_layout;
pub(crate) use profile::{Profiles, ValueKind};
pub(crate) use value::{ValueColumn, unreadable};
