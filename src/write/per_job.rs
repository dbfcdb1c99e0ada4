//! The per-job file: a row for each job, which replays to the same result.

use std::io::Write;

use super::csv::as_field;
use super::entry::Entry;
use super::file::OutputFile;
use crate::error::{Error, Result};
use crate::replay::JobRecord;
use crate::time::{Decimal, StampKind};

/// `priority` and `group` follow only where the trace has them, and `unit` where nothing else says it.
fn fields<'a>(
    record: &JobRecord<'_>,
    group: Option<&'a str>,
) -> [Option<(&'static str, Entry<'a>)>; 12] {
    let job = &record.job;
    let clock = record.clock;
    let instant = |ticks: Option<f64>| {
        Entry::Instant(ticks.map(|ticks| clock.instant(ticks).seconds), clock.kind)
    };
    let duration = |ticks: Option<f64>| Entry::Number(ticks.map(|ticks| clock.exact(ticks)));
    [
        Some(("job", Entry::Count(Some(record.number())))),
        Some(("arrival", instant(Some(job.arrival)))),
        Some(("service", duration(Some(job.service)))),
        Some(("start", instant(record.if_served(job.start)))),
        Some(("completion", instant(record.if_served(job.left)))),
        Some(("delay", duration(record.if_served(job.delay)))),
        Some(("response", duration(record.if_served(job.left - job.arrival)))),
        Some(("server", Entry::Count(record.server().map(u64::from)))),
        Some(("outcome", Entry::Word(job.outcome.word()))),
        record.has_priority.then(|| ("priority", Entry::Number(Decimal::from_f64(job.priority)))),
        group.map(|name| ("group", Entry::Word(name))),
        (clock.in_seconds && clock.kind == StampKind::Number).then_some(("unit", Entry::Word("s"))),
    ]
}

/// Writes `job arrival service start completion delay response server outcome` for each job, with
/// instants on the trace's own clock.
pub struct JobWriter {
    format: Format,
    group: Option<String>,
    text: String,
}

enum Format {
    /// And whether the header has been written.
    Csv(OutputFile, bool),
    JsonLines(OutputFile),
    #[cfg(feature = "parquet")]
    Columnar(Box<super::per_job_columnar::Writer>),
}

impl JobWriter {
    /// The format follows the file's name: `.csv`, `.jsonl`, `.parquet` or `.arrow`. A stream gets
    /// CSV.
    pub fn new(file: OutputFile) -> Result<Self> {
        let format = match file.extension().as_str() {
            "csv" | "" => Format::Csv(file, false),
            "jsonl" | "ndjson" => Format::JsonLines(file),
            #[cfg(feature = "parquet")]
            kind @ ("parquet" | "arrow" | "feather" | "ipc") => Format::Columnar(Box::new(
                super::per_job_columnar::Writer::new(file, kind == "parquet"),
            )),
            #[cfg(not(feature = "parquet"))]
            "parquet" | "arrow" | "feather" | "ipc" => {
                return Err(Error::usage("--per-job: this build leaves out Parquet and Arrow")
                    .hint(".csv or .jsonl"));
            }
            _ => {
                return Err(Error::usage(
                    "--per-job needs a file named .csv, .jsonl, .parquet or .arrow, or - for \
                     standard output",
                ));
            }
        };
        Ok(Self { format, group: None, text: String::new() })
    }

    /// Names the group of the jobs that follow. Call it before the first job, or never.
    pub fn begin_group(&mut self, name: &str) {
        self.group =
            Some(if matches!(self.format, Format::Csv(..)) { as_field(name) } else { name.into() });
    }

    /// Adds a job.
    pub fn write(&mut self, record: &JobRecord<'_>) -> Result<()> {
        let fields = fields(record, self.group.as_deref());
        let text = &mut self.text;
        let fields = fields.iter().flatten().copied();
        match &mut self.format {
            // Only a group's name can need quotes, and it has them already.
            Format::Csv(file, has_header) => {
                if !std::mem::replace(has_header, true) {
                    let names: Vec<_> = fields.clone().map(|(name, _)| name).collect();
                    writeln!(file, "{}", names.join(","))?;
                }
                text.clear();
                for (_, field) in fields {
                    field.spell(text);
                    text.push(',');
                }
                text.pop();
                text.push('\n');
                Ok(file.write_all(text.as_bytes())?)
            }
            Format::JsonLines(file) => {
                text.clear();
                for (name, field) in fields {
                    text.extend([if text.is_empty() { "{\"" } else { ",\"" }, name, "\":"]);
                    field.spell_in_json(text);
                }
                text.push_str("}\n");
                Ok(file.write_all(text.as_bytes())?)
            }
            #[cfg(feature = "parquet")]
            Format::Columnar(writer) => writer.write(fields),
        }
    }

    /// Writes what is left, and gives the file back to be finished.
    pub fn into_file(self) -> Result<OutputFile> {
        match self.format {
            Format::Csv(file, _) | Format::JsonLines(file) => Ok(file),
            #[cfg(feature = "parquet")]
            Format::Columnar(writer) => writer.into_file(),
        }
    }
}

impl std::fmt::Debug for JobWriter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("JobWriter").finish_non_exhaustive()
    }
}
