//! What every format is read as: named columns, and chunks of rows that can be parsed apart.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use serde::Deserialize;

use super::cell::Cell;
use super::stored::Stored;
use crate::error::{Error, Result};
use crate::input_file::over_limit;
use crate::time::{Unit, Zone};
use crate::trace::names::Name;
use crate::trace::role::ColumnRole;
use crate::warning::Warning;
use crate::words::{counted, quoted, shortened};

/// How much of a pipe may be read ahead to work out its layout.
const LOOKAHEAD_BYTES: usize = 32 << 20;

/// Where a column stands in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(from = "i32")]
pub(crate) enum Position {
    Index(usize),
    /// 0 is the last.
    FromEnd(usize),
}

/// 0 is the first, and -1 the last.
impl From<i32> for Position {
    fn from(index: i32) -> Self {
        usize::try_from(index).map_or(Self::FromEnd(!index as usize), Self::Index)
    }
}

impl Position {
    #[inline]
    pub fn within(self, width: usize) -> Option<usize> {
        match self {
            Self::Index(index) => (index < width).then_some(index),
            Self::FromEnd(back) => width.checked_sub(back + 1),
        }
    }
}

/// The columns of one file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Columns {
    /// The format, as the report names it.
    pub format: String,
    /// Empty if there is no header.
    pub names: Vec<String>,
    /// The zone of each column, where the format names them.
    pub zones: Vec<Option<Zone>>,
    /// The columns that are [`Stored`] in memory already.
    pub at_hand: Vec<Position>,
    /// Without a header, the columns that hold something.
    pub filled: Vec<usize>,
    /// Set where rows may differ in length: the index of column 1. Column -1 is each row's last.
    pub loose_from: Option<usize>,
    /// Lines above the first chunk.
    pub lines_above: u64,
    /// Whether messages should say "row" rather than "line".
    pub has_rows: bool,
    /// Whether a comma is more likely a decimal mark than a thousands separator.
    pub favours_comma: bool,
    /// What the format's reader has to warn of.
    pub caveat: Option<Warning>,
    /// As [`Known::number`](super::Known::number).
    pub known_as: Option<usize>,
    /// The roles that the format itself gives, in place of any that names suggest.
    pub roles: Vec<(ColumnRole, Position)>,
    /// Whether a program wrote its rows as things happened, so that a job's row follows its end.
    pub is_log: bool,
    /// All the sheets of its workbook.
    pub sheets: Vec<String>,
    /// Whether a row may leave out a cell that has no value.
    pub is_sparse: bool,
}

