//! Files as people save and type them.

use std::io::Write;

use crate::harness::*;

/// The jobs (1, 2.5), (2, 4) and (4, 1.5) wait 0, 1.5 and 3.5.
#[track_caller]
fn reads_as_three_jobs(flags: &str, input: impl AsRef<[u8]>) {
    let ran = run(&format!("replay in {flags} --per-job -"), &input);
    assert_eq!(ran.status, 0, "{:?}: {ran:?}", String::from_utf8_lossy(input.as_ref()));
    assert_eq!(
        ran.numbers("response"),
        [2.5, 5.5, 5.0],
        "{:?}",
        String::from_utf8_lossy(input.as_ref())
    );
}

const CLEAN: &str = "arrival,service\n1,2.5\n2,4\n4,1.5\n";

#[test]
fn dialects() {
    for input in [
        "Service , ARRIVAL,note\n2.5,1,\"a, b\"\n4,2,\"two\nlines\"\n1.5,4,\n",
        "\u{feff}arrival;service\r\n1;2,5\r\n2;4\r\n4;1,5\r\n;\r\n",
        "Counter 3, Monday\n\narrival,service\n1,2.5\n\n2,4\n4,1.5",
        "# by stopwatch\n1\t2.5\n2\t4\n# lunch\n4\t1.5e0\n",
        "interarrival_time,service_time\n1,2.5\n1,4\n2,1.5\n",
        "sep=|\narrival|service\r1|2.5\r2|4\r4|1.5\r",
        "1,0 2,5\n2,0 4,0\n4,0 1,5\n",
        "\"1\",\"2,5\"\n\"2\",\"4\"\n\"4\",\"1,5\"\n",
        ",arrival,service\n0,1,2.5\n1,2,4\n2,4,1.5\n",
        "\"arrival\" \"service\"\n\"1\" 1 2.5\n\"2\" 2 4\n\"3\" 4 1.5\n",
        "# service arrival\n2.5 1\n4 2\n1.5 4\n",
        "Arrival Time   Service Time\n 1   2.5\n 2   4  # slow\n 4   1.5\n",
        "Monday\narrival,service\n1,2.5\n\nTuesday\narrival,service\n2,4\n4,1.5\n",
        ",,\n,1,,2.5\n,2,,4\n,4,,1.5,\n",
        "arrival,service,note\n1,2.5\n2,4,late, again\n4,1.5,5\" pipe\n",
        "1\t\t2.5\n2\t4\n4 \t1.5\n",
        "{\"arrival\":1,\"service\":2.5}\n{\"service\":\"4\",\"arrival\":2}\n\n{\"arrival\":4,\"service\":1.5,\"x\":[{}]}\n",
        "service,time,duration\ncart,1,2.5\ncart,2,5.5\npay,4,5\n",
        "arrival,start,end\n1,1,3.5\n2,3.5,7.5\n4,7.5,9\n",
        "departure,response\n3.5,2.5\n7.5,5.5\n9,5\n",
        "gap,completion\n1,3.5\n1,7.5\n2,9\n",
        "4 1.5\n1 2.5\n2 4\n",
    ] {
        reads_as_three_jobs("", input);
    }
    reads_as_three_jobs(
        "--arrival a.t --service a.b.s",
        "{\"a\":{\"t\":1,\"b\":{\"s\":2.5}}}\n{\"a\":{\"t\":2,\"b\":{\"s\":4}}}\n{\"a\":{\"t\":4,\"b\":{\"s\":1.5}}}\n",
    );
    reads_as_three_jobs("--arrival 2 --service -1", "x 1 2.5\ny 2 z 4\nz 4 1.5\n");
    reads_as_three_jobs("--service '0.5*a + b/2 + 1'", "arrival,a,b\n1,3,0\n2,2,4\n4,0,1\n");
    reads_as_three_jobs(
        "--where kind=read --where status!=500",
        "kind,status,arrival,service\nread,200,1,2.5\nwrite,200,1,9\nread,500,1,x\nread,200,2,4\nread,404,4,1.5\n",
    );
}

