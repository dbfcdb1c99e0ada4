//! Jobs that are timed on several lines or rows.

use crate::harness::{json, run};
use crate::unknown_files::{assert_three_jobs, log};

#[test]
fn a_total_among_its_parts_is_pointed_out() {
    let steps = log(|end, took| {
        format!("2025-03-01 10:00:{end:02} StepRunner: step number {end} executed in {took}s")
    });
    let text = steps.clone() + "2025-03-01 10:00:27 Launcher: completed in 27s\n";
    assert!(run("replay in", &text).stderr.contains("--where 'line~StepRunner'"));
    json("replay in --no-spread --where line~StepRunner", text).has(&[("response.mean", 4.0)]);
    let failed = steps.clone() + "2025-03-01 10:00:59 StepRunner: step number 9 failed in 30s\n";
    assert!(!json("replay in", failed).warnings().contains(&"suspect_totals"));
}

#[test]
fn a_job_that_is_logged_twice_counts_once_or_is_pointed_out() {
    let twice = |end, took| {
        format!(
            "2025-03-01 10:00:{end:02} login took {took}31ms\n2025-03-01 10:00:{end:02} slow: took {took}31 ms"
        )
    };
    json("replay in", log(twice)).has(&[("jobs.completed", 3.0)]);
    let alike = log(twice).replace("slow:", "login");
    assert!(json("replay in", alike).warnings().contains(&"repeated_rows"));
}

#[test]
fn of_a_job_that_is_timed_at_several_layers_the_outermost_counts() {
    let kinds: [fn(u32, u32) -> [String; 2]; 3] = [
        |end, took| {
            [
                format!("{end:02} repository load took {}950ms", took - 1),
                format!("{end:02} controller show took {took}000ms"),
            ]
        },
        |end, took| {
            let thing = ["User", "Order", "Cart"][took as usize / 2 - 1];
            [
                format!("{:02}.999 Operation: {thing}Repository.find | Duration: 7ms", end - 1),
                format!("{end:02}.000 Operation: {thing}Controller.get | Duration: {took}000ms"),
            ]
        },
        |end, took| {
            let id = format!("9f86d081884c7d65{end:04}");
            [
                format!("{:02}.100 [{id}] query took 30ms", end - 1),
                format!("{end:02}.000 [{id}] POST /a 200 took {took}s"),
            ]
        },
    ];
    for kind in kinds {
        let text = log(|end, took| {
            kind(end, took).map(|rest| format!("2025-03-01 10:00:{rest}")).join("\n")
        });
        assert!(assert_three_jobs(&text).warnings().contains(&"nested_rows"));
        json("replay in --where line!=x", &text).has(&[("jobs.completed", 3.0)]);
        json("replay in --where line~.", text).has(&[("jobs.completed", 6.0)]);
    }
}

#[test]
fn long_jobs_that_only_happen_to_enclose_short_ones_are_no_wholes() {
    // Every second an export of 9 s ends, and half a second later a mail of 0.1 s.
    let second = |at| {
        format!(
            "2025-03-01 10:00:{at}.000 export took 9s\n2025-03-01 10:00:{at}.500 mail took 100ms\n"
        )
    };
    let summary = json("replay in", (10..40).map(second).collect::<String>());
    summary.has(&[("jobs.completed", 60.0)]);
    assert!(!summary.warnings().iter().any(|code| code.ends_with("_rows")));
}

#[test]
fn lines_that_share_an_identifier_are_pointed_out_with_the_way_to_keep_the_last() {
    let text = log(|end, took| {
        let (came, id) = (end - took, format!("9f86d081884c7d65{end:04}"));
        format!("10:00:{came:02}: 7.50s → {id}:work()\n10:00:{end:02}: {took}.00s ← {id}:work")
    });
    assert!(run("replay in", &text).stderr.contains("line~←"));
    json("replay in --no-spread --where line~←", text).has(&[("response.mean", 4.0)]);
}

#[test]
fn among_requests_other_timed_lines_are_no_jobs() {
    let rare = |took| if took == 4 { "PROPFIND" } else { "GET" };
    assert_three_jobs(&log(|end, took| {
        format!("10:00:{end:02} \"{} /a HTTP/1.1\" 200 {took}s", rare(took))
    }));
    let text = log(|end, took| {
        format!(
            "10:00:{end:02} | {took}s | GET /a -> 200\n10:00:{:02} | 1ms | INPUT sweep",
            end + 1
        )
    });
    assert!(assert_three_jobs(&text).warnings().contains(&"nested_rows"));
}

#[test]
fn rows_that_share_a_request_are_pointed_out() {
    let row = |end, took, part| {
        format!(
            r#"{{"time":"2025-03-01T10:00:{end:02}Z","request_id":"r{end}","part":"{part}","latency_ms":{took}000}}"#
        )
    };
    let text = log(|end, took| row(end, 1, "model") + "\n" + &row(end, took, "all"));
    assert!(json("replay in", &text).warnings().contains(&"repeated_rows"));
    assert!(!json("replay in --where part=all", text).warnings().contains(&"repeated_rows"));
}

#[test]
fn rows_that_time_parts_are_pointed_out_with_the_filter_that_leaves_the_jobs() {
    let row = |end: u32, rest: String| {
        format!(r#"{{"level":"info","time":"2025-03-01T10:00:{end:02}Z",{rest}}}"#)
    };
    let steps = log(|end, took| {
        let step =
            |when, ms| row(end, format!(r#""nodeid":"t{end}","when":"{when}","duration_ms":{ms}"#));
        [step("setup", 1), step("call", 1000 * took), step("teardown", 2)].join("\n")
    });
    let queries = log(|end, took| {
        let request = format!(r#""path":"/a","duration_ms":{took}000"#);
        [r#""duration_ms":3"#.into(), request].map(|rest| row(end, rest)).join("\n")
    });
    let untimed = log(|end, took| {
        let request = format!(r#""path":"/a","final_response_ms":{took}000"#);
        [r#""retrieval_ms":3"#.into(), request].map(|rest| row(end, rest)).join("\n")
    });
    assert!(!assert_three_jobs(&untimed).warnings().contains(&"repeated_rows"));
    for (text, filter) in [(steps, "when=call"), (queries, "path~.")] {
        let ran = run("replay in", &text);
        assert!(ran.stderr.contains(filter), "{ran:?}");
        json(&format!("replay in --no-spread --where {filter}"), text)
            .has(&[("jobs.completed", 3.0), ("response.mean", 4.0)]);
    }
}

#[test]
fn a_kind_of_row_that_lies_within_the_next_is_pointed_out() {
    let row = |stamp: String, metric, ms| {
        format!(r#"{{"time":"2025-03-01T10:00:{stamp}Z","metric":"{metric}","durationMs":{ms}}}"#)
    };
    let text = log(|end, took| {
        let inner = row(format!("{end:02}.100"), "auth.login", 1000 * took - 2);
        format!("{inner}\n{}", row(format!("{end:02}.101"), "/login", 1000 * took))
    });
    assert!(run("replay in", &text).stderr.contains("metric!=auth.login"));
    json("replay in --where metric!=auth.login", text).near(1e-6, &[("response.mean", 4.0)]);
}
