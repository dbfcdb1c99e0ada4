//! The two charts that set a replay beside the formulas.

use super::numbers::{Scale, number};
use super::prose::capitalized;
use crate::plot::{Axis, Colour, Mark, Panel, Point};
use crate::replay::Summary;
use crate::study::{LoadCurves, Service};

/// A formula has one colour in both charts.
pub(super) fn colour(service: Service) -> Colour {
    match service {
        Service::Exponential | Service::Impatient => Colour::BLUE,
        Service::Constant => Colour::SKY,
        Service::AsTraced => Colour::VERMILION,
        Service::TwoMoments => Colour::GREEN,
    }
}

pub(super) fn against_intensity(replay: &Summary, curves: &LoadCurves) -> Panel {
    let scale = Scale::suiting(replay.shown(), replay.response.mean);
    let name = curves.plotted.pick("mean delay", "mean response");
    let scaled = |points: &[(f64, f64)]| {
        points.iter().map(|&(intensity, delay)| (intensity, scale.of(delay))).collect::<Vec<_>>()
    };
    let today = curves.today;
    let last = curves.rescaled.last().map_or(1.0, |point| point.0 / 0.95);
    let today_shown = today.filter(|today| today.0 <= 3.0 * last);
    let at = |points: &[(f64, f64)], share: f64| {
        points.iter().find(|point| point.0 >= share * last).map_or(0.0, |point| point.1)
    };
    let models_at =
        |share: f64| curves.models.iter().map(|model| at(&model.1, share)).fold(0.0, f64::max);
    let top = curves
        .rescaled
        .iter()
        .chain(&today_shown)
        .map(|point| point.1)
        .fold(models_at(0.85), f64::max);
    // A log axis shows the same error as the same distance at every load.
    let lowest = curves
        .rescaled
        .iter()
        .chain(&today_shown)
        .map(|point| point.1)
        .filter(|&delay| delay > 0.0)
        .fold(top, f64::min);
    let nearest = curves.predicted.iter().copied().fold(lowest, f64::min);
    let y = match Axis::new(scale.axis(name)) {
        axis if lowest < top / 10.0 && today.is_some_and(|today| today.1 > 0.0) => {
            axis.log().from(scale.of(nearest.max(1e-7 * top) / 1.5)).up_to(scale.of(1.5 * top))
        }
        axis => axis.up_to(scale.of(1.12 * top)),
    };
    let x = Axis::new("intensity (service times scaled)")
        .up_to(today_shown.map_or(last, |today| last.max(1.04 * today.0)));
    let mut panel = Panel::new(format!("{} against intensity", capitalized(name)), x, y);
    for &((name, service), ref points) in &curves.models {
        let mark = if service == Service::TwoMoments { Mark::Dashed } else { Mark::Line };
        let name = if name == "marchal" { "G/G/1 (Marchal)" } else { name };
        panel.add(name, colour(service), mark(scaled(points)));
    }
    panel.add("", Colour::GREY, Mark::Upright(today_shown.map_or(f64::NAN, |today| today.0)));
    panel.add("the trace, rescaled", Colour::BLACK, Mark::Dots(scaled(&curves.rescaled), 0));
    panel.add(
        format!(
            "{}, at {}",
            if replay.scenario.is_as_logged { "as logged" } else { "this replay" },
            number(replay.intensity)
        ),
        Colour::ORANGE,
        Mark::Highlight(scaled(today.as_slice())),
    );
    panel
}

/// The share of the responses that took each time or longer.
pub(super) fn tail_points(replay: &Summary, scale: Scale) -> Vec<Point> {
    let detail = &replay.detail;
    let total = replay.jobs.completed as f64;
    let mut points = Vec::new();
    let mut left = total;
    let mut next = total;
    // One point for each tenth or so by which the share falls.
    for &(ticks, count) in detail.curves.iter().flat_map(|curves| &curves.response) {
        if left <= next {
            points.push((scale.of(detail.clock.units(ticks)), left / total));
            next = (0.87 * left).floor();
        }
        left -= count as f64;
    }
    points
}

/// The axes for the tails of these replays, and their scale.
pub(super) fn tail_panel(replays: &[&Summary]) -> (Panel, Scale) {
    let scale = Scale::suiting(replays[0].shown(), replays[0].response.p90);
    let longest = replays.iter().filter_map(|replay| replay.response.max).fold(0.0, f64::max);
    let x = Axis::new(scale.axis("response")).up_to(1.04 * scale.of(longest));
    let least = (0.5 / replays[0].jobs.completed as f64).min(0.05);
    let y = Axis::new("share that took this long or longer").log().from(least).up_to(1.3);
    (Panel::new("Tail of the response", x, y), scale)
}
