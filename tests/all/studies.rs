//! `sweep`, `headroom`, `compare` and `report`.

use crate::harness::*;

const RUSH: &str = include_str!("../../data/rush.csv");

/// Gaps of 10 and service times of 8: at a factor f above 1.25, job k waits (k − 1)(8f − 10).
fn regular() -> String {
    (1..=11).map(|job| format!("{} 8\n", 10 * job)).collect()
}

#[test]
fn a_sweep_gives_every_combination_with_the_first_flag_slowest() {
    let line = "sweep - --servers 1,2 --scale-service 1.5:2.5:0.5 --arrival 1 --format csv";
    assert_eq!(
        run(line, regular()).numbers("settings.scale_service"),
        [1.5, 2.0, 2.5, 1.5, 2.0, 2.5]
    );
    assert_eq!(run(line, regular()).numbers("delay.mean"), [10.0, 30.0, 50.0, 0.0, 0.0, 0.0]);
}

#[test]
fn each_row_of_a_sweep_is_its_replay() {
    let folder = Folder::with(SHOP);
    for (lists, row, flags) in [
        (
            "--scale-rate 1,1.3 --discipline fcfs,rr --quantum 1",
            3,
            "--scale-rate 1.3 --discipline rr --quantum 1",
        ),
        ("--servers 1:3 --capacity 2,5", 2, "--servers 2 --capacity 2"),
        (
            "--order-service ascending,shuffle --intensity 0.5,0.9",
            3,
            "--order-service shuffle --intensity 0.9",
        ),
        ("--scale-service 0.01:1:0.01 --from 100", 49, "--scale-service 0.5 --from 100"),
    ] {
        let (rows, alone) =
            (folder.json(&format!("sweep - {lists}")), folder.json(&format!("replay in {flags}")));
        for path in [
            "delay.p95",
            "response.sd",
            "service.p99",
            "interarrival.sd",
            "in_node.max",
            "intensity",
            "utilization",
        ] {
            rows.has(&[(&format!("rows.{row}.{path}"), alone.number(path))]);
        }
    }
    folder.json("sweep in --servers 1:3 --capacity 2").undefined("rows.2.delay.mean");
}

#[test]
fn bad_sweeps() {
    for (flags, word) in [
        ("--servers 1:1000 --scale-rate 1:101", "100,000"),
        ("--servers 3:1", "no list"),
        ("--servers 0,1", "--servers"),
        ("--servers 1,2 --metric delay.middle", "delay.p50"),
    ] {
        run(&format!("sweep in {flags}"), SHOP).fails(2, &[word]);
    }
}

#[test]
fn headroom_is_rounded_down_to_four_digits() {
    // The last job waits 10 (8f − 10), which is 7 at f = 1.3375.
    let line = "headroom in --vary scale-service --target delay.max<=7";
    json(line, regular()).has(&[
        ("limit.value", 1.337),
        ("limit.result.delay.max", 6.96),
        ("limit.next_figure", 7.04),
    ]);
    assert!(
        run(line, regular())
            .ok()
            .contains("service can be 33.7% slower before the max delay passes")
    );
    json("headroom - --vary scale-rate --target jobs.delayed<=0", regular())
        .has(&[("limit.value", 1.25)]);
    json("headroom in --vary scale-service --target response.mean<=0.002", regular())
        .has(&[("limit.value", 0.00025)]);
    json("headroom in --vary servers --scale-service 8 --target delay.max<=0", regular())
        .has(&[("limit.value", 7.0)]);
}

#[test]
fn headroom_says_when_there_is_none_and_when_the_figure_turns() {
    for flags in
        ["--vary servers --target response.mean<=1", "--vary scale-rate --target utilization<=1"]
    {
        assert!(
            json(&format!("headroom in {flags}"), regular())
                .undefined("limit.value")
                .at("limit.reason")
                .is_string()
        );
    }
    assert!(
        json("headroom in --vary scale-service --capacity 2 --target jobs.delayed<=300", SHOP)
            .warnings()
            .contains(&"not_monotonic")
    );
    run("headroom in --vary servers --target delay.mean<=1s", SHOP).fails(2, &["unit"]);
    run("headroom in --vary servers --servers 2 --target delay.mean<=1", SHOP)
        .fails(2, &["--servers"]);
}

