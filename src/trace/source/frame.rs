//! Arrow columns that another program has in memory.

use std::collections::BTreeSet;
use std::sync::Arc;

use polars_arrow::array::Array;
use polars_arrow::datatypes::Field;

use super::lengths::check_lengths;
use crate::error::Result;

/// Longer chunks are sliced, so that the cores can share the work and it stays in their caches.
const MOST_ROWS: usize = 1 << 15;

/// A table in batches. It shares the memory of the arrays that it was made from.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The name and type of each column.
    pub fields: Vec<Field>,
    /// Each has an array for every field, all of one length.
    pub batches: Arc<[Vec<Box<dyn Array>>]>,
}

impl Frame {
    /// Each column may be divided into chunks in a way of its own.
    pub fn new(columns: Vec<(Field, Vec<Box<dyn Array>>)>) -> Result<Self> {
        let length =
            |chunks: &[Box<dyn Array>]| chunks.iter().map(|chunk| chunk.len()).sum::<usize>();
        check_lengths(columns.iter().map(|(field, chunks)| (field.name.as_str(), length(chunks))))?;

        let mut ends = BTreeSet::new();
        for (_, chunks) in &columns {
            let mut end = 0;
            for chunk in chunks.iter().filter(|chunk| !chunk.is_empty()) {
                ends.extend((end..end + chunk.len()).step_by(MOST_ROWS).skip(1));
                end += chunk.len();
                ends.insert(end);
            }
        }
        let mut batches = vec![Vec::new(); ends.len()];
        for (_, chunks) in &columns {
            let mut batches = batches.iter_mut().zip(&ends);
            let mut first = 0;
            for chunk in chunks {
                let mut done = 0;
                while done < chunk.len()
                    && let Some((batch, end)) = batches.next()
                {
                    batch.push(chunk.sliced(done, end - first - done));
                    done = end - first;
                }
                first += done;
            }
        }
        Ok(Self {
            fields: columns.into_iter().map(|column| column.0).collect(),
            batches: batches.into(),
        })
    }
}
