//! Replaying a trace and its shuffles, and asking the formulas.

use rayon::prelude::*;

use super::comparison::{Comparison, ComparisonCurves, Explanation, Plotted};
use super::formulas::Formulas;
use super::load_curves::{REPLAYS, load_curves};
use super::verdict;
use crate::error::Result;
use crate::job::Batch;
use crate::replay::{Collect, Plan, Replay, Run, Scenario, prepare, untapped};
use crate::settings::settings;
use crate::stats::Moments;
use crate::trace::{Loaded, Trace};
use crate::whatif::{ArrivalOrder, Dealing, Reordering, ServiceOrder};

settings! {
    /// Sets a replay beside the formulas that apply to it, and says why they differ.
    #[derive(Clone, Debug, Default)]
    pub struct Compare {
        "Output" {
            /// Also replay the trace at other intensities, for a plot.
            plot: bool = Implied;
        }
    }
}

/// Shuffles of each kind are repeated until about so many jobs have been replayed.
const SHUFFLED_JOBS: u64 = 2_000_000;

/// Sets a replay beside the formulas that apply to it.
///
/// ```
/// use lindley::{Compare, Scenario, Trace, study};
///
/// // Regular arrivals never wait, where M/M/1 at an intensity of a half expects a delay of 1.
/// let trace = Trace::from_jobs((1..=100).map(|job| (2.0 * f64::from(job), 1.0)))?;
/// let compared = study::compare(&trace, &Scenario::default(), &Compare::default())?;
/// let (name, formula) = &compared.models[0];
/// assert_eq!((*name, formula.means.delay.mean), ("M/M/1", Some(1.0)));
/// assert!(compared.verdict.to_string().starts_with("No job was delayed"));
/// # Ok::<(), lindley::Error>(())
/// ```
pub fn compare(trace: &Trace, scenario: &Scenario, options: &Compare) -> Result<Comparison> {
    scenario.refuse_verdicts("compare")?;
    compare_loaded(&*trace.loaded()?, scenario, options.plot)
}

pub(crate) fn compare_loaded(
    as_read: &Loaded,
    scenario: &Scenario,
    wants_plot: bool,
) -> Result<Comparison> {
    let plan = Plan::collecting(
        scenario,
        &as_read.info,
        Collect { only_means: true, ..Collect::default() },
    )?;
    plan.require_one_node("a comparison with the formulas")?;
    let replay = Replay::default().with_plot(true).run(&Trace::of(as_read.clone()), scenario)?;
    // A shuffle keeps the load of the window, so one factor reaches the intensity for all.
    let (trace, plan) = &prepare(as_read, plan)?;
    let progress = &trace.progress;
    let shuffles = (SHUFFLED_JOBS / trace.provenance.jobs.max(1)).clamp(3, 200);
    progress.begin("comparing", 2 * shuffles + 1 + if wants_plot { REPLAYS } else { 0 });

    progress.advance(1);

    let among = jobs_in_window(trace, plan)?;
    let formulas = Formulas::new(trace, &replay, plan.clone())?;
    let (models, caveats) = formulas.predictions(replay.delay.mean);

    let quiet = trace.without_overlap_check();

    let shuffle = |replication| {
        let none = Reordering { seed: scenario.seed, replication, among, ..Reordering::default() };
        shuffled_delays(&quiet, plan, none)
    };
    let (delays, load) = rayon::join(
        || (1..=shuffles).into_par_iter().map(shuffle).collect::<Result<Vec<_>>>(),
        || wants_plot.then(|| load_curves(&quiet, scenario, &replay, &formulas, Plotted::Delay)),
    );
    let delays = delays?;
    let [service, all] = [0, 1]
        .map(|kind| Moments::of(&delays.iter().filter_map(|pair| pair[kind]).collect::<Vec<_>>()));
    let explanation = Explanation {
        as_is: replay.delay.mean,
        service_shuffled: service.mean(),
        all_shuffled: all.mean(),
        all_shuffled_sd: all.sd(),
        shuffles,
    };

    let curves = load.transpose()?.map(|load| ComparisonCurves {
        load,
        tails_differ: !formulas.is_plain_fcfs(),
        tails: formulas.tails(replay.response.max.unwrap_or(0.0)),
    });
    let verdict = verdict::verdict(&replay, &formulas, &models, &explanation);
    let warnings = replay.warnings.iter().cloned().chain(caveats).collect();
    let service_cv = replay.service.cv.map(|_| formulas.service_cv);
    Ok(Comparison { verdict, replay, models, explanation, warnings, service_cv, curves })
}

/// The mean delay with the service times shuffled, and with the gaps shuffled on top of that.
fn shuffled_delays(trace: &Loaded, plan: &Plan, none: Reordering) -> Result<[Option<f64>; 2]> {
    let start = |shuffle| {
        Dealing::new(trace, shuffle)
            .map(|dealing| (dealing, Run::new(plan.clone(), &trace.progress)))
    };
    let mut stages = [
        start(Reordering { service: Some(ServiceOrder::Shuffle), ..none })?,
        start(Reordering { arrivals: Some(ArrivalOrder::Shuffle), ..none })?,
    ];
    for jobs in trace.read() {
        let mut jobs = jobs?;
        for (dealing, run) in &mut stages {
            dealing.deal(&mut jobs)?;
            run.feed(&jobs, &mut untapped)?;
        }
    }
    trace.progress.advance(2);
    let [service, all] =
        stages.map(|(_, mut run)| run.drain(&mut untapped).map(|()| run.means()[0]));
    Ok([service?, all?])
}

/// Shuffling only these keeps a narrowed window's own load.
fn jobs_in_window(trace: &Loaded, plan: &Plan) -> Result<Option<[u64; 2]>> {
    if plan.node.window.is_whole() {
        return Ok(None);
    }
    let mut first = 0;
    let mut end = 0;
    let mut scratch = Batch::default();
    for batch in trace.read() {
        let rows =
            plan.node.window.rows(&plan.what_ifs.scaling.apply(&batch?, &mut scratch).arrival);
        first += rows.start as u64;
        end += rows.end as u64;
    }
    Ok(Some([first, end]))
}
