//! Finding where a function crosses zero.

/// The least `x` in `low..=high` at which the rising function `f` reaches 0, to 13 digits.
///
/// False position, with every other step a bisection so that a jump or a flat stretch cannot stall
/// it.
pub(crate) fn root(mut f: impl FnMut(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    let mut below = f(low);
    let mut above = f(high);
    if below >= 0.0 {
        return low;
    }
    let mut last = f64::NAN;
    for step in 0..400 {
        let secant = low - below * (high - low) / (above - below);
        let is_secant = step % 2 == 1 && low < secant && secant < high;
        let x = if is_secant { secant } else { (low + high) / 2.0 };
        if is_secant && (x - std::mem::replace(&mut last, x)).abs() <= 1e-14 * x {
            return x;
        }
        match f(x) {
            0.0 => return x,
            value if value < 0.0 => (low, below) = (x, value),
            value => (high, above) = (x, value),
        }
        if high - low <= 1e-13 * high {
            break;
        }
    }
    high
}

/// As [`root`], on all positive numbers, starting the search at `guess`.
pub(crate) fn positive_root(mut f: impl FnMut(f64) -> f64, guess: f64) -> f64 {
    let mut low = guess / 2.0;
    let mut high = guess;
    while high < 1e150 && f(high) < 0.0 {
        low = high;
        high *= 4.0;
    }
    while low > 1e-150 && high <= guess && f(low) >= 0.0 {
        high = low;
        low /= 4.0;
    }
    root(f, low, high)
}
