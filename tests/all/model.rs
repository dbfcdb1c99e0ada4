//! One station. Expected values are from 50-digit arithmetic, published figures, or long replays.

use crate::harness::*;

fn model(line: &str) -> Json {
    json(&format!("model {line}"), "")
}

#[test]
fn birth_death_models() {
    model("M/M/1 --arrival-rate 5 --service-rate 6 --states 4 --cdf 1").has(&[
        ("in_node.mean", 5.0),
        ("in_queue.mean", 25.0 / 6.0),
        ("in_node.distribution.4", 0.0803755144033),
        ("in_node.at_least.4", 625.0 / 1296.0),
        ("response.cdf", 0.632120558829),
        ("response.pdf", 0.367879441171),
        ("response.p99", 4.60517018599),
        ("busy_periods.mean_length", 1.0),
        ("busy_periods.mean_jobs", 6.0),
    ]);
    model("M/M/4 --arrival-rate 1.5 --service-mean 2").has(&[
        ("probability.delayed", 27.0 / 53.0),
        ("delay.mean", 54.0 / 53.0),
        ("utilization", 0.75),
    ]);
    model("M/M/144/144 --arrival-rate 143 --service-mean 1")
        .has(&[("probability.lost", 0.0596225331638)]);
    model("M/M/inf --arrival-rate 3 --service-mean 2").has(&[
        ("in_node.mean", 6.0),
        ("delay.mean", 0.0),
        ("in_node.sd", 6f64.sqrt()),
    ]);
    model("M/M/1/5 --arrival-rate 1 --service-mean 1").has(&[
        ("in_node.mean", 2.5),
        ("response.mean", 3.0),
        ("probability.lost", 1.0 / 6.0),
    ]);
    model("M/M/1/1100 --arrival-rate 2 --service-mean 1").has(&[
        ("in_node.mean", 1099.0),
        ("throughput", 1.0),
        ("probability.lost", 0.5),
    ]);
    model("M/M/3/8 --arrival-rate 4 --service-rate 1.5").has(&[
        ("in_node.mean", 3.88905680476),
        ("response.mean", 1.05803038893),
        ("probability.lost", 0.0810621213117),
    ]);
    model("M/M/1//20 --arrival-rate 0.05 --service-mean 1")
        .has(&[("in_node.mean", 3.17783923084), ("throughput", 0.841108038458)]);
    model("birth-death --births 3,2,1 --deaths 2,2,4 --states 3")
        .has(&[("in_node.distribution.0", 8.0 / 35.0), ("in_node.distribution.3", 3.0 / 35.0)]);
}

#[test]
fn on_the_way_to_the_steady_state() {
    model("M/M/1/1 --arrival-rate 1 --service-rate 2 --at 0.5")
        .has(&[("in_node.mean", (1.0 - (-1.5f64).exp()) / 3.0)]);
    model("M/M/inf --arrival-rate 300 --service-mean 2 --at 1")
        .has(&[("in_node.mean", 600.0 * (1.0 - (-0.5f64).exp()))]);
    model("M/M/1/5 --arrival-rate 1 --service-mean 1 --at 1e12").has(&[("in_node.mean", 2.5)]);
    // In overload the queue grows by λ − μ, and idles for 1 / (λ − μ) in all.
    model("M/M/1 --arrival-rate 2 --service-mean 1 --at 1000").has(&[("in_node.mean", 1001.0)]);
}

#[test]
fn nine_digits_at_the_extremes() {
    model("M/M/10000 --arrival-rate 9900 --service-mean 1")
        .has(&[("probability.delayed", 0.222776928864)]);
    model("M/M/10000 --arrival-rate 9999.99999999 --service-mean 1")
        .has(&[("delay.mean", 99_999_999.987_5)]);
    model("M/M/1/1000000 --arrival-rate 0.999999 --service-mean 1")
        .has(&[("in_node.mean", 418_023.092_16)]);
    let near_one = "--arrival-rate 0.999999999999";
    model(&format!("M/M/1 {near_one} --service-mean 1")).has(&[("response.mean", 1e12)]);
    model(&format!("M/E2/1 {near_one} --service-mean 1"))
        .has(&[("delay.mean", 0.75e12), ("delay.p99", 0.75e12 * 100f64.ln())]);
    model(&format!("E4/M/1 {near_one} --service-mean 1")).has(&[("response.mean", 0.625e12)]);
    model(&format!("M/G/1 {near_one} --service exp:1 --discipline sjf"))
        .has(&[("delay.mean", 32_274_789_693.5)]);
}

