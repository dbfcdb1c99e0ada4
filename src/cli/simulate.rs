//! `lindley simulate`

use lindley::{Result, Scenario, Simulate, Workload};

use super::context::{Context, Status};
use super::flags::Flags;
use super::output::FormatArgs;
use super::workload::DISTRIBUTIONS;

/// Estimate how a node does on synthetic jobs, with confidence intervals
///
/// Replications run in parallel, in constant memory.
#[derive(clap::Args)]
#[command(after_help = format!("{DISTRIBUTIONS}

Examples:
  lindley simulate --interarrival exp:1.25 --service hyper:1,2 -n 100000 --discipline srpt
  lindley simulate --interarrival exp:2 --service exp:1 -n 9000 --warmup auto --interval-width 0.1
  lindley simulate --interarrival exp:2 --service exp:1 -n 1000 --replications 100 --antithetic"))]
pub(super) struct Args {
    #[command(flatten)]
    workload: Flags<Workload>,
    #[command(flatten)]
    scenario: Flags<Scenario>,
    #[command(flatten)]
    simulate: Flags<Simulate>,
    #[command(flatten)]
    format: FormatArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Status> {
        let scenario = self.scenario.settings()?;
        let simulate = self.simulate.settings()?;
        let outputs = self.format.open(&[])?;
        outputs.finish(&simulate.run(&self.workload.workload(context)?, &scenario)?, context)
    }
}
