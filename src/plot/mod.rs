//! Charts. A `figure` is plain data, independent of any result; `draw` lays it out on a `canvas`.

mod axis;
mod canvas;
mod draw;
mod figure;
mod wall_clock;

pub(crate) use axis::Axis;
pub(crate) use draw::{figure_png, figure_svg, panel_svg};
pub(crate) use figure::{Colour, Figure, Mark, Panel, Point};
pub(crate) use wall_clock::{Days, WallClock};
