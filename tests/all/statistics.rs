//! `generate`, `simulate`, `--confidence` and `fit`.

use lindley::{Fit, Replay, Report, Scenario, Simulate, Trace, Workload};

use crate::harness::*;

fn generated(flags: &str) -> String {
    run(&format!("generate {flags}"), "").ok()
}

fn simulated(flags: &str) -> Json {
    json(&format!("simulate {flags}"), "")
}

/// Leemis and Park's program ssq2 prints these, to two decimals.
#[test]
fn the_textbooks_generator_gives_the_textbooks_numbers() {
    let trace = generated(
        "--rng lehmer48271 --seed 123456789 --interarrival exp:2 --service uniform:1,2 -n 10000",
    );
    json("replay -", trace).near(
        1e-4,
        &[
            ("interarrival.mean", 2.0161),
            ("response.mean", 3.8597),
            ("delay.mean", 2.3616),
            ("in_node.mean", 1.9143),
            ("utilization", 0.743),
        ],
    );
    // From 7, x ← 5x + 3 mod 16 gives 6, 1, 8, 11.
    assert_eq!(
        generated(
            "--rng lcg:5,3,16 --seed 7 --interarrival uniform:0,16 --service uniform:0,16 -n 2"
        ),
        "arrival,service\n6.000000,1.000000\n14.000000,11.000000\n"
    );
}

#[test]
fn the_sample_traces_are_what_their_commands_give() {
    for (name, content) in [("shop.csv", SHOP), ("rush.csv", include_str!("../../data/rush.csv"))] {
        let line =
            include_str!("../../data/README.md").lines().find(|line| line.contains(name)).unwrap();
        assert_eq!(
            generated(
                line.split('`').find_map(|part| part.strip_prefix("lindley generate")).unwrap()
            ),
            content
        );
    }
}

#[test]
fn arrivals_and_service_have_a_stream_each() {
    let column = |gaps, service, name| {
        run(&format!("generate --interarrival {gaps} --service {service} -n 50"), "").column(name)
    };
    assert_eq!(column("exp:1", "exp:1", "arrival"), column("exp:1", "gamma:3,2", "arrival"));
    assert_eq!(column("exp:1", "exp:1", "service"), column("hyper:1,2", "exp:1", "service"));
}

#[test]
fn what_is_generated_replays_with_no_flags() {
    let changing =
        generated("--rate-profile 0=1,1000=0,1500=9 --duration 2000 --service const:0.01");
    for (window, expected) in
        [("--to 1000", 1000.0), ("--from 1000 --to 1500", 0.0), ("--from 1500", 4500.0)]
    {
        json(&format!("replay in {window}"), &changing).near(0.1, &[("jobs.arrived", expected)]);
    }
    json("replay -", generated("--interarrival const:0.1 --service const:0.1 -n 300000"))
        .has(&[("jobs.delayed", 0.0), ("window.length", 30_000.1)]);
    assert_eq!(
        json("replay -", generated("--interarrival exp:3ns --service const:1ns -n 9"))
            .has(&[("service.mean", 1e-9)])
            .at("unit"),
        "s"
    );
    let folder = Folder::with("minutes\n2\n2\n5\n");
    folder.run("generate --interarrival const:9 --service empirical:in -n 9000 -o t.csv").ok();
    folder.json("replay t.csv").near(0.02, &[("service.mean", 3.0), ("service.max", 5.0)]);
    folder
        .run("generate --interarrival const:9 --service empirical:in -n 9 -o in")
        .fails(2, &["over an input"]);
}

#[test]
fn senseless_work_is_refused() {
    for (flags, word) in [
        ("--interarrival exp:1 --service hyper:1,0.5 -n 5", "cv"),
        ("--interarrival exp:0 --service exp:1 -n 5", "above 0"),
        ("--interarrival beta:1,2 --service exp:1 -n 5", "weibull"),
        ("--interarrival exp:1 --service discrete:1=0.5,2=0.4 -n 5", "sum"),
        ("--interarrival const:0 --service exp:1 --duration 5", "limit"),
        ("--rate-profile 0=1,5=0 --service exp:1 -n 50", "--duration"),
        ("--interarrival exp:1s --service exp:1 -n 5", "units"),
        ("--interarrival exp:1 --service exp:1", "-n"),
        ("--interarrival exp:1 --service exp:1 -n 5 --rng lehmer16807 --seed 0", "--seed"),
    ] {
        run(&format!("generate {flags}"), "").fails(2, &[word]);
    }
}

