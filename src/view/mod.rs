//! What each result shows: its sentences, tables and charts. Nothing here touches a file.

mod chain;
mod classes;
mod compare;
mod diagram;
mod document;
mod fit;
mod fit_charts;
mod full_study;
mod groups;
mod headroom;
mod laws;
mod model;
mod network;
mod network_charts;
mod numbers;
mod prediction;
mod preface;
mod prose;
mod replay;
mod replay_charts;
mod rows;
mod shown;
mod simulate;
mod sizing;
mod staff;
mod stations;
mod step_charts;
mod sweep;
mod table;
mod theory_charts;
mod verdict;

pub(crate) use document::{Document, Passage, Style};
pub(crate) use groups::Groups;
pub(crate) use replay::ssq1;
pub(crate) use shown::{View, prefixed};
pub(crate) use table::Table;
