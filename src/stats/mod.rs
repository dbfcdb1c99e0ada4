//! Observers that see each job once, the checks on what they saw, and inference from it.

mod arrivals;
mod batch_means;
mod bins;
mod checks;
mod classes;
mod estimate;
mod fit;
mod interval;
mod moments;
mod occupancy;
mod outcomes;
mod sample;
mod steadiness;
mod survival;
mod tally;
mod timeline;
mod warmup;

pub(crate) use arrivals::Arrivals;
pub(crate) use batch_means::BatchMeans;
pub use checks::Check;
pub(crate) use checks::CheckInputs;
pub(crate) use classes::{ClassKey, Classes};
pub(crate) use estimate::Estimator;
pub(crate) use fit::{Dispersion, FEWEST, LEVEL};
pub use fit::{Fitted, Series, TestResult};
pub use interval::{Estimate, Interval};
pub(crate) use moments::Moments;
pub(crate) use occupancy::{Occupancy, Probes};
pub(crate) use outcomes::Outcomes;
pub(crate) use sample::{EXACT_UP_TO, Sample};
pub(crate) use steadiness::Steadiness;
pub(crate) use survival::Survival;
pub(crate) use tally::Tally;
pub(crate) use timeline::{Bucket, Timeline};
pub(crate) use warmup::WarmupFinder;