#[test]
fn encodings_and_archives() {
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let gzip = |bytes: &[u8]| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    };
    let (first, rest) = CLEAN.as_bytes().split_at(20);
    for input in [
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, ""),
        gzip(&utf16(u16::to_be_bytes, "\u{feff}")),
        [gzip(first), gzip(rest)].concat(),
        zstd::encode_all(CLEAN.as_bytes(), 1).unwrap(),
    ] {
        reads_as_three_jobs("", input);
    }
    reads_as_three_jobs("--service durée", b"arrival;dur\xe9e\n1;2,5\n2;4\n4;1,5\n");
    reads_as_three_jobs(
        "--service время --encoding windows-1251",
        b"arrival;\xe2\xf0\xe5\xec\xff\n1;2,5\n2;4\n4;1,5\n",
    );
    for packed in [gzip(SHOP.as_bytes()), zstd::encode_all(SHOP.as_bytes(), 1).unwrap()] {
        run("replay in", &packed[..packed.len() - 9]).fails(1, &["in", "cut off"]);
    }
}

#[test]
fn dates_clocks_and_units() {
    for (flags, input, delay, length) in [
        (
            "",
            "arrival,service\n2021-04-21T23:59:30Z,60\n2021-04-22T02:00:00+02:00,30\n",
            30.0,
            90.0,
        ),
        ("", "arrival,service\n23:59:30,1:00\n0:00:00,1:00\n", 30.0, 120.0),
        (
            "",
            "arrival,start,end\n11:59 PM,11:59 PM,12:01 AM\n12:00 AM,12:01 AM,12:02 AM\n",
            60.0,
            180.0,
        ),
        ("", "timestamp,service_ms\n1700000000.0,250\n1700000000.1,250\n", 0.15, 0.5),
        ("", "timestamp,service (s)\n1700000000000,0.25\n1700000000100,0.25\n", 0.15, 0.5),
        ("", "arrival,service\n0,250ms\n100,250ms\n", 0.15, 0.5),
        ("", "arrival,service\n12/04/2024 23:59,120\n13/04/2024 00:00,60\n", 60.0, 180.0),
        ("", "date,time,service\n2024-04-12,09:00:00,5\n2024-04-13,09:00:00,5\n", 0.0, 86_405.0),
        (
            "--arrival d+t --service s",
            "d t s\n04/12/2024 23:59:00 120\n04/13/2024 00:00:00 60\n",
            60.0,
            180.0,
        ),
        (
            "--time-format '%d/%m/%Y %H:%M'",
            "arrival,service\n03/04/2024 09:00,5\n04/04/2024 09:00,5\n",
            0.0,
            86_405.0,
        ),
        ("--duration-unit min", "arrival,service\n0:40,0:50\n1:10,0:20\n", 1200.0, 4200.0),
        ("--time-unit min", "0 2\n1 1\n", 60.0, 180.0),
        (
            r"--pattern '^(?<t>\S+ \S+) done in (?<d>\S+)' --arrival t --service d",
            "2024-05-01 12:00:00 done in 1500ms\nreloading\n2024-05-01 12:00:01 done in 2s\n",
            0.5,
            3.5,
        ),
    ] {
        assert_eq!(
            json(&format!("replay in {flags}"), input)
                .has(&[("delay.max", delay), ("window.length", length)])
                .at("unit"),
            "s",
            "{input}"
        );
    }
}

#[test]
fn a_date_far_down_the_file_settles_the_order() {
    let input = format!(
        "arrival,service\n{}13/04/2024 00:00:00,0\n",
        "12/04/2024 00:00:00,0\n".repeat(30_000)
    );
    json("replay -", input).has(&[("window.length", 86_400.0)]);
}

#[test]
fn what_is_ambiguous_is_refused_with_the_flag_that_settles_it() {
    let completions: String = (1..30).map(|job| format!("{job} {}\n", job + 2)).collect();
    let gaps: String = scrambled(60, 50).map(|gap| format!("{gap} 3\n")).collect();
    let cases: [(&str, &[&str]); 10] = [
        (
            "arrival,service\n03/04/2024 09:00,5\n04/04/2024 09:00,5\n",
            &["line 2", "--time-format '%d/%m/%Y %H:%M'"],
        ),
        ("a,b,c\n1,2,3\n4,5,6\n", &["\"a\", \"b\", \"c\"", "--arrival", "--service"]),
        ("time,arrival,service\n1,2,3\n", &["\"time\" and \"arrival\"", "--arrival"]),
        ("arrival,service\n12:58:00,30\n1:02:00,30\n", &["line 3", "12-hour", "--by"]),
        ("arrival,service\n0:40,0:50\n1:10,0:20\n", &["line 2", "--duration-unit"]),
        ("arrival\tservice\n1\t1,250\n", &["line 2", "--decimal-mark"]),
        ("arrival,service\n1,2\n2,2,5\n", &["line 3", "3 fields"]),
        (
            "arrival,service\n2024-01-01T10:00:00Z,1\n2024-01-01T11:00:00,1\n",
            &["line 3", "no zone"],
        ),
        (&completions, &["--completion 2", "--service 2"]),
        (&gaps, &["--interarrival 1", "--arrival 1"]),
    ];
    for (input, words) in cases {
        run("replay in", input).fails(1, words);
    }
}

