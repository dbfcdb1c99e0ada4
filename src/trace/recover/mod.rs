//! From rows in order to jobs with service times, counted from the origin.

mod jobs;
mod observed;
mod origin;
mod service;

pub(crate) use jobs::Jobs;
