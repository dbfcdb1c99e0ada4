//! `lindley compare`

use lindley::{Compare, Result, Scenario};

use super::context::Context;
use super::flags::Flags;
use super::output::CommandOutput;
use super::output::OutputArgs;
use super::trace::TraceArgs;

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
    scenario: Flags<Scenario>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<CommandOutput> {
        let scenario = self.scenario.settings()?;
        let outputs = self.output.open(context, &self.trace.paths)?;
        let compare = Compare::default().with_plot(self.output.plot.is_some());
        outputs
            .finish(self.trace.study(context, &scenario, |trace, _| compare.run(trace, &scenario))?)
    }
}
