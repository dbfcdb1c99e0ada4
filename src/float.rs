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
pub(crate) fn ordered(value: f64) -> u64 {
    // Adding zero turns -0 into 0.
    let bits = (value + 0.0).to_bits();
    bits ^ (((bits as i64) >> 63) as u64 | 1 << 63)
}

/// The furthest that [`snapped`] moves a time.
pub(crate) const MOST_SNAP: f64 = 1e-3;

/// Moves `time` to a whole tick if it is a rounding error off one, so sums of thirds still tie.
#[inline(always)]
pub(crate) fn snapped(time: f64) -> f64 {
    const WHOLE: f64 = (1u64 << 52) as f64;
    let whole = (time + WHOLE) - WHOLE;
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
