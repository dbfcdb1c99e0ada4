//! Durations that are bare numbers, in files that do not say their unit.

use crate::harness::{json, run};
use crate::unknown_files::{assert_three_jobs, log};

#[test]
fn a_unit_that_is_guessed_brings_a_warning() {
    for (zeros, key) in [("000", "latency"), ("000000000", "duration"), (".0", "elapsed")] {
        let text = log(|end, took| {
            format!(
                r#"{{"time":"2025-03-01T10:00:{end:02}Z","method":"GET","{key}":{took}{zeros}}}"#
            )
        });
        assert!(assert_three_jobs(&text).warnings().contains(&"guessed_unit"));
    }
    let small = log(|end, took| {
        format!("::1 - - [01/Mar/2025:10:00:{end:02} +0000] \"GET / HTTP/1.1\" 200 5 {took}")
    });
    run("replay in", small).fails(1, &["too small", "--duration-unit s"]);
}

#[test]
fn no_web_server_takes_minutes_as_a_rule() {
    let rows = log(|end, took| format!("2025-03-01 10:00:{:02},/a,{took}000", end - took));
    for header in ["arrival,endpoint,latency", "timestamp,model,latency"] {
        let summary = assert_three_jobs(&format!("{header}\n{rows}"));
        assert!(summary.warnings().contains(&"guessed_unit"));
    }
    let crawls = log(|end, took| format!("2025-03-01 10:{end:02}:00,/a,{took}0.5"));
    let summary = json("replay in", format!("arrival,url,duration\n{crawls}"));
    assert!(summary.has(&[("response.mean", 40.5)]).warnings().contains(&"guessed_unit"));
    let summary = json("replay in", format!("timestamp,station,response_time\n{rows}"));
    assert!(summary.has(&[("response.mean", 4000.0)]).warnings().contains(&"guessed_unit"));
}

/// Requests of 0.1 s and 5.1 s by turns, one a second, as lines in the order of their ends.
fn late_lines(last_field: impl Fn(u32) -> String) -> String {
    let mut jobs: Vec<_> = (10..40).map(|at| (at, 100 + 5000 * (at % 2))).collect();
    jobs.sort_by_key(|(at, ms)| 1000 * at + ms);
    let line = |(at, ms)| {
        format!(
            "::1 - - [01/Mar/2025:10:00:{at} +0000] \"GET / HTTP/1.1\" 200 5 \"-\" \"x\" {}\n",
            last_field(ms)
        )
    };
    jobs.into_iter().map(line).collect()
}

#[test]
fn the_order_of_an_access_log_tells_milliseconds_from_microseconds() {
    let id = "45fbd251-067f-11f2-805b-000000000000";
    for (before, zeros, is_guessed) in [("", "", true), ("", "000", false), (id, "000", false)] {
        let text = late_lines(|ms| format!("{before} {ms}{zeros}").trim().into());
        let summary = json("replay in", text);
        summary.near(1e-6, &[("jobs.completed", 30.0), ("response.mean", 2.6)]);
        assert_eq!(summary.warnings().contains(&"guessed_unit"), is_guessed);
    }
}

#[test]
fn a_last_field_that_may_be_milliseconds_is_doubted_unless_the_preset_is_named() {
    let small = log(|end, took| {
        format!("::1 - - [01/Mar/2025:10:00:{end:02} +0000] \"GET / HTTP/1.1\" 200 5 {took}00")
    });
    for (text, preset, mean) in
        [(small, "apache", 0.4), (late_lines(|ms| format!("{ms}.000")), "nginx", 2.6)]
    {
        let doubts = |flags: &str| {
            json(&format!("replay in {flags}"), &text).warnings().contains(&"guessed_unit")
        };
        assert!(doubts("") && !doubts(&format!("--preset {preset}")));
        json("replay in --duration-unit ms", &text).near(1e-6, &[("response.mean", mean)]);
    }
}

#[test]
fn seconds_that_would_make_a_crowd_are_a_smaller_unit() {
    let rows = |row: fn(u32) -> String| (0..40).map(row).collect::<String>();
    let worker = rows(|job| {
        format!("{{\"level\":\"info\",\"time\":\"2025-03-01T10:00:{job:02}Z\",\"duration\":250}}\n")
    });
    json("replay in", worker).near(1e-6, &[("response.mean", 0.25)]);
    // The last two columns are the seconds and the microseconds of one stamp.
    let bench = rows(|job| {
        format!(
            "0 {job} {} 0 {} {}\n",
            90_000 + job * 7919 % 50_000,
            1_740_823_200 + job / 8,
            job % 8 * 120_001
        )
    });
    let refusal = run("replay in", bench);
    refusal.fails(1, &["--response 3 --duration-unit µs"]);
    assert!(!refusal.stderr.contains("--response 6"), "{refusal:?}");
}

#[test]
fn the_times_between_the_instants_show_the_unit_of_a_duration() {
    for (text, mean) in [
        ("arrival,service,end\n09:30,5,09:35\n09:32,4,09:39\n09:40,3,09:43\n", 240.0),
        ("arrival,service,end\n09.30,5,09.35\n09.32,4,09.39\n09.40,3,09.43\n", 240.0),
        (
            "arrival,start,service,end\n9:30:00,9:30:01,2000,9:30:03\n9:30:01,9:30:03,4000,9:30:07\n",
            3.0,
        ),
        ("arrival,service,end\n09:30,120,09:32\n09:40,240,09:44\n", 180.0),
    ] {
        let summary = json("replay in --no-spread", text);
        summary.has(&[("service.mean", mean)]);
        assert!(!summary.warnings().contains(&"guessed_unit"), "{text}");
    }
    let in_ms = "arrival,work,end\n9:30:00,2000,9:30:02\n9:30:10,4000,9:30:14\n";
    json("replay in --no-spread --service work*0.001", in_ms).has(&[("service.mean", 3.0)]);
    let waits = json("replay in", "arrival,delay,end\n09:30,2,09:35\n09:32,3,09:39\n");
    assert!(waits.warnings().contains(&"guessed_unit"));
}
