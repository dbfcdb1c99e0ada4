//! Bad input gets exit 1 with its place and its cause.

use crate::harness::*;

#[test]
fn a_message_in_full() {
    let expected = "error: in, line 3: service (column 2): \"abc\" is not a number\n  try: mending the row, or --skip-bad-rows\n";
    assert_eq!(run("replay in", "1 2\n2 2\n3 abc\n").stderr, expected);
}

#[test]
fn bad_rows_are_found_on_their_true_line() {
    let good = as_csv(&long_trace(40_000));
    for (row, found) in [
        ("3,abc", "abc"),
        ("3,inf", "inf"),
        ("NaN,1", "NaN"),
        ("3,-1", "-1 is negative"),
        ("3", "no such field"),
        ("3,", "empty"),
        ("3,1e99", "too large"),
        ("#N/A,1", "#N/A"),
        ("3,\"1", "quote"),
    ] {
        run("replay in", format!("1,2\r\n\r\n# note\r{row}\r\n5,1\r\n"))
            .fails(1, &["in, line 4:", found]);
        run("replay - --threads 4", format!("{good}\n{row}\n{good}"))
            .fails(1, &["standard input, line 40003:", found]);
    }
    run("replay in", "arrival,service,note\n1,2,\"a\nb\"\n3,x,\n").fails(1, &["line 4:"]);
}

#[test]
fn a_bad_first_row_is_not_taken_for_a_title() {
    for first in ["abc 2", "1 abc", "NaN NaN", "1"] {
        run("replay in", format!("{first}\n2 2\n3 1\n4 1\n")).fails(1, &["line 1:"]);
    }
}

#[test]
fn what_is_no_trace() {
    for (input, cause) in [
        (&b""[..], "empty"),
        (b" \n\n", "empty"),
        (b"arrival,service\n", "no jobs"),
        (b"# nothing\n", "no jobs"),
        (b"\x7fELF\x02\x01\x01\0\0\0", "binary"),
        (b"[{\"arrival\":1}", "cut off"),
    ] {
        run("replay in", input).fails(1, &["in", cause]);
    }
    run("replay .", "").fails(1, &["directory"]);
    run("replay missing", "").fails(1, &["missing", "no such file"]);
    run("replay in --service cost", SHOP).fails(1, &["\"cost\"", "\"arrival\", \"service\""]);
    run("replay in --where arrival=0", SHOP).fails(1, &["--where arrival=0", "1,000 rows"]);
}

#[test]
fn limits() {
    run("replay -", format!("1 2\n3 {}\n", "4".repeat(17 << 20))).fails(1, &["line 2", "16 MiB"]);
    run("replay in", format!("{{\"arrival\":{}1{}}}", "[".repeat(5000), "]".repeat(5000)))
        .fails(1, &["line 1", "128"]);
    let rows = |count: u32| (0..count).map(|job| format!("{job},1,{job}\n")).collect::<String>();

    run("replay in --by host", format!("arrival,service,host\n{}", rows(100_001)))
        .fails(1, &["100,000 groups"]);
}

#[test]
fn a_users_text_cannot_steer_the_terminal() {
    let ran = run("replay in", "1 2\n2 \x1b[2J\n");
    ran.fails(1, &["\\u{1b}[2J"]);
    assert!(!ran.stderr.contains('\x1b'));
}

#[test]
fn impossible_values_are_bad_usage() {
    for flags in [
        "--scale-service -1",
        "--scale-rate 0",
        "--scale-service nan",
        "--servers 0",
        "--servers 1.5",
        "--from 9 --to 3",
        "--time-unit weeks",
        "--preset nonesuch",
        "--pattern '('",
        "--origin 20",
        "--plot a.gif",
        "--per-job a.doc",
        "--confidence 95",
    ] {
        run(&format!("replay in {flags}"), TEN_JOBS).fails(2, &[]);
    }
    run("replay in --time-unit s --patience 5", TEN_JOBS).fails(2, &["needs a unit"]);
}
