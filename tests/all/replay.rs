//! One server, first come, first served. Expected values are from exact rational arithmetic.

use proptest::prelude::*;

use crate::harness::*;

const VARIABLE: &str = include_str!("../../data/ten_jobs_variable.dat");

#[test]
fn the_textbooks_ten_jobs() {
    json("replay in", TEN_JOBS)
        .has(&[
            ("interarrival.mean", 32.0),
            ("service.mean", 34.7),
            ("delay.mean", 26.7),
            ("response.mean", 61.4),
            ("in_node.mean", 614.0 / 376.0),
            ("in_queue.mean", 267.0 / 376.0),
            ("utilization", 347.0 / 376.0),
            ("window.length", 376.0),
            ("jobs.delayed", 8.0),
            ("in_node.max", 3.0),
            ("in_node.distribution.0", 29.0 / 376.0),
            ("response.p50", 56.0),
            ("response.p99", 101.0),
            ("throughput", 10.0 / 376.0),
            ("intensity", 1.084375),
            ("arrival_rate", 0.03125),
            ("busy_periods.count", 2.0),
            ("busy_periods.mean_jobs", 5.0),
            ("busy_periods.mean_length", 173.5),
        ])
        .undefined("unit");
    assert_eq!(
        run("replay - --per-job -", TEN_JOBS).numbers("delay"),
        [0., 11., 23., 17., 35., 44., 70., 41., 0., 26.]
    );
}

#[test]
fn the_textbooks_layout() {
    let expected = "\nfor 10 jobs\n   average interarrival time =  32.00\n   average service time .... =  34.70\n   average delay ........... =  26.70\n   average wait ............ =  61.40\n";
    assert_eq!(run("replay in --format ssq1", TEN_JOBS).ok(), expected);
}

#[test]
fn the_order_of_service_times_matters() {
    for (flags, delay, length) in [
        ("", 32.7, 376.0),
        ("--order-service ascending", 12.8, 436.0),
        ("--order-service descending", 77.7, 362.0),
    ] {
        json(&format!("replay in {flags}"), VARIABLE).has(&[
            ("delay.mean", delay),
            ("window.length", length),
            ("in_queue.mean", 10.0 * delay / length),
        ]);
    }
    assert_eq!(
        run("replay in --order-service reverse --per-job -", "0 1\n1 2\n2 3\n").numbers("service"),
        [3., 2., 1.]
    );
}

#[test]
fn shuffles_keep_the_values_and_follow_the_seed() {
    let column =
        |flags: &str, name| run(&format!("replay in {flags} --per-job -"), TEN_JOBS).numbers(name);
    let sorted = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        values
    };
    let gaps = |times: Vec<f64>| {
        times
            .iter()
            .scan(0.0, |before, &time| Some(time - std::mem::replace(before, time)))
            .collect::<Vec<_>>()
    };
    let shuffled = column("--order-service shuffle", "service");
    assert_eq!(shuffled, column("--order-service shuffle --seed 1", "service"));
    assert_ne!(shuffled, column("--order-service shuffle --seed 2", "service"));
    assert_eq!(sorted(shuffled), sorted(column("", "service")));
    let shuffled = gaps(column("--order-arrivals shuffle", "arrival"));
    assert_ne!(shuffled, gaps(column("", "arrival")));
    assert_eq!(sorted(shuffled), sorted(gaps(column("", "arrival"))));
}

#[test]
fn scaling() {
    json("replay in --scale-rate 1.25", TEN_JOBS)
        .has(&[("delay.mean", 51.72), ("window.length", 359.0)]);
    let overloaded = json("replay in --intensity 1.2 --servers 2", SHOP);
    assert_eq!(overloaded.has(&[("intensity", 1.2)]).warnings(), ["overload"]);
}

#[test]
fn times_that_are_equal_as_written_are_equal() {
    for (flags, input) in [
        ("", "0.1 0.2\n0.3 1\n"),
        ("", "1700000000.100000001 0.2\n1700000000.300000001 1\n"),
        ("--scale-service 1.1", "0 100\n110 100\n220 100\n"),
        ("--scale-rate 3", "0.3 0.2\n0.9 1\n"),
        ("--speeds 0.3 --scale-service 0.7", "0 0.3\n0.7 1\n"),
    ] {
        json(&format!("replay in {flags}"), input).has(&[
            ("jobs.delayed", 0.0),
            ("in_node.max", 1.0),
            ("busy_periods.count", 1.0),
        ]);
    }
}

#[test]
fn a_tie_far_down_a_file_of_whole_numbers_is_a_tie() {
    let head: String = (0..200_000).map(|job| format!("{} 1\n", 2 * job)).collect();
    json("replay in", head + "400000.1 0.2\n400000.3 1\n")
        .has(&[("jobs.delayed", 0.0), ("busy_periods.count", 200_001.0)]);
}

