//! Presets, and service times recovered from responses.

use proptest::prelude::*;

use crate::harness::*;

macro_rules! log {
    ($name:literal) => {
        include_str!(concat!("../../data/logs/", $name))
    };
}

/// Each of these logs holds the same three requests: they arrive 0, 1 and 4 seconds in, and take 3,
/// 1 and 2. On one shared server the first two had 2.5 and 0.5 seconds of service.
#[test]
fn web_logs_and_load_tests() {
    for (flags, log) in [
        ("--preset nginx", log!("nginx.log")),
        ("--preset apache", log!("apache.log")),
        ("--preset haproxy", log!("haproxy.log")),
        ("", log!("jmeter.jtl")),
        ("--preset k6", log!("k6.jsonl")),
        ("--preset k6", log!("k6.csv")),
    ] {
        assert_eq!(
            run(&format!("replay in {flags} --per-job -"), log).numbers("service"),
            [2.5, 0.5, 2.0],
            "{flags}"
        );
        let result = json(&format!("replay in {flags}"), log);
        result.has(&[
            ("observed.response.mean", 2.0),
            ("response.mean", 2.0),
            ("observed.in_node.max", 2.0),
            ("window.length", 6.0),
        ]);
        assert!(result.warnings().contains(&"logged_servers"));
        run(&format!("replay in {flags} --scale-rate 2"), log).fails(2, &["--logged-servers"]);
        json(&format!("replay in {flags} --logged-servers 2 --servers 1 --discipline fcfs"), log)
            .has(&[("delay.max", 2.0)]);
    }
    assert!(run("replay in", log!("jmeter.jtl")).ok().contains("load test"));
    json("replay in --preset nginx --where status=200", log!("nginx.log"))
        .has(&[("jobs.arrived", 2.0)]);
}

#[test]
fn the_size_of_a_reply_is_not_taken_for_a_duration() {
    run(
        "replay in --preset apache",
        "192.0.2.1 - - [01/Mar/2025:10:00:03 +0100] \"GET / HTTP/1.1\" 200 5120\n",
    )
    .fails(1, &["line 1", "%D"]);
}

#[test]
fn batch_schedulers() {
    for (preset, log) in [("swf", log!("cluster.swf")), ("sacct", log!("sacct.psv"))] {
        let result = json(&format!("replay in --preset {preset}"), log);
        result.has(&[
            ("jobs.completed", 2.0),
            ("jobs.skipped", 1.0),
            ("service.max", 90_000.0),
            ("observed.delay.mean", 15.0),
            ("delay.max", 540.0),
        ]);
        assert!(result.at("assumptions.0").as_str().unwrap().contains("one server"));
    }
}

#[test]
fn overtaking_is_not_first_come_first_served() {
    let input = "arrival,response\n0,10\n1,2\n2,9\n";
    run("replay in", input)
        .fails(1, &["line 3", "up to 3 jobs", "--logged-as", "--logged-servers"]);
    assert_eq!(
        run("replay in --logged-servers 2 --per-job -", input).numbers("service"),
        [10., 2., 8.]
    );
    assert_eq!(
        run("replay in --logged-as unqueued --per-job -", input).numbers("service"),
        [10., 2., 9.]
    );
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn service_comes_back_from_arrivals_and_completions(
        rows in prop::collection::vec((0..1500u64, 0..3000u64), 1..1500),
        discipline in prop::sample::select(&["fcfs", "ps"][..]),
        servers in 1..=4,
    ) {
        let jobs: Vec<_> = rows
            .iter()
            .scan(0, |arrival, &(gap, service)| {
                Some((
                    *{
                        *arrival += gap / 100 * 100;
                        arrival
                    },
                    service,
                ))
            })
            .collect();
        let played = run(
            &format!("replay in --discipline {discipline} --servers {servers} --per-job -"),
            as_csv(&jobs),
        )
        .ok();
        let logged = format!("--logged-as {discipline} --logged-servers {servers}");
        let line = format!("replay in --arrival arrival --completion completion {logged}");
        let recovered = run(&format!("{line} --per-job -"), played).numbers("service");
        prop_assert_eq!(recovered.len(), jobs.len());
        for (got, (_, service)) in recovered.iter().zip(jobs) {
            prop_assert!((got - service as f64 / 1e3).abs() < 1e-8, "{} is not {}", got, service);
        }
    }
}

#[test]
fn a_service_column_leaves_a_preset_its_arrivals() {
    let line = "::1 - - [01/Mar/2025:10:00:05 +0000] \"GET / HTTP/1.1\" 200 9 \"-\" \"curl/8\"";
    let ran = run("replay in --preset nginx --service -1 --per-job -", format!("{line} 2.000\n"));
    assert_eq!(ran.column("arrival"), ["2025-03-01T10:00:03Z"]);
    run("replay in --preset nginx", line).fails(1, &["$request_time"]);
}

#[test]
fn what_stands_among_the_requests_of_real_logs() {
    let request = |second, took| {
        format!(
            "::1 - - [01/Mar/2025:10:00:{second} +0000] \"GET / HTTP/1.1\" 200 5 \"-\" \"x\" {took}\n"
        )
    };
    for log in [
        format!("2025/03/01 09:59:00 [notice] 1#1: start worker 7\n{}{}", request("02", "2.000"), request("14", "4.000")),
        "#Fields: date time cs-uri-query sc-status time-taken\n2025-03-01 10:00:02 a=\"b 200 2.0\n2025-03-01 10:00:14 - 200 4.0\n".into(),
        "1740823200000000000,200,2000000000,0,0,,,,0\n1740823210000000000,200,4000000000,0,0,,,,1\n".into(),
    ] {
        json("replay in", log).has(&[("service.mean", 3.0), ("interarrival.mean", 10.0)]);
    }
}

#[test]
fn a_torn_line_of_a_log_is_named_and_can_be_skipped_as_advised() {
    let line = |second: u32| {
        format!(
            "::1 - - [01/Mar/2025:10:00:{second} +0000] \"GET / HTTP/1.1\" 200 5 \"-\" \"x\" 2.000\n"
        )
    };
    let log = format!("{}{}half a line\n{}", line(10), line(20), line(30));
    run("replay - --preset nginx", &log).fails(1, &["line 3", "half a line", "--skip-bad-rows"]);
    json("replay - --preset nginx --skip-bad-rows", &log)
        .has(&[("jobs.arrived", 3.0), ("jobs.skipped", 1.0)]);
}
