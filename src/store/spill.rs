//! Bytes to be read again: in memory while they are few, then in a temporary file.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use crate::error::{Error, Result};

/// Bytes held in memory before the rest go to disk.
const HELD_BYTES: usize = 16 << 20;

/// Bytes that are all written first, and can then be read by several threads at once.
#[derive(Debug, Default)]
pub(crate) struct Spill {
    held: Vec<u8>,
    /// Has no name, so that nothing is left behind however the process ends.
    file: Option<Mutex<File>>,
    len: u64,
}

impl Spill {
    /// Where the next piece will begin.
    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn push(&mut self, piece: &[u8]) -> Result<()> {
        self.len += piece.len() as u64;
        let file = match &mut self.file {
            Some(file) => file,
            None if self.len <= HELD_BYTES as u64 => {
                self.held.extend_from_slice(piece);
                return Ok(());
            }
            none => none.insert(Mutex::new(tempfile::tempfile().map_err(spill_failed)?)),
        };
        let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
        file.write_all(piece).map_err(spill_failed)
    }

    /// Reads back a piece, or a part of one.
    pub fn read(&self, offset: u64, piece: &mut [u8]) -> Result<()> {
        match (offset.checked_sub(self.held.len() as u64), &self.file) {
            (Some(offset), Some(file)) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start(offset)).map_err(spill_failed)?;
                file.read_exact(piece).map_err(spill_failed)
            }
            _ => {
                piece.copy_from_slice(&self.held[offset as usize..][..piece.len()]);
                Ok(())
            }
        }
    }
}

fn spill_failed(error: std::io::Error) -> Error {
    Error::from(error)
        .about(format!("a temporary file in {}", std::env::temp_dir().display()))
        .hint("set TMPDIR to a folder with room for 24 bytes a job")
}
