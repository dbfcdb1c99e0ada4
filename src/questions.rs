//! The studies whose results are read through a [`Report`].

use crate::analytic::Model;
use crate::error::Result;
use crate::query::{Lists, Target};
use crate::replay::Scenario;
use crate::report::Report;
use crate::study;
use crate::study::{Compare, Fit, Laws, Network, Simulate, Vary};
use crate::trace::Trace;
use crate::workload::Workload;

/// Replays every combination of `lists` on top of `base`, parsing the trace once.
///
/// ```
/// use lindley::{Lists, Scenario, Trace};
///
/// let trace = Trace::from_jobs([(0.0, 2.0), (1.0, 2.0)])?;
/// let lists = Lists::default().with("scale-service", "1:3");
/// let rows = lindley::sweep(&trace, &Scenario::default(), &lists)?;
/// assert_eq!(rows.number("rows.2.delay.max"), Some(5.0));
/// # Ok::<(), lindley::Error>(())
/// ```
pub fn sweep(trace: &Trace, base: &Scenario, lists: &Lists) -> Result<Report> {
    study::sweep(trace, base, lists).map(Report::of)
}

/// Finds the largest factor, to four digits and rounded down, or the fewest servers that meet a
/// target. The answer is at the path `limit.value`, and the replay there under `limit.result`.
pub fn headroom(trace: &Trace, scenario: &Scenario, vary: Vary, target: &Target) -> Result<Report> {
    study::headroom(trace, scenario, vary, target).map(Report::of)
}

impl Compare {
    /// Compares a trace.
    pub fn run(&self, trace: &Trace, scenario: &Scenario) -> Result<Report> {
        study::compare(trace, scenario, self.plot).map(Report::of)
    }
}

impl Fit {
    /// Fits a trace, after the what-ifs of `scenario` and inside its window.
    pub fn run(&self, trace: &Trace, scenario: &Scenario) -> Result<Report> {
        study::fit(self, trace, scenario).map(Report::of)
    }
}

impl Simulate {
    /// Simulates the node of `scenario` on the jobs of `workload`.
    ///
    /// ```
    /// let mut workload = lindley::Workload::default();
    /// workload.interarrival = Some("exp:2".parse()?);
    /// workload.service = Some("exp:1".parse()?);
    /// workload.jobs = Some(20_000);
    /// let estimate = lindley::Simulate::default().run(&workload, &Default::default())?;
    /// // M/M/1 at an intensity of a half.
    /// assert!((estimate.number("response.mean").unwrap() - 2.0).abs() < 0.1);
    /// # Ok::<(), lindley::Error>(())
    /// ```
    pub fn run(&self, workload: &Workload, scenario: &Scenario) -> Result<Report> {
        study::simulate(self, workload, scenario).map(Report::of)
    }
}

/// Makes every study of a trace, or of each of its groups, for [`Report::write_html`]. The page
/// gives `command` as the way to make it again.
pub fn report(trace: &Trace, scenario: &Scenario, command: &str) -> Result<Report> {
    study::full_study(trace, scenario, command).map(Report::of)
}

/// Solves one station, or one for each combination of `lists`.
pub fn model(model: &Model, lists: &Lists) -> Result<Report> {
    study::model(model, lists).map(Report::of_solved)
}

/// Solves a network, or solves it for each value of a list of `population` or `arrival-rate`.
pub fn network(network: &Network, lists: &Lists) -> Result<Report> {
    study::network(network, lists).map(Report::of_solved)
}

/// Derives all that the operational laws give from some measured figures, each named as its key is:
/// `time`, `arrivals`, `completions`, `busy_time`, `job_time`, `arrival_rate`, `throughput`,
/// `response`, `delay`, `in_node`, `in_queue`, `utilization`, `service`, `visits`,
/// `device_throughput`, `demand`, `population` or `think_time`.
///
/// ```
/// let derived = lindley::laws(&[("throughput", 18.0), ("in_node", 9.0)])?;
/// assert_eq!(derived.number("response"), Some(0.5));
/// # Ok::<(), lindley::Error>(())
/// ```
pub fn laws(given: &[(&str, f64)]) -> Result<Report> {
    Laws::of(given).map(Report::of)
}
