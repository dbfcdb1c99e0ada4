//! Files with a row or a line for each event of a job.

use std::fmt::Write;

use crate::harness::{json, run};

/// When one server's jobs come, start and end: delays of 0, 3 and 4 s, and service of 4, 3 and 2 s.
const JOBS: [[u32; 3]; 3] = [[0, 0, 4], [1, 4, 7], [3, 7, 9]];

/// A line for each event in order of time, from its second, its job and its word. An empty word leaves an event out.
fn events(words: [&str; 3], line: impl Fn(u32, usize, &str) -> String) -> String {
    let of_job = |job: usize| (0..3).map(move |step| (JOBS[job][step], job, words[step]));
    let mut events: Vec<_> = (0..3).flat_map(of_job).filter(|own| !own.2.is_empty()).collect();
    events.sort_by_key(|event| event.0);
    events.iter().map(|&(second, job, word)| line(second, job, word) + "\n").collect()
}

#[test]
fn the_events_of_a_job_give_its_delay_and_its_service() {
    let table = |words| {
        let row = |second, job, word: &str| format!("2025-03-01 10:00:0{second}.5,{word},c{job}");
        format!("time,state,customer\n{}", events(words, row))
    };
    for text in [
        table(["queued", "started", "finished"]),
        table(["ARRIVAL", "SERVICE_START", "DEPARTURE"]),
        table(["new", "in progress", "resolved"]),
        table(["queued", "rendering", "uploaded"]),
        table(["llegada", "inicio", "salida"]),
        format!(
            "clock;event;id\n{}",
            events(["arrive", "begin", "leave"], |at, job, word| format!("{at};{word};{job}"))
        ),
        events(["enqueued", "dequeued", "succeeded"], |at, job, word| {
            format!(r#"{{"ts":174082320{at}.5,"worker":"w1","type":"job.{word}","job":"j{job}"}}"#)
        }),
        events(["queued", "started", "finished"], |at, job, word| {
            format!("2025-03-01 10:00:0{at}.500 INFO export 7{job}1 {word}")
        }),
    ] {
        let summary = json("replay in --no-spread", &text);
        summary.has(&[("jobs.completed", 3.0), ("delay.mean", 7.0 / 3.0), ("service.mean", 3.0)]);
    }
}

#[test]
fn two_events_give_the_response_and_a_job_with_no_end_is_counted() {
    let rows = events(["start", "", "done"], |at, job, word| format!("{at},{job},{word}"));
    let text = format!("t,task,event\n{rows}10,3,start\n");
    let summary = json("replay in", &text);
    summary.has(&[("jobs.completed", 3.0), ("jobs.skipped", 1.0), ("response.mean", 16.0 / 3.0)]);
    assert!(summary.warnings().contains(&"skipped_rows"));
    assert!(run("replay in", text).ok().contains("the rows are events"));
}

#[test]
fn a_job_may_end_in_several_ways_and_in_a_later_chunk() {
    let mut text = String::from("time,job,status\n");
    for (offset, words) in [(0, ["started"; 2]), (100_000, ["succeeded", "failed"])] {
        for job in 0..100 {
            writeln!(text, "{},{job},{}", offset + job, words[job % 2]).unwrap();
        }
        if offset == 0 {
            // The first rows must show the pairs, so a hundred thousand short jobs come between.
            for job in 100..100_000 {
                writeln!(
                    text,
                    "{job},{job},started\n{job}.5,{job},{}",
                    ["succeeded", "failed"][job % 2]
                )
                .unwrap();
            }
        }
    }
    let mean = (100.0 * 100_000.0 + 99_900.0 * 0.5) / 100_000.0;
    json("replay in --logged-servers inf", text)
        .has(&[("jobs.completed", 100_000.0), ("response.mean", mean)]);
}

#[test]
fn states_that_no_column_ties_together_are_no_events() {
    let text = "time,door,state\n1,a,open\n2,a,open\n3,a,open\n4,b,closed\n5,b,closed\n6,a,open\n";
    run("replay in", text).fails(1, &["cannot tell which column"]);
}
