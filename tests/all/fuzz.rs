//! Mangled input must give a result or an error: never a panic, a NaN or an unexplained failed check.
//!
//! `FUZZ_CASES=200000 FUZZ_SEED=7 cargo test --test all fuzz::` runs these for minutes.

use std::sync::LazyLock;

use lindley::{
    Lists, Model, Network, ReadOptions, Report, Scenario, Target, Trace, Vary, Workload,
};
use proptest::prelude::*;

use crate::harness::*;

const PIECES: [&str; 48] = [
    "0",
    "1",
    "9",
    "00",
    "-",
    "+",
    ".",
    ",",
    ";",
    ":",
    "/",
    "*",
    "=",
    " ",
    "\t",
    "|",
    "\"",
    "'",
    "#",
    "\n",
    "\r",
    "\r\n",
    "e",
    "E-9",
    "e30",
    "e-30",
    "e999",
    "e-999",
    "99999999999999999999",
    "0.000000000000000001",
    "ms",
    "min",
    "T",
    "Z",
    " PM",
    "inf",
    "NaN",
    "[",
    "]",
    "{",
    "}",
    "\\",
    "\u{feff}",
    "é",
    "\0",
    "<=",
    "time",
    "%",
];

/// One of `seeds`, with a few pieces put in and stretches taken out.
fn mangled(seeds: &'static [&'static str]) -> impl Strategy<Value = String> {
    let edit = (
        any::<prop::sample::Index>(),
        prop::sample::select(&[0, 0, 1, 1, 2, 7][..]),
        prop::option::weighted(0.8, prop::sample::select(&PIECES[..])),
    );
    (prop::sample::select(seeds), prop::collection::vec(edit, 0..5)).prop_map(|(seed, edits)| {
        let mut text: Vec<char> = seed.chars().collect();
        for (place, removed, piece) in edits {
            let at = place.index(text.len() + 1);
            text.splice(at..text.len().min(at + removed), piece.unwrap_or("").chars());
        }
        text.into_iter().collect()
    })
}

fn assert_sound(report: lindley::Result<impl Into<Report>>) {
    match report.map(Into::into) {
        Err(error) => assert!(!error.to_string().contains(|c: char| c.is_control() && c != '\n')),
        Ok(report) => {
            // The first line quotes the input, which may itself say NaN.
            let text = report.to_string();
            let is_coarse = report.warnings().iter().any(|warning| warning.code == "coarse_clock");
            assert!(
                (report.checks_hold() || is_coarse)
                    && !text
                        .lines()
                        .skip(1)
                        .flat_map(str::split_whitespace)
                        .any(|word| ["NaN", "inf"].contains(&word)),
                "{text}"
            );
            for path in ["delay.mean", "response.mean", "in_node.mean", "utilization"] {
                assert!(report.number(path).is_none_or(|figure| figure >= 0.0), "{text}");
            }
        }
    }
}

fn read(text: &str, set: impl FnOnce(&mut ReadOptions)) {
    let (folder, mut options) = (Folder::with(text), ReadOptions::default());
    set(&mut options);
    assert_sound(lindley::replay(
        &Trace::open_with([folder.path("in")], options),
        &Scenario::default(),
    ));
}

fn three_jobs() -> Trace {
    Trace::from_jobs([(1.0, 2.5), (2.0, 4.0), (4.0, 1.5)]).unwrap()
}

static SAMPLES: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let sample = |log: &lindley::KnownLog| {
        Some(log.text.split_once("sample = '''\n")?.1.split_once("'''")?.0)
    };
    lindley::KnownLog::all().iter().filter_map(sample).collect()
});

const TABLES: [&str; 13] = [
    "time,job,event\n0,a,queued\n1,a,started\n2,b,queued\n4,a,done\n4,b,started\n6,b,failed\n7,c,queued\n",
    "10:00:01 job 7 queued\n10:00:02 job 7 started\n10:00:03 job 7 done\n10:00:04 job 8 started\n10:00:06 job 8 done\n",
    "day|arrival|end date|end\n---+---\n13-01-24|9:00|14-01-24|9:00\n14-01-24|9:02|14-01-24|9:30\n",
    "gap;service (hh:mm)\n1.200;1:30\n950;x\n2;0:45\n",
    "1 2.5\n2 4\n4 1.5\n",
    "Monday\n\narrival,service,note\n1,2.5,\"a, b\"\n2,4,\"two\nlines\"\n# lunch\n4,1.5,\n",
    "sep=;\r\ngap;service (min);priority\r\n1;1.002,5;1\r\n2;4;2\r\n",
    "arrival,response\n1700000000.1,250ms\n1700000000.2,1m30s\n",
    "arrival\tstart\tend\n23:59:30\t23:59:31\t0:00:02\n12:00 AM\t0:00:02\t0:01\n",
    "date,time,service\n13/04/2024,09:00:00,1:30\n14/04/2024,09:00:00.5,1-02:03:04\n",
    "end,elapsed\n2021-04-21T23:59:30Z,1\n\"Thu, 22 Apr 2021 02:00:00 +0200\",PT3S\n",
    "gap completion\n1 3.5\n1 7.5\n",
    "{\"arrival\":1,\"service\":2.5,\"a\":{\"b\":[1]}}\n{\"service\":\"4\",\"arrival\":2}\n",
];
const LOGS: [&str; 5] = [
    include_str!("../../data/logs/nginx.log"),
    include_str!("../../data/logs/haproxy.log"),
    include_str!("../../data/logs/k6.jsonl"),
    include_str!("../../data/logs/cluster.swf"),
    include_str!("../../data/logs/sacct.psv"),
];
const DISTRIBUTIONS: [&str; 13] = [
    "exp:1",
    "const:2ms",
    "uniform:1,2",
    "erlang:4,1",
    "gamma:1,2",
    "hyper:1,2",
    "phases:1=0.5,2=0.5",
    "lognormal:1,2",
    "weibull:2,1",
    "pareto:3,1",
    "normal:1,2",
    "binomial:9,0.1",
    "discrete:0=0.5,2=0.5",
];

