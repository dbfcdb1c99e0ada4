//! Charts. A `figure` is data that knows of no result; `draw` lays it out on a `canvas`.

mod axis;
mod canvas;
mod draw;
mod figure;

pub(crate) use axis::Axis;
pub(crate) use figure::{Colour, Figure, Mark, Panel, Point};
