//! `lindley simulate`

use lindley::{Result, Scenario, Simulate, Workload};

use super::context::Context;
use super::flags::Flags;
use super::output::CommandOutput;
use super::output::{MetricArgs, OutputArgs};
use super::workload::DISTRIBUTIONS;

/// Estimate how a node does on synthetic jobs, with confidence intervals
///
/// Replications run in parallel, in constant memory. Any single number may be a list, a,b,c or
/// from:to:step.
#[derive(clap::Args)]
#[command(after_help = format!("{DISTRIBUTIONS}

Examples:
  lindley simulate --interarrival exp:1.25 --service hyper:1,2 -n 100000 --discipline srpt
  lindley simulate --interarrival exp:2 --service exp:1 -n 9000 --warmup auto --interval-width 0.1
  lindley simulate --interarrival exp:2 --service exp:1 -n 1000 --replications 100 --antithetic"))]
pub(super) struct Args {
    #[command(flatten)]
    settings: Flags<(Workload, Scenario, Simulate)>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    metric: MetricArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<CommandOutput> {
        let workload = Workload { progress: context.progress.clone(), ..Workload::default() };
        let outputs = self.output.open(context, &[])?;
        outputs.finish(Simulate::default().run_each(
            &workload,
            &Scenario::default(),
            &self.metric.lists(&self.settings),
        )?)
    }
}
