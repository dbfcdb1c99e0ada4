//! The values of an Arrow array as cells.

use polars_arrow::array::{
    Array, BinaryArray, BinaryViewArray, BooleanArray, DictionaryArray, DictionaryKey,
    PrimitiveArray, StructArray, Utf8Array, Utf8ViewArray,
};
use polars_arrow::datatypes::{ArrowDataType, IntegerType, IntervalUnit, TimeUnit};
use polars_arrow::types::{NativeType, days_ms, months_days_ns};

use crate::time::{DAY, Decimal, Stamp, StampKind, Zone};
use crate::trace::format::cell::Cell;

pub(super) type CellReader<'a> = Box<dyn Fn(usize) -> Cell<'a> + 'a>;

const NULL: &[u8] = b"null";
/// What NumPy stores for a missing time.
const NOT_A_TIME: i64 = i64::MIN;

pub(super) fn reader(array: &dyn Array) -> CellReader<'_> {
    use ArrowDataType as Type;
    let seconds = |count: i64, unit| Decimal::new(count.into(), -decimals(unit)).trimmed();
    let stamp = |seconds, kind| Cell::Stamp(Stamp { seconds, kind, has_seconds: true });
    fn whole<'a>(value: impl Into<i128>) -> Cell<'a> {
        Cell::Number(Decimal::new(value.into(), 0))
    }
    fn scaled<'a>(digits: i128, scale: usize) -> Cell<'a> {
        Cell::Number(Decimal::new(digits.max(-i128::MAX), -(scale as i32)).trimmed())
    }
    let read = match *array.dtype() {
        Type::Int8 => primitive::<i8>(array, whole),
        Type::Int16 => primitive::<i16>(array, whole),
        Type::Int32 => primitive::<i32>(array, whole),
        Type::Int64 => primitive::<i64>(array, whole),
        Type::UInt8 => primitive::<u8>(array, whole),
        Type::UInt16 => primitive::<u16>(array, whole),
        Type::UInt32 => primitive::<u32>(array, whole),
        Type::UInt64 => primitive::<u64>(array, whole),
        // Go through text, since widening an `f32` 0.1 to `f64` adds digits that nobody wrote.
        Type::Float32 => primitive::<f32>(array, |value| {
            Decimal::parse(zmij::Buffer::new().format(value).as_bytes())
                .map_or_else(|| Cell::of_float(value.into()), Cell::Number)
        }),
        Type::Float64 => primitive::<f64>(array, Cell::of_float),
        Type::Decimal(_, scale) => primitive::<i128>(array, move |digits| scaled(digits, scale)),
        Type::Decimal32(_, scale) => {
            primitive::<i32>(array, move |digits| scaled(digits.into(), scale))
        }
        Type::Decimal64(_, scale) => {
            primitive::<i64>(array, move |digits| scaled(digits.into(), scale))
        }
        Type::Timestamp(unit, ref zone) => {
            let kind = date_kind(array, unit, zone.as_deref());
            times(array, move |count| stamp(seconds(count, unit), kind))
        }
        Type::Date32 => primitive::<i32>(array, move |days| {
            Cell::Stamp(Stamp {
                seconds: (i64::from(days) * DAY).into(),
                kind: StampKind::Date(None),
                has_seconds: false,
            })
        }),
        Type::Date64 => primitive::<i64>(array, move |count| {
            stamp(seconds(count, TimeUnit::Millisecond), StampKind::Date(None))
        }),
        Type::Time32(unit) => primitive::<i32>(array, move |count| {
            stamp(seconds(count.into(), unit), StampKind::TimeOfDay)
        }),
        Type::Time64(unit) => {
            primitive::<i64>(array, move |count| stamp(seconds(count, unit), StampKind::TimeOfDay))
        }
        Type::Duration(unit) => times(array, move |count| Cell::Seconds(seconds(count, unit))),
        Type::Interval(IntervalUnit::DayTime) => primitive::<days_ms>(array, |length| {
            interval(0, length.days(), 1_000_000 * i64::from(length.milliseconds()))
        }),
        Type::Interval(IntervalUnit::MonthDayNano) => {
            primitive::<months_days_ns>(array, |length| {
                interval(length.months(), length.days(), length.ns())
            })
        }
        Type::Struct(_) => interval_in_parts(array),
        Type::Utf8View => text(array, |array: &Utf8ViewArray, row| array.value(row).as_bytes()),
        Type::Utf8 => text(array, |array: &Utf8Array<i32>, row| array.value(row).as_bytes()),
        Type::LargeUtf8 => text(array, |array: &Utf8Array<i64>, row| array.value(row).as_bytes()),
        Type::BinaryView => text(array, |array: &BinaryViewArray, row| array.value(row)),
        Type::Binary => text(array, |array: &BinaryArray<i32>, row| array.value(row)),
        Type::LargeBinary => text(array, |array: &BinaryArray<i64>, row| array.value(row)),
        Type::Boolean => text(
            array,
            |array: &BooleanArray, row| if array.value(row) { b"true" } else { b"false" },
        ),
        Type::Dictionary(IntegerType::Int8, ..) => dictionary::<i8>(array),
        Type::Dictionary(IntegerType::Int16, ..) => dictionary::<i16>(array),
        Type::Dictionary(IntegerType::Int32, ..) => dictionary::<i32>(array),
        Type::Dictionary(IntegerType::Int64, ..) => dictionary::<i64>(array),
        Type::Dictionary(IntegerType::UInt8, ..) => dictionary::<u8>(array),
        Type::Dictionary(IntegerType::UInt16, ..) => dictionary::<u16>(array),
        Type::Dictionary(IntegerType::UInt32, ..) => dictionary::<u32>(array),
        _ => None,
    };
    match (read, array.validity().filter(|_| array.null_count() > 0)) {
        (Some(read), None) => read,
        (Some(read), Some(validity)) => {
            Box::new(move |row| if validity.get_bit(row) { read(row) } else { Cell::of(NULL) })
        }
        (None, _) if *array.dtype() == Type::Null => Box::new(|_| Cell::of(NULL)),
        (None, _) => Box::new(|_| Cell::of(b"(a nested or unknown type)")),
    }
}

