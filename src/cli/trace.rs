//! The flags that say how to read a trace.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::ValueHint;
use lindley::{Error, ReadOptions, Report, Result, Scenario, Trace};

use super::context::Context;
use super::flags::Flags;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct TraceArgs {
    /// A file, or - for standard input; several files are one trace
    #[arg(value_name = "TRACE", required = true, value_hint = ValueHint::FilePath)]
    pub paths: Vec<PathBuf>,

    #[command(flatten)]
    options: Flags<ReadOptions>,
    /// The only column to read, if it is not read as jobs.
    #[arg(skip)]
    pub column: Option<String>,
}

impl TraceArgs {
    pub fn has_groups(&self) -> bool {
        self.options.has("by")
    }

    /// Its columns are those that the stations of the scenario's network need.
    pub fn open(&self, context: &Context, scenario: &Scenario) -> Result<Trace> {
        if self.paths.iter().filter(|path| *path == "-").count() > 1 {
            return Err(Error::usage("standard input can be read only once"));
        }
        if self.paths.iter().any(|path| path == "-") && std::io::stdin().is_terminal() {
            // The progress bar would draw over what is being typed.
            context.clear_bar();
        }
        let mut options = self.options.settings()?;
        options.network = scenario.network.clone();
        options.progress = context.progress.clone();
        if let Some(column) = &self.column {
            options = options.of_column(column);
        }
        Ok(match &context.input {
            Some(input) => Trace::unread(vec![input.clone()], options),
            None => Trace::open_with(&self.paths, options),
        })
    }

    /// Runs a study on the trace, or on each of its groups.
    pub fn study<R: Into<Report>>(
        &self,

        context: &Context,
        scenario: &Scenario,
        mut study: impl FnMut(&Trace, Option<&str>) -> Result<R>,
    ) -> Result<Report> {
        let trace = self.open(context, scenario)?;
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
