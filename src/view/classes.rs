//! The classes of a replay, as a table and as a chart.

use std::cmp::Reverse;

use ordered_float::OrderedFloat;

use super::numbers::{Scale, level};
use super::prediction::before;
use super::table::Table;
use crate::plot::{Axis, Colour, Mark, Panel};
use crate::replay::{Class, Summary, Times};
use crate::time::Shown;
use crate::words::{shortened, thousands};

/// More classes than this are left to JSON and CSV.
const MOST_CLASSES_SHOWN: usize = 12;

/// The classes that are shown, each with its figures in the baseline: priorities as they are
/// served, and named classes with the most work first.
fn chief(summary: &Summary) -> Vec<(&str, &Class, Option<&Class>)> {
    let mut classes: Vec<_> = summary.classes.iter().rev().collect();
    if summary.detail.has_named_classes {
        classes.sort_by_key(|(name, class)| (Reverse(class.utilization.map(OrderedFloat)), name));
    }
    let shown = classes.into_iter().take(MOST_CLASSES_SHOWN).map(|(name, class)| {
        let mut before = summary.baseline.iter().flat_map(|baseline| &baseline.classes);
        (
            if name.is_empty() { "(blank)" } else { name.as_str() },
            class,
            before.find(|other| other.0 == *name).map(|other| &other.1),
        )
    });
    shown.collect()
}

pub(super) fn table(summary: &Summary) -> Option<Table> {
    let scale = Scale::suiting(summary.shown(), summary.response.mean);
    let classes = chief(summary);
    let kind = if summary.detail.has_named_classes { "class" } else { "priority" };
    let headings = [
        kind,
        "jobs",
        "completed",
        "utilization",
        &scale.heading("service"),
        "delay",
        "response",
        "p95",
    ]
    .map(String::from);
    let then = classes
        .iter()
        .any(|class| class.2.is_some())
        .then(|| format!("response {}", before(summary)));
    let mut table = Table::new(1, headings.into_iter().chain(then));
    for (name, class, then) in classes {
        let counts = [class.jobs.arrived, class.jobs.completed].map(thousands);
        let times = [class.service.mean, class.delay.mean, class.response.mean, class.response.p95];
        let times = times
            .into_iter()
            .chain(then.map(|then| then.response.mean))
            .map(|time| scale.number(time));
        table.row(
            [shortened(name, 40)],
            counts.into_iter().chain([level(class.utilization)]).chain(times),
        );
    }
    if let Some(more @ 1..) = summary.classes.len().checked_sub(MOST_CLASSES_SHOWN) {
        table.row([format!("and {more} more")], []);
    }
    (!summary.classes.is_empty()).then_some(table)
}

pub(super) fn chart(summary: &Summary) -> Option<Panel> {
    let classes = chief(summary);
    let names = classes.iter().map(|class| class.0.into()).collect();
    let now: Vec<_> = classes.iter().map(|class| class.1.response).collect();
    let then = classes.iter().map(|class| class.2.and_then(|then| then.response.mean));
    let axis = Axis::new(if summary.detail.has_named_classes { "class" } else { "priority" });
    let beside = Some((format!("mean {}", before(summary)), then.collect()));
    (classes.len() > 1).then(|| {
        responses("Response of each class", axis.categories(names), summary.shown(), &now, beside)
    })
}

/// A mean hides what happens to the unlucky, so the tail is next to it. `beside` is a further
/// series, with its name.
pub(super) fn responses(
    title: &str,
    axis: Axis,
    shown: Shown,
    each: &[Times],
    beside: Option<(String, Vec<Option<f64>>)>,
) -> Panel {
    let scale = Scale::suiting(shown, each.first().and_then(|first| first.mean));
    let mut panel = Panel::new(title, axis, Axis::new(scale.axis("response")));
    let of = |name: &str, figure: fn(&Times) -> Option<f64>| {
        (name.into(), each.iter().map(figure).collect())
    };
    let series = [
        of("median", |times| times.p50),
        of("mean", |times| times.mean),
        of("p99", |times| times.p99),
    ];
    for (index, (name, figures)) in series.into_iter().chain(beside).enumerate() {
        let (colour, shift) = if index < 3 {
            (Colour::series(index), 0.2 * (index as f64 - 1.0))
        } else {
            (Colour::GREY, 0.0)
        };
        let points = (0..)
            .zip(figures)
            .filter_map(|(place, time)| Some((f64::from(place) + shift, scale.of(time?))));
        panel.add(name, colour, Mark::Dots(points.collect(), index));
    }
    panel
}
