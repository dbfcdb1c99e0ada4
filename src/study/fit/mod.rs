//! Which distributions describe a trace, and whether its jobs are independent.

mod jobs;
mod run;

pub(crate) use run::fit_loaded;
pub use run::{Fit, Fits, fit};