/// Published results of the JMT simulator, good to about 3%.
#[test]
fn simulations_agree_with_another_simulator() {
    for (gaps, service, [fcfs, ps]) in [
        ("exp:1.25", "erlang:4,1", [3.5016, 5.031]),
        ("erlang:4,1.25", "hyper:1,2", [9.1904, 4.1592]),
        ("hyper:1.25,2", "erlang:4,1", [9.0071, 13.8811]),
    ] {
        for (discipline, response) in [("fcfs", fcfs), ("lcfs", fcfs), ("ps", ps)] {
            let queue =
                format!("--interarrival {gaps} --service {service} --discipline {discipline}");
            simulated(&format!("{queue} -n 250000 --replications 4"))
                .near(0.06, &[("response.mean", response), ("jobs.completed", 1e6)]);
        }
    }
    simulated("--interarrival exp:5 --service gamma:3.5,0.3 --vacation hyper:1,2 -n 100000")
        .near(0.03, &[("delay.mean", 6.95083333333)]);
}

#[test]
fn one_replication_is_the_replay_of_the_generated_trace() {
    let jobs = "--interarrival exp:1 --service lognormal:1.5,1 -n 5000 --seed 3";
    let replayed = json("replay in --servers 2", generated(jobs));
    simulated(&format!("{jobs} --servers 2 --replications 1"))
        .has(&["delay.mean", "in_node.mean"].map(|path| (path, replayed.number(path))))
        .undefined("intervals.delay.mean.width");
}

#[test]
fn the_stopping_rule_and_the_warm_up() {
    let result = simulated(
        "--interarrival exp:2 --service exp:1 -n 10000 --warmup auto --interval-width 0.02",
    );
    assert!(
        result.near(0.015, &[("response.mean", 2.0)]).number("intervals.response.mean.width")
            <= 0.02
            && result.number("replications") > 40.0
    );
    simulated("--interarrival exp:2 --service exp:1 -n 1000 --warmup 300")
        .has(&[("jobs.completed", 7000.0)]);
    run("simulate --interarrival exp:1 --service exp:2 -n 1000 --interval-width 0.001", "")
        .fails(1, &["cannot be reached", "limit"]);
    assert_eq!(
        simulated("--interarrival exp:1 --service exp:2 -n 1000 --warmup auto").warnings(),
        ["unsettled", "overload"]
    );
}

fn mm1(jobs: u64, seed: u64) -> Workload {
    let mut workload = Workload::default();
    (workload.interarrival, workload.service) =
        (Some("exp:2".parse().unwrap()), Some("exp:1".parse().unwrap()));
    (workload.jobs, workload.seed) = (Some(jobs), Some(seed));
    workload
}

fn loaded(workload: &Workload) -> Trace {
    let mut text = Vec::new();
    workload.write_csv(&mut text).unwrap();
    Trace::open(Folder::with(text).path("in")).load().unwrap()
}

/// Of 300, about 285 ± 4 should cover the true mean response of 2.
#[track_caller]
fn assert_covers(report: impl Fn(u64) -> Report) {
    let ends = (0..300).map(report).filter_map(|report| {
        report
            .number("intervals.response.mean.low")
            .zip(report.number("intervals.response.mean.high"))
    });
    let (given, covering) = ends.fold((0, 0), |(given, covering), (low, high)| {
        (given + 1, covering + i32::from(low < 2.0 && 2.0 < high))
    });
    assert!(
        given >= 285 && (0.91..0.985).contains(&(f64::from(covering) / f64::from(given))),
        "{covering} of {given}"
    );
}

#[test]
fn intervals_cover_the_true_mean_as_often_as_they_say() {
    for (antithetic, control_variate) in [(false, false), (true, true)] {
        let mut simulate = Simulate::default();
        (simulate.antithetic, simulate.control_variate) = (antithetic, control_variate);
        assert_covers(|seed| simulate.run(&mm1(1500, seed), &Scenario::default()).unwrap());
    }
}

