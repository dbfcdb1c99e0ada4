//! What is known of a trace beside its jobs.

use serde::Serialize;

use super::options::LoggedAs;
use crate::error::Error;
use crate::figures::{Mean, serialize_as_text};
use crate::job::Schema;
use crate::time::{Clock, Decimal};
use crate::warning::Warning;

/// What is known of a trace before its first job.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TraceInfo {
    pub clock: Clock,
    /// The columns of its jobs.
    pub schema: Schema,
    pub logged: Option<Logged>,
}

/// What is known of a trace after its last job.
#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    pub jobs: u64,
    pub skipped: u64,
    pub reading: Reading,
    pub assumptions: Vec<Assumption>,
    pub observed: Option<Observed>,
    /// The first job that has no priority, in a column that nobody asked for.
    pub missing_priority: Option<Error>,
    /// The most decimal places that any time was written with, unless ties between them mean nothing.
    pub written_places: Option<i32>,
    /// The most jobs at once, where they shared servers whose number was not given.
    pub unexplained_overlap: Option<u64>,
    pub warnings: Vec<Warning>,
}

/// How a trace was read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    /// Of its file, or of the first of them.
    pub name: String,
    /// Its format, and the column and unit of each role.
    pub layout: String,
    /// The clock that it was set on, if it was not plain numbers from 0.
    pub clock: Option<Clock>,
    /// Lines that matched no pattern.
    pub other_lines: u64,
}

/// Something that the figures rest on, and that the trace does not say.
#[derive(Clone, Debug)]
pub(crate) enum Assumption {
    /// Service times were recovered from the responses of this node.
    Recovered(Logged),
    /// Arrivals were spread at random within this step, which is in seconds or has no unit.
    Spread { step: Decimal, in_seconds: bool },
    /// What a preset has to say of its kind of log.
    Remark(String),
}

/// The node that a log is taken to have come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Logged {
    pub served: LoggedAs,
    /// As the user gave it.
    pub servers: Option<u32>,
}

impl Logged {
    pub fn servers(self) -> u32 {
        self.servers.unwrap_or(1)
    }
}

/// The figures of the logged system. Each is `None` if the log does not show it.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Observed {
    pub response: Mean,
    pub delay: Mean,
    pub in_node: Most,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Most {
    pub max: Option<u64>,
}

serialize_as_text!(Reading, Assumption);
