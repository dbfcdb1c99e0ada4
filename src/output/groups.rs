//! The results of a trace's groups, side by side.

use std::collections::HashMap;

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;

use super::plot::Figure;
use super::replay::{headline, headline_names};
use super::table::{Scale, Table};
use super::{Render, Report};
use crate::error::{Warning, counted, printable, quoted, shortened, thousands};
use crate::study::Summary;

const MOST_PLOTTED: usize = 8;

pub(super) struct Groups(pub Vec<(String, Report)>);

impl Serialize for Groups {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        /// Makes one group's JSON at a time.
        struct Members<'a>(&'a Groups);
        impl Serialize for Members<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer
                    .collect_map(self.0.0.iter().map(|(name, report)| (name, report.0.json())))
            }
        }
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("groups", &Members(self))?;
        map.serialize_entry("warnings", &self.warnings())?;
        map.end()
    }
}

impl Render for Groups {
    fn text(&self) -> String {
        let replays = self.replays();
        let Some((_, first)) = replays.first() else {
            return self
                .0
                .iter()
                .map(|(name, report)| format!("group {}\n{report}", printable(name)))
                .collect::<Vec<_>>()
                .join("\n");
        };
        let scale = Scale::suiting(first.unit.is_some(), first.service.mean);
        let mut table =
            Table::new(1, ["group".into(), "jobs".into()].into_iter().chain(headline_names(scale)));
        for (name, summary) in &replays {
            table.row(
                [shortened(name.unwrap_or_default(), 40)],
                [thousands(summary.jobs.arrived)].into_iter().chain(headline(summary, scale)),
            );
        }
        let reading =
            first.reading.rsplit_once("; origin ").map_or(&first.reading[..], |parts| parts.0);
        let assumptions: String =
            first.assumptions.iter().map(|line| format!("{line}\n")).collect();
        let checks = if self.checks_hold() {
            "checks: all hold"
        } else {
            "CHECK FAILED: --format json says which"
        };
        format!(
            "{reading}; an origin for each group\n{assumptions}{}, each through \
             {}\n\n{table}\n{checks}\n",
            counted(replays.len() as u64, "group"),
            first.scenario
        )
    }

    /// Each kind once: what is true of the file is said by every group, and the rest by many.
    fn warnings(&self) -> Vec<Warning> {
        let (mut kinds, mut places) = (Vec::<(Warning, &str, usize, bool)>::new(), HashMap::new());
        for (name, report) in &self.0 {
            let mut repeats = HashMap::new();
            for warning in report.warnings() {
                let repeat =
                    *repeats.entry(warning.code).and_modify(|count| *count += 1).or_insert(0);
                let place = *places.entry((warning.code, repeat)).or_insert(kinds.len());
                match kinds.get_mut(place) {
                    Some((first, _, count, is_same)) => {
                        (*count, *is_same) = (*count + 1, *is_same && *first == warning)
                    }
                    None => kinds.push((warning, name, 1, true)),
                }
            }
        }
        let told = |(warning, name, count, is_same): (Warning, &str, usize, bool)| match count {
            _ if is_same && count == self.0.len() => warning,
            1 => Warning::new(warning.code, format!("group {}: {}", quoted(name), warning.message)),
            _ => Warning::new(
                warning.code,
                format!("group {} and {} more: {}", quoted(name), count - 1, warning.message),
            ),
        };
        kinds.into_iter().map(told).collect()
    }

    fn figure(&self) -> Option<Figure> {
        let mut panels = Vec::new();
        for (name, report) in self.0.iter().take(MOST_PLOTTED) {
            let mut panel = report.0.figure()?.panels.into_iter().next()?;
            panel.title = format!("{}: {}", shortened(name, 20), panel.title);
            panels.push(panel);
        }
        let which = if self.0.len() > MOST_PLOTTED {
            format!("The first {MOST_PLOTTED} of ")
        } else {
            String::new()
        };
        Some(Figure::grid(format!("{which}{}", counted(self.0.len() as u64, "group")), 2, panels))
    }

    fn checks_hold(&self) -> bool {
        self.0.iter().all(|(_, report)| report.checks_hold())
    }

    fn rows(&self, row: &mut dyn FnMut(Value)) {
        for (name, report) in &self.0 {
            report.0.rows(&mut |value| row(prefixed("group", name.as_str().into(), value)));
        }
    }

    fn replays(&self) -> Vec<(Option<&str>, &Summary)> {
        self.0
            .iter()
            .flat_map(|(name, report)| {
                report
                    .0
                    .replays()
                    .into_iter()
                    .map(move |(_, summary)| (Some(name.as_str()), summary))
            })
            .collect()
    }
}

/// An object with one more member, in front.
pub(super) fn prefixed(key: &str, value: Value, mut object: Value) -> Value {
    if let Value::Object(members) = &mut object {
        members.shift_insert(0, key.into(), value);
    }
    object
}
