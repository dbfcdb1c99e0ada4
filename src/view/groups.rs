//! The results of a trace's groups, side by side.

use ordered_float::OrderedFloat;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;

use super::answer::{ask_for_servers, given};
use super::document::{Document, Style};
use super::numbers::Scale;
use super::prediction::{headline, headline_names};
use super::preface::preface_of_groups;
use super::shown::{View, prefixed};
use super::table::Table;
use crate::plot::Figure;
use crate::replay::Summary;
use crate::warning::Warning;
use crate::words::{counted, printable, quoted, shortened, thousands};

const MOST_PLOTTED: usize = 8;

pub(crate) struct Groups(pub Vec<(String, Box<dyn View>)>);

impl Serialize for Groups {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        /// Makes one group's JSON at a time.
        struct Members<'a>(&'a Groups);
        impl Serialize for Members<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.0.0.iter().map(|(name, view)| (name, view.json())))
            }
        }
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("groups", &Members(self))?;
        map.serialize_entry("warnings", &self.warnings())?;
        map.end()
    }
}

impl View for Groups {
    fn show(&self, page: &mut Document) {
        let replays = self.replays();
        let Some((_, first)) = replays.first() else {
            for (name, view) in &self.0 {
                view.show(page.text(Style::Group, format!("group {}", printable(name))));
            }
            return;
        };
        let preface = preface_of_groups(&first.reading, &first.assumptions);
        let groups = counted(replays.len() as u64, "group");
        page.verdict(standing(&replays)).table(overview(&replays));
        page.lines(format!("{preface}{groups}, each through {}", first.scenario));
        page.lines(if self.checks_hold() {
            "checks: the arithmetic of all holds"
        } else {
            "CHECK FAILED: --format json says which"
        });
    }

    fn warnings(&self) -> Vec<Warning> {
        let each = self.0.iter().map(|(name, view)| (quoted(name), view.warnings()));
        Warning::gathered(each, |name, more| {
            if more == 0 {
                format!("group {name}")
            } else {
                format!("group {name} and {more} more")
            }
        })
    }

    fn figure(&self) -> Option<Figure> {
        let mut panels = Vec::new();
        for (name, view) in self.0.iter().take(MOST_PLOTTED) {
            let mut panel = view.figure()?.panels.into_iter().next()?;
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
        self.0.iter().all(|(_, view)| view.checks_hold())
    }

    fn rows(&self, row: &mut dyn FnMut(Value)) {
        for (name, view) in &self.0 {
            view.rows(&mut |value| row(prefixed("group", name.as_str().into(), value)));
        }
    }

    fn replays(&self) -> Vec<(Option<&str>, &Summary)> {
        self.0
            .iter()
            .flat_map(|(name, view)| {
                view.replays().into_iter().map(move |(_, summary)| (Some(name.as_str()), summary))
            })
            .collect()
    }
}

/// Which group is the slowest, and which miss a target.
pub(super) fn standing(replays: &[(Option<&str>, &Summary)]) -> Vec<String> {
    let name =
        |own: &(Option<&str>, &Summary)| printable(&shortened(own.0.unwrap_or_default(), 40));
    let Some(slowest) = replays.iter().max_by_key(|own| own.1.response.mean.map(OrderedFloat))
    else {
        return Vec::new();
    };
    let (summary, groups) = (slowest.1, counted(replays.len() as u64, "group"));
    let (opening, has) = match summary.scenario.is_as_logged {
        true => ("As logged".into(), "had"),
        false => (given(summary, None), "would have"),
    };
    let mean = Scale::alone(summary.shown(), summary.response.mean);
    let mut lines = Vec::from_iter(replays.iter().find_map(|own| ask_for_servers(own.1)));
    lines.push(format!(
        "{opening}, {} {has} the longest mean response of {groups}, {mean}.",
        name(slowest)
    ));
    for (place, verdict) in summary.targets.iter().enumerate() {
        let missing: Vec<_> =
            replays.iter().filter(|own| !own.1.targets[place].met).map(name).collect();
        lines.push(match missing.len() {
            0 => format!("✓ {} is met in every group.", verdict.target),
            count => format!(
                "✗ {} is missed in {} of them: {}.",
                verdict.target,
                thousands(count as u64),
                shortened(&missing.join(", "), 200)
            ),
        });
    }
    lines
}

/// A line for each group.
pub(super) fn overview(replays: &[(Option<&str>, &Summary)]) -> Table {
    let first = replays[0].1;
    let scale = Scale::suiting(first.shown(), first.response.mean);
    let mut table =
        Table::new(1, ["group".into(), "jobs".into()].into_iter().chain(headline_names(scale)));
    for (name, summary) in replays {
        table.row(
            [shortened(name.unwrap_or_default(), 40)],
            [thousands(summary.jobs.arrived)].into_iter().chain(headline(summary, scale)),
        );
    }
    table
}
