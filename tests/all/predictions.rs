//! What-ifs that must come true: traffic, classes, and service recovered from a log.

use crate::harness::{Folder, Json, SHOP, assert_near, json, run};

const ACCESS: &str = include_str!("../../data/access.log");
const KINDS: &str = "arrival,service,kind,id\n0,4,big,a\n1,1,small,b\n2,4,big,c\n3,1,small,d\n";

/// The sample log without its `$msec`, which leaves whole seconds.
fn in_whole_seconds() -> String {
    let line = |line: &str| {
        let mut fields: Vec<_> = line.split(' ').collect();
        fields.remove(fields.len() - 2);
        fields.join(" ") + "\n"
    };
    ACCESS.lines().map(line).collect()
}

/// The mean time, in seconds, that the sample's workers were told to sleep.
fn slept(route: &str) -> f64 {
    let asked = |line: &str| line.split_once("ms=")?.1.split_once(' ')?.0.parse::<f64>().ok();
    let each: Vec<_> =
        ACCESS.lines().filter(|line| line.contains(route)).filter_map(asked).collect();
    each.iter().sum::<f64>() / each.len() as f64 / 1000.0
}

fn generated(flags: &str) -> String {
    run(&format!("generate {flags}"), "").ok()
}

/// Rushes of `length` at `rate`, in each of `cycles` periods, and else a rate of `calm`.
fn rushes(cycles: u32, period: u32, length: u32, [calm, rate]: [f64; 2]) -> String {
    let cycle = |k| format!("{}={calm},{}={rate}", k * period, (k + 1) * period - length);
    let profile = (0..cycles).map(cycle).collect::<Vec<_>>().join(",");
    generated(&format!("--rate-profile {profile} --duration {} --service exp:1", cycles * period))
}

/// Jobs that four workers serve in turn, each with its arrival, start and completion.
fn pool() -> Vec<[f64; 3]> {
    let mut free = [0.0f64; 4];
    let trace = generated("--interarrival exp:0.025 --service exp:0.08 -n 4000");
    let served = |line: &str| {
        let (arrival, service) = line.split_once(',').unwrap();
        let [arrival, service] = [arrival, service].map(|time| time.parse::<f64>().unwrap());
        free.sort_by(f64::total_cmp);
        let start = free[0].max(arrival);
        free[0] = start + service;
        [arrival, start, free[0]]
    };
    trace.lines().skip(1).map(served).collect()
}

fn mean(jobs: &[[f64; 3]], from: usize, to: usize) -> f64 {
    jobs.iter().map(|job| job[to] - job[from]).sum::<f64>() / jobs.len() as f64
}

fn clock(time: f64) -> String {
    format!("01/Mar/2025:10:{:02}:{:02}", time as u32 / 60, time as u32 % 60)
}

fn response(result: &Json) -> f64 {
    result.number("response.mean")
}

#[test]
fn a_log_with_milliseconds_shows_its_workers_and_their_service() {
    let replayed = json("replay in --preset nginx --class route", ACCESS);
    replayed.has(&[("logged.servers", 4.0)]);
    assert_eq!(replayed.at("logged.discipline"), "fcfs");
    assert_eq!(replayed.at("logged.estimated"), true);
    // The proxy and the worker add a millisecond or two to each sleep.
    for (route, name) in [("/ping", "/ping"), ("/api/items/", "/api/items/:id")] {
        let overhead = replayed.number(&format!("classes.{name}.service.mean")) - slept(route);
        assert!((0.0..0.003).contains(&overhead), "{name}: {overhead}");
    }
}

#[test]
fn whole_seconds_do_not_halve_the_service() {
    let line = "replay in --preset nginx --logged-servers 4";
    for reading in ["", "--logged-as fcfs", "--logged-as fcfs --spread"] {
        json(&format!("{line} {reading}"), in_whole_seconds())
            .near(0.05, &[("service.mean", slept(""))]);
    }
    let unspread = json(&format!("{line} --no-spread"), in_whole_seconds());
    assert!(unspread.number("service.mean") < 0.85 * slept(""));
}

#[test]
fn stamps_of_the_start_are_spread_by_the_order_of_completion() {
    let mut jobs = pool();
    jobs.sort_by(|a, b| a[2].total_cmp(&b[2]));
    let line = |job: &[f64; 3]| {
        let micros = (job[2] - job[0]) * 1e6;
        format!("::1 - - [{} +0000] \"GET / HTTP/1.1\" 200 1 {micros:.0}\n", clock(job[0]))
    };
    let log: String = jobs.iter().map(line).collect();
    json("replay in --preset apache --logged-servers 4 --logged-as fcfs", log)
        .near(0.08, &[("service.mean", mean(&jobs, 1, 2))]);
}

#[test]
fn a_few_jobs_may_skip_the_queue() {
    let jobs = pool();
    let row = |(number, job): (usize, &[f64; 3])| {
        let own = format!("{:.6},{:.6}\n", job[0], job[2] - job[0]);
        if number % 50 == 0 { format!("{own}{:.6},0.0001\n", job[0] + 0.001) } else { own }
    };
    let log = format!("arrival,response\n{}", jobs.iter().enumerate().map(row).collect::<String>());
    let replayed = json("replay in", log);
    replayed.has(&[("logged.servers", 4.0)]).near(0.03, &[("service.mean", mean(&jobs, 1, 2))]);
    assert!(replayed.warnings().contains(&"out_of_turn"));
}

