//! How plain numbers become ticks.

use crate::time::Decimal;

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
    /// The ticks of a stored float, unless it is negative, huge, or asks for a finer tick.
    #[inline(always)]
    pub fn ticks(self, value: f64) -> Option<f64> {
        let scale = *TENS.get(self.places)? as f64;
        let whole = (value * scale + 0.5) as i64 as f64;
        if value >= 0.0 && whole < 1e15 && whole / scale == value {
            Some((whole - self.base as f64 * scale) * self.factor)
        } else {
            (self.places >= Decimal::FLOAT_PLACES as usize && (0.0..1e8).contains(&value))
                .then_some((value - self.base as f64) * scale * self.factor)
        }
    }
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
