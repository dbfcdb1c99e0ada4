//! The text and the charts of an analytic model.

use super::document::Document;
use super::numbers::{level, number, precise};
use super::rows::RowView;
use super::shown::{Json, View};
use super::table::Table;
use crate::analytic::ModelSolution;
use crate::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::query::{Percentile, Rows};
use crate::time::Shown;
use crate::warning::Warning;
use crate::words::percent;

/// More states than this are left to JSON and CSV.
const MOST_STATES_SHOWN: usize = 1000;

fn heading(solution: &ModelSolution) -> String {
    let when = solution.time.map_or(String::new(), |time| format!(" at time {time}"));
    format!(
        "{}{when}: {}, {}{}",
        solution.model,
        if solution.exact { "exact" } else { "approximate" },
        solution.method,
        if solution.unit.is_some() { "; times in seconds" } else { "" }
    )
}

/// Leaves out the rows and columns that have no figure.
fn known(heading: &[&str], rows: &[([&str; 2], Vec<Option<f64>>)]) -> Table {
    let shown: Vec<usize> = (0..heading.len() - 2)
        .filter(|&column| rows.iter().any(|row| row.1.get(column).is_some_and(Option::is_some)))
        .collect();
    let mut table =
        Table::new(2, heading[..2].iter().chain(shown.iter().map(|column| &heading[column + 2])));
    for (labels, figures) in rows.iter().filter(|row| row.1.iter().any(Option::is_some)) {
        table.row(
            labels,
            shown.iter().map(|&column| {
                figures.get(column).copied().flatten().map_or(String::new(), precise)
            }),
        );
    }
    table
}

impl View for ModelSolution {
    fn show(&self, page: &mut Document) {
        let percentiles = Percentile::shown(&self.asked);
        let mut names = vec!["per job", "", "mean", "sd"];
        names.extend(percentiles.iter().map(String::as_str).chain(["cdf", "pdf"]));
        let others = self.further.iter().filter_map(|(at, _)| at.strip_prefix("delay."));
        names.extend(others.filter(|key| !percentiles.iter().any(|own| own == key)));
        let all = self.json();
        let spreads = [["delay", "d̄"], ["response", "w̄"]].map(|labels| {
            (labels, names[2..].iter().map(|key| all[labels[0]][key].as_f64()).collect())
        });
        // Omit the residual of an exponential service time, which equals its mean.
        let residual = self
            .further
            .iter()
            .filter(|(at, _)| at.starts_with("service."))
            .find_map(|figure| figure.1)
            .filter(|&left| Some(left) != self.service.mean);
        let services = vec![
            (["service", "s̄"], vec![self.service.mean]),
            (["its residual", ""], vec![residual]),
        ];
        let per_job = [services, spreads.into()].concat();
        page.lines(heading(self)).table(known(&names, &per_job));
        let levels = [
            (["in the node", "l̄"], vec![self.in_node.mean, self.in_node.sd]),
            (["in the queue", "q̄"], vec![self.in_queue.mean]),
            (["utilization", "x̄"], vec![self.utilization]),
        ];
        page.table(known(
            &[if self.time.is_some() { "then" } else { "over time" }, "", "mean", "sd"],
            &levels,
        ));
        let classes: Vec<_> =
            self.classes.iter().rev().map(|(name, means)| (name.as_str(), means)).collect();
        let approximations: Vec<_> =
            self.approximations.iter().map(|(name, means)| (*name, means)).collect();
        for (word, streams) in [("class", classes), ("approximation", approximations)] {
            let rows: Vec<_> = streams
                .iter()
                .map(|(name, m)| {
                    (
                        [*name, ""],
                        vec![m.delay.mean, m.response.mean, m.in_queue.mean, m.in_node.mean],
                    )
                })
                .collect();
            page.table(known(
                &[word, "", "delay", "response", "in the queue", "in the node"],
                &rows,
            ));
        }
        let mut facts = Table { labels: 2, ..Table::default() };
        for (label, value) in [
            ("intensity", self.intensity),
            ("throughput", self.throughput),
            ("share delayed", self.probability.delayed),
            ("share lost", self.probability.lost.filter(|&share| share > 0.0)),
            ("share abandoned", self.probability.abandoned),
            ("busy period", self.busy_periods.mean_length),
            ("jobs in one", self.busy_periods.mean_jobs),
        ] {
            value.into_iter().for_each(|value| facts.row([label, &precise(value)], []));
        }
        self.accuracy.into_iter().for_each(|accuracy| {
            facts.row(
                [
                    "accuracy",
                    &format!(
                        "{accuracy:e} in probability, for what comes from numerical inversion"
                    ),
                ],
                [],
            )
        });
        page.table(facts);
        if let Some((shares, at_least)) =
            self.in_node.distribution.as_ref().zip(self.in_node.at_least.as_ref())
        {
            let mut states = Table::new(0, ["jobs", "probability", "at least"]);
            (0..shares.len().min(MOST_STATES_SHOWN)).for_each(|jobs| {
                states.row([jobs.to_string()], [shares[jobs], at_least[jobs]].map(precise))
            });
            states.footer =
                (shares.len() > MOST_STATES_SHOWN).then_some("and more, in --format json");
            page.table(states);
        }
    }

    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn figure(&self) -> Option<Figure> {
        let mut panels = Vec::new();
        if !self.density.is_empty() {
            let title = match self.response_atoms[..] {
                [] => "Density of the response".into(),
                [(time, share)] => format!(
                    "Density of the response; {} take exactly {}",
                    percent(share),
                    number(Some(time))
                ),
                ref atoms => format!(
                    "Density of the response, without the {} never delayed",
                    percent(atoms.iter().map(|atom| atom.1).sum())
                ),
            };
            let mut panel = Panel::new(
                title,
                Axis::new(if self.unit.is_some() {
                    "response (s)"
                } else {
                    "response (time units)"
                }),
                Axis::new("density"),
            );
            panel.add("", Colour::PALE, Mark::Area(self.density.clone()));
            panel.add("", Colour::BLUE, Mark::Line(self.density.clone()));
            panel.add(
                format!("mean {}", number(self.response.mean)),
                Colour::VERMILION,
                Mark::Upright(self.response.mean?),
            );
            panels.push(panel);
        }
        if !self.bars.is_empty() {
            panels.push(states("Number in the node", &self.bars, self.in_node.mean));
        }
        if panels.is_empty() {
            panels.push(means(self));
        }
        Some(Figure::grid(heading(self), 2, panels))
    }
}

