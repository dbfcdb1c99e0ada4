//! Bytes to be read again: in memory while they are few, then in a temporary file.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use crate::error::{Error, Result};

/// Bytes held in memory before the rest go to disk.
const HELD_BYTES: usize = 16 << 20;
/// The file is written in pieces of at least this size.
const WRITTEN_BYTES: usize = 256 << 10;

/// Bytes that are all written first, and can then be read by several threads at once.
#[derive(Debug, Default)]
pub(crate) struct Spill {
    held: Vec<u8>,
    /// Has no name, so that nothing is left behind however the process ends.
    file: Option<File>,
    /// The last bytes, which are not yet in the file.
    tail: Vec<u8>,
    len: u64,
}

impl Spill {
    /// Where the next piece will begin.
    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn push(&mut self, piece: &[u8]) -> Result<()> {
        self.len += piece.len() as u64;
        if self.len <= HELD_BYTES as u64 {
            self.held.extend_from_slice(piece);
            return Ok(());
        }
        self.tail.extend_from_slice(piece);
        if self.tail.len() >= WRITTEN_BYTES {
            let file = match &mut self.file {
                Some(file) => file,
                none => none.insert(tempfile::tempfile().map_err(spill_failed)?),
            };
            // A read may have moved the cursor.
            file.seek(SeekFrom::End(0))
                .and_then(|_| file.write_all(&self.tail))
                .map_err(spill_failed)?;
            self.tail.clear();
        }
        Ok(())
    }

    /// Reads back a piece, or a part of one.
    pub fn read(&self, offset: u64, piece: &mut [u8]) -> Result<()> {
        let in_tail = offset.checked_sub(self.len - self.tail.len() as u64);
        let bytes = match (in_tail, offset.checked_sub(self.held.len() as u64), &self.file) {
            (Some(offset), ..) => &self.tail[offset as usize..],
            (None, Some(offset), Some(file)) => {
                return read_at(file, offset, piece).map_err(spill_failed);
            }
            _ => &self.held[offset as usize..],
        };
        piece.copy_from_slice(&bytes[..piece.len()]);
        Ok(())
    }
}

#[cfg(unix)]
fn read_at(file: &File, offset: u64, piece: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, piece, offset)
}

#[cfg(not(unix))]
fn read_at(mut file: &File, offset: u64, piece: &mut [u8]) -> io::Result<()> {
    // All threads share the file's cursor.
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    file.seek(SeekFrom::Start(offset))?;
    io::Read::read_exact(&mut file, piece)
}

fn spill_failed(error: io::Error) -> Error {
    Error::from(error)
        .about(format!("a temporary file in {}", std::env::temp_dir().display()))
        .hint("set TMPDIR to a folder with room for 24 bytes a job")
}
