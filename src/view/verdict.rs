//! The verdict of a comparison, in one or two plain sentences.

use std::fmt;

use crate::study::{Cause, Finding, Verdict};
use crate::words::figure;

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&finding(self))?;
        match self.0 {
            Finding::NoDelay { model, is_expected: false, is_regular: true } => write!(
                f,
                " {model} expects some delay because its arrivals are random, and these are more \
                 regular."
            ),
            Finding::Misses { nearest: Some((other, miss)), .. } => {
                write!(f, " The nearest formula is {other}, within {}.", at_most(miss))
            }
            Finding::Misses { is_far: true, .. } => {
                f.write_str(" Trust the replay: no formula comes near.")
            }
            _ => Ok(()),
        }
    }
}

/// The first sentence.
pub(super) fn finding(verdict: &Verdict) -> String {
    match verdict.0 {
        Finding::Overload(intensity) => format!(
            "No formula applies: at an intensity of {} work arrives faster than it is served, \
             so there is no steady state.",
            figure(intensity)
        ),
        Finding::TooLittle => "No formula applies: there are too few jobs, or no time between \
                               them or in their service."
            .into(),
        Finding::NoDelay { model, is_expected: true, .. } => {
            format!("No job was delayed, as {model} says.")
        }
        Finding::NoDelay { is_regular: true, .. } => "No job was delayed.".into(),
        Finding::NoDelay { model, .. } => {
            format!("No job was delayed, though {model} expects some delay in the long run.")
        }
        Finding::Fits { model, error } => {
            format!("{model} fits: its mean delay is within {} of the replay's.", at_most(error))
        }
        Finding::Misses { model, error, cause, .. } => {
            format!("{model} is {} here because {}.", size(error), because(cause, error < 0.0))
        }
    }
}

fn at_most(error: f64) -> String {
    format!("{:.0}%", (100.0 * error.abs()).ceil().max(1.0))
}

fn size(error: f64) -> String {
    match error {
        ..-0.995 => "over 99% too low".into(),
        ..0.0 => format!("{:.0}% too low", -100.0 * error),
        ..3.0 => format!("{:.0}% too high", 100.0 * error),
        _ => format!("{:.0} times too high", error + 1.0),
    }
}

fn because(cause: Cause, is_low: bool) -> String {
    let either = |low: &'static str, high: &'static str| if is_low { low } else { high };
    match cause {
        Cause::Chance => "a trace this short varies that much by chance",
        Cause::OrderOfService => either(
            "long jobs come together, or when arrivals are dense",
            "the order of the service times is kinder than chance",
        ),
        Cause::OrderOfGaps => either(
            "arrivals come in bursts or follow a trend",
            "arrivals are spread more evenly than by chance",
        ),
        Cause::SpreadOfService(cv) => {
            let how = either("more", "less");
            return format!("service times vary {how} than it assumes (cv {}, not 1)", figure(cv));
        }
        Cause::SpreadOfGaps(cv) => {
            let how = either("come in bursts", "are more regular than random ones");
            return format!("arrivals {how} (the cv of their gaps is {}, not 1)", figure(cv));
        }
        Cause::Other => either(
            "its assumptions about the gaps or the node do not hold, whatever the order of the jobs",
            "the trace is too short to reach the steady state, or its node has limits that the \
             formula lacks",
        ),
    }
    .into()
}
