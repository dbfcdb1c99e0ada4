//! What goes to standard error: warnings, errors and the progress bar.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use anstyle::AnsiColor;
use indicatif::{ProgressBar, ProgressStyle};
use lindley::Progress;

/// In colour only on a terminal, and never under NO_COLOR.
fn say(word: &str, colour: AnsiColor, message: impl Display) {
    let style = colour.on_default().bold();
    let _ = writeln!(anstream::stderr(), "{style}{word}:{style:#} {message}");
}

pub fn warning(message: impl Display) {
    say("warning", AnsiColor::Yellow, message);
}

pub fn error(message: impl Display) {
    say("error", AnsiColor::Red, message);
}

/// Appears on a terminal once a run has taken a second, and goes when it is cleared or dropped.
pub(super) struct Bar(Mutex<Option<(Sender<()>, JoinHandle<()>)>>);

impl Bar {
    pub fn watch(progress: &Progress) -> Self {
        let progress = progress.clone();
        let (sender, receiver) = channel();
        let show = move || {
            let mut bar = None;
            let mut pause = Duration::from_secs(1);
            while receiver.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                pause = Duration::from_millis(100);
                let bar = bar.get_or_insert_with(|| ProgressBar::new(1000));
                let fraction = progress.fraction();
                let template = if fraction.is_some() {
                    "{msg} {bar:40} {percent}%"
                } else {
                    "{msg} {spinner} {elapsed}"
                };
                bar.set_style(
                    ProgressStyle::with_template(template)
                        .unwrap_or_else(|_| ProgressStyle::default_bar()),
                );
                bar.set_position((1000.0 * fraction.unwrap_or(0.0)) as u64);
                bar.set_message(progress.stage());
                bar.tick();
            }
            bar.iter().for_each(ProgressBar::finish_and_clear);
        };
        let thread = std::io::stderr()
            .is_terminal()
            .then(|| std::thread::Builder::new().spawn(show).ok())
            .flatten();
        Self(Mutex::new(thread.map(|thread| (sender, thread))))
    }

    pub fn clear(&self) {
        if let Some((sender, thread)) = self.0.lock().ok().and_then(|mut running| running.take()) {
            drop(sender);
            let _ = thread.join();
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.clear();
    }
}
