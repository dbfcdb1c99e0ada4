//! The public handle on a trace.

use std::path::PathBuf;
use std::sync::Arc;

use super::info::{Provenance, TraceInfo};
use super::loaded::Loaded;
use super::options::ReadOptions;
use super::read;
use crate::error::{Error, Result};
use crate::job::Batches;
use crate::progress::Progress;
use crate::store::Store;

/// Jobs to replay: files that are read when needed, or jobs already loaded.
///
/// A study that needs one pass streams the files in constant memory. To ask several questions of
/// one trace, or more than one of a pipe, [`load`](Self::load) it first.
#[derive(Clone, Debug)]
pub struct Trace {
    content: Content,
    progress: Progress,
}

#[derive(Clone, Debug)]
enum Content {
    Files(Arc<(Vec<PathBuf>, ReadOptions)>),
    Loaded(Arc<Loaded>),
}

impl Trace {
    /// A file, or `-` for standard input, to be read as its content says.
    pub fn open(path: impl Into<PathBuf>) -> Self {
        Self::open_with([path], ReadOptions::default())
    }

    /// Several files as one trace, to be read as `options` say.
    pub fn open_with(
        paths: impl IntoIterator<Item = impl Into<PathBuf>>,
        options: ReadOptions,
    ) -> Self {
        let progress = options.progress.clone();
        Self {
            content: Content::Files(Arc::new((
                paths.into_iter().map(Into::into).collect(),
                options,
            ))),
            progress,
        }
    }

    /// Jobs given as (arrival, service), in any order, on a clock that starts at 0.
    pub fn from_jobs(jobs: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        Ok(Self::of(read::from_pairs(jobs.into_iter().collect())?, Progress::default()))
    }

    pub(crate) fn of(loaded: Loaded, progress: Progress) -> Self {
        Self { content: Content::Loaded(Arc::new(loaded)), progress }
    }

    /// Reads the whole trace once. Past 16 MiB its jobs are kept in a temporary file, at 16 to 24
    /// bytes each.
    pub fn load(&self) -> Result<Self> {
        Ok(Self { content: Content::Loaded(self.loaded()?), progress: self.progress.clone() })
    }

    pub(crate) fn loaded(&self) -> Result<Arc<Loaded>> {
        if let Content::Loaded(loaded) = &self.content {
            return Ok(Arc::clone(loaded));
        }
        let ((store, info), provenance) = self.stream(|info, batches| {
            let mut store = Store::default();
            for batch in batches {
                store.push(&batch?)?;
            }
            Ok((store, *info))
        })?;
        Ok(Arc::new(Loaded { batches: 0..store.len(), store: Arc::new(store), info, provenance }))
    }

    /// Loads a trace for each value of the column [`ReadOptions::by`], in order of appearance.
    pub fn groups(&self) -> Result<Vec<(String, Self)>> {
        match &self.content {
            Content::Files(files) if files.1.by.is_some() => {
                let groups = read::groups(&files.0, &files.1)?;
                Ok(groups
                    .into_iter()
                    .map(|(name, loaded)| (name, Self::of(loaded, self.progress.clone())))
                    .collect())
            }
            _ => Err(Error::usage("the trace has no column to group by")),
        }
    }

    pub(crate) fn has_groups(&self) -> bool {
        matches!(&self.content, Content::Files(files) if files.1.by.is_some())
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.progress
    }

    /// Hands the jobs to `consume`, in order of arrival. If a file proves too far out of order to
    /// stream, it is sorted and `consume` is called afresh.
    pub(crate) fn stream<T>(
        &self,
        mut consume: impl FnMut(&TraceInfo, &mut Batches<'_>) -> Result<T>,
    ) -> Result<(T, Provenance)> {
        match &self.content {
            Content::Files(files) if files.1.by.is_some() => {
                Err(Error::usage("a trace with groups is studied a group at a time")
                    .hint("Trace::groups"))
            }
            Content::Files(files) => read::stream(&files.0, &files.1, &mut consume),
            Content::Loaded(loaded) => {
                Ok((consume(&loaded.info, &mut loaded.read())?, loaded.provenance.clone()))
            }
        }
    }
}
