//! The fast paths of reading and writing give what the general ones do.

use proptest::prelude::*;

use crate::harness::*;

/// As a number or a stamp. Some have an exponent, which the fast path leaves to the general one.
fn instant(spelling: usize, millis: u64) -> String {
    let (seconds, part) = (millis / 1000, millis % 1000);
    match spelling {
        0 => format!("{seconds}.{part:03}"),
        1 => format!("{}.{part}{}", 1_700_000_000 + seconds, if part % 5 == 0 { "e0" } else { "" }),
        2 => format!("2025-03-01T10:{:02}:{:02}Z", seconds / 60, seconds % 60),
        _ => format!("10:{:02}:{:02}.{part}", seconds / 60, seconds % 60),
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn rows_of_two_times_are_read_as_any_others(
        rows in prop::collection::vec((0..900u64, r"[0-9]{1,2}(\.[0-9]{1,4})?|[1-9]e-1|\+2|\.5"), 2..40),
        spelling in 0..4usize,
        columns in prop::sample::select(&["arrival,service", "arrival,response", "completion,response"][..]),
        unit in prop::sample::select(&["s", "ms", "us"][..]),
    ) {
        let mut millis = 0;
        let mut text = format!("note,{columns}\n");
        for (gap, duration) in rows {
            millis += gap;
            text += &format!("x,{},{duration}\n", instant(spelling, millis));
        }
        let time_unit = if spelling < 2 { "--time-unit s" } else { "" };
        let logged = if columns.ends_with("response") { "--logged-as ps --logged-servers 1" } else { "" };
        let line = format!("replay - {time_unit} --duration-unit {unit} {logged} --per-job -");
        let fast = run(&line, &text).ok();
        // A kept column takes every row to the general path.
        let slow = run(&format!("{line} --keep note"), &text).ok();
        prop_assert_eq!(fast, slow.replace(",note\n", "\n").replace(",x\n", "\n"));
    }
}

#[test]
fn a_long_per_job_file_has_every_job_in_order_with_its_own_kept_field() {
    let jobs = long_trace(40_000);
    let rows = jobs.iter().map(|(arrival, service)| format!("{arrival},{service},j{arrival}\n"));
    let text = format!("arrival,service,name\n{}", rows.collect::<String>());
    let mut free_at = 0;
    let expected = jobs.iter().zip(1..).map(|(&(arrival, service), job)| {
        let start = arrival.max(free_at);
        free_at = start + service;
        let delay = start - arrival;
        format!(
            "{job},{arrival},{service},{start},{free_at},{delay},{},1,completed,j{arrival}",
            delay + service
        )
    });
    assert!(run("replay - --per-job - --keep name", text).ok().lines().skip(1).eq(expected));
}

#[test]
fn columns_that_are_replayed_in_pieces_give_what_their_file_does() {
    let (arrivals, services): (Vec<_>, Vec<_>) =
        long_trace(330_000).into_iter().map(|job| (job.0 as f64 / 1e3, job.1 as f64 / 1e3)).unzip();
    let trace = lindley::Trace::from_columns(
        [("arrival", arrivals), ("service", services)],
        Default::default(),
    );
    let cut = serde_json::to_value(lindley::replay(&trace.unwrap(), &Default::default()).unwrap())
        .unwrap();
    let whole = json("replay -", as_csv(&long_trace(330_000)));
    let paths = "delay.mean delay.p99 response.sd service.p50 interarrival.cv in_node.mean in_node.max in_queue.mean utilization \
        busy_periods.count switches jobs.delayed";
    for path in paths.split_whitespace() {
        whole
            .has(&[(path, path.split('.').fold(&cut, |value, key| &value[key]).as_f64().unwrap())]);
    }
}