#[test]
fn warnings() {
    for (flags, input, code) in [
        ("", "5 1\n0 1\n", "sorted_rows"),
        ("--skip-bad-rows", "arrival,service\n1,1\n2,n/a\n3,1\n", "skipped_rows"),
        ("", "1700000000000 0.25\n1700000001000 0.25\n", "suspect_unit"),
        ("", "arrival,service_s\n45365.375,0.01\n45365.5,0.01\n", "suspect_unit"),
        ("", "arrival,service\n10:00:00,0.1\n10:00:00,0.1\n10:00:01,0.1\n", "coarse_stamps"),
        ("", "arrival,service,note\n1,0.5,\"\n2,0.5,\"\n3,0.5,\n", "quoted_rows"),
    ] {
        assert!(json(&format!("replay in {flags}"), input).warnings().contains(&code), "{input}");
    }
    assert_eq!(json("replay in", SHOP).warnings(), [""; 0]);
}

#[test]
fn spreading_keeps_each_arrival_within_its_stamp() {
    let input = format!("arrival,service\n{}", "100,0.001\n".repeat(200));
    let arrivals = run("replay in --spread --per-job -", input).numbers("arrival");
    assert!(
        arrivals[0] >= 100.0 && arrivals[199] < 101.0 && (arrivals[100] - 100.5).abs() < 0.1,
        "{arrivals:?}"
    );
}

#[test]
fn groups_are_replayed_by_themselves() {
    let input = "day,arrival,service\nMon,10:01,3\n=1+1,10:02,1\nMon,10:03,2\n=1+1,10:04,2\n";
    let groups = json("replay in --by day --duration-unit min", input);
    assert!(
        !groups
            .has(&[("groups.Mon.delay.max", 60.0), ("groups.=1+1.delay.max", 0.0)])
            .warnings()
            .contains(&"sorted_rows")
    );
    assert_eq!(run("replay in --by day --format csv", input).column("group"), ["Mon", "'=1+1"]);
    assert_eq!(
        run("replay in --by day --per-job -", input).column("group"),
        ["Mon", "Mon", "'=1+1", "'=1+1"]
    );
}

#[test]
fn several_files_are_one_trace() {
    let folder = Folder::with("service;arrival\n1,5;4\n")
        .and("old", "1 2.5\n2 4\n")
        .and("none", "")
        .and("dated", "2024-01-01,1\n");
    folder.json("replay in none old").has(&[("delay.max", 3.5), ("jobs.completed", 3.0)]);
    folder.run("replay in dated").fails(1, &["dated", "not like the first"]);
}

#[test]
fn rows_in_any_order_give_the_same_result() {
    let mut jobs: Vec<_> = long_trace(1_150_000)
        .into_iter()
        .zip(0..)
        .map(|((arrival, service), row)| (arrival + row, service))
        .collect();
    let expected = json("replay in", as_csv(&jobs)).figures();
    jobs.sort_by_key(|(arrival, service)| arrival + 20_000 * service);
    assert_eq!(json("replay -", as_csv(&jobs)).figures(), expected);
    jobs.reverse();
    let folder = Folder::with(as_csv(&jobs));
    assert_eq!(folder.json("replay in").figures(), expected);
    folder.run("replay -").fails(1, &["--sort"]);
}

#[test]
fn a_workbook() {
    let folder = Folder::with(include_bytes!("../../data/logs/counter.xlsx"));
    // Monday's customers wait 0, 90 and 150 seconds.
    folder.json("replay in --sheet monday").has(&[("delay.mean", 80.0), ("window.length", 420.0)]);
    assert_eq!(folder.json("replay -").warnings()[0], "several_sheets");
    folder.run("replay in --sheet Friday").fails(1, &["\"Monday\", \"Tuesday\""]);
}

