//! Files of no known kind. Each has three jobs that arrive 10 s apart, unless a test says otherwise.

use crate::harness::{Json, assert_near, json, run};

/// They take 2, 4 and 6 s.
pub fn assert_three_jobs(text: &str) -> Json {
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
pub fn log(line: impl Fn(u32, u32) -> String) -> String {
    [(2, 2), (14, 4), (26, 6)].map(|(end, took)| line(end, took) + "\n").concat()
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
    for name in ["inference_time", "exec_time"] {
        assert_near(mean(&format!("timestamp,url,{name}"), ""), 2.5, 1e-6, name);
    }
    for name in ["execution_time", "process_time", "runtime_s"] {
        let header = format!("timestamp,url,{name}");
        let usual = json("replay in --servers 2", format!("{header}\n{rows}"));
        // The third job waits half a second for the first one's server.
        usual.has(&[("delay.mean", 0.5 / 3.0)]);
        assert!(usual.warnings().contains(&"suspect_service"), "{name}");
        assert_near(mean(&header, &format!("--response {name}")), 2.5, 1e-6, name);
    }
    assert_near(mean("timestamp,url,runtime", "--service runtime"), 4.0, 1e-6, "given");
    assert_near(mean("timestamp,url,service_time", ""), 4.0, 1e-6, "named so");
    assert_near(mean("timestamp,job,runtime", ""), 4.0, 1e-6, "no requests");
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
fn a_server_may_stamp_its_own_messages_as_it_does_requests() {
    let logger = "[2025-03-01 09:00:00 +0000] [7] [INFO]";
    let requests = log(|end, took| {
        let came = end - took;
        format!("{logger} ::1 [01/Mar/2025:10:00:{came:02} +0000] \"GET / 1.1\" 200 - {took}000000")
    });
    let text = format!("{logger} Serving on port 8000\n{requests}{logger} Stopped worker 7\n");
    assert_three_jobs(&text);
}

#[test]
fn clock_times_in_any_spelling_are_joined_to_their_dates() {
    for (days, times) in [
        (["17092023", "18092023"], ["0930,0945", "0830,0835"]),
        (["9172023", "9182023"], ["09.30,09.45", "08.30,08.35"]),
        (["19092023", "20092023"], ["09.30.00,09.45.00", "08.30.00,08.35.00"]),
        (["2023-09-17", "2023-09-18"], ["9h30,9h45", "8h30,8h35"]),
    ] {
        let text =
            format!("date,arrival,departure\n{},{}\n{},{}\n", days[0], times[0], days[1], times[1]);
        json("replay in --no-spread", text)
            .has(&[("interarrival.mean", 23.0 * 3600.0), ("response.mean", 600.0)]);
    }
}

#[test]
fn a_wait_that_is_the_whole_stay_is_no_delay() {
    let text = "arrival_time,wait_time,end_time\n9:00,2,9:02\n9:10,4,9:14\n9:20,6,9:26\n";
    json("replay in --no-spread", text).has(&[("service.mean", 240.0)]);
}

#[test]
fn starts_that_overlap_show_that_there_were_more_servers() {
    let text = "Seq\tStarttime\tJobRuntime\n1\t1740823200.5\t4\n2\t1740823201.5\t4\n";
    assert!(json("replay in", text).warnings().contains(&"more_in_service"));
    let summary = json("replay in --servers 2", text);
    assert!(!summary.has(&[("delay.mean", 0.0)]).warnings().contains(&"more_in_service"));
}

#[test]
fn plain_text_among_the_json_of_a_log_is_passed_over_but_a_cut_line_is_not() {
    let text = log(|end, took| {
        format!(
            "{{\"time\":\"2025-03-01T10:00:{end:02}Z\",\"level\":30,\"took_s\":{took}}}\n[tool] done\n    at main (a.js:7)"
        )
    });
    assert_three_jobs(&text);
    run("replay in", text + "{\"time\":\"2025-03\n").fails(1, &["line 10"]);
}

#[test]
fn the_time_of_sending_is_the_arrival_beside_a_latency() {
    json(
        "replay in --no-spread",
        "id,send_s,recv_s,latency_ms\n1,10,12,2000\n2,20,24,4000\n3,30,36,6000\n",
    )
    .has(&[("interarrival.mean", 10.0), ("response.mean", 4.0)]);
}

#[test]
fn a_count_of_those_who_wait_is_no_delay() {
    for name in ["Patients_Attente", "customers in queue", "queue_length"] {
        let text = format!("Arrivée,Départ,{name}\n8:00,8:10,3\n8:15,8:35,5\n");
        json("replay in --no-spread", text).has(&[("service.mean", 900.0)]);
    }
}

#[test]
fn stamps_of_digits_only_or_with_no_year_keep_their_dates() {
    for [first, second] in [
        ["20250314235950", "20250316000000"],
        ["20250314_235950", "20250316_000000"],
        ["2025-03-14_23-59-50", "2025-03-16_00-00-00"],
        ["03-14 23:59:50.000", "03-16 00:00:00.000"],
        ["03/04 23:59:50", "05/04 00:00:00"],
        ["14-03 23:59:50", "16-03 00:00:00"],
        ["14:03:2025 23:59:50", "16:03:2025 00:00:00"],
    ] {
        for header in ["arrival,service_s", "when it happened,latency_s"] {
            json("replay in --no-spread", format!("{header}\n{first},1\n{second},1\n"))
                .has(&[("interarrival.mean", 86_410.0)]);
        }
    }
    json("replay in --no-spread", "03-14 10:00:01.000 I took 1s\n03-16 11:00:01.000 I took 1s\n")
        .has(&[("interarrival.mean", 49.0 * 3600.0)]);
    json("replay in --no-spread", "14:03:2025 10:00:01 took 1s\n14:03:2025 11:00:01 took 1s\n")
        .has(&[("interarrival.mean", 3600.0)]);
}

#[test]
fn requests_on_a_clock_of_their_own_may_overtake_each_other_too() {
    json("replay in", "timestamp,request_id,latency_s\n0,a,5\n1,b,1\n")
        .has(&[("response.mean", 3.0)]);
}
