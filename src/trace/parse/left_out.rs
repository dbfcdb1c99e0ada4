//! The rows that gave no jobs or are in doubt: how many, and what to say of them.

use super::block::Block;
use crate::error::Error;
use crate::trace::format::Note;
use crate::trace::infer::Layout;
use crate::trace::options::{LoggedAs, ReadOptions};
use crate::warning::Warning;
use crate::words::{counted, thousands};

pub(crate) struct LeftOut<'a> {
    options: &'a ReadOptions,
    /// For each note, how many rows have it, and where the first is.
    notes: [(u64, String); Note::COUNT],
    bad_rows: u64,
    first_bad_row: Option<Error>,
}

impl<'a> LeftOut<'a> {
    pub(super) fn new(options: &'a ReadOptions) -> Self {
        Self { options, notes: Default::default(), bad_rows: 0, first_bad_row: None }
    }

    /// `locate` and `place` turn the block's lines into those of its file.
    pub(super) fn add(
        &mut self,
        block: &mut Block,
        locate: impl Fn(Error) -> Error,
        place: impl Fn(u64) -> String,
    ) {
        self.bad_rows += block.bad_rows;
        self.first_bad_row = self.first_bad_row.take().or(block.first_bad_row.take().map(locate));
        for ((total, first), (count, line)) in self.notes.iter_mut().zip(block.notes) {
            if *total == 0 && count > 0 {
                *first = place(line);
            }
            *total += count;
        }
    }

    fn count(&self, note: Note) -> u64 {
        self.notes[note as usize].0
    }

    pub fn skipped(&self) -> u64 {
        let notes = [Note::Unfinished, Note::Unclosed, Note::Unstamped];
        self.bad_rows + notes.map(|note| self.count(note)).iter().sum::<u64>()
    }

    pub fn has_parallel_jobs(&self) -> bool {
        self.count(Note::Parallel) > 0
    }

    /// Lines that are no jobs, leaving aside those that the user took out.
    pub fn unmatched(&self) -> u64 {
        let by_preset =
            if self.options.filters.is_empty() { self.count(Note::Filtered) } else { 0 };
        self.count(Note::Unmatched) + by_preset
    }

    pub(super) fn warnings(&self, layout: Option<&Layout>, is_grouped: bool) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if let Some(first) = &self.first_bad_row {
            warnings.push(Warning::new(
                "skipped_rows",
                format!(
                    "skipped {}; the first is {}",
                    counted(self.bad_rows, "bad row"),
                    first.cause()
                ),
            ));
        }
        if let count @ 1.. = self.count(Note::Unclosed) {
            let message = format!("{} skipped, having no end in the file", counted(count, "job"));
            warnings.push(Warning::new("skipped_rows", message));
        }
        let is_recovered = layout
            .and_then(|layout| layout.logged)
            .is_some_and(|logged| logged.served != LoggedAs::Unqueued);
        let is_filtered = !self.options.filters.is_empty() && self.count(Note::Filtered) > 0;
        if is_recovered && (is_filtered || is_grouped) {
            let flag = if is_filtered { "--where" } else { "--by" };
            let message = format!(
                "{flag} takes away jobs that the others may have queued behind, and that waiting then \
                 counts as service; if they shared the servers, give --class COL instead"
            );
            warnings.push(Warning::new("removed_jobs", message));
        }
        let doubt = layout
            .and_then(|layout| layout.preset)
            .map_or(("", ""), |preset| (&preset.doubt.code, &preset.doubt.words));
        for (note, code, noun, what) in [
            (
                Note::Unfinished,
                "skipped_rows",
                "job",
                "skipped, having no duration or no end in the log",
            ),
            (
                Note::Unstamped,
                "skipped_rows",
                "job",
                "skipped, having no stamp for when they began",
            ),
            (
                Note::Upgraded,
                "upgraded_connections",
                "WebSocket",
                "left out, since a connection that is upgraded with status 101 holds no worker; --where 'status>0' keeps such rows",
            ),
            (
                Note::UnreadDelay,
                "unread_delays",
                "row",
                "with a delay that cannot be read, which the observed figures leave out",
            ),
            (
                Note::Commented,
                "commented_rows",
                "line",
                "passed over as comments, though shaped like rows",
            ),
            (
                Note::Swallowed,
                "quoted_rows",
                "quoted field",
                "holding lines shaped like rows, which are not jobs; a stray quote may be the \
                 cause",
            ),
            (Note::Summary, "summary_rows", "row", "passed over as totals or averages"),
            (
                Note::Parallel,
                "parallel_jobs",
                "job",
                "took several processors, and a replay gives each job one server, so no delay or number of \
                 servers here holds for that machine; a cluster simulator is the tool for it",
            ),
            (Note::Doubtful, doubt.0, "row", doubt.1),
        ] {
            if let (count @ 1.., first) = &self.notes[note as usize] {
                warnings.push(Warning::new(
                    code,
                    format!("{} (from {first}) {what}", counted(*count, noun)),
                ));
            }
        }
        warnings
    }

    /// Why there are no jobs. `advice` says how to make the program that wrote `file` log its durations.
    pub(super) fn nothing_left(&self, advice: Option<&str>, file: Option<&str>) -> Error {
        let error = match (
            &self.first_bad_row,
            self.count(Note::Filtered),
            self.count(Note::Unfinished),
            self.unmatched(),
        ) {
            (Some(first), ..) => {
                return first.clone().about("there are no jobs, only bad rows such as this");
            }
            (_, _, unfinished @ 1.., _) => Error::input(format!(
                "there are no jobs but {} that never finished",
                thousands(unfinished)
            )),
            _ if self.count(Note::Upgraded) > 0 => {
                Error::input("there are no jobs but WebSockets, which hold no worker")
                    .hint("--where status=101 to replay them all the same")
            }
            (_, filtered @ 1.., ..) if self.options.filters.is_empty() => Error::input(format!(
                "there are no jobs: the preset leaves out all of {}, as no work of the server's",
                counted(filtered, "row")
            )),
            (_, filtered @ 1.., ..) => Error::input(format!(
                "there are no jobs: --where {} leaves none of {}",
                self.options.filters.join(" --where "),
                counted(filtered, "row")
            ))
            .hint("the value as the file spells it, in the same letter case"),
            (.., lines @ 1..) => Error::input(format!(
                "there are no jobs: --pattern or --preset matches none of {}",
                counted(lines, "line")
            ))
            .hint(advice.unwrap_or("another --preset, or --pattern")),
            _ => Error::input("there are no jobs: the file has no rows"),
        };
        match file {
            Some(file) => error.in_file(file),
            None => error,
        }
    }
}