#[test]
fn mg1() {
    model("M/D/1 --arrival-rate 4 --service-mean 0.2").has(&[("delay.mean", 0.4)]);
    model("M/E2/1 --arrival-rate 0.8 --service-mean 1 --cdf 5")
        .near(1e-8, &[("delay.mean", 3.0), ("response.cdf", 0.718802010996)]);
    let queue = "M/G/1 --arrival-rate 0.2 --service-mean 3.5 --service-cv 0.3";
    model(&format!("{queue} --vacation-mean 1 --vacation-cv 2"))
        .has(&[("delay.mean", 6.95083333333)])
        .undefined("delay.p99");
    model("M/G/1 --arrival-rate 0.8 --service-mean 1 --service-cv 2 --discipline ps")
        .has(&[("response.mean", 5.0)]);
    let classes = [1.0, 0.5, 0.3]
        .iter()
        .zip([0.5, 0.4, 0.25])
        .map(|(rate, mean)| format!(" --class {rate},{mean},0.7071067811865476"))
        .collect::<String>();
    for (discipline, [low, middle, high]) in [
        ("priority", [2.10344827586, 0.790027958993, 0.53277027027]),
        ("priority-resume", [2.29310344828, 0.542870456664, 0.265202702703]),
    ] {
        model(&format!("M/G/1 --discipline {discipline} {classes}")).has(&[
            ("classes.1.response.mean", low),
            ("classes.2.response.mean", middle),
            ("classes.3.response.mean", high),
        ]);
    }
    for (discipline, figure) in [
        ("fcfs", ("response.sd", 4.0)),
        ("siro", ("response.sd", 5.75036230743)),
        ("lcfs", ("response.sd", 10.881176407)),
        ("sjf", ("response.mean", 2.30577489299)),
        ("ljf", ("response.mean", 8.12301146423)),
        ("srpt", ("response.mean", 1.88221861624)),
    ] {
        model(&format!("M/G/1 --arrival-rate 1 --service exp:0.8 --discipline {discipline}"))
            .has(&[figure]);
    }
}

/// Erlang's finite sum, beside a corner of the distribution and on one.
#[test]
fn inversion_is_as_accurate_as_it_says() {
    for (t, expected) in [(0.5, 0.704852353492), (0.2, 0.2 * 0.8f64.exp())] {
        let result = model(&format!("M/D/1 --arrival-rate 4 --service-mean 0.2 --cdf {t}"));
        assert!(
            (result.number("delay.cdf") - expected).abs() <= result.number("accuracy")
                && result.number("accuracy") <= 1e-4
        );
    }
}

#[test]
fn general_arrivals() {
    assert_eq!(
        model("E4/M/1 --arrival-rate 0.8 --service-mean 1")
            .has(&[("response.mean", 3.26738361032)])
            .at("exact"),
        true
    );
    let approximate =
        model("G/G/1 --arrival-rate 0.8 --arrival-cv 0.5 --service-mean 1 --service-cv 2");
    assert_eq!(
        approximate
            .has(&[
                ("delay.mean", 7.89325842697),
                ("approximations.kingman.delay.mean", 8.5),
                ("approximations.klb.delay.mean", 8.3145528922)
            ])
            .at("exact"),
        false
    );
    model("G/G/1 --arrival-rate 0.8 --arrival-cv 2 --service-mean 1 --service-cv 1")
        .has(&[("approximations.klb.delay.mean", 9.27743486329)]);
    model("G/G/4 --arrival-rate 3 --arrival-cv 0.5 --service-mean 1 --service-cv 2")
        .has(&[("delay.mean", 1.08254716981)]);
    model("D/D/1 --arrival-rate 0.5 --service-mean 1")
        .has(&[("approximations.klb.delay.mean", 0.0)]);
}

