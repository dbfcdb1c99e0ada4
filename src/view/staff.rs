//! A roster beside that of Erlang C, in words and as a chart.

use serde_json::Value;

use super::answer::{money, verdicts};
use super::contention::bottleneck;
use super::document::Document;
use super::numbers::Scale;
use super::prediction::no_advice;
use super::prose::capitalized;
use super::replay::replay_preface;
use super::replay_charts::wall_clock;
use super::rows::Measure;
use super::shown::{Json, View};
use super::table::Table;
use crate::plot::{Axis, Colour, Days, Figure, Mark, Panel, WallClock};
use crate::replay::Scenario;
use crate::study::{Roster, Shift, Staffed};
use crate::time::Shown;
use crate::warning::Warning;
use crate::words::{counted, listed, percent, printable, thousands};

/// More rows than this are left to JSON and CSV.
const MOST_ROWS: usize = 400;

fn shown_as(found: &Staffed) -> Shown {
    found.roster.result.shown()
}

fn is_share(found: &Staffed) -> bool {
    found.target.first().is_share()
}

fn measure_of(found: &Staffed) -> Measure {
    Measure::new(
        &found.target.first().path,
        shown_as(found),
        Some(found.target.first().bound).filter(|&bound| bound > 0.0),
    )
}

fn spelled(found: &Staffed, figure: Option<f64>) -> String {
    match figure {
        Some(share) if is_share(found) => format!("{:.1}%", 100.0 * share),
        _ => measure_of(found).with_unit(figure),
    }
}

fn cycle_words(found: &Staffed) -> &'static str {
    match found
        .grid
        .cycle
        .filter(|_| found.unit.is_some())
        .map(|cycle| found.grid.clock.units(cycle))
    {
        Some(86_400.0) => "day",
        Some(604_800.0) => "week",
        _ => "cycle",
    }
}

fn cost(found: &Staffed, roster: &Roster) -> String {
    let each = found.grid.cycle.map_or(String::new(), |_| format!(" a {}", cycle_words(found)));
    let price = roster.result.scenario.scenario.price.as_ref().zip(roster.cost);
    let price = price
        .map_or(String::new(), |(price, cost)| format!(", at a cost of {},", money(price, cost)));
    format!(
        "{} of server time{each}{price}",
        Scale::server_time(shown_as(found), Some(roster.rostered_time))
    )
}

fn sentence(found: &Staffed) -> String {
    let changes =
        Scenario { schedule: None, ..Scenario::clone(&found.roster.result.scenario.scenario) }
            .described();
    let opening = if changes.is_empty() {
        "It".into()
    } else {
        printable(&format!("With {}, it", listed(&changes)))
    };
    format!(
        "{opening} takes {} to meet {} in every bucket.",
        cost(found, &found.roster),
        found.target
    )
}

fn comparison(found: &Staffed) -> Vec<String> {
    let Staffed { erlang_c, trial, .. } = found;
    let misses = match erlang_c.missed {
        0 => "meets the target too".into(),
        missed => format!("misses the target in {}", counted(missed as u64, "bucket")),
    };
    let others = match (trial.cycles, trial.draws) {
        (Some(cycles), _) => format!(
            "Planned from every other {} and replayed on the {} left out",
            cycle_words(found),
            thousands(cycles as u64)
        ),
        (_, draws) => format!(
            "On {} of Poisson arrivals at each bucket's rate",
            counted(draws.unwrap_or(0) as u64, "fresh draw")
        ),
    };
    vec![
        format!(
            "Erlang C asks for {}, gives {} when replayed, and {misses}.",
            cost(found, erlang_c).trim_end_matches(','),
            spelled(found, erlang_c.figure)
        ),
        "A roster flatters itself on the jobs that it was fitted to.".into(),
        format!(
            "{others}, it gives {} and meets the target in {} of the buckets.",
            spelled(found, trial.figure),
            percent(trial.share_met.unwrap_or(0.0))
        ),
    ]
}

/// The two rosters' rows side by side, but for those in which nothing goes on.
fn open_rows(found: &Staffed) -> impl DoubleEndedIterator<Item = (&Shift, &Shift)> {
    let rows = found.roster.rows.iter().zip(&found.erlang_c.rows);
    rows.filter(|(own, other)| own.arrivals > 0 || own.servers > 0 || other.servers > 0)
}

