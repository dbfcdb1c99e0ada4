//! Whether the formula fits the replay, and if not, why.

use super::comparison::{Cause, Explanation, Finding, Prediction, Verdict};
use super::formulas::Formulas;
use crate::replay::Summary;

/// A formula that is off by less than this fits.
const CLOSE: f64 = 0.1;
/// One that is off by less than this is worth naming.
const NEAR: f64 = 0.25;

pub(super) fn verdict(
    replay: &Summary,
    formulas: &Formulas,
    models: &[(&'static str, Prediction)],
    explanation: &Explanation,
) -> Verdict {
    let exact = models.iter().rfind(|(_, model)| model.exact);
    let both = exact.and_then(|(_, model)| model.means.delay.mean.zip(replay.delay.mean));
    let Some((&(model, ref prediction), (predicted, delay))) = exact.zip(both) else {
        let overload = formulas.intensity().filter(|&intensity| intensity >= 1.0);
        return Verdict(overload.map_or(Finding::TooLittle, Finding::Overload));
    };
    let Some(error) = prediction.error else {
        let is_regular = formulas.gap_cv < 0.85;
        return Verdict(Finding::NoDelay { model, is_expected: predicted == 0.0, is_regular });
    };
    if error.abs() < CLOSE {
        return Verdict(Finding::Fits { model, error });
    }
    let nearest = models
        .iter()
        .filter_map(|(name, model)| Some((*name, model.error?.abs())))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .filter(|&(other, miss)| other != model && miss < NEAR);
    let cause = cause(model, predicted, delay, formulas, explanation);
    Verdict(Finding::Misses { model, error, cause, nearest, is_far: error.abs() >= NEAR })
}

/// The gap between the replay and the formula has three parts: what goes when service times are
/// shuffled, what goes when gaps are shuffled too, and what is left. The largest is the cause.
fn cause(
    model: &str,
    predicted: f64,
    delay: f64,
    formulas: &Formulas,
    explanation: &Explanation,
) -> Cause {
    let service_shuffled = explanation.service_shuffled.unwrap_or(delay);
    let all_shuffled = explanation.all_shuffled.unwrap_or(delay);
    let [of_service, of_gaps, left] =
        [delay - service_shuffled, service_shuffled - all_shuffled, all_shuffled - predicted]
            .map(|part| (delay - predicted).signum() * part);
    if left < of_service.max(of_gaps) {
        let chance = 2.0 * explanation.all_shuffled_sd.unwrap_or(0.0);
        return match of_service > of_gaps {
            _ if (delay - all_shuffled).abs() < chance => Cause::Chance,
            true => Cause::OrderOfService,
            false => Cause::OrderOfGaps,
        };
    }
    let Formulas { gap_cv, service_cv, .. } = *formulas;
    let explains = |cv: f64| if predicted < delay { cv > 1.15 } else { cv < 0.85 };
    let is_odder = (service_cv.powi(2) - 1.0).abs() > (gap_cv.powi(2) - 1.0).abs();
    if model != "M/G/1" && explains(service_cv) && is_odder {
        Cause::SpreadOfService(service_cv)
    } else if explains(gap_cv) {
        Cause::SpreadOfGaps(gap_cv)
    } else {
        Cause::Other
    }
}
