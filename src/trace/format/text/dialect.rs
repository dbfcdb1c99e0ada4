//! Telling from a file's head how its fields are divided, and where its header and rows begin.

use std::borrow::Cow;
use std::collections::HashMap;

use super::fields::Splitter;
use super::header::{filled, find_header, names};
use super::line::{Line, unit_in};
use crate::error::Result;
use crate::trace::format::cell::{decode, is_value, trim};
use crate::trace::format::lines::{line_end, numbered};
use crate::trace::format::syntax::{Delimited, Syntax};
use crate::trace::format::table::Columns;
use crate::trace::options::ReadOptions;
use crate::trace::role::names_a_column;
use crate::warning::Warning;

/// In the order in which they win a tie. `None` is runs of blanks.
const DELIMITERS: [(Option<u8>, &str); 5] = [
    (Some(b'\t'), "tab"),
    (Some(b';'), "semicolon"),
    (Some(b'|'), "pipe"),
    (Some(b','), "comma"),
    (None, "blank"),
];
const SAMPLE_RECORDS: usize = 200;

#[derive(Debug)]
pub(super) struct Dialect {
    pub splitter: Splitter,
    /// The fields that a row should have.
    pub width: usize,
    /// The header and the titles as written, to recognise them if they are repeated further down.
    pub header: Option<Vec<u8>>,
    pub titles: Vec<Vec<u8>>,
    /// The column of labels that shows a row to be a part of the one above.
    pub parts_by: Option<usize>,
}

/// The dialect, the columns, and how many bytes stand above the first row.
pub(super) fn sniff(
    head: &[u8],
    syntax: &Syntax,
    options: &ReadOptions,
) -> Result<(Dialect, Columns, usize)> {
    let (splitter, top) = choose_splitter(head, syntax, options);
    let mut lines = read(head, top, splitter);
    if let Some(under) = lines
        .iter()
        .take_while(|line| line.values() == 0 || line.is_title())
        .enumerate()
        // The first line may be the top of a box.
        .position(|(place, line)| place > 0 && line.is_underline())
    {
        lines[under - 1].next = lines.remove(under).next;
    }
    let (header, mut first_row) = find_header(&lines, options);
    // A row of units may have been taken for the header.
    let header = header.map(|header| header - usize::from(header > 0 && lines[header].is_units()));
    let units = header
        .map(|header| header + 1)
        .filter(|&below| lines.get(below).is_some_and(Line::is_units));
    first_row = first_row.max(units.map_or(0, |units| units + 1));
    let rows: Vec<&Line<'_>> = lines[first_row..].iter().filter(|line| !line.is_comment).collect();
    let preamble = match header {
        Some(header) => lines[units.unwrap_or(header)].next,
        None => first_row.checked_sub(1).map_or(top, |above| lines[above].next),
    };
    let name =
        DELIMITERS.iter().find(|row| row.0 == splitter.delimiter).map_or("specially", |row| row.1);
    let is_divided = lines.iter().any(|line| !line.is_comment && line.cells.len() > 1);
    let mut columns = Columns {
        format: if is_divided { format!("{name}-separated") } else { "a single column".into() },
        lines_above: numbered(&head[..preamble]).count() as u64,
        favours_comma: splitter.delimiter == Some(b';'),
        ..Columns::default()
    };
    match header {
        Some(header) => {
            columns.names = names(&lines[header], &rows, splitter)
                .map_err(|error| error.at_line(columns.lines_above))?
        }
        None => (columns.filled, columns.loose_from) = (filled(&rows), Some(0)),
    }
    if header.is_some_and(|header| columns.names.len() > lines[header].cells.len())
        && splitter.delimiter == Some(b',')
        && !rows.iter().any(|row| row.text.starts_with(b"\""))
    {
        let message = "the header is one name short, so the first field was taken for the row's number; if it is the whole part of a number with a decimal comma, put such numbers in quotes";
        columns.caveat = Some(Warning::new("row_names", message));
    }
    for (name, unit) in
        columns.names.iter_mut().zip(units.iter().flat_map(|&units| &lines[units].cells))
    {
        name.extend(unit_in(unit).map(|unit| format!(" ({unit})")));
    }
    let titles = lines[..header.unwrap_or(first_row)]
        .iter()
        .filter(|line| !line.is_comment)
        .map(|line| line.text);
    let delimited =
        if let Syntax::Delimited(delimited) = syntax { delimited } else { &Delimited::default() };
    let width = columns.filled.last().map_or(columns.names.len(), |last| last + 1);
    if header.is_none() && !delimited.names.is_empty() {
        columns = Columns {
            names: delimited.names.clone(),
            filled: Vec::new(),
            loose_from: None,
            ..columns
        };
        columns.names.resize(width.max(columns.names.len()), String::new());
    }
    let dialect = Dialect {
        parts_by: columns.names.iter().position(|name| Some(name) == delimited.parts_by.as_ref()),
        splitter,
        width: width.max(columns.names.len()),
        header: header.map(|header| lines[header].text.to_vec()),
        titles: titles.chain((top > 0).then(|| trim(&head[..top]))).map(<[u8]>::to_vec).collect(),
    };
    Ok((dialect, columns, preamble))
}

