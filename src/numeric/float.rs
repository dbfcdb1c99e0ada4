//! Small helpers for floats that are never NaN.

/// `f64::max` without its care for NaN, which makes it one instruction.
#[inline]
pub(crate) fn later(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// `f64::min` without its care for NaN.
#[inline]
pub(crate) fn earlier(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// A whole number that sorts as `value` does.
#[inline]
pub(crate) fn ordered(value: f64) -> u64 {
    // Adding zero turns -0 into 0.
    let bits = (value + 0.0).to_bits();
    bits ^ (((bits as i64) >> 63) as u64 | 1 << 63)
}

/// Undoes [`ordered`].
#[inline]
pub(crate) fn unordered(key: u64) -> f64 {
    f64::from_bits(key ^ ((!key as i64 >> 63) as u64 | 1 << 63))
}

/// Every float from here on is whole, and whole numbers below it add and subtract with no rounding.
pub(crate) const ALL_WHOLE: f64 = (1u64 << 52) as f64;

/// Rounds a value from 0 to [`ALL_WHOLE`]. Unlike `round` or a cast, it can be vectorized.
#[inline(always)]
pub(crate) fn nearest_whole(value: f64) -> f64 {
    (value + ALL_WHOLE) - ALL_WHOLE
}

/// The furthest that [`snapped`] moves a time.
pub(crate) const MOST_SNAP: f64 = 1e-3;

/// Moves `time` to a whole tick if it is a rounding error off one, so sums of thirds still tie.
#[inline(always)]
pub(crate) fn snapped(time: f64) -> f64 {
    let whole = nearest_whole(time);
    if (time - whole).abs() <= earlier(16.0 * f64::EPSILON * time, MOST_SNAP) {
        whole
    } else {
        time
    }
}

/// `None` where there is nothing to divide by.
pub(crate) fn ratio(over: f64, under: f64) -> Option<f64> {
    (under > 0.0).then(|| over / under)
}