#[test]
fn haproxy_says_how_long_each_request_queued() {
    let jobs = pool();
    let line = |job: &[f64; 3]| {
        let [came, began, left] = job.map(|time| (time * 1e3) as u32);
        format!(
            "::1:5 [{}.{:03}] web pool/one 0/{}/0/{}/{} 200 9 - - ---- 1/1/1/1/0 0/0 \"GET / HTTP/1.1\"\n",
            clock(job[0]),
            came % 1000,
            began - came,
            left - began,
            left - came
        )
    };
    let log = Folder::with(jobs.iter().map(line).collect::<String>());
    let right = log.json("replay in --preset haproxy");
    right.has(&[("logged.servers", 4.0)]).near(0.01, &[("observed.delay.mean", mean(&jobs, 0, 1))]);
    assert!(!right.warnings().contains(&"delays_disagree"));
    let wrong = log.json("replay in --preset haproxy --logged-servers 16");
    assert!(wrong.warnings().contains(&"delays_disagree"));
}

#[test]
fn a_log_that_never_queued_cannot_show_its_servers() {
    let log: String = (1..=500).map(|arrival| format!("{arrival},1.5\n")).collect();
    run("replay in --logged-as ps --traffic 2", format!("arrival,response\n{log}"))
        .fails(2, &["--logged-servers"]);
}

#[test]
fn filters_and_a_compressed_clock_name_the_better_flag() {
    for (flags, advice) in [("--where route=/ping", "--class"), ("--scale-rate 3", "--traffic")] {
        let ran = run(&format!("replay in --preset nginx --logged-servers 4 {flags}"), ACCESS);
        assert!(ran.status == 0 && ran.stderr.contains(advice), "{ran:?}");
    }
}

/// The real server gave means of 90 to 108 ms at twice the rate, and a p99 over 3 s at three times.
#[test]
fn twice_the_traffic_is_near_what_the_server_gave_and_says_its_range() {
    let line = "replay in --preset nginx --traffic 2 --replications 20";
    let doubled = json(line, ACCESS);
    doubled.near(0.2, &[("response.mean", 0.0984)]).has(&[("jobs.arrived", 2.0 * 1538.0)]);
    doubled.near(1e-6, &[("baseline.response.mean", doubled.number("observed.response.mean"))]);
    let [low, high] =
        ["low", "high"].map(|end| doubled.number(&format!("ranges.response.mean.{end}")));
    assert!(low < response(&doubled) && response(&doubled) < high);
    assert!(
        run(line, ACCESS).ok().replace('\n', " ").contains("nine in ten give a mean response of")
    );

    let limit = |seed| {
        let line = "headroom in --preset nginx --vary traffic --target response.p95<=1s";
        json(&format!("{line} --seed {seed}"), ACCESS).number("limit.value")
    };
    let first = limit(1);
    assert!((2.0..3.0).contains(&first));
    assert_near(limit(2), first, 0.02, "another seed");
}

#[test]
fn whole_seconds_give_both_readings() {
    let both = json("replay in --preset nginx --logged-servers 4 --servers 2", in_whole_seconds());
    assert_eq!(both.at("logged.discipline"), "ps");
    assert_eq!(both.at("other_reading.logged.discipline"), "fcfs");
    assert!(both.number("other_reading.response.p99") < both.number("response.p99"));
}

#[test]
fn more_traffic_keeps_rushes_as_long_as_they_were() {
    for (cycles, period, length, rate) in [(150, 2400, 400, 0.7), (500, 560, 60, 1.0)] {
        let truth = json("replay in", rushes(cycles, period, length, [0.3, 2.0 * rate]));
        let today = Folder::with(rushes(cycles, period, length, [0.15, rate]));
        today
            .json("replay in --traffic 2")
            .near(0.12, &[("response.mean", response(&truth))])
            .near(0.005, &[("window.length", f64::from(cycles * period))]);
        assert!(response(&today.json("replay in --scale-rate 2")) < 0.7 * response(&truth));
    }
}

/// M/M/1 has a mean response of 1 / (1 − ρ).
#[test]
fn more_traffic_adds_nothing_while_the_desk_is_closed() {
    // Open from 09:00 to 17:00, for more days than one batch of jobs holds.
    for (gap, days) in [(180, 9), (20, 3), (600, 30)] {
        let day = |day| (32_400..61_200).step_by(gap).map(move |time| 86_400 * day + time);
        let calls: String = (0..days).flat_map(day).map(|time| format!("{time} 5\n")).collect();
        let arrivals =
            run("replay in --origin 0 --traffic 2.5 --per-job -", &calls).numbers("arrival");
        assert_near(arrivals.len() as f64, 2.5 * calls.lines().count() as f64, 0.03, "jobs");
        let at_night =
            arrivals.iter().find(|&time| !(32_400.0..61_200.0).contains(&(time % 86_400.0)));
        assert_eq!(at_night, None, "{gap}");
    }
}

