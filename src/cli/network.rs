//! `lindley network`

use std::path::PathBuf;

use clap::ValueHint;
use lindley::{Network, Result};

use super::context::Context;
use super::flags::Flags;
use super::output::CommandOutput;
use super::output::{MetricArgs, OutputArgs};

/// What do the formulas say of a network of stations?
///
/// Solves a separable network, open or closed, with one class of jobs or several, or simulates any.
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
  lindley network data/networks/feedback.toml --method simulation -n 50000
  lindley network data/networks/interactive.toml --target 'response.mean<=8'")]
pub(super) struct Args {
    /// The network, in TOML, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    #[command(flatten)]
    settings: Flags<Network>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    metric: MetricArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<CommandOutput> {
        let mut network = Network::open(&self.file)?.with_plot(self.output.plot.is_some());
        network.progress = context.progress.clone();
        let outputs = self.output.open(context, &[self.file])?;
        outputs.finish(lindley::network(&network, &self.metric.lists(&self.settings))?)
    }
}
