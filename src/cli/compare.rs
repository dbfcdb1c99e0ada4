//! `lindley compare`

use lindley::{Compare, Result, Scenario, Warning, study};

use super::context::Context;
use super::flags::Flags;
use super::output::{CommandOutput, OutputArgs};
use super::trace::TraceArgs;

/// What do the formulas predict for this trace, and why do they differ?
///
/// Keeps the trace and its shuffles, at 16 to 24 bytes a job on disk.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley compare data/shop.csv
  lindley compare data/rush.csv --plot compare.png
  lindley compare data/shop.csv --servers 2 --scale-rate 2")]
pub(super) struct Args {
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    scenario: Flags<Scenario>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<CommandOutput> {
        let scenario = self.scenario.settings()?;
        let outputs = self.output.open(context, &self.trace.paths)?;
        let compare = Compare::default().with_plot(self.output.plot.is_some());
        let files = self.trace.paths.len();
        let message = format!(
            "the {files} files were taken as one trace, which compare sets beside the formulas; to set files beside \
             each other, replay each by itself"
        );
        outputs.finish(self.trace.study(context, &scenario, |trace, _| {
            let mut comparison = study::compare(trace, &scenario, &compare)?;
            comparison
                .warnings
                .extend((files > 1).then(|| Warning::new("several_files", &message)));
            Ok(comparison)
        })?)
    }
}