/// The decimal places of a second that a unit counts.
pub(super) fn decimals(unit: TimeUnit) -> i32 {
    match unit {
        TimeUnit::Second => 0,
        TimeUnit::Millisecond => 3,
        TimeUnit::Microsecond => 6,
        TimeUnit::Nanosecond => 9,
    }
}

/// The kind of an array of timestamps, with the zone's offset at the first.
pub(super) fn date_kind(array: &dyn Array, unit: TimeUnit, zone: Option<&str>) -> StampKind {
    let counts = array.as_any().downcast_ref::<PrimitiveArray<i64>>();
    let first = counts
        .and_then(|counts| counts.iter().flatten().next())
        .map(|&count| Decimal::new(count.into(), -decimals(unit)));
    StampKind::Date(
        zone.map(|name| Zone::named(name).zip(first).map_or(0, |(zone, at)| zone.offset_at(at))),
    )
}

/// A month has no fixed length, so an interval with months is no duration.
fn interval<'a>(months: i32, days: i32, nanoseconds: i64) -> Cell<'a> {
    let seconds =
        Decimal::from(i64::from(days) * DAY) + Decimal::new(nanoseconds.into(), -9).trimmed();
    if months == 0 { Cell::Seconds(seconds) } else { Cell::of(b"(an interval of months)") }
}

/// Parquet's INTERVAL is decoded as a struct of months, days and nanoseconds.
fn interval_in_parts(array: &dyn Array) -> Option<CellReader<'_>> {
    let [months, days, nanoseconds] = array.as_any().downcast_ref::<StructArray>()?.values() else {
        return None;
    };
    let months = values::<i32>(&**months)?;
    let days = values::<i32>(&**days)?;
    let nanoseconds = values::<i64>(&**nanoseconds)?;
    Some(Box::new(move |row| interval(months[row], days[row], nanoseconds[row])))
}

pub(super) fn values<T: NativeType>(array: &dyn Array) -> Option<&[T]> {
    Some(array.as_any().downcast_ref::<PrimitiveArray<T>>()?.values())
}

fn primitive<'a, T: NativeType>(
    array: &'a dyn Array,
    cell: impl Fn(T) -> Cell<'a> + 'a,
) -> Option<CellReader<'a>> {
    let values = values::<T>(array)?;
    Some(Box::new(move |row| cell(values[row])))
}

fn times<'a>(array: &'a dyn Array, cell: impl Fn(i64) -> Cell<'a> + 'a) -> Option<CellReader<'a>> {
    primitive(array, move |count| if count == NOT_A_TIME { Cell::of(NULL) } else { cell(count) })
}

fn text<'a, A: 'static>(
    array: &'a dyn Array,
    bytes: impl Fn(&'a A, usize) -> &'a [u8] + 'a,
) -> Option<CellReader<'a>> {
    let array = array.as_any().downcast_ref::<A>()?;
    Some(Box::new(move |row| Cell::of(bytes(array, row))))
}

fn dictionary<K: DictionaryKey>(array: &dyn Array) -> Option<CellReader<'_>> {
    let array = array.as_any().downcast_ref::<DictionaryArray<K>>()?;
    let value = reader(&**array.values());
    Some(Box::new(move |row| {
        Some(array.key_value(row))
            .filter(|&key| key < array.values().len())
            .map_or(Cell::of(NULL), &value)
    }))
}
