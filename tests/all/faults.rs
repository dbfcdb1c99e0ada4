//! Crashes, lost work and wrong figures that are easy to bring back.

use lindley::{Compare, Discipline, Preemption, Scenario, Trace, study};

use crate::harness::*;

#[test]
fn only_a_built_in_discipline_has_its_names_formula() {
    let trace = Trace::open("data/shop.csv").load().unwrap();
    let has_formula = |discipline| {
        let scenario = Scenario::default().with_discipline(discipline);
        let compared = study::compare(&trace, &scenario, &Compare::default()).unwrap();
        compared.warnings.iter().all(|warning| warning.code != "no_formula")
    };
    let sjf: Discipline = "sjf".parse().unwrap();
    assert!(has_formula(sjf.clone()) && has_formula(Discipline::default()));
    assert!(!has_formula(sjf.preempting(Preemption::Repeat)));
    assert!(!has_formula(Discipline::ranked("fcfs", |job| job.service())));
}

#[test]
fn a_vast_capacity_is_summed_in_closed_form() {
    // Asking for a state makes it list them all, which is another way to the same figures.
    for (name, rate) in [
        ("M/M/1/5000", 0.999),
        ("M/M/1/5000", 1.0),
        ("M/M/3/4000", 3.002),
        ("M/M/2/3000", 9.0),
        ("M/M/1/9000", 1.00000001),
    ] {
        let line = format!("model {name} --arrival-rate {rate} --service-mean 1");
        let listed = json(&format!("{line} --states 0"), "");
        let paths = [
            "delay.mean",
            "delay.sd",
            "in_node.sd",
            "throughput",
            "probability.lost",
            "probability.delayed",
        ];
        json(&line, "").near(1e-7, &paths.map(|path| (path, listed.number(path))));
    }
    // With that much room it is M/M/1, whose delay is ρ s̄ / (1 − ρ).
    let compared = json("compare in --capacity 1000000000000 --plot a.svg", SHOP);
    let [load, service] =
        ["replay.intensity", "replay.service.mean"].map(|path| compared.number(path));
    compared.has(&[("models.M/M/1/K.delay.mean", load * service / (1.0 - load))]);
}
