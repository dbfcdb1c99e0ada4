//! Disciplines, servers and limits.

use lindley::{Outcome, Replay, Scenario, Summary, Trace};

use crate::naive::{self, Job};

use proptest::prelude::*;

use crate::harness::*;

const SIX_JOBS: &str = "0 8\n1 4\n2 9\n3 5\n5 1\n30 2\n";
const CLASSES: &str = "arrival,service,priority\n1,6,1\n2,2,1\n3,10,2\n";
const CHOOSERS: [&str; 11] = [
    "fcfs",
    "lcfs",
    "sjf",
    "ljf",
    "priority",
    "srpt",
    "rr",
    "lcfs-resume",
    "lcfs-repeat",
    "priority-resume",
    "priority-repeat",
];

#[test]
fn completions_worked_by_hand() {
    let cases: [(&str, &str, &[f64]); 16] = [
        ("--discipline fcfs", SIX_JOBS, &[8., 12., 21., 26., 27., 32.]),
        ("--discipline lcfs", SIX_JOBS, &[8., 27., 23., 14., 9., 32.]),
        ("--discipline sjf", SIX_JOBS, &[8., 13., 27., 18., 9., 32.]),
        ("--discipline ljf", SIX_JOBS, &[8., 26., 17., 22., 27., 32.]),
        ("--discipline ps", SIX_JOBS, &[24.5, 50. / 3., 27., 133. / 6., 10., 32.]),
        ("--discipline srpt", SIX_JOBS, &[18., 5., 27., 11., 6., 32.]),
        ("--discipline lcfs-resume", SIX_JOBS, &[27., 20., 17., 9., 6., 32.]),
        ("--discipline lcfs-repeat", SIX_JOBS, &[40., 24., 20., 11., 6., 32.]),
        ("--discipline rr --quantum 3", SIX_JOBS, &[24., 17., 27., 22., 16., 32.]),
        ("--discipline rr --quantum 2", "0 4\n2 2\n", &[6., 4.]),
        ("--discipline sjf", "0 5\n0 1\n0 3\n", &[9., 1., 4.]),
        ("--discipline srpt", "0 2\n1 1\n", &[2., 3.]),
        ("--discipline priority-resume", CLASSES, &[17., 19., 13.]),
        ("--discipline priority-repeat", CLASSES, &[19., 21., 13.]),
        ("--speeds 1,0.8", "6 8\n11 8\n12 8\n17 8\n19 8\n", &[14., 21., 22., 31., 30.]),
        ("--vacation const:4", "1 2\n7 1\n", &[6., 11.]),
    ];
    for (flags, input, expected) in cases {
        let completions =
            run(&format!("replay in {flags} --per-job -"), input).numbers("completion");
        assert_eq!(completions.len(), expected.len());
        completions
            .iter()
            .zip(expected)
            .for_each(|(&got, &expected)| assert_near(got, expected, 1e-12, flags));
    }
}

#[test]
fn figures_worked_by_hand() {
    json("replay in --discipline priority", CLASSES)
        .has(&[("classes.1.delay.mean", 7.5), ("classes.2.delay.mean", 4.0)]);
    json("replay in --discipline lcfs-repeat", SIX_JOBS).has(&[
        ("delay.mean", 10.5),
        ("in_queue.mean", 1.3),
        ("utilization", 1.0),
    ]);
    json("replay in --capacity 1", "0.1 0.2\n0.3 1\n").has(&[("jobs.lost", 0.0)]);
    json("replay in --patience 3", "0 5\n1 2\n2 1\n").has(&[
        ("jobs.abandoned", 1.0),
        ("delay.mean", 1.5),
        ("in_node.mean", 2.0),
    ]);
    json("replay in --close 300", TEN_JOBS).has(&[
        ("jobs.lost", 2.0),
        ("window.overtime", 0.0),
        ("window.length", 296.0),
    ]);
    json("replay in --close 200", TEN_JOBS).has(&[("jobs.lost", 3.0), ("window.overtime", 67.0)]);
    json("replay in --discipline ps --vacation const:4 --patience 2", "1 2\n3 2\n4 1\n").has(&[
        ("jobs.abandoned", 1.0),
        ("window.length", 7.0),
        ("response.mean", 3.0),
    ]);
}

