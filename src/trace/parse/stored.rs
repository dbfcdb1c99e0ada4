//! The fast path for typed columns: the floats, integers, stamps and durations of a frame or of Parquet.
//!
//! It turns them into ticks a stretch at a time. A value that is negative, or asks for a finer tick, is left
//! to the general path, and a property test checks that the two agree.

use std::ops::Range;

use super::scale::{TickScale, bare_roles, only_column, tick_scale};
use crate::job::{BATCH, Batch};
use crate::numeric::float::{ALL_WHOLE, nearest_whole};
use crate::numeric::vector::{sum_of, vectorized};
use crate::time::{Decimal, StampKind, shifted};
use crate::trace::format::{Counted, Stored};
use crate::trace::infer::Layout;
use crate::trace::role::ColumnRole;

/// From this many ticks on, a fraction is float noise and does not call for a finer tick.
const LONG: f64 = 1e14;
/// Floats this large may be epoch times, which become short decimals once the base is subtracted.
const LARGE: f64 = 1e8;

/// Adds the rows from `first` on to `jobs`, as far as they fit ticks of 10^-`places`, and counts them.
pub(super) fn take_stored(
    layout: &Layout,
    columns: &[Stored<'_>; 2],
    first: usize,
    places: i32,
    jobs: &mut Batch,
) -> usize {
    let scaled = |role| scaled(layout, role, columns, places);
    let Some([Some(arrivals), Some(services)]) = bare_roles(layout).map(|roles| roles.map(scaled))
    else {
        return 0;
    };
    let before = jobs.len();
    let most = columns[0].len() - first;
    jobs.arrival.reserve(most);
    jobs.service.reserve(most);
    let mut count = 0;
    // The stretches grow, so that little work is lost at a row that does not fit.
    while count < most {
        let end = most.min(count + count.clamp(4, BATCH));
        read_stored(arrivals.0, arrivals.1, first + count..first + end, &mut jobs.arrival);
        read_stored(services.0, services.1, first + count..first + end, &mut jobs.service);
        count = jobs.arrival.len().min(jobs.service.len()) - before;
        if count < end {
            break;
        }
    }
    jobs.arrival.truncate(before + count);
    jobs.service.truncate(before + count);
    count
}

/// A role's column with its scale, if it holds the kind of value that the role takes.
fn scaled<'a>(
    layout: &Layout,
    role: ColumnRole,
    columns: &'a [Stored<'a>; 2],
    places: i32,
) -> Option<(TickScale, &'a Stored<'a>)> {
    let column = only_column(layout, role)?;
    let values = columns.get(column.slot)?;
    let kind = if role.is_instant() { layout.kind() } else { StampKind::Number };
    let unit = match (values.counted(), kind) {
        (Counted::Number, StampKind::Number) => column.unit,
        (Counted::Seconds, StampKind::Number) if layout.in_seconds() => Decimal::ONE,
        (Counted::Stamp(own), _) if own.matches(kind) && layout.notation.pattern.is_none() => {
            Decimal::ONE
        }
        _ => return None,
    };
    Some((tick_scale(layout, role, unit, places)?, values))
}

/// Adds the ticks of some rows, of which there must be one, up to the first that does not fit.
fn read_stored(
    tick_scale: TickScale,
    column: &Stored<'_>,
    rows: Range<usize>,
    ticks: &mut Vec<f64>,
) {
    match column {
        Stored::Counts { counts, decimals, .. } => {
            read_counts(tick_scale, &counts[rows], *decimals, ticks)
        }
        Stored::Floats(values) => {
            let values = &values[rows];
            if (LARGE..ALL_WHOLE).contains(&values[0])
                && shifted(values[0], tick_scale.places) >= 10.0 * LONG
            {
                let (counts, decimals) = shortest_decimals(values);
                read_counts(tick_scale, &counts, decimals, ticks);
            } else if tick_scale.places >= 0 {
                read_floats(coarse_enough_for(tick_scale, values[0]), values, ticks);
            }
        }
    }
}

