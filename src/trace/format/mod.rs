//! Any file as a table of named columns, in chunks that can be parsed apart.

mod access_log;
mod cell;
#[cfg(feature = "parquet")]
mod columnar;
mod derived;
mod document;
mod events;
mod fields_line;
mod json;
mod json_scan;
mod lines;
mod log_fields;
#[cfg(target_arch = "x86_64")]
mod log_scan;
mod memory;
mod messages;
pub(crate) mod number;
mod open;
mod pattern;
mod route;
mod scan;
mod stored;
mod syntax;
mod table;
mod text;
mod xlsx;
mod xlsx_units;

pub(crate) use cell::{Cell, decode, trim};
pub(crate) use events::{EventTable, Step};
pub(crate) use lines::empty;
pub(crate) use messages::{durations_in, has_durations};
pub(crate) use number::{NumberFault, evidence, is_number};
pub(crate) use open::open_table;
pub(crate) use route::{route, url_column};
pub(crate) use stored::{Counted, Stored};
pub(crate) use syntax::{Expression, Known, Syntax};
pub(crate) use table::{Chunk, Columns, InputTable, Note, Position, Sink};
pub(crate) use text::{PlainColumn, PlainLines, records};
