//! A replay beside the formulas, and why they differ.

mod comparison;
mod formulas;
mod load_curves;
mod run;
mod verdict;

pub(crate) use comparison::{Cause, Finding, LoadCurves, Service};
pub use comparison::{Comparison, Explanation, Prediction, Verdict};
pub(crate) use load_curves::response_curves;
pub(crate) use run::compare_loaded;
pub use run::{Compare, compare};
