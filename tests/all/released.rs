//! What worked with a release still works: its files, its command lines and its library.

#[path = "../released/97d34d8/program.rs"]
mod examples_of_the_second;

use std::path::Path;

use lindley::*;
use serde_json::Value;

use crate::harness::{Folder, assert_near, run_in};

/// Every key and value that `was` has is in `now`. What was undefined may have become defined.
fn assert_kept(was: &Value, now: &Value, at: &str) {
    match was {
        Value::Object(members) => members.iter().for_each(|(key, was)| {
            let now = now.get(key).unwrap_or_else(|| panic!("{at}: no {key}"));
            assert_kept(was, now, &format!("{at}.{key}"));
        }),
        Value::Array(items) => (0..items.len())
            .for_each(|index| assert_kept(&items[index], &now[index], &format!("{at}.{index}"))),
        Value::Number(_) => assert_near(now.as_f64().expect(at), was.as_f64().unwrap(), 1e-7, at),
        Value::Null => {}
        _ => assert_eq!(now, was, "{at}"),
    }
}

#[test]
fn the_files_and_command_lines_of_the_first_give_what_they_gave() {
    assert_answers_kept("tests/released");
}

#[test]
fn the_files_and_command_lines_of_the_second_give_what_they_gave() {
    assert_answers_kept("tests/released/97d34d8");
}

fn assert_answers_kept(folder: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    for answer in std::fs::read_to_string(folder.join("answers.jsonl")).unwrap().lines() {
        let answer: Value = serde_json::from_str(answer).unwrap();
        let line = answer["line"].as_str().unwrap();
        if !cfg!(feature = "parquet") && (line.contains(".parquet") || line.contains(".arrow")) {
            continue;
        }
        let ran = run_in(&folder, line, Vec::new());
        assert_eq!(ran.status, answer["status"], "{ran:?}");
        for flag in answer["flags"].as_array().into_iter().flatten() {
            assert!(ran.stdout.split_whitespace().any(|word| word == flag), "{line}: no {flag}");
        }
        if let Some(was) = answer.get("json") {
            assert_kept(was, &ran.json().value, line);
        }
    }
}

