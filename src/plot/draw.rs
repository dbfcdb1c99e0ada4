//! Laying out a figure: titles, legends, axes and data.
//!
//! Only plotters' shapes and text are used. Its charts move a point that is out of range instead of
//! clipping it, and can put a legend only over the data.

use std::io::{self, Write};

use plotters::prelude::{BitMapBackend, DrawingBackend, SVGBackend};
use plotters::style::text_anchor::HPos;

use super::axis::FittedAxis;
use super::canvas::{Canvas, failed};
use super::figure::{Colour, Figure, Layer, Mark, Panel, Point};
use crate::error::Result;

const FIGURE_WIDTH: f64 = 1000.0;
const PANEL_HEIGHT: f64 = 330.0;
const TITLE_HEIGHT: f64 = 40.0;
const TEXT: f64 = 16.0;
const GRID: Colour = Colour(228, 228, 228);

fn figure_size(figure: &Figure) -> Point {
    let width = if figure.panels.len() == 1 {
        0.8 * FIGURE_WIDTH
    } else {
        FIGURE_WIDTH + 100.0 * (figure.columns - 1) as f64
    };
    (
        width,
        TITLE_HEIGHT
            + figure.panels.chunks(figure.columns).map(|row| row_height(figure, row)).sum::<f64>(),
    )
}

fn row_height(figure: &Figure, row: &[Panel]) -> f64 {
    let stretch = if figure.panels.len() == figure.columns { 1.35 } else { 1.0 };
    stretch * PANEL_HEIGHT * row.iter().map(|panel| panel.height).fold(0.0, f64::max)
}

fn draw_figure<B: DrawingBackend>(figure: &Figure, canvas: &Canvas<B>) -> Result<()> {
    let width = figure_size(figure).0;
    let mut top = TITLE_HEIGHT;
    let size =
        (21.0 * (width - 36.0) / canvas.width_of(&figure.title, 21.0)).floor().clamp(14.0, 21.0);
    canvas.text(
        &canvas.fitting(&figure.title, size, width - 24.0),
        (12.0, 22.0),
        size,
        HPos::Left,
        Colour::BLACK,
    )?;
    for row in figure.panels.chunks(figure.columns) {
        let size = (width / figure.columns as f64, row_height(figure, row));
        row.iter().enumerate().try_for_each(|(column, panel)| {
            draw_panel(canvas, panel, (column as f64 * size.0, top), size).map(drop)
        })?;
        top += size.1;
    }
    Ok(())
}

pub(crate) fn figure_svg(figure: &Figure) -> Result<String> {
    svg(figure_size(figure), |canvas| draw_figure(figure, canvas))
}

