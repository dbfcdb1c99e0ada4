//! The per-job file as CSV or JSON Lines. Jobs are gathered, and then spelled on all cores while the
//! lines of those before them are written.

use std::io::{self, Write};
use std::sync::Arc;

use rayon::prelude::*;

use super::csv::as_field;
use super::entry::{Entry, Row};
use super::file::OutputFile;
use super::rows::{JobColumns, JobRow};
use crate::error::Result;
use crate::node::Departure;
use crate::threads::meanwhile;

/// A core spells so many jobs at a time, and so many pieces are gathered first.
const PIECE_JOBS: usize = 1024;
const PIECES: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax {
    Csv,
    JsonLines,
}

impl Syntax {
    #[inline(always)]
    fn spell(self, row: &impl Row, text: &mut Vec<u8>) {
        if self == Self::Csv {
            row.fields(
                #[inline(always)]
                |_, value| {
                    value.spell(text);
                    text.push(b',');
                },
            );
            text.pop();
        } else {
            let mut before = b'{';
            row.fields(|name, value| {
                text.push(std::mem::replace(&mut before, b','));
                Entry::Text(name).spell_in_json(text);
                text.push(b':');
                value.spell_in_json(text);
            });
            text.push(b'}');
        }
        text.push(b'\n');
    }
}

pub(super) struct Writer {
    file: OutputFile,
    syntax: Syntax,
    needs_header: bool,
    /// The jobs that have been gathered, and all their kept fields.
    columns: Option<Arc<JobColumns>>,
    jobs: Vec<Departure>,
    kept: Vec<String>,
    /// The lines that wait to be written, and room for the next.
    spelled: [Vec<u8>; PIECES],
    spare: [Vec<u8>; PIECES],
}

impl Writer {
    pub fn new(file: OutputFile, syntax: Syntax) -> Self {
        Self {
            file,
            syntax,
            needs_header: syntax == Syntax::Csv,
            columns: None,
            jobs: Vec::new(),
            kept: Vec::new(),
            spelled: Default::default(),
            spare: Default::default(),
        }
    }

    /// Writes a row at once.
    pub fn write(&mut self, row: &impl Row) -> Result<()> {
        self.flush()?;
        if std::mem::take(&mut self.needs_header) {
            let mut names = Vec::new();
            row.fields(|name, _| names.push(as_field(name)));
            writeln!(self.file, "{}", names.join(","))?;
        }
        let text = &mut self.spare[0];
        text.clear();
        self.syntax.spell(row, text);
        Ok(self.file.write_all(text)?)
    }

    #[inline]
    pub fn gather(
        &mut self,
        columns: &Arc<JobColumns>,
        job: &Departure,
        kept: &[String],
    ) -> Result<()> {
        if !self.columns.as_ref().is_some_and(|own| Arc::ptr_eq(own, columns)) {
            self.write(&JobRow { columns, job, kept })?;
            self.columns = Some(Arc::clone(columns));
            return Ok(());
        }
        self.jobs.push(*job);
        self.kept.extend_from_slice(kept);
        if self.jobs.len() == PIECES * PIECE_JOBS { self.turn() } else { Ok(()) }
    }

    /// Writes the lines that are ready, and meanwhile spells the jobs that have been gathered.
    fn turn(&mut self) -> Result<()> {
        let Self { file, syntax, columns: Some(columns), jobs, kept, spelled, spare, .. } = self
        else {
            return Ok(());
        };
        let width = columns.kept_headings.len();
        let spell = |(piece, text): (usize, &mut Vec<u8>)| {
            // Neighbours share a cache line, so each is filled elsewhere.
            let mut own = std::mem::take(text);
            own.clear();
            for (number, job) in jobs.iter().enumerate().skip(piece * PIECE_JOBS).take(PIECE_JOBS) {
                syntax.spell(
                    &JobRow { columns, job, kept: &kept[number * width..][..width] },
                    &mut own,
                );
            }
            *text = own;
        };
        let written = meanwhile(
            || spare.par_iter_mut().enumerate().for_each(spell),
            || spelled.iter().try_for_each(|text| file.write_all(text)),
        );
        std::mem::swap(spelled, spare);
        jobs.clear();
        kept.clear();
        written.map_err(|error| {
            self.columns = None;
            error.into()
        })
    }

    fn flush(&mut self) -> Result<()> {
        // One turn spells what is left, and the next writes it.
        self.turn()?;
        self.turn()?;
        self.columns = None;
        Ok(())
    }

    pub fn into_file(mut self) -> Result<OutputFile> {
        self.flush()?;
        Ok(std::mem::replace(&mut self.file, OutputFile::stream(io::sink())))
    }
}

/// A stream gets all its rows even if nobody finishes it.
impl Drop for Writer {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}
