//! Networks. Expected values are Lazowska's, from exact rational convolution, or a sum over states.

use lindley::{Lists, Method, Network, Report};
use proptest::prelude::*;

use crate::harness::*;

const DISKS: &str = include_str!("../../data/networks/cpu_two_disks.toml");
const INTERACTIVE: &str = include_str!("../../data/networks/interactive.toml");
const FEEDBACK: &str = include_str!("../../data/networks/feedback.toml");

/// `stations` are the keys of each, which are named s0, s1, ….
fn file(top: &str, stations: &[impl AsRef<str>]) -> String {
    stations.iter().enumerate().fold(format!("{top}\n"), |file, (number, keys)| {
        format!("{file}[[station]]\nname = 's{number}'\n{}\n", keys.as_ref())
    })
}

#[test]
fn open_networks() {
    let disks = json("network in", DISKS);
    disks.has(&[
        ("response.mean", 8.6837402332),
        ("saturation_rate", 1.0 / 2.1),
        ("stations.disk1.utilization", 0.63),
        ("stations.disk1.throughput", 21.0),
        ("stations.disk1.residence", 2.1 / 0.37),
    ]);
    assert_eq!(disks.at("bottleneck"), "disk1");
    json("network in --states 2", FEEDBACK).has(&[
        ("stations.web.throughput", 5.0),
        ("stations.db.utilization", 0.75),
        ("in_node.mean", 31.0 / 7.0),
        ("stations.db.distribution.0", 1.0 / 7.0),
    ]);
    json("network in --arrival-rate 0.2,0.5", DISKS)
        .has(&[("rows.0.stations.disk1.utilization", 0.42)])
        .undefined("rows.1.stations.disk1.utilization");
}

#[test]
fn closed_networks() {
    let terminals = DISKS.replace("arrival_rate = 0.3", "population = 3\nthink_time = 15");
    for method in ["exact", "convolution"] {
        json(&format!("network in --method {method}"), &terminals).has(&[
            ("throughput", 0.151516492347),
            ("response.mean", 4.79982478163),
            ("stations.disk1.in_node", 0.394656554667),
        ]);
    }
    // The first step starts with one job at each station: R = 4.055 × 5/3.
    json("network in --method approximate", &terminals).near(
        1e-3,
        &[
            ("response.mean", 4.8694),
            ("stations.disk1.in_node", 0.4021),
            ("iterations.0.response", 6.7583),
        ],
    );
    json("network in", file("population = 5", &["demand = 2", "demand = 1.2", "demand = 1.5"]))
        .has(&[
            ("throughput", 0.436623371605),
            ("bounds.balanced.throughput_min", 0.393700787402),
            ("bounds.balanced.throughput_max", 0.455927051672),
            ("bounds.asymptotic.throughput_max", 0.5),
            ("bounds.knee", 2.35),
        ]);
}

#[test]
fn many_servers_and_many_jobs_stay_accurate() {
    let pool = file("think_time = 10", &["demand = 4\nservers = 8"]);
    json("network in --population 200,20,80,50000", pool).has(&[
        ("rows.0.response.mean", 90.0),
        ("rows.1.response.mean", 4.15510256549),
        ("rows.2.response.mean", 30.0),
        ("rows.3.response.mean", 24_990.0),
    ]);
    // Two equal stations share N jobs in N + 1 equally likely ways.
    json("network in --method convolution", file("population = 9999", &["demand = 1000"; 2]))
        .has(&[("log_normalizer", 9999.0 * 1000f64.ln() + 10_000f64.ln())]);
}

#[test]
fn targets() {
    let game = file(
        "arrival_rate = 1",
        &["demand = 0.01", "demand = 0.002", "demand = 0.015\nkind = 'delay'"],
    );
    json("network in --target response.mean<=0.05", &game).has(&[("limit.value", 69.3980625181)]);
    json("network in --target response.mean<=0.02", &game).undefined("limit.value");
    let users = json("network in --target response.mean<=8", INTERACTIVE);
    users.has(&[
        ("limit.value", 24.0),
        ("limit.demand_max", 28.0 / 30.0),
        ("limit.speedup.cpu", 30.0 / 28.0),
        ("bounds.knee", 22.2),
        ("bounds.asymptotic.response_min", 10.0),
    ]);
    assert_eq!(
        *json("network in --population 50 --target response.mean<=10", INTERACTIVE)
            .at("limit.too_slow"),
        serde_json::json!(["cpu", "disk"])
    );
    // Far past the knee, R = N − 20.
    json("network in --target response.mean<=12345.5", INTERACTIVE)
        .has(&[("limit.value", 12_365.0)]);
    json("network in --target throughput<=5", INTERACTIVE).undefined("limit.value");
}

