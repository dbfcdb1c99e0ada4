//! `lindley replay`

use std::path::PathBuf;

use clap::ValueHint;
use lindley::{Error, JobWriter, Replay, Report, Result, Scenario};

use super::context::{Context, Status};
use super::flags::Flags;
use super::output::{Format, OutputArgs, Outputs};
use super::trace::TraceArgs;

const FORMATS: &str = "How to print the result: text, json, csv, or ssq1 for the textbook's layout";

/// What happens when this trace goes through this queue?
///
/// Streams the trace: memory follows the jobs in the node, not the length of the file.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley replay data/shop.csv
  lindley replay data/shop.csv --scale-service 1.15 --plot slower.png
  lindley replay data/ten_jobs.dat --discipline sjf --per-job -
  lindley replay data/access.log --traffic 2 --replications 20
  lindley replay data/access.log --class route --scale-service /search=0.5")]
#[command(mut_arg("format", |format| format.hide_possible_values(true).help(FORMATS)))]
#[command(mut_arg("at", |at| at.value_delimiter(',')))]
#[command(mut_arg("bucket", |bucket| bucket.requires("timeline")))]
pub(super) struct Args {
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    scenario: Flags<Scenario>,
    #[command(flatten)]
    output: OutputArgs,
    /// Write each job to .csv, .jsonl, .parquet or .arrow, or - in place of the report; keeps the
    /// trace on disk
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    per_job: Option<PathBuf>,
    /// Write the main figures of each interval to .csv or .jsonl, or -
    #[arg(long, value_name = "FILE", requires = "bucket", value_hint = ValueHint::FilePath)]
    timeline: Option<PathBuf>,
    #[command(flatten)]
    replay: Flags<Replay>,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Status> {
        let scenario = self.scenario.settings()?;
        let format = self.output.format.format;
        if format == Format::Ssq1 && self.trace.has_groups() {
            return Err(Error::usage("--format ssq1 is for one replay, without --by"));
        }
        let replay = self.replay.settings()?.with_plot(self.output.plot.is_some());

        let mut outputs =
            Outputs::new(&self.trace.paths, Some(format)).with_plot(self.output.plot.as_deref())?;
        let mut per_job = self
            .per_job
            .as_ref()
            .map(|path| JobWriter::new(outputs.create("--per-job", path)?))
            .transpose()?;
        let timeline =
            self.timeline.as_ref().map(|path| outputs.create("--timeline", path)).transpose()?;
        timeline.iter().try_for_each(|file| file.check_format(Report::TIMELINE_FORMATS))?;
        let report = self.trace.study(context, |trace, group| {
            let Some(writer) = &mut per_job else { return replay.run(trace, &scenario) };
            group.into_iter().for_each(|name| writer.begin_group(name));
            replay.run_with_jobs(trace, &scenario, |job| writer.write(job))
        })?;
        if let Some(writer) = per_job {
            outputs.add(writer.into_file()?);
        }
        if let Some(mut file) = timeline {
            report.write_timeline(&mut file)?;
            outputs.add(file);
        }
        outputs.finish(&report, context)
    }
}