fn roster_table(found: &Staffed) -> Table {
    let path = &found.target.first().path;
    let mut table = Table::new(
        1,
        [
            "from",
            "arrivals",
            if found.roster.schedule.counts_instances { "instances" } else { "servers" },
            path,
            "Erlang C",
            path,
        ],
    );
    for (own, other) in open_rows(found).take(MOST_ROWS) {
        let staffed = [own, other].map(|row| {
            [row.instances.unwrap_or(row.servers).to_string(), spelled(found, row.figure)]
        });
        table.row(
            [&own.time],
            [thousands(own.arrivals as u64)].into_iter().chain(staffed.into_iter().flatten()),
        );
    }
    Table {
        footer: (open_rows(found).count() > MOST_ROWS).then_some("and more, in --format csv"),
        ..table
    }
}

/// The axis of time, and the place on it of a time in a row.
fn time_axis(found: &Staffed) -> (Axis, impl Fn(f64) -> f64 + use<>) {
    let grid = &found.grid;
    let from = open_rows(found).next().map_or(0.0, |row| row.0.from);
    let to = open_rows(found).next_back().map_or(1.0, |row| row.0.to);
    let clock = match grid.cycle {
        _ if !grid.is_on_the_clock => None,
        Some(_) if grid.is_daily() => {
            Some(Axis::new("time of day").on(WallClock { seconds: 0.0, days: Days::Unnamed }))
        }
        Some(_) if cycle_words(found) == "week" => {
            Some(Axis::new("day and time").on(WallClock::from_monday()))
        }
        Some(_) => None,
        None => wall_clock(&grid.clock, 0.0),
    };
    let shown = if clock.is_some() { Shown::Bare } else { shown_as(found) };
    let scale = Scale::suiting(shown, Some(to));
    let axis = clock.unwrap_or_else(|| Axis::new(scale.axis("time")));
    (axis.from(scale.of(from)).up_to(scale.of(to)), move |time| scale.of(time))
}

impl View for Staffed {
    fn show(&self, page: &mut Document) {
        let result = &self.roster.result;
        page.verdict(
            no_advice(result)
                .map(String::from)
                .into_iter()
                .chain([sentence(self)])
                .chain(verdicts(result)),
        );
        page.table(roster_table(self)).paragraph(comparison(self));
        page.paragraph(bottleneck(result, result.scenario.adds_load)).lines(replay_preface(result));
    }

    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn figure(&self) -> Option<Figure> {
        let (axis, place) = time_axis(self);
        let shown = open_rows(self).next()?.0.from..=open_rows(self).next_back()?.0.from;
        let steps = |roster: &Roster, value: &dyn Fn(&Shift) -> f64| {
            let rows = roster.rows.iter().filter(|row| shown.contains(&row.from));
            rows.flat_map(|row| [row.from, row.to].map(|time| (place(time), value(row))))
                .collect::<Vec<_>>()
        };
        let panel =
            |title: &str, y: Axis| Panel { height: 0.75, ..Panel::new(title, axis.clone(), y) };
        let both = |mut panel: Panel, value: &dyn Fn(&Shift) -> f64| {
            panel.add("Erlang C", Colour::ORANGE, Mark::Line(steps(&self.erlang_c, value)));
            panel.add("roster", Colour::BLUE, Mark::Line(steps(&self.roster, value)));
            panel
        };
        let title = self.grid.cycle.map_or("Arrivals".into(), |_| {
            format!("Arrivals, of every {} together", cycle_words(self))
        });
        let mut arrivals = panel(&title, Axis::new("jobs in a bucket").whole());
        arrivals.add("", Colour::SKY, Mark::Area(steps(&self.roster, &|row| row.arrivals as f64)));
        let servers =
            both(panel("Servers", Axis::new("servers").whole()), &|row| row.servers.into());
        let measure = measure_of(self);
        let scaled =
            |figure: Option<f64>| measure.of(figure) * if is_share(self) { 100.0 } else { 1.0 };
        let y = if is_share(self) { Axis::new("% of arrivals").tight() } else { measure.axis() };
        let mut figures =
            both(panel(&capitalized(&self.target.first().words()), y), &|row| scaled(row.figure));
        figures.add(
            format!("target {}", self.target.first().written),
            Colour::VERMILION,
            Mark::Level(scaled(Some(self.target.first().bound))),
        );
        Some(Figure::grid(sentence(self), 1, vec![arrivals, servers, figures]))
    }

    fn checks_hold(&self) -> bool {
        [&self.roster, &self.erlang_c].iter().all(|roster| View::checks_hold(&roster.result))
    }

    fn rows(&self, each: &mut dyn FnMut(Value)) {
        for (own, other) in self.roster.rows.iter().zip(&self.erlang_c.rows) {
            let mut row = own.json();
            row["erlang_c"] = serde_json::json!({"servers": other.servers, "figure": other.figure});
            each(row);
        }
    }
}