#[cfg(feature = "parquet")]
#[test]
fn typed_columns_from_another_writer() {
    for bytes in [
        &include_bytes!("../../data/logs/tasks.parquet")[..],
        include_bytes!("../../data/logs/tasks.arrow"),
    ] {
        let folder = Folder::with(bytes);
        // Three tasks of 2.5, 4 and 1.5 seconds arrive 0, 1 and 3 seconds in.
        folder.json("replay in").has(&[("delay.max", 3.5), ("classes.2.jobs.arrived", 1.0)]);
        folder.json("replay - --by queue").has(&[("groups.batch.jobs.arrived", 2.0)]);
        run("replay in", &bytes[..bytes.len() - 20]).fails(1, &["cut off"]);
    }
}

#[track_caller]
fn warns(flags: &str, input: &str, words: &str) {
    let ran = run(&format!("replay in {flags}"), input);
    assert!(ran.status == 0 && ran.stderr.contains(words), "{ran:?}");
}

#[test]
fn clock_times_find_their_dates() {
    let rows = "2024-01-01,9:00,5min\n2024-01-02,9:02,5min\n";
    for date in ["Day", "arrival_date", "Datum"] {
        json("replay in", format!("{date},arrival_time,service\n{rows}"))
            .has(&[("window.length", 86_400.0 + 420.0)]);
    }
    warns("", &format!("born,arrival_time,service\n{rows}"), "without the dates in \"born\"");
    warns("", "day,time,service\nMon,9:00,5min\nTue,9:02,5min\n", "--by DATE");
    let stay = "Arrival Date,Arrival Time,End Date,End Time\n2024-01-01,9:00,2024-01-03,9:00\n";
    json("replay in", stay).has(&[("response.mean", 172_800.0)]);
}

#[test]
fn dates_are_not_guessed() {
    let year_first = "arrival,service\n25-03-14 23:59:00,5min\n25-03-15 00:01:00,5min\n";
    run("replay in", year_first).fails(1, &["line 3", "--time-format '%y-%m-%d %H:%M:%S'"]);
    json("replay in", year_first.replace("25-03-14", "14-03-25").replace("25-03-15", "15-03-25"))
        .has(&[("delay.max", 180.0)]);
    let new_year = "arrival,service\nDec 31 23:59:58,5\nJan  1 00:00:02,5\n";
    json("replay in --time-format '%b %e %H:%M:%S'", new_year).has(&[("delay.max", 1.0)]);
    let zoned = "arrival,service\n2024-03-01 01:50:00 MEZ,301\n2024-03-01 01:55:00 MEZ,1\n";
    run("replay in", zoned).fails(1, &["line 2", "--time-format"]);
    json("replay in --time-format '%Y-%m-%d %H:%M:%S MEZ'", zoned).has(&[("delay.max", 1.0)]);
}

#[test]
fn any_file_of_a_trace_settles_the_order_of_day_and_month() {
    let day = |date: &str| format!("arrival,service\n{date} 10:00:00,1\n");
    let folder =
        Folder::with(day("01/01/2024")).and("2", day("01/02/2024")).and("13", day("01/13/2024"));
    folder.json("replay in 2 13").has(&[("window.length", 12.0 * 86_400.0 + 1.0)]);
    folder.run("replay in 2").fails(1, &["day or its month first"]);
}

#[test]
fn the_day_is_taken_to_be_first_where_that_is_harmless_or_usual() {
    let one_day =
        run("replay in", "arrival,service\n03/04/2024 09:00,5\n03/04/2024 09:30,5\n").ok();
    assert!(one_day.contains("2024-04-03") && one_day.contains("--time-format '%m/%d/%Y %H:%M'"));
    let sheet = json("replay in", "arrival;service_s\n03/04/2024 09:00;5\n04/04/2024 09:00;5\n");
    sheet.has(&[("interarrival.mean", 86_400.0)]);
    assert!(sheet.warnings().contains(&"suspect_clock"));
    run("replay in", "arrival;service_s\n03/04/2024 9:00 AM;5\n03/05/2024 9:00 AM;5\n")
        .fails(1, &["day or its month first"]);
}

