//! `lindley report`

use std::path::PathBuf;

use clap::ValueHint;
use lindley::{Result, Scenario};

use super::context::Context;
use super::flags::Flags;
use super::output::CommandOutput;
use super::output::FormatArgs;
use super::trace::TraceArgs;

/// All of that on one page, to hand on
///
/// Writes one HTML file that needs no network or script, and prints its verdict. It takes some 40
/// replays, and keeps the trace at 16 to 24 bytes a job on disk.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley report data/shop.csv -o shop.html
  lindley report data/access.log --class route -o web.html")]
pub(super) struct Args {
    /// The HTML file to write
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    scenario: Flags<Scenario>,
    #[command(flatten)]
    format: FormatArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<CommandOutput> {
        let scenario = self.scenario.settings()?;
        let mut outputs = self.format.open(context, &self.trace.paths)?;
        let mut file = outputs.create("--output", &self.output)?;
        file.check_format(&["html"])?;
        let report = lindley::report(
            &self.trace.open(context, &scenario)?,
            &scenario,
            &context.command_line(&[]),
        )?;
        report.write_html(&mut file)?;
        outputs.add(file);
        outputs.finish(report)
    }
}
