//! Refusing work before it outgrows memory, since an allocation that fails ends the process.

use std::hint::black_box;

use crate::error::{Error, Result};
use crate::words::counted;

/// Less than this is never asked about.
const SMALL_BYTES: usize = 16 << 20;

/// Watches one collection of jobs, and looks at the memory whenever that has grown by a quarter.
#[derive(Clone, Debug, Default)]
pub(crate) struct MemoryGuard {
    next_look: usize,
}

impl MemoryGuard {
    /// Fails unless there is room for as much again, which growing and then ending the work may take.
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

/// Linux grants more than it has, and then kills. So it is asked what is left, of the machine and of a container.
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
