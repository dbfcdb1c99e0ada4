//! The row groups of a Parquet file.

use std::fs::File;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use polars_arrow::array::{Array, FixedSizeBinaryArray, PrimitiveArray, StructArray};
use polars_arrow::compute::concatenate::concatenate;
use polars_arrow::datatypes::{ArrowDataType, ArrowSchema, Field, IntervalUnit, TimeUnit};
use polars_arrow::types::months_days_ns;
use polars_error::{PolarsError, PolarsResult};
use polars_parquet::read::schema::parquet_to_arrow_schema;
use polars_parquet::read::{
    BasicDecompressor, FileMetadata, Filter, PageReader, column_iter_to_arrays, infer_schema,
    read_metadata,
};

use super::batches::{Decoder, RecordBatches};

/// Row groups larger than this are decoded in slices.
const SLICE_ROWS: usize = 1 << 17;

pub(super) fn open(mut file: File) -> PolarsResult<RecordBatches> {
    let metadata = read_metadata(&mut file)?;
    let schema = schema_of(&metadata);
    let heights: Vec<usize> = metadata.row_groups.iter().map(|group| group.num_rows()).collect();
    if heights.iter().try_fold(0usize, |sum, &rows| sum.checked_add(rows))
        != Some(metadata.num_rows)
    {
        return Err(PolarsError::ComputeError("its row groups do not add up".into()));
    }
    let count = heights.iter().map(|rows| rows.div_ceil(SLICE_ROWS)).sum();
    let fields: Arc<[Field]> = schema.iter_values().cloned().collect();
    let file = Arc::new((Mutex::new(file), metadata));
    let decoders = heights.into_iter().enumerate().flat_map(move |(number, height)| {
        let pages =
            file.1.row_groups[number].parquet_columns().iter().map(|_| OnceLock::new()).collect();
        let group = Arc::new(RowGroup { file: Arc::clone(&file), number, pages });
        let fields = Arc::clone(&fields);
        (0..height).step_by(SLICE_ROWS).map(move |first| {
            let group = Arc::clone(&group);
            let fields = Arc::clone(&fields);
            let rows = first..height.min(first + SLICE_ROWS);
            Ok(Box::new(move |wanted: &[usize]| {
                wanted.iter().map(|&index| group.decode(&fields[index], rows.clone())).collect()
            }) as Decoder)
        })
    });
    let fields = schema.iter_values().cloned().collect();
    Ok(RecordBatches { fields, count, decoders: Box::new(decoders), caveat: None })
}

/// The Arrow types that the writer stored, where they can be read and agree with Parquet's own.
fn schema_of(metadata: &FileMetadata) -> ArrowSchema {
    let mut schema = match catch_unwind(AssertUnwindSafe(|| infer_schema(metadata))) {
        Ok(Ok(schema)) => schema,
        _ => parquet_to_arrow_schema(metadata.schema().fields()),
    };
    // Parquet has no time of day in seconds, and stores milliseconds.
    for field in schema
        .iter_values_mut()
        .filter(|field| field.dtype == ArrowDataType::Time32(TimeUnit::Second))
    {
        field.dtype = ArrowDataType::Time32(TimeUnit::Millisecond);
    }
    schema
}

struct RowGroup {
    file: Arc<(Mutex<File>, FileMetadata)>,
    number: usize,
    /// The bytes of each column, read once for all the slices.
    pages: Vec<OnceLock<PrimitiveArray<u8>>>,
}

impl RowGroup {
    fn decode(&self, field: &Field, rows: Range<usize>) -> PolarsResult<Box<dyn Array>> {
        let group = &self.file.1.row_groups[self.number];
        let mut readers = Vec::new();
        let mut types = Vec::new();
        for &index in group.columns_idxs_under_root_iter(&field.name).unwrap_or_default() {
            let column = &group.parquet_columns()[index];
            let bytes = self.pages(index, column.byte_range())?.values().clone();
            let pages = PageReader::new(Cursor::new(bytes), column, Vec::new(), usize::MAX);
            readers.push(BasicDecompressor::new(pages, Vec::new()));
            types.push(&column.descriptor().descriptor.primitive_type);
        }
        let (parts, _) = column_iter_to_arrays(
            readers,
            types,
            with_raw_intervals(field),
            Some(Filter::Range(rows)),
        )?;
        let whole = concatenate(&parts.iter().map(|part| &**part).collect::<Vec<_>>())?;
        Ok(with_intervals(whole, field))
    }

    fn pages(&self, column: usize, range: Range<u64>) -> PolarsResult<&PrimitiveArray<u8>> {
        let mut file = self.file.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(pages) = self.pages[column].get() {
            return Ok(pages);
        }
        if range.end > file.metadata()?.len() {
            return Err(PolarsError::ComputeError("a column lies beyond its end".into()));
        }
        let mut bytes = vec![0; (range.end - range.start) as usize];
        file.seek(SeekFrom::Start(range.start))?;
        file.read_exact(&mut bytes)?;
        Ok(self.pages[column].get_or_init(|| PrimitiveArray::from_vec(bytes)))
    }
}

const INTERVAL: ArrowDataType = ArrowDataType::Interval(IntervalUnit::MonthDayMillis);

/// Polars cannot decode an INTERVAL inside a struct, so it is asked for the bytes.
fn with_raw_intervals(field: &Field) -> Field {
    let dtype = match &field.dtype {
        ArrowDataType::Struct(inner) => {
            ArrowDataType::Struct(inner.iter().map(with_raw_intervals).collect())
        }
        dtype if *dtype == INTERVAL => ArrowDataType::FixedSizeBinary(12),
        dtype => dtype.clone(),
    };
    Field { dtype, ..field.clone() }
}

/// Reads those bytes: the months, the days and the milliseconds, each in four.
fn with_intervals(array: Box<dyn Array>, field: &Field) -> Box<dyn Array> {
    if let (ArrowDataType::Struct(inner), Some(parts)) =
        (&field.dtype, array.as_any().downcast_ref::<StructArray>())
    {
        let values: Vec<_> = parts
            .values()
            .iter()
            .zip(inner)
            .map(|(part, field)| with_intervals(part.clone(), field))
            .collect();
        let fields = inner
            .iter()
            .zip(&values)
            .map(|(field, part)| Field { dtype: part.dtype().clone(), ..field.clone() })
            .collect();
        return StructArray::new(
            ArrowDataType::Struct(fields),
            parts.len(),
            values,
            parts.validity().cloned(),
        )
        .boxed();
    }
    let Some(raw) =
        array.as_any().downcast_ref::<FixedSizeBinaryArray>().filter(|_| field.dtype == INTERVAL)
    else {
        return array;
    };
    let interval = |bytes: &[u8]| {
        let [months, days, millis] =
            [0, 1, 2].map(|part| i32::from_le_bytes(bytes.as_chunks().0[part]));
        months_days_ns::new(months, days, 1_000_000 * i64::from(millis.cast_unsigned()))
    };
    raw.iter().map(|bytes| bytes.map(interval)).collect::<PrimitiveArray<months_days_ns>>().boxed()
}
