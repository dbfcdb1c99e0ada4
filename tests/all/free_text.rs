//! Logs of no known kind whose lines are free text.

use crate::harness::{json, run};
use crate::unknown_files::{assert_three_jobs, log};

#[test]
fn any_line_with_a_stamp_and_a_duration_is_a_job() {
    let lines: [fn(u32, u32) -> String; 14] = [
        |end, took| {
            format!(
                "2025-03-01 10:00:{end:02}.000  INFO 7 --- [exec-1] a.b.Filter : GET /a/7 answered in {took}000 ms"
            )
        },
        |end, took| {
            format!("Mar  1 10:00:{end:02} host app[77]: job {end} finished, took {took}.0 seconds")
        },
        |end, took| {
            format!(
                "I0301 10:00:{end:02}.000000 7 httplog.go:132] \"HTTP\" verb=\"GET\" latency=\"{took}s\" resp=200"
            )
        },
        |end, took| {
            format!(
                "ts=2025-03-01T10:00:{end:02}Z level=info msg=\"query done in {took}000ms\" timeout=30s"
            )
        },
        |end, took| {
            format!(
                "level=info time=\"2025-03-01T10:00:{end:02}+01:00\" db_ms=1 duration_ms={took}000"
            )
        },
        |end, took| {
            format!(
                "[Sat Mar  1 10:00:{end:02} 2025] GET /a => generated 9 bytes in {took}000 msecs (HTTP/1.1 200)"
            )
        },
        |end, took| {
            format!(
                "17408232{end:02}.000 [9] LOG:  duration: {took}000.000 ms  statement: SELECT 1"
            )
        },
        |end, took| {
            format!(
                "::1 - - [01/Mar/2025:10:00:{end:02} +0000] \"GET /?t=9s HTTP/1.1\" 200 5 \"-\" \"x\" - {took}000.000 ms"
            )
        },
        |end, took| {
            format!(
                "\x1b[2m2025-03-01T10:00:{end:02}.0Z\x1b[0m \x1b[32mINFO\x1b[0m done \x1b[33m{took}000ms\x1b[0m"
            )
        },
        |end, took| {
            format!(
                "2025/03/01 10:00:{end:02} [web/x-1] \"GET http://a.example/ HTTP/1.1\" from ::1 - 200 7B in {took}.000s"
            )
        },
        |end, took| {
            format!(
                "host:::1\ttime:[01/Mar/2025:10:00:{end:02} +0900]\treq:GET / HTTP/1.1\tapptime:0.5\treqtime:{took}.000"
            )
        },
        |end, took| {
            format!(
                "2025-03-01T10:00:{end:02}Z pid=7 class=Mail jid=a{end} elapsed={took}.0 INFO: done"
            )
        },
        |end, took| {
            format!("2025-03-01 10:00:{end:02},000 - shop - INFO - Elapsed time: {took} sec")
        },
        |end, took| {
            format!(
                "2025-03-01T10:00:{end:02}Z stdout F {{\"msg\":\"served\",\"latency_us\":{took}000000}}"
            )
        },
    ];
    for line in lines {
        assert_three_jobs(&log(line));
        assert_three_jobs(&format!("Listening on :80\n{}\tat a.b.C(C.java:7)\n", log(line)));
    }
}

#[test]
fn times_that_are_no_jobs_are_passed_over_and_counted() {
    let jobs = log(|end, took| format!("2025-03-01 10:00:{end:02} task ok in {took}s"));
    let text = format!(
        "2025-03-01 09:59:00 Started Shop in 9.5 seconds\n{jobs}2025-03-01 10:01:00 retrying in 30s\n"
    );
    assert_three_jobs(&text);
    assert!(run("replay in", text).ok().contains("2 other lines passed over"));
}