fn read_counts(tick_scale: TickScale, counts: &[i64], decimals: i32, ticks: &mut Vec<f64>) {
    let power = |places: i32| 10i64.checked_pow(places.try_into().ok()?);
    let Some(base) = power(decimals).and_then(|one| one.checked_mul(tick_scale.base)) else {
        return;
    };
    if tick_scale.places >= decimals {
        let factor = shifted(tick_scale.factor, tick_scale.places - decimals);
        return append(ticks, counts, move |count| {
            float_of(count.wrapping_sub(base)) * if count >= 0 { factor } else { f64::NAN }
        });
    }
    let Some(tick) = power(decimals - tick_scale.places) else { return };
    append(ticks, counts, move |count| {
        let offset = count.wrapping_sub(base);
        let near = float_of(offset) / tick as f64;
        let whole = nearest_whole(near.abs());
        let is_whole = whole_of(whole).wrapping_mul(tick) == offset.wrapping_abs();
        let otherwise = if near.abs() >= LONG { near } else { f64::NAN };
        let ticks = if is_whole { whole.copysign(near) } else { otherwise };
        tick_scale.factor * if count >= 0 { ticks } else { f64::NAN }
    });
}

/// Drops the decimal places that `value` is too large to resolve. Another column may have asked for
/// a finer tick.
fn coarse_enough_for(mut tick_scale: TickScale, value: f64) -> TickScale {
    while (1..Decimal::FLOAT_PLACES).contains(&tick_scale.places)
        && shifted(value, tick_scale.places) >= 10.0 * LONG
    {
        tick_scale.places -= 1;
        tick_scale.factor *= 10.0;
    }
    tick_scale
}

fn read_floats(tick_scale: TickScale, values: &[f64], ticks: &mut Vec<f64>) {
    let scale = shifted(1.0, tick_scale.places);
    let base = tick_scale.base as f64;
    let of = move |value: f64, otherwise: f64| {
        let whole = nearest_whole(value * scale);
        let is_short = (value >= 0.0) & (whole < 10.0 * LONG) & (whole / scale == value);
        tick_scale.factor * if is_short { whole - base * scale } else { otherwise }
    };
    // Between these, a float that is not whole in ticks is taken as it is.
    let (least, most) = match tick_scale.places >= Decimal::FLOAT_PLACES {
        true => (0.0, LARGE),
        false => (base + LONG / scale, 10.0 * LONG / scale),
    };
    if values[0] < least {
        return append(ticks, values, move |value| of(value, f64::NAN));
    }
    append(ticks, values, move |value| {
        of(value, if (least..most).contains(&value) { (value - base) * scale } else { f64::NAN })
    });
}

/// A whole float from 0 up to [`ALL_WHOLE`] as an integer. Unlike a cast, it can be vectorized.
#[inline(always)]
fn whole_of(value: f64) -> i64 {
    (value + ALL_WHOLE).to_bits().wrapping_sub(ALL_WHOLE.to_bits()) as i64
}

/// The same as a cast, but it can be vectorized. Each half of the count becomes the fraction of a float.
#[inline(always)]
fn float_of(count: i64) -> f64 {
    const HIGH: f64 = (1u128 << 84) as f64;
    const BIAS: f64 = (1u64 << 63) as f64;
    let biased = (count ^ i64::MIN) as u64;
    let high = f64::from_bits(HIGH.to_bits() | biased >> 32);
    let low = f64::from_bits(ALL_WHOLE.to_bits() | biased & 0xffff_ffff);
    (high - (HIGH + BIAS + ALL_WHOLE)) + low
}