#[test]
fn a_time_format_with_a_date_finds_the_column_of_dates() {
    let sheet = "Date,Arrival,Service_s\n03/04/2024,09:00,5\n03/05/2024,09:30,5\n";
    run("replay in", sheet).fails(1, &["--time-format '%m/%d/%Y %H:%M'"]);
    json("replay in --no-spread --time-format '%m/%d/%Y %H:%M'", sheet)
        .has(&[("interarrival.mean", 86_400.0 + 1800.0)]);
}

#[test]
fn time_passes_in_rows_of_gaps_that_are_left_out() {
    let gaps = "gap,service,kind\n1,5,a\n10.5,x,b\n1,5,a\n";
    for flags in ["--skip-bad-rows", "--where kind=a"] {
        assert_eq!(
            run(&format!("replay in {flags} --per-job -"), gaps).numbers("arrival"),
            [1.0, 12.5]
        );
    }
    json("replay in --by kind", gaps.replace('x', "1")).has(&[("groups.a.window.length", 17.5)]);
    // Over many chunks: each a is 100,000 quarters after the one before.
    let long =
        format!("gap,service,kind\n{}", ("0.25,1,b\n".repeat(99_999) + "0.25,1,a\n").repeat(2));
    assert_eq!(run("replay in --where kind=a --per-job -", long).numbers("arrival"), [25e3, 50e3]);
}

#[test]
fn headers_say_units_in_many_ways() {
    for (header, value) in [("minutes", "90"), ("service (hh:mm)", "1:30"), ("service (h)", "1:30")]
    {
        json("replay in --service 2", format!("arrival,{header}\n9:00:10,{value}\n"))
            .has(&[("service.mean", 5400.0)]);
    }
}

#[test]
fn doubtful_numbers_bring_a_warning() {
    warns("", "arrival,service\n9:00,5 min\n9:10,4\n", "\"4\" that were read as seconds");
    warns("", "arrival;service\n0;950\n1000;1.200\n", "--decimal-mark comma");
    let ends: String = (10..40).map(|minute| format!("9:{minute}:00 9:{minute}:30\n")).collect();
    run("replay in", ends).fails(1, &["--completion 2"]);
}

#[test]
fn dashes_under_a_header_are_no_row() {
    reads_as_three_jobs("", "arrival service\n------- -------\n1 2.5\n2 4\n4 1.5\n");
    reads_as_three_jobs(
        "",
        "| arrival | service |\n|---|--:|\n| 1 | 2.5 |\n| 2 | 4 |\n| 4 | 1.5 |\n",
    );
}

#[test]
fn files_whose_columns_differ_may_interleave() {
    // The jobs are (1, 2.5), (2, 4) and (4, 1.5), so the delays are 0, 1.5 and 3.5.
    let folder = Folder::with("arrival,service,completion\n1,2.5,3.5\n4,1.5,9\n")
        .and("b", "arrival,service\n2,4\n");
    for line in ["replay in b", "replay b in", "replay b in --sort"] {
        let replay = folder.json(line);
        replay.has(&[("delay.mean", 5.0 / 3.0), ("observed.response.mean", 3.75)]);
        assert!(replay.warnings().contains(&"partly_observed"));
    }
}

#[cfg(feature = "parquet")]
#[test]
fn structs_intervals_zones_and_streams_that_just_end() {
    let nested = include_bytes!("../columnar/nested.parquet");
    json("replay in --arrival job.arrival --service job.took.service", nested)
        .has(&[("delay.mean", 5.0 / 3.0)]);
    let stream = include_bytes!("../columnar/open_ended.arrows");
    assert!(
        json("replay in", stream)
            .has(&[("delay.mean", 5.0 / 3.0)])
            .warnings()
            .contains(&"no_end_mark")
    );
    run("replay in", &stream[..stream.len() - 8]).fails(1, &["cut off"]);
    let zone = include_bytes!("../columnar/zone.parquet");
    for end in ["2024-03-10T04:00:00", "04:00"] {
        json(&format!("replay in --to {end}"), zone)
            .has(&[("jobs.arrived", 2.0), ("window.length", 5400.0)]);
    }
    assert!(run("replay in --per-job -", zone).column("arrival")[1].ends_with("03:30:00-04:00"));
}

#[test]
fn a_single_column_is_said_to_have_no_delimiter() {
    assert_eq!(json("inspect in", "arrival\n1\n2\n5\n").at("format"), "a single column");
}
