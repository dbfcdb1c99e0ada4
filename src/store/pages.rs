//! Batches in memory while they are few, then in a temporary file.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::error::{Error, Result};
use crate::job::Batch;

/// Bytes of jobs held in memory before the rest go to disk.
const HELD_BYTES: usize = 16 << 20;

/// Batches that can be read again, by several threads at once.
#[derive(Debug, Default)]
pub(crate) struct Store {
    pub held: Vec<Batch>,
    pub held_bytes: usize,
    pub spilled: Vec<Page>,
    /// Has no name, so that nothing is left behind however the process ends.
    pub file: Option<Mutex<File>>,
    pub file_bytes: u64,
}

#[derive(Debug)]
pub(crate) struct Page {
    offset: u64,
    lengths: [u32; 7],
}

impl Store {
    /// How many batches there are.
    pub fn len(&self) -> usize {
        self.held.len() + self.spilled.len()
    }

    pub fn push(&mut self, batch: Batch) -> Result<()> {
        let lengths = batch.columns().map(|column| column.len() as u32);
        let bytes = lengths.iter().sum::<u32>() as usize * size_of::<f64>();
        if self.held_bytes < HELD_BYTES {
            self.held_bytes += bytes;
            self.held.push(batch);
            return Ok(());
        }
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(Mutex::new(tempfile::tempfile().map_err(spill_failed)?)),
        };
        let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
        for column in batch.columns() {
            file.write_all(bytemuck::cast_slice(column)).map_err(spill_failed)?;
        }
        self.spilled.push(Page { offset: self.file_bytes, lengths });
        self.file_bytes += bytes as u64;
        Ok(())
    }

    pub fn get(&self, index: usize) -> Result<Batch> {
        let (Some(page), Some(file)) = (index.checked_sub(self.held.len()), &self.file) else {
            return Ok(self.held[index].clone());
        };
        let page = &self.spilled[page];
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(page.offset)).map_err(spill_failed)?;
        let mut batch = Batch::default();
        for (column, length) in batch.columns_mut().into_iter().zip(page.lengths) {
            column.resize(length as usize, 0.0);
            file.read_exact(bytemuck::cast_slice_mut(column)).map_err(spill_failed)?;
        }
        Ok(batch)
    }

    pub fn read(&self, batches: Range<usize>) -> impl Iterator<Item = Result<Batch>> {
        batches.map(|index| self.get(index))
    }
}

fn spill_failed(error: std::io::Error) -> Error {
    Error::from(error)
        .about(format!("a temporary file in {}", std::env::temp_dir().display()))
        .hint("set TMPDIR to a folder with room for 24 bytes a job")
}
