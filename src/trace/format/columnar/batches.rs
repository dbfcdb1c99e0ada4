//! What Parquet and Arrow both come to: fields, and batches that any thread can decode.

use polars_arrow::array::Array;
use polars_arrow::datatypes::Field;
use polars_error::PolarsResult;

use crate::warning::Warning;

/// Decodes the fields with these indices, which ascend.
pub(super) type Decoder = Box<dyn Fn(&[usize]) -> PolarsResult<Vec<Box<dyn Array>>> + Send>;

pub(super) struct RecordBatches {
    pub fields: Vec<Field>,
    /// How many decoders there are, or 0 if that is not known.
    pub count: usize,
    pub decoders: Box<dyn Iterator<Item = PolarsResult<Decoder>> + Send>,
    pub caveat: Option<Warning>,
}

/// For a batch that has nothing left to decode.
pub(super) fn decoded(arrays: Vec<Box<dyn Array>>) -> Decoder {
    Box::new(move |wanted| Ok(wanted.iter().map(|&index| arrays[index].clone()).collect()))
}