/// One phase is an exponential that the general formulas do not know to be one.
#[test]
fn special_cases_agree() {
    let flags = "--cdf 3 --states 30";
    let mm1 = model(&format!("M/M/1 --arrival-rate 0.8 --service-mean 1 {flags}"));
    let paths = [
        "delay.mean",
        "delay.sd",
        "response.sd",
        "in_node.sd",
        "in_node.distribution.30",
        "in_node.at_least.30",
        "busy_periods.mean_length",
        "probability.delayed",
    ];
    let distributions = ["delay.cdf", "response.cdf", "response.pdf", "delay.p50", "response.p999"];
    for (line, more) in [
        ("M/G/1 --arrival-rate 0.8 --service phases:1=1", &distributions[..]),
        ("G/M/1 --interarrival phases:1.25=1 --service-mean 1", &distributions),
        ("M/M/1/500 --arrival-rate 0.8 --service-mean 1", &[]),
    ] {
        model(&format!("{line} {flags}")).near(
            1e-8,
            &paths.iter().chain(more).map(|&path| (path, mm1.number(path))).collect::<Vec<_>>(),
        );
    }
    for discipline in ["sjf", "ljf", "srpt"] {
        model(&format!("M/D/1 --arrival-rate 4 --service-mean 0.2 --discipline {discipline}"))
            .has(&[("delay.mean", 0.4)]);
    }
}

/// Gaps and service times are drawn here, so that nothing is shared with the formulas.
#[test]
fn exact_formulas_agree_with_long_replays() {
    type Draw = fn(f64) -> f64;
    let (exponential, uniform, two_sizes): (Draw, Draw, Draw) =
        (|u| -u.ln(), |u| 2.0 * u, |u| if u < 0.75 { 0.5 } else { 2.5 });
    let trace = |gap: Draw, service: Draw| {
        let draws: Vec<f64> = scrambled(900_000, 1 << 30)
            .map(|draw| (draw as f64 + 0.5) / f64::from(1 << 30))
            .collect();
        let mut arrival = 0.0;
        let row = |[a, s, class]: &[f64; 3]| {
            arrival += gap(*a) / 0.625;
            format!("{arrival:.6},{:.6},{}\n", service(*s), if *class < 0.4 { 1 } else { 2 })
        };
        Folder::with(format!(
            "arrival,service,priority\n{}",
            draws.as_chunks::<3>().0.iter().map(row).collect::<String>()
        ))
    };
    let agree = |trace: &Folder, node: &str, line: &str, paths: &[&str]| {
        let formula = model(line);
        trace.json(&format!("replay in {node}")).near(
            0.04,
            &paths.iter().map(|&path| (path, formula.number(path))).collect::<Vec<_>>(),
        );
    };
    let all = [
        "delay.mean",
        "response.sd",
        "response.p95",
        "in_node.mean",
        "in_node.distribution.2",
        "busy_periods.mean_length",
        "busy_periods.mean_jobs",
    ];
    let markovian = trace(exponential, exponential);
    agree(
        &markovian,
        "--servers 3 --scale-service 3",
        "M/M/3 --arrival-rate 0.625 --service-mean 3 --states 2",
        &all,
    );
    agree(
        &markovian,
        "--servers 2 --capacity 5 --scale-service 4",
        "M/M/2/5 --arrival-rate 0.625 --service-mean 4",
        &["delay.mean", "delay.sd", "throughput", "utilization"],
    );
    agree(
        &trace(uniform, exponential),
        "",
        "G/M/1 --interarrival uniform:0,3.2 --service-mean 1 --states 2",
        &all,
    );
    for (draw, service, cv) in [
        (uniform, "uniform:0,2", (1f64 / 3.0).sqrt()),
        (two_sizes, "discrete:0.5=0.75,2.5=0.25", 0.75f64.sqrt()),
    ] {
        let (trace, mg1) = (
            trace(exponential, draw),
            format!("M/G/1 --arrival-rate 0.625 --service {service} --states 2"),
        );
        agree(&trace, "", &mg1, &all);
        for discipline in ["lcfs", "siro", "lcfs-resume", "ps", "sjf", "ljf", "srpt"] {
            let flag = format!("--discipline {discipline}");
            agree(
                &trace,
                &flag,
                &format!("{mg1} {flag}"),
                &all[..if ["lcfs", "siro", "lcfs-resume"].contains(&discipline) { 2 } else { 1 }],
            );
        }
        agree(
            &trace,
            "--vacation const:2",
            &format!("{mg1} --vacation-mean 2 --vacation-cv 0"),
            &all[..1],
        );
        agree(
            &trace,
            "--servers 2 --capacity 2",
            &format!("M/G/2/2 --arrival-rate 0.625 --service {service}"),
            &["throughput"],
        );
        for flag in ["--discipline priority", "--discipline priority-resume"] {
            agree(
                &trace,
                flag,
                &format!("M/G/1 --class 0.25,1,{cv} --class 0.375,1,{cv} {flag}"),
                &["classes.1.delay.mean", "classes.2.delay.mean"],
            );
        }
    }
}

