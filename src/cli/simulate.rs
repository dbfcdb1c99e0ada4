//! `lindley simulate`

use lindley::{Result, Simulate};

use super::output::FormatArgs;
use super::scenario::{NodeArgs, parsed};
use super::workload::{DISTRIBUTIONS, WorkloadArgs};
use super::{Context, Status};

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
    workload: WorkloadArgs,
    #[command(flatten)]
    node: NodeArgs,
    /// Independent runs of the jobs [default: 10]
    #[arg(long, value_name = "R", help_heading = "Replications")]
    replications: Option<usize>,
    /// Or as many as bring the mean response's interval down to this width
    #[arg(long, value_name = "W", allow_negative_numbers = true, help_heading = "Replications")]
    interval_width: Option<String>,
    /// The level of the intervals [default: 0.95]
    #[arg(
        long,
        value_name = "LEVEL",
        allow_negative_numbers = true,
        help_heading = "Replications"
    )]
    confidence: Option<f64>,
    /// Leave the first JOBS of each run out, or auto to find them by MSER-5
    #[arg(long, value_name = "JOBS", allow_negative_numbers = true, help_heading = "Replications")]
    warmup: Option<String>,
    /// Pair each run with its mirror image
    #[arg(long, help_heading = "Replications")]
    antithetic: bool,
    /// Correct each run by its mean service time
    #[arg(long, help_heading = "Replications")]
    control_variate: bool,
    #[command(flatten)]
    format: FormatArgs,
}

impl Args {
    pub fn run(self, context: &Context<'_>) -> Result<Status> {
        let scenario = self.node.scenario(context)?;
        let mut simulate = Simulate::default();
        simulate.interval_width = parsed("--interval-width", &self.interval_width)?;
        simulate.warmup = parsed("--warmup", &self.warmup)?;
        simulate.replications = self.replications;
        simulate.confidence = self.confidence;
        simulate.antithetic = self.antithetic;
        simulate.control_variate = self.control_variate;
        let outputs = self.format.open(&[])?;
        outputs.finish(
            &simulate.run(&self.workload.workload(scenario.seed, context)?, &scenario)?,
            context,
        )
    }
}
