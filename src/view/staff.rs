//! A roster beside that of Erlang C, in words and as a chart.

use serde_json::Value;

use super::document::Document;
use super::numbers::{Scale, percent};
use super::prose::capitalized;
use super::replay_charts::wall_clock;
use super::rows::Measure;
use super::shown::{Json, View};
use super::table::Table;
use crate::plot::{Axis, Colour, Figure, Mark, Panel, WallClock};
use crate::study::{Roster, Shift, Staffed};
use crate::time::{Shown, Unit};
use crate::warning::Warning;
use crate::words::{counted, thousands};

/// More rows than this are left to JSON and CSV.
const MOST_ROWS: usize = 400;

impl Staffed {
    fn shown(&self) -> Shown {
        self.roster.result.shown()
    }

    fn is_share(&self) -> bool {
        self.target.of_arrivals || self.target.path.ends_with(".within")
    }

    fn measure(&self) -> Measure {
        Measure::new(
            &self.target.path,
            self.shown(),
            Some(self.target.bound).filter(|&bound| bound > 0.0),
        )
    }

    fn spelled(&self, figure: Option<f64>) -> String {
        match figure {
            Some(share) if self.is_share() => format!("{:.1}%", 100.0 * share),
            _ => self.measure().with_unit(figure),
        }
    }

    fn cycle(&self) -> &'static str {
        match self
            .grid
            .cycle
            .filter(|_| self.unit.is_some())
            .map(|cycle| self.grid.clock.units(cycle))
        {
            Some(86_400.0) => "day",
            Some(604_800.0) => "week",
            _ => "cycle",
        }
    }

    fn cost(&self, roster: &Roster) -> String {
        let each = self.grid.cycle.map_or(String::new(), |_| format!(" a {}", self.cycle()));
        format!(
            "{} of server time{each}",
            Scale::server_time(self.shown(), Some(roster.rostered_time))
        )
    }

    fn sentence(&self) -> String {
        format!("It takes {} to meet {} in every bucket.", self.cost(&self.roster), self.target)
    }

    fn comparison(&self) -> Vec<String> {
        let Self { roster, erlang_c, trial, .. } = self;
        let misses = match erlang_c.missed {
            0 => "meets the target too".into(),
            missed => format!("misses the target in {}", counted(missed as u64, "bucket")),
        };
        let others = match (trial.cycles, trial.draws) {
            (Some(cycles), _) => format!(
                "Planned from every other {} and replayed on the {} left out",
                self.cycle(),
                thousands(cycles as u64)
            ),
            (_, draws) => format!(
                "On {} of Poisson arrivals at each bucket's rate",
                counted(draws.unwrap_or(0) as u64, "fresh draw")
            ),
        };
        vec![
            format!(
                "Over all jobs the {} is then {}.",
                self.target.words(),
                self.spelled(roster.figure)
            ),
            format!(
                "Erlang C asks for {}, gives {} when replayed, and {misses}.",
                self.cost(erlang_c),
                self.spelled(erlang_c.figure)
            ),
            "A roster flatters itself on the jobs that it was fitted to.".into(),
            format!(
                "{others}, it gives {} and meets the target in {} of the buckets.",
                self.spelled(trial.figure),
                percent(trial.share_met.unwrap_or(0.0))
            ),
        ]
    }

    /// The two rosters' rows side by side, but for those in which nothing goes on.
    fn open_rows(&self) -> impl DoubleEndedIterator<Item = (&Shift, &Shift)> {
        let rows = self.roster.rows.iter().zip(&self.erlang_c.rows);
        rows.filter(|(own, other)| own.arrivals > 0 || own.servers > 0 || other.servers > 0)
    }

    fn table(&self) -> Table {
        let path = &self.target.path;
        let mut table = Table::new(1, ["from", "arrivals", "servers", path, "Erlang C", path]);
        for (own, other) in self.open_rows().take(MOST_ROWS) {
            let staffed =
                [own, other].map(|row| [row.servers.to_string(), self.spelled(row.figure)]);
            table.row(
                [&own.time],
                [thousands(own.arrivals as u64)].into_iter().chain(staffed.into_iter().flatten()),
            );
        }
        Table {
            footer: (self.open_rows().count() > MOST_ROWS).then_some("and more, in --format csv"),
            ..table
        }
    }

    /// The axis of time, and the place on it of a time in a row.
    fn time_axis(&self) -> (Axis, impl Fn(f64) -> f64 + use<>) {
        let grid = &self.grid;
        let from = self.open_rows().next().map_or(0.0, |row| row.0.from);
        let to = self.open_rows().next_back().map_or(1.0, |row| row.0.to);
        let clock = match grid.cycle {
            _ if !grid.is_on_the_clock => None,
            Some(_) if grid.is_daily() => {
                Some(Axis::new("time of day").on(WallClock { seconds: 0.0, has_date: false }))
            }
            Some(_) => None,
            None => wall_clock(&grid.clock, 0.0),
        };
        let is_week = grid.is_on_the_clock && self.cycle() == "week";
        let shown = if clock.is_some() {
            Shown::Bare
        } else if is_week {
            Shown::In(Unit::Day)
        } else {
            self.shown()
        };
        let scale = Scale::suiting(shown, Some(to));
        let axis = clock.unwrap_or_else(|| {
            Axis::new(scale.axis(if is_week { "time since Monday 00:00" } else { "time" }))
        });
        (axis.from(scale.of(from)).up_to(scale.of(to)), move |time| scale.of(time))
    }
}

impl View for Staffed {
    fn show(&self, page: &mut Document) {
        page.lines(self.roster.result.preface() + &self.sentence());
        page.table(self.table()).paragraph(self.comparison());
    }

    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn figure(&self) -> Option<Figure> {
        let (axis, place) = self.time_axis();
        let shown = self.open_rows().next()?.0.from..=self.open_rows().next_back()?.0.from;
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
        let title = self
            .grid
            .cycle
            .map_or("Arrivals".into(), |_| format!("Arrivals, of every {} together", self.cycle()));
        let mut arrivals = panel(&title, Axis::new("jobs in a bucket").whole());
        arrivals.add("", Colour::SKY, Mark::Area(steps(&self.roster, &|row| row.arrivals as f64)));
        let servers =
            both(panel("Servers", Axis::new("servers").whole()), &|row| row.servers.into());
        let measure = self.measure();
        let scaled =
            |figure: Option<f64>| measure.of(figure) * if self.is_share() { 100.0 } else { 1.0 };
        let y = if self.is_share() { Axis::new("% of arrivals").tight() } else { measure.axis() };
        let mut figures =
            both(panel(&capitalized(&self.target.words()), y), &|row| scaled(row.figure));
        figures.add(
            format!("target {}", self.target.written),
            Colour::VERMILION,
            Mark::Level(scaled(Some(self.target.bound))),
        );
        Some(Figure::grid(self.sentence(), 1, vec![arrivals, servers, figures]))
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
