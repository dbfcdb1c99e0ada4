//! The result of any study, behind one type.

use std::io::Write;

use crate::analytic::{ModelSolution, NetworkSolution};
use crate::error::{Error, Result};
use crate::plot::{Figure, figure_png, figure_svg};
use crate::query::{Rows, path};
use crate::replay::Summary;
use crate::study::{
    ChainSolution, ColumnFits, Comparison, Fits, Headroom, Laws, Simulation, Sizing, Staffed,
};
use crate::view::{Groups, View, ssq1};
use crate::warning::Warning;
use crate::write::{OutputFile, TIMELINE_FORMATS, html, write_csv, write_timeline};

/// The result of any study, ready to be read by path, printed, exported or plotted.
///
/// A *path* is JSON keys joined by dots, such as `response.p99` or `rows.0.delay.mean`.
pub struct Report(pub(crate) Box<dyn View>);

macro_rules! reports {
    ($($result:ty),+) => {$(
        impl From<$result> for Report {
            fn from(result: $result) -> Self {
                Self::of(result)
            }
        }
    )+};
}

reports!(Summary, Headroom, Comparison, Fits, Simulation, ModelSolution, NetworkSolution, Laws);
reports!(Rows<Summary>, Rows<ModelSolution>, Rows<NetworkSolution>, Rows<Simulation>);
reports!(ColumnFits, ChainSolution, Staffed, Sizing, Rows<Sizing>);

impl Report {
    /// The extensions that [`write_timeline`](Self::write_timeline) can honour.
    pub const TIMELINE_FORMATS: &[&str] = TIMELINE_FORMATS;

    pub(crate) fn of(result: impl View + 'static) -> Self {
        Self(Box::new(result))
    }

    /// Sets the reports of a trace's [groups](crate::Trace::groups) side by side.
    pub fn of_groups(groups: Vec<(String, Self)>) -> Self {
        Self::of(Groups(groups.into_iter().map(|(name, report)| (name, report.0)).collect()))
    }

    /// The number at a path, unless there is none or it is undefined.
    pub fn number(&self, path: &str) -> Option<f64> {
        path::lookup(&self.0.json(), path)?.as_f64()
    }

    /// The warnings for the reader of this result.
    pub fn warnings(&self) -> Vec<Warning> {
        self.0.warnings()
    }

    /// Whether the consistency checks of every replay in it hold.
    pub fn checks_hold(&self) -> bool {
        self.0.checks_hold()
    }

    /// Whether it is a replay, or those of some groups, that misses a target.
    pub fn misses_a_target(&self) -> bool {
        self.0.replays().iter().any(|(_, summary)| summary.met == Some(false))
    }

    /// Writes it as JSON, with full precision and `null` for what is undefined.
    pub fn write_json(&self, mut out: impl Write) -> Result<()> {
        self.0.write_json(&mut out).map_err(std::io::Error::from)?;
        Ok(writeln!(out)?)
    }

    /// Writes it as CSV: a line for each result or row, headed by paths.
    pub fn write_csv(&self, out: impl Write) -> Result<()> {
        write_csv(&|row| self.0.rows(row), out)
    }

    /// Writes a replay as the textbook's program `ssq1` prints it.
    pub fn write_ssq1(&self, mut out: impl Write) -> Result<()> {
        let [(None, summary)] = self.0.replays()[..] else {
            return Err(Error::usage("--format ssq1 is for one replay, without --by"));
        };
        Ok(out.write_all(ssq1(summary).as_bytes())?)
    }

    /// Writes the timeline that a replay [kept](crate::Replay::bucket): as JSON Lines to a file
    /// named `.jsonl`, as a JSON array to one named `.json`, and else as CSV.
    pub fn write_timeline(&self, file: &mut OutputFile) -> Result<()> {
        write_timeline(&self.0.replays(), file)
    }

    /// Writes it as one page of HTML. That of a [`report`](crate::report()) has every study.
    pub fn write_html(&self, mut out: impl Write) -> Result<()> {
        Ok(out.write_all(html(&self.0.page())?.as_bytes())?)
    }

    /// Its chart, as SVG. A replay, a comparison, a model or a network has one only if its settings
    /// asked for a `plot`.
    ///
    /// ```
    /// use lindley::{Replay, Report, Trace};
    ///
    /// let trace = Trace::from_jobs([(0.0, 4.0), (1.0, 3.0)])?;
    /// let summary = Replay::default().with_plot(true).run(&trace, &Default::default())?;
    /// assert!(Report::from(summary).svg()?.starts_with("<svg"));
    /// # Ok::<(), lindley::Error>(())
    /// ```
    pub fn svg(&self) -> Result<String> {
        figure_svg(&self.figure()?)
    }

    fn figure(&self) -> Result<Figure> {
        self.0.figure().ok_or_else(|| Error::usage("--plot: this result has no chart"))
    }

    /// Draws its chart, as SVG or PNG by the file's name.
    pub fn write_plot(&self, file: &mut OutputFile) -> Result<()> {
        match file.extension().as_str() {
            "svg" => Ok(file.write_all(self.svg()?.as_bytes())?),
            "png" => figure_png(&self.figure()?, file),
            _ => Err(Error::usage("--plot needs a file named .svg or .png")),
        }
    }
}

/// The text report.
impl std::fmt::Display for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.document().fmt(f)
    }
}

impl std::fmt::Debug for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Report({})", self.0.json())
    }
}