#[test]
fn bad_networks_name_the_line_or_the_station() {
    let cases: [(&str, &[&str], &[&str]); 11] = [
        ("population = 3", &["demnd = 1"], &["line 4", "demnd"]),
        ("population = 3\narrival_rate = 1", &["demand = 1"], &["line 1", "both closed"]),
        ("", &["demand = 1"], &["neither"]),
        ("population = 1e9", &["demand = 1"], &["limit"]),
        ("population = 1", &["demand = -1"], &["s0", "0 or more"]),
        (
            "population = 1",
            &["demand = 1\n[[station]]\nname = 's0'\ndemand = 1"],
            &["line 5", "s0", "repeated"],
        ),
        ("arrival_rate = 1", &["service = 0.1\nroutes = { s9 = 1 }"], &["s0", "s9"]),
        (
            "arrival_rate = 1",
            &["service = 0.1\nroutes = { s0 = 0.6, s1 = 0.6 }", "service = 0.1"],
            &["s0", "above 1"],
        ),
        (
            "arrival_rate = 1",
            &["service = 0.1\nroutes = { s1 = 0.5 }", "service = 0.1\nroutes = { s1 = 1 }"],
            &["s1", "never leave"],
        ),
        ("population = 2", &["service = 0.1\nroutes = { s0 = 0.5 }"], &["s0", "sum to 1"]),
        (
            "arrival_rate = 10",
            &["demand = 0.01", "service = 0.1\nvisits = 3\nservers = 3"],
            &["s1", "saturated"],
        ),
    ];
    for (top, stations, words) in cases {
        run("network in", file(top, stations)).fails(1, words);
    }
}

#[test]
fn plots() {
    for (input, flags) in [
        (INTERACTIVE, ""),
        (INTERACTIVE, "--population 1:60"),
        (FEEDBACK, ""),
        (FEEDBACK, "--arrival-rate 5,6"),
    ] {
        let folder = Folder::with(input);
        folder.run(&format!("network in {flags} --plot a.svg")).ok();
        assert!(folder.read("a.svg").contains("Throughput"));
    }
}

fn solve(text: &str, method: Method, states: Option<usize>) -> Report {
    let mut network: Network = text.parse().unwrap();
    (network.method, network.states) = (method, states);
    lindley::network(&network, &Lists::default()).unwrap()
}

