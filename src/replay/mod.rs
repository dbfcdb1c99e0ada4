//! A trace through a node, and the figures of what happened.
//!
//! A `scenario` is checked against the trace into a `plan`. A `run` feeds jobs through the plan's
//! what-ifs and node, past the `observers`, which make the `summary`. `one` does that for one
//! scenario and `several` for many at once.

mod aggregate;
mod at_station;
mod draws;
mod events;
mod figures;
mod intervals;
mod measure;
mod network;
mod observers;
mod once;
mod one;
mod only_means;
mod parallel;
mod plan;
mod plot_data;
mod prepare;
mod record;
mod run;
mod scenario;
mod several;
mod stations;
mod summary;
mod ticks;
mod walk;
mod warnings;

pub(crate) use aggregate::aggregate;
pub use at_station::AtStation;
pub(crate) use draws::{Draws, replay_loaded};
pub use events::EventRecord;
pub(crate) use figures::{Slot, each_figure};
pub(crate) use network::own_settings;
pub(crate) use observers::Extras;
pub use once::Replay;
pub use one::replay;
pub(crate) use only_means::{MeanTimes, mean_times_at};
pub(crate) use plan::Plan;
pub use plot_data::Chart;
pub(crate) use plot_data::{MOST_BARS, PlotData};
pub(crate) use prepare::prepare;
pub use record::JobRecord;
pub(crate) use run::{Run, Tap};
pub(crate) use scenario::Conditions;
pub use scenario::Scenario;
pub(crate) use several::{other_reading, replay_all};
pub use summary::{BusyPeriods, Class, Counts, Gaps, Level, LoggedNode, Period, Summary, Times};
pub(crate) use walk::{Walk, WalkStep, walk};
