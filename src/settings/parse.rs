//! Reading the value of a setting from text.

use std::borrow::Cow;
use std::str::FromStr;

use crate::error::{Error, Result, named};
use crate::time::Decimal;
use crate::words::quoted;

/// `Way` only keeps the blanket impl for the crate's own types from overlapping the other impls.
pub(crate) trait Parse<Way = ()>: Sized {
    /// Reads the value of `--name`.
    fn parse(name: &str, value: &str) -> Result<Self>;
}

/// The crate's own types explain their own mistakes.
impl<T: FromStr<Err = Error>> Parse<Error> for T {
    fn parse(name: &str, value: &str) -> Result<Self> {
        value.parse().map_err(|error: Error| error.about(format!("--{name}")))
    }
}

impl Parse for String {
    fn parse(_: &str, value: &str) -> Result<Self> {
        Ok(value.into())
    }
}

impl Parse for bool {
    fn parse(name: &str, value: &str) -> Result<Self> {
        named(&format!("value of --{name}"), value, &[("true", true), ("false", false)])
    }
}

impl Parse for f64 {
    fn parse(name: &str, value: &str) -> Result<Self> {
        number(name, value)
    }
}

macro_rules! counts {
    ($($whole:ty),+) => {$(
        impl Parse for $whole {
            fn parse(name: &str, value: &str) -> Result<Self> {
                // A seed needs every digit, and a count may be written 1e6.
                value.trim().parse().or_else(|_| count(name, value))
            }
        }
    )+};
}

counts!(u32, u64, usize);

/// `35%` as `0.35`. Anything else stays as it is.
pub(crate) fn share_spelled_out(value: &str) -> Cow<'_, str> {
    let percent =
        value.trim().strip_suffix('%').and_then(|number| Decimal::parse(number.trim().as_bytes()));
    percent.map_or(value.into(), |percent| (percent * Decimal::new(1, -2)).to_string().into())
}

fn number(name: &str, value: &str) -> Result<f64> {
    Decimal::parse(value.trim().as_bytes()).map(Decimal::to_f64).ok_or_else(|| {
        let error = Error::usage(format!("--{name} takes a number, not {}", quoted(value)));
        if value.contains([',', ':']) {
            error.hint("one value with a decimal point; lists are for sweep, model and network")
        } else {
            error
        }
    })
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
