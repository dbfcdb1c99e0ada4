//! How plain numbers become ticks.

use crate::float::{ALL_WHOLE, nearest_whole};
use crate::time::Decimal;
use crate::vector::{sum_of, vectorized};

/// How the numbers of one column become ticks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PlainColumn {
    /// The whole number that is taken off first.
    pub base: u64,
    /// The decimal places that a tick can count.
    pub places: usize,
    /// What a count of those places is then multiplied by.
    pub factor: f64,
}

impl PlainColumn {
    /// The ticks of a short plain decimal, unless it asks for a finer tick or they would not be exact.
    #[inline(always)]
    pub fn ticks_of_text(self, text: &[u8]) -> Option<f64> {
        let (mut digits, whole_digits) = with_digits(0, text);
        let mut places = 0;
        if let [b'.', fraction @ ..] = &text[whole_digits..] {
            (digits, places) = with_digits(digits, fraction);
        }
        if whole_digits == 0
            || (whole_digits != text.len()
                && (places == 0 || whole_digits + 1 + places != text.len()))
        {
            return None;
        }
        let whole = self.base.checked_mul(*TENS.get(self.places)?)?;
        let count =
            digits.checked_mul(TENS[self.places.checked_sub(places)?])?.checked_sub(whole)?;
        let ticks = i64::try_from(count).ok()? as f64 * self.factor;
        (text.len() < 20 && ticks < ALL_WHOLE).then_some(ticks)
    }

    /// Adds the ticks of stored floats, up to the first that is negative, huge, or asks for a finer tick.
    pub fn read_floats(self, values: &[f64], ticks: &mut Vec<f64>) {
        let Some(scale) = TENS.get(self.places).map(|&scale| scale as f64) else { return };
        let base = self.base as f64;
        let of = move |value: f64, otherwise: f64| {
            let whole = nearest_whole(value * scale);
            let is_short = (value >= 0.0) & (whole < 1e15) & (whole / scale == value);
            self.factor * if is_short { whole - base * scale } else { otherwise }
        };
        let long = move |value: f64| {
            if (0.0..1e8).contains(&value) { (value - base) * scale } else { f64::NAN }
        };
        let before = ticks.len();
        let misfits = match self.places >= Decimal::FLOAT_PLACES as usize {
            true => append(ticks, values, move |value| of(value, long(value))),
            false => append(ticks, values, move |value| of(value, f64::NAN)),
        };
        if misfits {
            ticks.truncate(
                before + ticks[before..].iter().take_while(|time| !time.is_nan()).count(),
            );
        }
    }
}

/// Adds the ticks `of` each value, and says whether any is NaN.
#[inline(always)]
fn append(ticks: &mut Vec<f64>, values: &[f64], of: impl Fn(f64) -> f64) -> bool {
    let before = ticks.len();
    let (blocks, rest) = values.as_chunks::<16>();
    vectorized(
        #[inline(always)]
        || {
            for block in blocks {
                let mut times = *block;
                times.iter_mut().for_each(|time| *time = of(*time));
                ticks.extend_from_slice(&times);
            }
        },
    );
    ticks.extend(rest.iter().map(|&value| of(value)));
    sum_of([&ticks[before..]], |[time]| time).is_nan()
}

/// `value` with the digits that `text` begins with put after it, and their count.
#[inline(always)]
fn with_digits(mut value: u64, text: &[u8]) -> (u64, usize) {
    let mut count = 0;
    while let Some(&digit @ b'0'..=b'9') = text.get(count) {
        value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        count += 1;
    }
    (value, count)
}

pub(super) const TENS: [u64; 20] = {
    let mut tens = [1; 20];
    let mut power = 1;
    while power < tens.len() {
        tens[power] = tens[power - 1] * 10;
        power += 1;
    }
    tens
};
