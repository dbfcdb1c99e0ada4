//! The flags that say how to read a trace.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::ValueHint;
use lindley::{Error, ReadOptions, Report, Result, Trace};

use super::Context;
use super::scenario::parsed;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct TraceArgs {
    /// A file, or - for standard input; several files are one trace
    #[arg(value_name = "TRACE", required = true, value_hint = ValueHint::FilePath)]
    pub paths: Vec<PathBuf>,

    #[command(flatten)]
    columns: Columns,

    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Columns (COL is a name, a position such as 1 or -1, a JSON path, \
                               or date+time)")]
struct Columns {
    /// When a job arrives
    #[arg(long, value_name = "COL", allow_negative_numbers = true)]
    arrival: Option<String>,
    /// Or the gap since the arrival before
    #[arg(long, value_name = "COL", allow_negative_numbers = true, conflicts_with = "arrival")]
    interarrival: Option<String>,
    /// Its service time, or a weighted sum: '0.02*tokens + 0.05'
    #[arg(long, value_name = "COL", allow_negative_numbers = true)]
    service: Option<String>,
    /// When its service began
    #[arg(long, value_name = "COL", allow_negative_numbers = true)]
    start: Option<String>,
    /// Or how long after its arrival
    #[arg(long, value_name = "COL", allow_negative_numbers = true)]
    delay: Option<String>,
    /// When it left
    #[arg(long, value_name = "COL", allow_negative_numbers = true)]
    completion: Option<String>,
    /// Completion minus arrival, which is what server logs hold
    #[arg(long, value_name = "COL", allow_negative_numbers = true)]
    response: Option<String>,
    /// Its class: a number, the highest served first
    #[arg(long, value_name = "COL", allow_negative_numbers = true)]
    priority: Option<String>,
    /// Study each group, such as a day or a host, by itself
    #[arg(long, value_name = "COL", allow_negative_numbers = true)]
    by: Option<String>,
    /// Keep only rows where COL=V, or COL!=V; may be repeated
    #[arg(long = "where", value_name = "COL=V", allow_hyphen_values = true)]
    filters: Vec<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
struct Reading {
    /// A known log: jmeter, k6, nginx, apache, haproxy, swf or sacct
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// For free text: named groups are the columns
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    pattern: Option<String>,
    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Unit of numeric instants: ns, us, ms, s, min, h or d
    #[arg(long, value_name = "U")]
    time_unit: Option<String>,
    /// Unit of numeric durations
    #[arg(long, value_name = "U")]
    duration_unit: Option<String>,
    /// A strftime pattern for instants: '%d/%m/%Y %H:%M'
    #[arg(long, value_name = "FMT")]
    time_format: Option<String>,
    /// point or comma, where 1,234 could be either
    #[arg(long, value_name = "MARK")]
    decimal_mark: Option<String>,
    /// A code page that is not Western, such as shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// How the logged system served: fcfs, ps or unqueued
    #[arg(long, value_name = "HOW")]
    logged_as: Option<String>,
    /// How many servers the logged system had [default: 1]
    #[arg(long, value_name = "N")]
    logged_servers: Option<u32>,
    /// Where the clock starts: 0, first, or a time
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    origin: Option<String>,
    /// Spread arrivals at random within their stamps' resolution
    #[arg(long)]
    spread: bool,
    /// Count bad rows instead of stopping at the first
    #[arg(long)]
    skip_bad_rows: bool,
    /// Accept any order from a pipe too, spilling to temporary files
    #[arg(long)]
    sort: bool,
}

impl TraceArgs {
    pub fn has_groups(&self) -> bool {
        self.columns.by.is_some()
    }

    pub fn open(&self, seed: Option<u64>, context: &Context<'_>) -> Result<Trace> {
        if self.paths.iter().filter(|path| *path == "-").count() > 1 {
            return Err(Error::usage("standard input can be read only once"));
        }
        if self.paths.iter().any(|path| path == "-") && std::io::stdin().is_terminal() {
            // It would draw over what is being typed.
            context.bar.clear();
        }
        let columns = &self.columns;
        let reading = &self.reading;
        let mut options = ReadOptions::default();
        for (option, flag) in [
            (&mut options.arrival, &columns.arrival),
            (&mut options.interarrival, &columns.interarrival),
            (&mut options.service, &columns.service),
            (&mut options.start, &columns.start),
            (&mut options.delay, &columns.delay),
            (&mut options.completion, &columns.completion),
            (&mut options.response, &columns.response),
            (&mut options.priority, &columns.priority),
            (&mut options.by, &columns.by),
            (&mut options.preset, &reading.preset),
            (&mut options.pattern, &reading.pattern),
            (&mut options.sheet, &reading.sheet),
            (&mut options.time_format, &reading.time_format),
            (&mut options.encoding, &reading.encoding),
        ] {
            option.clone_from(flag);
        }
        options.filters.clone_from(&columns.filters);
        options.time_unit = parsed("--time-unit", &reading.time_unit)?;
        options.duration_unit = parsed("--duration-unit", &reading.duration_unit)?;
        options.decimal_mark = parsed("--decimal-mark", &reading.decimal_mark)?;
        options.logged_as = parsed("--logged-as", &reading.logged_as)?;
        options.origin = parsed("--origin", &reading.origin)?;
        options.logged_servers = reading.logged_servers;
        options.spread = reading.spread;
        options.skip_bad_rows = reading.skip_bad_rows;
        options.sort = reading.sort;
        options.seed = seed;
        options.progress = context.progress.clone();
        Ok(Trace::open_with(&self.paths, options))
    }

    /// Runs a study on the trace, or on each of its groups.
    pub fn study<R: Into<Report>>(
        &self,
        seed: Option<u64>,
        context: &Context<'_>,
        mut study: impl FnMut(&Trace, Option<&str>) -> Result<R>,
    ) -> Result<Report> {
        let trace = self.open(seed, context)?;
        if !self.has_groups() {
            return Ok(study(&trace, None)?.into());
        }
        let each = |(name, group): (String, Trace)| {
            let report = study(&group, Some(&name))
                .map_err(|error| error.about(format!("group {name:?}")))?
                .into();
            Ok((name, report))
        };
        Ok(Report::of_groups(trace.groups()?.into_iter().map(each).collect::<Result<_>>()?))
    }
}
