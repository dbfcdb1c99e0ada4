//! Where the answer would lie on other days.

use rayon::prelude::*;

use super::search::Search;
use crate::error::{ErrorKind, Result};
use crate::figures::Between;
use crate::replay::{Collect, Ensemble, Plan};
use crate::trace::Loaded;

/// The factors by which a day's search moves away from the answer. Going up makes jobs, so it stops sooner.
const STRIDES: [f64; 7] = [1.15, 1.3, 1.6, 2.0, 4.0, 10.0, 100.0];
const STRIDES_UP: usize = 4;

/// The range of the answer `best`, if it is unsure, and whether that is of days.
pub(super) fn range_of_answer(
    search: &Search<'_>,
    trace: &Loaded,
    best: i64,
) -> Result<Option<(Between, bool)>> {
    let Search { vary, scenario, .. } = *search;
    // The answer itself may be no what-if, as a factor of 1 is not.
    let plan = Plan::new(&vary.applied(scenario, if best == 0 { 1 } else { best }), &trace.info)?;
    let Some(ensemble) = Ensemble::new(trace, &plan)? else { return Ok(None) };
    let limits =
        (0..ensemble.count).into_par_iter().map(|number| limit_of(search, &ensemble, number, best));
    let limits: Vec<_> =
        limits.map(|step| Ok(step?.map(|step| vary.value(step)))).collect::<Result<_>>()?;
    // The ends of a sample's range are scaled, and must again be values that can be set.
    let range = ensemble
        .range(&limits, vary.value(best))
        .map(|range| Between { low: vary.rounded(range.low), high: vary.rounded(range.high) });
    Ok(range.map(|range| (range, ensemble.is_of_days)))
}

/// The hardest step that one outcome bears, to about two digits. It is the last one tried if none ends the search.
fn limit_of(
    search: &Search<'_>,
    ensemble: &Ensemble,
    number: usize,
    best: i64,
) -> Result<Option<i64>> {
    let Search { vary, scenario, range: (lightest, hardest), .. } = *search;
    let is_met = |step| match ensemble.replay(
        &vary.applied(scenario, step),
        Collect::no_classes(),
        number,
    ) {
        Err(error) if error.kind() != ErrorKind::Cancelled => Result::Ok(None),
        outcome => Ok(outcome?.met),
    };
    let Some(goes_up) = is_met(best)? else { return Ok(None) };
    let (mut near, mut far) = (best, None);
    for &times in &STRIDES[..if goes_up { STRIDES_UP } else { STRIDES.len() }] {
        let step = match goes_up {
            true => vary.step_times(near, times).max(near + 1),
            false => vary.step_times(near, 1.0 / times).min(near - 1),
        };
        let step = step.clamp(lightest, hardest);
        if is_met(step)? != Some(goes_up) {
            far = Some(step);
            break;
        }
        near = step;
    }
    let Some(far) = far else { return Ok(Some(near)) };
    let (mut met, mut missed) = (near.min(far), near.max(far));
    while missed > vary.step_times(met, 1.02).max(met + 1) {
        let middle = met.midpoint(missed);
        *(if is_met(middle)? == Some(true) { &mut met } else { &mut missed }) = middle;
    }
    Ok(Some(met))
}