#[test]
fn a_curve_keeps_the_keys_of_a_row_with_no_steady_state() {
    let line = "M/G/1 --arrival-rate 1:5 --service-mean 0.2 --service-cv 2,0";
    model(line)
        .has(&[
            ("rows.0.response.mean", 0.325),
            ("rows.6.response.mean", 2.2),
            ("rows.7.settings.arrival_rate", 4.0),
            ("rows.7.settings.service_cv", 0.0),
        ])
        .undefined("rows.8.response.mean");
    let folder = Folder::with("");
    for line in [
        line,
        "M/M/2 --arrival-rate 1 --service-mean 1",
        "G/G/1 --arrival-rate 0.5 --arrival-cv 1 --service exp:1",
    ] {
        folder.run(&format!("model {line} --plot a.svg")).ok();
        assert!(folder.read("a.svg").contains("esponse"));
    }
}

#[test]
fn bad_models() {
    run("model M/M/1 --arrival-rate 2 --service-mean 1", "")
        .fails(1, &["no steady state", "intensity is 2"]);
    run("model M/M/3 --arrival-rate 0.3 --service-rate 0.1", "").fails(1, &["intensity is 1"]);
    run("model M/G/1 --arrival-rate 0.1 --service pareto:1.5,1", "")
        .fails(1, &["infinite variance"]);
    for (line, word) in [
        ("M/X/1", "M/M/4/10"),
        ("M/M/1 --arrival-rate -1 --service-mean 1", "above 0"),
        ("M/M/1/99999999999", "limit"),
        ("M/M/4/2", "room"),
        ("M/D/1 --arrival-rate 1 --service-mean 0.5 --service-cv 1", "contradicts"),
        ("M/M/1 --arrival-rate 1 --service const:0.5", "contradicts"),
        ("M/G/1 --arrival-rate 1 --service-mean 0.5", "--service-cv"),
        ("M/M/2 --arrival-rate 1 --service-mean 1 --discipline sjf", "M/G/1"),
        ("M/D/1 --arrival-rate 1 --service-mean 0.5 --at 1", "birth-death"),
        ("birth-death --births 1,2 --deaths 1", "as many"),
    ] {
        run(&format!("model {line}"), "").fails(2, &[word]);
    }
}

#[test]
fn operational_laws() {
    let laws = |flags: &str| json(&format!("laws {flags}"), "");
    assert_eq!(
        laws("--completions 32400 --time 1800 --in-node 9")
            .has(&[("throughput", 18.0), ("response", 0.5)])
            .at("laws.response"),
        "Little's law"
    );
    laws("--time 10 --arrivals 5 --completions 5 --job-time 45 --busy-time 8").has(&[
        ("in_node", 4.5),
        ("response", 9.0),
        ("utilization", 0.8),
        ("service", 1.6),
    ]);
    laws("--throughput 10 --response 1 --delay 0.5")
        .has(&[("in_queue", 5.0)])
        .undefined("utilization");
    laws("--population 10 --think-time 5 --response 15")
        .has(&[("throughput", 0.5), ("in_node", 7.5)])
        .undefined("service");
    laws("--utilization 0.5 --service 0.025 --visits 20 --population 25 --think-time 18").has(&[
        ("device_throughput", 20.0),
        ("throughput", 1.0),
        ("response", 7.0),
    ]);
    for (flags, law) in [
        ("--throughput 5 --response 1 --in-node 7", "Little"),
        ("--throughput 5 --service 1", "utilization law"),
        ("--population 1 --throughput 1 --think-time 5", "interactive"),
    ] {
        run(&format!("laws {flags}"), "").fails(1, &[law]);
    }
}
