//! What only a program can do: traces from memory, settings from maps, and cancelling.

use std::io::Read;

use lindley::*;
use serde_json::json;

use crate::harness::{self, SHOP};

fn figures(trace: &Trace) -> serde_json::Value {
    let mut value = json!(replay(trace, &Scenario::default()).unwrap());
    value["reading"].take();
    value
}

#[test]
fn a_reader_and_columns_give_what_the_file_gives() {
    let file = figures(&Trace::open("data/shop.csv"));
    let stream = Trace::from_reader(SHOP.as_bytes(), ReadOptions::default());
    assert_eq!(figures(&stream), file);
    assert!(replay(&stream, &Scenario::default()).unwrap_err().to_string().contains("only once"));

    let texts = |index| SHOP.lines().skip(1).map(move |line| line.split(',').nth(index).unwrap());
    let floats =
        |index| ColumnData::Floats(texts(index).map(|text| text.parse().unwrap()).collect());
    for service in [floats(1), ColumnData::Text(texts(1).map(String::from).collect())] {
        let columns = [("service", service), ("arrival", floats(0))];
        assert_eq!(figures(&Trace::from_columns(columns, ReadOptions::default()).unwrap()), file);
    }
}

#[test]
fn bad_columns_are_named() {
    let error = |service: Vec<f64>| {
        let columns = [("arrival", vec![1.0, 2.0]), ("service", service)];
        Trace::from_columns(columns, ReadOptions::default())
            .and_then(|trace| trace.load())
            .unwrap_err()
            .to_string()
    };
    assert!(error(vec![1.0]).contains("\"service\" has 1 value"));
    assert!(error(vec![1.0, f64::NAN]).contains("row 2"));
    assert!(error(vec![1.0, -1.0]).contains("negative"));
}

#[test]
fn settings_are_read_from_maps() {
    let scenario: Scenario =
        serde_json::from_value(json!({"speeds": [1, 0.5], "seed": u64::MAX, "close": null}))
            .unwrap();
    assert_eq!((scenario.speeds, scenario.seed), (vec![1.0, 0.5], Some(u64::MAX)));
    let options: ReadOptions =
        toml::from_str("where = ['a=1,2', 'b!=3']\nskip-bad-rows = true").unwrap();
    assert!(options.filters == ["a=1,2", "b!=3"] && options.skip_bad_rows);

    // Two classes at an intensity of a quarter each: the mean residual service is a half.
    let classes = json!({"model": "M/M/1", "class": [[0.25, 1, 1], [0.25, 1, 1]]});
    let solved = model(&serde_json::from_value(classes).unwrap(), &Lists::default()).unwrap();
    harness::assert_near(
        solved.number("classes.2.delay.mean").unwrap(),
        0.5 / 0.75,
        1e-12,
        "the higher",
    );

    for (wrong, says) in [(json!({"server": 2}), "servers"), (json!({"servers": 1.5}), "whole")] {
        assert!(serde_json::from_value::<Scenario>(wrong).unwrap_err().to_string().contains(says));
    }
}

/// Jobs without end, which says when the first have been read.
struct Endless(std::sync::mpsc::Sender<()>);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let _ = self.0.send(());
        b"1 0.5\n".as_slice().read(buffer)
    }
}

#[test]
fn another_thread_cancels_work_that_would_not_end() {
    let options =
        ReadOptions::default().with_interarrival("1").with_service("2").with_skip_bad_rows(true);
    let workload = Workload::default().with_interarrival("exp:2".parse().unwrap());
    let workload = workload.with_service("exp:1".parse().unwrap()).with_jobs(1_000_000_000_000);
    let gauges = [options.progress.clone(), workload.progress.clone()];
    let (begun, has_begun) = std::sync::mpsc::channel();
    let trace = Trace::from_reader(Endless(begun), options);
    std::thread::scope(|scope| {
        let replayed = scope.spawn(|| replay(&trace, &Scenario::default()).map(drop));
        let simulated =
            scope.spawn(|| Simulate::default().run(&workload, &Scenario::default()).map(drop));
        has_begun.iter().take(100_000).for_each(drop);
        gauges.iter().for_each(Progress::cancel);
        for work in [replayed, simulated] {
            assert_eq!(work.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
        }
    });
}
