//! Which distributions describe a trace, and whether its jobs are independent.

use serde::Serialize;

use crate::distribution::{Distribution, Purpose, Random};
use crate::error::Result;
use crate::job::{BATCH, Batch};
use crate::replay::{Plan, Scenario, prepared};
use crate::settings::settings;
use crate::stats::{Dispersion, FEWEST, Series};
use crate::time::{Decimal, gcd};
use crate::trace::{Assumption, Loaded, Reading, Trace};
use crate::warning::Warning;
use crate::words::{counted, thousands};

/// Of a longer trace, about so many jobs are fitted.
const MOST_JOBS: u64 = 200_000;

settings! {
    /// Fits distributions to a trace's gaps and service times, and tests them for independence.
    #[derive(Clone, Debug, Default)]
    pub struct Fit {
        "Tests" {
            /// Also test the gaps against this.
            test_interarrival: Option<Distribution> = Text "DIST";
            /// Also test the service times against this.
            test_service: Option<Distribution> = Text "DIST";
        }
    }
}

/// The distributions that describe a trace's jobs.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fits {
    /// `Some("s")` if the trace has a unit.
    pub unit: Option<&'static str>,
    /// The jobs inside the window.
    pub jobs: u64,
    /// How many of them were looked at, if not all.
    pub sampled: Option<usize>,
    /// The gaps between arrivals.
    pub interarrival: Series,
    /// The service times.
    pub service: Series,
    pub(crate) counts: Dispersion,
    /// The command that imitates the trace.
    pub generate: Option<String>,
    pub(crate) reading: Reading,
    pub(crate) assumptions: Vec<Assumption>,
    /// What its reader should know.
    pub warnings: Vec<Warning>,
}

/// Fits a trace, after the what-ifs of `scenario` and inside its window.
///
/// ```
/// use lindley::{Fit, Scenario, Trace, study};
///
/// let trace = Trace::from_jobs((1..=100).map(|job| (f64::from(job * job), 3.0)))?;
/// let fits = study::fit(&trace, &Scenario::default(), &Fit::default())?;
/// assert_eq!((fits.service.best, fits.interarrival.mean), (Some("const"), Some(100.0)));
/// # Ok::<(), lindley::Error>(())
/// ```
pub fn fit(trace: &Trace, scenario: &Scenario, options: &Fit) -> Result<Fits> {
    let loaded = prepared(trace, scenario)?;
    trace.progress().begin("fitting", 0);
    let mut fits = fit_loaded(options, &loaded, scenario)?;
    let plan = Plan::new(scenario, &loaded.info, &[])?;
    let node = Scenario {
        servers: scenario.servers.filter(|_| scenario.intensity.is_none()),
        ..scenario.clone()
    };
    if node.discipline.is_some()
        || node.servers.is_some()
        || !node.speeds.is_empty()
        || node.vacation.is_some()
        || !plan.node.is_unlimited()
    {
        fits.warnings.push(Warning::new(
            "no_effect",
            "a fit is of the jobs as they arrive, so the flags of the node have no effect on it",
        ));
    }
    fits.warnings.splice(
        0..0,
        loaded.provenance.warnings.iter().cloned().chain(plan.check_overlap(&loaded.provenance)?),
    );
    Ok(fits)
}

/// The step of which all these counts of ticks are multiples, or a tick if they are not whole.
fn common_step(ticks: &[f64]) -> f64 {
    let is_whole = |&ticks: &f64| ticks.fract() == 0.0 && ticks < 2f64.powi(63);
    if ticks.iter().all(is_whole) {
        ticks.iter().fold(0, |step, &ticks| gcd(step, ticks as u64)).max(1) as f64
    } else {
        1.0
    }
}

/// Between stamps that are coarse beside the mean gap, a difference is no rounded gap: it mostly
/// tells where a stamp ends. These are the gaps with each arrival put anywhere within its stamp.
fn spread_gaps(gaps: &[f64], step: f64, seed: Option<u64>) -> Option<Vec<f64>> {
    let count = gaps.len() as f64;
    let total = gaps.iter().sum::<f64>();
    let ties = gaps.iter().filter(|&&gap| gap == 0.0).count() as f64;
    if ties < (0.15 * count).max(10.0) || total == 0.0 || total > 2.5 * step * count {
        return None;
    }
    let mut random = Random::new(seed, Purpose::Spread, 1);
    let mut stamp = 0.0;
    let arrival = |gap: &f64| {
        stamp += gap;
        stamp + step * random.unit()
    };
    let mut arrivals: Vec<f64> = [0.0].iter().chain(gaps).map(arrival).collect();
    arrivals.sort_unstable_by(f64::total_cmp);
    Some(arrivals.windows(2).map(|pair| pair[1] - pair[0]).collect())
}

