//! Flags that bear on each other, each pair with an answer that is known.

use crate::harness::*;

const TWO_CLASSES: &str = "simulate --class 0.2,1,1 --class 0.1,3,1 -n 1000 --replications 20";
const MM1: &str = "simulate --interarrival exp:2 --service exp:1";

#[test]
fn a_control_variate_leaves_the_means_of_a_what_if_where_they_are() {
    // Pollaczek and Khinchine: services of mean 1 and 1.5 at rates 0.2 and 0.1 give 0.425 / 0.65 + 7 / 6.
    json(&format!("{TWO_CLASSES} --scale-service 2=0.5 --control-variate"), "")
        .near(0.08, &[("response.mean", 1.82)]);
    json(&format!("{TWO_CLASSES} --traffic 2=2 --control-variate"), "")
        .near(0.05, &[("service.mean", 2.0)]);
    let sorted = format!("{MM1} --order-service ascending --warmup 500 -n 1000 --replications 20");
    let plain = json(&sorted, "").number("response.mean");
    json(&format!("{sorted} --control-variate"), "").near(0.25, &[("response.mean", plain)]);
}

#[test]
fn an_intensity_is_reached_under_a_schedule_and_under_more_traffic() {
    json("replay in --schedule 0=3,1000=1 --intensity 0.5", SHOP).near(0.02, &[("intensity", 0.5)]);
    json(&format!("{MM1} --traffic 1.5 --intensity 0.9 -n 1000 --replications 200"), "")
        .near(0.016, &[("intensity", 0.9)]);
}

#[test]
fn a_simulation_measures_only_its_window() {
    // Jobs 51 to 100 leave at 51 to 100.
    json("simulate --interarrival const:0 --service const:1 -n 100 --warmup 50", "")
        .has(&[("jobs.arrived", 500.0), ("response.mean", 75.5)]);
    run(&format!("{MM1} -n 100000 --batch-means --to 200"), "")
        .fails(1, &["no interval", "later --to"]);
    run(&format!("{MM1} -n 100 --warmup 10 --to 2"), "").fails(2, &["--to", "warm-up"]);
}

#[test]
fn a_class_is_given_the_time_that_it_had_a_server() {
    let line = "replay in --class kind --schedule 0=1,1=0 --shift-end resume";
    json(line, "arrival,service,kind\n0,2,a\n").has(&[("classes.a.utilization", 1.0)]);
}

#[test]
fn a_schedule_goes_with_speeds_vacations_and_dispatch() {
    let line = |flags| json(&format!("replay in --schedule 0=1,2=2 {flags}"), "0 4\n0 4\n");
    // The first server takes 0 to 4. The second comes at 2, and at twice the speed is done at 4.
    line("--speeds 1,2").has(&[("response.mean", 4.0), ("delay.max", 2.0)]);
    // Both jobs were dealt to the one server on duty.
    line("--dispatch shortest").has(&[("delay.max", 4.0)]);
    // The first server leaves at 1 and again at 4, and is back at 7.
    json("replay in --schedule 0=1,20=2 --vacation const:3", "0 1\n5 1\n")
        .has(&[("delay.max", 2.0)]);
}

#[test]
fn jobs_in_service_slow_each_other() {
    // Each of two goes at 0.75 until the first is done at 4. The second has 3 left.
    for servers in ["--servers 2", "--servers unlimited", ""] {
        json(&format!("replay in --speedup 1,1.5 {servers}"), "0 3\n0 6\n")
            .has(&[("response.min", 4.0), ("response.max", 7.0)]);
    }
    json("replay in --servers unlimited", "0 3\n0 6\n1 1\n").has(&[("response.mean", 10.0 / 3.0)]);
    run("replay in --speedup 1,3", "0 3\n").fails(2, &["--speedup", "at most 1"]);
}

#[test]
fn a_share_of_the_work_needs_a_core() {
    // G(1) = 1 and G(2) = 0.625, so two at once each go at 0.8. They leave at 5, and the third at 6.
    let jobs = "0 4\n0 4\n0 1\n";
    json("replay in --servers 2 --cores 1 --core-share 0.5", jobs).has(&[
        ("response.mean", 16.0 / 3.0),
        ("service.mean", 3.0),
        ("cores.utilization", 0.75),
    ]);
    // With no limit on the jobs in service, one core is M/M/1 under processor sharing.
    json(&format!("{MM1} -n 20000 --cores 1"), "")
        .near(0.03, &[("response.mean", 2.0), ("cores.utilization", 0.5)]);
    for flags in
        ["--cores 0", "--cores 1 --core-share 1.5", "--core-share 0.5", "--cores 1 --speedup 1"]
    {
        run(&format!("replay in {flags}"), jobs).fails(2, &["--core"]);
    }
}

#[test]
fn simulate_and_staff_take_a_network() {
    let two = "station = [{ name = 'desk', service = 'const:1', kind = 'delay' }, { name = 'room' }, { name = 'exit', service = 'const:0' }]";
    let folder = Folder::with("0 4\n0 4\n10 4\n15 4\n").and("two.toml", two);
    // 1 at the desk, and then M/M/1 at an intensity of a half.
    folder.json(&format!("{MM1} -n 5000 --network two.toml")).near(0.04, &[("response.mean", 3.0)]);
    let staff = "staff in --network two.toml --bucket 10 --target delay.max<=0";
    folder.run(staff).fails(2, &["--station", "room"]);
    let planned = folder.run(&format!("{staff} --station room --format csv"));
    assert_eq!(planned.numbers("servers"), [2.0, 1.0]);
}

