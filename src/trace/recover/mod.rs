//! From rows in order to jobs with service times, counted from the origin.

mod contention;
mod crowds;
mod estimate;
mod evidence;
mod instances;
mod jobs;
mod load;
mod observed;
mod origin;
mod plan;
mod routes;
mod service;
mod sharing;
mod workers;

pub(crate) use contention::Finding;
pub(crate) use instances::{InstanceLogs, typical};
pub(crate) use jobs::{Jobs, Locate};
pub(crate) use plan::{HEAD_ROWS, RecoveryPlan};
