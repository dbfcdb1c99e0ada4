//! A replay beside the formulas, and why they differ.

mod comparison;
mod formulas;
mod run;
mod verdict;

pub(crate) use comparison::{Cause, Finding, Service};
pub use comparison::{Comparison, Explanation, Prediction, Verdict};
pub(crate) use run::compare_loaded;
pub use run::{Compare, compare};
