//! The comparison in one or two plain sentences.

use super::comparison::{Explanation, Prediction};
use super::formulas::Formulas;
use crate::error::figure;
use crate::replay::Summary;

/// A formula that is off by less than this fits.
const CLOSE: f64 = 0.1;

pub(super) fn verdict(
    replay: &Summary,
    formulas: &Formulas,
    models: &[(&'static str, Prediction)],
    explanation: &Explanation,
) -> String {
    let Some((name, model)) = models.iter().rfind(|(_, model)| model.exact) else {
        return String::new();
    };
    let (Some(predicted), Some(delay)) = (model.means.delay.mean, replay.delay.mean) else {
        return match formulas.intensity() {
            Some(intensity) if intensity >= 1.0 => format!(
                "No formula applies: at an intensity of {} work arrives faster than it is served, \
                 so there is no steady state.",
                figure(intensity)
            ),
            _ => "No formula applies: there are too few jobs, or no time between them or in their \
                  service."
                .into(),
        };
    };
    let Some(error) = model.error else {
        return match predicted {
            0.0 => format!("No job was delayed, as {name} says."),
            _ if formulas.gap_cv < 0.85 => format!(
                "No job was delayed. {name} expects some delay because its arrivals are random, \
                 and these are more regular."
            ),
            _ => format!("No job was delayed, though {name} expects some delay in the long run."),
        };
    };
    if error.abs() < CLOSE {
        return format!(
            "{name} fits: its mean delay is within {:.0}% of the replay's.",
            (100.0 * error.abs()).ceil().max(1.0)
        );
    }
    let size = match error {
        ..-0.995 => "over 99% too low".into(),
        ..0.0 => format!("{:.0}% too low", -100.0 * error),
        ..3.0 => format!("{:.0}% too high", 100.0 * error),
        _ => format!("{:.0} times too high", error + 1.0),
    };
    let nearest = models
        .iter()
        .filter_map(|(name, model)| Some((name, model.error?.abs())))
        .min_by(|a, b| a.1.total_cmp(&b.1));
    let second = match nearest {
        Some((other, miss)) if other != name && miss < 2.5 * CLOSE => format!(
            " The nearest formula is {other}, within {:.0}%.",
            (100.0 * miss).ceil().max(1.0)
        ),
        _ if error.abs() >= 2.5 * CLOSE => " Trust the replay: no formula comes near.".into(),
        _ => String::new(),
    };
    format!(
        "{name} is {size} here because {}.{second}",
        cause(name, predicted, delay, formulas, explanation)
    )
}

/// The gap between the replay and the formula has three parts: what goes when service times are
/// shuffled, what goes when gaps are shuffled too, and what is left. The largest is the cause.
fn cause(
    name: &str,
    predicted: f64,
    delay: f64,
    formulas: &Formulas,
    explanation: &Explanation,
) -> String {
    let is_low = predicted < delay;
    let sign = (delay - predicted).signum();
    let service_shuffled = explanation.service_shuffled.unwrap_or(delay);
    let all_shuffled = explanation.all_shuffled.unwrap_or(delay);
    let [of_service, of_gaps, left] =
        [delay - service_shuffled, service_shuffled - all_shuffled, all_shuffled - predicted]
            .map(|part| sign * part);
    let differs = |cv: f64| if is_low { cv > 1.15 } else { cv < 0.85 };
    let gap_cv = formulas.gap_cv;
    let service_cv = formulas.service_cv;
    let blames_service = name != "M/G/1"
        && differs(service_cv)
        && (service_cv.powi(2) - 1.0).abs() > (gap_cv.powi(2) - 1.0).abs();
    if left < of_service.max(of_gaps) {
        return match (of_service > of_gaps, is_low) {
            _ if (delay - all_shuffled).abs()
                < 2.0 * explanation.all_shuffled_sd.unwrap_or(0.0) =>
            {
                "a trace this short varies that much by chance"
            }
            (true, true) => "long jobs come together, or when arrivals are dense",
            (true, false) => "the order of the service times is kinder than chance",
            (false, true) => "arrivals come in bursts or follow a trend",
            (false, false) => "arrivals are spread more evenly than by chance",
        }
        .into();
    }
    match (blames_service, differs(gap_cv), is_low) {
        (true, _, true) => {
            format!("service times vary more than it assumes (cv {}, not 1)", figure(service_cv))
        }
        (true, _, false) => {
            format!("service times vary less than it assumes (cv {}, not 1)", figure(service_cv))
        }
        (_, true, true) => {
            format!("arrivals come in bursts (the cv of their gaps is {}, not 1)", figure(gap_cv))
        }
        (_, true, false) => format!(
            "arrivals are more regular than random ones (the cv of their gaps is {}, not 1)",
            figure(gap_cv)
        ),
        (_, false, false) => "the trace is too short to reach the steady state, or its node has \
                              limits that the formula lacks"
            .into(),
        (_, false, true) => "its assumptions about the gaps or the node do not hold, whatever the \
                             order of the jobs"
            .into(),
    }
}
