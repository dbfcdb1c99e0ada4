//! What is known of a trace beside its jobs.

use serde::Serialize;

use super::options::LoggedAs;
use crate::error::{Warning, counted};
use crate::job::Schema;
use crate::time::Clock;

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
    pub name: String,
    pub jobs: u64,
    pub skipped: u64,
    /// How it was read, in one line.
    pub reading: String,
    pub assumptions: Vec<String>,
    pub observed: Option<Observed>,
    /// The most jobs at once, where they shared servers whose number was not given.
    pub unexplained_overlap: Option<u64>,
    pub warnings: Vec<Warning>,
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

    pub(crate) fn assumption(self) -> String {
        let servers = counted(self.servers().into(), "server");
        match self.served {
            LoggedAs::Fcfs => format!(
                "service is recovered from responses, assuming fcfs (first come, first served) on \
                 {servers}"
            ),
            LoggedAs::Ps => format!(
                "service is recovered from responses, assuming ps (processor sharing) on {servers}"
            ),
            LoggedAs::Unqueued => "service is each job's whole response, assuming that the logged \
                                   jobs were unqueued"
                .into(),
        }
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
pub(crate) struct Mean {
    pub mean: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Most {
    pub max: Option<u64>,
}
