//! `lindley chain`

use std::path::PathBuf;

use clap::ValueHint;
use lindley::Result;
use lindley::study::{self, Chain};

use super::context::Context;
use super::flags::Flags;
use super::output::CommandOutput;
use super::output::OutputArgs;

/// Where does a Markov chain settle, and how does it get there?
///
/// Reads a square matrix of up to 2,000 states, with or without their names, or rows of from,to,rate for
/// a larger chain. Rows that sum to 1 are in discrete time, and those that sum to 0 in continuous time.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley chain data/chains/machine.csv --start up --at 0.1,0.5
  lindley chain data/chains/gambler.csv --start 1")]
pub(super) struct Args {
    /// The chain, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    #[command(flatten)]
    settings: Flags<Chain>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<CommandOutput> {
        let mut chain = self.settings.set_on(Chain::open(&self.file)?)?;
        chain.progress = context.progress.clone();
        let outputs = self.output.open(context, &[self.file])?;
        outputs.finish(study::chain(&chain)?.into())
    }
}
