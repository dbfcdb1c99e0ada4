//! Files of no known kind. Each has three jobs that arrive 10 s apart, unless a test says otherwise.

use crate::harness::{Json, assert_near, json, run};

/// They take 2, 4 and 6 s.
fn assert_three_jobs(text: &str) -> Json {
    let summary = json("replay in --no-spread", text);
    for (path, expected) in
        [("jobs.completed", 3.0), ("interarrival.mean", 10.0), ("response.mean", 4.0)]
    {
        assert!(
            (summary.number(path) - expected).abs() < 1e-6,
            "{path} is {} in\n{text}",
            summary.number(path)
        );
    }
    summary
}

/// A line for each of those jobs, from the second in which it ends and its seconds.
fn log(line: impl Fn(u32, u32) -> String) -> String {
    [(2, 2), (14, 4), (26, 6)].map(|(end, took)| line(end, took) + "\n").concat()
}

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
    for text in [words, tags] {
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
fn the_words_of_a_name_count_in_six_languages() {
    for header in [
        "when_job_was_created,worker picked up,Time finished (local)",
        "Hora de llegada,Inicio de atención,Hora de salida",
        "Horário de chegada,Início do atendimento,Saída",
        "Heure d'arrivée,Début du service,Heure de sortie",
        "Ankunftszeit,Bedienbeginn,Ende",
        "Waktu Kedatangan,Mulai Dilayani,Selesai",
        "一,二,三",
    ] {
        for rows in ["9:00:00,9:00:00,9:00:08\n9:00:05,9:00:08,9:00:10\n", "0,0,8\n5,8,10\n"] {
            let ran = run("replay in --format json", format!("{header}\n{rows}"));
            if header.starts_with('一') && rows.starts_with('0') {
                ran.fails(1, &["lindley inspect"]);
            } else {
                ran.json().has(&[("service.mean", 5.0), ("observed.delay.mean", 1.5)]);
            }
        }
    }
    json("replay in", "Tiempo entre llegadas (min);Tiempo de servicio (minutos)\n0;4\n1;2\n")
        .has(&[("delay.mean", 90.0)]);
    json("replay in", "Arrival Time [A.T.],Burst Time [B.T.]\n0,4\n1,2\n")
        .has(&[("delay.mean", 1.5)]);
}

#[test]
fn an_earlier_instant_is_taken_or_pointed_out() {
    let rows =
        "2025-03-01 10:00:00,2025-03-01 10:00:30,60\n2025-03-01 10:05:00,2025-03-01 10:05:10,20\n";
    json("replay in", format!("queued_at,started_at,duration_s\n{rows}"))
        .has(&[("service.mean", 40.0), ("observed.delay.mean", 20.0)]);
    assert!(
        json("replay in", format!("ordered,arrival,duration_s\n{rows}"))
            .warnings()
            .contains(&"unused_instant")
    );
    let said = run("replay in", format!("scheduled,started_at,duration_s\n{rows}")).ok();
    assert!(said.contains("give --arrival scheduled"), "{said}");
    let job = r#"[{"created_at":"2025-03-01T10:00:00Z","started_at":"2025-03-01T10:00:30Z","finished_at":"2025-03-01T10:01:00Z","duration":30.0,"commit":{"created_at":"2025-03-01T09:00:00Z"}}]"#;
    json("replay in", job).has(&[("service.mean", 30.0), ("observed.delay.mean", 30.0)]);
    // A due date is no end.
    run("replay in", "one,due\n2025-03-01 10:00,2025-03-02 10:00\n").fails(1, &["cannot tell"]);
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
fn a_unit_that_is_guessed_brings_a_warning() {
    for (zeros, key) in [("000", "latency"), ("000000000", "duration"), (".0", "elapsed")] {
        let text = log(|end, took| {
            format!(
                r#"{{"time":"2025-03-01T10:00:{end:02}Z","method":"GET","{key}":{took}{zeros}}}"#
            )
        });
        assert!(assert_three_jobs(&text).warnings().contains(&"guessed_unit"));
    }
    let small = log(|end, took| {
        format!("::1 - - [01/Mar/2025:10:00:{end:02} +0000] \"GET / HTTP/1.1\" 200 5 {took}")
    });
    run("replay in", small).fails(1, &["too small", "--duration-unit s"]);
}

#[test]
fn unfinished_jobs_and_websockets_are_counted() {
    let text = "opened,closed\n2025-03-01 10:00,2025-03-01 10:01\n2025-03-01 10:02,null\n2025-03-01 10:03,-\n";
    json("replay in", text).has(&[("jobs.completed", 1.0), ("jobs.skipped", 2.0)]);
    run("replay in", format!("{text},\n?,?\n")).fails(1, &["line 6", "arrival"]);
    run("replay in", "arrival,service\n0,1\n1,?\n").fails(1, &["line 3"]);
    let line = |end: u32, took: u32, status: u32| {
        format!(
            r#"{{"ts":"2025-03-01T10:00:{end:02}Z","path":"/","status":{status},"took_s":{took}}}"#
        )
    };
    let text = log(|end, took| line(end, took, 200)) + &line(50, 45, 101);
    assert!(assert_three_jobs(&text).warnings().contains(&"upgraded_connections"));
    json("replay in --where status>0", text).has(&[("jobs.completed", 4.0)]);
}

#[test]
fn pages_of_an_api_are_one_table() {
    let job = |at: u32, took: u32| {
        format!(
            r#"{{"created_at":"2025-03-01T10:00:{at:02}Z","completed_at":"2025-03-01T10:00:{:02}Z"}}"#,
            at + took
        )
    };
    let pages = [
        format!(r#"{{"total_count":3,"runs":[{},{}]}}"#, job(0, 2), job(10, 4)),
        format!(r#"{{"total_count":3,"runs":[{}]}}"#, job(20, 6)),
    ];
    for text in [
        pages.join("\n"),
        pages.concat(),
        format!("[{}]", pages.join(",")),
        format!("[{},{}]\n[{}]", job(0, 2), job(10, 4), job(20, 6)),
    ] {
        assert_three_jobs(&text);
    }
}

#[test]
fn dates_and_clock_times_as_numbers() {
    for rows in [
        "250301,23:00\n250302,01:00",
        "010325,23:00\n020325,01:00",
        "45717,23:00\n45718,01:00",
        "2025-03-01,0.5\n2025-03-01,0.583333333333",
    ] {
        let text = format!("date,arrival,service_s\n{},1\n", rows.replace('\n', ",1\n"));
        json("replay in", text).has(&[("interarrival.mean", 7200.0)]);
    }
    json("replay in", "arrival,service_s\n09.10.11,1\n09.10.21,1\n")
        .has(&[("interarrival.mean", 10.0)]);
    json("replay in", "arrival,service_s\n08.55,1\n09.05,1\n").has(&[("interarrival.mean", 600.0)]);
    // No decimals pass .59, and 9.1 is 9.10.
    let minutes = (0..20)
        .map(|job| 530 + 2 * job)
        .map(|time| format!("{},1\n", f64::from(time / 60 * 100 + time % 60) / 100.0));
    json("replay in", format!("arrival,service_s\n{}", minutes.collect::<String>()))
        .has(&[("interarrival.mean", 120.0)]);
}

#[test]
fn tables_in_other_shapes() {
    json("replay in", "Arrival,Service,Departure\n10,10,14\n11,14,16\n")
        .has(&[("service.mean", 3.0), ("delay.mean", 1.5)]);
    json("replay in", "arrival,service,,digit,chance\n0,4,,1,0.5\n1,2,,2,0.3\n,,,3,0.2\n")
        .has(&[("delay.mean", 1.5)]);
    run("replay in", "time,avg_latency_ms,p99_latency_ms\n10:00,3,9\n10:01,4,8\n")
        .fails(1, &["one row for each job"]);
    let spans = r#"[{"traceId":"a","shared":true,"timestamp":1740823200000000,"duration":2000000,"localEndpoint":{}}]"#;
    json("replay in", spans).has(&[("response.mean", 2.0)]);
}

#[test]
fn advice_leaves_out_what_is_no_duration() {
    let text = "a,b,c,d,e\n2025-03-01 10:00:00,5550100,200,0173,7.5\n2025-03-01 10:00:10,5550177,404,0921,2.25\n";
    let found = json("inspect in", text);
    let offered =
        serde_json::json!([["--arrival", "a", "--response", "e", "--duration-unit", "s"]]);
    assert_eq!(*found.at("refusal.remedies"), offered);
    assert_eq!(found.at("columns.0.kind"), "instant");
}

#[test]
fn numbers_that_grow_are_offered_as_a_start_and_an_end() {
    // Nine jobs that arrive from 0 to 80, and take 2, 4 and 6 in turn.
    let rows = |row: fn(u32, u32) -> String| -> String {
        (0..9).map(|job| row(10 * job, 2 + 2 * (job % 3)) + "\n").collect()
    };
    let build = rows(|start, took| {
        format!("{start}\t{}\t17000000{:02}\tpart.o", start + took, start + took)
    });
    let named = rows(|start, took| format!("x,{},{start}", start + took));
    for (text, start, end) in [(build, "1", "2"), (format!("a,b,c\n{named}"), "c", "b")] {
        let offered = serde_json::json!([["--arrival", start, "--completion", end]]);
        assert_eq!(*json("inspect in", &text).at("refusal.remedies"), offered);
        json(&format!("replay in --no-spread --arrival {start} --completion {end}"), &text)
            .has(&[("interarrival.mean", 80.0 / 9.0), ("response.mean", 4.0)]);
    }
    let slowing = rows(|start, _| format!("x,{start},{}.5", start / 20));
    let offered = serde_json::json!([["--arrival", "b", "--service", "c"]]);
    assert_eq!(*json("inspect in", format!("a,b,c\n{slowing}")).at("refusal.remedies"), offered);
}

#[test]
fn inspect_shows_the_roles_and_the_first_jobs() {
    let text = format!(
        "hello\n{}",
        log(|end, took| format!("2025-03-01 10:00:{end:02} user=u{end} took {took}s"))
    );
    let found = json("inspect in", &text);
    assert_eq!(
        [0, 1, 2].map(|column| found.at(&format!("columns.{column}.role")).as_str()),
        [Some("completion"), Some("response"), None]
    );
    assert_eq!(found.at("jobs.1.arrival"), "2025-03-01T10:00:10");
    found.has(&[("jobs.1.response", 4.0), ("passed_over.0.count", 1.0)]);
    assert!(
        run("inspect in", "arrival,service\n0,x\n").ok().contains("A replay would stop: line 2")
    );
}

#[test]
fn rows_are_picked_by_comparison_and_by_pattern() {
    let text = "arrival,service_ms,a<b,day\n0,100,x,2025-03-01\n1,200,y=z,2025-03-02\n2,400,x,2025-03-03\n";
    for (filter, mean) in [
        ("service_ms>=200", 0.3),
        ("service_ms<0.2s", 0.1),
        ("service_ms<=200", 0.15),
        ("day>2025-03-02", 0.4),
        ("a<b=x", 0.25),
        ("a<b~^y=", 0.2),
        ("day!~0[12]$", 0.4),
    ] {
        json(&format!("replay in --where '{filter}'"), text).has(&[("service.mean", mean)]);
    }
    run("replay in --where day>soon", text).fails(2, &["compares with no number"]);
    run("replay in --where day~(", text).fails(2, &["no regular expression"]);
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
fn a_total_among_its_parts_is_pointed_out() {
    let steps = log(|end, took| {
        format!("2025-03-01 10:00:{end:02} StepRunner: step number {end} executed in {took}s")
    });
    let text = steps.clone() + "2025-03-01 10:00:27 Launcher: completed in 27s\n";
    assert!(run("replay in", &text).stderr.contains("--where 'line~StepRunner'"));
    json("replay in --no-spread --where line~StepRunner", text).has(&[("response.mean", 4.0)]);
    let failed = steps.clone() + "2025-03-01 10:00:59 StepRunner: step number 9 failed in 30s\n";
    assert!(!json("replay in", failed).warnings().contains(&"suspect_totals"));
}

#[test]
fn dates_of_eight_characters_are_not_taken_for_eight_digits() {
    for date in ["13/01/25", "1/1/1996", "21.10.25"] {
        let rows = ["10:00,", "10:10,"].map(|time| format!("{date} {time}{date} 10:15\n")).concat();
        json("replay in --no-spread", format!("arrival,completion\n{rows}"))
            .has(&[("response.mean", 600.0)]);
    }
}

#[test]
fn values_correct_what_the_names_of_a_table_suggest() {
    // A call that is shorter than its wait cannot include it.
    json("replay in --servers 3", "arrival,duration,wait\n0,2,5\n10,4,9\n20,6,1\n")
        .has(&[("service.mean", 4.0)]);
    let visits = "Check-in Time,Entry Time,Completion Time\n08:00:00,08:10:00,08:12:00\n08:01:00,08:12:00,08:16:00\n";
    json("replay in", visits).has(&[("service.mean", 180.0)]);
    json("replay in", "arrival,completion\n0855,0905\n0958,1018\n")
        .has(&[("response.mean", 900.0)]);
    json("replay in", "ID,Chegada,Rajada\nP1,1,8\nP2,2,4\n").has(&[("delay.mean", 3.5)]);
    json(
        "replay in",
        "CREATE_TIME,DURATION,ID\n2025-03-01T10:00:00Z,1M30S,a\n2025-03-01T11:00:00Z,30S,b\n",
    )
    .has(&[("response.mean", 60.0)]);
    let titled = "From: 2025-03-01\narrival  service\n-------  -------\n0        2\n1        2\n";
    json("replay in", titled).has(&[("delay.mean", 0.5)]);
}

#[test]
fn dated_jobs_that_overtake_each_other_shared_their_servers() {
    let rooms = "start,end\n2025-03-01 07:00:00,2025-03-01 08:00:00\n2025-03-01 07:10:00,2025-03-01 07:30:00\n";
    let summary = json("replay in --no-spread", rooms);
    assert!(summary.has(&[("response.mean", 2400.0)]).warnings().contains(&"logged_servers"));
    run("replay in --no-spread --logged-as fcfs", rooms).fails(1, &["before its turn"]);
}

#[test]
fn tables_side_by_side_are_not_mixed_up_in_any_language() {
    let sheet =
        "Llegada,Salida,,Llegada,Salida\n10:01,10:03,,12:14,12:16\n10:09,10:12,,12:21,12:23\n";
    run("replay in", sheet).fails(1, &["could each be the arrival", "--arrival 4 --completion 5"]);
}

#[test]
fn a_job_that_is_logged_twice_is_pointed_out() {
    let twice = |end, took| {
        format!(
            "2025-03-01 10:00:{end:02} login took {took}31ms\n2025-03-01 10:00:{end:02} slow: took {took}31 ms"
        )
    };
    assert!(json("replay in", log(twice)).warnings().contains(&"repeated_rows"));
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
fn the_average_of_one_call_is_its_own_time_and_elapsed_may_run_from_the_start() {
    let calls = "Call Id,Time,Speed of answer in seconds,AvgTalkDuration\nA1,09:12:58,10,00:02:00\nA2,09:47:31,30,00:04:00\n";
    json("replay in", calls).has(&[("service.mean", 180.0), ("observed.delay.mean", 20.0)]);
    let jobs = "Submit,Start,End,Elapsed\n2025-03-01T10:00:00,2025-03-01T10:00:30,2025-03-01T10:01:30,00:01:00\n";
    json("replay in", jobs).has(&[("service.mean", 60.0), ("observed.response.mean", 90.0)]);
}

#[test]
fn tables_as_terminals_and_markdown_draw_them() {
    let rows = |row: fn(u32, u32) -> String| log(|end, took| row(end - took, took));
    let border = "+----------+---------+\n";
    let boxed = rows(|came, took| format!("| 10:00:{came:02} |      {took}s |"));
    assert_three_jobs(&format!("{border}| arrival  | service |\n{border}{boxed}{border}"));
    let marked = rows(|came, took| format!("| `10:00:{came:02}` | **{took}** |"));
    assert_three_jobs(&format!("| **Arrival** | **Service (s)** |\n|---|---|\n{marked}"));
}

#[test]
fn the_time_may_stand_before_the_date() {
    for date in ["UTC 2025-04-17", "17/04/2025", "AM 4/17/2025"] {
        let rows = log(|end, took| format!("10:00:{:02} {date},{took}", end - took));
        assert_three_jobs(&format!("arrival,service_s\n{rows}"));
    }
}

#[test]
fn chinese_and_russian_name_columns_and_units() {
    let rows = log(|end, took| format!("p{end},{},{took}", 10 + end - took));
    for header in ["进程名称,到达时间,要求服务时间", "Заявка,Время поступления,Время обслуживания"]
    {
        assert_three_jobs(&format!("{header}\n{rows}"));
    }
    let rows = log(|end, took| format!("10:00:{:02},{took}000", end - took));
    for header in ["到达时间,服务时间（毫秒）", "Время прихода,Обслуживание (мс)"]
    {
        assert_three_jobs(&format!("{header}\n{rows}"));
    }
    let lines: [fn(u32, u32) -> String; 4] = [
        |end, took| format!("2025-03-01 10:00:{end:02} 请求完成，耗时：{took}000毫秒，状态正常"),
        |end, took| format!("2025-03-01 10:00:{end:02} 超时30秒 查询订单用时为{took}秒。"),
        |end, took| format!("2025-03-01 10:00:{end:02} 等待 9 秒，执行时间: {took}000 ms"),
        |end, took| format!("2025-03-01 10:00:{end:02} запрос выполнен за {took}000 мс"),
    ];
    for line in lines {
        assert_three_jobs(&log(line));
    }
}

#[test]
fn a_comment_that_says_so_names_the_columns() {
    let rows = log(|end, took| format!("c{end}\t{took}\t17408232{:02}", end - took));
    for says in ["#fields\t", "# Fields: "] {
        let header = format!("{says}uid\tduration\tarrival\n#types\tstring\tinterval\ttime");
        assert_three_jobs(&format!("#path\tconn\n{header}\n{rows}#close\tnow\n"));
    }
}

#[test]
fn a_unix_time_that_repeats_a_date_is_no_further_instant() {
    // 1740819600 is 09:00 UTC on that day.
    assert_three_jobs(&log(|end, took| {
        let came = end - took;
        format!("a,2025-03-01 10:00:{came:02},2025-03-01 10:00:{end:02},17408196{came:02}.{end}")
    }));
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
fn requests_that_overtake_each_other_shared_their_server() {
    // Both are present from 1 to 3, so each gets 1 of work then, and the first 2 more.
    json("replay in", "request_id,arrived_at,e2e_latency\na,0.0,4.0\nb,1.0,2.0\n")
        .has(&[("response.mean", 3.0), ("service.mean", 2.0)]);
}

#[test]
fn dated_stamps_win_over_their_hours() {
    let rows = log(|end, took| {
        format!("2025-03-01 10:00:{:02},2025-03-01 10:00:{end:02},10,10", end - took)
    });
    assert_three_jobs(&format!("created,ended,startTime,endTime\n{rows}"));
}

#[test]
fn chinese_dates_are_stamps() {
    let rows = log(|end, took| format!("2025年3月1日 10:00:{:02},{took}秒", end - took));
    assert_three_jobs(&format!("到达时间,办理时长\n{rows}"));
}

#[test]
fn advice_counts_in_minutes_beside_stamps_with_no_seconds_and_offers_no_serial_number() {
    run("replay in", "a,b\n10:00,3\n10:07,5\n10:20,2\n")
        .fails(1, &["--arrival a --response b --duration-unit min"]);
    let events: String = (0..40).map(|row| format!("10:00:{row:02},{},x\n", row / 2)).collect();
    let ran = run("replay in", format!("time,who,event\n{events}"));
    assert!(!ran.stderr.contains("--response who"), "{}", ran.stderr);
    ran.fails(1, &["cannot tell"]);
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
fn a_job_that_is_timed_at_several_layers_is_pointed_out() {
    let layers = |second| {
        format!(
            "2025-03-01 10:00:{second} repository load took 50ms\n\
             2025-03-01 10:00:{second} controller show took 52ms\n"
        )
    };
    let text = [10, 20, 30, 40].map(layers).concat();
    assert!(json("replay in", &text).warnings().contains(&"repeated_rows"));
    json("replay in --where line~controller", text)
        .has(&[("jobs.completed", 4.0), ("response.mean", 0.052)]);
}

#[test]
fn what_a_server_prints_as_it_starts_is_passed_over() {
    let jobs = log(|end, took| {
        format!("::1 - - [01/Mar/2025:10:00:{end:02} +0000] \"GET / HTTP/1.1\" 200 5 {took}.0000")
    });
    assert_three_jobs(&format!("Server starting in single mode\n* Listening on port 3000\n{jobs}"));
}

#[test]
fn a_column_yields_to_a_rival_that_says_more() {
    let table = |header: &str, row: fn(u32, u32) -> String| format!("{header}\n{}", log(row));
    for text in [
        table("timestamp,arrival_time,latency_s", |end, took| {
            format!("2025-03-01 11:00:00,2025-03-01 10:00:{:02},{took}", end - took)
        }),
        table("start,end,duration,elapsed", |end, took| {
            format!("10:00:{:02},10:00:{end:02},{took},{took}", end - took)
        }),
        table("request_sent,response_received,weights", |end, took| {
            format!("2025-03-01 10:00:{:02},2025-03-01 10:00:{end:02},1 2 3", end - took)
        }),
        log(|end, took| {
            format!(r#"{{"time":17408232{end:02}000,"msg":"hi"}}"#)
                + "\n"
                + &format!(
                    r#"{{"time":17408232{end:02}000,"msg":"served","responseTime":{took}000}}"#
                )
        }),
    ] {
        assert_three_jobs(&text);
    }
}

#[test]
fn the_execution_time_of_a_request_is_by_the_wall_clock() {
    // As service times, they would queue, for responses of 2.5, 4 and 5.5 s.
    let rows = "2025-03-01 10:00:00.5,/a,2.5\n2025-03-01 10:00:01.5,/a,2.5\n2025-03-01 10:00:02.5,/a,2.5\n";
    let mean = |header: &str, flags: &str| {
        json(&format!("replay in {flags}"), format!("{header}\n{rows}")).number("response.mean")
    };
    for name in ["execution_time", "process_time", "runtime_s", "inference_time"] {
        assert_near(mean(&format!("timestamp,url,{name}"), ""), 2.5, 1e-6, name);
    }
    assert_near(mean("timestamp,url,runtime", "--service runtime"), 4.0, 1e-6, "given");
    assert_near(mean("timestamp,url,service_time", ""), 4.0, 1e-6, "named so");
    assert_near(mean("timestamp,job,runtime", ""), 4.0, 1e-6, "no requests");
}

#[test]
fn no_web_server_takes_minutes_as_a_rule() {
    let rows = log(|end, took| format!("2025-03-01 10:00:{:02},/a,{took}000", end - took));
    let summary = assert_three_jobs(&format!("arrival,endpoint,latency\n{rows}"));
    assert!(summary.warnings().contains(&"guessed_unit"));
}

#[test]
fn italian_turkish_japanese_and_korean_name_columns() {
    for header in [
        "arrivo,tempo di servizio",
        "Geliş,Hizmet süresi",
        "到着時刻,サービス時間",
        "도착시간,서비스시간",
    ] {
        assert_three_jobs(&format!("{header}\n10,2\n20,4\n30,6\n"));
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
fn rows_that_share_a_request_are_pointed_out() {
    let row = |end, took, part| {
        format!(
            r#"{{"time":"2025-03-01T10:00:{end:02}Z","request_id":"r{end}","part":"{part}","latency_ms":{took}000}}"#
        )
    };
    let text = log(|end, took| row(end, 1, "model") + "\n" + &row(end, took, "all"));
    assert!(json("replay in", &text).warnings().contains(&"repeated_rows"));
    assert!(!json("replay in --where part=all", text).warnings().contains(&"repeated_rows"));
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
