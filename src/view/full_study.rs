//! All the studies of a trace, as a verdict and as a page.

use ordered_float::OrderedFloat;

use super::compare::{comparison_panels, formulas_table, inputs, shuffles_table};
use super::document::{Document, Passage, Style};
use super::fit::findings;
use super::fit_charts::fit_panels;
use super::numbers::{Scale, number, precise};
use super::prediction::{before, before_and_after, trust};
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
use crate::words::{counted, percent, shortened};

/// The overview lists at most so many groups.
const MOST_LISTED: usize = 1000;

/// What happened, in a sentence or two.
pub(super) fn happened(summary: &Summary) -> String {
    let time = |time| Scale::alone(summary.shown(), time);
    let busy = summary
        .utilization
        .map_or(String::new(), |share| format!(" Utilization was {}.", percent(share)));
    let unserved = Some(summary.jobs.lost + summary.jobs.abandoned)
        .filter(|&count| count > 0)
        .map_or(String::new(), |count| format!(" {} went unserved.", counted(count, "job")));
    let happened = match summary.jobs.completed {
        0 => "No job was served inside the window.".into(),
        _ => format!(
            "The mean response was {}, of which {} was delay, and 99% of jobs were done within {}.",
            time(summary.response.mean),
            time(summary.delay.mean),
            time(summary.response.p99)
        ),
    };
    format!("{happened}{busy}{unserved}")
}

/// What happened, and what the formulas make of it.
fn verdict(summary: &Summary, studies: &Studies) -> Vec<String> {
    let time = |time| Scale::alone(summary.shown(), time);
    let then = summary.baseline.as_ref().map(|baseline| {
        format!(
            "{}, the mean response is {}.",
            capitalized(before(summary)),
            time(baseline.response.mean)
        )
    });
    let prediction = then.into_iter().chain(trust(summary));
    [happened(summary)]
        .into_iter()
        .chain(prediction)
        .chain([studies.comparison.verdict.to_string()])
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

fn what_happened(page: &mut Document, summary: &Summary) {
    page.text(Style::Heading, "How the trace was read");
    page.lines(replay_preface(summary));

    page.text(Style::Heading, "Figures and checks");
    page.lines(replay::outline(summary)).table(before_and_after(summary));
    replay::details(summary, page);
    page.table(checks(summary));

    let Some(curves) = &summary.detail.curves else { return };
    page.text(Style::Heading, "Load and queue over time");
    let over_time = [replay_charts::load(summary, curves), replay_charts::in_node(summary, curves)];
    page.charts(
        over_time
            .into_iter()
            .chain(replay_charts::jobs(summary, curves))
            .chain(classes::chart(summary)),
    );
    page.text(Style::Heading, "Distributions");
    page.charts([
        replay_charts::histogram("delay", summary, &curves.delay, summary.delay.mean),
        replay_charts::histogram("response", summary, &curves.response, summary.response.mean),
    ]);
}

fn what_ifs(page: &mut Document, studies: &Studies) {
    page.text(Style::Heading, "What if the load changes? A sweep");
    let Some([loads, by_discipline]) = &studies.what_ifs else {
        page.text(
            Style::Paragraph,
            "Other loads and disciplines are left out: they depend on how many servers the logged \
             system had. Give --logged-servers N.",
        );
        return;
    };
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
    page.text(Style::Heading, "The disciplines side by side");
    page.charts([disciplines(by_discipline, studies.comparison.replay.shown())]);
    page.table(rows::table(by_discipline));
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
    let response = |part: &GroupStudy| part.replay.response.mean;
    let slowest = parts.iter().max_by_key(|part| response(part).map(OrderedFloat))?;
    page.blocks.push(Passage::Verdict(vec![format!(
        "Of {}, {} has the longest mean response, {}.",
        counted(parts.len() as u64, "group"),
        shortened(slowest.group.as_deref()?, 60),
        Scale::alone(slowest.replay.shown(), response(slowest)),
    )]));
    let listed: Vec<_> =
        parts.iter().take(MOST_LISTED).map(|part| (part.group.as_deref(), &part.replay)).collect();
    page.table(groups::overview(&listed));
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
            page.paragraph(verdict(&part.replay, studies));
        }
    }

    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn checks_hold(&self) -> bool {
        self.parts.iter().all(|part| part.replay.checks_hold())
    }

    fn page(&self) -> Document {
        let name = shortened(self.parts.first().map_or("", |part| &part.replay.reading.name), 120);
        let mut page = Document { title: format!("Replay of {name}"), blocks: Vec::new() };
        all_groups(&mut page, &self.parts);
        for part in &self.parts {
            let Some(studies) = &part.studies else { continue };
            if let Some(name) = &part.group {
                page.text(Style::Group, format!("Group {}", shortened(name, 120)));
            }
            page.blocks.push(Passage::Verdict(verdict(&part.replay, studies)));
            page.warnings(part.warnings().to_vec());
            what_happened(&mut page, &part.replay);
            what_ifs(&mut page, studies);
            theory(&mut page, &studies.comparison);
            fitted(&mut page, &studies.fits);
        }
        page.text(Style::Heading, "The command that made this");
        page.text(Style::Command, shortened(&self.command, 20_000));
        page.text(Style::Paragraph, concat!("lindley ", env!("CARGO_PKG_VERSION")));
        page
    }
}