/// Whether the text is surely a table: its rows are as wide as a header, or hold nothing but values.
pub(crate) fn is_table(head: &[u8], options: &ReadOptions) -> bool {
    let (splitter, top) = choose_splitter(head, &Syntax::Any, options);
    let mut lines = read(head, top, splitter);
    lines.retain(|line| !line.is_underline());
    let (header, first_row) = find_header(&lines, options);
    let rows = || lines[first_row..].iter().filter(|line| !line.is_comment);
    let mostly = |holds: &dyn Fn(&Line<'_>) -> bool| {
        // What is taken for a header far down in a log has next to no rows under it.
        10 * rows().filter(|row| holds(row)).count() >= 7 * rows().count().max(first_row / 8)
    };
    let Some(header) = header
        .map(|header| &lines[header])
        .filter(|header| header.values() == 0 && header.cells.len() > 1)
    else {
        return mostly(&|row| row.values() == row.cells.len());
    };
    let is_named = header.cells.iter().any(|cell| names_a_column(&decode(cell), options));
    let width = header.cells.len();
    match splitter.delimiter {
        Some(_) => {
            mostly(&|row| row.values() > 0 && row.cells.len() <= width + 1)
                && (is_named || !header.text.contains(&b':'))
        }
        None => mostly(&|row| {
            row.values() == row.cells.len()
                || (is_named && row.values() > 0 && row.cells.len() <= width)
        }),
    }
}

/// How the fields are divided, and the bytes of a line on top that says so.
fn choose_splitter(head: &[u8], syntax: &Syntax, options: &ReadOptions) -> (Splitter, usize) {
    let declared = declared_delimiter(head);
    let top = declared.map_or(0, |_| line_end(head, 0).1);
    let splitter = |delimiter| Splitter {
        delimiter,
        has_quotes: !matches!(syntax, Syntax::Unquoted),
        comment: matches!(syntax, Syntax::Blanks).then_some(b';'),
    };
    let score = |delimiter: &Option<u8>| {
        let lines = read(head, top, splitter(*delimiter));
        fitness(&lines) + delimiter.map_or(0, |_| 3 * rows_under_header(&lines, options))
    };
    let delimiter = match (declared, syntax) {
        (Some(delimiter), _) => Some(delimiter),
        (_, Syntax::Csv) => Some(b','),
        (_, Syntax::Blanks) => None,
        _ if is_list_of_stamps(&read(head, top, splitter(None)), options) => Some(b'\t'),
        // `max_by_key` takes the last of equals.
        _ => DELIMITERS.iter().rev().map(|row| row.0).max_by_key(score).flatten(),
    };
    (splitter(delimiter), top)
}

