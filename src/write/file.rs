//! Output files that appear whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// The temporary files being written.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is written under another name, and takes its own when it is
/// [finished](Self::finish). Dropped before that, it leaves nothing behind.
pub struct OutputFile {
    name: PathBuf,
    writer: BufWriter<Box<dyn Write + Send>>,
    /// Where it is written, and where it goes. A device or a pipe is written in place.
    pending: Option<(TempPath, PathBuf)>,
}

impl OutputFile {
    /// Starts a file. Its folder must exist.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::open(path).map_err(|error| {
            // The temporary name would only confuse.
            let cause = error.to_string();
            Error::from(io::Error::new(
                error.kind(),
                cause.split(" at path ").next().unwrap_or_default(),
            ))
            .in_file(path.display())
        })
    }

    /// Writes to a stream instead, such as standard output.
    pub fn stream(out: impl Write + Send + 'static) -> Self {
        Self {
            name: "standard output".into(),
            writer: BufWriter::with_capacity(1 << 16, Box::new(out)),
            pending: None,
        }
    }

    fn open(path: &Path) -> io::Result<Self> {
        let named = |file: File, pending| Self {
            name: path.into(),
            writer: BufWriter::with_capacity(1 << 16, Box::new(file)),
            pending,
        };
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Ok(named(File::options().write(true).open(path)?, None));
        }
        // Through a link, so that the link stays one.
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let mut registry = unfinished();
        let temporary = tempfile::Builder::new()
            .prefix(".lindley-")
            .make_in(target.parent().unwrap_or(&target), |path| File::create_new(path))?;
        let (file, temporary) = temporary.into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        registry.push(temporary.to_path_buf());
        Ok(named(file, Some((temporary, target))))
    }

    /// In lower case.
    pub(crate) fn extension(&self) -> String {
        self.name.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// Gives the file its name, in place of any that had it.
    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        let Some((temporary, target)) = self.pending.take() else { return Ok(()) };
        let mut registry = unfinished();
        registry.retain(|path| *path != *temporary);
        temporary.persist(target).map_err(|error| self.named(error.error).into())
    }

    /// Removes every unfinished file and then calls `end`, which is meant to end the process: no
    /// file is started or finished meanwhile. For a handler of Ctrl-C.
    pub fn discard_all(end: impl FnOnce()) {
        let registry = unfinished();
        registry.iter().for_each(|path| _ = std::fs::remove_file(path));
        end();
    }

    fn named(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("{}: {error}", self.name.display()))
    }
}

impl Write for OutputFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| self.named(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.named(error))
    }
}

impl Drop for OutputFile {
    fn drop(&mut self) {
        if let Some((temporary, _)) = self.pending.take() {
            let mut registry = unfinished();
            registry.retain(|path| *path != *temporary);
            drop(temporary);
        }
    }
}

impl std::fmt::Debug for OutputFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "OutputFile({})", self.name.display())
    }
}