proptest! {
    #![proptest_config(fuzzing(400))]

    #[test]
    fn dialects_numbers_and_times(
        text in mangled(&TABLES),
        skips in any::<bool>(),
        spreads in prop::bool::weighted(0.1),
    ) {
        read(&text, |options| (options.skip_bad_rows, options.spread) = (skips, spreads));
    }

    #[test]
    fn logs(
        text in mangled(&LOGS),
        preset in prop::sample::select(&["nginx", "haproxy", "k6", "swf", "sacct"][..]),
    ) {
        read(&text, |options| {
            (options.preset, options.skip_bad_rows) = (Some(preset.into()), true)
        });
    }

    #[test]
    fn logs_known_by_their_content(text in mangled(&SAMPLES), skips in any::<bool>()) {
        read(&text, |options| options.skip_bad_rows = skips);
    }

    #[test]
    fn weighted_sums(
        sum in mangled(&["0.5*a + b/2 + 1", "1e-3*a-b+5ms", "a", "2*3"]),
        text in prop::sample::select(&["arrival,a,b\n1,3,0\n2,2,4\n", "1 3 0\n2 2 4\n"][..]),
    ) {
        read(text, |options| (options.arrival, options.service) = (Some("1".into()), Some(sum)));
    }

    #[test]
    fn lists_and_times_in_settings(
        name in prop::sample::select(
            &[
                "scale-rate",
                "scale-service",
                "intensity",
                "patience",
                "close",
                "from",
                "to",
                "capacity",
                "speeds",
            ][..],
        ),
        list in mangled(&["1,2", "0.1:0.3:0.1", "2:4", "1.5", "10:30"]),
    ) {
        assert_sound(lindley::sweep(
            &three_jobs(),
            &Scenario::default(),
            &Lists::default().with(name, &list),
        ));
    }

    #[test]
    fn targets(
        text in mangled(&[
            "delay.mean<=2",
            "in_node.distribution.0>=10%",
            "classes.\"1.5\".delay.p99<=5ms",
        ]),
    ) {
        assert_sound(text.parse::<Target>().and_then(|target| {
            lindley::headroom(&three_jobs(), &Scenario::default(), Vary::ScaleRate, &target)
        }));
    }

    #[test]
    fn distributions(
        text in mangled(&DISTRIBUTIONS),
        discipline in prop::sample::select(&["lcfs", "sjf", "srpt"][..]),
    ) {
        let Ok(distribution) = text.parse::<lindley::Distribution>() else { return Ok(()) };
        let mut workload = Workload::default();
        (workload.interarrival, workload.service, workload.jobs) =
            (Some(distribution.clone()), Some(distribution), Some(20));
        assert_sound(lindley::Simulate::default().run(&workload, &Scenario::default()));
        let lists = Lists::default()
            .with("service", &text)
            .with("arrival-rate", "0.1")
            .with("discipline", discipline);
        assert_sound(lindley::model(&"M/G/1".parse().unwrap(), &lists));
    }

    #[test]
    fn kendall_notation(
        name in mangled(&["M/M/4/10", "M/M/1//20", "E2/M/1", "M/M/inf", "G/G/4"]),
        rate in mangled(&["0.5"]),
        mean in mangled(&["1"]),
    ) {
        let lists = Lists::default()
            .with("arrival-rate", &rate)
            .with("service-mean", &mean)
            .with("states", "3");
        assert_sound(name.parse::<Model>().and_then(|model| lindley::model(&model, &lists)));
    }

    #[test]
    fn network_files(
        text in mangled(&[
            include_str!("../../data/networks/feedback.toml"),
            "population=3\nthink_time=1\n[[station]]\nname='a'\ndemand=1\nspeedup=[1,2]\n[[station]]\nname='b'\nvisits=2\nservice=1\n",
        ]),
    ) {
        // A station's name is printed, and may itself say NaN.
        let is_named_so = |line: &str| line.contains("inf") || line.contains("NaN");
        if text.lines().any(|line| line.starts_with("name") && is_named_so(line)) {
            return Ok(());
        }
        assert_sound(
            text.parse::<Network>()
                .and_then(|network| lindley::network(&network, &Lists::default())),
        );
    }
}
