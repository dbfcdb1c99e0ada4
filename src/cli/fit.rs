//! `lindley fit`

use lindley::{Fit, Result, Scenario};

use super::context::{Context, Status};
use super::flags::Flags;
use super::output::OutputArgs;
use super::trace::TraceArgs;
use super::workload::DISTRIBUTIONS;

/// Which distributions describe this trace, and are its jobs independent?
///
/// Keeps the trace at 16 to 24 bytes a job on disk, and fits a sample of 200,000 jobs at most.
#[derive(clap::Args)]
#[command(after_help = format!("{DISTRIBUTIONS}

Examples:
  lindley fit data/shop.csv --plot fit.png
  lindley fit data/shop.csv --test-interarrival exp:4"))]
pub(super) struct Args {
    #[command(flatten)]
    fit: Flags<Fit>,
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    scenario: Flags<Scenario>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Status> {
        let scenario = self.scenario.settings()?;
        let fit = self.fit.settings()?;
        let outputs = self.output.open(&self.trace.paths)?;
        outputs.finish(&self.trace.study(context, |trace, _| fit.run(trace, &scenario))?, context)
    }
}
