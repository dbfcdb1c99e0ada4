//! Keeping overflow out of results.

/// `None` for what has overflowed or is undefined.
pub(crate) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value + 0.0)
}