/// The mean response of M/M/1 is 1 / (1 − ρ). Near the limits on length, only quiet runs get one.
#[test]
fn an_interval_of_one_replay_covers_wherever_it_is_given() {
    let replay = Replay::default().with_confidence(0.95);
    for (intensity, jobs, fewest_given) in
        [(0.5, 900, 20), (0.5, 1000, 80), (0.8, 10_000, 200), (0.5, 12_000, 285)]
    {
        let (mut given, mut covering, mut widest) = (0, 0, 0.0_f64);
        for seed in 0..300 {
            let gaps = format!("exp:{}", 1.0 / intensity).parse().unwrap();
            let trace = loaded(&mm1(jobs, seed).with_interarrival(gaps));
            let report = Report::from(replay.run(&trace, &Scenario::default()).unwrap());
            let end = |which| report.number(&format!("intervals.response.mean.{which}"));
            let Some((low, high)) = end("low").zip(end("high")) else { continue };
            given += 1;
            covering += i32::from((low..high).contains(&(1.0 / (1.0 - intensity))));
            widest = widest.max(high / low);
        }
        assert!(given >= fewest_given && 100 * covering >= 92 * given, "{covering} of {given}");
        assert!(widest < 3.0, "{widest} at {intensity}");
    }
}

#[test]
fn there_is_no_interval_for_a_short_or_trending_trace() {
    for trace in [TEN_JOBS.into(), generated("--interarrival exp:1 --service exp:1.2 -n 20000")] {
        assert!(
            json("replay in --confidence 0.95", trace)
                .undefined("intervals.response.mean.width")
                .warnings()
                .contains(&"no_interval")
        );
    }
}

#[test]
fn both_variance_reductions_reduce_it() {
    let run = |flag: &str| {
        simulated(&format!(
            "--interarrival exp:2 --service exp:1 -n 200 --replications 4000 {flag}"
        ))
    };
    let plain = run("").number("intervals.response.mean.width");
    for name in ["antithetic", "control_variate"] {
        let reduced = run(&format!("--{}", name.replace('_', "-")));
        let saved = 1.0 - (reduced.number("intervals.response.mean.width") / plain).powi(2);
        assert!(
            saved > 0.15
                && (reduced.number(&format!("variance_saved.{name}")) - saved).abs() < 0.12,
            "{name}: {saved}"
        );
    }
}

#[test]
fn each_family_is_found_with_its_parameters() {
    for (given, parameters) in [
        ("lognormal:0.5,2", [("mean", 0.5), ("cv", 2.0)]),
        ("gamma:2,1.5", [("mean", 2.0), ("cv", 1.5)]),
        ("erlang:3,2", [("k", 3.0), ("mean", 2.0)]),
        ("hyper:1,3", [("mean", 1.0), ("cv", 3.0)]),
        ("weibull:0.6,2", [("shape", 0.6), ("scale", 2.0)]),
        ("pareto:2.5,3", [("shape", 2.5), ("min", 3.0)]),
        ("uniform:1,4", [("a", 1.0), ("b", 4.0)]),
    ] {
        let (family, fits) = (
            given.split(':').next().unwrap(),
            json("fit -", generated(&format!("--interarrival const:1 --service {given} -n 10000"))),
        );
        parameters.iter().for_each(|(name, value)| {
            _ = fits.near(0.06, &[(&format!("service.fits.{family}.parameters.{name}"), *value)])
        });
        assert!(
            fits.number(&format!("service.fits.{family}.aic"))
                <= 0.01
                    + fits.number(&format!(
                        "service.fits.{}.aic",
                        fits.at("service.best").as_str().unwrap()
                    ))
                    + f64::from(family == "erlang") * 4.0,
            "{given}"
        );
        assert!(
            fits.number("service.fits.exp.ks.p") < 0.001
                && fits.number(&format!("service.fits.{family}.ks.p")) > 0.01,
            "{given}"
        );
        assert_eq!(fits.at("interarrival.best"), "const");
        run(fits.at("generate").as_str().unwrap().strip_prefix("lindley").unwrap(), "").ok();
    }
}

/// Each of these should reject about 12 ± 3 of 120 true hypotheses at a level of 10%.
#[test]
fn tests_reject_a_true_hypothesis_as_often_as_their_level_says() {
    let paths = [
        "service.test.ks",
        "service.test.chi_square",
        "service.fits.exp.ks",
        "service.fits.exp.chi_square",
        "service.fits.gamma.ks",
        "interarrival.fits.weibull.ks",
        "service.runs.up_down",
        "service.runs.about_mean",
        "counts",
    ];
    let mut fit = Fit::default();
    fit.test_service = Some("exp:1".parse().unwrap());
    let reports: Vec<Report> = (0..120)
        .map(|seed| fit.run(&loaded(&mm1(100, seed)), &Scenario::default()).unwrap())
        .collect();
    for path in paths {
        let rejected = reports
            .iter()
            .filter(|report| report.number(&format!("{path}.p")).unwrap() < 0.1)
            .count();
        assert!((4..=22).contains(&rejected), "{path}: {rejected}");
    }
}

