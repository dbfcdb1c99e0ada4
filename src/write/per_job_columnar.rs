//! The per-job file as Parquet or Arrow IPC, a row group at a time.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};

use polars_arrow::array::{Array, MutableBinaryViewArray, MutablePrimitiveArray};
use polars_arrow::datatypes::{ArrowDataType, ArrowSchema, Field, TimeUnit};
use polars_arrow::io::ipc::write::{FileWriter, WriteOptions};
use polars_arrow::record_batch::RecordBatch;
use polars_error::{PolarsError, PolarsResult};

use super::entry::{Entry, Row};
use super::file::OutputFile;
use crate::error::{Error, Result};
use crate::time::{Decimal, StampKind};

use polars_parquet::write as parquet;

const GROUP_ROWS: usize = 1 << 17;
/// The places of instants that a float could not hold.
const DECIMAL_PLACES: i32 = 12;

/// One column of the row group being filled.
enum Builder {
    Count(MutablePrimitiveArray<i64>),
    Float(MutablePrimitiveArray<f64>),
    Nanoseconds(MutablePrimitiveArray<i64>, ArrowDataType),
    Exact(MutablePrimitiveArray<i128>),
    Word(MutableBinaryViewArray<str>),
}

impl Builder {
    /// `is_large` says that numeric instants are as large as an epoch.
    fn suiting(field: Entry<'_>, is_large: bool) -> Self {
        let nanoseconds = |data_type| Self::Nanoseconds(Default::default(), data_type);
        match field {
            Entry::Count(_) => Self::Count(Default::default()),
            Entry::Word(_) | Entry::Text(_) => Self::Word(MutableBinaryViewArray::new()),
            Entry::Instant(_, StampKind::Date(offset)) => nanoseconds(ArrowDataType::Timestamp(
                TimeUnit::Nanosecond,
                offset.map(|_| "UTC".into()),
            )),
            // As text, since a column of clock times could not pass midnight.
            Entry::Instant(_, StampKind::TimeOfDay) => Self::Word(MutableBinaryViewArray::new()),
            Entry::Instant(..) if is_large => Self::Exact(Default::default()),
            Entry::Instant(..) | Entry::Number(_) => Self::Float(Default::default()),
        }
    }

    fn push(&mut self, field: Entry<'_>) -> Result<()> {
        let whole =
            |value: Decimal, places: i32| (value + Decimal::new(5, -places - 1)).digits_at(-places);
        let too_far = || {
            Error::no_solution("--per-job: an instant lies beyond what Parquet and Arrow can hold")
                .hint("a .csv or .jsonl file")
        };
        match (self, field) {
            (Self::Count(column), Entry::Count(count)) => {
                column.push(count.map(|count| count as i64))
            }
            (Self::Float(column), Entry::Instant(value, _) | Entry::Number(value)) => {
                column.push(value.map(Decimal::to_f64))
            }
            (Self::Nanoseconds(column, _), Entry::Instant(value, _)) => {
                column.push(
                    value
                        .map(|value| {
                            whole(value, 9)
                                .and_then(|count| count.try_into().ok())
                                .ok_or_else(too_far)
                        })
                        .transpose()?,
                );
            }
            (Self::Exact(column), Entry::Instant(value, _)) => {
                column.push(
                    value
                        .map(|value| {
                            whole(value, DECIMAL_PLACES)
                                .filter(|digits| digits.abs() < 10i128.pow(38))
                                .ok_or_else(too_far)
                        })
                        .transpose()?,
                );
            }
            (Self::Word(column), Entry::Word(word) | Entry::Text(word)) => column.push_value(word),
            (Self::Word(column), Entry::Instant(value, kind)) => {
                column.push(value.map(|seconds| {
                    crate::time::Stamp { seconds, kind, has_seconds: true }.to_string()
                }))
            }
            _ => {
                return Err(Error::usage(
                    "--per-job: these jobs are not of the same kind as those before",
                ));
            }
        }
        Ok(())
    }

    fn take(&mut self) -> Box<dyn Array> {
        use std::mem::take;
        match self {
            Self::Count(column) => take(column).freeze().boxed(),
            Self::Float(column) => take(column).freeze().boxed(),
            Self::Nanoseconds(column, data_type) => {
                take(column).freeze().to(data_type.clone()).boxed()
            }
            Self::Exact(column) => take(column)
                .freeze()
                .to(ArrowDataType::Decimal(38, DECIMAL_PLACES as usize))
                .boxed(),
            Self::Word(column) => take(column).freeze().boxed(),
        }
    }
}

