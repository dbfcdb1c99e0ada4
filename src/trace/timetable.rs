//! Values that hold from given times on, in a flag or in a small file.

use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::input_file::read_small_file;
use crate::time::Time;
use crate::words::quoted;

const MOST_BYTES: u64 = 64 << 20;
/// What the column of times may be called.
const TIME_NAMES: [&str; 7] = ["from", "time", "start", "interval", "hour", "period", "datetime"];

/// Rows of a time and further fields. The times rise.
#[derive(Clone, Debug)]
pub(crate) struct Timetable {
    /// `None` if it was spelled out in a flag, which has one unnamed field to a row.
    pub file: Option<String>,
    names: Vec<String>,
    pub rows: Vec<TimetableRow>,
}

#[derive(Clone, Debug)]
pub(crate) struct TimetableRow {
    pub time: Time,
    fields: Vec<String>,
    line: u64,
}

impl Timetable {
    /// Reads `TIME=VALUE,…`, or the CSV file of that name. `example` is advice on the first form.
    pub fn read(text: &str, example: &str) -> Result<Self> {
        let table = match text.contains('=') && !Path::new(text).is_file() {
            true => Self::spelled(text).map_err(|error| error.hint(example))?,
            false => Self::open(text, example)
                .map_err(|error| error.with_kind(ErrorKind::Input).in_file(text))?,
        };
        for [before, row] in table.rows.array_windows() {
            if row.time.place() <= before.time.place() {
                let error = Error::usage(format!(
                    "the times are out of order: {} comes after {}",
                    row.time, before.time
                ));
                return Err(table.locate(
                    row,
                    error.hint("times that rise, each once; a night is 00:00 to the morning"),
                ));
            }
        }
        Ok(table)
    }

    fn spelled(text: &str) -> Result<Self> {
        let row = |item: &str| {
            let (time, value) = item
                .split_once('=')
                .ok_or_else(|| Error::usage(format!("{} is no step", quoted(item))))?;
            Ok(TimetableRow { time: time.parse()?, fields: vec![value.trim().into()], line: 0 })
        };
        Ok(Self {
            file: None,
            names: Vec::new(),
            rows: text.split(',').map(row).collect::<Result<_>>()?,
        })
    }

    fn open(path: &str, example: &str) -> Result<Self> {
        let bytes = read_small_file(Path::new(path), MOST_BYTES)
            .map_err(|error| error.hint(format!("a file, or {example}")))?;
        let text = encoding_rs::UTF_8.decode(&bytes).0;
        let header = text.lines().find(|line| !line.starts_with('#')).unwrap_or_default();
        let delimiter = b"\t;|, "
            .iter()
            .copied()
            .find(|&byte| header.contains(char::from(byte)))
            .unwrap_or(b',');
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .comment(Some(b'#'))
            .flexible(true)
            .trim(csv::Trim::All)
            .from_reader(text.as_bytes());
        let unreadable = |error: csv::Error| Error::input(error.to_string());
        let names = reader.headers().map_err(unreadable)?.iter().map(str::to_lowercase).collect();
        let mut table = Self { file: Some(path.into()), names, rows: Vec::new() };
        let times = table.required(&TIME_NAMES)?;
        let dates = table.column(&["date"]).filter(|&dates| dates != times);
        for record in reader.records() {
            let record = record.map_err(unreadable)?;
            let line = record.position().map_or(0, csv::Position::line);
            if record.iter().all(str::is_empty) || record[0].eq_ignore_ascii_case("total") {
                continue;
            }
            let mut fields: Vec<String> = record.iter().map(String::from).collect();
            fields.resize(table.names.len(), String::new());
            let date = dates.map_or("", |dates| &fields[dates]);
            let time = format!("{date} {}", beginning(&fields[times]))
                .parse()
                .map_err(|error: Error| error.at_line(line))?;
            table.rows.push(TimetableRow { time, fields, line });
        }
        if table.rows.is_empty() { Err(Error::input("the file has no rows")) } else { Ok(table) }
    }

    /// The first column whose name has one of these words, in their order.
    pub fn column(&self, words: &[&str]) -> Option<usize> {
        let has = |name: &String, word: &str| {
            name.split(|c: char| !c.is_alphanumeric()).any(|own| own == word)
        };
        let exact = words.iter().find_map(|word| self.names.iter().position(|name| name == word));
        exact.or_else(|| {
            words.iter().find_map(|word| self.names.iter().position(|name| has(name, word)))
        })
    }

    pub fn name(&self, column: usize) -> &str {
        &self.names[column]
    }

    /// As [`Self::column`]. The one field of a flag's rows will do for any name.
    pub fn required(&self, words: &[&str]) -> Result<usize> {
        let Some(file) = &self.file else { return Ok(0) };
        self.column(words).ok_or_else(|| {
            Error::input(format!(
                "there is no column {}; the header is {}",
                quoted(words[0]),
                quoted(&self.names.join(", "))
            ))
            .in_file(file)
            .at_line(1)
            .hint(format!("a header that names one of {}", words.join(", ")))
        })
    }

    /// Reads one field of every row.
    pub fn values<T>(&self, column: usize, read: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
        self.rows
            .iter()
            .map(|row| read(&row.fields[column]).map_err(|error| self.locate(row, error)))
            .collect()
    }

    pub fn locate(&self, row: &TimetableRow, error: Error) -> Error {
        match &self.file {
            Some(file) => error.with_kind(ErrorKind::Input).in_file(file).at_line(row.line),
            None => error,
        }
    }
}

/// `09:00` of `09:00-09:30`.
fn beginning(interval: &str) -> &str {
    let is_clock = |text: &&str| text.len() <= 9 && text.contains(':');
    interval.split(['-', '–']).next().filter(is_clock).unwrap_or(interval)
}
