//! How plain numbers become ticks.

use crate::numeric::float::ALL_WHOLE;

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
