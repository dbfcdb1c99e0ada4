//! Bytes from a file or a pipe, unpacked and decoded.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::sync::{Arc, PoisonError};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::bufread::GzDecoder;

use super::input::{Bytes, Input};
use crate::error::{Error, Result};
use crate::input_file::InputFile;
use crate::progress::Progress;
use crate::words::quoted;

/// Enough to tell any format by.
const HEAD_BYTES: u64 = 4096;

/// Formats that are told apart only to say what to do with them. A `?` is any byte.
const UNREAD: [(&[u8], &str, &str); 6] = [
    (b"\xd0\xcf\x11\xe0", "an old or a locked Excel workbook", "saving it as xlsx or CSV"),
    (b"\xfd7zXZ\0", "packed with xz", "xz -dc FILE | lindley replay -"),
    (b"BZh?1AY", "packed with bzip2", "bzip2 -dc FILE | lindley replay -"),
    (b"\xff\xfe\0\0", "UTF-32", "saving it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32", "saving it as UTF-8"),
    (b"%PDF-", "a PDF", "saving its table as CSV"),
];

pub(crate) fn unreadable(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::NotFound => Error::input("there is no such file"),
        io::ErrorKind::IsADirectory => Error::input("this is a directory, not a file")
            .hint("naming the files in it, as in logs/*.csv"),
        _ => Error::input(format!("cannot be read: {error}")),
    }
}

/// A stream whose first bytes have been looked at.
pub(crate) struct Source {
    head: Vec<u8>,
    rest: Bytes,
    packing: Option<&'static str>,
    /// The file itself, if these bytes are its bytes.
    file: Option<File>,
}

impl Source {
    pub fn open(input: &Input, progress: &Progress) -> Result<Self> {
        let mut file = None;
        let bytes: Bytes = match input {
            Input::Path(path) if path == "-" => Box::new(io::stdin()),
            Input::Path(path) => {
                let opened = InputFile::open(path).map_err(unreadable)?;
                file = input
                    .file()
                    .map(|_| opened.file.try_clone())
                    .transpose()
                    .map_err(unreadable)?;
                Box::new(opened)
            }
            Input::Reader(reader) => {
                let reader = reader.lock().unwrap_or_else(PoisonError::into_inner).take();
                reader
                    .ok_or_else(|| Error::usage("it can be read only once").hint("Trace::load"))?
            }
            Input::Held(_, content) => Box::new(Cursor::new(Arc::clone(content))),
            Input::Columns(_) => Box::new(io::empty()),
            #[cfg(feature = "embedding")]
            Input::Frame(_) => Box::new(io::empty()),
        };
        let mut source = Self::peek(Box::new(Metered(bytes, progress.clone())), None)?;
        source.file = file;
        // Twice, since a log that was packed may be packed again when it is rotated.
        for _ in 0..2 {
            source = source.unpack()?;
        }
        let fits = |magic: &[u8]| {
            source.head.len() >= magic.len()
                && magic.iter().zip(&source.head).all(|(own, byte)| own == byte || *own == b'?')
        };
        match UNREAD.iter().find(|(magic, ..)| fits(magic)) {
            Some((_, what, hint)) => {
                Err(Error::input(format!("this is {what}, which cannot be read")).hint(*hint))
            }
            None => Ok(source),
        }
    }

    fn peek(mut rest: Bytes, packing: Option<&'static str>) -> Result<Self> {
        let mut head = Vec::new();
        rest.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(unreadable)?;
        Ok(Self { head, rest, packing, file: None })
    }

    fn unpack(self) -> Result<Self> {
        let (name, bytes): (_, Bytes) = match self.head[..] {
            [0x1f, 0x8b, ..] => {
                // Each refill costs the decoder a copy of its window.
                let packed = BufReader::with_capacity(128 << 10, self.into_bytes());
                ("gzip", Box::new(GzipMembers(Some(GzDecoder::new(packed)))))
            }
            // The second is a skippable frame, with which parallel zstd begins.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                let mut decoder = zstd::Decoder::new(self.into_bytes()).map_err(unreadable)?;
                // For `zstd --long`.
                decoder
                    .window_log_max(if usize::BITS < 64 { 30 } else { 31 })
                    .map_err(unreadable)?;
                ("zstd", Box::new(decoder))
            }
            _ => return Ok(self),
        };
        Self::peek(Box::new(Archive(bytes, name)), Some(name))
    }

    pub fn head(&self) -> &[u8] {
        &self.head
    }

    pub fn packing(&self) -> Option<&'static str> {
        self.packing
    }

    pub fn into_bytes(self) -> Bytes {
        Box::new(Cursor::new(self.head).chain(self.rest))
    }

    /// The bytes as a file, for formats that are read from their end. A pipe is copied to one.
    pub fn into_file(mut self) -> Result<File> {
        let mut file = match self.file.take() {
            Some(file) => file,
            None => {
                let mut copy = tempfile::tempfile()?;
                io::copy(&mut self.into_bytes(), &mut copy).map_err(unreadable)?;
                copy
            }
        };
        file.rewind().map_err(unreadable)?;
        Ok(file)
    }

    /// The bytes as text in which ASCII stands for itself.
    pub fn into_text(mut self, label: Option<&str>) -> Result<Bytes> {
        let given = label.map(|label| {
            Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                Error::usage(format!("--encoding {} is not known", quoted(label)))
                    .hint("windows-1251, shift_jis, gbk, …")
            })
        });
        let marked = Encoding::for_bom(&self.head);
        self.head.drain(..marked.map_or(0, |(_, length)| length));
        let encoding = marked
            .map(|(encoding, _)| encoding)
            .or(given.transpose()?)
            .or_else(|| unmarked_utf16(&self.head));
        Ok(match encoding.filter(|&encoding| encoding != UTF_8) {
            None => self.into_bytes(),
            some => Box::new(
                encoding_rs_io::DecodeReaderBytesBuilder::new()
                    .encoding(some)
                    .build(self.into_bytes()),
            ),
        })
    }
}

/// In UTF-16 every other byte of digits and separators is zero.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let pairs = head.as_chunks::<2>().0;
    let mostly = |high: usize| {
        2 * pairs.iter().filter(|pair| pair[high] == 0 && pair[1 - high] >= b'\t').count()
            > pairs.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(high, _)| mostly(high))
        .map(|(_, encoding)| encoding)
}

struct Metered(Bytes, Progress);

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.advance(count as u64))
    }
}

/// The members of a gzip file. Tapes and block devices pad it with zeros.
struct GzipMembers(Option<GzDecoder<BufReader<Bytes>>>);

impl Read for GzipMembers {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.0.as_mut().map_or(Ok(0), |member| member.read(buffer))?;
            let Some(ended) = self.0.take_if(|_| count == 0 && !buffer.is_empty()) else {
                return Ok(count);
            };
            let mut rest = ended.into_inner();
            while rest.fill_buf()?.first() == Some(&0) {
                rest.consume(1);
            }
            self.0 = (!rest.fill_buf()?.is_empty()).then(|| GzDecoder::new(rest));
        }
    }
}

/// Says which archive a decoder's error is about.
struct Archive(Bytes, &'static str);

impl Read for Archive {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("the {} archive is cut off or damaged ({error})", self.1),
            )
        })
    }
}
