//! The passages of the page that `explore` serves.

use super::answer::{answer, verdicts};
use super::document::{Document, Style};
use super::numbers::{Scale, level};
use super::prediction::{before, side_by_side, trust};
use super::prose::capitalized;
use super::replay::{self, outline, replay_preface};
use super::replay_charts::{in_node, load};
use super::table::Table;
use super::theory_charts::{against_intensity, tail_panel, tail_points};

use crate::plot::{Colour, Mark, Panel};

use crate::replay::Summary;
use crate::study::LoadCurves;
use crate::words::thousands;

/// What a scenario does, beside its baseline if it has one.
pub(crate) fn verdict(summary: &Summary) -> Document {
    let mut page = Document::default();
    page.verdict(answer(summary)).text(Style::Paragraph, outline(summary));
    page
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

/// Whether a scenario meets its targets.
pub(crate) fn standing(summary: &Summary) -> Document {
    let mut page = Document::default();
    verdicts(summary).for_each(|line| _ = page.text(Style::Paragraph, line));
    page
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
