//! A trace through a node, and the figures of what happened.
//!
//! A `scenario` is checked against the trace into a `plan`. A `run` feeds jobs through the plan's
//! what-ifs and node, past the `observers`, which make the `summary`. `one` does that for one
//! scenario and `several` for many at once.

mod intervals;
mod observers;
mod one;
mod parallel;
mod plan;
mod plot_data;
mod record;
mod run;
mod scenario;
mod several;
mod summary;
mod warnings;

pub(crate) use observers::Extras;
pub use one::{Replay, replay};
pub(crate) use plan::Plan;
pub(crate) use plot_data::PlotData;
pub use record::JobRecord;
pub(crate) use run::{Run, Tap};
pub(crate) use scenario::Conditions;
pub use scenario::Scenario;
pub(crate) use several::{prepared, replay_all, replay_loaded};
pub use summary::{BusyPeriods, Class, Counts, Gaps, Level, Period, Summary, Times};
