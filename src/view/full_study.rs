//! All the studies of a trace, as a verdict and as a page.

use super::answer::answer;
use super::compare::{comparison_panels, formulas_table, inputs, shuffles_table};
use super::document::{Document, Style};
use super::fit::findings;
use super::fit_charts::fit_panels;
use super::headroom::{headroom_passages, opening};
use super::numbers::{number, precise};
use super::prediction::{before_and_after, trust};
use super::prose::capitalized;
use super::replay::replay_preface;
use super::shown::View;
use super::table::Table;
use super::{classes, groups, replay, replay_charts, rows};
use crate::plot::{Axis, Panel};
use crate::query::Rows;
use crate::replay::Summary;
use crate::study::{Comparison, Fits, FullStudy, GroupStudy, Studies};
use crate::time::Shown;
use crate::warning::Warning;
use crate::words::shortened;

const DISCIPLINES: [(&str, &str); 9] = [
    ("fcfs", "first come, first served"),
    ("lcfs", "last come, first served"),
    ("siro", "in random order"),
    ("sjf", "the shortest job first"),
    ("priority", "the highest priority first"),
    ("priority-resume", "the same, interrupting others"),
    ("srpt", "the least remaining work first, interrupting others"),
    ("ps", "all at once, sharing the servers"),
    ("rr", "in turns of one quantum"),
];

/// The overview lists at most so many groups.
const MOST_LISTED: usize = 1000;

/// How far to trust the answer.
fn caveats(page: &mut Document, summary: &Summary) {
    page.table(before_and_after(summary)).paragraph(trust(summary));
}

/// The answer, and how far traffic can grow.
fn opening_of(summary: &Summary, studies: &Studies) -> Vec<String> {
    let headroom = studies.headroom.iter().filter(|_| summary.detail.needed_servers.is_none());
    answer(summary)
        .into_iter()
        .chain(headroom.flat_map(|headroom| opening(headroom).into_iter().take(1)))
        .collect()
}

fn checks(summary: &Summary) -> Table {
    let mut table = Table::new(1, ["check", "left", "right", "holds"]);
    for check in &summary.checks {
        let sides = [check.left, check.right].map(|side| side.map_or(number(None), precise));
        table.row(
            [check.name.replace('_', " ")],
            sides.into_iter().chain([if check.ok { "yes" } else { "NO" }.into()]),
        );
    }
    table
}

fn disciplines(rows: &Rows<Summary>, shown: Shown) -> Panel {
    let each: Vec<_> = rows.results.iter().flatten().map(|summary| summary.response).collect();
    let names = rows.grid.axes.first().map(|axis| axis.values.clone()).unwrap_or_default();
    classes::responses(
        "Response under each discipline",
        Axis::new("discipline").categories(names),
        shown,
        &each,
        None,
    )
}

fn over_time(page: &mut Document, summary: &Summary) {
    let Some(curves) = &summary.detail.curves else { return };
    page.text(Style::Heading, "Response, load and queue over time");
    let panels = [
        replay_charts::responses(summary, curves),
        Some(replay_charts::load(summary, curves)),
        Some(replay_charts::in_node(summary, curves)),
        replay_charts::jobs(summary, curves),
        classes::chart(summary),
    ];
    page.charts(panels.into_iter().flatten());
}

fn figures(page: &mut Document, summary: &Summary) {
    page.text(Style::Heading, "How the trace was read");
    page.lines(replay_preface(summary));
    page.text(Style::Heading, "All the figures");
    page.lines(replay::outline(summary));
    replay::details(summary, page);
    let Some(curves) = &summary.detail.curves else { return };
    page.charts([
        replay_charts::histogram("delay", summary, &curves.delay, summary.delay.mean),
        replay_charts::histogram("response", summary, &curves.response, summary.response.mean),
    ]);
}

/// The first load of the sweep at which the mean response is twice that of the replay.
fn doubling(loads: &Rows<Summary>, summary: &Summary) -> Option<String> {
    let limit = 2.0 * summary.response.mean?;
    let row = loads
        .results
        .iter()
        .position(|result| result.as_ref().is_ok_and(|own| own.response.mean > Some(limit)))?;
    let [(name, before), (_, after)] = [row.checked_sub(1)?, row].map(|row| loads.settings(row)[0]);
    let times = if name == "traffic" { "× " } else { "" };
    Some(format!(
        "The mean response would double between {name} {times}{before} and {times}{after}. Give a --target to find the limit for that."
    ))
}

