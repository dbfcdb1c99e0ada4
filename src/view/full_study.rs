//! The report as one page that needs no network and no script.

use super::numbers::{Scale, number, percent, precise};
use super::prose::{capitalized, wrapped};
use super::rows::Measure;
use super::shown::View;
use super::table::Table;
use super::{groups, replay, replay_charts, rows};
use crate::error::{Result, Warning, counted, shortened};
use crate::plot::{Axis, Colour, Mark, Panel};
use crate::query::Rows;
use crate::replay::Summary;
use crate::study::{Fits, FullStudy, GroupStudy, Studies};
use crate::write::Page;

/// The overview lists at most so many groups.
const MOST_LISTED: usize = 1000;

/// What happened, and what the formulas make of it.
fn verdict(summary: &Summary, studies: &Studies) -> Vec<String> {
    let time = |time| Scale::alone(summary.unit.is_some(), time);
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
    vec![format!("{happened}{busy}{unserved}"), studies.comparison.verdict.clone()]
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

/// The mean hides what a discipline does to the unlucky, so the tail is beside it.
fn disciplines(rows: &Rows<Summary>) -> Panel {
    let solved: Vec<_> = rows.results.iter().flatten().collect();
    let measure = Measure::new(
        "response.mean",
        solved.first().is_some_and(|first| first.unit.is_some()),
        solved.first().and_then(|first| first.response.mean),
    );
    let names = rows.grid.axes.first().map(|axis| axis.values.clone()).unwrap_or_default();
    let mut panel = Panel::new(
        "Response under each discipline",
        Axis::new("discipline").categories(names),
        measure.axis_named("response"),
    );
    for (index, name) in ["median", "mean", "p99"].into_iter().enumerate() {
        let points = solved.iter().enumerate().map(|(place, summary)| {
            let figure = [summary.response.p50, summary.response.mean, summary.response.p99][index];
            (place as f64 + 0.2 * (index as f64 - 1.0), measure.of(figure))
        });
        panel.add(name, Colour::series(index), Mark::Dots(points.collect(), index));
    }
    panel
}

fn sections(page: &mut Page, part: &GroupStudy, studies: &Studies) -> Result<()> {
    let summary = &part.replay;
    page.verdict(&verdict(summary, studies));
    part.warnings().iter().for_each(|warning| {
        page.element("p class=\"warning\"", &format!("Warning: {}", warning.message))
    });

    page.element("h2", "How the trace was read");
    replay::preface(summary).lines().for_each(|line| page.element("p", line));

    page.element("h2", "Figures and checks");
    page.element("p", &replay::outline(summary));
    [
        Some(replay::per_job(summary)),
        Some(replay::over_time(summary)),
        replay::classes(summary),
        Some(replay::facts(summary)),
        Some(checks(summary)),
    ]
    .iter()
    .flatten()
    .for_each(|table| page.table(table));

    if let Some(curves) = &summary.detail.curves {
        page.element("h2", "Load and queue over time");
        page.charts(
            [replay_charts::load(summary, curves), replay_charts::in_node(summary, curves)]
                .into_iter()
                .chain(replay_charts::jobs(summary, curves)),
        )?;
        page.element("h2", "Distributions");
        page.charts([
            replay_charts::histogram("delay", summary, &curves.delay, summary.delay.mean),
            replay_charts::histogram("response", summary, &curves.response, summary.response.mean),
        ])?;
    }

    page.element("h2", "What if the load changes? A sweep");
    match &studies.what_ifs {
        Some([loads, by_discipline]) => {
            page.charts([
                rows::curves(loads, "response.mean"),
                rows::curves(loads, "response.p99"),
            ])?;
            page.table(&rows::table(loads));
            page.element("h2", "The disciplines side by side");
            page.charts([disciplines(by_discipline)])?;
            page.table(&rows::table(by_discipline));
        }
        None => page.element(
            "p",
            "Other loads and disciplines are left out: they depend on how many servers the logged \
             system had. Give --logged-servers N.",
        ),
    }

    page.element("h2", "Comparison with queueing theory");
    page.element(
        "p",
        &format!(
            "{} The formulas are given the trace's own figures: {}.",
            studies.comparison.verdict,
            studies.comparison.inputs()
        ),
    );
    page.charts(studies.comparison.panels())?;
    page.table(&studies.comparison.table());
    page.table(&studies.comparison.shuffles());

    page.element("h2", "Fitted distributions, and independence");
    let fits = &studies.fits;
    let verdicts = fits.series().map(|(name, series)| Fits::verdict(name, series));
    let notes = fits.warnings.iter().map(|warning| format!("{}.", capitalized(&warning.message)));
    verdicts
        .into_iter()
        .chain(fits.counts_verdict())
        .chain(notes)
        .for_each(|words| page.element("p", &words));
    page.charts(fits.panels())?;
    fits.series()
        .map(|(name, series)| Fits::table(name, series))
        .iter()
        .filter(|table| table.rows.len() > 1)
        .for_each(|table| page.table(table));
    if let Some((words, command)) = fits.imitation() {
        page.element("p", words);
        page.element("pre", command);
    }
    Ok(())
}

impl View for FullStudy {
    fn text(&self) -> String {
        let said = |part: &GroupStudy| {
            let heading =
                part.group.as_ref().map_or(String::new(), |name| format!("group {name:?}\n"));
            Some(format!(
                "{heading}{}\n",
                wrapped(&verdict(&part.replay, part.studies.as_ref()?).join(" "))
            ))
        };
        self.parts.iter().filter_map(said).collect()
    }

    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn checks_hold(&self) -> bool {
        self.parts.iter().all(|part| part.replay.checks_hold())
    }

    fn html(&self) -> Option<Result<String>> {
        let title =
            format!("Replay of {}", shortened(&self.parts.first()?.replay.detail.name, 120));
        let mut page = Page::new(&title);
        page.element("h1", &title);
        let in_full: Vec<_> =
            self.parts.iter().filter_map(|part| Some((part, part.studies.as_ref()?))).collect();
        if self.parts[0].group.is_some() {
            let slowest = self.parts.iter().max_by(|a, b| {
                a.replay
                    .response
                    .mean
                    .unwrap_or(0.0)
                    .total_cmp(&b.replay.response.mean.unwrap_or(0.0))
            })?;
            let name = shortened(slowest.group.as_deref()?, 60);
            let response =
                Scale::alone(slowest.replay.unit.is_some(), slowest.replay.response.mean);
            page.verdict(&[format!(
                "Of {}, {name} has the longest mean response, {response}.",
                counted(self.parts.len() as u64, "group")
            )]);
            page.table(&groups::overview(
                &self
                    .parts
                    .iter()
                    .take(MOST_LISTED)
                    .map(|part| (part.group.as_deref(), &part.replay))
                    .collect::<Vec<_>>(),
            ));
            if in_full.len() < self.parts.len() {
                page.element(
                    "p",
                    &format!(
                        "The first {} groups are listed, and the first {} follow in full. --where \
                         picks another.",
                        self.parts.len().min(MOST_LISTED),
                        in_full.len()
                    ),
                );
            }
        }
        for (part, studies) in in_full {
            part.group.iter().for_each(|name| {
                page.element("h1 class=\"group\"", &format!("Group {}", shortened(name, 120)))
            });
            if let Err(error) = sections(&mut page, part, studies) {
                return Some(Err(error));
            }
        }
        page.element("h2", "The command that made this");
        page.element("pre", &shortened(&self.command, 20_000));
        page.element("p", concat!("lindley ", env!("CARGO_PKG_VERSION")));
        Some(Ok(page.finish()))
    }
}
