//! Crashes, lost work and wrong figures that are easy to bring back.

use lindley::{Compare, Discipline, Preemption, Scenario, Trace, study};

use crate::harness::*;

#[test]
fn only_a_built_in_discipline_has_its_names_formula() {
    let trace = Trace::open("data/shop.csv").load().unwrap();
    let has_formula = |discipline| {
        let scenario = Scenario::default().with_discipline(discipline);
        let compared = study::compare(&trace, &scenario, &Compare::default()).unwrap();
        compared.warnings.iter().all(|warning| warning.code != "no_formula")
    };
    let sjf: Discipline = "sjf".parse().unwrap();
    assert!(has_formula(sjf.clone()) && has_formula(Discipline::default()));
    assert!(!has_formula(sjf.preempting(Preemption::Repeat)));
    assert!(!has_formula(Discipline::ranked("fcfs", |job| job.service())));
}

#[test]
fn a_vast_capacity_is_summed_in_closed_form() {
    // Asking for a state makes it list them all, which is another way to the same figures.
    for (name, rate) in [
        ("M/M/1/5000", 0.999),
        ("M/M/1/5000", 1.0),
        ("M/M/3/4000", 3.002),
        ("M/M/2/3000", 9.0),
        ("M/M/1/9000", 1.00000001),
    ] {
        let line = format!("model {name} --arrival-rate {rate} --service-mean 1");
        let listed = json(&format!("{line} --states 0"), "");
        let paths = [
            "delay.mean",
            "delay.sd",
            "in_node.sd",
            "throughput",
            "probability.lost",
            "probability.delayed",
        ];
        json(&line, "").near(1e-7, &paths.map(|path| (path, listed.number(path))));
    }
    // With that much room it is M/M/1, whose delay is ρ s̄ / (1 − ρ).
    let compared = json("compare in --capacity 1000000000000 --plot a.svg", SHOP);
    let [load, service] =
        ["replay.intensity", "replay.service.mean"].map(|path| compared.number(path));
    compared.has(&[("models.M/M/1/K.delay.mean", load * service / (1.0 - load))]);
}

#[test]
fn a_window_ends_where_it_is_told_to() {
    // The server is busy for 1 + 6 of the 14, on every engine.
    for node in ["", "--discipline sjf", "--discipline ps", "--capacity 5"] {
        json(&format!("replay in --to 14 {node}"), "2 1\n5 6\n").has(&[
            ("window.length", 14.0),
            ("utilization", 0.5),
            ("in_node.distribution.0", 0.5),
            ("throughput", 2.0 / 14.0),
        ]);
    }
    let timeline = run("replay in --to 20 --timeline - --bucket 8", "2 1\n5 6\n");
    assert_eq!(timeline.numbers("utilization"), [4.0 / 8.0, 3.0 / 8.0, 0.0]);
    // The server is away from 1 to 101, and the second job waits from 5 to 8 for nothing.
    let away = json("replay in --vacation const:100 --patience 3 --to 10", "0 1\n5 1\n");
    away.has(&[("in_queue.mean", 0.3), ("in_node.mean", 0.4)]);
    assert_eq!(away.warnings(), ["idle_window"]);
}

#[test]
fn a_clock_that_loses_the_jobs_fails_its_checks_and_says_why() {
    let stray = "arrival_ns,service_ns\n0,30\n1747211400100000001,40\n1747211400100000020,55\n";
    let ran = run("replay in", stray);
    assert!(ran.status == 3 && ran.stdout.contains("CHECK FAILED") && ran.stderr.contains("stray"));
    json("replay in --where arrival_ns!=0", stray).has(&[("delay.max", 21e-9)]);
}

#[test]
fn ticks_past_two_to_the_53_are_said_to_be_inexact() {
    // 2⁵³ ns are 9,007,199 s, and a factor of 1.1 splits each of them in ten.
    let is_inexact = |last: u32, flags: &str| {
        let trace = format!("0.000000001 300000\n{last} 300000\n");
        json(&format!("replay in {flags}"), trace).warnings().contains(&"inexact_ticks")
    };
    assert!(!is_inexact(8_000_000, "") && is_inexact(9_000_000, ""));
    assert!(
        !is_inexact(500_000, "--scale-service 1.1") && is_inexact(600_000, "--scale-service 1.1")
    );
}