/// Every way to put `jobs` jobs in so many `places`.
fn placements(jobs: usize, places: usize) -> Vec<Vec<usize>> {
    match places {
        1 => vec![vec![jobs]],
        _ => (0..=jobs)
            .flat_map(|first| {
                placements(jobs - first, places - 1)
                    .into_iter()
                    .map(move |rest| [vec![first], rest].concat())
            })
            .collect(),
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn analysis_equals_convolution_and_lies_within_its_bounds(
        stations in prop::collection::vec((0.01..3.0f64, prop::bool::weighted(0.2)), 1..8),
        jobs in 1..300u32,
        think in prop::sample::select(vec![0.0, 0.5, 40.0]),
    ) {
        let keys: Vec<_> = stations
            .iter()
            .map(|(demand, is_delay)| {
                format!("demand = {demand}\nkind = '{}'", if *is_delay { "delay" } else { "queue" })
            })
            .collect();
        let text = file(&format!("population = {jobs}\nthink_time = {think}"), &keys);
        let [exact, convolved] = [(Method::Exact, None), (Method::Convolution, Some(0))]
            .map(|(method, states)| solve(&text, method, states));
        for path in ["throughput", "response.mean", "stations.s0.in_node"] {
            assert_near(convolved.number(path).unwrap(), exact.number(path).unwrap(), 1e-10, path);
        }
        for (path, word) in [("throughput", "throughput"), ("response.mean", "response")] {
            let ends =
                ["asymptotic.*_min", "balanced.*_min", "", "balanced.*_max", "asymptotic.*_max"];
            let chain = ends.map(|end| {
                exact
                    .number(&if end.is_empty() {
                        path.into()
                    } else {
                        format!("bounds.{}", end.replace('*', word))
                    })
                    .unwrap()
            });
            prop_assert!(
                chain.is_sorted_by(|low, high| *low <= high * (1.0 + 1e-12)),
                "{}: {:?}",
                word,
                chain
            );
        }
    }

    #[test]
    fn small_networks_match_a_sum_over_their_states(
        stations in prop::collection::vec((0.1..3.0f64, 0..4usize), 1..5),
        jobs in 1..7usize,
        think in 0..3u32,
    ) {
        type Speed = fn(usize) -> f64;
        const KINDS: [(&str, Speed); 4] = [
            ("", |_| 1.0),
            ("servers = 3", |n| n.min(3) as f64),
            ("kind = 'delay'", |n| n as f64),
            ("speedup = [0.5, 1.8, 1.2]", |n| [0.5, 1.8, 1.2][n.min(3) - 1]),
        ];
        let keys: Vec<_> = stations
            .iter()
            .map(|(demand, kind)| format!("demand = {demand}\n{}", KINDS[*kind].0))
            .collect();
        let text = file(&format!("population = {jobs}\nthink_time = {think}"), &keys);
        let places: Vec<_> = stations.iter().copied().chain([(think.into(), 2)]).collect();
        let weight = |state: &[usize]| {
            state
                .iter()
                .zip(&places)
                .flat_map(|(&held, &(demand, kind))| {
                    (1..=held).map(move |n| demand / KINDS[kind].1(n))
                })
                .product::<f64>()
        };
        let total = |jobs, term: &dyn Fn(&[usize]) -> f64| {
            placements(jobs, places.len())
                .iter()
                .map(|state| weight(state) * term(state))
                .sum::<f64>()
        };
        let constant = total(jobs, &|_| 1.0);
        let (plain, with_states) =
            (solve(&text, Method::Exact, None), solve(&text, Method::Convolution, Some(jobs)));
        assert_near(
            plain.number("throughput").unwrap(),
            total(jobs - 1, &|_| 1.0) / constant,
            1e-11,
            "throughput",
        );
        assert_near(
            with_states.number("log_normalizer").unwrap().exp(),
            constant,
            1e-11,
            "constant",
        );
        for k in 0..stations.len() {
            assert_near(
                plain.number(&format!("stations.s{k}.in_node")).unwrap(),
                total(jobs, &|state| state[k] as f64) / constant,
                1e-11,
                "in_node",
            );
            assert_near(
                with_states.number(&format!("stations.s{k}.distribution.1")).unwrap(),
                total(jobs, &|state| f64::from(state[k] == 1)) / constant,
                1e-11,
                "one job",
            );
        }
    }

    /// Going round a ring, or through a hub with a loop, can give the same demands.
    #[test]
    fn equal_demands_agree_whatever_the_routes(
        demands in prop::array::uniform3(0.1..1.0f64),
        to_first in 1..9u32,
        again in 0..9u32,
        jobs in 1..40u32,
    ) {
        let ([a, b, c], p, q) = (demands, f64::from(to_first) / 10.0, f64::from(again) / 10.0);
        let ring = [
            format!("service = {a}\nroutes = {{ s1 = 1 }}"),
            format!("service = {b}\nroutes = {{ s2 = 1 }}"),
            format!("service = {c}\nroutes = {{ s0 = 1 }}"),
        ];
        let hub = [
            format!("service = {a}\nroutes = {{ s1 = {p}, s2 = {:.1} }}", 1.0 - p),
            format!(
                "service = {}\nroutes = {{ s1 = {q}, s0 = {:.1} }}",
                b * (1.0 - q) / p,
                1.0 - q
            ),
            format!("service = {}\nroutes = {{ s0 = 1 }}", c / (1.0 - p)),
        ];
        let [plain, ring, hub] = [demands.map(|demand| format!("demand = {demand}")), ring, hub]
            .map(|keys| {
                solve(&file(&format!("population = {jobs}"), &keys), Method::Exact, None)
                    .number("response.mean")
                    .unwrap()
            });
        assert_near(ring, plain, 1e-12, "ring");
        assert_near(hub, plain, 1e-12, "hub");
    }
}
