//! What every command is given.

use std::ffi::OsString;

use lindley::Progress;

use super::terminal::Bar;
use crate::trace::Input;
use crate::words::shell_line;

pub(super) struct Context {
    /// The command line, after the name of the program.
    pub words: Vec<OsString>,
    pub progress: Progress,
    /// `None` inside another program, whose terminal and signals are its own.
    pub bar: Option<Bar>,
    /// What takes the place of the files of a trace, if anything does.
    pub input: Option<Input>,
}

impl Context {
    pub fn clear_bar(&self) {
        self.bar.iter().for_each(Bar::clear);
    }

    pub fn words(&self) -> impl Iterator<Item = String> {
        self.words.iter().map(|word| word.to_string_lossy().into_owned())
    }

    /// The command line as a shell would take it again, followed by `more`.
    pub fn command_line(&self, more: &[String]) -> String {
        let mut words: Vec<_> = self.words().collect();
        // Whatever follows a -- is a file.
        let end = words.iter().position(|word| word == "--").unwrap_or(words.len());
        words.splice(end..end, more.iter().cloned());
        shell_line(words)
    }
}
