//! Where results go. Files are opened before the work and take their names only after it.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};
use lindley::{Error, Lists, OutputFile, Report, Result};
use same_file::Handle;

use super::context::Context;
use super::flags::Flags;
use super::signals;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
    Csv,
    #[value(hide = true)]
    Ssq1,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct FormatArgs {
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs {
    #[command(flatten)]
    pub format: FormatArgs,
    /// Draw the chart, as .svg or .png
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub plot: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct MetricArgs {
    /// The figure that the table and the plot of a list show, such as delay.p95
    #[arg(long, value_name = "PATH")]
    metric: Option<String>,
}

impl MetricArgs {
    pub fn lists<S>(&self, flags: &Flags<S>) -> Lists {
        let lists =
            flags.given.iter().fold(Lists::default(), |lists, (name, list)| lists.with(name, list));
        self.metric.iter().fold(lists, |lists, path| lists.showing(path))
    }
}

/// What a command leaves to be shown, once its files are written.
pub(super) enum CommandOutput {
    /// The format is `None` if something else went to standard output.
    Report(Report, Option<Format>),
    Text(String),
    Silent,
}

/// The outputs of one command.
pub(super) struct Outputs {
    inputs: Vec<PathBuf>,
    /// The files started so far, by their full names.
    started: Vec<PathBuf>,
    /// `None` if something else goes to standard output.
    format: Option<Format>,
    plot: Option<OutputFile>,
    written: Vec<OutputFile>,
    is_own_process: bool,
}

impl FormatArgs {
    pub fn open(&self, context: &Context, inputs: &[PathBuf]) -> Result<Outputs> {
        if self.format == Format::Ssq1 {
            return Err(Error::usage("--format ssq1 is for replay"));
        }
        Ok(Outputs::new(context, inputs, Some(self.format)))
    }
}

impl OutputArgs {
    pub fn open(&self, context: &Context, inputs: &[PathBuf]) -> Result<Outputs> {
        self.format.open(context, inputs)?.with_plot(self.plot.as_deref())
    }
}

impl Outputs {
    pub fn new(context: &Context, inputs: &[PathBuf], format: Option<Format>) -> Self {
        Self {
            inputs: inputs.iter().cloned().chain(files_in_flags(context)).collect(),
            started: Vec::new(),
            format,
            plot: None,
            written: Vec::new(),
            is_own_process: context.bar.is_some(),
        }
    }

    pub fn with_plot(mut self, path: Option<&Path>) -> Result<Self> {
        if path.is_some_and(|path| {
            !path.extension().is_some_and(|kind| {
                kind.eq_ignore_ascii_case("svg") || kind.eq_ignore_ascii_case("png")
            })
        }) {
            return Err(Error::usage("--plot needs a file named .svg or .png"));
        }
        self.plot = path.map(|path| self.create("--plot", path)).transpose()?;
        Ok(self)
    }

    /// Starts a file. `-` is standard output, in place of the report.
    pub fn create(&mut self, flag: &str, path: &Path) -> Result<OutputFile> {
        let full = OutputFile::destination(path)?;
        if self.started.contains(&full)
            && !path.metadata().is_ok_and(|existing| !existing.is_file())
        {
            return Err(Error::usage(format!(
                "{flag} {} is where another output goes",
                path.display()
            )));
        }
        self.started.push(full);
        if path == "-" {
            self.format = None;
            return Ok(OutputFile::stream(std::io::stdout()));
        }
        // Opening a pipe to compare it would block.
        let handle = |path: &Path| {
            if path == "-" {
                Handle::stdin().ok()
            } else {
                Handle::from_path(path.is_file().then_some(path)?).ok()
            }
        };
        if handle(path).is_some_and(|output| {
            self.inputs.iter().any(|input| handle(input).as_ref() == Some(&output))
        }) {
            return Err(Error::usage(format!(
                "{flag} {} would write over an input",
                path.display()
            )));
        }
        if self.is_own_process {
            signals::discard_files_when_stopped();
        }
        OutputFile::create(path)
    }

    /// Takes a file that has been written, to be finished with the others.
    pub fn add(&mut self, file: OutputFile) {
        self.written.push(file);
    }

    pub fn finish(mut self, report: Report) -> Result<CommandOutput> {
        if let Some(mut plot) = self.plot.take() {
            report.write_plot(&mut plot)?;
            self.written.push(plot);
        }

        // If one cannot be written, none appears.
        self.written.iter_mut().try_for_each(OutputFile::flush)?;
        self.written.into_iter().try_for_each(OutputFile::finish)?;
        Ok(CommandOutput::Report(report, self.format))
    }
}

/// The files that flags read, which are inputs too.
fn files_in_flags(context: &Context) -> Vec<PathBuf> {
    let words: Vec<String> = context.words().collect();
    let is_input =
        |flag: &str| ["--schedule", "--rate-profile", "--network", "--preset"].contains(&flag);
    let file = |[before, word]: &[String; 2]| match word
        .split_once("empirical:")
        .or(word.split_once('=').filter(|flag| is_input(flag.0)))
    {
        Some((_, path)) => Some(path.into()),
        None => is_input(before).then(|| word.into()),
    };
    words.array_windows().filter_map(file).collect()
}