impl Columns {
    pub fn line_word(&self) -> &'static str {
        if self.has_rows { "row" } else { "line" }
    }

    /// Whether tables stand side by side: a name comes twice, or an empty one parts two others.
    pub fn has_neighbours(&self) -> bool {
        let mut seen = std::collections::HashSet::new();
        !self.names.iter().filter(|name| !name.is_empty()).all(|name| seen.insert(name))
            || (self.roles.is_empty()
                && self.names.split(String::is_empty).filter(|names| !names.is_empty()).count() > 1)
    }

    /// Whether its rows seem to be HTTP requests.
    pub fn has_requests(&self) -> bool {
        self.names.iter().take(200).any(|name| {
            Name::of(name).has("method path uri url request req res http result+code status+code")
        })
    }

    /// Whether its rows surely are HTTP requests, and not calls or tickets that have a status.
    pub fn has_urls(&self) -> bool {
        let has = |list| self.names.iter().take(200).any(|name| Name::of(name).has(list));
        has("uri url endpoint http status+code result+code request+type")
            && !has("call patient customer ticket")
            || (has("method") && has("path route"))
    }

    /// Whether it begins as the per-job files that a replay writes do.
    pub fn is_per_job(&self) -> bool {
        let own = "job arrival service start completion delay response server outcome".split(' ');
        self.names.iter().take(9).eq(own)
    }

    /// The column that `name` names, if there is one.
    pub fn find(&self, name: &str) -> Result<Option<Position>> {
        let name = name.trim();
        let indices = |same: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..self.names.len()).filter(|&i| same(&self.names[i])).collect()
        };
        let mut found = indices(&|known| known == name);
        if found.is_empty() {
            let lower = name.to_lowercase();
            found = indices(&|known| known.to_lowercase() == lower);
        }
        if found.is_empty() {
            // `service` will do for `service (min)`.
            found = indices(&|known| {
                known.rsplit_once(" (").is_some_and(|(bare, unit)| {
                    bare == name && Unit::from_word(unit.trim_end_matches(')').as_bytes()).is_some()
                })
            });
        }
        let width = self.names.len();
        Ok(match (name.parse::<i32>(), self.loose_from, found.as_slice()) {
            (Ok(n @ 1..), Some(first), _) => Some(Position::Index(first + n as usize - 1)),
            (Ok(n @ ..=-1), Some(_), _) => Some(Position::FromEnd(n.unsigned_abs() as usize - 1)),
            (Ok(n @ 1..), None, _) if n as usize <= width => Some(Position::Index(n as usize - 1)),
            (Ok(n @ ..=-1), None, _) => {
                width.checked_sub(n.unsigned_abs() as usize).map(Position::Index)
            }
            (_, _, []) => None,
            (_, _, [index]) => Some(Position::Index(*index)),
            _ => {
                return Err(Error::input(format!(
                    "{} columns are named {}",
                    found.len(),
                    quoted(name)
                ))
                .hint("its position in place of its name"));
            }
        })
    }

    /// As [`Self::find`], for a column that `flag` cannot do without.
    pub fn require(&self, flag: &str, name: &str) -> Result<Position> {
        self.find(name)?.ok_or_else(|| {
            Error::input(format!(
                "there is no column {} for {flag}; {}",
                quoted(name.trim()),
                self.list()
            ))
            .hint(format!("{flag} with one of these, or with a position such as 1 or -1"))
        })
    }

    pub fn name(&self, position: Position) -> Option<&str> {
        match position {
            Position::Index(index) => {
                self.names.get(index).map(String::as_str).filter(|name| !name.is_empty())
            }
            Position::FromEnd(_) => None,
        }
    }

    /// A column as messages name it.
    pub fn label(&self, position: Position) -> String {
        match (self.name(position), position) {
            (Some(name), _) => quoted(name),
            (None, Position::Index(index)) => {
                format!("column {}", index + 1 - self.loose_from.unwrap_or(0))
            }
            (None, Position::FromEnd(0)) => "the last column".into(),
            (None, Position::FromEnd(back)) => format!("column -{}", back + 1),
        }
    }

    /// A column as a flag takes it.
    pub fn argument(&self, position: Position) -> String {
        let is_unique = |name: &&str| self.find(name).is_ok_and(|found| found == Some(position));
        match (self.name(position).filter(is_unique), position) {
            (Some(name), _) => name.into(),
            (None, Position::Index(index)) => {
                (index + 1 - self.loose_from.unwrap_or(0)).to_string()
            }
            (None, Position::FromEnd(back)) => format!("-{}", back + 1),
        }
    }

    pub fn list(&self) -> String {
        if self.names.is_empty() {
            return format!(
                "there is no header, and rows have {}",
                counted(self.filled.len() as u64, "column")
            );
        }
        let names: Vec<_> = self.names.iter().map(|name| quoted(name)).collect();
        format!("the columns are {}", shortened(&names.join(", "), 1500))
    }
}