#[test]
fn senseless_combinations_are_refused_by_name() {
    for (flags, names) in [
        ("--quantum 1", ["--quantum", "rr"]),
        ("--discipline rr", ["--quantum", "rr"]),
        ("--discipline srpt --speeds 1,2", ["--speeds", "srpt"]),
        ("--servers 2 --speeds 1,2", ["--servers", "--speeds"]),
        ("--discipline priority", ["--discipline", "--priority"]),
        ("--servers 3 --capacity 2", ["--capacity", "--servers"]),
        ("--intensity 1 --scale-service 2", ["--intensity", "--scale-service"]),
        ("--patience 5s", ["--patience", "unit"]),
        ("--vacation const:0", ["--vacation", "above 0"]),
        ("--discipline rr --quantum 1e-9", ["--quantum", "ps"]),
        ("--vacation uniform:0,1e-12", ["--vacation", "too short"]),
    ] {
        run(&format!("replay in {flags}"), TEN_JOBS).fails(2, &names);
    }
}

#[test]
fn the_shortest_vacations_are_skipped_over() {
    for vacation in ["const:1e-12", "exp:1e-12"] {
        json(&format!("replay in --vacation {vacation}"), TEN_JOBS).has(&[("delay.mean", 26.7)]);
    }
}

#[test]
fn round_robin_approaches_processor_sharing() {
    let response = |flags: &str| {
        json(&format!("replay in --discipline {flags}"), SHOP).number("response.mean")
    };
    let errors = ["1", "0.1", "0.01"]
        .map(|quantum| (response(&format!("rr --quantum {quantum}")) / response("ps") - 1.0).abs());
    assert!(errors[0] > errors[1] && errors[1] > errors[2] && errors[2] < 1e-3, "{errors:?}");
}

#[test]
fn random_order_gives_each_waiting_job_the_same_chance() {
    let trace =
        Trace::from_jobs((0..3000).flat_map(|round| [(f64::from(10 * round), 1.0); 3])).unwrap();
    let mut firsts = [0.0; 3];
    let count = |job: &lindley::JobRecord<'_>| {
        firsts[job.number() as usize % 3] += f64::from(job.delay() == Some(0.0));
        Ok(())
    };
    Replay::default()
        .run_with_jobs(&trace, &scenario(&[("discipline", "siro".into())]), count)
        .unwrap();
    firsts.iter().for_each(|&count| assert_near(count, 1000.0, 0.08, "first to be served"));
}

fn scenario(settings: &[(&str, String)]) -> Scenario {
    let mut scenario = Scenario::default();
    settings.iter().for_each(|(name, value)| scenario.set(name, value).unwrap());
    scenario
}

/// Small whole numbers, so that ties and jobs with no service are everywhere.
fn jobs() -> impl Strategy<Value = Vec<Job>> {
    prop::collection::vec((0..4u32, 0..6u32, 1..4u32, prop::option::weighted(0.2, 0..6u32)), 1..25)
        .prop_map(|rows| {
            let mut arrival = 0;
            rows.into_iter()
                .map(|(gap, service, priority, patience)| {
                    arrival += gap;
                    Job { patience, ..Job::new(arrival, service, priority) }
                })
                .collect()
        })
}

