//! `lindley laws`

use lindley::{Measurements, Result, study};

use super::context::Context;
use super::flags::Flags;
use super::output::CommandOutput;
use super::output::FormatArgs;

/// What follows from these measurements, by the operational laws?
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley laws --completions 32400 --time 1800 --in-node 9
  lindley laws --population 10 --think-time 5 --response 15
  lindley laws --throughput 2 --visits 20 --service 0.015")]
pub(super) struct Args {
    #[command(flatten)]
    measured: Flags<Measurements>,
    #[command(flatten)]
    format: FormatArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<CommandOutput> {
        self.format.open(context, &[])?.finish(study::laws(&self.measured.settings()?)?.into())
    }
}
