//! Contention found in a log, and ranges that hold another day.

use std::fmt::Write;

use crate::harness::{Folder, Json, as_csv, assert_near, json, long_trace, run, scrambled};
use crate::simulated_server::{Server, log};

/// 2,250 requests, which keep the core 30% busy.
const MIXED: Server = Server {
    workers: 8,
    shared: 1.0 / 3.0,
    is_lock: false,
    seconds: 50.0,
    rate: |part| if (0.3..0.55).contains(&part) { 64.8 } else { 38.4 },
    weight: |_| 1.0,
};
const SLEEPING: Server = Server { shared: 0.0, ..MIXED };
const COMPUTING: Server = Server {
    workers: 4,
    shared: 1.0,
    seconds: 120.0,
    rate: |part| (MIXED.rate)(part) / 3.0,
    ..MIXED
};
const LOCKED: Server = Server { workers: 6, is_lock: true, ..MIXED };

fn ask(server: &Server, seed: usize, flags: &str) -> Json {
    json(
        &format!("replay in --logged-servers {} {flags}", server.workers),
        log(&server.day(1.0, seed), true),
    )
}

fn is_found(answer: &Json) -> bool {
    answer.at("logged.contention.found").as_bool().unwrap()
}

fn one_line(text: String) -> String {
    text.replace('\n', " ")
}

#[test]
fn a_core_or_a_lock_that_is_30_percent_busy_is_found() {
    for server in [MIXED, COMPUTING, LOCKED] {
        let mut errors = Vec::new();
        for seed in 0..10 {
            let answer = ask(&server, seed, "");
            assert!(is_found(&answer), "{} workers, seed {seed}", server.workers);
            answer.near(1e-9, &[("response.mean", answer.number("observed.response.mean"))]);
            errors.push(
                answer.number("logged.contention.utilization")
                    / server.busy(&server.day(1.0, seed))
                    - 1.0,
            );
        }
        let typical = errors.iter().map(|error| error.abs()).sum::<f64>() / 10.0;
        assert!(typical < 0.12, "{} workers: {errors:?}", server.workers);
    }
}

#[test]
fn under_2_percent_of_logs_without_it_raise_an_alarm() {
    let short = Server { seconds: 30.0, ..SLEEPING };
    let servers = [
        short,
        Server { workers: 3, ..short },
        // A rush of heavier requests, slow spells, and stalls of a fifth of a second.
        Server { weight: |part| if (0.3..0.55).contains(&part) { 1.8 } else { 1.0 }, ..short },
        Server { weight: |part| if (part * 7.0).fract() < 0.25 { 2.5 } else { 1.0 }, ..short },
        Server { weight: |part| if (part * 15.0).fract() < 0.1 { 4.0 } else { 1.0 }, ..short },
    ];
    let alarms = (0..200).filter(|&seed| is_found(&ask(&servers[seed % 5], seed, ""))).count();
    assert!(alarms < 4, "{alarms}");
}

#[test]
fn ranges_hold_a_fresh_day_and_are_of_some_use() {
    let few = Server { workers: 3, ..SLEEPING };
    let (mut held, mut widths) = ([0, 0], Vec::new());
    for (seed, server) in (0..24).zip([MIXED, COMPUTING, LOCKED, few].iter().cycle()) {
        let answer = ask(server, seed, "--traffic 1.7");
        for fresh in 0..5 {
            let mut responses: Vec<_> = server
                .day(1.7, 100 + 5 * seed + fresh)
                .iter()
                .map(|own| own.response / 1000.0)
                .collect();
            responses.sort_by(f64::total_cmp);
            let mean = responses.iter().sum::<f64>() / responses.len() as f64;
            for (held, (name, real)) in held
                .iter_mut()
                .zip([("mean", mean), ("p95", responses[responses.len() * 95 / 100])])
            {
                let [low, high] = ["low", "high"]
                    .map(|end| answer.number(&format!("ranges.response.{name}.{end}")));
                *held += usize::from((low..=high).contains(&real));
                widths.push(high / low);
            }
        }
    }
    widths.sort_by(f64::total_cmp);
    assert!(held.iter().all(|&held| held >= 96), "{held:?} of 120");
    assert!(widths[widths.len() / 2] < 3.5, "{widths:?}");
}

#[test]
fn the_answer_says_what_limits_the_server() {
    let folder = Folder::with(log(&MIXED.day(1.0, 1), true));
    let text = one_line(folder.run("replay in --logged-servers 8 --traffic 1.5").ok());
    assert!(
        text.contains("More workers will not help, where more of it would (--cores 2)"),
        "{text}"
    );
    // In the rush the core is 43% busy.
    let fills = text.split("it fills at about ").nth(1).unwrap()[..3].parse().unwrap();
    assert_near(fills, 2.3, 0.2, "the traffic that fills it");
    let mean = |flags: &str| {
        folder
            .json(&format!("replay in --logged-servers 8 --traffic 2.5 {flags}"))
            .number("response.mean")
    };
    assert!(mean("--servers 16") > 0.8 * mean("") && mean("--cores 2") < 0.3 * mean(""));
    assert!(mean("--no-contention") < 0.3 * mean(""));
    // Its log fits ps on 3 servers too, which would be many times too slow.
    let refused = folder.run("replay in --traffic 2");
    refused.fails(2, &["workers or threads", "--logged-servers unlimited"]);
    assert!(!format!("{refused:?}").contains("--logged-as ps"));
}

