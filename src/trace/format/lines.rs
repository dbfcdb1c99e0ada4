//! Cutting a stream of text into chunks of whole lines.

use std::io::{ErrorKind, Read};
use std::ops::Deref;
use std::sync::{Arc, Mutex};

use memchr::{memchr2, memrchr2};

use super::cell::trim;
use super::table::Chunk;
use crate::error::{Error, Result};
use crate::trace::source::{Bytes, unreadable};

/// Large enough to make handing a chunk to a worker cheap, small enough for a core's cache.
const CHUNK_BYTES: usize = 256 << 10;
/// The longest line, or record with line ends in its quotes.
pub(super) const MOST_LINE_BYTES: usize = 16 << 20;
/// The lines of content to read ahead, if the file has that many, to detect the dialect.
const HEAD_LINES: usize = 200;

pub(crate) fn empty() -> Error {
    Error::input("the file is empty: there are no jobs")
}

/// The end of the line that starts at `start`, and the start of the next.
#[inline]
pub(super) fn line_end(text: &[u8], start: usize) -> (usize, usize) {
    let end = memchr2(b'\n', b'\r', &text[start..]).map_or(text.len(), |length| start + length);
    (end, after_line_end(text, end))
}

/// Steps over the line end at `end`: LF, CR, CRLF, or the CRCRLF of a twice converted file.
#[inline]
pub(super) fn after_line_end(text: &[u8], end: usize) -> usize {
    match text[end..] {
        [] => end,
        [b'\r', b'\n', ..] => end + 2,
        [b'\r', b'\r', b'\n', ..] => end + 3,
        _ => end + 1,
    }
}

/// Each line with its number, from 1.
pub(super) fn numbered(text: &[u8]) -> impl Iterator<Item = (u64, &[u8])> {
    let mut start = 0;
    (1..).map_while(move |number| {
        let (end, next) = (start < text.len()).then(|| line_end(text, start))?;
        Some((number, &text[std::mem::replace(&mut start, next)..end]))
    })
}

/// The length of the whole lines in `text`. A CR at its very end may be half a line end.
pub(super) fn whole_lines(text: &[u8]) -> usize {
    let settled = text.len() - text.iter().rev().take(2).take_while(|&&byte| byte == b'\r').count();
    memrchr2(b'\n', b'\r', &text[..settled]).map_or(0, |end| after_line_end(text, end))
}

/// A chunk's bytes. On drop the buffer returns to `spare`, which saves zeroing a new one.
pub(super) struct Text {
    buffer: Vec<u8>,
    length: usize,
    spare: Arc<Mutex<Vec<Vec<u8>>>>,
}

impl Deref for Text {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.buffer[..self.length]
    }
}

impl Drop for Text {
    fn drop(&mut self) {
        if let Ok(mut spare) = self.spare.lock()
            && spare.len() < 16
            && self.buffer.len() == CHUNK_BYTES
        {
            spare.push(std::mem::take(&mut self.buffer));
        }
    }
}

/// Text not yet handed out. Chunks end at the same places however the bytes trickle in.
pub(super) struct Lines {
    bytes: Bytes,
    pending: Text,
    ended: bool,
}

impl Lines {
    /// Reads the first lines, and refuses a binary file. `None` if the file is empty.
    pub fn new(bytes: Bytes) -> Result<Option<Self>> {
        let mut lines = Self {
            bytes,
            pending: Text { buffer: Vec::new(), length: 0, spare: Arc::default() },
            ended: false,
        };
        lines.fill(CHUNK_BYTES)?;
        let start = &lines.pending[..lines.pending.len().min(4096)];
        let controls = start.iter().filter(|&&byte| byte < 9 || (14..26).contains(&byte)).count();
        if start.iter().take(64).any(|&byte| byte == 0) || controls * 50 > start.len().max(50) {
            let first: Vec<_> = start.iter().take(8).map(|byte| format!("{byte:02x}")).collect();
            return Err(Error::input(format!(
                "this is a binary file (it starts {}), not a trace",
                first.join(" ")
            ))
            .at_line(1)
            .hint("columns of text, JSON Lines, xlsx, Parquet or Arrow"));
        }
        let is_content =
            |(_, line): &(u64, &[u8])| !matches!(line.trim_ascii(), [] | [b'#' | b';', ..]);
        while !lines.ended
            && lines.pending.len() <= MOST_LINE_BYTES
            && numbered(lines.head()).filter(is_content).nth(HEAD_LINES).is_none()
        {
            lines.grow()?;
        }
        if lines.head().is_empty() && !lines.ended {
            return Err(too_long(&lines.pending));
        }
        let is_empty = lines.ended && trim(lines.head()).is_empty();
        Ok((!is_empty).then_some(lines))
    }

    /// The first lines, whole.
    pub fn head(&self) -> &[u8] {
        &self.pending[..if self.ended { self.pending.len() } else { whole_lines(&self.pending) }]
    }

    /// Leaves out the first `count` bytes.
    pub fn skip(&mut self, count: usize) {
        self.pending.buffer.copy_within(count..self.pending.length, 0);
        self.pending.length -= count;
    }

    fn grow(&mut self) -> Result<()> {
        self.fill((2 * self.pending.len()).min(MOST_LINE_BYTES + 3))
    }

    fn fill(&mut self, wanted: usize) -> Result<()> {
        let Text { buffer, length, .. } = &mut self.pending;
        buffer.resize(wanted.max(buffer.len()), 0);
        while *length < wanted && !self.ended {
            match self.bytes.read(&mut buffer[*length..wanted]) {
                Ok(0) => self.ended = true,
                Ok(count) => *length += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    return Err(unreadable(error)
                        .at_line(numbered(&buffer[..*length]).count().max(1) as u64));
                }
            }
        }
        Ok(())
    }

    fn cut(&mut self, whole: &impl Fn(&[u8]) -> usize) -> Result<Option<Text>> {
        self.fill(CHUNK_BYTES)?;
        let length = loop {
            match if self.ended { self.pending.len() } else { whole(&self.pending) } {
                0 if self.ended => return Ok(None),
                0 if self.pending.len() > MOST_LINE_BYTES + 2 => {
                    return Err(too_long(&self.pending));
                }
                0 => self.grow()?,
                length => break length,
            }
        };
        let spare = Arc::clone(&self.pending.spare);
        let rest = &self.pending[length..];
        let mut buffer = spare.lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_default();
        buffer.resize(rest.len().max(buffer.len()), 0);
        buffer[..rest.len()].copy_from_slice(rest);
        let rest = Text { buffer, length: rest.len(), spare };
        let mut text = std::mem::replace(&mut self.pending, rest);
        text.length = length;
        Ok(Some(text))
    }

    /// Cuts where `whole` says that whole records end, and makes a chunk of each piece.
    pub fn into_chunks<C: Chunk + 'static>(
        mut self,
        whole: impl Fn(&[u8]) -> usize + Send,
        make: impl Fn(Text) -> C + Send,
    ) -> impl Iterator<Item = Result<Box<dyn Chunk>>> + Send {
        std::iter::from_fn(move || self.cut(&whole).transpose())
            .map(move |text| Ok(Box::new(make(text?)) as Box<dyn Chunk>))
    }
}

fn too_long(text: &[u8]) -> Error {
    let message = if whole_lines(text) > 0 {
        "a quote opens here and is not closed within 16 MiB"
    } else {
        "the line is over 16 MiB long"
    };
    Error::input(message).at_line(1).hint("a file with one job to a line")
}
