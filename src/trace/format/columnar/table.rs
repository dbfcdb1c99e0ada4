//! Record batches as a table. The fields of a struct are columns with dotted names.

use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use polars_arrow::array::{Array, StructArray};
use polars_arrow::compute::utils::combine_validities_and;
use polars_arrow::datatypes::{ArrowDataType, Field};
use polars_error::PolarsResult;

use super::batches::{Decoder, RecordBatches};
use super::cells::reader;
use super::stored::stored;
use super::{ipc, parquet};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::time::Zone;
use crate::trace::format::cell::Cell;
use crate::trace::format::table::{Chunk, Columns, InputTable, Position, Sink, read_columns};
use crate::trace::source::Source;
use crate::warning::Warning;
use crate::words::quoted;

pub(crate) fn open(source: Source, progress: &Progress) -> Result<InputTable> {
    let (format, open): (_, fn(File) -> _) = match source.head()[0] {
        b'P' => ("Parquet", parquet::open as fn(File) -> _),
        b'A' => ("Arrow IPC", ipc::open_file),
        _ => ("Arrow IPC stream", ipc::open_stream),
    };
    let file = source.into_file()?;
    Ok(table(format, guarded(format, || open(file))?, progress))
}

#[cfg(feature = "embedding")]
pub(crate) fn open_frame(frame: &crate::trace::source::Frame, progress: &Progress) -> InputTable {
    let first = frame.batches.first().map_or(&[][..], Vec::as_slice);
    let is_stored =
        |leaf: &Leaf| first.get(leaf.path[0]).is_some_and(|array| stored(&**array).is_some());
    let leaves = leaves(frame.fields.iter());
    let at_hand =
        (0..leaves.len()).filter(|&index| is_stored(&leaves[index])).map(Position::Index).collect();
    let frame = frame.clone();
    let count = frame.batches.len();
    let decoders =
        (0..count).map(move |index| Ok(super::batches::decoded(frame.batches[index].clone())));
    let batches =
        RecordBatches { fields: frame.fields, count, decoders: Box::new(decoders), caveat: None };
    let mut table = table("Arrow", batches, progress);
    table.columns.at_hand = at_hand;
    table
}

fn table(format: &'static str, batches: RecordBatches, progress: &Progress) -> InputTable {
    let RecordBatches { fields, count, mut decoders, caveat } = batches;
    let leaves: Arc<[Leaf]> = leaves(fields.iter()).into();
    let unknown = fields.iter().find_map(|field| match &field.dtype {
        ArrowDataType::Timestamp(_, Some(zone)) if Zone::named(zone).is_none() => Some(zone),
        _ => None,
    });
    let caveat = caveat.or(unknown.map(|zone| {
        Warning::new(
            "unknown_zone",
            format!("the zone {} is not known, so times of day are those of UTC", quoted(zone)),
        )
    }));
    let columns = Columns {
        format: format.into(),
        names: leaves.iter().map(|leaf| leaf.name.clone()).collect(),
        zones: leaves.iter().map(|leaf| leaf.zone).collect(),
        has_rows: true,
        caveat,
        ..Columns::default()
    };
    let progress = progress.clone();
    progress.begin("reading", count as u64);
    let chunks =
        std::iter::from_fn(move || guarded(format, || decoders.next().transpose()).transpose())
            .map(move |decode| {
                progress.advance(1);
                Ok(Box::new(Slice { decode: decode?, format, leaves: Arc::clone(&leaves) })
                    as Box<dyn Chunk>)
            });
    InputTable::new(columns, chunks)
}

/// Runs `read`, turning a panic into an error, since Polars panics on some damaged files.
fn guarded<T>(format: &str, read: impl FnOnce() -> PolarsResult<T>) -> Result<T> {
    let cause = match catch_unwind(AssertUnwindSafe(read)) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => error.to_string().lines().next().unwrap_or_default().to_owned(),
        Err(_) => "it cannot be decoded".into(),
    };
    let message = format!(
        "the {format} file is cut off or damaged, or has a type that cannot be read, such as a list view or runs ({cause})"
    );
    Err(Error::input(message).hint("writing it again, with only the columns that are needed"))
}

/// A field that is no struct.
struct Leaf {
    name: String,
    /// Its index in the schema, and then in each struct on the way down.
    path: Vec<usize>,
    zone: Option<Zone>,
}

fn leaves<'a>(fields: impl Iterator<Item = &'a Field>) -> Vec<Leaf> {
    let mut found = Vec::new();
    for (index, field) in fields.enumerate() {
        let name = field.name.trim().to_owned();
        match &field.dtype {
            ArrowDataType::Struct(inner) => {
                found.extend(leaves(inner.iter()).into_iter().map(|leaf| Leaf {
                    name: format!("{name}.{}", leaf.name),
                    path: [&[index], &leaf.path[..]].concat(),
                    ..leaf
                }))
            }
            ArrowDataType::Timestamp(_, Some(zone)) => {
                found.push(Leaf { name, path: vec![index], zone: Zone::named(zone) })
            }
            _ => found.push(Leaf { name, path: vec![index], zone: None }),
        }
    }
    found
}

/// The array at `path` below `array`. It is null wherever a struct above it is.
fn descend(array: &dyn Array, path: &[usize]) -> Option<Box<dyn Array>> {
    let Some((&index, rest)) = path.split_first() else { return Some(array.to_boxed()) };
    let inner = array.as_any().downcast_ref::<StructArray>()?.values().get(index)?;
    descend(&*inner.with_validity(combine_validities_and(array.validity(), inner.validity())), rest)
}

struct Slice {
    decode: Decoder,
    format: &'static str,
    leaves: Arc<[Leaf]>,
}

impl Slice {
    fn arrays(&self, wanted: &[Position]) -> PolarsResult<Vec<Box<dyn Array>>> {
        let paths = || {
            wanted.iter().filter_map(|at| Some(&self.leaves[at.within(self.leaves.len())?].path))
        };
        let mut fields: Vec<usize> = paths().map(|path| path[0]).collect();
        fields.sort_unstable();
        fields.dedup();
        let decoded = if fields.is_empty() { Vec::new() } else { (self.decode)(&fields)? };
        let array = |path: &Vec<usize>| {
            descend(&**decoded.get(fields.binary_search(&path[0]).ok()?)?, &path[1..])
        };
        Ok(paths().map_while(array).collect())
    }
}

impl Chunk for Slice {
    fn bytes(&self) -> usize {
        // A guess that keeps a preview from holding many batches of a stream.
        4 << 20
    }

    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        let arrays =
            guarded(self.format, || self.arrays(wanted)).map_err(|error| error.at_line(1))?;
        let rows = arrays.iter().map(|array| array.len()).min().unwrap_or(0);
        let columns: Vec<_> = arrays.iter().map(|array| reader(&**array)).collect();
        let stored =
            |slot: usize| stored(&**arrays.get(slot)?).filter(|values| values.len() == rows);
        let stored = (0..wanted.len()).map(stored).collect();
        let cell = |slot: usize, row| columns.get(slot).map_or(Cell::Absent, |read| read(row));
        Ok(read_columns(rows, stored, cell, sink))
    }
}