#[test]
fn the_formulas_get_the_traces_own_figures() {
    // ρ = 0.8 and s̄ = 8, with no variation.
    let regular = json("compare in", regular());
    regular
        .has(&[
            ("models.M/M/1.delay.mean", 32.0),
            ("models.M/G/1.delay.mean", 16.0),
            ("models.kingman.delay.mean", 0.0),
            ("models.M/D/1.in_queue.mean", 1.6),
        ])
        .undefined("models.M/M/1.error");
    // ρ = 0.5, s̄ = 2 and cv² = 0.5; the one delay is 1 of 2.
    let pair = "5 3\n7 1\n";
    json("compare in --scale-rate 0.875", "3.5 3\n5.25 1\n12.25 1\n14 3\n").has(&[
        ("models.M/G/1.delay.mean", 4.0 / 3.0),
        ("explanation.as_is", 0.25),
        ("models.M/M/1.error", 7.0),
    ]);
    json("compare in --capacity 1", pair).has(&[("models.M/M/1/K.probability.lost", 4.0 / 11.0)]);
    json("compare in --servers 2", pair).has(&[("models.M/M/c.delay.mean", 8.0 / 45.0)]);
    json("compare in --discipline ps", pair).has(&[("models.M/G/1.delay.mean", 8.0 / 3.0)]);
    let overloaded = json("compare in", TEN_JOBS);
    assert!(
        overloaded
            .has(&[("replay.delay.mean", 26.7)])
            .undefined("models.M/M/1.delay.mean")
            .warnings()
            .contains(&"no_steady_state")
    );
}

#[test]
fn the_verdict_finds_the_cause_that_was_put_in() {
    let verdict = |flags: &str, input| {
        json(&format!("compare in {flags}"), input).at("verdict").as_str().unwrap().to_owned()
    };
    assert!(verdict("", RUSH).contains("too low here because arrivals come in bursts"));
    assert!(verdict("--order-service ascending", SHOP).contains("long jobs come together"));
    assert!(
        verdict("", &as_csv(&long_trace(30_000)))
            .contains("too high here because arrivals are more regular")
    );
}

#[test]
fn awkward_traces_give_charts_and_reports() {
    for input in ["2 3\n", "0 0\n", "10 1\n20 1\n30 1\n", "0 1\n0 1\n", TEN_JOBS] {
        let folder = Folder::with(input);
        for line in [
            "sweep in --scale-service 1,2 --plot a.svg",
            "sweep in --discipline fcfs,ps --servers 1,2 --plot a.svg",
            "compare in --plot a.svg",
            "headroom in --vary scale-rate --target delay.mean<=1 --plot a.svg",
            "report in -o a.html",
        ] {
            folder.run(line).ok();
            let drawn = folder.read(line.rsplit(' ').next().unwrap());
            assert!(drawn.contains("</svg>") && !drawn.contains("NaN"), "{line} on {input}");
        }
    }
}

#[test]
fn a_report_stands_alone_and_keeps_users_text_as_text() {
    let rows: String = long_trace(4000)
        .iter()
        .zip(0..)
        .map(|((arrival, service), job)| format!("<script>{},{arrival},{service}\n", job % 8))
        .collect();
    let folder = Folder::with("").and("a&b.csv", format!("<b>day,arrival,service\n{rows}"));
    folder.run("report a&b.csv --by <b>day -o r.html").ok();
    let page = folder.read("r.html");
    assert!(
        page.len() < 2_000_000 && page.contains("&lt;script&gt;7") && page.contains("a&amp;b.csv")
    );
    for forbidden in ["<script", "<b>", "http:", "https:", "src="] {
        assert!(!page.contains(forbidden), "{forbidden}");
    }
    let places = [
        "class=\"verdict\"",
        "over time</h2>",
        "Headroom",
        "How the trace was read",
        "All the figures",
        "The order of service",
        "Comparison",
        "Fitted",
        "Checks of the",
        "The command",
    ]
    .map(|words| page.find(words).unwrap());
    assert!(places.is_sorted());
}

#[test]
fn shuffles_keep_the_load_of_a_narrowed_window() {
    // However those inside are shuffled, none waits. The crowd that follows must stay out.
    let crowded = regular() + &"200 50\n".repeat(30);
    json("compare in --arrival 1 --from 15 --to 150", crowded)
        .has(&[("explanation.service_shuffled", 0.0), ("explanation.all_shuffled", 0.0)]);
}

#[test]
fn headroom_at_the_edges() {
    let limit = |flags: &str| json(&format!("headroom in --vary {flags}"), regular());
    // With no queue every other job is lost once service outlasts the gap: 5 of 11.
    limit("scale-service --capacity 1 --target jobs.lost<=40%").has(&[("limit.value", 1.25)]);
    limit("scale-service --capacity 1 --target jobs.lost<=46%").has(&[("limit.value", 2.5)]);
    limit("scale-service --target in_node.distribution.2<=0").has(&[("limit.value", 1.25)]);
    limit("scale-rate --from 50 --target delay.mean<=1000").undefined("limit.value");
    run("headroom in --vary scale-rate --target delay.mean<=10%", regular())
        .fails(2, &["no share"]);
}

#[test]
fn a_job_that_will_give_up_is_present_after_the_last_completion() {
    json("replay in --patience 3 --vacation const:10 --at 3", "0 1\n2 1\n")
        .has(&[("at.0.in_node", 1.0)]);
}