#[test]
fn a_duration_may_have_several_parts() {
    for (took, seconds) in [
        ("2m 30s", 150.0),
        ("\u{a0}2\u{a0}s", 2.0),
        ("3 minutes, 11 seconds", 191.0),
        ("1 hour and 2 minutes", 3720.0),
        ("1,147.5ms", 1.1475),
        ("0:02:44.5", 164.5),
        ("4s: {'duration': 120}", 4.0),
    ] {
        json("replay in", format!("2025-03-01 10:00:00 job 7 finished in {took}\n"))
            .has(&[("response.mean", seconds)]);
    }
}

#[test]
fn lines_are_paired_by_what_they_have_in_common() {
    // The first job outlasts the second: 0 to 15, and 10 to 13.
    let words = "2025-03-01 10:00:00 [7] start job 41\n2025-03-01 10:00:10 [7] start job 42\n\
                 2025-03-01 10:00:13 [7] finished job 42\n2025-03-01 10:00:15 [7] finished job 41\n";
    let tags = "[a1] Started GET \"/\" at 2025-03-01 10:00:00 +0100\n[b2] Started GET \"/\" at 2025-03-01 10:00:10 +0100\n\
                [b2]   Rendered x (Duration: 1.0ms)\n[b2] Completed 200 OK in 3000ms\n[a1] Completed 200 OK in 15000ms\n";
    let later =
        format!("2025-03-01 09:00:00 startup complete\n{}", words.replace("finished", "SUCCESS"));
    let [one, two] = ["490cebf4-6ffe-4ad8-9b4b", "62b34d91-dd4a-4303-9420"];
    let wordless = format!(
        "10:00:00 default: mail(1) ({one})\n10:00:10 default: mail(2) ({two})\n10:00:13 default: Job OK ({two})\n\
         10:00:13 Result is kept for 500 seconds\n10:00:15 default: Job OK ({one})\n"
    );
    for text in [words, tags, &later, &wordless] {
        let responses =
            run("replay in --logged-as unqueued --no-spread --per-job -", text).numbers("service");
        assert_eq!(responses, [15.0, 3.0], "{text}");
    }
}

#[test]
fn a_job_may_open_in_one_chunk_and_close_in_another() {
    let filler = "no stamp on this line\n".repeat(20_000);
    let job = |at: u32| {
        format!(
            "2025-03-01 10:00:{at:02} begin id={at}\n2025-03-01 10:00:{:02} end id={at}\n",
            at + 2
        )
    };
    let text = format!(
        "{}{}2025-03-01 10:00:20 begin id=9\n{filler}2025-03-01 10:00:28 end id=9\n",
        job(0),
        job(10)
    );
    assert_three_jobs(&text);
}

#[test]
fn a_message_cell_may_hold_the_duration() {
    let docker = log(|end, took| {
        format!(
            r#"{{"log":"sent in {took}s\n","stream":"stdout","time":"2025-03-01T10:00:{end:02}Z"}}"#
        )
    });
    assert_three_jobs(&docker);
    let export = log(|end, took| {
        format!(
            "2025-03-01 10:00:{end:02},web,\"took {took}000 ms, 9 rows\"\n2025-03-01 10:00:{end:02},web,hello"
        )
    });
    assert_three_jobs(&format!("@timestamp,stream,@message\n{export}"));
}

#[test]
fn the_order_of_the_lines_tells_which_end_is_stamped() {
    // From 0 to 30, and from 10 to 12, which is written first.
    let line =
        |second: u32, took: u32| format!("2025-03-01T10:00:{second:02}Z GET /a 200 {took}s\n");
    let arrivals = |text: String| run("replay in --no-spread --per-job -", text).column("arrival");
    assert_eq!(arrivals(line(10, 2) + &line(0, 30)), arrivals(line(12, 2) + &line(30, 30)));
}

