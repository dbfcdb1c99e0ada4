//! From rows in order to jobs with service times, counted from the origin.

mod jobs;
mod observed;
mod origin;
mod plan;
mod service;
mod sharing;
mod workers;

pub(crate) use jobs::{Jobs, Locate};
pub(crate) use plan::{HEAD_ROWS, RecoveryPlan};
