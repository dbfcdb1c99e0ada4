//! Columns that say what became of a job: whether it gave up, and which instance it went to.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::first_rows::SAMPLE_ROWS;
use super::row_rules::NO_INSTANCE;
use crate::trace::format::{Cell, InputTable, Position};
use crate::words::shell_word;

const NAMES: [&str; 6] = ["outcome", "status", "result", "disposition", "state", "event"];
const WORDS: [&str; 9] = [
    "abandon",
    "hung up",
    "hang up",
    "hangup",
    "hungup",
    "reneg",
    "gave up",
    "lwbs",
    "left without",
];

/// The `COL=V` that `--abandoned` would take, if the first rows suggest one.
pub(super) fn suggested_outcome(table: &mut InputTable) -> Option<String> {
    let columns = table.columns.clone();
    let has_any = |text: &str, words: &[&str]| {
        let text = text.to_lowercase().replace(['_', '-'], " ");
        words.iter().any(|word| text.contains(word))
    };
    let is_flag = |index: usize| has_any(&columns.names[index], &WORDS);
    let named = (0..columns.names.len())
        .filter(|&index| is_flag(index) || has_any(&columns.names[index], &NAMES));
    let named: Vec<usize> = named.filter(|_| !columns.is_per_job()).collect();
    let wanted: Vec<_> = named.iter().map(|&index| Position::Index(index)).collect();
    wanted.first()?;
    let mut found = None;
    let mut rows = 0;
    let look = &mut |_, cells: &[Cell<'_>]| {
        found = named.iter().zip(cells).find_map(|(&index, cell)| {
            let text = cell.text();
            let says_yes = || ["1", "y", "yes", "true"].contains(&&*text.to_lowercase());
            let gave_up = has_any(&text, &WORDS) || (is_flag(index) && says_yes());
            gave_up.then(|| format!("{}={text}", columns.argument(Position::Index(index))))
        });
        rows += 1;
        if found.is_some() || rows == 5 * SAMPLE_ROWS {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    table.preview(&wanted, look).ok().and(found)
}

const INSTANCE_NAMES: [&str; 12] = [
    "server",
    "upstream_addr",
    "upstream",
    "target",
    "pod",
    "pod_name",
    "kubernetes.pod_name",
    "instance",
    "instance_id",
    "hostname",
    "dyno",
    "ServiceAddr",
];

/// What to say of a column that plainly names the instance, if the first rows have several.
pub(super) fn suggested_instance(table: &mut InputTable) -> Option<String> {
    let columns = table.columns.clone();
    let at = INSTANCE_NAMES
        .into_iter()
        .find_map(|name| columns.find(name).ok()?)
        .filter(|_| !columns.is_per_job())?;
    let (mut names, mut rows) = (HashSet::new(), 0);
    let look = &mut |_, cells: &[Cell<'_>]| {
        names.extend(
            Some(cells[0].text().into_owned()).filter(|name| !NO_INSTANCE.contains(&name.as_str())),
        );
        rows += 1;
        if rows == SAMPLE_ROWS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    table.preview(&[at], look).ok()?;
    let (label, count) = (columns.label(at), names.len());
    let flag = format!("--logged-instance {}", shell_word(&columns.argument(at)));
    let advice = format!("if each has servers of its own, give {flag}");
    (count > 1).then(|| format!("{label} names {count} instances, taken as one; {advice}"))
}
