//! The studies for callers that want only a [`Report`] of the result.

use crate::analytic::Model;
use crate::error::Result;
use crate::query::{Lists, Target};
use crate::replay::Scenario;
use crate::report::Report;
use crate::study;
use crate::study::{Compare, Fit, Laws, Network, Simulate, Vary};
use crate::trace::Trace;
use crate::workload::Workload;

/// [`study::sweep`], as a report.
pub fn sweep(trace: &Trace, base: &Scenario, lists: &Lists) -> Result<Report> {
    study::sweep(trace, base, lists).map(Report::from)
}

/// [`study::headroom`], as a report.
pub fn headroom(trace: &Trace, scenario: &Scenario, vary: Vary, target: &Target) -> Result<Report> {
    study::headroom(trace, scenario, vary, target).map(Report::from)
}

impl Compare {
    /// [`study::compare`], as a report.
    pub fn run(&self, trace: &Trace, scenario: &Scenario) -> Result<Report> {
        study::compare(trace, scenario, self).map(Report::from)
    }
}

impl Fit {
    /// [`study::fit`], as a report.
    pub fn run(&self, trace: &Trace, scenario: &Scenario) -> Result<Report> {
        study::fit(trace, scenario, self).map(Report::from)
    }
}

impl Simulate {
    /// [`study::simulate`], as a report.
    pub fn run(&self, workload: &Workload, scenario: &Scenario) -> Result<Report> {
        study::simulate(workload, scenario, self).map(Report::from)
    }

    /// [`study::simulations`], as a report; or that of the one simulation, if there is no list.
    pub fn run_each(
        &self,
        workload: &Workload,
        scenario: &Scenario,
        lists: &Lists,
    ) -> Result<Report> {
        let mut rows = study::simulations(workload, scenario, self, lists)?;
        if rows.grid.axes.is_empty() {
            rows.results.remove(0).map(Report::from)
        } else {
            Ok(rows.into())
        }
    }
}

/// Makes every study of a trace, or of each of its groups, for [`Report::write_html`]. The page
/// gives `command` as the way to make it again.
pub fn report(trace: &Trace, scenario: &Scenario, command: &str) -> Result<Report> {
    study::full_study(trace, scenario, command).map(Report::of)
}

/// [`study::model`], or [`study::models`] if there is a list, as a report. With a target it is
/// [`study::fewest_servers`].
pub fn model(model: &Model, lists: &Lists) -> Result<Report> {
    let seeks =
        model.vary.is_some() || model.target.is_some() || lists.has("vary") || lists.has("target");
    match lists.only(model)? {
        Some(model) if seeks => study::fewest_servers(&model).map(Report::from),
        None if seeks => study::fewest_servers_for_each(model, lists).map(Report::from),
        Some(model) => study::model(&model).map(Report::from),
        None => study::models(model, lists).map(Report::from),
    }
}

/// [`study::network`], or [`study::networks`] if there is a list, as a report.
pub fn network(network: &Network, lists: &Lists) -> Result<Report> {
    match lists.only(network)? {
        Some(network) => study::network(&network).map(Report::from),
        None => study::networks(network, lists).map(Report::from),
    }
}

/// [`study::laws`], as a report. Each figure is named as its field of
/// [`Measurements`](crate::Measurements) is.
pub fn laws(given: &[(&str, f64)]) -> Result<Report> {
    Laws::of(given).map(Report::from)
}
