//! `lindley network`

use std::path::PathBuf;

use clap::ValueHint;
use lindley::{Network, Result, Target};

use super::output::{MetricArgs, OutputArgs};
use super::scenario::{named_flags, parsed};
use super::{Context, Status};

/// What do the formulas say of a network of stations?
///
/// Solves a separable network with one class of jobs, open or closed.
#[derive(clap::Args)]
#[command(after_help = "A network file:
  population = 3      # or arrival_rate = 0.3
  think_time = 15
  [[station]]
  name = \"cpu\"
  demand = 0.605      # or service with visits, or with routes = { disk = 0.6 }
  servers = 1         # or kind = \"delay\", or speedup = [1, 1.8, 2.4]

Examples:
  lindley network data/networks/cpu_two_disks.toml
  lindley network data/networks/interactive.toml --population 1:60 --plot knee.png
  lindley network data/networks/interactive.toml --target 'response.mean<=8'")]
pub(super) struct Args {
    /// The network, in TOML, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    #[command(flatten)]
    load: Load,
    /// exact, approximate or convolution, for a closed network [default: exact]
    #[arg(long, help_heading = "Solving")]
    method: Option<String>,
    /// Show the steps of the approximate method
    #[arg(long, help_heading = "Solving")]
    steps: bool,
    /// Find the most load that meets 'PATH<=VALUE' or 'PATH>=VALUE'
    #[arg(long, help_heading = "Solving")]
    target: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    metric: MetricArgs,
    /// Give each station's probabilities of 0 to N jobs
    #[arg(long, value_name = "N")]
    states: Option<usize>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The load, in place of the file's (a value, a,b,c or from:to:step)")]
struct Load {
    /// The jobs in a closed network
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    population: Option<String>,
    /// The total rate into an open one
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    arrival_rate: Option<String>,
}

impl Args {
    pub fn run(self, context: &Context<'_>) -> Result<Status> {
        let method = parsed("--method", &self.method)?;
        let target = parsed::<Target>("--target", &self.target)?;
        let mut network = Network::open(&self.file)?;
        network.method = method.unwrap_or_default();
        network.states = self.states;
        network.steps = self.steps;
        network.plot = self.output.plot.is_some();
        network.target = target;
        let outputs = self.output.open(&[self.file])?;
        outputs.finish(
            &lindley::network(&network, &self.metric.lists(named_flags::<Load>(context)))?,
            context,
        )
    }
}