/// Whether each row is one date and time, which blanks must not divide. Only a `--service` that is no column can do with that.
fn is_list_of_stamps(lines: &[Line<'_>], options: &ReadOptions) -> bool {
    let is_column = |name: &str| {
        name.parse::<i32>().is_ok()
            || lines
                .iter()
                .take(1)
                .flat_map(|line| &line.cells)
                .any(|cell| cell.eq_ignore_ascii_case(name.as_bytes()))
    };
    let mut rows = lines.iter().filter(|line| !line.is_comment && line.values() > 0).peekable();
    options.service.as_deref().is_some_and(|service| !is_column(service))
        && options.arrival.as_deref().is_none_or(|arrival| !arrival.contains('+'))
        && rows.peek().is_some()
        && rows.all(|row| {
            row.text.contains(&b':')
                && !row.text.iter().any(|byte| b"\t;|,".contains(byte))
                && is_value(row.text)
        })
}

/// The line and the fields of each record, for a table such as a matrix, whose reader looks for the
/// header itself.
pub(crate) fn records(text: &str) -> impl Iterator<Item = (u64, Vec<Cow<'_, str>>)> + Clone {
    let bytes = text.as_bytes();
    let head = &bytes[..line_end(bytes, bytes.len().min(1 << 16)).1];
    let (splitter, top) = choose_splitter(head, &Syntax::Any, &ReadOptions::default());
    let lines = (1..).zip(text.split_terminator(if text.contains('\n') { '\n' } else { '\r' }));
    lines.skip(usize::from(top > 0)).filter_map(move |(number, line)| {
        let line = line.trim_end().as_bytes();
        let text = |cell| match cell {
            Cow::Borrowed(cell) => decode(cell),
            Cow::Owned(cell) => decode(&cell).into_owned().into(),
        };
        let is_record = !splitter.is_comment(line) && !splitter.is_empty(line);
        let mut cells = splitter.cells(line);
        // A broken quote leaves the line whole, for the reader to refuse.
        cells.extend(cells.is_empty().then(|| line.into()));
        is_record.then(|| (number, cells.into_iter().map(text).collect()))
    })
}

/// Excel's `sep=;`.
fn declared_delimiter(head: &[u8]) -> Option<u8> {
    let first = &head[..line_end(head, 0).0];
    match first.strip_prefix(b"\"").unwrap_or(first).to_ascii_lowercase().strip_prefix(b"sep=")? {
        [delimiter, ..]
            if delimiter.is_ascii_punctuation() && !b"\".".contains(delimiter)
                || *delimiter == b'\t' =>
        {
            Some(*delimiter)
        }
        _ => None,
    }
}

fn read(head: &[u8], mut start: usize, splitter: Splitter) -> Vec<Line<'_>> {
    let mut lines = Vec::<Line<'_>>::new();
    let mut fields = Vec::new();
    let mut records = 0;
    while start < head.len() && records < SAMPLE_RECORDS {
        let (end, mut next) = line_end(head, start);
        let text = trim(&head[start..end]);
        let is_comment = splitter.is_comment(text);
        let mut cells = Vec::new();
        if is_comment {
            // Of a run of comments only the last can be a header, or one that says it is.
            if lines.last().is_some_and(|above| field_names(above.text).is_some()) {
                start = next;
                continue;
            }
            lines.pop_if(|above| above.is_comment);
            cells = splitter.cells(field_names(text).unwrap_or(&text[1..]).trim_ascii_start());
        } else if let Ok(record) = splitter.split(head, start, usize::MAX, &mut fields) {
            cells.extend(fields[..record.filled].iter().map(|field| field.text()));
            next = record.next;
        } else {
            cells.push(text.into());
        }
        if !splitter.is_empty(text) {
            let is_value = cells.iter().map(|cell| is_value(cell)).collect();
            lines.push(Line { next, text, cells, is_value, is_comment });
            records += usize::from(!is_comment);
        }
        start = next;
    }
    lines
}

/// What follows the `#fields` with which a comment names the columns.
fn field_names(comment: &[u8]) -> Option<&[u8]> {
    let (word, names) = comment.strip_prefix(b"#")?.trim_ascii_start().split_at_checked(6)?;
    let names = names.strip_prefix(b":").unwrap_or(names);
    (word.eq_ignore_ascii_case(b"fields") && names.first()?.is_ascii_whitespace()).then_some(names)
}

/// Scores a delimiter by the lines that it split: higher if it isolates values, and if the lines
/// have the same number of fields.
fn fitness(lines: &[Line<'_>]) -> i64 {
    let mut widths = HashMap::new();
    let mut score = 0;
    for line in lines.iter().filter(|line| !line.is_comment && line.cells.len() > 1) {
        score += 2 * line.values().min(2) as i64 - 2 * i64::from(line.is_torn());
        *widths.entry(line.cells.len()).or_insert(0) += 1;
    }
    score + widths.into_values().max().unwrap_or(0)
}

/// Counts the rows that are as wide as a line that names columns. This keeps blanks from winning as
/// the delimiter by splitting dates of an unknown spelling into numbers.
fn rows_under_header(lines: &[Line<'_>], options: &ReadOptions) -> i64 {
    let is_header = |line: &&Line<'_>| {
        !line.is_comment
            && line.cells.len() > 1
            && line.values() == 0
            && line.cells.iter().any(|cell| names_a_column(&decode(cell), options))
    };
    let Some(header) = lines.iter().find(is_header) else { return 0 };
    let is_row = |line: &&Line<'_>| {
        line.cells.len() == header.cells.len() && line.values() > 0 && !line.is_torn()
    };
    lines.iter().filter(is_row).count() as i64
}
