//! The unit of the bare number that ends a line of an access log. Servers that write the same shape differ in it.

use super::doubts::{median, quantile};
use super::misfit::Misfit;
use crate::error::{Error, Result};
use crate::time::Unit;
use crate::trace::role::ColumnRole;
use crate::warning::Warning;

const IN_MILLISECONDS: &str =
    "Jetty, Tomcat before 10, gunicorn's %(M)s and %{ms}T write milliseconds";

/// Whether whole numbers that would be Apache's microseconds are milliseconds. `rows` pair them with their stamps.
pub(super) fn is_in_milliseconds(values: &[f64], rows: &[(f64, f64)]) -> Result<bool> {
    // No server answers in a few microseconds.
    let is_small = median(values) < 50.0
        || 10 * values.iter().filter(|&&value| value < 2.0).count() > values.len();
    if !is_small {
        // A line comes late by as long as its request took. Stamps are whole seconds.
        let [as_microseconds, as_milliseconds] = [1e-6, 1e-3].map(|unit| {
            let rows: Vec<_> = rows.iter().map(|&(stamp, value)| (stamp, value * unit)).collect();
            Misfit::of(&rows, ColumnRole::Arrival, 0.999).out_of_order
        });
        return Ok(as_microseconds > 1 && 10 * as_milliseconds < as_microseconds);
    }
    // Nor do most requests take seconds, and one in ten a minute.
    if median(values) > 2.0 && quantile(values, 0.9) > 60.0 {
        return Ok(true);
    }
    let message = format!(
        "the durations are too small for Apache's microseconds, such as {}; {IN_MILLISECONDS}, and %T seconds",
        quantile(values, 0.0)
    );
    Err(Error::input(message).choices("--duration-unit", &["ms", "s"]))
}

/// Warns if numbers that a preset reads in `unit` are as likely milliseconds.
pub(super) fn doubt(values: &[f64], unit: Unit) -> Option<Warning> {
    let middle = median(values);
    let others = match unit {
        Unit::Microsecond if middle < 5000.0 && quantile(values, 0.99) < 60_000.0 => {
            IN_MILLISECONDS
        }
        // A few lines say little of how quick the quickest are.
        Unit::Second if values.len() >= 20 && middle > 1.5 && quantile(values, 0.0) >= 0.1 => {
            "morgan's :response-time writes milliseconds"
        }
        _ => return None,
    };
    let message = format!(
        "the last field has no unit, and was read in {unit}, so the median is {middle} {unit}; {others}: \
         for such a log, give --duration-unit ms"
    );
    Some(Warning::new("guessed_unit", message))
}
