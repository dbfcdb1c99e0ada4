//! Logs that are known by their content, and documents of JSON and XML.

use lindley::KnownLog;

use crate::harness::{Folder, json, run};

/// Every sample has two jobs that arrive 10 s apart and take 2 s and 4 s, so a stamp that is taken
/// for the wrong end shows in the gap.
#[test]
fn each_preset_reads_its_sample_by_content_by_name_and_as_a_file() {
    for log in KnownLog::all().iter().filter(|log| log.name != "common-log") {
        let file: toml::Table = log.text.parse().unwrap();
        assert!(file.contains_key("source"), "{}", log.name);
        let sample = file["sample"].as_str().unwrap();
        let crlf = sample.replace('\n', "\r\n");
        let folder =
            Folder::with(sample).and("mine.toml", log.text).and("crlf", format!("\u{feff}{crlf}"));
        let named = format!("in --preset {}", log.name);
        let by_content = ["-", "crlf"].into_iter().filter(|_| log.name != "gunicorn-us");
        for flags in by_content.chain([&*named, "in --preset mine.toml"]) {
            let read = folder.json(&format!("replay {flags} --origin first"));
            let figures =
                ["jobs.arrived", "interarrival.mean", "service.mean"].map(|path| read.number(path));
            assert_eq!(figures, [2.0, 10.0, 3.0], "{}, {flags}", log.name);
        }
    }
}

#[test]
fn a_log_with_no_durations_says_what_to_configure() {
    let line = r#"::1 - - [01/Mar/2025:10:00:00 +0000] "GET / HTTP/1.1" 200 513"#;
    run("replay in", line).fails(1, &["$request_time", "%D"]);
    run("replay in", "#Fields: date time s-port\n2025-03-01 10:00:00 80\n")
        .fails(1, &["time-taken"]);
    run("replay in", "2025-03-01 10:00:00 UTC [7] LOG:  checkpoint\n")
        .fails(1, &["log_min_duration_statement"]);
    let either = run("replay in", format!("{line} 2000")).ok();
    assert!(either.contains("--preset gunicorn-us"));
}

#[test]
fn a_table_that_quotes_a_log_stays_a_table() {
    let table = "arrival,service,line\n1,2,::1 - - [01/Mar/2025:10:00:00 +0000] \"GET / HTTP/1.1\" 200 5 0.250\n";
    json("replay in", table).has(&[("service.mean", 2.0)]);
}

#[test]
fn parts_stay_with_their_sample_across_chunks() {
    let sample = |job: u64| {
        let at = 1_740_823_200_000 + 1000 * job;
        format!("{at},400,home\n{at},100,home-0\n{at},300,home-1\n")
    };
    let log = format!("timeStamp,elapsed,label\n{}", (0..30_000).map(sample).collect::<String>());
    json("replay in", log).has(&[("jobs.arrived", 30_000.0), ("service.mean", 0.4)]);
    let record = |job: u32| {
        format!(
            "# Time: 2025-03-01T10:00:00.{job:04}Z\n# User@Host: a[a]\n# Query_time: 0.000050\nSELECT 1;\n"
        )
    };
    json("replay in", (0..9000).map(record).collect::<String>()).has(&[("jobs.arrived", 9000.0)]);
}

#[test]
fn where_picks_spans_that_are_no_roots_and_urls_have_routes() {
    let sample = |name| {
        let file: toml::Table = KnownLog::named(name).unwrap().text.parse().unwrap();
        file["sample"].as_str().unwrap().to_owned()
    };
    json("replay in --where parentSpanId=a1", sample("otlp")).has(&[("service.mean", 1.0)]);
    json("replay in --class route", "arrival,service,url\n0,1,http://a.example/b/7?c\n2,1,/b/8\n")
        .has(&[("classes./b/:id.jobs.arrived", 2.0)]);
}

#[test]
fn documents_give_their_records_or_say_that_they_are_cut_off() {
    let jobs = r#"{"arrival": 1, "service": 2, "note": "]}\""}, {"arrival": 2, "service": 4}"#;
    for document in [
        format!("[{jobs}]"),
        format!("{{\n\"tags\": [{{}}], \"jobs\": [\n{jobs}]\n}}"),
        format!("{{\"jobs\": [{jobs}]}}\n"),
    ] {
        json("replay in", document).has(&[("jobs.arrived", 2.0), ("delay.mean", 0.5)]);
    }
    json("replay in", r#"{"arrival": 1, "service": 2, "tags": [{"a": 1}]}"#)
        .has(&[("jobs.arrived", 1.0)]);
    run("replay in", format!("[{jobs}")).fails(1, &["cut off"]);
    let xml = "<!DOCTYPE a [<!ENTITY x \"y\">]>\n<testResults>\n<sample t=\"5\" ts=\"1\" lb=\"&x;\"/></testResults>";
    assert_eq!(run("replay in --keep lb --per-job -", xml).column("lb"), ["&x;"]);
}

#[test]
fn a_bad_preset_is_refused_with_its_name() {
    let folder = Folder::with("1 2\n")
        .and("a.toml", "like = \"nginx\"\ncolumns = []")
        .and("b.toml", "\nname = ");
    folder.run("replay in --preset a.toml").fails(1, &["a.toml", "columns"]);
    folder.run("replay in --preset b.toml").fails(1, &["b.toml", "line 2"]);
}