#[test]
fn rounded_values_and_zeros_still_fit() {
    let exact = run("generate --interarrival exp:3 --service exp:2 -n 5000", "").numbers("service");
    let fits = json(
        "fit in",
        exact
            .iter()
            .zip(1..)
            .map(|(service, job)| format!("{} {}\n", 9 * job, service.round()))
            .collect::<String>(),
    );
    assert!(
        fits.near(
            0.05,
            &[
                ("service.fits.exp.parameters.mean", 2.0),
                ("service.fits.gamma.parameters.shape", 1.0),
                ("service.rounded_to", 1.0)
            ]
        )
        .number("service.fits.exp.ks.p")
            > 0.05
    );
    assert!(
        fits.number("service.fits.exp.chi_square.p") > 0.01
            && fits.number("service.runs.up_down.p") > 0.01
    );
}

#[test]
fn a_fit_says_plainly_what_is_wrong() {
    let sorted = json("fit in --order-service ascending", SHOP);
    assert!(
        sorted.number("service.autocorrelation.0") > 0.9
            && sorted.number("service.runs.about_mean.p") < 1e-6
    );
    assert!(json("fit in", include_str!("../../data/rush.csv")).number("counts.p") < 1e-4);
    assert!(
        run("fit in", generated("--interarrival exp:9 --service discrete:1.1=0.5,7.25=0.5 -n 500"))
            .ok()
            .contains("Nothing fits the service times")
    );
    assert_eq!(json("fit in", as_csv(&long_trace(210_000))).warnings(), ["sampled"]);
    // Against uniform:0,10 the distribution function of 1, 2, 3, 4, 5 is furthest off at 5.
    json("fit in --test-service uniform:0,10", "1 1.001\n2 2\n3 3\n4 4\n5 5\n")
        .has(&[("service.test.ks.statistic", 0.5)]);
}

#[test]
fn coarse_stamps_keep_their_rate_in_a_fit() {
    let trace = generated("--interarrival exp:0.02 --service exp:0.01 -n 3000");
    let cut =
        |line: &str| Some(format!("{},{}\n", line.split_once('.')?.0, line.split_once(',')?.1));
    let fits = json(
        "fit in --test-interarrival exp:0.02",
        trace.lines().filter_map(cut).collect::<String>(),
    );
    fits.near(0.06, &[("interarrival.fits.exp.parameters.mean", 0.02)]);
    assert!(
        fits.number("interarrival.test.ks.p") > 0.01 && fits.warnings().contains(&"spread_stamps")
    );
}

#[test]
fn short_replications_do_not_inflate_the_intensity() {
    let short =
        simulated("--interarrival exp:2 --service exp:1.8 --duration 20 --replications 4000");
    assert_eq!(short.near(0.04, &[("intensity", 0.9), ("arrival_rate", 0.5)]).warnings(), [""; 0]);
    assert_eq!(
        simulated("--interarrival exp:1 --service exp:1.001 -n 100").warnings(),
        ["overload"]
    );
}

#[test]
fn workloads_beyond_reach_are_named() {
    let coarse = run("simulate --interarrival exp:1e9 --service exp:1e-3 -n 10000", "");
    assert!(coarse.status == 3 && coarse.stderr.contains("the clock resolves only"), "{coarse:?}");
    run("generate --rng lcg:2,0,16 --interarrival exp:1 --service exp:1 --duration 40", "")
        .fails(2, &["never end"]);
}

#[test]
fn a_short_trace_that_happens_to_be_quiet_gets_no_interval() {
    // M/M/1 at 0.8 needs some 6,000 jobs. By their batches alone, 1 in 20 of these would pass.
    for seed in 1..=60 {
        let trace =
            generated(&format!("--interarrival exp:1.25 --service exp:1 -n 2000 --seed {seed}"));
        json("replay in --confidence 0.95", trace).undefined("intervals.response.mean.width");
    }
}
