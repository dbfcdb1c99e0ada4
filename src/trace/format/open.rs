//! Choosing the reader for a file by its content, never by its name.

use std::io::{self, Cursor, Read};

use super::cell::trim;
use super::document::{json_records, records_in, xml_records};
use super::lines::{Lines, empty, whole_lines};
use super::syntax::{Known, PatternFormat, Syntax};
use super::table::InputTable;
use super::{access_log, fields_line, json, memory, messages, pattern, route, text, xlsx};
use crate::error::{Error, Result};
use crate::trace::options::ReadOptions;
use crate::trace::role::ColumnRole;
use crate::trace::source::{Bytes, Input, Source};
use crate::words::quoted;

/// How much of a text is looked at to tell its kind.
const TELLING_BYTES: u64 = 64 << 10;

/// Tells what it can from the start of a text.
type Recognize = fn(&[u8], &ReadOptions) -> Result<Known>;

/// Opens an input as a table. `None` if it is empty.
pub(crate) fn open_table(
    input: &Input,
    recognize: Recognize,
    options: &ReadOptions,
) -> Result<Option<InputTable>> {
    let mut table = match input {
        Input::Columns(columns) => Some(memory::open(columns, &options.progress)),
        #[cfg(feature = "embedding")]
        Input::Frame(frame) => Some(super::columnar::open_frame(frame, &options.progress)),
        _ => by_content(Source::open(input, &options.progress)?, recognize, options)?,
    };
    let mut named =
        options.class.iter().chain(&options.by).chain(&options.keep).chain(&options.filters);
    if named.any(|name| name.trim().to_lowercase().starts_with("route")) {
        table.iter_mut().for_each(route::add);
    }
    if let Some(table) = table.as_mut().filter(|_| input.can_be_read_again()) {
        let input = input.clone();
        let options = ReadOptions { progress: Default::default(), ..options.clone() };
        table.reopen =
            Some(Box::new(move || open_table(&input, recognize, &options)?.ok_or_else(empty)));
    }
    Ok(table)
}

fn by_content(
    source: Source,
    recognize: Recognize,
    options: &ReadOptions,
) -> Result<Option<InputTable>> {
    let head = source.head();
    let is_workbook = head.starts_with(b"PK\x03\x04");
    let is_columnar = [&b"PAR1\x15"[..], b"ARROW1\0", b"\xff\xff\xff\xff"]
        .iter()
        .any(|magic| head.starts_with(magic));
    if options.sheet.is_some() && !is_workbook {
        return Err(Error::usage("--sheet is for a workbook, and this is none"));
    }
    if options.pattern.is_some() && (is_workbook || is_columnar) {
        return Err(Error::usage("--pattern is for text, and this is none"));
    }
    if is_workbook {
        return xlsx::open(source.into_file()?, options).map(Some);
    }
    if is_columnar {
        #[cfg(feature = "parquet")]
        return super::columnar::open(source, &options.progress).map(Some);
        #[cfg(not(feature = "parquet"))]
        return Err(Error::input("this is Parquet or Arrow, which this build leaves out")
            .hint("a build with the default features"));
    }
    let packing = source.packing();
    let mut bytes = source.into_text(options.encoding.as_deref())?;
    let mut head = Vec::new();
    let fault = bytes.by_ref().take(TELLING_BYTES).read_to_end(&mut head).err();
    // A line that is cut short might look like another kind.
    let whole =
        Some(whole_lines(&head)).filter(|&whole| whole > 0 && head.len() as u64 == TELLING_BYTES);
    let known = recognize(&head[..whole.unwrap_or(head.len())], options)?;
    let records = records_in(&head, options);
    // Defer the read error to the line reader, which can give its line number.
    let rest: Bytes = match fault {
        Some(fault) => Box::new(Failing(Some(fault))),
        None => bytes,
    };
    let Some(mut table) =
        of_text(Box::new(Cursor::new(head).chain(rest)), known.syntax, records, options)?
    else {
        return Ok(None);
    };
    table.columns.known_as = known.number;
    if let Some(packing) = packing {
        table.columns.format = format!("{} under {packing}", table.columns.format);
    }
    Ok(Some(table))
}

/// `records` is the key of the records if the text looks like a JSON document.
fn of_text(
    bytes: Bytes,
    syntax: &'static Syntax,
    records: Option<String>,
    options: &ReadOptions,
) -> Result<Option<InputTable>> {
    let document = |bytes, sparse: &[String], format: &str| {
        let lines = Lines::new(bytes)?
            .ok_or_else(|| Error::input("there are no jobs: the document has no records"))?;
        let mut table = json::open(lines, sparse)?;
        table.columns.format = format.into();
        table.columns.has_rows = true;
        table.columns.is_log = false;
        Ok(Some(table))
    };
    match (syntax, records) {
        _ if options.pattern.is_some() => {}
        (Syntax::Json(json), _) => {
            return document(json_records(bytes, json.records.clone()), &json.sparse, "JSON");
        }
        (Syntax::Xml { elements }, _) => return document(xml_records(bytes, elements), &[], "XML"),
        (Syntax::Any, Some(key)) => {
            let format = if key.is_empty() {
                "JSON".into()
            } else {
                format!("the JSON array {}", quoted(&key))
            };
            return document(json_records(bytes, key), &[], &format);
        }
        _ => {}
    }
    let Some(lines) = Lines::new(bytes)? else { return Ok(None) };
    Ok(Some(match (&options.pattern, syntax) {
        (Some(pattern), _) => pattern::open(
            lines,
            &PatternFormat { regex: pattern.clone(), record_start: None, carried: None },
        )?,
        (None, Syntax::Pattern(format)) => pattern::open(lines, format)?,
        (None, Syntax::Log(format)) => access_log::open(lines, format),
        (None, Syntax::Fields) => fields_line::open(lines)?,
        (None, Syntax::Any | Syntax::Delimited(_)) if json::is_json(trim(lines.head())) => {
            json::open(lines, &[])?
        }
        (None, Syntax::Any) if let Some(survey) = free_text(lines.head(), options) => {
            messages::open(lines, survey, duration_given(options))
        }
        (None, syntax) => text::open(lines, syntax, options)?,
    }))
}

/// How to read the text if it is a log and no table. Columns that are given by their numbers are a table's.
fn free_text(head: &[u8], options: &ReadOptions) -> Option<messages::Survey> {
    let has_number =
        |given: &str| given.split(['+', '*']).any(|part| part.trim().parse::<i32>().is_ok());
    let is_numbered = ColumnRole::all().filter_map(|role| role.given(options)).any(has_number);
    if is_numbered
        || options.preset.is_some()
        || options.is_one_column
        || text::is_table(head, options)
    {
        return None;
    }
    let picks_lines = options.filters.iter().any(|filter| filter.trim_start().starts_with("line~"));
    messages::Survey::of(head, duration_given(options), picks_lines)
}

fn duration_given(options: &ReadOptions) -> Option<&str> {
    options.response.as_deref().or(options.service.as_deref())
}

struct Failing(Option<io::Error>);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}