fn nodes() -> impl Strategy<Value = naive::Node> {
    let seldom = |range: std::ops::Range<u32>| prop::option::weighted(0.25, range);
    (
        prop::sample::select(&CHOOSERS[..]),
        1..4u32,
        prop::collection::vec(1..3u32, 1..4),
        any::<bool>(),
        seldom(0..4),
        seldom(0..6),
        seldom(1..6),
        seldom(0..30),
        prop::option::weighted(0.4, (prop::collection::vec(0..4usize, 1..7), any::<bool>())),
        prop::sample::select(&["finish", "resume", "repeat"][..]),
    )
        .prop_map(
            |(
                discipline,
                quantum,
                paces,
                has_speeds,
                room,
                patience,
                vacation,
                close,
                schedule,
                shift_end,
            )| {
                // A job that starts again needs a shift that is long enough, and to keep its server.
                let lasts = |(servers, repeats): (Vec<usize>, bool)| {
                    (
                        [servers, vec![3; 6 * usize::from(repeats && shift_end == "repeat")]]
                            .concat(),
                        repeats,
                    )
                };
                let schedule =
                    schedule.map(lasts).filter(|_| shift_end != "repeat" || discipline != "rr");
                let has_speeds = has_speeds && schedule.is_none();
                let paces = if schedule.is_some() { vec![1; 3] } else { paces };
                let has_speeds = has_speeds && CHOOSERS[..5].contains(&discipline);
                let capacity = room.map(|room| paces.len() + room as usize);
                naive::Node {
                    discipline,
                    quantum,
                    paces: if has_speeds { paces } else { vec![1; paces.len()] },
                    capacity,
                    patience,
                    vacation: vacation.filter(|_| schedule.is_none()),
                    close,
                    schedule,
                    shift_end,
                }
            },
        )
}

fn load(jobs: &[Job], with_patience: bool) -> Trace {
    let patience =
        |job: &Job| job.patience.map(|patience| patience.to_string()).unwrap_or_default();
    let rows: String = jobs
        .iter()
        .map(|job| format!("{},{},{},{}\n", job.arrival, job.service, job.priority, patience(job)))
        .collect();
    let mut options = lindley::ReadOptions::default();
    options.patience_column = with_patience.then(|| "limit".into());
    options.origin = Some("0".parse().unwrap());
    Trace::open_with(
        [Folder::with(format!("arrival,service,priority,limit\n{rows}")).path("in")],
        options,
    )
    .load()
    .unwrap()
}

type Row = (Option<f64>, Option<f64>, Option<u32>, Outcome);

fn play(trace: &Trace, settings: &[(&str, String)]) -> (Vec<Row>, Summary) {
    let mut rows = Vec::new();
    let summary = Replay::default()
        .run_with_jobs(trace, &scenario(settings), |job| {
            rows.push((job.start(), job.completion(), job.server(), job.outcome()));
            Ok(())
        })
        .unwrap();
    assert!(summary.checks.iter().all(|check| check.ok), "{settings:?}: {:?}", summary.checks);
    (rows, summary)
}

