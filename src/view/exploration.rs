//! The passages of the page that `explore` serves.

use super::document::{Document, Passage, Style};
use super::full_study::happened;
use super::numbers::{Scale, level};
use super::prediction::{before, side_by_side, trust};
use super::prose::capitalized;
use super::replay::{self, outline, replay_preface};
use super::replay_charts::{in_node, load};
use super::table::Table;
use super::theory_charts::{against_intensity, tail_panel, tail_points};
use crate::error::Result;
use crate::numeric::float::ratio;
use crate::plot::{Colour, Mark, Panel};
use crate::query::{Target, path};
use crate::replay::Summary;
use crate::study::LoadCurves;
use crate::words::{percent, thousands};

/// What a scenario does, beside its baseline if it has one.
pub(crate) fn verdict(summary: &Summary) -> Document {
    let change = summary.baseline.as_deref().and_then(|then| change(then, summary));
    let mut page = Document::default();
    page.blocks.push(Passage::Verdict(vec![change.unwrap_or_else(|| happened(summary))]));
    page.text(Style::Paragraph, outline(summary));
    page
}

fn unserved(summary: &Summary) -> Option<f64> {
    ratio((summary.jobs.lost + summary.jobs.abandoned) as f64, summary.jobs.arrived as f64)
}

fn change(then: &Summary, now: &Summary) -> Option<String> {
    let moved = |figure: fn(&Summary) -> Option<f64>| {
        let [from, to] = [figure(then)?, figure(now)?];
        let [old, new] = [from, to].map(|time| Scale::alone(now.shown(), Some(time)));
        Some(match old == new {
            true => format!("stays at {new}"),
            false => format!("{} from {old} to {new}", if to > from { "rises" } else { "falls" }),
        })
    };
    let mean = moved(|summary| summary.response.mean)?;
    let tail = moved(|summary| summary.response.p99)?;
    Some(match unserved(now).filter(|&share| share > 0.0) {
        Some(share) => format!(
            "The mean response {mean}, the p99 {tail}, and {} of the jobs go unserved.",
            percent(share)
        ),
        None => format!("The mean response {mean}, and the p99 {tail}."),
    })
}

/// The main figures, a row each, with before and after side by side.
pub(crate) fn figures(summary: &Summary) -> Document {
    let scale = Scale::suiting(summary.shown(), summary.response.mean);
    let mut columns = vec![("what if".to_owned(), summary)];
    match summary.baseline.as_deref() {
        Some(then) => columns.insert(0, (before(summary).into(), then)),
        None => columns[0].0 = before(summary).into(),
    }
    if let Some(other) = summary.other_reading.as_deref() {
        columns
            .push((format!("if logged as {}", other.logged.discipline.unwrap_or_default()), other));
    }
    let mut table =
        Table::new(1, [""].into_iter().chain(columns.iter().map(|column| column.0.as_str())));
    let mut row = |name: &str, figure: &dyn Fn(&Summary) -> String| {
        table.row([name], columns.iter().map(|column| figure(column.1)));
    };
    row("mean response w̄", &|own| scale.with_unit(own.response.mean));
    row("p95 response", &|own| scale.with_unit(own.response.p95));
    row("p99 response", &|own| scale.with_unit(own.response.p99));
    row("mean delay d̄", &|own| scale.with_unit(own.delay.mean));
    row("mean queue q̄", &|own| level(own.in_queue.mean));
    row("utilization x̄", &|own| level(own.utilization));
    row("jobs", &|own| thousands(own.jobs.arrived));
    row("unserved", &|own| thousands(own.jobs.lost + own.jobs.abandoned));
    let mut page = Document::default();
    page.table(table);
    if let Some(then) = &summary.baseline {
        page.text(
            Style::Paragraph,
            format!("{}: {}.", capitalized(before(summary)), then.scenario),
        );
    }
    page.paragraph(trust(summary));
    page
}

/// How the trace was read, and the figures that a command would print after the main ones.
pub(crate) fn details(summary: &Summary) -> Document {
    let mut page = Document::default();
    replay::details(summary, &mut page);
    page
}

pub(crate) fn reading(summary: &Summary) -> Document {
    let mut page = Document::default();
    page.lines(replay_preface(summary));
    page
}

/// Load and queue over time.
pub(crate) fn timeline(summary: &Summary) -> Document {
    let panels = summary
        .detail
        .curves
        .iter()
        .flat_map(|curves| [load(summary, curves), in_node(summary, curves)]);
    Document::of_charts(panels.map(|panel| Panel { height: 0.75, ..panel }))
}

pub(crate) fn tail(summary: &Summary) -> Document {
    let replays: Vec<&Summary> = [summary].into_iter().chain(summary.baseline.as_deref()).collect();
    let (mut panel, scale) = tail_panel(&replays);
    if let Some(then) = &summary.baseline {
        panel.add(before(summary), Colour::BLACK, Mark::Line(tail_points(then, scale)));
    }
    let name = if summary.baseline.is_some() { "what if" } else { "" };
    panel.add(name, Colour::BLUE, Mark::JoinedDots(tail_points(summary, scale), 0));
    Document::of_charts([Panel { height: 1.15, ..panel }])
}

pub(crate) fn curve(summary: &Summary, curves: &LoadCurves) -> Document {
    Document::of_charts([Panel { height: 1.3, ..against_intensity(summary, curves) }])
}

/// Whether a scenario meets a target.
pub(crate) fn standing(summary: &Summary, target: &Target) -> Result<Document> {
    let figure = target.figure(summary)?;
    let shown = if path::is_time(&target.path) {
        Scale::alone(summary.shown(), figure)
    } else {
        level(figure)
    };
    let how = if target.is_met_by(figure) { "meets" } else { "misses" };
    let mut page = Document::default();
    page.text(
        Style::Paragraph,
        format!("This scenario {how} the target: its {} is {shown}.", target.words()),
    );
    Ok(page)
}

/// Scenarios side by side, each under its name.
pub(crate) fn pinned(rows: &[(&str, &Summary)]) -> Document {
    let mut table = side_by_side(rows);
    let counts = rows.iter().map(|(_, own)| thousands(own.jobs.lost + own.jobs.abandoned));
    table
        .rows
        .iter_mut()
        .zip(["unserved".into()].into_iter().chain(counts))
        .for_each(|(row, cell)| row.push(cell));
    let mut page = Document::default();
    page.table(table);
    page
}
