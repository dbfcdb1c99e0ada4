//! Questions and their answers. Each study joins traces, nodes, observers and formulas.

mod compare;
mod curves;
mod dossier;
mod headroom;
mod lanes;
mod lists;
mod many;
mod model;
mod network;
mod observers;
pub(crate) mod path;
mod plan;
mod replay;
mod rows;
mod run;
mod scenario;
mod settings;
pub(crate) mod summary;
mod sweep;
mod target;

pub(crate) use compare::{Comparison, compare};
pub(crate) use curves::Curves;
pub(crate) use dossier::{Dossier, Part, Studies, dossier};
pub use headroom::Vary;
pub(crate) use headroom::{Headroom, headroom};
pub use lists::Lists;
pub(crate) use model::model;
pub use network::Network;
pub(crate) use network::network;
pub use replay::{JobRecord, Replay, replay};
pub(crate) use rows::{Rows, Solved};
pub use scenario::Scenario;
pub use summary::{BusyPeriods, Class, Counts, Gaps, Level, Period, Summary, Times};
pub(crate) use sweep::sweep;
pub use target::Target;
