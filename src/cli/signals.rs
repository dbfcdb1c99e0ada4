//! Leaving no unfinished file behind when the command is stopped.

use std::sync::Once;

use lindley::OutputFile;

pub(super) fn discard_files_when_stopped() {
    static WATCH: Once = Once::new();
    WATCH.call_once(|| watch(|| OutputFile::discard_all(|| std::process::exit(130))));
}

/// A signal that the caller has set to be ignored, as `nohup` does, stays ignored.
#[cfg(unix)]
fn watch(stop: fn()) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    // With a handler, exceeding the file size limit fails the write and does not kill the process.
    let _ = signal_hook::flag::register(SIGXFSZ, std::sync::Arc::default());
    // If the system does not report which signals are ignored, leave SIGHUP alone.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    let is_heeded =
        |signal: &i32| mask.map_or(*signal != SIGHUP, |mask| mask >> (signal - 1) & 1 == 0);
    let heeded = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(is_heeded);
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(heeded) {
        let _ = std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| stop()));
    }
}

#[cfg(not(unix))]
fn watch(stop: fn()) {
    let _ = ctrlc::set_handler(stop);
}
