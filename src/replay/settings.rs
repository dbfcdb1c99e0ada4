//! Settings by the names of their flags, so that lists of any of them can be explored.

use std::str::FromStr;

use super::scenario::Scenario;
use crate::error::{Error, Result, quoted};
use crate::time::Decimal;

/// Reads the value of `--name`.
pub(crate) fn parsed<T: FromStr<Err = Error>>(name: &str, value: &str) -> Result<T> {
    value.parse().map_err(|error: Error| error.about(format!("--{name}")))
}

pub(crate) fn number(name: &str, value: &str) -> Result<f64> {
    Decimal::parse(value.trim().as_bytes()).map(Decimal::to_f64).ok_or_else(|| {
        let error = Error::usage(format!("--{name} takes a number, not {}", quoted(value)));
        if value.contains([',', ':']) {
            error.hint("one value with a decimal point; lists are for sweep, model and network")
        } else {
            error
        }
    })
}

pub(crate) fn numbers(name: &str, list: &str) -> Result<Vec<f64>> {
    list.split(',').map(|value| number(name, value)).collect()
}

pub(crate) fn count<T: TryFrom<u64>>(name: &str, value: &str) -> Result<T> {
    let whole = Some(number(name, value)?)
        .filter(|number| number.fract() == 0.0 && (0.0..1e18).contains(number));
    whole.and_then(|whole| T::try_from(whole as u64).ok()).ok_or_else(|| {
        Error::usage(format!(
            "--{name} takes a whole number, not negative and within its limit, not {}",
            quoted(value)
        ))
    })
}

impl Scenario {
    /// Sets a field as its flag would: `set("scale-service", "1.15")`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let name = &name.replace('_', "-");
        match name.as_str() {
            "order-service" => self.order_service = Some(parsed(name, value)?),
            "order-arrivals" => self.order_arrivals = Some(parsed(name, value)?),
            "scale-rate" => self.scale_rate = Some(number(name, value)?),
            "scale-service" => self.scale_service = Some(number(name, value)?),
            "intensity" => self.intensity = Some(number(name, value)?),
            "discipline" => self.discipline = Some(parsed(name, value)?),
            "quantum" => self.quantum = Some(parsed(name, value)?),
            "servers" => self.servers = Some(count(name, value)?),
            "speeds" => self.speeds = numbers(name, value)?,
            "capacity" => self.capacity = Some(count(name, value)?),
            "patience" => self.patience = Some(parsed(name, value)?),
            "vacation" => self.vacation = Some(parsed(name, value)?),
            "close" => self.close = Some(parsed(name, value)?),
            "from" => self.from = Some(parsed(name, value)?),
            "to" => self.to = Some(parsed(name, value)?),
            _ => return Err(Error::usage(format!("{} is no setting of a scenario", quoted(name)))),
        }
        Ok(())
    }
}
