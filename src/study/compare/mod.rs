//! A replay beside the formulas, and why they differ.

mod comparison;
mod formulas;
mod run;
mod verdict;

pub(crate) use comparison::{Cause, Comparison, Finding, Service, Verdict};
pub use run::Compare;
pub(crate) use run::{compare, compare_loaded};
