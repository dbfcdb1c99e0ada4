//! The things that a trace can be read from.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

pub(crate) type Bytes = Box<dyn Read + Send>;

#[derive(Clone)]
pub(crate) enum Input {
    /// `-` is standard input.
    Path(PathBuf),
    /// `None` once it has been read.
    Reader(Arc<Mutex<Option<Bytes>>>),
    /// The content of a file, and its name.
    Held(String, Arc<[u8]>),
    /// Each column with its name. They are of one length.
    Columns(Arc<[(String, ColumnData)]>),
    #[cfg(feature = "embedding")]
    Frame(super::frame::Frame),
}

/// The values of one column, for [`Trace::from_columns`](crate::Trace::from_columns).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ColumnData {
    /// Each stands for the shortest decimal that gives it, so 0.1 is a tenth.
    Floats(Vec<f64>),
    /// Every digit counts, as a nanosecond epoch needs.
    Integers(Vec<i64>),
    /// Names, or times spelled in any way that a file may spell them.
    Text(Vec<String>),
}

impl From<Vec<f64>> for ColumnData {
    fn from(values: Vec<f64>) -> Self {
        Self::Floats(values)
    }
}

impl From<Vec<i64>> for ColumnData {
    fn from(values: Vec<i64>) -> Self {
        Self::Integers(values)
    }
}

impl From<Vec<String>> for ColumnData {
    fn from(values: Vec<String>) -> Self {
        Self::Text(values)
    }
}

impl ColumnData {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Floats(values) => values.len(),
            Self::Integers(values) => values.len(),
            Self::Text(values) => values.len(),
        }
    }
}

impl Input {
    /// Whether it is columns, not the bytes of a file.
    pub fn is_columns(&self) -> bool {
        !matches!(self, Self::Path(_) | Self::Reader(_) | Self::Held(..))
    }

    /// Its path, if it is a file on disk and not a pipe.
    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::Path(path) if path != "-" && path.is_file() => Some(path),
            _ => None,
        }
    }

    pub fn can_be_read_again(&self) -> bool {
        !matches!(self, Self::Path(_) | Self::Reader(_)) || self.file().is_some()
    }
}

/// Its name in messages.
impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) if path == "-" => f.write_str("standard input"),
            Self::Path(path) => path.display().fmt(f),
            Self::Held(name, _) => f.write_str(name),
            Self::Reader(_) => f.write_str("the given stream"),
            Self::Columns(_) => f.write_str("the given columns"),
            #[cfg(feature = "embedding")]
            Self::Frame(_) => f.write_str("the frame"),
        }
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Input({self})")
    }
}
