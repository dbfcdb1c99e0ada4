//! What every command is given, and how it ends.

use lindley::Progress;

use super::terminal::Bar;

/// How a command that gave its result ended.
pub enum Status {
    Done,
    CheckFailed,
}

pub(super) struct Context {
    pub progress: Progress,
    pub bar: Bar,
}