#[test]
fn what_the_log_cannot_tell_is_said_and_can_be_stated() {
    let asked = "replay in --logged-servers 8 --traffic 2";
    let text = one_line(run(asked, log(&SLEEPING.day(1.0, 1), true)).ok());
    assert!(
        text.contains("busy without its showing")
            && text.contains("--logged-cores K and --logged-busy U"),
        "{text}"
    );

    let coarse = Folder::with(log(&MIXED.day(1.0, 1), false));
    assert!(!is_found(&coarse.json(asked)));
    assert!(format!("{:?}", coarse.run(asked)).contains("--logged-busy"));
    let stated = coarse.json("replay in --logged-servers 8 --logged-cores 1 --logged-busy 30%");
    stated.near(0.01, &[("cores.utilization", 0.3), ("logged.contention.utilization", 0.3)]);
    assert!(
        coarse
            .json("replay in --logged-servers 8 --logged-cores 1")
            .warnings()
            .contains(&"core_share_unknown")
    );
}

/// Two jobs overlap for 5 of 8. With half of the work on the core each runs at 0.8, so it is busy for 4.
#[test]
fn the_share_follows_from_how_busy_the_cores_were() {
    let folder = Folder::with("arrival,completion\n0,5\n0,5\n8,8\n");
    for workers in ["--logged-servers 2", "--logged-servers unlimited", ""] {
        let answer =
            folder.json(&format!("replay in {workers} --logged-cores 1 --logged-busy 0.5"));
        answer.near(
            1e-9,
            &[("logged.contention.share", 0.5), ("service.max", 4.0), ("response.max", 5.0)],
        );
    }
    let stated = "replay in --logged-servers 2 --logged-cores 1";
    folder
        .json(&format!("{stated} --logged-busy 50% --cores 2"))
        .near(1e-9, &[("cores.share", 0.5), ("response.max", 4.0)]);
    folder
        .json(&format!("{stated} --logged-busy 50% --core-share 100%"))
        .near(1e-9, &[("response.max", 8.0)]);
    folder
        .run(&format!("{stated} --logged-busy 80%"))
        .fails(2, &["more than the log's own work allows", "62%"]);
    folder.run(&format!("{stated} --logged-busy 35")).fails(2, &["at most 1", "35%"]);
    folder.run(&format!("{stated} --no-contention")).fails(2, &["give one"]);
    folder.run("replay in --logged-busy 35%").fails(2, &["needs --logged-cores"]);
    folder.run("replay in --logged-cores 0").fails(2, &["from 1"]);
}

#[test]
fn a_long_log_is_judged_by_its_busy_hours_too() {
    // Over 100,000 requests come while the core is 2% busy.
    let server =
        Server { seconds: 40_000.0, rate: |part| if part < 0.98 { 3.0 } else { 60.0 }, ..MIXED };
    let day = server.day(1.0, 1);
    let (folder, busy) = (Folder::with(log(&day, true)), server.busy(&day));
    folder.json("replay in --logged-servers 8").near(0.15, &[("cores.utilization", busy)]);
    let stated = format!("--logged-servers 8 --logged-cores 1 --logged-busy {busy}");
    folder.json(&format!("replay in {stated}")).near(0.01, &[("cores.utilization", busy)]);
    assert!(
        folder.json(&format!("replay - {stated}")).warnings().contains(&"contention_unsettled")
    );
}

#[test]
fn a_long_trace_has_a_range_whether_it_streams_or_is_loaded() {
    let folder = Folder::with(as_csv(&long_trace(150_000)));
    let [streamed, loaded] = ["", "--replications 1"]
        .map(|flag| folder.json(&format!("replay in --traffic 2 --servers 2 {flag}")));
    assert_eq!(streamed.at("ranges.response.mean"), loaded.at("ranges.response.mean"));
    let [low, mean, high] =
        ["ranges.response.mean.low", "response.mean", "ranges.response.mean.high"]
            .map(|at| streamed.number(at));
    assert!(low < mean && mean < high && high < 2.0 * low, "{low} {mean} {high}");
}

#[test]
fn more_traffic_is_more_bulks_of_the_same_size() {
    let (mut text, mut time) = (String::from("arrival,service\n"), 0);
    for (push, gap) in scrambled(600, 2_000_000).enumerate() {
        time += gap + 1;
        (0..[3, 3, 14][push % 3]).for_each(|_| writeln!(text, "{time},60").unwrap());
    }
    for traffic in [0.5, 1.5, 3.0] {
        let arrivals =
            run(&format!("replay in --traffic {traffic} --per-job -"), &text).column("arrival");
        let sizes: Vec<_> = arrivals.chunk_by(String::eq).map(<[_]>::len).collect();
        assert!(sizes.iter().all(|size| [3, 14].contains(size)), "{traffic}: {sizes:?}");
        assert_near(sizes.len() as f64, 600.0 * traffic, 0.1, "the bulks");
    }
}

#[test]
fn jobs_of_several_processors_get_a_warning_and_no_advice() {
    let jobs = "arrival,start,completion,cpus\n0,0,9,1\n1,1,8,1\n2,2,7,CPUS\n";
    assert_eq!(json("replay in", jobs.replace("CPUS", "16")).warnings(), ["parallel_jobs"]);
    assert!(json("replay in", jobs.replace("CPUS", "1")).warnings().contains(&"more_in_service"));
}
