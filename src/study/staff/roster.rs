//! What planning a roster found.

use serde::Serialize;

use super::grid::Periods;
use crate::query::Target;
use crate::replay::{Summary, Verdict};
use crate::warning::Warning;
use crate::whatif::Schedule;

/// The answer of [`staff`](crate::study::staff()).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Staffed {
    /// `Some("s")` if the trace has a unit.
    pub unit: Option<&'static str>,
    /// What the jobs of each bucket had to meet.
    pub target: Target,
    /// Whether they do.
    pub met: bool,
    /// How the jobs of all buckets together stand to each bound of it.
    pub targets: Vec<Verdict>,
    /// The roster that meets it, and from which no single server can be taken.
    #[serde(flatten)]
    pub roster: Roster,
    /// The roster that Erlang C gives bucket by bucket, as it fares in a replay.
    pub erlang_c: Roster,
    /// How the roster does on other jobs.
    pub trial: Trial,
    /// What its reader should know.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) grid: Periods,
}

/// So many servers in each bucket, and how the jobs fare with them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Roster {
    /// One for each bucket.
    pub rows: Vec<Shift>,
    /// The servers times the length of a bucket, added up over the rows.
    pub rostered_time: f64,
    /// What that costs, if the scenario has a price.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// As the replay of the whole trace has it, with the time that servers stay on.
    pub server_time: Option<f64>,
    /// The target's figure over all the jobs.
    pub figure: Option<f64>,
    /// The buckets that miss the target.
    pub missed: usize,
    /// That replay.
    pub result: Summary,
    /// The roster as a setting of a [`Scenario`](crate::Scenario).
    #[serde(skip)]
    pub schedule: Schedule,
}

/// One bucket of a roster.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Shift {
    /// When it begins: since the start of the cycle if there is one, and else since the origin.
    pub from: f64,
    /// When it ends.
    pub to: f64,
    /// The servers on duty.
    pub servers: u32,
    /// The instances that those make up, if the roster is by instances.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instances: Option<u32>,
    /// `from` in the trace's own terms, such as `09:30`.
    pub time: String,
    /// The jobs that arrive in it, in all cycles together.
    pub arrivals: usize,
    /// The target's figure for those.
    pub figure: Option<f64>,
}

/// A roster on jobs that it was not fitted to.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// How many cycles were held out, and replayed under a roster planned from the others.
    pub cycles: Option<usize>,
    /// Otherwise, how many fresh draws of the arrivals the roster was tested on.
    pub draws: Option<usize>,
    /// The target's figure over all their jobs.
    pub figure: Option<f64>,
    /// The share of the buckets that met the target.
    pub share_met: Option<f64>,
}