pub(super) fn fit_loaded(options: &Fit, trace: &Loaded, scenario: &Scenario) -> Result<Fits> {
    let mut plan = Plan::new(scenario, &trace.info, &[])?;
    plan.reach_intensity(trace)?;
    let clock = plan.clock;
    let scaling = plan.scaling;
    let window = plan.node.window;
    for (flag, given) in [
        ("--test-interarrival", &options.test_interarrival),
        ("--test-service", &options.test_service),
    ] {
        given.iter().try_for_each(|given| clock.check_unit(flag, given, given.has_unit))?;
    }
    // Shows `visit` each batch as it was read, with the rows that the what-ifs put inside the
    // window.
    let pass = |visit: &mut dyn FnMut(&Batch, std::ops::Range<usize>)| {
        let mut scratch = Batch::default();
        trace.read().try_for_each(|batch| {
            batch.map(|batch| {
                visit(&batch, window.rows(&scaling.apply(&batch, &mut scratch).arrival))
            })
        })
    };
    let mut jobs = 0;
    let mut span = None;
    pass(&mut |batch, rows| {
        jobs += rows.len() as u64;
        if let [first, .., last] | [first @ last] = batch.arrival[rows] {
            span = Some((span.map_or(first, |(first, _)| first), last));
        }
    })?;

    // Whole batches, evenly spaced, so that neighbours stay neighbours.
    let share = (MOST_JOBS as f64 / jobs.max(1) as f64).min(1.0);
    let mut owed = BATCH as f64;
    let mut gaps = Vec::new();
    let mut services = Vec::new();
    let mut previous = (!clock.starts_at_first).then_some(0.0);
    pass(&mut |batch, rows| {
        owed += share * rows.len() as f64;
        if owed >= rows.len() as f64 {
            owed -= rows.len() as f64;
            gaps.extend(rows.clone().filter_map(|row| {
                Some(
                    batch.arrival[row]
                        - row.checked_sub(1).map(|before| batch.arrival[before]).or(previous)?,
                )
            }));
            services.extend_from_slice(&batch.service[rows]);
        }
        previous = batch.arrival.last().copied();
    })?;

    // Intervals of about ten arrivals, and of whole steps of the stamps.
    let (first, last) = span.unwrap_or_default();
    let gap_step = common_step(&gaps);
    let width =
        ((last - first) / (jobs as f64 / 10.0).clamp(4.0, 10_000.0) / gap_step).round().max(1.0)
            * gap_step;
    let mut counts =
        vec![0.0; if jobs as usize >= 4 * FEWEST { ((last - first) / width) as usize } else { 0 }];
    pass(&mut |batch, rows| {
        batch.arrival[rows].iter().for_each(|arrival| {
            counts
                .get_mut(((arrival - first) / width) as usize)
                .into_iter()
                .for_each(|count| *count += 1.0)
        })
    })?;

    let unit = clock.in_seconds.then_some("s");
    let series = |ticks: &[f64], step: f64, factor: f64, given: &Option<Distribution>| {
        let values: Vec<f64> = ticks.iter().map(|ticks| clock.units(ticks * factor)).collect();
        Series::new(
            &values,
            clock.units(step * factor),
            unit.unwrap_or(""),
            given.as_ref(),
            scenario.seed,
        )
    };
    let is_discrete =
        options.test_interarrival.as_ref().is_some_and(|given| given.law.atoms().is_some());
    let spread = spread_gaps(&gaps, gap_step, scenario.seed).filter(|_| !is_discrete);
    let (gaps, step) = spread.as_ref().map_or((&gaps, gap_step), |gaps| (gaps, 1e-9 * gap_step));
    let (interarrival, service) = rayon::join(
        || series(gaps, step, scaling.arrival, &options.test_interarrival),
        || series(&services, common_step(&services), scaling.service, &options.test_service),
    );
    trace.progress.check()?;
    let imitation = |series: &Series| match series.best? {
        "const" => Some(format!(
            "const:{}{}",
            Decimal::from_f64(series.data.points[0].0)?,
            unit.unwrap_or("")
        )),
        _ => series.ranked().first()?.distribution.clone(),
    };
    let sampled = Some(services.len()).filter(|&count| (count as u64) < jobs);
    let mut warnings = Vec::new();
    if spread.is_some() {
        let message = "many jobs share a stamp, so the gaps were fitted with the arrivals spread \
                       at random within their stamps; finer bursts cannot be seen";
        warnings.push(Warning::new("spread_stamps", message));
    }
    warnings.extend(sampled.map(|count| {
        Warning::new(
            "sampled",
            format!(
                "the fits are of a sample of {} of the {}, in runs spread evenly over the trace",
                thousands(count as u64),
                counted(jobs, "job")
            ),
        )
    }));
    warnings.extend(
        (interarrival.count.min(service.count) < FEWEST)
            .then(|| Warning::new("too_few", format!("a fit needs {FEWEST} values at least"))),
    );
    Ok(Fits {
        unit,
        jobs,
        sampled,
        warnings,
        generate: imitation(&interarrival).zip(imitation(&service)).map(|(gaps, service)| {
            format!("lindley generate --interarrival {gaps} --service {service} -n {jobs}")
        }),
        counts: Dispersion::new(&counts, clock.units(width * scaling.arrival)),
        interarrival,
        service,
        reading: trace.provenance.reading.clone(),
        assumptions: trace.provenance.assumptions.clone(),
    })
}
