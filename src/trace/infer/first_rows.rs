//! What the first rows say about a file: its decimal mark, its kind of stamp, and whether unnamed
//! columns look like arrival and service.

use std::ops::ControlFlow;

use super::value::{ValueColumn, spelled_duration};
use crate::error::{Error, Result};
use crate::time::{DateOrder, Decimal, Spelling, Stamp, StampKind};
use crate::trace::columns::{Action, Rule};
use crate::trace::format::{Cell, Columns, InputTable, Position, evidence};
use crate::trace::names::Name;
use crate::trace::options::DecimalMark;
use crate::trace::role::ColumnRole;

pub(super) const SAMPLE_ROWS: usize = 1000;

/// The first rows that are jobs.
pub(super) struct FirstRows {
    pub wanted: Vec<Position>,
    pub rows: Vec<Vec<Cell<'static>>>,
}

impl FirstRows {
    pub fn take(table: &mut InputTable, wanted: Vec<Position>, rules: &[Rule]) -> Result<Self> {
        let mut rows = Vec::new();
        let is_whole = table.preview(&wanted, &mut |_, cells| {
            if !rules.iter().any(|rule| {
                !matches!(rule.action, Action::Doubtful | Action::Parallel) && rule.applies(cells)
            }) {
                rows.push(cells.iter().map(Cell::to_owned).collect());
            }
            if rows.len() < SAMPLE_ROWS {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })?;
        if rows.is_empty() && !is_whole {
            return Err(Error::input(
                "the first 32 MiB of the pipe hold no job to tell its layout by",
            )
            .hint("reading it from a file"));
        }
        Ok(Self { wanted, rows })
    }

    /// In a log whose rows are of several kinds, this keeps those that have a duration, so that the keys
    /// of the others get no role. It returns whether any row was dropped.
    pub fn keep_timed_rows(&mut self, columns: &Columns) -> bool {
        if !(columns.is_log && columns.is_sparse && columns.roles.is_empty()) {
            return false;
        }
        let is_duration = |&slot: &usize| {
            let roles = Name::of(columns.name(self.wanted[slot]).unwrap_or_default()).roles();
            matches!(roles.first(), Some(ColumnRole::Service | ColumnRole::Response))
        };
        let slots: Vec<_> = (0..self.wanted.len()).filter(is_duration).collect();
        let is_timed = |row: &Vec<Cell<'_>>| slots.iter().any(|&slot| row[slot].is_value());
        let is_mixed = self.rows.iter().any(is_timed) && !self.rows.iter().all(is_timed);
        self.rows.retain(|row| !is_mixed || is_timed(row));
        is_mixed
    }

    pub fn slot(&self, at: Position) -> usize {
        self.wanted.iter().position(|&wanted| wanted == at).unwrap_or_default()
    }

    pub fn cells(&self, at: Position) -> impl Iterator<Item = &Cell<'static>> {
        let slot = self.slot(at);
        self.rows.iter().map(move |row| &row[slot])
    }

