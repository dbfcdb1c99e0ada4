//! The body of a response, which may be a file too large to hold.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::pin::Pin;
use std::task::{Context, Poll};

use hyper::body::{Body, Bytes, Frame, SizeHint};

const PIECE: u64 = 1 << 18;

pub(super) struct ResponseBody {
    bytes: Box<dyn Read + Send>,
    left: u64,
}

impl ResponseBody {
    pub fn of(text: impl AsRef<[u8]> + Send + 'static) -> Self {
        Self { left: text.as_ref().len() as u64, bytes: Box::new(Cursor::new(text)) }
    }

    pub fn of_file(mut file: File) -> io::Result<Self> {
        file.rewind()?;
        Ok(Self { left: file.metadata()?.len(), bytes: Box::new(file) })
    }
}

impl Body for ResponseBody {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        let mut piece = vec![0; self.left.min(PIECE) as usize];
        self.bytes.read_exact(&mut piece)?;
        self.left -= piece.len() as u64;
        Poll::Ready((!piece.is_empty()).then(|| Ok(Frame::data(piece.into()))))
    }

    fn size_hint(&self) -> SizeHint {
        SizeHint::with_exact(self.left)
    }
}
