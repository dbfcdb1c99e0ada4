//! `lindley replay`

use std::path::PathBuf;

use clap::ValueHint;
use lindley::{Error, JobWriter, Replay, Report, Result, Scenario};

use super::context::Context;
use super::flags::Flags;
use super::output::{CommandOutput, Format, OutputArgs, Outputs};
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
  lindley replay data/access.log --traffic 2 --target 'p99<=1s' --per 1min
  lindley replay data/access.log --class route --scale-service /search=0.5")]
#[command(mut_arg("format", |format| format.hide_possible_values(true).help(FORMATS)))]
#[command(mut_arg("chart", |chart| chart.requires("plot")))]
#[command(mut_arg("at", |at| at.value_delimiter(',')))]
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
    /// Write each event, with the counts after it, in the same formats
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    events: Option<PathBuf>,
    /// Write the main figures of each interval of --per or --bucket to .csv or .jsonl, or -
    #[arg(long, value_name = "FILE",  value_hint = ValueHint::FilePath)]
    timeline: Option<PathBuf>,
    #[command(flatten)]
    replay: Flags<Replay>,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<CommandOutput> {
        let scenario = self.scenario.settings()?;
        let format = self.output.format.format;
        if format == Format::Ssq1 && self.trace.has_groups() {
            return Err(Error::usage("--format ssq1 is for one replay, without --by"));
        }
        let replay = self
            .replay
            .settings()?
            .with_plot(self.output.plot.is_some())
            .with_timeline(self.timeline.is_some());
        if replay.timeline && replay.bucket.is_none() && scenario.per.is_none() {
            return Err(Error::usage("--timeline needs the length of its intervals")
                .hint("--per 1h, or --bucket T to count from the origin"));
        }
        if replay.bucket.is_some() && !(replay.timeline || replay.plot) {
            return Err(Error::usage("--bucket is for --timeline or --plot")
                .hint("--per T, to hold each interval to a --target"));
        }

        let mut outputs = Outputs::new(context, &self.trace.paths, Some(format))
            .with_plot(self.output.plot.as_deref())?;
        let mut writer = |flag, path: &Option<PathBuf>| {
            path.as_ref().map(|path| JobWriter::new(outputs.create(flag, path)?)).transpose()
        };
        let mut per_job = writer("--per-job", &self.per_job)?;
        let mut events = writer("--events", &self.events)?;
        let timeline =
            self.timeline.as_ref().map(|path| outputs.create("--timeline", path)).transpose()?;
        timeline.iter().try_for_each(|file| file.check_format(Report::TIMELINE_FORMATS))?;
        let report = self.trace.study(context, &scenario, |trace, group| {
            if per_job.is_none() && events.is_none() {
                return replay.run(trace, &scenario);
            }
            let trace = trace.load()?;
            per_job
                .iter_mut()
                .chain(&mut events)
                .for_each(|writer| group.into_iter().for_each(|name| writer.begin_group(name)));
            let jobs = per_job
                .as_mut()
                .map(|writer| replay.run_with_jobs(&trace, &scenario, |job| writer.write(job)))
                .transpose()?;
            let events = events.as_mut().map(|writer| {
                replay.run_with_events(&trace, &scenario, |event| writer.write_event(event))
            });
            events.or(jobs.map(Ok)).unwrap_or_else(|| replay.run(&trace, &scenario))
        })?;
        for writer in per_job.into_iter().chain(events) {
            outputs.add(writer.into_file()?);
        }
        if let Some(mut file) = timeline {
            report.write_timeline(&mut file)?;
            outputs.add(file);
        }
        outputs.finish(report)
    }
}
