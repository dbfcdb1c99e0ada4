//! All the studies of one trace, for the HTML report.

use serde::Serialize;

use super::compare::{Comparison, compare_loaded};
use super::fit::{Fit, Fits, fit_loaded};
use super::headroom::{Headroom, Vary, headroom};
use super::sweep::sweep_with;
use crate::error::Result;
use crate::query::{Lists, Rows};
use crate::replay::{Collect, Plan, Runner, Scenario, Summary, add_ranges, prepare};
use crate::time::Decimal;
use crate::trace::{Loaded, Trace};
use crate::warning::Warning;

/// Further groups get only a line in the overview, which keeps the page small.
const MOST_IN_FULL: usize = 5;
/// Each load of the sweep is drawn until about so many jobs have been replayed.
const SWEPT_JOBS: u64 = 100_000;

#[derive(Debug, Serialize)]
pub(crate) struct FullStudy {
    /// The command that made it.
    pub command: String,
    pub parts: Vec<GroupStudy>,
    pub warnings: Vec<Warning>,
}

/// The trace, or one of its groups.
#[derive(Debug, Serialize)]
pub(crate) struct GroupStudy {
    pub group: Option<String>,
    pub replay: Summary,
    #[serde(skip)]
    pub studies: Option<Studies>,
}

#[derive(Debug)]
pub(crate) struct Studies {
    pub comparison: Comparison,
    pub fits: Fits,
    /// How far traffic can grow, if there is a target and a what-if can be asked.
    pub headroom: Option<Headroom>,
    /// `None` where a what-if would need the logged servers.
    pub what_ifs: Option<[Rows<Summary>; 2]>,
}

pub(crate) fn full_study(trace: &Trace, scenario: &Scenario, command: &str) -> Result<FullStudy> {
    let groups = if trace.has_groups() {
        trace.groups()?.into_iter().map(|(name, group)| (Some(name), group)).collect()
    } else {
        vec![(None, trace.load()?)]
    };
    let mut parts = Vec::new();
    for (group, trace) in groups {
        let loaded = trace.loaded()?;
        if parts.len() >= MOST_IN_FULL {
            parts.push(GroupStudy {
                group,
                replay: Runner::default().run(&trace, scenario)?,
                studies: None,
            });
            continue;
        }
        let studies = studies(&trace, &loaded, scenario)?;
        parts.push(GroupStudy {
            group,
            replay: studies.comparison.replay.clone(),
            studies: Some(studies),
        });
    }
    let each =
        parts.iter().map(|part| (part.group.clone().unwrap_or_default(), part.warnings().to_vec()));
    let warnings = Warning::gathered(each, |name, more| {
        if more == 0 {
            format!("group {name:?}")
        } else {
            format!("group {name:?} and {more} more")
        }
    });
    Ok(FullStudy { command: command.into(), parts, warnings })
}

/// They run side by side, since each alone would at times leave a core idle.
fn studies(trace: &Trace, loaded: &Loaded, scenario: &Scenario) -> Result<Studies> {
    let what_if = |base: &Scenario, lists: Lists| {
        let is_sound = loaded.provenance.unexplained_overlap.is_none();
        let runner =
            Runner { collect: Collect::no_classes(), other_reading: true, ..Runner::default() };
        is_sound.then(|| sweep_with(trace, base, &lists, runner)).transpose()
    };
    let draws = (SWEPT_JOBS / loaded.provenance.jobs).clamp(1, 20) as usize;
    let replications = scenario.replications.or(Some(draws).filter(|&draws| draws > 1));
    let replicated = Scenario { replications, ..scenario.clone() };
    let (compared, (by_discipline, fits)) = rayon::join(
        || {
            let comparison = compare_loaded(loaded, scenario, true)?;
            let mut by_load = what_if(&replicated, loads(scenario, &comparison.replay))?;
            // Only the heaviest load is shown with its range.
            if let Some(Ok(heaviest)) = by_load.as_mut().and_then(|rows| rows.results.last_mut()) {
                add_ranges(
                    heaviest,
                    &Plan::new(&heaviest.scenario.scenario, &loaded.info)?,
                    loaded,
                )?;
            }
            Ok((comparison, by_load))
        },
        || {
            rayon::join(
                || what_if(scenario, disciplines(loaded, scenario)),
                || {
                    let (jobs, plan) = prepare(loaded, Plan::new(scenario, &loaded.info)?)?;
                    fit_loaded(&Fit::default(), &jobs, &plan)
                },
            )
        },
    );
    let (comparison, by_load) = Result::<_>::from(compared)?;
    let target =
        scenario.target.as_ref().filter(|_| by_load.is_some() && scenario.intensity.is_none());
    let of_traffic = |target| {
        headroom(trace, &Scenario { traffic: None, ..replicated.clone() }, Vary::Traffic, target)
    };
    let headroom = target.map(of_traffic).transpose()?;
    Ok(Studies {
        comparison,
        headroom,
        fits: fits?,
        what_ifs: by_load.zip(by_discipline?).map(Into::into),
    })
}

impl GroupStudy {
    pub fn warnings(&self) -> &[Warning] {
        self.studies.as_ref().map_or(&self.replay.warnings, |studies| &studies.comparison.warnings)
    }
}

/// Round steps of load, up to where the node saturates.
fn loads(scenario: &Scenario, replay: &Summary) -> Lists {
    let (name, today) = match scenario.intensity {
        Some(intensity) => ("intensity", intensity),
        None => ("traffic", scenario.traffic.unwrap_or(1.0)),
    };
    // Traffic is made job by job, so a nearly idle node is not swept all the way.
    let least =
        if name == "traffic" { (replay.jobs.arrived as f64 / 2e6).clamp(0.02, 0.8) } else { 1e-6 };
    let intensity = replay.intensity.filter(|&intensity| intensity > 0.0).unwrap_or(0.5);
    let furthest = today / intensity.clamp(least, 1.0);
    let exponent = (furthest / 10.0).log10().floor() as i32;
    let step = [1, 2, 5, 10]
        .map(|first| Decimal::new(first, exponent))
        .into_iter()
        .find(|step| 14.0 * step.to_f64() >= furthest)
        .unwrap_or(Decimal::ONE);
    let mut values: Vec<f64> = (1..)
        .map(|count| (step * Decimal::from(count)).to_f64())
        .take_while(|&value| value <= furthest)
        .chain([today])
        .collect();
    values.retain(|value| (1e-30..=1e30).contains(value));
    values.sort_by(f64::total_cmp);
    values.dedup();
    Lists::default().with(name, &values.iter().map(f64::to_string).collect::<Vec<_>>().join(","))
}

fn disciplines(trace: &Loaded, scenario: &Scenario) -> Lists {
    let may_preempt = scenario.speeds.is_empty();
    let has_classes = trace.info.schema.priority && trace.provenance.missing_priority.is_none();
    let names = [
        ("fcfs", true),
        ("lcfs", true),
        ("siro", true),
        ("sjf", true),
        ("priority", has_classes),
        ("priority-resume", has_classes && may_preempt),
        ("srpt", may_preempt),
        ("ps", may_preempt),
        ("rr", scenario.quantum.is_some()),
    ];
    Lists::default().with(
        "discipline",
        &names.iter().filter(|name| name.1).map(|name| name.0).collect::<Vec<_>>().join(","),
    )
}