#[test]
fn the_origin() {
    json("replay in", "1700000000 1\n1700000001 1\n").has(&[
        ("utilization", 1.0),
        ("window.length", 2.0),
        ("interarrival.mean", 1.0),
    ]);
    json("replay in --origin 1699999998", "1700000000 1\n1700000001 1\n")
        .has(&[("window.length", 4.0), ("interarrival.mean", 1.5)]);
    json("replay in --origin first", TEN_JOBS)
        .has(&[("window.length", 361.0), ("interarrival.mean", 305.0 / 9.0)]);
    let nanoseconds = json("replay in", "1700000000000000001 100\n1700000000000000051 100\n");
    assert_eq!(
        nanoseconds.has(&[("delay.max", 50.0), ("window.length", 200.0)]).at("window.origin"),
        1_700_000_000_000_000_001_u64
    );
}

#[test]
fn a_window_keeps_the_backlog_and_clips_service() {
    json("replay in --from 5", "0 10\n6 1\n").has(&[
        ("delay.mean", 4.0),
        ("in_node.mean", 10.0 / 6.0),
        ("utilization", 1.0),
    ]);
    json("replay in --from 2 --to 6", "0 4\n1 4\n")
        .has(&[("utilization", 1.0), ("in_node.mean", 1.5), ("in_queue.mean", 0.5)])
        .undefined("delay.mean");
    json("replay in --from 100", "0 4\n1 4\n")
        .has(&[("window.length", 0.0)])
        .undefined("utilization");
    json(
        "replay in --from 10:00 --to 10:01",
        "2025-03-01T09:59:30+01:00,60\n2025-03-01T10:00:10+01:00,5\n",
    )
    .has(&[("jobs.arrived", 1.0), ("window.length", 60.0)]);
}

#[test]
fn the_number_in_the_node_at_an_instant_is_after_all_that_happens_then() {
    json("replay in --at 14,15,58,400", TEN_JOBS).has(&[
        ("at.0.in_node", 0.0),
        ("at.1.in_node", 1.0),
        ("at.2.in_node", 1.0),
        ("at.3.in_node", 0.0),
    ]);
}

#[test]
fn percentiles_are_nearest_rank() {
    let input: String = (1..=100).map(|job| format!("{} {job}\n", 1000 * job)).collect();
    json("replay in --origin 0", input).has(&[
        ("response.p50", 50.0),
        ("response.p99", 99.0),
        ("response.sd", 29.0114919759),
    ]);
}

#[test]
fn the_smallest_traces() {
    json("replay in", "2 3\n")
        .has(&[("delay.mean", 0.0), ("utilization", 0.6)])
        .undefined("response.sd");
    json("replay in", "0 0\n")
        .has(&[("window.length", 0.0)])
        .undefined("intensity")
        .undefined("in_node.mean");
    assert_eq!(
        run("replay in --per-job -", "0 2\n1 0\n1 1\n5 0\n").numbers("completion"),
        [2., 2., 3., 5.]
    );
}

#[test]
fn a_long_trace_gives_what_whole_numbers_give_on_any_threads_and_from_a_pipe() {
    let jobs = long_trace(150_000);
    let (mut free_at, mut delays) = (0, Vec::new());
    for &(arrival, service) in &jobs {
        delays.push(free_at.max(arrival) - arrival);
        free_at = free_at.max(arrival) + service;
    }
    delays.sort_unstable();
    let folder = Folder::with(as_csv(&jobs));
    folder
        .json("replay in")
        .near(
            1e-14,
            &[
                ("delay.mean", delays.iter().sum::<u64>() as f64 / 150e6),
                ("window.length", free_at as f64 / 1e3),
            ],
        )
        .near(0.001, &[("delay.p99", delays[148_499] as f64 / 1e3)]);
    for flags in ["", "--discipline ps", "--servers 2 --intensity 0.9"] {
        let alone = folder.json(&format!("replay in --threads 1 {flags}")).figures();
        assert_eq!(alone, folder.json(&format!("replay - --threads 5 {flags}")).figures());
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    /// A third column keeps every line off the tuned path.
    #[test]
    fn the_tuned_path_reads_what_the_general_one_does(
        base in prop::sample::select(vec![0, 990, 1_700_000_000]),
        style in prop::sample::select(vec![
            (",", "\n"),
            (" ", "\n"),
            ("\t", "\r\n"),
            (";", "\n"),
            (",  ", " \n"),
        ]),
        rows in prop::collection::vec(
            (0..40u64, "(\\.[0-9]{1,6})?", "[0-9]{1,3}(\\.[0-9]{1,6})?(e-1)?"),
            200..600,
        ),
    ) {
        let (between, end) = style;
        let text = |extra: &str| {
            let mut whole = base;
            let lines = rows.iter().map(|(gap, fraction, service)| {
                whole += 1 + gap;
                format!("{whole}{fraction}{between}{service}{extra}{end}")
            });
            lines.collect::<String>()
        };
        let per_job =
            |text: String| run("replay in --arrival 1 --service 2 --per-job -", text).ok();
        prop_assert_eq!(per_job(text("")), per_job(text(&format!("{between}x"))));
    }
}
