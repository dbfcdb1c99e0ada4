//! Times and rates of a model that are given with units.

use std::borrow::Cow;

use super::model::Model;
use super::spec::Exact;
use crate::error::{Error, Result};
use crate::settings::Setting;
use crate::time::{Decimal, Time, parse_rate};

/// The settings that are times, and those that are rates.
const TIMES: [&str; 6] = ["service-mean", "patience-mean", "vacation-mean", "cdf", "within", "at"];
const RATES: [&str; 2] = ["arrival-rate", "service-rate"];

/// Spells `3min` in seconds and `100/h` per second, and notes what they are exactly.
pub(super) fn in_seconds<'a>(
    model: &mut Model,
    setting: &'static Setting,
    value: &'a str,
) -> Result<Cow<'a, str>> {
    let name = setting.name.as_str();
    let exact = match name {
        _ if RATES.contains(&name) => parse_rate(value).map(|(over, under)| Exact { over, under }),
        _ if TIMES.contains(&name) => {
            let amount = value.parse::<Time>().ok().and_then(|time| time.amount());
            amount.filter(|amount| amount.1).map(|(over, _)| Exact { over, under: Decimal::ONE })
        }
        _ => None,
    };
    model.with_units.retain(|(known, _)| *known != name);
    model.with_units.extend(exact.map(|exact| (name, exact)));
    Ok(exact.map_or(value.into(), |exact| exact.value().to_string().into()))
}

/// The value of a flag as it was written, so that 120/h times 30s is 1.
pub(super) fn exact_value(model: &Model, flag: &str, value: f64) -> Exact {
    let written =
        model.with_units.iter().find(|(name, exact)| flag[2..] == **name && exact.value() == value);
    written.map_or_else(|| Exact::of(value), |written| written.1)
}

pub(crate) fn has_units(model: &Model) -> bool {
    !model.with_units.is_empty()
        || model.service.iter().chain(&model.interarrival).any(|given| given.has_unit)
}

/// Refuses a bare number beside one with a unit.
pub(super) fn check_units(model: &Model) -> Result<()> {
    let Some((with, _)) = model.with_units.first() else { return Ok(()) };
    let values = [
        model.service_mean,
        model.patience_mean,
        model.vacation_mean,
        model.cdf,
        model.within,
        model.at,
        model.arrival_rate,
        model.service_rate,
    ];
    let numbers = TIMES
        .into_iter()
        .chain(RATES)
        .zip(values)
        .filter(|(_, value)| value.is_some_and(|value| value != 0.0));
    let bare = numbers
        .map(|(name, _)| name)
        .filter(|name| model.with_units.iter().all(|known| known.0 != *name));
    let distributions = [("service", &model.service), ("interarrival", &model.interarrival)];
    let bare_distributions = distributions
        .into_iter()
        .filter(|(_, given)| given.as_ref().is_some_and(|given| !given.has_unit));
    match bare.chain(bare_distributions.map(|(name, _)| name)).next() {
        Some(bare) => Err(Error::usage(format!("--{bare} needs a unit, since --{with} has one"))
            .hint("a time such as 3min, or a rate such as 100/h")),
        None => Ok(()),
    }
}
