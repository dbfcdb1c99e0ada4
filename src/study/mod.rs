//! Questions and their answers. Each study joins traces, nodes, observers and formulas.

mod curves;
mod lists;
mod model;
mod observers;
pub(crate) mod path;
mod plan;
mod replay;
mod rows;
mod run;
mod scenario;
mod settings;
pub(crate) mod summary;

pub(crate) use curves::Curves;
pub use lists::Lists;
pub(crate) use model::{Solved, model};
pub use replay::{JobRecord, Replay, replay};
pub(crate) use rows::Rows;
pub use scenario::Scenario;
pub use summary::{BusyPeriods, Class, Counts, Gaps, Level, Period, Summary, Times};