#[test]
fn no_file_is_written_under_the_name_of_another_format() {
    let folder = Folder::with(TEN_JOBS);
    for line in [
        "replay in --bucket 50 --timeline t.parquet",
        "replay in --bucket 50 --timeline t.csv.gz",
        "report in -o t.pdf",
        "generate --interarrival exp:1 --service exp:1 -n 3 -o t.xlsx",
    ] {
        folder.run(line).fails(2, &["cannot be written as", "a file named ."]);
    }
    assert_eq!(folder.names(), ["in"]);
}

/// What a line of the shell prints, with `$L` for the command.
#[cfg(target_os = "linux")]
#[track_caller]
fn shell(folder: &Folder, line: &str) -> String {
    let mut shell = std::process::Command::new("sh");
    shell.args(["-ec", line]).env("L", env!("CARGO_BIN_EXE_lindley")).current_dir(folder.path(""));
    let output = shell.output().unwrap();
    assert!(output.status.success(), "{line}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn a_log_that_the_shell_adds_to_keeps_what_it_had() {
    for output in ["/dev/stdout >> log", "/dev/stderr 2>> log", "/dev/fd/3 3>> log", "log >> log"] {
        let line = format!("echo earlier > log; $L replay in --per-job {output}");
        let folder = Folder::with(TEN_JOBS);
        shell(&folder, &line);
        assert!(folder.read("log").starts_with("earlier\njob,arrival"), "{output}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_link_to_a_file_that_is_yet_to_be_made_stays_a_link() {
    let line = "mkdir d; ln -s d/t.csv a; ln -s a b.csv; $L replay in --per-job b.csv > out";
    let folder = Folder::with(TEN_JOBS);
    shell(&folder, line);
    assert!(folder.path("a").is_symlink() && folder.path("b.csv").is_symlink());
    assert_eq!(folder.read("d/t.csv").lines().count(), 11);
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_that_is_ignored_stays_ignored() {
    // Opening the pipe waits for the command, which has begun its file by then.
    let line = "mkfifo p; nohup $L replay p --per-job t.csv > out & exec 3> p
                kill -HUP $!; kill -INT $!; sleep 0.2; echo 1 2 >&3; exec 3>&-; wait $!; cat t.csv";
    assert!(shell(&Folder::with(""), line).ends_with("1,1,2,1,3,0,2,1,completed\n"));
}

#[test]
fn a_per_job_file_keeps_its_unit() {
    let folder = Folder::with("arrival_ms,service_ms\n1000,2500\n2000,4000\n4000,1500\n");
    let columnar = ["t.parquet", "t.arrow"].into_iter().filter(|_| cfg!(feature = "parquet"));
    for name in ["t.csv", "t.jsonl"].into_iter().chain(columnar) {
        folder.run(&format!("replay in --per-job {name}")).ok();
        let again = folder.json(&format!("replay {name} --patience 9s"));
        assert_eq!(again.has(&[("delay.mean", 5.0 / 3.0)]).at("unit"), "s");
    }
    json("replay in", "arrival,service,unit\n1,2,H\n").undefined("unit");
}

#[test]
fn a_group_whose_rows_are_all_bad_is_named() {
    let desks = "desk,arrival,service\nnorth,1,2\nsouth,2,n/a\nnorth,3,1\nsouth,4,n/a\n";
    assert!(
        run("replay in --by desk --skip-bad-rows", desks).stderr.contains("\"south\" (2 rows)")
    );
}

#[test]
fn priorities_that_nothing_uses_stop_nothing() {
    let many: String = (1..=10_005).map(|job| format!("{job},0.5,{job}\n")).collect();
    json("replay in", format!("arrival,service,priority\n{many}"))
        .has(&[("jobs.completed", 10_005.0), ("classes.(other).jobs.completed", 5.0)]);

    let folder = Folder::with("arrival,service,priority\n1,2,1\n2,2,\n3,2,soon\n")
        .and("b", "arrival,service\n9,1\n");
    folder.json("replay in b").has(&[("delay.max", 2.0), ("classes.(other).jobs.completed", 3.0)]);
    folder.json("replay b in").has(&[("delay.max", 2.0)]);
    folder.run("replay in --discipline priority").fails(1, &["line 3", "empty"]);
    folder.run("replay in --priority priority").fails(1, &["line 3", "empty"]);
}
