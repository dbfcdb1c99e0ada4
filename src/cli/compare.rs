//! `lindley compare`

use lindley::{Compare, Result};

use super::output::OutputArgs;
use super::scenario::ScenarioArgs;
use super::trace::TraceArgs;
use super::{Context, Status};

/// What do the formulas predict for this trace, and why do they differ?
///
/// Keeps the trace and its shuffles, at 16 to 24 bytes a job on disk.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley compare data/shop.csv
  lindley compare data/rush.csv --plot compare.png
  lindley compare data/shop.csv --servers 2 --scale-rate 2")]
pub(super) struct Args {
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    scenario: ScenarioArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context<'_>) -> Result<Status> {
        let scenario = self.scenario.scenario(context)?;
        let outputs = self.output.open(&self.trace.paths)?;
        let mut compare = Compare::default();
        compare.plot = self.output.plot.is_some();
        outputs.finish(
            &self.trace.study(scenario.seed, context, |trace, _| compare.run(trace, &scenario))?,
            context,
        )
    }
}
