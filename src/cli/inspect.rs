//! `lindley inspect`

use std::path::PathBuf;

use clap::ValueHint;
use lindley::{Error, ReadOptions, Report, Result};

use super::context::Context;
use super::flags::Flags;
use super::output::{CommandOutput, Format, FormatArgs};
use crate::trace::{Input, Inspection};

/// How would this file be read, and what is in doubt?
///
/// Reads only the first rows, and answers also where a replay would refuse.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley inspect data/access.log
  lindley inspect data/logs/worker.log --format json")]
pub(super) struct Args {
    /// A file, or - for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    path: PathBuf,
    #[command(flatten)]
    options: Flags<ReadOptions>,
    #[command(flatten)]
    format: FormatArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<CommandOutput> {
        if self.format.format == Format::Csv {
            return Err(Error::usage("inspect prints text or json"));
        }
        let input = context.input.clone().unwrap_or(Input::Path(self.path));
        let found = Inspection::of(&input, &self.options.settings()?)?;
        self.format.open(context, &[])?.finish(Report::of(found))
    }
}
