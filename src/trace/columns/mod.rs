//! Which rows and columns are read, going by the flags, the preset and the header.

mod catalog;
mod preset;
pub(crate) mod recognize;
pub(crate) mod rule;
mod select;
mod sum;

pub use catalog::KnownLog;
pub(crate) use preset::{Preset, PresetRule, Test};
pub(crate) use rule::{Action, Condition, Rule};
pub(crate) use select::{Choice, Selection};
pub(crate) use sum::Term;
