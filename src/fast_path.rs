//! The fast paths by name, so that a test can switch one off and see whether it ran.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The environment variable that lists the paths to skip. If it is set, even to nothing, the command
/// says which ran.
const SKIP: &str = "LINDLEY_SKIP_FAST_PATHS";
const NAMES: [&str; 8] =
    ["avx2", "plain-lines", "two-times", "typed-columns", "json-scan", "node", "network", "pieces"];

/// A bit for each path.
static SKIPPED: LazyLock<u32> = LazyLock::new(|| {
    let list = std::env::var(SKIP).unwrap_or_default();
    let places = list.split(',').filter_map(|name| NAMES.iter().position(|known| *known == name));
    places.fold(0, |bits, place| bits | 1 << place)
});
static TAKEN: AtomicU32 = AtomicU32::new(0);

/// Code that skips a general path, and must give the same result.
#[derive(Clone, Copy)]
pub(crate) enum FastPath {
    Avx2,
    PlainLines,
    TwoTimes,
    TypedColumns,
    JsonScan,
    Node,
    Network,
    Pieces,
}

impl FastPath {
    #[inline(always)]
    pub fn is_allowed(self) -> bool {
        *SKIPPED >> self as u32 & 1 == 0
    }

    /// Notes that it has run.
    #[inline(always)]
    pub fn note(self) {
        if TAKEN.load(Relaxed) >> self as u32 & 1 == 0 {
            TAKEN.fetch_or(1 << self as u32, Relaxed);
        }
    }

    /// Runs `attempt` if the path is allowed, and notes whether it took the work on.
    #[inline(always)]
    pub fn attempt<T>(self, attempt: impl FnOnce() -> Option<T>) -> Option<T> {
        self.is_allowed().then(attempt)?.inspect(|_| self.note())
    }

    /// The names of those that have run, if a test asks.
    pub fn report() -> Option<String> {
        std::env::var_os(SKIP)?;
        let taken = (0..).zip(NAMES).filter(|(place, _)| TAKEN.load(Relaxed) >> place & 1 == 1);
        Some(taken.fold("fast paths:".into(), |line, (_, name)| format!("{line} {name}")))
    }
}