#[test]
fn a_program_on_the_library_of_the_first_runs() -> Result<()> {
    // The delays are 0, 2 and 3; on two servers, 0, 0 and 1.
    let trace = Trace::from_jobs([(0.0, 3.0), (1.0, 2.0), (2.0, 2.0)])?.load()?;
    let mut scenario = Scenario::default();
    let lists = Lists::default().with("servers", "1,2").showing("delay.max");
    let rows: Report = sweep(&trace, &scenario, &lists)?;
    assert_eq!(rows.number("rows.1.delay.max"), Some(1.0));
    let fewest: Report = headroom(&trace, &scenario, Vary::Servers, &"delay.max<=1".parse()?)?;
    assert_eq!(fewest.number("limit.value"), Some(2.0));
    let compared: Report = Compare::default().run(&trace, &scenario)?;
    assert_eq!(compared.number("replay.delay.max"), Some(3.0));
    let fitted: Report = Fit::default().run(&trace, &scenario)?;
    assert_eq!(fitted.number("jobs"), Some(3.0));
    report(&trace, &scenario, "a command")?.write_html(Vec::new())?;

    scenario.set("scale-service", "2")?;
    scenario.discipline = Some(Discipline::ranked("last", |job: &Candidate<'_>| -job.arrival()));
    let folder = Folder::with("");
    let mut writer = JobWriter::new(OutputFile::create(folder.path("jobs.csv"))?)?;
    let mut completions = Vec::new();
    Replay::default().run_with_jobs(&trace, &scenario, |job: &JobRecord<'_>| {
        completions.extend(job.completion());
        writer.write(job)
    })?;
    writer.into_file()?.finish()?;
    assert_eq!(completions, [6.0, 14.0, 10.0]);
    let again: Summary = replay(&Trace::open(folder.path("jobs.csv")), &Scenario::default())?;
    assert_eq!(Report::from(again).number("service.max"), Some(6.0));

    let mut station: Model = "M/M/1".parse()?;
    station.arrival_rate = Some(0.75);
    station.service_mean = Some(1.0);
    assert_eq!(model(&station, &Lists::default())?.number("intensity"), Some(0.75));
    let closed: Network = "population = 1\n[[station]]\nname = 'cpu'\ndemand = 4".parse()?;
    assert_eq!(network(&closed, &Lists::default())?.number("throughput"), Some(0.25));
    assert_eq!(laws(&[("throughput", 4.0), ("response", 2.0)])?.number("in_node"), Some(8.0));

    let mut workload = Workload::default();
    workload.interarrival = Some("const:2".parse()?);
    workload.service = Some("const:1".parse()?);
    workload.jobs = Some(10);
    let simulated: Report = Simulate::default().run(&workload, &Scenario::default())?;
    assert_eq!(simulated.number("response.mean"), Some(1.0));
    Ok(())
}

/// Compiles only while each public field keeps its name and its type.
macro_rules! fields {
    ($($owner:ty { $($($field:ident)+: $kind:ty),+ })+) => {
        $($($(const _: fn($owner) -> $kind = |owner| owner.$field;)+)+)+
    };
}

fields! {
    Scenario {
        order_service: Option<ServiceOrder>, order_arrivals: Option<ArrivalOrder>,
        scale_rate scale_service intensity: Option<f64>, discipline: Option<Discipline>,
        quantum patience close from to: Option<Time>, servers: Option<u32>, speeds: Vec<f64>,
        capacity seed: Option<u64>, vacation: Option<Distribution>
    }
    ReadOptions {
        arrival interarrival service start delay completion response priority by: Option<String>,
        time_format encoding pattern preset sheet: Option<String>, filters: Vec<String>,
        time_unit duration_unit: Option<Unit>, decimal_mark: Option<DecimalMark>,
        logged_as: Option<LoggedAs>, logged_servers: Option<u32>, origin: Option<Origin>,
        seed: Option<u64>, spread skip_bad_rows sort: bool, progress: Progress
    }
    Replay { at: Vec<Time>, bucket: Option<Time>, plot: bool, confidence: Option<f64> }
    Compare { plot: bool }
    Fit { test_interarrival test_service: Option<Distribution> }
    Workload {
        interarrival service: Option<Distribution>, rate_profile: Option<RateProfile>,
        jobs seed: Option<u64>, duration: Option<Time>, generator: Generator, progress: Progress
    }
    Simulate {
        replications: Option<usize>, interval_width: Option<Time>, confidence: Option<f64>,
        warmup: Option<Warmup>, antithetic control_variate: bool
    }
    Model {
        arrival_rate arrival_cv service_mean service_rate service_cv: Option<f64>,
        vacation_mean vacation_cv cdf at: Option<f64>, interarrival service: Option<Distribution>,
        discipline: Option<String>, classes: Vec<ModelClass>, births deaths: Vec<f64>,
        states: Option<usize>, plot: bool
    }
    Network {
        population states: Option<usize>, arrival_rate: Option<f64>, method: Method,
        target: Option<Target>, steps plot: bool
    }
    Summary {
        unit: Option<&'static str>, jobs: Counts, window: Period, interarrival: Gaps,
        service delay response: Times, in_node in_queue: Level, busy_periods: BusyPeriods,
        arrival_rate service_rate throughput intensity utilization: Option<f64>,
        classes: Vec<(String, Class)>, checks: Vec<Check>, warnings: Vec<Warning>
    }
    Counts { arrived completed lost abandoned delayed skipped: u64 }
    Period { length: f64, overtime: Option<f64> }
    Gaps { mean sd cv: Option<f64> }
    Times { mean sd cv min max p50 p90 p95 p99 p999: Option<f64> }
    Level { mean: Option<f64>, max: u64, distribution: Option<Vec<f64>> }
    BusyPeriods { count: u64, mean_length mean_jobs: Option<f64> }
    Class { jobs: Counts, delay response: Times }
    Check { name: &'static str, left right: Option<f64>, ok: bool }
    Warning { code: &'static str, message: String }
}

/// Compiles only while these can still be copied, compared and sent to another thread.
const _: () = {
    const fn is_plain<T: Copy + PartialEq + serde::Serialize>() {}
    const fn is_shareable<T: Send + Sync>() {}
    is_plain::<(Counts, Gaps, Times, BusyPeriods, Class)>();
    is_shareable::<(Trace, Scenario, ReadOptions, Summary, Report, Model, Network, Error)>();
};
