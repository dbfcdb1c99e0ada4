//! The response for each part of the page: rendered passages keyed by element id, and some data.

use std::fs::File;
use std::sync::Arc;

use serde_json::{Value, json};

use super::cache::{Opened, TraceCache};
use super::controls::{controls, suggested_target, window_stops};
use super::flags::{PageFlags, is_what_if};
use super::request::Request;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::query::Target;
use crate::replay::{Collect, Plan, Replay, Runner, Scenario, Summary, walk};
use crate::trace::{Loaded, Trace};
use crate::view::{
    Document, Passage, Style, View, exploration, headroom_passages, scenes, walk_charts,
    walk_outline,
};
use crate::warning::CHECK_FAILED;
use crate::words::shell_line;
use crate::write::{JobWriter, OutputFile, passages};

use crate::{entry_points, study};

const CHART_HEIGHT: f64 = 320.0;

pub(super) enum Answer {
    Data(Value),
    /// A file with no name, to be downloaded.
    File(File),
}

/// `None` if the page has no such part.
pub(super) fn answer(
    cache: &TraceCache,
    part: &str,
    request: &Request,
    progress: &Progress,
) -> Option<Result<Answer>> {
    let asked = || Question::new(cache, request, progress);
    let data = |answer: fn(&Question<'_>) -> Result<Value>| {
        asked().and_then(|question| answer(&question)).map(Answer::Data)
    };
    let file = |write: fn(&Question<'_>, OutputFile) -> Result<()>| {
        let file = tempfile::tempfile()?;
        write(&asked()?, OutputFile::stream(file.try_clone()?))?;
        Ok(Answer::File(file))
    };
    Some(match part {
        "controls" => data(|question| question.controls()),
        "figures" => data(|question| question.figures()),
        "charts" => data(|question| question.charts()),
        "curve" => data(|question| question.curve()),
        "headroom" => data(|question| question.headroom()),
        "pins" => data(|question| question.pins()),
        "steps" => data(|question| question.steps()),
        "report.html" => file(|question, out| question.report(out)),
        "jobs.csv" => file(|question, out| question.per_job(out)),
        _ => return None,
    })
}

/// A request, with its trace and its scenario.
struct Question<'a> {
    request: &'a Request,
    opened: Arc<Opened>,
    /// Watched and cancelled by this request alone.
    trace: Loaded,
    flags: PageFlags,
    scenario: Scenario,
}

impl<'a> Question<'a> {
    fn new(cache: &TraceCache, request: &'a Request, progress: &Progress) -> Result<Self> {
        let opened = cache.open(&request.trace, &request.read, progress)?;
        let trace = Loaded { progress: progress.clone(), ..Loaded::clone(&opened.loaded) };
        let flags = opened.start.with_what_ifs(&request.what_ifs)?;
        Ok(Self { request, scenario: flags.settings()?, flags, trace, opened })
    }

    fn command(&self, words: &[&str]) -> String {
        let [name, last @ ..] = words else { return String::new() };
        let own = self.opened.words.iter().cloned().chain(self.flags.words());
        shell_line(
            [name.to_string()]
                .into_iter()
                .chain(own)
                .chain(last.iter().map(|word| word.to_string())),
        )
    }

    /// The baseline: the logged system, or else the command line's node, over the same window.
    fn before(&self) -> Result<Scenario> {
        let Scenario { from, to, .. } = self.scenario.clone();
        let start = Scenario { from, to, ..self.opened.start.settings()? };
        Ok(Plan::new(&start, &self.trace.info)?.unchanged())
    }

    /// Whether the scenario differs from the baseline.
    fn is_what_if(&self) -> Result<bool> {
        let plan = Plan::new(&self.scenario, &self.trace.info)?;
        let start = &self.opened.start;
        Ok(plan.is_what_if() || !(plan.has_own_node() || self.flags.has_the_node_of(start)))
    }

    fn run(&self, scenario: &Scenario, plot: bool) -> Result<Summary> {
        let runner =
            Runner { collect: Collect { plot, ..Collect::default() }, ..Runner::default() };
        runner.run(&Trace::of(self.trace.clone()), scenario)
    }

    fn replay(&self, flags: &PageFlags) -> Result<Summary> {
        self.opened.summary(format!("{flags:?}"), || self.run(&flags.settings()?, false))
    }

    fn replay_before(&self) -> Result<Summary> {
        let window = self.flags.only(|name| ["from", "to"].contains(&name));
        self.opened.summary(format!("before {window:?}"), || self.run(&self.before()?, false))
    }

    fn wide(&self, document: &Document) -> Result<String> {
        passages(document, (self.request.widths[0], CHART_HEIGHT))
    }

    fn half(&self, document: &Document) -> Result<String> {
        passages(document, (self.request.widths[1], CHART_HEIGHT))
    }

