//! The fast path for writing a short decimal. A property test checks it against `Display`.

use super::decimal::Decimal;

const DIGITS: usize = 16;

/// Appends the same text as `Display`.
#[inline(always)]
pub(crate) fn spell(decimal: Decimal, text: &mut Vec<u8>) {
    match u64::try_from(decimal.digits) {
        Ok(digits)
            if digits < 10u64.pow(DIGITS as u32) && (-15..=0).contains(&decimal.exponent) =>
        {
            spell_short(digits, decimal.exponent.unsigned_abs() as usize, text);
        }
        _ => text.extend_from_slice(decimal.to_string().as_bytes()),
    }
}

/// All digits are made at once, and the zeros at both ends are then cut off.
#[inline(always)]
fn spell_short(value: u64, places: usize, text: &mut Vec<u8>) {
    let high = eight_digits((value / 100_000_000) as u32);
    let digits = u128::from(high) | u128::from(eight_digits((value % 100_000_000) as u32)) << 64;
    let point = DIGITS - places;
    let first = (digits.trailing_zeros() as usize / 8).min(point - 1);
    let decimals = places.saturating_sub(digits.leading_zeros() as usize / 8);
    let from = |place: usize| {
        ((digits >> (8 * (place % DIGITS))) | (u128::MAX / 255 * u128::from(b'0'))).to_le_bytes()
    };
    // Copies of a fixed length take one instruction.
    let start = text.len();
    text.extend_from_slice(&[0; 2 * DIGITS + 1]);
    let room = &mut text[start..][..2 * DIGITS + 1];
    let whole = (point - first).min(DIGITS);
    room[..DIGITS].copy_from_slice(&from(first));
    room[whole] = b'.';
    room[whole + 1..][..DIGITS].copy_from_slice(&from(point));
    text.truncate(start + whole + decimals + usize::from(decimals > 0));
}

/// A byte for each digit. The first is the lowest.
#[inline(always)]
fn eight_digits(value: u32) -> u64 {
    static FOURS: [u32; 10_000] = {
        let mut fours = [0; 10_000];
        let mut value = 0;
        while value < 10_000 {
            fours[value as usize] = (value / 1000)
                | (value / 100 % 10) << 8
                | (value / 10 % 10) << 16
                | (value % 10) << 24;
            value += 1;
        }
        fours
    };
    u64::from(FOURS[(value / 10_000) as usize]) | u64::from(FOURS[(value % 10_000) as usize]) << 32
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(2000))]

        #[test]
        fn it_spells_what_display_does(digits in "-?[0-9]{1,17}0{0,9}|0|9{15,17}", exponent in -17..2) {
            let value = Decimal::new(digits.parse().unwrap(), exponent);
            let mut text = b"x".to_vec();
            spell(value, &mut text);
            prop_assert_eq!(String::from_utf8(text).unwrap(), format!("x{value}"));
        }
    }
}
