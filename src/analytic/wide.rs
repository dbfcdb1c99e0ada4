//! Numbers that cannot overflow, for products of thousands of rates.

use std::ops::{Add, Div, Mul};

/// `value` × 2^(`STEP` × `scale`), not negative. Logarithms would do too, but lose digits as they
/// grow, and are slow to add.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wide {
    value: f64,
    scale: i64,
}

const STEP: f64 = 256.0;
const UP: f64 = f64::from_bits((1023 + 256) << 52);
const DOWN: f64 = 1.0 / UP;

impl Wide {
    pub const ZERO: Self = Self { value: 0.0, scale: i64::MIN / 4 };
    pub const ONE: Self = Self { value: 1.0, scale: 0 };

    pub fn new(value: f64) -> Self {
        Self::tidy(value, 0)
    }

    /// Rescales so that `value` is within a factor of 2^`STEP` of 1.
    #[inline]
    fn tidy(mut value: f64, mut scale: i64) -> Self {
        if (DOWN..=UP).contains(&value) {
            return Self { value, scale };
        }
        if !(value > 0.0 && value.is_finite()) {
            return Self::ZERO;
        }
        while value > UP {
            value *= DOWN;
            scale += 1;
        }
        while value < DOWN {
            value *= UP;
            scale -= 1;
        }
        Self { value, scale }
    }

    /// 0 or infinite if it is out of range.
    pub fn to_f64(self) -> f64 {
        (0..self.scale.abs().min(7))
            .fold(self.value, |value, _| value * if self.scale > 0 { UP } else { DOWN })
    }

    pub fn ln(self) -> f64 {
        self.value.ln() + self.scale as f64 * STEP * std::f64::consts::LN_2
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (high, low) = if self.scale >= other.scale { (self, other) } else { (other, self) };
        match high.scale - low.scale {
            0 => Self::tidy(high.value + low.value, high.scale),
            1 => Self::tidy(high.value + low.value * DOWN, high.scale),
            2 => Self::tidy(high.value + low.value * DOWN * DOWN, high.scale),
            _ => high,
        }
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::tidy(self.value * other.value, self.scale + other.scale)
    }
}

impl Mul<f64> for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        self * Self::new(factor)
    }
}

/// A ratio is an ordinary number again.
impl Div for Wide {
    type Output = f64;

    fn div(self, other: Self) -> f64 {
        Self { value: self.value / other.value, scale: self.scale - other.scale }.to_f64()
    }
}

impl std::iter::Sum for Wide {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