/// Something about a row that is worth counting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Note {
    /// A line that the pattern or the preset does not match.
    Unmatched,
    /// A comment in the shape of a row.
    Commented,
    /// A line in the shape of a row, inside a quoted field.
    Swallowed,
    /// A row of totals or averages.
    Summary,
    /// A row that `--where` or the preset leaves out.
    Filtered,
    /// A job that the preset knows to be unfinished.
    Unfinished,
    /// A job whose first event is in the file, and whose last is not.
    Unclosed,
    /// A job that took several processors.
    Parallel,
    /// A line with a duration or an end, and no stamp to go with it.
    Unstamped,
    /// A connection that became a WebSocket or the like.
    Upgraded,
    /// A job whose logged delay cannot be read, and is not needed.
    UnreadDelay,
    /// A row that the preset has doubts about.
    Doubtful,
}

impl Note {
    pub const COUNT: usize = Self::Doubtful as usize + 1;

    /// Those of lines that give no job, each with what such lines are.
    pub const PASSED_OVER: [(Self, &str); 7] = [
        (Self::Unmatched, "lines of other kinds"),
        (Self::Commented, "comments in the shape of rows"),
        (Self::Summary, "totals or averages"),
        (Self::Filtered, "rows that a filter leaves out"),
        (Self::Unfinished, "jobs with no end"),
        (Self::Unstamped, "jobs with no stamp for their beginning"),
        (Self::Upgraded, "WebSockets"),
    ];
}