fn states(title: &str, shares: &[f64], mean: Option<f64>) -> Panel {
    let most = shares.iter().copied().fold(0.0, f64::max);
    let shown: Vec<_> = shares
        .iter()
        .enumerate()
        .skip_while(|(_, share)| shares.len() > 60 && **share < 1e-4 * most)
        .map(|(jobs, &share)| (jobs as f64, share))
        .collect();
    let mut panel = Panel::new(title, Axis::new("jobs").whole().tight(), Axis::new("probability"));
    let bars = || {
        Mark::Boxes(
            shown.iter().map(|&(jobs, share)| [(jobs - 0.42, 0.0), (jobs + 0.42, share)]).collect(),
        )
    };
    panel.add(
        "",
        Colour::BLUE,
        if shown.len() > 150 {
            Mark::Area(shown.iter().copied().step_by(shown.len().div_ceil(1000)).collect())
        } else {
            bars()
        },
    );
    panel.add(
        format!("mean {}", level(mean)),
        Colour::VERMILION,
        Mark::Upright(mean.unwrap_or(f64::NAN)),
    );
    panel
}

/// For a model with no distribution: what the mean response is made of.
fn means(solution: &ModelSolution) -> Panel {
    let classes = solution.classes.iter().map(|(name, means)| (format!("class {name}"), *means));
    let mut streams: Vec<_> = classes
        .chain(solution.approximations.iter().map(|(name, means)| (name.to_string(), *means)))
        .collect();
    if streams.is_empty() {
        streams.push(("all jobs".into(), solution.means()));
    }
    let mut panel = Panel::new(
        "Mean response",
        Axis::new("").categories(streams.iter().map(|stream| stream.0.clone()).collect()),
        Axis::new("time units"),
    );
    let bars = |height: fn(f64, f64) -> f64| {
        let heights = streams.iter().enumerate().filter_map(|(place, (_, means))| {
            Some((place as f64, height(means.response.mean?, means.delay.mean?)))
        });
        Mark::Boxes(
            heights.map(|(place, height)| [(place - 0.3, 0.0), (place + 0.3, height)]).collect(),
        )
    };
    panel.add("delay", Colour::ORANGE, bars(|response, _| response));
    panel.add("service", Colour::BLUE, bars(|response, delay| response - delay));
    panel
}

impl RowView for ModelSolution {
    const USUAL: &[&str] = &[
        "intensity",
        "delay.mean",
        "response.mean",
        "response.p95",
        "in_node.mean",
        "probability.lost",
        "probability.abandoned",
        "delay.within",
    ];

    fn shown(&self) -> Shown {
        Shown::of(self.unit.is_some())
    }

    fn percentiles(&self) -> &[f64] {
        &self.asked
    }

    fn title(rows: &Rows<Self>) -> String {
        let Some(first) = rows.results.iter().flatten().next() else {
            return "No combination has a steady state".into();
        };
        let name =
            if rows.grid.axes.iter().any(|axis| ["discipline", "servers"].contains(&&*axis.name)) {
                &first.notation
            } else {
                &first.model
            };
        if first.exact { format!("{name}: exact") } else { heading(first) }
    }
}
