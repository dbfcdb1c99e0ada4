//! Crashes, lost work and wrong figures that are easy to bring back.

use lindley::{Compare, Discipline, Preemption, Scenario, Trace, study};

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
