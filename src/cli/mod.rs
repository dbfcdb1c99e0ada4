//! The commands. Each has a file that turns its flags into one study and one output.
//!
//! They are part of the library so that the Python package runs the very same code. Nothing here is
//! released: it may change in any version.

mod chain;
mod commands;
mod compare;
mod context;
#[cfg(feature = "embedding")]
pub mod embedding;
mod explore;
mod fit;
mod flags;
mod generate;
mod headroom;
mod help;
mod inspect;
mod laws;
mod model;
mod network;
mod output;
mod presets;
mod process;
mod replay;
mod report;
mod settings_file;
mod signals;
mod simulate;
mod staff;
mod sweep;
mod synonyms;
mod terminal;
mod trace;
mod workload;

pub use process::main;
