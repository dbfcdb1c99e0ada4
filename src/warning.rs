//! Warnings, and gathering those of many results.

use serde::Serialize;

use crate::words::printable;

/// Something that did not stop the run, but that its reader should know.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// A stable name for scripts, such as `overload`.
    pub code: &'static str,
    /// What was seen, the likely cause and what to try.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(code: &'static str, message: impl AsRef<str>) -> Self {
        Self { code, message: printable(message.as_ref()) }
    }

    /// Merges the warnings of many named results, each kind once. Unless all results give it alike,
    /// a warning is prefixed by `whose(first name, number of others that have it)`.
    pub(crate) fn gathered(
        results: impl Iterator<Item = (String, Vec<Self>)>,
        whose: impl Fn(&str, usize) -> String,
    ) -> Vec<Self> {
        // For each kind: its first warning and name, its count, and whether all are identical.
        let mut kinds = Vec::<(Self, String, usize, bool)>::new();
        let mut total = 0;
        for (name, warnings) in results {
            total += 1;
            for (index, warning) in warnings.iter().enumerate() {
                let repeat =
                    warnings[..index].iter().filter(|earlier| earlier.code == warning.code).count();
                match kinds.iter_mut().filter(|kind| kind.0.code == warning.code).nth(repeat) {
                    Some((first, _, count, is_same)) => {
                        *count += 1;
                        *is_same &= first == warning;
                    }
                    None => kinds.push((warning.clone(), name.clone(), 1, true)),
                }
            }
        }
        let told = |(warning, name, count, is_same): (Self, String, usize, bool)| match is_same
            && count == total
        {
            true => warning,
            false => {
                Self::new(warning.code, format!("{}: {}", whose(&name, count - 1), warning.message))
            }
        };
        kinds.into_iter().map(told).collect()
    }
}

/// What is said beside figures that a consistency check has found wrong.
pub const CHECK_FAILED: &str = "a consistency check failed, so these figures cannot be trusted";