#[test]
fn a_lone_letter_is_a_unit_where_the_line_speaks_of_time() {
    for said in ["job done in", "job finished, took", "level=info duration="] {
        let gap = if said.ends_with('=') { "" } else { " " };
        let line =
            |(minute, took)| format!("2025-03-01 {minute}:00:00 {said}{gap}{took} size 9m\n");
        let text = [(10, "6s"), (11, "2m"), (12, "54s"), (14, "1.5h.")].map(line).concat();
        let text = text.replace("=1.5h.", "=1.5h");
        json("replay in --no-spread", text).has(&[("observed.response.mean", 1395.0)]);
    }
}

#[test]
fn bare_decimals_and_odd_beginnings_are_read_in_free_text() {
    let lines: [fn(u32, u32) -> String; 6] = [
        |end, took| {
            format!(
                "2025-03-01T10:00:{end:02}+0000: Job Mail (id={end}) COMPLETED after {took}.0000"
            )
        },
        |end, took| {
            format!(
                "2025-03-01 10:00:{end:02}.000 7 INFO \"GET /a HTTP/1.1\" status: 200 len: 9 time: {took}.000"
            )
        },
        |end, took| {
            format!(
                "2025-03-01 10:00:{end:02}.0 W | range request took too long ({took}000ms) to execute"
            )
        },
        |end, took| {
            format!(
                "{{rss usage: 9 bytes}} [Sat Mar  1 10:00:{end:02} 2025] GET / => 9 bytes in {took}000 msecs (HTTP/1.1 200)"
            )
        },
        |end, took| {
            format!(
                "app.log.2025-02-28_23:59:59 2025-03-01 10:00:{end:02}.000 INFO done in {took}s"
            )
        },
        |end, took| {
            format!(
                "2025-03-01T10:00:{end:02}Z router: at=info connect=1ms service={took}000ms status=200\n\
                 2025-03-01T10:00:{end:02}Z app: ::1 - - [01/Mar/2025 10:00:{end:02}] \"GET / HTTP/1.1\" 200 -"
            )
        },
    ];
    lines.into_iter().for_each(|line| _ = assert_three_jobs(&log(line)));
}

#[test]
fn a_log_is_not_said_to_have_no_durations_while_it_may_have_some() {
    let access = |end| {
        format!("::1 - - [01/Mar/2025:10:00:{end:02} +0000] \"GET / HTTP/1.1\" 200 4 \"-\" \"x\"")
    };
    assert_three_jobs(&log(|end, took| {
        format!(
            "web | {}\napi | 2025/03/01 - 10:00:{end:02} | 200 | {took}s | GET \"/a\"",
            access(end)
        )
    }));
    let refusal =
        run("replay in", log(|end, took| format!("{} a5f9-11ea {took}41113", access(end))));
    assert!(refusal.status == 1 && !refusal.stderr.contains("no durations"), "{refusal:?}");
}

#[test]
fn a_version_is_no_duration_and_the_advice_for_a_log_takes_its_stamp_as_the_end() {
    let text = log(|end, took| format!("Mar  1 10:00:{end:02} mx: delay={took}.0, dsn=2.0.0"));
    let flags = "--completion time --response delay --duration-unit s";
    run("replay in", &text).fails(1, &[flags]);
    json(&format!("replay in --no-spread {flags}"), &text)
        .has(&[("interarrival.mean", 10.0), ("response.mean", 4.0)]);
}

#[test]
fn durations_in_the_words_and_places_that_programs_use() {
    let lines: [fn(u32, u32) -> String; 7] = [
        |end, took| {
            format!("[2025-03-01 10:00:{end:02} +0000] ::1 - \"GET /a HTTP/1.1\" 200 {took}.000")
        },
        |end, took| format!("10:00:{end:02}.000000 read(3, \"x\", 1) = 1 <{took}.000000>"),
        |end, took| {
            format!("2025-03-01 10:00:{end:02} INFO Wait time: 0.5s, Execution time: {took}.0s")
        },
        |end, took| {
            format!("2025-03-01 10:00:{end:02} INFO {{'path': '/a', 'process_time': {took}.0}}")
        },
        |end, took| format!("2025-03-01 10:00:{end:02} INFO tarea lista en {took}000 ms"),
        |end, took| format!("2025-03-01 10:00:{end:02} cpu=8 qtime=1740823100 took={took}s"),
        |end, took| {
            format!(
                "2025-03-01 10:00:{end:02} the backup that was due at 2025-03-01 09:00:00 is done in {took}s"
            )
        },
    ];
    for line in lines {
        assert_three_jobs(&log(line));
    }
}