/// Takes the rows of a chunk. Lines count from 1 at the chunk's start.
pub(crate) trait Sink {
    /// Takes the wanted cells of a row, or the reason that the line is not a row.
    fn row(&mut self, line: u64, cells: Result<&[Cell<'_>]>) -> ControlFlow<()>;

    fn note(&mut self, _line: u64, _note: Note) {}

    /// Takes as many lines of two plain numbers off the front of `text` as it can, and returns
    /// their bytes and their count. If the `width` of a row is 3, a label follows the numbers.
    fn plain_lines(&mut self, _text: &[u8], _delimiter: Option<u8>, _width: usize) -> (usize, u64) {
        (0, 0)
    }

    /// Takes as many rows of the two wanted columns as it can from `first` on, and returns their count.
    fn stored_rows(&mut self, _columns: &[Stored<'_>; 2], _first: usize) -> usize {
        0
    }
}

/// Hands `sink` the rows of typed columns, and returns how many there were. `stored` has each wanted
/// column that can be taken as it lies, and `cell(slot, row)` gives one cell.
pub(super) fn read_columns<'a>(
    rows: usize,
    stored: Vec<Option<Stored<'_>>>,
    cell: impl Fn(usize, usize) -> Cell<'a>,
    sink: &mut dyn Sink,
) -> u64 {
    let width = stored.len();
    let pair: Option<[_; 2]> =
        stored.into_iter().collect::<Option<Vec<_>>>().and_then(|all| all.try_into().ok());
    let mut cells = Vec::new();
    let mut row = 0;
    // Trying the fast path costs a few rows' time, so back off exponentially while it takes few.
    let mut pause = 1;
    let mut next_try = 1;
    while row < rows {
        cells.clear();
        cells.extend((0..width).map(|slot| cell(slot, row)));
        row += 1;
        if sink.row(row as u64, Ok(&cells)).is_break() {
            break;
        }
        if let Some(pair) = pair.as_ref().filter(|_| row == next_try) {
            let taken = sink.stored_rows(pair, row);
            pause = if taken < 8 { 2 * pause } else { 1 };
            row += taken;
            next_try = row + pause;
        }
    }
    rows as u64
}

/// Whole rows that any thread can parse.
pub(crate) trait Chunk: Send {
    /// The memory that it holds.
    fn bytes(&self) -> usize;

    /// Hands each row to `sink`, and returns how many lines there were.
    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64>;
}

pub(super) type Chunks = Box<dyn Iterator<Item = Result<Box<dyn Chunk>>> + Send>;

/// An open file.
pub(crate) struct InputTable {
    pub columns: Columns,
    chunks: Chunks,
    seen: VecDeque<Box<dyn Chunk>>,
    /// Opens the file anew, unless it is a pipe.
    pub reopen: Option<Box<dyn Fn() -> Result<InputTable>>>,
}

impl InputTable {
    pub fn new(
        columns: Columns,
        chunks: impl Iterator<Item = Result<Box<dyn Chunk>>> + Send + 'static,
    ) -> Self {
        Self { columns, chunks: Box::new(chunks.fuse()), seen: VecDeque::new(), reopen: None }
    }

    /// Passes rows to `look`, from the first, until it breaks. The rows can still be read later.
    /// Returns false if a pipe held more than can be read ahead.
    pub fn preview(
        &mut self,
        wanted: &[Position],
        look: &mut dyn FnMut(u64, &[Cell<'_>]) -> ControlFlow<()>,
    ) -> Result<bool> {
        let word = self.columns.line_word();
        let mut preview = Preview { look, lines: self.columns.lines_above, done: false };
        let mut index = 0;
        let mut held = 0;
        while held < LOOKAHEAD_BYTES && !preview.done {
            if index == self.seen.len() {
                let Some(chunk) = self.chunks.next() else { return Ok(true) };
                self.seen.push_back(chunk.map_err(|error| error.after_lines(preview.lines, word))?);
            }
            preview.read(&*self.seen[index], wanted, word)?;
            held += self.seen[index].bytes();
            index += 1;
        }
        let Some(reopen) = self.reopen.as_ref().filter(|_| !preview.done) else {
            return Ok(preview.done);
        };
        for chunk in reopen()?.chunks.skip(index) {
            preview.read(
                &*chunk.map_err(|error| error.after_lines(preview.lines, word))?,
                wanted,
                word,
            )?;
            if preview.done {
                break;
            }
        }
        Ok(true)
    }

    /// Every row of a small table, with its line.
    pub fn into_text(self, most_bytes: usize) -> Result<Vec<(u64, Vec<String>)>> {
        let wanted: Vec<_> = (0..self.columns.names.len()).map(Position::Index).collect();
        let word = self.columns.line_word();
        let mut all = TextRows { above: self.columns.lines_above, rows: Vec::new() };
        let mut bytes = 0;
        for chunk in self.into_chunks() {
            let lines = chunk.and_then(|chunk| {
                bytes += chunk.bytes();
                chunk.read(&wanted, &mut all)
            });
            all.above += lines.map_err(|error| error.after_lines(all.above, word))?;
            if bytes > most_bytes {
                return Err(over_limit(most_bytes as u64));
            }
        }
        all.rows.into_iter().collect()
    }

    pub fn into_chunks(self) -> Chunks {
        Box::new(self.seen.into_iter().map(Ok).chain(self.chunks))
    }
}

struct TextRows {
    above: u64,
    rows: Vec<Result<(u64, Vec<String>)>>,
}

impl Sink for TextRows {
    fn row(&mut self, line: u64, cells: Result<&[Cell<'_>]>) -> ControlFlow<()> {
        let line = self.above + line;
        let texts =
            cells.map(|cells| (line, cells.iter().map(|cell| cell.text().into()).collect()));
        self.rows.push(texts.map_err(|error| error.at_line(line)));
        ControlFlow::Continue(())
    }
}

struct Preview<'a> {
    look: &'a mut dyn FnMut(u64, &[Cell<'_>]) -> ControlFlow<()>,
    lines: u64,
    done: bool,
}

impl Preview<'_> {
    fn read(&mut self, chunk: &dyn Chunk, wanted: &[Position], word: &'static str) -> Result<()> {
        let above = self.lines;
        self.lines += chunk.read(wanted, self).map_err(|error| error.after_lines(above, word))?;
        Ok(())
    }
}

impl Sink for Preview<'_> {
    fn row(&mut self, line: u64, cells: Result<&[Cell<'_>]>) -> ControlFlow<()> {
        // Bad rows are skipped here, and reported when the file is read in full.
        let flow =
            cells.map_or(ControlFlow::Continue(()), |cells| (self.look)(self.lines + line, cells));
        self.done = flow.is_break();
        flow
    }
}
