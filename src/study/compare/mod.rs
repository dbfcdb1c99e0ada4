//! A replay beside the formulas, and why they differ.

mod comparison;
mod formulas;
mod run;
mod verdict;

pub(crate) use comparison::Comparison;
pub use run::Compare;
pub(crate) use run::{compare, compare_loaded};