#[test]
fn staff_takes_the_speeds_of_the_servers() {
    let staff = "staff in --bucket 10 --target response.max<=4 --format csv --speeds";
    let jobs = "0 4\n0 4\n";
    assert_eq!(run(&format!("{staff} 2,2"), jobs).numbers("servers"), [1.0]);
    assert_eq!(run(&format!("{staff} 1,1"), jobs).numbers("servers"), [2.0]);
    run(&format!("{staff} 1"), jobs).fails(1, &["more --speeds"]);
}

#[test]
fn headroom_keeps_to_the_capacity_of_a_station() {
    Folder::with("0 9\n".repeat(5))
        .and("n.toml", "[[station]]\nname = 'db'\ncapacity = 5")
        .json("headroom in --network n.toml --vary servers=db --target delay.max<=0")
        .has(&[("limit.value", 5.0)]);
}

#[test]
fn a_station_has_its_queue_until_the_network_is_done() {
    // The second job waits at the closed station from 2 until the first leaves the other at 6.
    let stations = "station = [{ name = 'a', schedule = '0=1,1.5=0,99=1', patience = 9 }, { name = 'b', service = 'const:5' }]";
    let found =
        Folder::with("0 1\n2 1\n").and("n.toml", stations).json("replay in --network n.toml");
    found.has(&[("stations.a.in_queue.mean", 4.0 / 6.0)]);
}

#[test]
fn a_closed_network_may_block() {
    let network = |jobs, b| {
        format!(
            "population = {jobs}\nstation = [{{ name = 'a', service = 1, capacity = 2, full = 'block', routes = {{ b = 1 }} }}, \
             {{ name = 'b', service = 1, routes = {{ a = 1 }}{b} }}]"
        )
    };
    let line = "network in --method simulation -n 2000";
    // With 0, 1 or 2 jobs at a, or 2 and one blocked at b, four states weigh the same. a is busy in three.
    json(line, network(3, "")).near(0.04, &[("throughput", 0.75)]);
    run(line, network(5, ", capacity = 2, full = 'block'")).fails(1, &["room for only 4"]);
}

#[test]
fn what_was_asked_for_is_printed() {
    let says = |line: &str, words: &str| {
        let text = run(line, TEN_JOBS).ok();
        assert!(text.contains(words), "no {words} in {text}");
    };
    // ln(10 C(5, 10/3)) / (5/1200 - 1/360) = 852.3 s
    says("model M/M/5 --arrival-rate 10/h --service-mean 20min --percentiles 90", "852.");
    says("replay in --percentiles 90", "p90");
    says("sweep in --servers 1,2 --percentiles 99.9", "response.p999");
    says(&format!("{MM1} -n 200 --percentiles 90"), "delay.p90");
    says(&format!("{MM1} -n 200 --servers 1,2 --metric delay.mean"), "intervals.delay.mean.width");
    says("replay in --vacation exp:5", "one random draw");
    assert!(!run("compare in --schedule 0=0,5=2", "0.3 0.1\n").stdout.contains(" inf"));
}

#[test]
fn no_output_replaces_a_file_that_a_network_names() {
    for (key, content) in [
        ("schedule = 'own.csv'", "from,servers\n0,1\n"),
        ("service = 'empirical:own.csv'", "1\n2\n"),
    ] {
        let folder = Folder::with("1 2\n2 1\n").and("own.csv", content);
        let folder = folder.and("n.toml", format!("[[station]]\nname = 'a'\n{key}"));
        folder.run("replay in --network n.toml --per-job own.csv").fails(2, &["over an input"]);
        assert_eq!(folder.read("own.csv"), content);
    }
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_or_a_limit_on_size_loses_nothing() {
    let folder = Folder::with(as_csv(&long_trace(20_000))).and("p.csv", "old");
    let shell = |script: &str| {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_lindley")]).current_dir(folder.path("."));
        shell.output().unwrap().status.code()
    };
    assert_eq!(shell(r#"ulimit -f 100; "$0" replay in --per-job p.csv"#), Some(1));
    assert_eq!(
        (folder.names(), folder.read("p.csv")),
        (vec!["in".into(), "p.csv".into()], "old".into())
    );
    shell(r#""$0" replay in --events - --per-job p.csv | head -1"#);
    assert_eq!(folder.read("p.csv").lines().count(), 20_001);
    if cfg!(target_os = "linux") {
        let vast = r#"ulimit -v 900000; printf '15 43\n47 36\n' | "$0" replay - --traffic 1e9 --threads 2"#;
        assert_eq!(shell(vast), Some(2));
    }
}

#[test]
fn schedules_and_chains_are_read_as_traces_are() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for roster in [
        utf16("\u{feff}from\tservers\r\n0\t1\r\n2\t2\r\n"),
        "sep=;\nfrom;servers\n0;1\n2;2\nTotal;3\n".into(),
        "Week 12\n\n\"start, min\",agents\n0,1\n2,2\n".into(),
        "| from | servers |\n|---|---|\n| 0 | 1 |\n| 2 | 2 |\n".into(),
    ] {
        let folder = Folder::with("0 4\n0 4\n").and("roster", roster);
        folder.json("replay in --schedule roster").has(&[("delay.max", 2.0)]);
    }
    for chain in [
        "0,75;0,25\n0,5;0,5\n",
        "3/4 | 1/4\n1/2 | 1/2\n",
        "0.75, 0.25\r0.5, 0.5\r",
        "Moves\nrate,note,to,from\n1,x,2,1\n2,y,1,2\n",
    ] {
        json("chain in", chain).has(&[("stationary.2", 1.0 / 3.0)]);
    }
}
