//! The text and the chart of a Markov chain.

use super::document::Document;
use super::numbers::precise;
use super::shown::View;
use super::table::Table;
use crate::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::study::{Absorption, ChainSolution, Chances};
use crate::warning::Warning;
use crate::words::{counted, printable};

/// More states than this are left to JSON and CSV.
const MOST_SHOWN: usize = 100;

fn heading(solution: &ChainSolution) -> String {
    let start = solution
        .start
        .as_ref()
        .map_or(String::new(), |start| format!(", from {}", printable(start)));
    format!(
        "A chain of {} in {} time{start}",
        counted(solution.states as u64, "state"),
        solution.time
    )
}

fn distributions(solution: &ChainSolution) -> Vec<(String, &Chances)> {
    let then = solution.at.iter().map(|at| (format!("at {}", at.time), &at.distribution));
    then.chain(solution.stationary.iter().map(|shares| ("stationary".into(), shares))).collect()
}

fn table(columns: &[(String, &Chances)]) -> Option<Table> {
    let (_, first) = columns.first()?;
    let mut table =
        Table::new(1, std::iter::once("state").chain(columns.iter().map(|column| &*column.0)));
    for (state, (name, _)) in first.0.iter().enumerate().take(MOST_SHOWN) {
        table.row([name], columns.iter().map(|column| precise(column.1.0[state].1)));
    }
    Some(Table {
        footer: (first.0.len() > MOST_SHOWN).then_some("and more, in --format json"),
        ..table
    })
}

impl View for ChainSolution {
    fn show(&self, page: &mut Document) {
        page.lines(heading(self)).table(table(&distributions(self)));
        if let Some(Absorption { time, probability }) = &self.absorption {
            let steps = if self.time == "discrete" { " steps" } else { "" };
            let when = time.map_or("It may never be absorbed.".into(), |time| {
                format!("It is absorbed after {}{steps} on average.", precise(time))
            });
            page.table(table(&[("ends there".into(), probability)])).lines(when);
        } else if self.closed_classes.iter().any(|class| class.len() == 1) {
            page.lines("Some states absorb: --start STATE says where it ends, and when.");
        }
    }

    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn figure(&self) -> Option<Figure> {
        let mut columns = distributions(self);
        if columns.is_empty() {
            columns.push(("ends there".into(), &self.absorption.as_ref()?.probability));
        }
        let states = &columns[0].1.0;
        let are_few = states.len() <= 20;
        let axis = match are_few {
            true => {
                Axis::new("state").categories(states.iter().map(|state| state.0.clone()).collect())
            }
            false => Axis::new("state, by its place in the file").whole(),
        };
        let mut panel = Panel::new("The chance of each state", axis, Axis::new("probability"));
        let width = 0.8 / columns.len() as f64;
        for (number, (name, Chances(shares))) in columns.iter().enumerate() {
            let points = shares.iter().enumerate().map(|(state, share)| (state as f64, share.1));
            let left = number as f64 * width - 0.4;
            let mark = match are_few {
                true => Mark::Boxes(
                    points
                        .map(|(x, share)| [(x + left, 0.0), (x + left + 0.92 * width, share)])
                        .collect(),
                ),
                false => Mark::Line(
                    points
                        .step_by(shares.len().div_ceil(2000))
                        .map(|(x, share)| (x + 1.0, share))
                        .collect(),
                ),
            };
            panel.add(name, Colour::series(number), mark);
        }
        Some(Figure::grid(heading(self), 1, vec![panel]))
    }
}
