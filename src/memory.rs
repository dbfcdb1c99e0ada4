//! Refusing work before it outgrows memory, since an allocation that fails ends the process.

use std::hint::black_box;

use crate::error::{Error, Result};
use crate::words::counted;

/// Sizes below this are not checked.
const SMALL_BYTES: usize = 16 << 20;

/// Checks the free memory each time a collection of jobs has grown by a quarter.
#[derive(Clone, Debug, Default)]
pub(crate) struct MemoryGuard {
    next_look: usize,
}

impl MemoryGuard {
    /// Fails unless the jobs' memory could double, as it may while they grow or the run finishes.
    #[inline]
    pub fn check(&mut self, jobs: usize, bytes_each: usize) -> Result<()> {
        let bytes = jobs.saturating_mul(bytes_each);
        if bytes < self.next_look.max(SMALL_BYTES) {
            return Ok(());
        }
        self.next_look = bytes + bytes / 4;
        let mut probe = Vec::<u8>::new();
        if black_box(&mut probe).try_reserve_exact(bytes).is_ok()
            && available().is_none_or(|free| bytes <= free)
        {
            return Ok(());
        }
        Err(Error::usage(format!(
            "{} at once are more than memory can hold",
            counted(jobs as u64, "job")
        ))
        .hint("less load, more servers, or a --capacity"))
    }
}

/// The free memory of the machine or the container. Linux overcommits and kills the process later,
/// so a successful allocation proves little.
fn available() -> Option<usize> {
    let number = |file: &str, key: &str| -> Option<usize> {
        let text = std::fs::read_to_string(file).ok()?;
        text.lines()
            .find_map(|line| line.strip_prefix(key))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let limit =
        number("/sys/fs/cgroup/memory.max", "").zip(number("/sys/fs/cgroup/memory.stat", "anon "));
    let machine = number("/proc/meminfo", "MemAvailable:")?.saturating_mul(1024);
    Some(limit.map_or(machine, |(most, used)| machine.min(most.saturating_sub(used))))
}