    /// The decimal mark that the numbers in these columns prove, if any. The point wins a conflict.
    pub fn mark(&self, columns: &[Position]) -> Option<DecimalMark> {
        let mut proofs =
            columns.iter().flat_map(|&at| self.cells(at)).filter_map(|cell| match cell {
                Cell::Text(text) => evidence(text),
                _ => None,
            });
        // Who writes `226 ms` means thousands by `2,308 ms`.
        let is_whole = |cell: &Cell<'_>| {
            let text = cell.text();
            text.strip_suffix("ms").is_some_and(|number| number.trim_end().parse::<u32>().is_ok())
        };
        let Some(first) = proofs.next() else {
            return columns
                .iter()
                .any(|&at| self.cells(at).any(is_whole))
                .then_some(DecimalMark::Point);
        };
        Some(if proofs.all(|mark| mark == first) { first } else { DecimalMark::Point })
    }

    /// How the durations in a column say their unit, where they do.
    pub fn spellings(&self, at: Position) -> impl Iterator<Item = Spelling> {
        self.cells(at)
            .filter_map(|cell| spelled_duration(cell, Some(DecimalMark::Point)))
            .map(|(_, spelling)| spelling)
    }

    /// The kind of the first instant that can be read at all.
    pub fn kind(&self, column: &ValueColumn, pattern: Option<&str>) -> StampKind {
        let kind = |row: &Vec<Cell<'_>>| {
            let stamp = |order| column.stamp(row, pattern, Some(order));
            match stamp(DateOrder::DayFirst).or_else(|_| stamp(DateOrder::MonthFirst)) {
                Ok(stamp) => Some(stamp.kind),
                Err(_) => {
                    (pattern.is_none() && column.date_slot.is_none() && row[column.slot].is_value())
                        .then_some(StampKind::Number)
                }
            }
        };
        // If none can be read, guess from the first row, so that its error names the right kind.
        let looks_dated = |row: &Vec<Cell<'_>>| {
            let text = row[column.slot].text();
            text.contains([':', '/', '-']) || text.matches('.').count() > 1
        };
        let otherwise = if pattern.is_some()
            || column.date_slot.is_some()
            || self.rows.first().is_some_and(looks_dated)
        {
            StampKind::Date(None)
        } else {
            StampKind::Number
        };
        self.rows.iter().find_map(kind).unwrap_or(otherwise)
    }

    /// Refuses two unnamed columns that look like something other than arrival and service.
    pub fn refuse_look_alikes(
        &self,
        read: impl Fn(&[Cell<'_>]) -> Option<(Decimal, Decimal)>,
        may_be_unsorted: bool,
    ) -> Result<()> {
        let rows: Vec<_> = self.rows.iter().filter_map(|row| read(row)).collect();
        let refusal = |looks: &str, flags: &str| {
            Err(Error::input(format!("there is no header, and {looks}"))
                .hint(format!("{flags} if so, or --arrival 1 --service 2 if not"))
                .remedy(flags.split(' '))
                .remedy("--arrival 1 --service 2".split(' ')))
        };
        if rows.len() < 20 {
            return Ok(());
        }
        if rows.windows(2).all(|pair| pair[1].1 >= pair[0].1)
            && rows.iter().all(|(first, second)| second >= first)
        {
            return refusal(
                "column 2 never falls and is never below column 1: it looks like completions, not \
                 service times",
                "--arrival 1 --completion 2",
            );
        }
        let falls = rows.windows(2).filter(|pair| pair[1].0 < pair[0].0).count();
        let first: Vec<f64> = rows.iter().map(|row| (row.0 - rows[0].0).to_f64()).collect();
        if !may_be_unsorted && 4 * falls > rows.len() && !trends_upward(&first) {
            return refusal(
                "column 1 often falls and does not rise overall: it looks like gaps, not arrivals",
                "--interarrival 1 --service 2",
            );
        }
        Ok(())
    }

    /// The step of the stamps: the largest of `unit`, `unit` / 10, … that divides them all.
    pub fn resolution(values: &[Decimal], unit: Decimal) -> Option<Decimal> {
        (0..=12)
            .map(|places| unit * Decimal::new(1, -places))
            .find(|&step| values.iter().all(|value| value.is_multiple_of(step)))
    }

    pub fn has_seconds(
        &self,
        column: &ValueColumn,
        pattern: Option<&str>,
        order: Option<DateOrder>,
    ) -> bool {
        self.rows.iter().any(|row| {
            matches!(column.stamp(row, pattern, order), Ok(Stamp { has_seconds: true, .. }))
        })
    }
}

/// Whether rank and row number correlate strongly, and beyond chance.
fn trends_upward(values: &[f64]) -> bool {
    let mut rows: Vec<usize> = (0..values.len()).collect();
    // Ties are ranked backwards, so that they are no sign of a trend.
    rows.sort_by(|&a, &b| values[a].total_cmp(&values[b]).then(b.cmp(&a)));
    let n = values.len() as f64;
    let squares: f64 =
        rows.iter().enumerate().map(|(rank, &row)| (rank as f64 - row as f64).powi(2)).sum();
    1.0 - 6.0 * squares / (n * (n * n - 1.0)) > (3.0 / n.sqrt()).max(0.5)
}