fn by_discipline(page: &mut Document, studies: &Studies) {
    let Some([_, rows]) = &studies.what_ifs else { return };
    page.text(Style::Heading, "The order of service");
    page.charts([disciplines(rows, studies.comparison.replay.shown())]);
    page.table(rows::table(rows));
    let names = rows.grid.axes.first().map_or(&[][..], |axis| &axis.values);
    let key = DISCIPLINES.iter().filter(|own| names.iter().any(|name| name == own.0));
    page.paragraph(key.map(|(name, words)| format!("{name}: {words}.")));
}

fn what_ifs(page: &mut Document, studies: &Studies) {
    page.text(Style::Heading, "Headroom: what if the load changes?");
    let Some([loads, _]) = &studies.what_ifs else {
        page.text(
            Style::Paragraph,
            "Other loads and disciplines are left out: they depend on how many servers the logged \
             system had. Give --logged-servers N.",
        );
        return;
    };
    match &studies.headroom {
        Some(headroom) => page.blocks.extend(headroom_passages(headroom).blocks),
        None => _ = page.paragraph(doubling(loads, &studies.comparison.replay)),
    }
    page.charts([rows::curves(loads, "response.mean"), rows::curves(loads, "response.p99")]);
    page.table(rows::table(loads));
    // The heaviest load is the least certain.
    if let Some((row, Ok(heaviest))) = loads.results.iter().enumerate().next_back() {
        let at =
            loads.settings(row).into_iter().map(|(name, value)| format!("At {name} × {value}:"));
        let words: Vec<_> = at.chain(trust(heaviest)).collect();
        if words.len() > 1 {
            page.text(Style::Paragraph, words.join(" "));
        }
    }
}

fn theory(page: &mut Document, comparison: &Comparison) {
    page.text(Style::Heading, "Comparison with queueing theory");
    let given = format!("The formulas are given the trace's own figures: {}.", inputs(comparison));
    page.text(Style::Paragraph, format!("{} {given}", comparison.verdict));
    page.charts(comparison_panels(comparison));
    page.table(formulas_table(comparison));
    page.table(shuffles_table(comparison));
}

fn fitted(page: &mut Document, fits: &Fits) {
    page.text(Style::Heading, "Fitted distributions, and independence");
    page.charts(fit_panels(fits));
    findings(fits, page);
    page.paragraph(
        fits.warnings.iter().map(|warning| format!("{}.", capitalized(&warning.message))),
    );
}

/// The groups side by side, if there are any.
fn all_groups(page: &mut Document, parts: &[GroupStudy]) -> Option<()> {
    parts.first()?.group.as_ref()?;
    let all: Vec<_> = parts.iter().map(|part| (part.group.as_deref(), &part.replay)).collect();
    page.verdict(groups::standing(&all));
    let listed = &all[..all.len().min(MOST_LISTED)];
    page.table(groups::overview(listed));
    let in_full = parts.iter().filter(|part| part.studies.is_some()).count();
    if in_full < parts.len() {
        let words = format!(
            "The first {} groups are listed, and the first {in_full} follow in full. --where \
             picks another.",
            listed.len()
        );
        page.text(Style::Paragraph, words);
    }
    Some(())
}

impl View for FullStudy {
    fn show(&self, page: &mut Document) {
        for part in &self.parts {
            let Some(studies) = &part.studies else { continue };
            part.group
                .iter()
                .for_each(|name| _ = page.text(Style::Group, format!("group {name:?}")));
            page.verdict(opening_of(&part.replay, studies)).paragraph(trust(&part.replay));
        }
    }

    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn checks_hold(&self) -> bool {
        self.parts.iter().all(|part| part.replay.checks_hold())
    }

    fn page(&self) -> Document {
        let path = self.parts.first().map_or("", |part| &part.replay.reading.name);
        let name = shortened(path.rsplit(['/', '\\']).next().unwrap_or(path), 120);
        let mut page = Document { title: format!("Replay of {name}"), blocks: Vec::new() };
        all_groups(&mut page, &self.parts);
        for part in &self.parts {
            let Some(studies) = &part.studies else { continue };
            if let Some(name) = &part.group {
                page.text(Style::Group, format!("Group {}", shortened(name, 120)));
            }
            page.verdict(opening_of(&part.replay, studies)).warnings(part.warnings().to_vec());
            caveats(&mut page, &part.replay);
            over_time(&mut page, &part.replay);
            what_ifs(&mut page, studies);
            figures(&mut page, &part.replay);
            by_discipline(&mut page, studies);
            theory(&mut page, &studies.comparison);
            fitted(&mut page, &studies.fits);
            page.text(Style::Heading, "Checks of the arithmetic").table(checks(&part.replay));
        }
        page.text(Style::Heading, "The command that made this");
        page.text(Style::Command, shortened(&self.command, 20_000));
        page.text(Style::Paragraph, concat!("lindley ", env!("CARGO_PKG_VERSION")));
        page
    }
}
