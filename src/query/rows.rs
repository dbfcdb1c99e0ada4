//! A result for each combination of some lists.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Map, Value};

use super::lists::Grid;
use super::path;
use crate::error::{ErrorKind, Result};
use crate::warning::Warning;
use crate::words::counted;

/// A result for each combination of some [`Lists`](crate::Lists). The first list varies slowest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rows<T> {
    pub(crate) grid: Grid,
    /// Each result, or why the combination has none.
    pub results: Vec<Result<T>>,
    /// The path of the figure that the table and the plot show.
    pub metric: String,
    /// The warnings of all rows, each kind once.
    pub warnings: Vec<Warning>,
    /// The keys of a result, all `null`.
    blank: Value,
}

impl<T: Serialize> Rows<T> {
    /// A combination with no solution becomes a row of `null`; any other error fails the study.
    /// `sample` supplies a result's keys in case no combination has a solution.
    pub(crate) fn new(
        grid: Grid,
        results: Vec<Result<T>>,
        metric: &str,
        sample: Option<T>,
        warnings_of: fn(&T) -> &[Warning],
    ) -> Result<Self> {
        let solved = results.iter().flatten().next().or(sample.as_ref());
        if let Some(error) = results
            .iter()
            .filter_map(|result| result.as_ref().err())
            .find(|error| error.kind() != ErrorKind::NoSolution || solved.is_none())
        {
            return Err(error.clone());
        }
        let mut blank = serde_json::to_value(solved).unwrap_or_default();
        // Some rows may have keys that others lack.
        if !results.iter().flatten().take(1000).any(|result| {
            path::has_figure(&serde_json::to_value(result).unwrap_or_default(), metric)
        }) {
            path::figure(&blank, "--metric", metric)?;
        }
        nullify(&mut blank);

        let mut rows = Self { grid, results, metric: metric.into(), warnings: Vec::new(), blank };
        let each = rows.results.iter().enumerate().map(|(row, result)| {
            let warnings = result.as_ref().map_or_else(
                |why| vec![Warning::new("no_solution", why.cause())],
                |result| warnings_of(result).to_vec(),
            );
            (rows.label(row, 0), warnings)
        });
        rows.warnings = Warning::gathered(each, |label, more| {
            if more == 0 {
                format!("at {label}")
            } else {
                format!("at {label} and in {}", counted(more as u64, "more row"))
            }
        });
        Ok(rows)
    }

    /// The name and the value of each setting that varies, in one row of `results`.
    pub fn settings(&self, row: usize) -> Vec<(&str, &str)> {
        let chosen = self.grid.axes.iter().zip(self.grid.indices(row));
        chosen.map(|(axis, index)| (axis.name.as_str(), axis.values[index].as_str())).collect()
    }

    /// A row's settings in words, leaving out the first `skipped` axes.
    pub(crate) fn label(&self, row: usize, skipped: usize) -> String {
        let settings = self.settings(row).into_iter().skip(skipped);
        settings
            .map(|(name, value)| format!("{} {value}", name.replace('-', " ")))
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub(crate) fn row(&self, row: usize) -> Value {
        let settings: Map<_, _> = self
            .grid
            .axes
            .iter()
            .zip(self.grid.indices(row))
            .map(|(axis, index)| (axis.name.replace('-', "_"), axis.json(index)))
            .collect();
        let mut value = match &self.results[row] {
            Ok(result) => serde_json::to_value(result).unwrap_or_default(),
            Err(_) => self.blank.clone(),
        };
        if let Value::Object(members) = &mut value {
            members.shift_insert(0, "settings".into(), settings.into());
            if let Err(why) = &self.results[row] {
                members.insert(
                    "warnings".into(),
                    serde_json::json!([Warning::new("no_solution", why.cause())]),
                );
            }
        }
        value
    }
}

fn nullify(value: &mut Value) {
    match value {
        Value::Object(members) => members.values_mut().for_each(nullify),
        _ => *value = Value::Null,
    }
}

impl<T: Serialize> Serialize for Rows<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        /// Makes one row's JSON at a time.
        struct Each<'a, T>(&'a Rows<T>);
        impl<T: Serialize> Serialize for Each<'_, T> {
            fn serialize<S: Serializer>(
                &self,
                serializer: S,
            ) -> std::result::Result<S::Ok, S::Error> {
                serializer.collect_seq((0..self.0.results.len()).map(|row| self.0.row(row)))
            }
        }
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("metric", &self.metric)?;
        map.serialize_entry("rows", &Each(self))?;
        map.serialize_entry("warnings", &self.warnings)?;
        map.end()
    }
}
