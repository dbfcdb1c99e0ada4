//! Synthetic traces.

mod options;
mod profile;

pub(crate) use options::JobGenerator;
pub use options::Workload;
pub use profile::RateProfile;
