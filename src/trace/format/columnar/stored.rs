//! The values of an Arrow array as stored numbers.

use std::borrow::Cow;

use polars_arrow::array::Array;
use polars_arrow::datatypes::{ArrowDataType as Type, IntervalUnit};
use polars_arrow::types::{NativeType, months_days_ns};

use super::cells::{date_kind, decimals, values};
use crate::time::DAY;
use crate::trace::format::stored::{Counted, Stored};

/// `None` if a value is missing, or the type is one that only its cells can give.
pub(super) fn stored(array: &dyn Array) -> Option<Stored<'_>> {
    if array.null_count() > 0 {
        return None;
    }
    let own = || values::<i64>(array).map(Cow::Borrowed);
    let (counts, decimals, of) = match *array.dtype() {
        Type::Float64 => return values(array).map(Stored::Floats),
        Type::Int16 => (whole::<i16>(array), 0, Counted::Number),
        Type::Int32 => (whole::<i32>(array), 0, Counted::Number),
        Type::Int64 => (own(), 0, Counted::Number),
        Type::UInt16 => (whole::<u16>(array), 0, Counted::Number),
        Type::UInt32 => (whole::<u32>(array), 0, Counted::Number),
        Type::UInt64 => (whole::<u64>(array), 0, Counted::Number),
        Type::Decimal(_, scale) => (whole::<i128>(array), scale as i32, Counted::Number),
        Type::Duration(unit) => (own(), decimals(unit), Counted::Seconds),
        Type::Interval(IntervalUnit::MonthDayNano) => {
            (widened(array, nanoseconds), 9, Counted::Seconds)
        }
        Type::Timestamp(unit, ref zone) => {
            (own(), decimals(unit), Counted::Stamp(date_kind(array, unit, zone.as_deref())))
        }
        _ => return None,
    };
    Some(Stored::Counts { counts: counts?, decimals, of })
}

fn nanoseconds(interval: months_days_ns) -> Option<i64> {
    let days = i64::from(interval.days()).checked_mul(DAY * 1_000_000_000)?;
    days.checked_add(interval.ns()).filter(|_| interval.months() == 0)
}

fn whole<T: NativeType + TryInto<i64>>(array: &dyn Array) -> Option<Cow<'_, [i64]>> {
    widened(array, |value: T| value.try_into().ok())
}

fn widened<T: NativeType>(
    array: &dyn Array,
    count: impl Fn(T) -> Option<i64>,
) -> Option<Cow<'_, [i64]>> {
    Some(values(array)?.iter().map(|&value| count(value).unwrap_or(-1)).collect())
}