#[test]
fn lines_with_no_stamp_are_refused_for_that() {
    let text = "GET /a 200 12.5 ms - 40\nGET /b 200 3.1 ms - 12\nGET /a 200 9.0 ms - 40\n";
    run("replay in", text).fails(1, &["durations but no stamp"]);
}

#[test]
fn of_several_durations_with_no_name_the_longest_is_the_whole() {
    let text =
        log(|end, took| format!("2025-03-01 10:00:{end:02}\t7\t40ms\t{took}000ms\t9ms\tHey"));
    assert!(assert_three_jobs(&text).warnings().contains(&"other_durations"));
}

#[test]
fn a_record_may_run_over_many_lines() {
    let record = |job: u32| {
        format!(
            "[2025-03-01T10:{:02}:00.5] INFO\n== step : begin ==\nmemory : 54 MB\nload : 0.00 %\nwall : {}000 ms\n\
             disk : 9 GB\nsystem : Some 11 Pro 10.0.2\n== step : over ==\n\n",
            job % 60,
            2 + 2 * (job % 3)
        )
        .replace("wall", "tiempo ejecución")
    };
    json("replay in", (0..60).map(record).collect::<String>())
        .has(&[("jobs.completed", 60.0), ("response.mean", 4.0)]);
}

#[test]
fn the_stamp_of_a_line_yields_to_unix_times_in_it() {
    assert_three_jobs(&log(|end, took| {
        format!(
            "2025-03-01 11:00:{end:02} job=a start=17408232{:02}.0 end=17408232{end:02}.0",
            end - took
        )
    }));
}

#[test]
fn the_stamp_above_a_duration_is_its_end_unless_the_line_opens_a_job() {
    assert_three_jobs(&log(|end, took| {
        format!("[10:00:{end:02}.000] INFO (7): request completed\n    responseTime: {took}000.0")
    }));
    assert_three_jobs(&log(|end, took| {
        format!("[10:00:{:02}.000] INFO (7): starting the export\n    took {took}.0s", end - took)
    }));
}

#[test]
fn the_time_of_a_request_wins_over_those_of_its_parts() {
    assert_three_jobs(&log(|end, took| {
        format!(
            "2025-03-01 10:00:{end:02} Processed request: {took}.000sec/0.001sec (0.002sec, 0.000sec)"
        )
    }));
    assert_three_jobs(&log(|end, took| {
        let start = end - took;
        format!(
            r#"{{"latencies":{{"proxy":{took}00,"request":{took}000}},"started_at":17408232{start:02}000,"uri":"/"}}"#
        )
    }));
}

#[test]
fn a_timed_line_among_many_requests_with_no_time_is_doubted() {
    let requests = (10..30).map(|at| format!("2025-03-01 10:00:{at} INFO GET /a 200\n"));
    let text =
        format!("2025-03-01 10:00:00 INFO open store took 4ms\n{}", requests.collect::<String>());
    assert!(json("replay in", text).warnings().contains(&"other_durations"));
}

#[test]
fn a_change_in_the_spelling_of_durations_is_pointed_out() {
    let text = log(|end, took| format!("10:00:{end:02} main took {took}s"))
        + &log(|end, took| format!("11:00:{end:02} [{took}0s] main ran"));
    assert!(run("replay in", &text).stderr.contains("--response unnamed"));
    json("replay in --no-spread --response unnamed", text).has(&[("response.mean", 40.0)]);
}

