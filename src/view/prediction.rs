//! A what-if beside its baseline, and how far to trust it.

use super::numbers::{Scale, level};
use super::table::Table;
use crate::replay::Summary;

/// The fewest draws whose minimum and maximum give a 90% prediction interval.
const NINE_IN_TEN: usize = 19;

/// The headings of the few figures by which replays are set side by side.
pub(super) fn headline_names(scale: Scale) -> [String; 6] {
    [
        scale.heading("delay d̄"),
        scale.heading("response w̄"),
        "p95".into(),
        "p99".into(),
        "queue q̄".into(),
        "utilization x̄".into(),
    ]
}

pub(super) fn headline(summary: &Summary, scale: Scale) -> [String; 6] {
    let [delay, response, p95, p99] =
        [summary.delay.mean, summary.response.mean, summary.response.p95, summary.response.p99]
            .map(|time| scale.number(time));
    [delay, response, p95, p99, level(summary.in_queue.mean), level(summary.utilization)]
}

/// What the baseline of a summary is called.
pub(super) fn before(summary: &Summary) -> &'static str {
    if summary.logged.discipline.is_some() { "as logged" } else { "as it is" }
}

/// Each of `rows` on a line, and then the other reading of the last, if the log leaves one open.
pub(super) fn side_by_side(rows: &[(&str, &Summary)]) -> Table {
    let Some((_, last)) = rows.last() else { return Table::default() };
    let scale = Scale::suiting(last.shown(), last.response.mean);
    let mut table = Table::new(1, std::iter::once(String::new()).chain(headline_names(scale)));
    rows.iter().for_each(|(name, summary)| table.row([name], headline(summary, scale)));
    if let Some(other) = &last.other_reading {
        let name = format!("  if --logged-as {}", other.logged.discipline.unwrap_or_default());
        table.row([name], headline(other, scale));
    }
    table
}

/// `None` unless the summary is of a what-if.
pub(super) fn before_and_after(summary: &Summary) -> Option<Table> {
    Some(side_by_side(&[(before(summary), summary.baseline.as_ref()?), ("what if", summary)]))
}

/// The range of a random prediction and what it leaves out, in sentences.
pub(super) fn trust(summary: &Summary) -> Vec<String> {
    range(summary).into_iter().chain(caveats(summary)).collect()
}

fn range(summary: &Summary) -> Option<String> {
    let Some(ranges) = &summary.ranges else {
        let is_one_draw = summary.scenario.is_uncertain && summary.replications.is_none();
        let words =
            "These figures are one random draw: --replications 20 shows how far draws differ.";
        return is_one_draw.then(|| words.into());
    };
    let between = |path: &str| {
        let range = ranges.of.get(path).filter(|range| range.low < range.high)?;
        let [low, high] =
            [range.low, range.high].map(|end| Scale::alone(summary.shown(), Some(end)));
        Some(format!("{low} to {high}"))
    };
    let figures = summary
        .replications
        .map_or("one random draw".into(), |count| format!("the means of {count} random draws"));
    let tail =
        between("response.p99").map_or(String::new(), |tail| format!(", and a p99 of {tail}"));
    Some(format!(
        "These figures are {figures}. {} a mean response of {}{tail}.",
        most_draws(ranges.draws),
        between("response.mean")?
    ))
}

/// The subject and verb of a sentence on the range of so many draws.
pub(super) fn most_draws(draws: usize) -> &'static str {
    if draws < NINE_IN_TEN { "Single draws give" } else { "Nine draws in ten give" }
}

pub(super) fn caveats(summary: &Summary) -> Vec<String> {
    // Where waiting outweighs service, small changes of load make large ones of response.
    let is_saturated = summary.ranges.is_some() && summary.delay.mean > summary.service.mean;
    let saturation = "At its busiest the node is near saturation, so one short log gives only a range, and \
         another day's traffic may fall well outside it.";
    let doubt = "The log cannot tell fcfs from ps, so the table has both readings. A pool of workers is fcfs.";
    let caveats =
        [is_saturated.then_some(saturation), summary.other_reading.is_some().then_some(doubt)];
    caveats.into_iter().flatten().map(String::from).collect()
}