    fn controls(&self) -> Result<Value> {
        let before = self.replay_before()?;
        let bare = Plan::new(&Scenario::default(), &self.trace.info)?;
        let mut classes: Vec<_> =
            before.classes.iter().filter(|_| before.detail.has_named_classes).collect();
        classes.sort_by_key(|(_, class)| std::cmp::Reverse(class.jobs.arrived));
        Ok(json!({
            "controls": controls(&before, &bare),
            "classes": classes.iter().map(|class| &class.0).collect::<Vec<_>>(),
            "start": self.opened.start.only(is_what_if),
            "target": suggested_target(&before),
            "places": {"reading": self.wide(&exploration::reading(&before))?},
        }))
    }

    /// The figures that update as a slider moves. They take one replay, or none if it is cached.
    fn figures(&self) -> Result<Value> {
        let baseline =
            self.is_what_if()?.then(|| self.replay_before().map(Box::new)).transpose()?;
        let summary = Summary { baseline, ..self.replay(&self.flags)? };
        let failed = (!summary.checks_hold()).then_some(CHECK_FAILED);
        let warnings: Vec<&str> = failed
            .into_iter()
            .chain(summary.warnings.iter().map(|warning| &*warning.message))
            .collect();
        Ok(json!({
            "command": self.command(&["replay"]),
            "warnings": warnings,
            "places": {
                "verdict": self.wide(&exploration::verdict(&summary))?,
                "figures": self.wide(&exploration::figures(&summary))?,
                "details": self.wide(&exploration::details(&summary))?,
            },
        }))
    }

    /// The charts of the replay, and the figures again with how far to trust them.
    fn charts(&self) -> Result<Value> {
        let collect = Collect { plot: true, ..Collect::default() };
        let runner = Runner { collect, baseline: false, other_reading: true, ranges: true };
        let mut summary = runner.run(&Trace::of(self.trace.clone()), &self.scenario)?;
        summary.baseline = self
            .is_what_if()?
            .then(|| self.run(&self.before()?, true).map(Box::new))
            .transpose()?;
        Ok(json!({
            "stops": window_stops(&summary),
            "places": {
                "figures": self.wide(&exploration::figures(&summary))?,
                "timeline": self.wide(&exploration::timeline(&summary))?,
                "tail": self.half(&exploration::tail(&summary))?,
            },
        }))
    }

    fn curve(&self) -> Result<Value> {
        let summary = self.run(&self.scenario, true)?;
        let curves = study::response_curves(&self.trace, &self.scenario, &summary)?;
        Ok(json!({"places": {"curve": self.half(&exploration::curve(&summary, &curves))?}}))
    }

    fn headroom(&self) -> Result<Value> {
        let Request { vary, target, .. } = self.request;
        let target: Target = target.parse().map_err(|error: Error| error.about("--target"))?;
        let mut others = self.request.what_ifs.clone();
        others.0.retain(|(name, value)| name != vary || value.contains('='));
        let others: Scenario = self.opened.start.with_what_ifs(&others)?.settings()?;
        let found =
            study::headroom(&Trace::of(self.trace.clone()), &others, vary.parse()?, &target)?;
        let now = self.run(&self.scenario.clone().with_target(target), false)?;
        let mut page = headroom_passages(&found);
        page.blocks.splice(..0, exploration::standing(&now).blocks);
        let new = found
            .warnings
            .iter()
            .filter(|warning| now.warnings.iter().all(|own| own.code != warning.code));
        page.blocks
            .extend(new.map(|warning| Passage::Text(Style::Warning, warning.message.clone())));
        Ok(json!({"places": {"headroom": self.half(&page)?}}))
    }

    fn pins(&self) -> Result<Value> {
        let mut pins = Vec::new();
        for pin in &self.request.pins {
            let summary = self.replay(&self.opened.start.with_what_ifs(pin)?)?;
            let window = pin.only(|name| ["from", "to"].contains(&name)).0;
            let name = window.iter().fold(summary.scenario.to_string(), |name, (end, time)| {
                format!("{name}, {end} {time}")
            });
            pins.push((name, summary));
        }
        let rows: Vec<_> = pins.iter().map(|(name, summary)| (name.as_str(), summary)).collect();
        Ok(json!({"places": {"pins": self.wide(&exploration::pinned(&rows))?}}))
    }

    fn steps(&self) -> Result<Value> {
        let walk = walk(&self.trace, &self.scenario)?;
        Ok(
            json!({"outline": walk_outline(&walk), "scenes": scenes(&walk), "places": {"curves": self.half(&walk_charts(&walk))?}}),
        )
    }

    fn report(&self, mut out: OutputFile) -> Result<()> {
        let command = self.command(&["report", "-o", "report.html"]);
        entry_points::report(&Trace::of(self.trace.clone()), &self.scenario, &command)?
            .write_html(&mut out)?;
        out.finish()
    }

    fn per_job(&self, out: OutputFile) -> Result<()> {
        let mut writer = JobWriter::new(out)?;
        Replay::default().run_with_jobs(&Trace::of(self.trace.clone()), &self.scenario, |job| {
            writer.write(job)
        })?;
        writer.into_file()?.finish()
    }
}
