//! What a server costs.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::time::{Decimal, parse_rate};
use crate::words::quoted;

/// The price of one server for some time: `12.5/h` or `$0.10/h`. For a trace with no unit it is a
/// bare number, for one unit of time.
#[derive(Clone, Debug)]
pub struct Price {
    amount: f64,
    /// The seconds that the amount pays for.
    seconds: Option<f64>,
    pub(crate) currency: String,
    pub(crate) written: String,
}

impl FromStr for Price {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let written = text.trim();
        let number = written.trim_start_matches(['$', '€', '£', '¥', '₹']);
        let bare = Decimal::parse(number.as_bytes()).filter(|amount| amount.is_modest());
        let (amount, seconds) = parse_rate(number)
            .map(|(amount, seconds)| (amount, Some(seconds.to_f64())))
            .or(bare.map(|amount| (amount, None)))
            .filter(|(amount, _)| !amount.is_negative())
            .ok_or_else(|| {
                Error::usage(format!("{} is no price", quoted(text)))
                    .hint("what one server costs for some time, such as 12.5/h")
            })?;
        let currency = written[..written.len() - number.len()].into();
        Ok(Self { amount: amount.to_f64(), seconds, currency, written: written.into() })
    }
}

impl Price {
    pub(crate) fn check_unit(&self, in_seconds: bool) -> Result<()> {
        let written = &self.written;
        match (in_seconds, self.seconds) {
            (true, None) => {
                Err(Error::usage(format!("--price {written} needs the time that it pays for"))
                    .hint(format!("{written}/h")))
            }
            (false, Some(_)) => {
                Err(Error::usage(format!("--price {written} has a unit, but the trace has none"))
                    .hint("a bare number, or --time-unit to say what the trace is in"))
            }
            _ => Ok(()),
        }
    }

    /// The cost of so much server time.
    pub(crate) fn of(&self, time: f64) -> f64 {
        self.amount * time / self.seconds.unwrap_or(1.0)
    }
}
