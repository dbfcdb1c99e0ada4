//! `lindley fit`

use lindley::{Fit, Result};

use super::output::OutputArgs;
use super::scenario::{ScenarioArgs, parsed};
use super::trace::TraceArgs;
use super::workload::DISTRIBUTIONS;
use super::{Context, Status};

/// Which distributions describe this trace, and are its jobs independent?
///
/// Keeps the trace at 16 to 24 bytes a job on disk, and fits a sample of 200,000 jobs at most.
#[derive(clap::Args)]
#[command(after_help = format!("{DISTRIBUTIONS}

Examples:
  lindley fit data/shop.csv --plot fit.png
  lindley fit data/shop.csv --test-interarrival exp:4"))]
pub(super) struct Args {
    /// Also test the gaps against this
    #[arg(long, value_name = "DIST")]
    test_interarrival: Option<String>,
    /// Also test the service times against this
    #[arg(long, value_name = "DIST")]
    test_service: Option<String>,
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
        let mut fit = Fit::default();
        fit.test_interarrival = parsed("--test-interarrival", &self.test_interarrival)?;
        fit.test_service = parsed("--test-service", &self.test_service)?;
        let outputs = self.output.open(&self.trace.paths)?;
        outputs.finish(
            &self.trace.study(scenario.seed, context, |trace, _| fit.run(trace, &scenario))?,
            context,
        )
    }
}
