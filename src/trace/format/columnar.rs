//! Parquet and Arrow IPC, a batch at a time and only the columns that are wanted.

use std::fs::File;
use std::io::BufReader;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use polars::prelude::{
    CompatLevel, ParallelStrategy, ParquetReader, PolarsError, PolarsResult, SerReader,
};
use polars_arrow::array::{
    Array, BinaryArray, BinaryViewArray, BooleanArray, DictionaryArray, DictionaryKey,
    PrimitiveArray, Utf8Array, Utf8ViewArray,
};
use polars_arrow::datatypes::{ArrowDataType, ArrowSchema, IntegerType, TimeUnit};
use polars_arrow::io::ipc::read as ipc;
use polars_arrow::types::NativeType;

use super::cell::Cell;
use super::table::{Chunk, Columns, InputTable, Position, Sink, read_columns};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::time::{DAY, Decimal, Stamp, StampKind};
use crate::trace::source::Source;

/// Row groups larger than this are read in slices.
const SLICE_ROWS: usize = 1 << 17;

type Arrays = Vec<Box<dyn Array>>;
/// Decodes the columns with these indices, which ascend.
type Decoder = Box<dyn Fn(&[usize]) -> PolarsResult<Arrays> + Send>;

pub(crate) fn open(source: Source, progress: &Progress) -> Result<InputTable> {
    let (format, open): (_, fn(File) -> _) = match source.head()[0] {
        b'P' => ("Parquet", parquet as fn(File) -> _),
        b'A' => ("Arrow IPC", ipc_file),
        _ => ("Arrow IPC stream", ipc_stream),
    };
    let file = source.into_file()?;
    let Parts { schema, count, decoders } = guarded(format, || open(file))?;
    let names: Vec<String> = schema.iter_names().map(|name| name.trim().to_owned()).collect();
    let width = names.len();
    let progress = progress.clone();
    progress.begin("reading", count as u64);
    let mut decoders = decoders;
    let chunks =
        std::iter::from_fn(move || guarded(format, || decoders.next().transpose()).transpose())
            .map(move |decode| {
                progress.advance(1);
                Ok(Box::new(Slice { decode: decode?, format, width }) as Box<dyn Chunk>)
            });
    Ok(InputTable::new(
        Columns { format: format.into(), names, has_rows: true, ..Columns::default() },
        chunks,
    ))
}

/// Runs `read`, turning a panic into an error, since Polars panics on some damaged files.
fn guarded<T>(format: &str, read: impl FnOnce() -> PolarsResult<T>) -> Result<T> {
    let cause = match catch_unwind(AssertUnwindSafe(read)) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => error.to_string().lines().next().unwrap_or_default().to_owned(),
        Err(_) => "it cannot be decoded".into(),
    };
    Err(Error::input(format!("the {format} file is cut off or damaged ({cause})")))
}

struct Parts {
    schema: Arc<ArrowSchema>,
    /// How many decoders there are, or 0 if that is not known.
    count: usize,
    decoders: Box<dyn Iterator<Item = PolarsResult<Decoder>> + Send>,
}

fn parquet(file: File) -> PolarsResult<Parts> {
    let mut reader = ParquetReader::new(file.try_clone()?);
    let schema = reader.schema()?;
    let metadata = Arc::clone(reader.get_metadata()?);
    let mut ends = 0usize;
    let groups: Vec<_> = metadata
        .row_groups
        .iter()
        .map(|group| {
            let start = ends;
            ends = ends.saturating_add(group.num_rows());
            start..ends
        })
        .collect();
    if ends != metadata.num_rows {
        return Err(PolarsError::ComputeError("its row groups do not add up".into()));
    }
    let count = groups.iter().map(|rows| rows.len().div_ceil(SLICE_ROWS)).sum();
    let slices = groups.into_iter().flat_map(|rows| {
        rows.clone().step_by(SLICE_ROWS).map(move |start| (start, SLICE_ROWS.min(rows.end - start)))
    });
    let file = Arc::new(file);
    let decoders = slices.map(move |slice| {
        let file = Arc::clone(&file);
        let metadata = Arc::clone(&metadata);
        Ok(Box::new(move |columns: &[usize]| {
            let mut reader = ParquetReader::new(file.try_clone()?)
                .with_slice(Some(slice))
                .with_projection(Some(columns.to_vec()))
                .read_parallel(ParallelStrategy::None);
            reader.set_metadata(Arc::clone(&metadata));
            Ok(reader
                .finish()?
                .columns()
                .iter()
                .map(|column| column.clone().rechunk_to_arrow(CompatLevel::newest()))
                .collect())
        }) as Decoder)
    });
    Ok(Parts { schema, count, decoders: Box::new(decoders) })
}

fn ipc_file(mut file: File) -> PolarsResult<Parts> {
    let metadata = ipc::read_file_metadata(&mut file)?;
    let schema = Arc::clone(&metadata.schema);
    let count = metadata.blocks.len();
    let shared = Arc::new((Mutex::new(file), metadata));
    let decoders = (0..count).map(move |block| {
        let shared = Arc::clone(&shared);
        Ok(Box::new(move |columns: &[usize]| {
            let file = shared.0.lock().unwrap_or_else(PoisonError::into_inner);
            let mut reader = ipc::FileReader::new(
                BufReader::new(&*file),
                shared.1.clone(),
                Some(columns.to_vec()),
                None,
            );
            reader.set_current_block(block);
            Ok(reader.next().transpose()?.map(|batch| batch.into_arrays()).unwrap_or_default())
        }) as Decoder)
    });
    Ok(Parts { schema, count, decoders: Box::new(decoders) })
}

