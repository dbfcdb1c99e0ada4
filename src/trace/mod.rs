//! From bytes to jobs.
//!
//! A file is opened as a [`table`] of chunks, whatever its [`format`]. Its [`layout`] says which
//! columns mean what, and workers parse the chunks by it in [`parallel`]. The rest happens in
//! order: the [`sequence`] sets all rows on one clock, [`order`] sorts them, and [`jobs`] recovers
//! service times and fixes the origin.

mod files;
mod format;
mod jobs;
mod layout;
mod number;
mod observed;
mod options;
mod order;
mod parallel;
mod preset;
mod read;
mod recover;
mod sequence;
mod table;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use observed::Observed;
pub use options::{DecimalMark, LoggedAs, Origin, ReadOptions};

use crate::error::{Error, Result, Warning, counted};
use crate::job::Batches;
use crate::progress::Progress;
use crate::store::Store;
use crate::time::Clock;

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

/// Jobs in a store.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub store: Arc<Store>,
    pub batches: Range<usize>,
    pub info: TraceInfo,
    pub provenance: Provenance,
}

/// What is known of a trace before its first job.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TraceInfo {
    pub clock: Clock,
    pub has_priority: bool,
    pub logged: Option<Logged>,
}

/// What is known of a trace after its last job.
#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    pub name: String,
    pub jobs: u64,
    pub skipped: u64,
    /// How it was read, in one line.
    pub reading: String,
    pub assumptions: Vec<String>,
    pub observed: Option<Observed>,
    /// The most jobs at once, where they shared servers whose number was not given.
    pub unexplained_overlap: Option<u64>,
    pub warnings: Vec<Warning>,
}

/// The node that a log is taken to have come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Logged {
    pub served: LoggedAs,
    /// As the user gave it.
    pub servers: Option<u32>,
}

impl Logged {
    pub fn servers(self) -> u32 {
        self.servers.unwrap_or(1)
    }

    fn assumption(self) -> String {
        let servers = counted(self.servers().into(), "server");
        match self.served {
            LoggedAs::Fcfs => format!(
                "service is recovered from responses, assuming fcfs (first come, first served) on \
                 {servers}"
            ),
            LoggedAs::Ps => format!(
                "service is recovered from responses, assuming ps (processor sharing) on {servers}"
            ),
            LoggedAs::Unqueued => "service is each job's whole response, assuming that the logged \
                                   jobs were unqueued"
                .into(),
        }
    }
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
                store.push(batch?)?;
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

impl Loaded {
    pub fn read(&self) -> impl Iterator<Item = Result<crate::job::Batch>> {
        self.store.read(self.batches.clone())
    }
}
