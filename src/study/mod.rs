//! Questions and their answers. Each study joins traces, nodes, observers and formulas.

mod curves;
mod observers;
pub(crate) mod path;
mod plan;
mod replay;
mod run;
mod scenario;
mod settings;
pub(crate) mod summary;

pub(crate) use curves::Curves;
pub use replay::{JobRecord, Replay, replay};
pub use scenario::Scenario;
pub use summary::{BusyPeriods, Class, Counts, Gaps, Level, Period, Summary, Times};