/// A stream has no index, so each batch is decoded whole as it comes.
fn ipc_stream(mut file: File) -> PolarsResult<Parts> {
    let metadata = ipc::read_stream_metadata(&mut file)?;
    let schema = Arc::new(metadata.schema.clone());

    let decoders = ipc::StreamReader::new(file, metadata, None).map(move |state| match state? {
        ipc::StreamState::Some(batch) => {
            let arrays = batch.into_arrays();
            Ok(Box::new(move |columns: &[usize]| {
                Ok(columns.iter().map(|&index| arrays[index].clone()).collect())
            }) as Decoder)
        }
        ipc::StreamState::Waiting => Err(PolarsError::ComputeError("it has no end mark".into())),
    });
    Ok(Parts { schema, count: 0, decoders: Box::new(decoders) })
}

struct Slice {
    decode: Decoder,
    format: &'static str,
    width: usize,
}

impl Chunk for Slice {
    fn bytes(&self) -> usize {
        // A guess that keeps a preview from holding many batches of a stream.
        4 << 20
    }

    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        let indices: Vec<usize> =
            wanted.iter().filter_map(|position| position.within(self.width)).collect();
        let mut ascending = indices.clone();
        ascending.sort_unstable();
        if ascending.is_empty() {
            return Ok(0);
        }
        let arrays =
            guarded(self.format, || (self.decode)(&ascending)).map_err(|error| error.at_line(1))?;
        let rows = arrays.iter().map(|array| array.len()).min().unwrap_or(0);
        let arrays: Vec<&dyn Array> = indices
            .iter()
            .filter_map(|index| Some(&**arrays.get(ascending.binary_search(index).ok()?)?))
            .collect();
        let columns: Vec<_> = arrays.iter().map(|&array| reader(array)).collect();
        let floats: Vec<&[f64]> = arrays
            .iter()
            .filter(|array| array.null_count() == 0)
            .filter_map(|array| {
                Some(&array.as_any().downcast_ref::<PrimitiveArray<f64>>()?.values()[..rows])
            })
            .collect();
        let floats = floats.try_into().ok().filter(|_| arrays.len() == 2);
        let cell = |slot: usize, row| columns.get(slot).map_or(Cell::Absent, |read| read(row));
        Ok(read_columns(rows, wanted.len(), floats, cell, sink))
    }
}

type CellReader<'a> = Box<dyn Fn(usize) -> Cell<'a> + 'a>;

const NULL: &[u8] = b"null";

fn reader(array: &dyn Array) -> CellReader<'_> {
    use ArrowDataType as Type;
    let seconds = |count: i64, unit: TimeUnit| {
        let exponent = match unit {
            TimeUnit::Second => 0,
            TimeUnit::Millisecond => -3,
            TimeUnit::Microsecond => -6,
            TimeUnit::Nanosecond => -9,
        };
        Decimal::new(count.into(), exponent).trimmed()
    };
    let stamp = |seconds, kind| Cell::Stamp(Stamp { seconds, kind, has_seconds: true });
    fn whole<'a>(value: impl Into<i128>) -> Cell<'a> {
        Cell::Number(Decimal::new(value.into(), 0))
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
        Type::Decimal(_, scale) => primitive::<i128>(array, move |digits| {
            Cell::Number(Decimal::new(digits.max(-i128::MAX), -(scale as i32)).trimmed())
        }),
        Type::Timestamp(unit, ref zone) => {
            let counts = array.as_any().downcast_ref::<PrimitiveArray<i64>>();
            let first = counts
                .and_then(|counts| counts.iter().flatten().next())
                .map(|&count| seconds(count, unit));
            let kind = StampKind::Date(
                zone.as_ref().map(|zone| first.and_then(|at| offset(zone, at)).unwrap_or(0)),
            );
            primitive::<i64>(array, move |count| stamp(seconds(count, unit), kind))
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
        Type::Duration(unit) => {
            primitive::<i64>(array, move |count| Cell::Seconds(seconds(count, unit)))
        }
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

/// How far east of UTC a zone such as `Europe/Berlin` or `+01:00` is at an instant, in seconds.
fn offset(zone: &str, at: Decimal) -> Option<i32> {
    let zone = jiff::fmt::temporal::DateTimeParser::new().parse_time_zone(zone).ok()?;
    Some(zone.to_offset(jiff::Timestamp::from_second(at.to_f64() as i64).ok()?).seconds())
}

fn primitive<'a, T: NativeType>(
    array: &'a dyn Array,
    cell: impl Fn(T) -> Cell<'a> + 'a,
) -> Option<CellReader<'a>> {
    let values: &[T] = array.as_any().downcast_ref::<PrimitiveArray<T>>()?.values();
    Some(Box::new(move |row| cell(values[row])))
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
