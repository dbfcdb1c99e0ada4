//! The per-job file: a row for each job, which replays to the same result.

use std::fmt::Write as _;
use std::io::Write;

use super::OutputFile;
use super::csv::{as_text, io_error};
use crate::error::{Error, Result};
use crate::study::JobRecord;
use crate::time::{Decimal, Face, Stamp};

/// One value of a row.
#[derive(Clone, Copy, Debug)]
pub(super) enum Field<'a> {
    Count(Option<u64>),
    /// With the face that the column has, even where a job has no such instant.
    Instant(Option<Decimal>, Face),
    Number(Option<Decimal>),
    Word(&'a str),
}

/// `priority` and `group` follow only where the trace has them.
fn fields<'a>(
    record: &JobRecord<'_>,
    group: Option<&'a str>,
) -> impl Iterator<Item = (&'static str, Field<'a>)> + Clone + use<'a> {
    let (job, clock) = (&record.job, record.clock);
    let instant = |ticks: Option<f64>| {
        Field::Instant(ticks.map(|ticks| clock.instant(ticks).seconds), clock.face)
    };
    let duration = |ticks: Option<f64>| Field::Number(ticks.map(|ticks| clock.exact(ticks)));
    let always = [
        ("job", Field::Count(Some(record.number()))),
        ("arrival", instant(Some(job.arrival))),
        ("service", duration(Some(job.service))),
        ("start", instant(record.if_served(job.start))),
        ("completion", instant(record.if_served(job.left))),
        ("delay", duration(record.if_served(job.delay))),
        ("response", duration(record.if_served(job.left - job.arrival))),
        ("server", Field::Count(record.server().map(u64::from))),
        ("outcome", Field::Word(job.outcome.word())),
    ];
    let priority =
        record.has_priority.then(|| ("priority", Field::Number(Decimal::from_f64(job.priority))));
    always.into_iter().chain(priority).chain(group.map(|name| ("group", Field::Word(name))))
}

impl Field<'_> {
    /// Appends it as text. Nothing stands for no value.
    fn spell(self, text: &mut String) {
        let _ = match self {
            Self::Count(Some(count)) => write!(text, "{count}"),
            Self::Instant(Some(value), Face::Number) | Self::Number(Some(value)) => {
                write!(text, "{value}")
            }
            Self::Instant(Some(seconds), face) => {
                write!(text, "{}", Stamp { seconds, face, has_seconds: true })
            }
            Self::Word(word) => text.write_str(word),
            _ => Ok(()),
        };
    }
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
    Csv(Box<csv::Writer<OutputFile>>, bool),
    JsonLines(OutputFile),
    #[cfg(feature = "parquet")]
    Columnar(Box<super::per_job_columnar::Writer>),
}

impl JobWriter {
    /// The format follows the file's name: `.csv`, `.jsonl`, `.parquet` or `.arrow`. A stream gets
    /// CSV.
    pub fn new(file: OutputFile) -> Result<Self> {
        let format = match file.extension().as_str() {
            "csv" | "" => Format::Csv(Box::new(csv::Writer::from_writer(file)), false),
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
            Some(if matches!(self.format, Format::Csv(..)) { as_text(name) } else { name.into() });
    }

    /// Adds a job.
    pub fn write(&mut self, record: &JobRecord<'_>) -> Result<()> {
        let (fields, text) = (fields(record, self.group.as_deref()), &mut self.text);
        match &mut self.format {
            Format::Csv(writer, has_header) => {
                if !std::mem::replace(has_header, true) {
                    writer.write_record(fields.clone().map(|(name, _)| name)).map_err(io_error)?;
                }
                for (_, field) in fields {
                    text.clear();
                    field.spell(text);
                    writer.write_field(&text).map_err(io_error)?;
                }
                Ok(writer.write_record(None::<&str>).map_err(io_error)?)
            }
            Format::JsonLines(file) => {
                for (index, (name, field)) in fields.enumerate() {
                    text.clear();
                    field.spell(text);
                    write!(file, "{}\"{name}\":", if index == 0 { '{' } else { ',' })?;
                    match field {
                        Field::Word(_)
                        | Field::Instant(Some(_), Face::TimeOfDay | Face::Date(_)) => {
                            serde_json::to_writer(&mut *file, text).map_err(std::io::Error::from)?
                        }
                        _ => {
                            file.write_all(if text.is_empty() { b"null" } else { text.as_bytes() })?
                        }
                    }
                }
                Ok(file.write_all(b"}\n")?)
            }
            #[cfg(feature = "parquet")]
            Format::Columnar(writer) => writer.write(fields),
        }
    }

    /// Writes what is left, and gives the file back to be finished.
    pub fn into_file(self) -> Result<OutputFile> {
        match self.format {
            Format::Csv(writer, _) => {
                Ok(writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
            }
            Format::JsonLines(file) => Ok(file),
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