fn settings(node: &naive::Node) -> Vec<(&'static str, String)> {
    let speeds: Vec<_> =
        node.paces.iter().map(|&pace| (1.0 / f64::from(pace)).to_string()).collect();
    let servers = if let Some((servers, _)) = &node.schedule {
        let changes: Vec<_> =
            servers.iter().enumerate().map(|(time, servers)| format!("{time}={servers}")).collect();
        ("schedule", changes.join(","))
    } else if node.paces.contains(&2) {
        ("speeds", speeds.join(","))
    } else {
        ("servers", speeds.len().to_string())
    };
    let limits = [
        ("quantum", (node.discipline == "rr").then_some(node.quantum)),
        ("capacity", node.capacity.map(|room| room as u32)),
        ("patience", node.patience),
        ("close", node.close),
        (
            "cycle",
            node.schedule
                .as_ref()
                .filter(|schedule| schedule.1)
                .map(|schedule| schedule.0.len() as u32),
        ),
    ];
    let limits = limits.into_iter().filter_map(|(name, value)| Some((name, value?.to_string())));
    [("discipline", node.discipline.into()), servers]
        .into_iter()
        .chain(limits)
        .chain(node.schedule.as_ref().map(|_| ("shift-end", node.shift_end.into())))
        .chain(node.vacation.map(|length| ("vacation", format!("const:{length}"))))
        .collect()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_naive_simulator_agrees_job_by_job(
        mut jobs in jobs(),
        node in nodes(),
        window in prop::option::weighted(0.3, (0..20usize, 1..30usize)),
    ) {
        let mut settings = settings(&node);
        settings.extend(window.iter().flat_map(|(from, length)| {
            [("from", from.to_string()), ("to", (from + length).to_string())]
        }));
        let (rows, summary) = play(&load(&jobs, true), &settings);
        let path = naive::simulate(&mut jobs, &node);
        let outcome = |job: &Job| {
            if job.completion.is_some() {
                Outcome::Completed
            } else if job.is_lost {
                Outcome::Lost
            } else {
                Outcome::Abandoned
            }
        };
        let expected: Vec<Row> = jobs
            .iter()
            .map(|job| {
                (job.start.filter(|_| !job.is_lost).map(f64::from), job.completion.map(f64::from), job.server, outcome(job))
            })
            .collect();
        prop_assert_eq!(rows, expected);

        let last_completion = jobs.iter().filter_map(|job| job.completion.or(job.start.and(job.stranded))).max().unwrap_or(0);
        let (from, length) = window.unwrap_or((0, last_completion as usize));
        let idle = std::iter::repeat((0, 0));
        let path: Vec<_> = path.into_iter().chain(idle).skip(from).take(length).collect();
        let share = |count: usize| (!path.is_empty()).then(|| count as f64 / path.len() as f64);
        prop_assert_eq!(summary.window.length, path.len() as f64);
let on_duty = |(time, unit): (usize, &(usize, usize))| node.schedule.as_ref().map_or(node.paces.len(), |(servers, repeats)| {
    servers[if *repeats { time % servers.len() } else { time.min(servers.len() - 1) }].max(unit.0 - unit.1)
});
assert_near(summary.server_time.unwrap(), (from..).zip(&path).map(on_duty).sum::<usize>() as f64, 1e-12, "server time");
        prop_assert_eq!(
            (summary.in_node.mean, summary.in_queue.mean),
            (
                share(path.iter().map(|unit| unit.0).sum()),
                share(path.iter().map(|unit| unit.1).sum())
            )
        );
        prop_assert_eq!(
            summary.in_queue.max as usize,
            path.iter().map(|unit| unit.1).max().unwrap_or(0)
        );
        for (level, &got) in summary.in_node.distribution.unwrap().iter().enumerate() {
            prop_assert_eq!(Some(got), share(path.iter().filter(|unit| unit.0 == level).count()));
        }
        if jobs.iter().all(|job| job.service > 0 && job.patience.is_none() && job.stranded.is_none()) && node.patience.is_none() {
            prop_assert_eq!(
                summary.busy_periods.count as usize,
                path.chunk_by(|a, b| (a.0 > 0) == (b.0 > 0)).filter(|run| run[0].0 > 0).count()
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn naive_sharing_agrees_job_by_job(jobs in jobs(), servers in 1..4usize) {
        let (rows, _) =
            play(&load(&jobs, false), &[("discipline", "ps".into()), ("servers", servers.to_string())]);
        for (row, expected) in rows.iter().zip(naive::share(&jobs, servers)) {
            assert_near(row.1.unwrap(), expected, 1e-9, "completion");
        }
    }

    #[test]
fn shared_servers_keep_their_books_under_a_schedule(jobs in jobs(), node in nodes()) {
        let node = naive::Node { discipline: "ps", paces: vec![1; node.paces.len()], ..node };
        let cycles = node.schedule.as_ref().is_some_and(|schedule| schedule.1);
        prop_assume!(!(cycles && node.shift_end == "repeat"));
        prop_assert_eq!(play(&load(&jobs, true), &settings(&node)).0.len(), jobs.len());
    }

    /// The recurrence of Kiefer and Wolfowitz has one form for a few servers and one for many.
    #[test]
    fn the_recurrence_for_several_servers_gives_what_the_engine_gives(
        servers in prop::sample::select(&[2u64, 4, 5, 8, 13, 16, 17, 70][..]),
        count in 1..2500usize,
        load in 1..5u64,
        window in prop::sample::select(vec![vec![], vec![("from", "40"), ("to", "900")], vec![("bucket", "7")]]),
    ) {
        let mut arrival = 0;
        let jobs = scrambled(count, 1 << 30).map(|bits| {
            arrival += bits % 3;
            format!("{arrival} {}\n", if bits % 7 == 0 { 0 } else { (bits >> 8) % (servers * load) })
        });
        let folder = Folder::with(jobs.collect::<String>());
        let line = window.iter().fold(format!("replay in --servers {servers}"), |line, (name, value)| {
            format!("{line} --{name} {value}") + if *name == "bucket" { " --timeline t.csv" } else { "" }
        });
        let [fast, general] = folder.twins("node", &format!("{line} --format json")).map(Ran::json);
        assert_same_figures(&fast.value, &general.value, 1e-12, &line);
        let [fast, general] = folder.twins("node", &format!("{line} --per-job -")).map(Ran::ok);
        prop_assert_eq!(fast, general);
    }

    #[test]
    fn the_engine_gives_what_a_fast_path_does(
        jobs in jobs(),
        discipline in
            prop::sample::select(&["fcfs", "lcfs", "siro", "sjf", "srpt", "priority-resume", "ps"][..]),
    ) {
        let folder = Folder::with(jobs.iter().fold("arrival,service,priority\n".to_owned(), |text, job| {
            text + &format!("{},{},{}\n", job.arrival, job.service, job.priority)
        }));
        let line = format!("replay in --discipline {discipline}");
        let rows = folder.twins("node", &format!("{line} --per-job -"));
        let [fast, general] = rows.map(|ran| ran.numbers("completion"));
        fast.iter().zip(general).for_each(|(fast, general)| assert_near(*fast, general, 1e-13, &line));
        let [fast, general] = folder.twins("node", &format!("{line} --format json")).map(Ran::json);
        for path in ["jobs", "busy_periods.count", "in_node.max", "in_queue.max"] {
            prop_assert_eq!(fast.at(path), general.at(path));
        }
    }

    #[test]
    fn work_conserving_disciplines_share_their_busy_periods_and_none_beats_srpt(jobs in jobs()) {
        let trace = load(&jobs, false);
        let (_, best) = play(&trace, &[("discipline", "srpt".into())]);
        for discipline in CHOOSERS.into_iter().chain(["ps", "siro"]) {
            let quantum = (discipline == "rr").then(|| ("quantum", "0.5".into()));
            let (_, other) = play(
                &trace,
                &[("discipline", discipline.into())].into_iter().chain(quantum).collect::<Vec<_>>(),
            );
            prop_assert!(
                other.response.mean.unwrap() >= best.response.mean.unwrap() - 1e-12,
                "{}",
                discipline
            );
            if !discipline.ends_with("repeat") {
                prop_assert_eq!(
                    (other.busy_periods.count, other.window.length),
                    (best.busy_periods.count, best.window.length),
                    "{}",
                    discipline
                );
            }
        }
    }

    #[test]
    fn the_checks_hold_for_sharing_and_random_order_under_every_limit(
        jobs in jobs(),
        node in nodes(),
        discipline in prop::sample::select(&["ps", "siro"][..]),
        from in 0..9u32,
    ) {
        let mut settings =
            settings(&naive::Node { discipline, paces: vec![1; node.paces.len()], ..node });
        settings.extend([("from", from.to_string()), ("scale-service", "0.7777777777777".into())]);
        let (rows, summary) = play(&load(&jobs, false), &settings);
        prop_assert_eq!(rows.len(), jobs.len());
        prop_assert_eq!(
            summary.jobs.arrived,
            summary.jobs.completed + summary.jobs.lost + summary.jobs.abandoned
        );
    }
}

/// A long trace is cut at idle times and played in lanes; `--at` keeps it in one piece.
#[test]
fn lanes_give_what_one_engine_gives() {
    let folder = Folder::with(as_csv(&long_trace(420_000)));
    for flags in [
        "--discipline srpt",
        "--discipline ps --scale-service 1.1",
        "--discipline lcfs --scale-rate 1.3",
    ] {
        let whole = folder.json(&format!("replay in {flags} --at 0"));
        let paths = [
            "delay.mean",
            "delay.sd",
            "response.p99",
            "response.max",
            "jobs.delayed",
            "in_node.mean",
            "in_node.max",
            "in_node.distribution.0",
            "busy_periods.count",
            "utilization",
            "throughput",
            "service.mean",
        ];
        folder
            .json(&format!("replay in {flags}"))
            .has(&paths.map(|path| (path, whole.number(path))));
    }
}