pub(crate) fn figure_png(figure: &Figure, out: impl Write) -> Result<()> {
    // Drawn at twice the size and averaged down, since plotters does not smooth thick lines.
    const ZOOM: f64 = 1.5;
    let width = (ZOOM * figure_size(figure).0) as usize;
    let height = (ZOOM * figure_size(figure).1) as usize;
    let mut large = vec![255; 12 * width * height];
    draw_figure(
        figure,
        &Canvas::new(
            BitMapBackend::with_buffer(&mut large, (2 * width as u32, 2 * height as u32)),
            2.0 * ZOOM,
        )?,
    )?;
    let mut pixels = Vec::with_capacity(3 * width * height);
    for rows in large.chunks_exact(12 * width) {
        let (upper, lower) = rows.as_chunks::<6>().0.split_at(width);
        for (a, b) in upper.iter().zip(lower) {
            pixels.extend((0..3).map(|i| {
                ((u16::from(a[i]) + u16::from(a[i + 3]) + u16::from(b[i]) + u16::from(b[i + 3]))
                    / 4) as u8
            }));
        }
    }
    let mut encoder = png::Encoder::new(out, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header().map_err(io::Error::from)?;
    writer.write_image_data(&pixels).map_err(io::Error::from)?;
    Ok(writer.finish().map_err(io::Error::from)?)
}

/// The panel alone as SVG of this size, and where its data begin and end, as shares of its width.
pub(crate) fn panel_svg(panel: &Panel, size: Point) -> Result<(String, [f64; 2])> {
    let mut ends = [0.0, size.0];
    let text =
        svg(size, |canvas| draw_panel(canvas, panel, (0.0, 0.0), size).map(|drawn| ends = drawn))?;
    Ok((text, ends.map(|end| end / size.0)))
}

fn svg(
    (width, height): Point,
    draw: impl FnOnce(&Canvas<SVGBackend<'_>>) -> Result<()>,
) -> Result<String> {
    // Plotters places shapes on whole pixels, so draw larger and let the SVG scale it down.
    const ZOOM: f64 = 4.0;
    let mut text = String::new();
    let large = ((ZOOM * width) as u32, (ZOOM * height) as u32);
    {
        let canvas = Canvas::new(SVGBackend::with_string(&mut text, large), ZOOM)?;
        draw(&canvas)?;
        canvas.area.present().map_err(failed)?;
    }
    Ok(text.replacen(
        &format!("width=\"{}\" height=\"{}\"", large.0, large.1),
        &format!("width=\"{width:.0}\" height=\"{height:.0}\""),
        1,
    ))
}

/// Where the data of a panel go.
struct PlotArea {
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
    x: FittedAxis,
    y: FittedAxis,
}

impl PlotArea {
    fn shares(&self, (x, y): Point) -> Point {
        (self.x.share(x), self.y.share(y))
    }

    fn at(&self, (x, y): Point) -> Point {
        (
            self.left + x.clamp(0.0, 1.0) * (self.right - self.left),
            self.bottom - y.clamp(0.0, 1.0) * (self.bottom - self.top),
        )
    }

    /// The pieces of a line that lie inside.
    fn clipped(&self, points: &[Point]) -> Vec<Vec<Point>> {
        let mut pieces: Vec<Vec<Point>> = Vec::new();
        for pair in points
            .windows(2)
            .filter(|pair| pair.iter().all(|(x, y)| x.is_finite() && y.is_finite()))
        {
            let a = self.shares(pair[0]);
            let b = self.shares(pair[1]);
            // Liang and Barsky: the part of the way from a to b that is inside in both directions.
            let inside = |from: f64, to: f64| match to - from {
                0.0 if (-1e-9..=1.0 + 1e-9).contains(&from) => (0.0, 1.0),
                0.0 => (1.0, 0.0),
                step => (
                    (-from / step).min((1.0 - from) / step),
                    (-from / step).max((1.0 - from) / step),
                ),
            };
            let across = inside(a.0, b.0);
            let up = inside(a.1, b.1);
            let enter = across.0.max(up.0).max(0.0);
            let leave = across.1.min(up.1).min(1.0);
            if enter > leave || (a.0 + a.1 + b.0 + b.1).is_nan() {
                continue;
            }
            let [start, end] = [enter, leave]
                .map(|part| self.at((a.0 + part * (b.0 - a.0), a.1 + part * (b.1 - a.1))));
            match pieces.last_mut() {
                Some(piece)
                    if piece
                        .last()
                        .is_some_and(|last| (last.0 - start.0).hypot(last.1 - start.1) < 1e-6) =>
                {
                    piece.push(end)
                }
                _ => pieces.push(vec![start, end]),
            }
        }
        pieces
    }
}

/// Returns where the data begin and end, from left to right.
fn draw_panel<B: DrawingBackend>(
    canvas: &Canvas<B>,
    panel: &Panel,
    (left, top): Point,
    (width, height): Point,
) -> Result<[f64; 2]> {
    canvas.text(
        &canvas.fitting(&panel.title, 18.0, width - 24.0),
        (left + 12.0, top + 16.0),
        18.0,
        HPos::Left,
        Colour::BLACK,
    )?;
    let below_legend = draw_legend(canvas, &panel.layers, (left + 14.0, top + 38.0), width - 26.0)?;
    let bottom = top + height - 50.0;
    let top = below_legend;
    let points = || panel.layers.iter().flat_map(|layer| layer.mark.extent());
    let y = panel.y.fit(
        points().map(|point| point.1),
        ((bottom - top) / if panel.y.is_rows() { 17.0 } else { 36.0 }) as usize,
        0.05,
    );
    let gutter = y.ticks.iter().map(|tick| canvas.width_of(&tick.1, TEXT)).fold(24.0, f64::max);
    let inner = left + 38.0 + gutter;
    let right = left + width - 26.0;
    let x = panel.x.fit(points().map(|point| point.0), ((right - inner) / 64.0) as usize, 0.025);
    if !panel.has_axes {
        let frame = PlotArea { left: left + 12.0, right, top, bottom: bottom + 40.0, x, y };
        return draw_layers(canvas, panel, &frame);
    }
    let frame = PlotArea { left: inner, right, top, bottom, x, y };

    for (value, label) in &frame.y.ticks {
        let (_, level) = frame.at((0.0, frame.y.share(*value)));
        canvas.line(&[(inner, level), (right, level)], GRID, 1.0)?;
        canvas.text(label, (inner - 7.0, level), TEXT, HPos::Right, Colour::BLACK)?;
    }
    // Labels that do not fit side by side alternate between two lines.
    let room = (right - inner) / frame.x.ticks.len().max(1) as f64;
    let is_crowded = frame.x.ticks.iter().any(|tick| canvas.width_of(&tick.1, TEXT) > room);
    for (index, (value, label)) in frame.x.ticks.iter().enumerate() {
        let (across, _) = frame.at((frame.x.share(*value), 0.0));
        canvas.line(&[(across, bottom), (across, bottom + 4.0)], Colour::GREY, 1.0)?;
        let (size, drop) =
            if is_crowded { (TEXT - 3.0, 10.0 + 12.0 * (index % 2) as f64) } else { (TEXT, 15.0) };
        canvas.text(
            &canvas.fitting(label, size, 2.0 * room),
            (across, bottom + drop),
            size,
            HPos::Center,
            Colour::BLACK,
        )?;
    }
    canvas.line(&[(inner, top), (inner, bottom), (right, bottom)], Colour::GREY, 1.0)?;
    canvas.text(
        &canvas.fitting(panel.x.label(), TEXT, right - inner),
        ((inner + right) / 2.0, bottom + 37.0),
        TEXT,
        HPos::Center,
        Colour::BLACK,
    )?;
    canvas.upright(
        &canvas.fitting(panel.y.label(), TEXT, bottom - top + 60.0),
        (left + 17.0, (top + bottom) / 2.0 + 10.0),
        TEXT,
    )?;
    draw_layers(canvas, panel, &frame)
}

fn draw_layers<B: DrawingBackend>(
    canvas: &Canvas<B>,
    panel: &Panel,
    frame: &PlotArea,
) -> Result<[f64; 2]> {
    panel.layers.iter().try_for_each(|layer| draw_layer(canvas, layer, frame))?;
    Ok([frame.left, frame.right])
}

/// Draws the legend above the data, on as many lines as it needs, and returns where it ends.
fn draw_legend<B: DrawingBackend>(
    canvas: &Canvas<B>,
    layers: &[Layer],
    (left, mut level): Point,
    width: f64,
) -> Result<f64> {
    let mut across = left;
    for Layer { name, colour, mark } in layers.iter().filter(|layer| !layer.name.is_empty()) {
        let name = canvas.fitting(name, TEXT, width - 30.0);
        let length = 28.0 + canvas.width_of(&name, TEXT);
        if across > left && across + length > left + width {
            across = left;
            level += 18.0;
        }
        let stroke = [(across, level), (across + 22.0, level)];
        match mark {
            Mark::Line(_) | Mark::JoinedDots(..) => canvas.line(&stroke, *colour, 2.0)?,
            Mark::Dashed(_) | Mark::Level(_) | Mark::Upright(_) => {
                canvas.dashed(&stroke, *colour)?
            }
            Mark::Area(_) | Mark::Band(..) | Mark::Boxes(_) => canvas.rectangle(
                (across + 4.0, level - 5.0),
                (across + 20.0, level + 5.0),
                *colour,
            )?,
            Mark::Highlight(_) => canvas.highlight((across + 11.0, level), *colour)?,
            Mark::Dots(..) | Mark::Labels(_) | Mark::Arrows(_) => {}
        }
        if let Mark::Dots(_, shape) | Mark::JoinedDots(_, shape) = mark {
            canvas.dot((across + 11.0, level), *shape, 4.0, *colour)?;
        }
        canvas.text(&name, (across + 27.0, level), TEXT, HPos::Left, Colour::BLACK)?;
        across += length + 14.0;
    }
    Ok(if across > left { level + 20.0 } else { level })
}

fn draw_arrow<B: DrawingBackend>(
    canvas: &Canvas<B>,
    points: &[Point],
    colour: Colour,
) -> Result<()> {
    let [.., from, tip] = *points else { return Ok(()) };
    let angle = (tip.1 - from.1).atan2(tip.0 - from.0);
    let barb =
        |turn: f64| (tip.0 - 11.0 * (angle + turn).cos(), tip.1 - 11.0 * (angle + turn).sin());
    canvas.line(points, colour, 1.5)?;
    canvas.polygon([tip, barb(0.4), barb(-0.4)], colour)
}

fn draw_layer<B: DrawingBackend>(
    canvas: &Canvas<B>,
    Layer { colour, mark, .. }: &Layer,
    frame: &PlotArea,
) -> Result<()> {
    let colour = *colour;
    let inside = |share: f64| (-1e-9..=1.0 + 1e-9).contains(&share);
    let place = |point: Point| frame.at(frame.shares(point));
    if let Mark::Line(points) | Mark::JoinedDots(points, _) = mark {
        frame.clipped(points).iter().try_for_each(|piece| {
            canvas.line(piece, colour, if points.len() > 400 { 1.0 } else { 2.0 })
        })?;
    }
    match mark {
        Mark::Dashed(points) => {
            frame.clipped(points).iter().try_for_each(|piece| canvas.dashed(piece, colour))
        }
        Mark::Dots(points, shape) | Mark::JoinedDots(points, shape) => {
            let mut shown = points
                .iter()
                .map(|&point| frame.shares(point))
                .filter(|&(x, y)| inside(x) && inside(y));
            shown.try_for_each(|point| {
                canvas.dot(
                    frame.at(point),
                    *shape,
                    if points.len() > 50 { 2.5 } else { 4.0 },
                    colour,
                )
            })
        }
        Mark::Highlight(points) => {
            let mut shown = points
                .iter()
                .map(|&point| frame.shares(point))
                .filter(|&(x, y)| inside(x) && inside(y));
            shown.try_for_each(|point| canvas.highlight(frame.at(point), colour))
        }
        Mark::Area(points) => {
            let ends = [points.last(), points.first()]
                .into_iter()
                .flatten()
                .map(|&point| (place(point).0, frame.bottom));
            canvas.polygon(mark.extent().map(place).chain(ends), colour)
        }
        Mark::Band(..) => canvas.polygon(mark.extent().map(place), colour),
        Mark::Boxes(boxes) => {
            let is_shown = |[a, b]: &&[Point; 2]| {
                frame.x.share(a.0.max(b.0)) >= 0.0
                    && frame.x.share(a.0.min(b.0)) <= 1.0
                    && a.1 != b.1
            };
            boxes
                .iter()
                .filter(is_shown)
                .try_for_each(|&[a, b]| canvas.rectangle(place(a), place(b), colour))
        }
        Mark::Labels(labels) => labels.iter().try_for_each(|(point, text)| {
            canvas.text(text, place(*point), TEXT - 2.0, HPos::Center, colour)
        }),
        Mark::Arrows(lines) => lines.iter().try_for_each(|line| {
            draw_arrow(canvas, &line.iter().copied().map(place).collect::<Vec<_>>(), colour)
        }),
        Mark::Level(y) if inside(frame.y.share(*y)) => {
            canvas.dashed(&[0.0, 1.0].map(|x| frame.at((x, frame.y.share(*y)))), colour)
        }
        Mark::Upright(x) if inside(frame.x.share(*x)) => {
            canvas.dashed(&[0.0, 1.0].map(|y| frame.at((frame.x.share(*x), y))), colour)
        }
        _ => Ok(()),
    }
}
