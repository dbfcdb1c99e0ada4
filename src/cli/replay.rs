//! `lindley replay`

use std::path::PathBuf;

use clap::ValueHint;
use lindley::{Error, JobWriter, Replay, Result};

use super::output::{Format, OutputArgs, Outputs};
use super::scenario::{ScenarioArgs, parsed};
use super::trace::TraceArgs;
use super::{Context, Status};

const FORMATS: &str = "How to print the result: text, json, csv, or ssq1 for the textbook's layout";

/// What happens when this trace goes through this queue?
///
/// Streams the trace: memory follows the jobs in the node, not the length of the file.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley replay data/shop.csv
  lindley replay data/shop.csv --scale-service 1.15 --plot slower.png
  lindley replay data/ten_jobs.dat --discipline sjf --per-job -
  lindley replay access.log --preset nginx --logged-servers 4 --scale-rate 2")]
#[command(mut_arg("format", |format| format.hide_possible_values(true).help(FORMATS)))]
pub(super) struct Args {
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    scenario: ScenarioArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// Write each job to .csv, .jsonl, .parquet or .arrow, or - in place of the report; keeps the
    /// trace on disk
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    per_job: Option<PathBuf>,
    /// Write the main figures of each interval to .csv or .jsonl, or -
    #[arg(long, value_name = "FILE", requires = "bucket", value_hint = ValueHint::FilePath)]
    timeline: Option<PathBuf>,
    /// The length of the timeline's intervals
    #[arg(long, value_name = "T", requires = "timeline", allow_negative_numbers = true)]
    bucket: Option<String>,
    /// Count the jobs in the node at these times
    #[arg(long, value_name = "T", value_delimiter = ',', allow_negative_numbers = true)]
    at: Vec<String>,
    /// Add intervals for the mean delay and response, by batch means: 0.95
    #[arg(long, value_name = "LEVEL", allow_negative_numbers = true)]
    confidence: Option<f64>,
}

impl Args {
    pub fn run(self, context: &Context<'_>) -> Result<Status> {
        let scenario = self.scenario.scenario(context)?;
        let format = self.output.format.format;
        if format == Format::Ssq1 && self.trace.has_groups() {
            return Err(Error::usage("--format ssq1 is for one replay, without --by"));
        }
        let mut replay = Replay::default();
        replay.at = self
            .at
            .iter()
            .map(|time| time.parse().map_err(|error: Error| error.about("--at")))
            .collect::<Result<_>>()?;
        replay.bucket = parsed("--bucket", &self.bucket)?;
        replay.plot = self.output.plot.is_some();
        replay.confidence = self.confidence;

        let mut outputs =
            Outputs::new(&self.trace.paths, Some(format)).with_plot(self.output.plot.as_deref())?;
        let mut per_job = self
            .per_job
            .as_ref()
            .map(|path| JobWriter::new(outputs.create("--per-job", path)?))
            .transpose()?;
        let timeline =
            self.timeline.as_ref().map(|path| outputs.create("--timeline", path)).transpose()?;
        let report = self.trace.study(scenario.seed, context, |trace, group| {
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
