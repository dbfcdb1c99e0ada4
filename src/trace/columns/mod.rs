//! Which rows and columns are read, going by the flags, the preset and the header.

pub(crate) mod preset;
pub(crate) mod rule;
mod select;
mod sum;

pub(crate) use preset::{Preset, PresetRule};
pub(crate) use rule::{Action, Rule};
pub(crate) use select::{Choice, Selection};
pub(crate) use sum::Term;
