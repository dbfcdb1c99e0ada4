//! Files that a replay writes.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::harness::*;

#[test]
fn a_per_job_file_replays_to_the_same_result() {
    let names = if cfg!(feature = "parquet") {
        &["a.csv", "a.jsonl", "a.parquet", "a.arrow"][..]
    } else {
        &["a.csv", "a.jsonl"]
    };
    for input in [
        SHOP,
        "1700000000.000000001 0.2\n1700000000.1 1\n1700000000.100000003 1\n",
        "arrival,service,priority\n2024-03-01T10:00:00.25+01:00,90,1\n2024-03-01T10:00:30+01:00,1.5,2\n2024-03-01T10:00:31+01:00,4,1\n",
        "arrival,service\n23:59:30,60\n00:00:00,5\n",
    ] {
        let folder = Folder::with(input);
        for name in names {
            let original = folder.json(&format!("replay in --capacity 2 --per-job {name}"));
            assert_eq!(
                folder.json(&format!("replay {name} --capacity 2")).figures(),
                original.figures(),
                "{name} of {input}"
            );
        }
    }
}

#[test]
fn a_job_that_was_not_served_has_no_times() {
    let expected = "job,arrival,service,start,completion,delay,response,server,outcome\n1,0,5,0,5,0,5,1,completed\n2,1,2,,,,,,abandoned\n3,1.5,1,,,,,,lost\n";
    assert_eq!(
        run("replay in --capacity 2 --patience 3 --per-job -", "0 5\n1 2\n1.5 1\n").ok(),
        expected
    );
}

#[test]
fn a_timeline() {
    // The node holds 1, 2, 2, 2, 1, 1, 1, 1 jobs in the eight units of time.
    let column = |name| run("replay in --timeline - --bucket 3", "0 4\n1 4\n").numbers(name);
    assert_eq!(column("to"), [3.0, 6.0, 8.0]);
    assert_eq!(column("in_node.mean"), [5.0 / 3.0, 4.0 / 3.0, 1.0]);
    assert_eq!(column("jobs.arrived"), [2.0, 0.0, 0.0]);
    assert_eq!(column("utilization"), [1.0; 3]);
}

#[test]
fn plots() {
    for input in [TEN_JOBS, SHOP, "0 0\n", "5 1\n", &as_csv(&long_trace(20_000))] {
        let folder = Folder::with(input);
        folder.run("replay in --discipline srpt --plot a.svg").ok();
        let svg = folder.read("a.svg");
        assert!(
            svg.contains("Number in the node")
                && svg.contains("Distribution of delay")
                && !svg.contains("NaN")
                && svg.len() < 200_000
        );
        assert_eq!(svg.contains("delay and service"), input.lines().count() < 60);
    }
    let folder = Folder::with(TEN_JOBS);
    folder.run("replay in --plot a.png").ok();
    assert!(folder.read("a.png").contains("PNG"));
}

#[test]
fn nothing_is_lost_when_a_run_fails() {
    let folder = Folder::with("1 2\n2 x\n").and("old.csv", "kept");
    folder.run("replay in --per-job old.csv --plot new.svg").fails(1, &["line 2"]);
    folder.run("replay old.csv --per-job ./old.csv").fails(2, &["over an input"]);
    folder.run("replay - --per-job in").fails(1, &["line 2"]);
    folder.run("replay in --plot nowhere/a.svg").fails(1, &["nowhere/a.svg", "cannot write"]);
    assert_eq!(
        (folder.names(), folder.read("old.csv")),
        (vec!["in".into(), "old.csv".into()], "kept".into())
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_leaves_no_other_output() {
    let folder = Folder::with(SHOP);
    folder.run("replay in --per-job /dev/full --plot a.svg").fails(1, &["/dev/full", "No space"]);
    assert_eq!(folder.names(), ["in"]);
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_temporary_file() {
    let folder = Folder::with("");
    let mut child = Command::new(env!("CARGO_BIN_EXE_lindley"))
        .args(["replay", "-", "--per-job"])
        .arg(folder.path("a.csv"))
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let _open = child.stdin.take();
    while folder.names().len() < 2 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
    assert_eq!((child.wait().unwrap().code(), folder.names()), (Some(130), vec!["in".into()]));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::with(as_csv(&long_trace(50_000)));
    let mut child = Command::new(env!("CARGO_BIN_EXE_lindley"))
        .arg("replay")
        .arg(folder.path("in"))
        .args(["--per-job", "-"])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    assert!(
        BufReader::new(child.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap()
            .starts_with("job,arrival")
    );
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_group_keeps_its_name_in_the_per_job_file() {
    let ran =
        run("replay in --by kind --per-job -", "arrival,service,kind\n1,2,\"a, \"\"b\"\"\"\n");
    assert_eq!(ran.column("group"), ["a, \"b\""]);
}
