//! Synthetic traces.

mod generator;
mod options;
mod profile;

pub(crate) use generator::JobGenerator;
pub use options::Workload;
pub use profile::RateProfile;
