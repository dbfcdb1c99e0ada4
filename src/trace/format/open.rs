//! Choosing the reader for a file by its content, never by its name.

use super::cell::trim;
use super::lines::{Lines, empty};
use super::syntax::Syntax;
use super::table::InputTable;
use super::{access_log, json, memory, pattern, text, xlsx};
use crate::error::{Error, Result};
use crate::trace::options::ReadOptions;
use crate::trace::source::{Input, Source};

/// Opens an input as a table. `None` if it is empty.
pub(crate) fn open_table(
    input: &Input,
    syntax: &'static Syntax,
    options: &ReadOptions,
) -> Result<Option<InputTable>> {
    let mut table = match input {
        Input::Columns(columns) => Some(memory::open(columns, &options.progress)),
        _ => by_content(Source::open(input, &options.progress)?, syntax, options)?,
    };
    if let Some(table) = table.as_mut().filter(|_| input.can_be_read_again()) {
        let input = input.clone();
        let options = ReadOptions { progress: Default::default(), ..options.clone() };
        table.reopen =
            Some(Box::new(move || open_table(&input, syntax, &options)?.ok_or_else(empty)));
    }
    Ok(table)
}

fn by_content(
    source: Source,
    syntax: &'static Syntax,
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
    let Some(lines) = Lines::new(source.into_text(options.encoding.as_deref())?)? else {
        return Ok(None);
    };

    let mut table = match (&options.pattern, syntax) {
        (Some(pattern), _) => pattern::open(lines, pattern)?,
        (None, Syntax::Log(format)) => access_log::open(lines, format),
        (None, Syntax::Any) if json::is_json(trim(lines.head())) => json::open(lines)?,
        (None, syntax) => text::open(lines, syntax, options)?,
    };
    if let Some(packing) = packing {
        table.columns.format = format!("{} under {packing}", table.columns.format);
    }
    Ok(Some(table))
}
