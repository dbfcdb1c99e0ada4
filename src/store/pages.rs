//! Batches that can be read again, in any order.

use super::spill::Spill;
use crate::error::Result;
use crate::job::{Batch, Schema};

#[derive(Debug, Default)]
pub(crate) struct Store {
    bytes: Spill,
    pages: Vec<Page>,
}

/// Where one batch lies, column after column.
#[derive(Debug)]
struct Page {
    offset: u64,
    rows: u32,
    schema: Schema,
}

impl Store {
    /// How many batches there are.
    pub fn len(&self) -> usize {
        self.pages.len()
    }

    pub fn push(&mut self, batch: &Batch) -> Result<()> {
        let rows = batch.len() as u32;
        self.pages.push(Page { offset: self.bytes.len(), rows, schema: batch.schema() });
        batch.columns().try_for_each(|column| self.bytes.push(column.bytes()))
    }

    pub fn get(&self, index: usize) -> Result<Batch> {
        let Page { mut offset, rows, schema } = self.pages[index];
        let mut batch = Batch::empty(schema);
        for column in batch.columns_mut() {
            let bytes = column.bytes_for(rows as usize);
            self.bytes.read(offset, bytes)?;
            offset += bytes.len() as u64;
        }
        Ok(batch)
    }
}