/// Polars keeps the writer that it is given, so it gets a handle.
#[derive(Clone)]
struct Handle(Arc<Mutex<OutputFile>>);

impl Write for Handle {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

enum Encoder {
    Parquet(Box<parquet::FileWriter<Handle>>),
    Arrow(Box<FileWriter<Handle>>),
}

pub(super) struct Writer {
    file: Handle,
    is_parquet: bool,
    columns: Vec<(String, Builder)>,
    rows: usize,
    encoder: Option<Encoder>,
}

impl Writer {
    pub fn new(file: OutputFile, is_parquet: bool) -> Self {
        Self {
            file: Handle(Arc::new(Mutex::new(file))),
            is_parquet,
            columns: Vec::new(),
            rows: 0,
            encoder: None,
        }
    }

    pub fn write(&mut self, row: &impl Row) -> Result<()> {
        if self.columns.is_empty() {
            let mut is_large = false;
            row.fields(|_, field| {
                if let Entry::Instant(Some(value), _) = field {
                    is_large |= (1e8..1e24).contains(&value.to_f64().abs());
                }
            });
            row.fields(|name, field| {
                self.columns.push((name.into(), Builder::suiting(field, is_large)))
            });
        }
        let mut columns = self.columns.iter_mut();
        let mut pushed = Ok(());
        row.fields(|_, field| {
            if let Some((_, column)) = columns.next().filter(|_| pushed.is_ok()) {
                pushed = column.push(field);
            }
        });
        pushed?;
        self.rows += 1;
        if self.rows == GROUP_ROWS { self.flush().map_err(failed) } else { Ok(()) }
    }

    fn flush(&mut self) -> PolarsResult<()> {
        let rows = std::mem::take(&mut self.rows);
        let arrays: Vec<_> = self.columns.iter_mut().map(|(_, column)| column.take()).collect();
        let fields = self.columns.iter().zip(&arrays).map(|((name, _), array)| {
            Field::new(name.as_str().into(), array.dtype().clone(), true)
        });
        let schema: Arc<ArrowSchema> = Arc::new(fields.collect());

        let encoder = match &mut self.encoder {
            Some(encoder) => encoder,
            none if self.is_parquet => {
                none.insert(Encoder::Parquet(Box::new(parquet::FileWriter::try_new(
                    self.file.clone(),
                    (*schema).clone(),
                    parquet_options(),
                )?)))
            }
            none => none.insert(Encoder::Arrow(Box::new(FileWriter::try_new(
                self.file.clone(),
                Arc::clone(&schema),
                None,
                WriteOptions { compression: None },
            )?))),
        };
        let batch = RecordBatch::try_new(rows, schema, arrays)?;
        match encoder {
            Encoder::Parquet(writer) => {
                let types = writer.parquet_schema().fields().to_vec();
                let encodings = vec![vec![parquet::Encoding::Plain]; types.len()];
                writer.write(
                    rows as u64,
                    parquet::row_group_iter(batch, encodings.into(), types, parquet_options()),
                )
            }
            Encoder::Arrow(writer) => writer.write(&batch, None),
        }
    }

    pub fn into_file(mut self) -> Result<OutputFile> {
        if self.rows > 0 {
            self.flush().map_err(failed)?;
        }
        match self.encoder.take() {
            Some(Encoder::Parquet(mut writer)) => _ = writer.end(None).map_err(failed)?,
            Some(Encoder::Arrow(mut writer)) => writer.finish().map_err(failed)?,
            None => {}
        }
        let file = Arc::into_inner(self.file.0)
            .ok_or_else(|| io::Error::other("the file is still in use"))?;
        Ok(file.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}

fn parquet_options() -> parquet::WriteOptions {
    parquet::WriteOptions {
        statistics: parquet::StatisticsOptions::empty(),
        version: parquet::Version::V1,
        compression: parquet::CompressionOptions::Zstd(None),
        data_page_size: None,
    }
}

fn failed(error: PolarsError) -> Error {
    // Polars would blame the format for a full disk.
    let message = error.to_string();
    io::Error::other(message.rsplit("underlying IO error: ").next().unwrap_or_default()).into()
}