#[test]
fn steady_traffic_stays_poisson_up_and_down() {
    let trace = generated("--interarrival exp:2.857143 --service exp:1 -n 300000");
    let swept = json("sweep in --traffic 0.5,1,2", trace);
    for (row, load) in [0.175, 0.35, 0.7].into_iter().enumerate() {
        swept.near(0.08, &[(&format!("rows.{row}.response.mean"), 1.0 / (1.0 - load))]);
    }
}

#[test]
fn the_jobs_of_less_traffic_are_among_those_of_more() {
    let arrivals =
        |factor| run(&format!("replay in --traffic {factor} --per-job -"), SHOP).column("arrival");
    let each = [0.4, 0.7, 1.0, 1.5, 2.3].map(arrivals);
    for pair in each.windows(2) {
        assert!(pair[0].len() < pair[1].len());
        assert!(pair[0].iter().all(|arrival| pair[1].contains(arrival)));
    }
    run("replay in --traffic 1e8", SHOP).fails(2, &["--traffic"]);
}

/// The delays are 0, 3, 3 and 6.
#[test]
fn classes_share_the_queue_and_change_alone() {
    json("replay in --class kind", KINDS).has(&[
        ("classes.small.delay.mean", 4.5),
        ("classes.big.delay.mean", 1.5),
        ("classes.big.utilization", 0.8),
    ]);
    // Services of 1, 0.5, 1 and 0.5 leave nobody waiting.
    json("replay in --class kind --scale-service big=0.5 --scale-service 0.5", KINDS)
        .has(&[("response.mean", 0.75), ("baseline.response.mean", 5.5)]);
    json("replay in --class kind --traffic small=3", KINDS)
        .has(&[("classes.small.jobs.arrived", 6.0), ("classes.big.jobs.arrived", 2.0)]);
    run("replay in --class kind --scale-service huge=2", KINDS).fails(2, &["big", "small"]);
}

#[test]
fn one_class_goes_first_and_kept_columns_follow_their_jobs() {
    let line =
        "replay in --class kind --discipline priority --priority-order small --keep id --per-job -";
    assert_eq!(run(line, KINDS).numbers("completion"), [4.0, 5.0, 10.0, 6.0]);
    assert_eq!(run(line, KINDS).column("class"), ["big", "small", "big", "small"]);
    assert_eq!(run(line, KINDS).column("id"), ["a", "b", "c", "d"]);
    let lowest = "replay in --discipline priority --priority-order lowest-first --per-job -";
    let ranked = "arrival,service,priority\n0,4,5\n1,1,2\n2,1,1\n";
    assert_eq!(run(lowest, ranked).numbers("completion"), [4.0, 6.0, 5.0]);
}

#[test]
fn the_share_served_in_time_counts_those_who_left() {
    json("replay in --patience 5 --within 3", KINDS)
        .has(&[("delay.within", 0.75), ("response.within", 0.0)]);
    // M/M/1/2 at ρ = 1 has its three states alike, and the second admitted waits for an exponential time.
    let fading = (-1.0f64).exp();
    json("model M/M/1/2 --arrival-rate 1 --service-mean 1 --within 1", "").has(&[
        ("delay.within", (2.0 - fading) / 3.0),
        ("response.within", (2.0 - 3.0 * fading) / 3.0),
    ]);
    // With room to spare it is M/M/c, which has a closed form of its own.
    let at = |name| json(&format!("model {name} --arrival-rate 2 --service-mean 1 --within 2"), "");
    let endless = at("M/M/3");
    let paths = ["delay.within", "response.within", "response.p99"];
    at("M/M/3/200").has(&paths.map(|path| (path, endless.number(path))));
}

#[test]
fn any_percentile_may_be_asked_for_or_named() {
    let trace: String = (1..=100).map(|job| format!("{job}000 {job}\n")).collect();
    json("replay in --origin 0 --percentiles 80,97.5", &trace)
        .has(&[("response.p80", 80.0), ("response.p975", 98.0)]);
    json("headroom in --vary servers --target delay.p75<=0", KINDS).has(&[("limit.value", 2.0)]);
    json("model M/M/1 --arrival-rate 1 --service-mean 0.5 --percentiles 80", "")
        .has(&[("response.p80", 5f64.ln())]);
}

#[test]
fn text_and_charts_keep_the_traces_own_clock() {
    assert!(run("replay in --time-unit min", KINDS).ok().contains("window 10.0 min"));
    json("replay in --time-unit min", KINDS).has(&[("window.length", 600.0)]);
    let folder = Folder::with(
        "arrival,service,who\n2025-03-01T09:00:00+01:00,30min,<Ada>\n2025-03-01T09:10:00+01:00,40min,b\n",
    );
    folder.run("replay in --keep who --plot a.svg").ok();
    let chart = folder.read("a.svg");
    for words in ["09:30", "UTC+01:00", "&lt;Ada&gt;"] {
        assert!(chart.contains(words), "no {words}");
    }
}