#[test]
fn a_whole_number_that_is_called_the_time_is_a_duration() {
    let lines: [fn(u32, u32) -> String; 2] = [
        |end, took| format!("2025-03-01 10:00:{end:02} INFO op=load time={took} user=7"),
        |end, took| format!("2025-03-01 10:00:{end:02} INFO GET /a 200 tag[x] time[{took}000]"),
    ];
    for line in lines {
        assert!(assert_three_jobs(&log(line)).warnings().contains(&"guessed_unit"));
    }
}

#[test]
fn in_a_log_with_no_dates_an_earlier_hour_is_the_next_day() {
    let text = "14:00:02 job took 2s\n10:00:04 job took 4s\n";
    let summary = json("replay in --no-spread", text);
    assert!(
        summary.has(&[("interarrival.mean", 20.0 * 3600.0)]).warnings().contains(&"suspect_clock")
    );
    json("replay in --no-spread --sort", text).has(&[("interarrival.mean", 4.0 * 3600.0)]);
    json("replay in --no-spread", "14:00:02 job took 2s\n14:00:04 job took 7204s\n")
        .has(&[("interarrival.mean", 7200.0)]);
}

#[test]
fn keys_may_be_in_camel_case_or_between_bars() {
    let lines: [fn(u32, u32) -> String; 4] = [
        |end, took| format!("2025-03-01 10:00:{end:02} INFO latency phase=SEND dtMs={took}000"),
        |end, took| format!("2025-03-01 10:00:{end:02} INFO saved, timeTakenMs={took}000"),
        |end, took| format!("2025-03-01T10:00:{end:02}Z\tinfo\t{{\"rpc.time_ms\": {took}000.0}}"),
        |end, took| {
            format!(
                "time:2025-03-01T10:00:{end:02}Z|uri:/a|status:200|request_time:{took}.000|upstream_time:0.1"
            )
        },
    ];
    for line in lines {
        assert_three_jobs(&log(line));
    }
}

#[test]
fn an_age_or_a_size_is_neither_taken_for_a_duration_nor_offered() {
    let ages = log(|end, took| {
        format!("[2025-03-01 10:00:{end:02}] latest=a.nc | age={took}min | dir=/a")
    });
    let sizes = log(|end, took| {
        format!("2025-03-01T10:00:{end:02} INFO \"GET /{took} HTTP/1.1\" 200 {took}7")
    });
    for text in [ages, sizes.repeat(2)] {
        let refusal = run("replay in", text);
        assert!(refusal.status == 1 && !refusal.stderr.contains("lindley replay"), "{refusal:?}");
    }
}

#[test]
fn a_time_that_varies_is_a_job_however_few_lines_have_it() {
    let text = |line: &dyn Fn(u32) -> String| -> String {
        let job = |at: u32| {
            let stamp = format!("2025-03-01 10:00:{at} INFO");
            format!("{stamp} cache lookup\n").repeat(9) + &format!("{stamp} {}\n", line(at))
        };
        (10..22).map(job).collect()
    };
    // 100, 200 and 300 ms by turns.
    let ms = |at: u32| 100 + at % 3 * 100;
    for (before, after, is_guess) in
        [("GET /a 200 ", "", false), ("", " elapsed", false), ("maze of 7 moves (", ")", true)]
    {
        let summary = json("replay in", text(&|at| format!("{before}{}ms{after}", ms(at))));
        summary.near(1e-9, &[("jobs.completed", 12.0), ("response.mean", 0.2)]);
        assert_eq!(summary.warnings().contains(&"other_durations"), is_guess, "{before}");
    }
    for setting_or_sum in [0, 1] {
        let text = text(&|at| format!("progress {}s", 30 + setting_or_sum * at));
        assert_eq!(run("replay in", text).status, 1);
    }
}

#[test]
fn beside_whole_milliseconds_a_comma_sets_off_thousands() {
    json("replay in", "10:00:05 job took 500 ms\n10:00:15 job took 2,500 ms\n")
        .has(&[("response.mean", 1.5)]);
}