/// The shortest decimal that gives each [`LARGE`] float, as counts of 10^-decimals, or -1 if it has another
/// exponent than the first.
///
/// Floats of one exponent are evenly spaced. So at most one decimal with a coarser step gives a float, and
/// the nearest with the next finer step always does.
fn shortest_decimals(values: &[f64]) -> (Vec<i64>, i32) {
    let spacing = values[0].next_up() - values[0];
    let least = spacing * ALL_WHOLE;
    let coarser = (1..).take_while(|&places| shifted(spacing, places) < 1.0).count() as i32;
    let scale = shifted(1.0, coarser);
    let one = 10 * scale as i64;
    let mut counts = vec![0; values.len()];
    let count = move |value: f64| {
        let whole = value.floor();
        let coarse = nearest_whole((value - whole) * scale);
        let fine = nearest_whole((value - whole) * (10.0 * scale));
        let fraction = if whole + coarse / scale == value { 10.0 * coarse } else { fine };
        let count = whole_of(whole).wrapping_mul(one).wrapping_add(whole_of(fraction));
        if (least..2.0 * least).contains(&value) { count } else { -1 }
    };
    vectorized(
        #[inline(always)]
        || counts.iter_mut().zip(values).for_each(move |(place, &value)| *place = count(value)),
    );
    (counts, coarser + 1)
}

/// Adds the ticks `of` each value, up to the first for which that gives NaN.
#[inline(always)]
fn append<T: Copy>(ticks: &mut Vec<f64>, values: &[T], of: impl Fn(T) -> f64) {
    let before = ticks.len();
    let (blocks, rest) = values.as_chunks::<16>();
    vectorized(
        #[inline(always)]
        || {
            for block in blocks {
                let mut times = [0.0; 16];
                times.iter_mut().zip(block).for_each(|(time, &value)| *time = of(value));
                ticks.extend_from_slice(&times);
            }
        },
    );
    ticks.extend(rest.iter().map(|&value| of(value)));
    if sum_of([&ticks[before..]], |[time]| time).is_nan() {
        ticks.truncate(before + ticks[before..].iter().take_while(|time| !time.is_nan()).count());
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(2000))]

        #[test]
        fn a_large_float_is_the_decimal_that_the_standard_library_prints(
            power in 8.0..15.6f64,
            places in 0..12usize,
        ) {
            let value: f64 = format!("{:.places$}", 10f64.powf(power)).parse().unwrap();
            let (counts, decimals) = shortest_decimals(&[value, 2.0 * value, value / 2.0, f64::NAN]);
            let printed = Decimal::parse(value.to_string().as_bytes()).unwrap();
            let found = Decimal::new(counts[0].into(), -decimals);
            // Halfway between two decimals, either will do.
            let is_tie = (shifted(value.fract(), decimals).fract() == 0.5) && found.to_f64() == value;
            prop_assert!(found == printed || is_tie, "{} is not {}", found, printed);
            prop_assert_eq!(&counts[1..], [-1; 3]);
        }

        #[test]
        fn a_count_becomes_the_float_that_a_cast_gives(count: i64, shift in 0..64u32) {
            for count in [count >> shift, i64::MIN >> shift, i64::MAX >> shift] {
                prop_assert_eq!(float_of(count).to_bits(), (count as f64).to_bits());
            }
        }

        #[test]
        fn nanoseconds_are_taken_only_if_they_are_whole_ticks_or_too_long_to_be(
            ticks in -1_000_000..1_000_000i64,
            far in prop::sample::select(&[0, 10_000_000, 90_000_000_000_000][..]),
            beyond in prop_oneof![Just(0), 1..1000i64],
        ) {
            let scale = TickScale { base: 1_700_000_000, places: 6, factor: 1.0 };
            let mut read = Vec::new();
            let count = 1_700_000_000_000_000_000 + 1000 * (far + ticks);
            read_counts(scale, &[count + beyond; 17], 9, &mut read);
            prop_assert_eq!(read, vec![(far + ticks) as f64; if beyond == 0 { 17 } else { 0 }]);

            let mut read = Vec::new();
            read_counts(scale, &[1_900_000_000_000_000_000 + beyond, -1000], 9, &mut read);
            prop_assert!(matches!(read[..], [time] if (time - 2e14 - beyond as f64 / 1e3).abs() < 0.1));
        }
    }
}
