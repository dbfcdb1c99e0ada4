//! A figure against intensity: of the trace with its service times scaled, and by the formulas.

use super::comparison::{LoadCurves, Plotted};
use super::formulas::Formulas;

use crate::error::Result;
use crate::replay::{Plan, Scenario, Summary, mean_times_at, prepare};
use crate::trace::Loaded;

/// How many replays a set of curves takes, at most.
pub(super) const REPLAYS: u64 = 11;

/// The mean response against intensity. `replay` is that of the scenario, with its plot.
pub(crate) fn response_curves(
    as_read: &Loaded,
    scenario: &Scenario,
    replay: &Summary,
) -> Result<LoadCurves> {
    let plan = Plan::new(scenario, &as_read.info)?;
    plan.require_one_node("a comparison with the formulas")?;
    as_read.progress.begin("comparing", REPLAYS);
    let (trace, plan) = prepare(as_read, plan)?;
    let formulas = Formulas::new(&trace, replay, plan)?;
    load_curves(&trace.without_overlap_check(), scenario, replay, &formulas, Plotted::Response)
}

pub(super) fn load_curves(
    trace: &Loaded,
    scenario: &Scenario,
    replay: &Summary,
    formulas: &Formulas,
    plotted: Plotted,
) -> Result<LoadCurves> {
    let mut intensities = formulas.plotted_intensities();
    intensities.retain(|_| replay.intensity.is_some());
    let means = mean_times_at(trace, scenario, &intensities)?.into_iter();
    let means = means.map(|[delay, response]| plotted.pick(delay, response).unwrap_or(f64::NAN));
    let predictions = formulas.predictions(None).0.into_iter().map(|(_, model)| model.means);
    Ok(LoadCurves {
        plotted,
        today: replay.intensity.zip(plotted.pick(replay.delay.mean, replay.response.mean)),
        predicted: predictions
            .filter_map(|means| plotted.pick(means.delay.mean, means.response.mean))
            .collect(),
        rescaled: intensities.into_iter().zip(means).collect(),
        models: formulas.curves(plotted),
    })
}
