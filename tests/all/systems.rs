//! A queue for each server, traces through networks, simulated networks, and several classes.

use lindley::{ReadOptions, Replay, Scenario, Stations, Trace};

use crate::harness::{Folder, Ran, assert_same_figures, json, run, scrambled, seeded};

use proptest::prelude::*;

const CLINIC: &str = "station = [{name = 'desk', column = 'desk'}, {name = 'doctor', column = 'doctor', servers = 2}]";
const FEEDBACK: &str = "arrival_rate = 1\nstation = [{name = 'cpu', service = 0.2, routes = {disk = 0.6}}, {name = 'disk', service = 0.4, routes = {cpu = 1}}]";
const TWO_CLASSES: &str = "class = [{name = 'A', population = 1}, {name = 'B', population = 1}]\nstation = [{name = 'cpu', demand = {A = 1, B = 2}}, {name = 'disk', demand = {A = 3, B = 4}}]";

#[test]
fn queues_of_their_own_by_hand_and_against_theory() {
    let shortest =
        || run("replay in --servers 2 --dispatch shortest --per-job -", "0 10\n1 2\n2 2\n4 2\n");
    assert_eq!(shortest().numbers("server"), [1.0, 2.0, 1.0, 2.0]);
    assert_eq!(shortest().numbers("completion"), [10.0, 3.0, 12.0, 6.0]);
    // At a half, two M/M/1 give 2, and two E2/M/1 the golden ratio.
    for (dispatch, response) in [("random", 2.0), ("round-robin", 1.618_034)] {
        json(&format!("simulate --interarrival exp:1 --service exp:1 --servers 2 --dispatch {dispatch} -n 20000"), "").near(0.02, &[("response.mean", response)]);
    }
    for flags in [
        "--discipline ps --capacity 4",
        "--vacation const:3 --patience 20",
        "--discipline rr --quantum 2",
    ] {
        run(
            &format!("replay in --servers 3 --scale-rate 3 --dispatch shortest {flags}"),
            crate::harness::SHOP,
        )
        .ok();
    }
}

#[test]
fn a_trace_through_two_stations_by_hand() {
    let folder = Folder::with("arrival,desk,doctor\n0,2,9\n1,2,9\n2,2,1\n3,1,1\n").and("n", CLINIC);
    let clinic = folder.json("replay in --network n");
    clinic.has(&[
        ("response.mean", 10.75),
        ("stations.desk.delay.mean", 1.5),
        ("stations.doctor.delay.mean", 2.5),
        ("stations.desk.utilization", 7.0 / 13.0),
    ]);
    assert_eq!(clinic.at("bottleneck"), "doctor");
    folder
        .json("replay in --network n --servers doctor=4")
        .has(&[("delay.mean", 1.5), ("baseline.delay.mean", 4.0)]);
    folder
        .json("replay in --network n --scale-service desk=0.5")
        .has(&[("stations.desk.delay.mean", 0.0), ("service.mean", 5.875)]);
    assert_eq!(
        folder
            .run("sweep in --network n --servers doctor=2,3 --format csv")
            .numbers("stations.doctor.delay.mean"),
        [2.5, 0.0]
    );
    folder
        .json("headroom in --network n --vary servers=doctor --target delay.mean<=1.5")
        .has(&[("limit.value", 3.0)]);
    folder
        .json("replay in --network n --capacity doctor=2")
        .has(&[("jobs.lost", 2.0), ("stations.doctor.jobs.lost", 2.0)]);
    let blocking = "station = [{name = 'a', service = 'const:12'}, {name = 'b', service = 'const:15', capacity = 1, full = 'block'}]";
    let folder = Folder::with("arrival\n7\n14\n21\n").and("n", blocking);
    assert_eq!(
        folder.run("replay in --network n --per-job -").numbers("completion"),
        [34.0, 49.0, 64.0]
    );
    folder.json("replay in --network n").has(&[("stations.a.blocked", 6.0 / 64.0)]);
}

#[test]
fn what_cannot_work_names_its_line_or_its_stations() {
    let full = "service = 1\ncapacity = 1\nfull = 'block'";
    for (network, line, words) in [
        (
            "[[station]]\nname = 'a'\nroutes = {b = 1}".to_owned(),
            "replay in --network n",
            &["line 1", "unknown station"][..],
        ),
        (
            "[[station]]\nname = 'a'\nroutes = {a = 1}".into(),
            "replay in --network n",
            &["line 1", "never leave"],
        ),
        (
            "[[station]]\nname = 'a'\ncapasity = 2".into(),
            "replay in --network n",
            &["line 3", "capasity"],
        ),
        (
            format!(
                "[[station]]\nname = 'a'\n{full}\nroutes = {{b = 0.9}}\n[[station]]\nname = 'b'\n{full}\nroutes = {{a = 0.9}}"
            ),
            "replay in --network n",
            &["deadlock", "\"a\" and \"b\""],
        ),
        (
            format!("arrival_rate = 0.5\n[[station]]\nname = 'a'\n{full}"),
            "network n",
            &["line 5", "separable", "simulation"],
        ),
        (
            "arrival_rate = 0.5\n[[station]]\nname = 'a'\nservice = 'const:1'".into(),
            "network n",
            &["line 4", "exponential"],
        ),
        (
            "[[class]]\nname = 'x'\npopulation = 1\n[[station]]\nname = 'a'\ndemand = {}".into(),
            "network n",
            &["line 1", "no demand"],
        ),
        (
            TWO_CLASSES.replace("population = 1", "population = 9999"),
            "network n",
            &["limit", "--method approximate"],
        ),
    ] {
        Folder::with(crate::harness::SHOP).and("n", network).run(line).fails(1, words);
    }
}

#[test]
fn simulation_agrees_with_the_formulas() {
    let simulated = |network| json("network in --method simulation -n 8000", network);
    let open = simulated(FEEDBACK);
    open.near(
        0.05,
        &[("response.mean", 2.5), ("stations.disk.utilization", 0.6), ("stations.cpu.visits", 2.5)],
    )
    .has(&[("formulas.response.mean", 2.5)]);
    // Two equal shared stations pass 3 jobs at 3/4, whatever the distributions.
    let shared = "population = 3\nstation = [{name = 'a', service = 'lognormal:1,2', discipline = 'ps', routes = {b = 1}}, {name = 'b', service = 'const:1', discipline = 'ps', routes = {a = 1}}]";
    simulated(shared).near(0.02, &[("throughput", 0.75), ("in_node.mean", 3.0)]);
    // Hunt (1956): two stations with no room between them pass at most 2/3.
    let tight = "population = 9\nstation = [{name = 'a', service = 1}, {name = 'b', service = 1, capacity = 1, full = 'block'}]";
    simulated(tight).near(0.02, &[("throughput", 2.0 / 3.0)]);
    simulated(TWO_CLASSES)
        .near(0.03, &[("classes.A.throughput", 3.0 / 19.0), ("classes.B.response.mean", 9.5)]);
    let terminals = simulated(include_str!("../../data/networks/cpu_two_disks.toml"));
    terminals.near(0.02, &[("throughput", terminals.number("formulas.throughput"))]);
}

/// The figures are those of chapter 7 of Lazowska et al., and of Octave's queueing package.
#[test]
fn several_classes_against_published_figures() {
    for method in ["exact", "convolution"] {
        json(&format!("network in --method {method}"), TWO_CLASSES).has(&[
            ("classes.A.throughput", 3.0 / 19.0),
            ("classes.B.response.mean", 9.5),
            ("stations.disk.in_node", 29.0 / 19.0),
        ]);
    }
    json("network in --method approximate", TWO_CLASSES)
        .near(0.006, &[("classes.A.throughput", 0.154), ("classes.B.throughput", 0.104)]);
    let mixed = "class = [{name = 'web', arrival_rate = 1}, {name = 'batch', population = 3}]\nstation = [{name = 'cpu', demand = {web = 0.25, batch = 0.25}}, {name = 'disk', demand = {batch = 0.1}}]";
    json("network in", mixed).has(&[
        ("classes.web.response.mean", 1.201_364_384_85),
        ("stations.cpu.classes.batch.residence", 0.884_892_086_331),
    ]);
    // Two classes that are alike are one.
    let stations = "station = [{name = 'cpu', demand = 2, servers = 3}, {name = 'disk', demand = 0.5}, {name = 'net', demand = 1, kind = 'delay'}]";
    let one = json("network in", format!("population = 7\nthink_time = 2\n{stations}"));
    let two = json(
        "network in",
        format!(
            "class = [{{name = 'a', population = 3, think_time = 2}}, {{name = 'b', population = 4, think_time = 2}}]\n{stations}"
        ),
    );
    two.has(
        &["throughput", "response.mean", "stations.cpu.in_node"]
            .map(|path| (path, one.number(path))),
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    /// A job leaves a station when it is done, the one before has left, and the next station has room.
    #[test]
    fn stations_in_a_row_follow_their_recurrence(jobs in prop::collection::vec((0..4u32, [0..5u32, 0..5u32, 0..5u32]), 1..30), rooms in [1..4usize, 1..4usize]) {
        let mut text = String::from("arrival,a,b,c\n");
        let mut left: Vec<[u32; 3]> = Vec::new();
        let mut arrival = 0;
        for (gap, services) in jobs {
            arrival += gap;
            text += &format!("{arrival},{},{},{}\n", services[0], services[1], services[2]);
            let of = |back: usize, station: usize| left.len().checked_sub(back).map_or(0, |job| left[job][station]);
            let mut time = arrival;
            let own = std::array::from_fn(|station| {
                time = (time.max(of(1, station)) + services[station]).max(rooms.get(station).map_or(0, |&room| of(room, station + 1)));
                time
            });
            left.push(own);
        }
        let network = format!("station = [{{name = 'a', column = 'a'}}, {{name = 'b', column = 'b', full = 'block', capacity = {}}}, {{name = 'c', column = 'c', full = 'block', capacity = {}}}]", rooms[0], rooms[1]);
        let options = ReadOptions::default().with_network(Stations::from_toml(&network).unwrap()).with_origin("0".parse().unwrap());
        let mut completions = Vec::new();
        let summary = Replay::default().run_with_jobs(&Trace::from_reader(std::io::Cursor::new(text), options), &Scenario::default(), |job| {
            completions.extend(job.completion());
            Ok(())
        });
        prop_assert!(lindley::Report::from(summary.unwrap()).checks_hold());
        prop_assert_eq!(completions, left.iter().map(|own| f64::from(own[2])).collect::<Vec<_>>());
    }

    /// Small whole times make ties everywhere.
    #[test]
    fn stations_that_serve_in_turn_give_what_engines_give(
        servers in [1..4u32, 1..4u32, 1..20u32],
        is_routed in any::<bool>(),
        count in prop::sample::select(&[3, 40, 1100][..]),
        from in prop::option::of(0..9u32),
    ) {
        let mut arrival = 0;
        let rows = scrambled(count, 1 << 30).map(|bits| {
            arrival += bits % 5;
            format!("{arrival},{},{},{}\n", (bits >> 8) % 3, (bits >> 16) % 2, bits % 2)
        });
        let text = format!("arrival,a,b,kind\n{}", rows.collect::<String>());
        let routes = if is_routed { [", routes = {b = 0.5, c = 0.4}", ", routes = {a = 0.2, b = 0.2, c = 0.5}"] } else { [""; 2] };
        let network = format!(
            "station = [{{name = 'a', column = 'a', servers = {}{}}}, {{name = 'b', column = 'b', servers = {}{}}}, {{name = 'c', service = 'const:2', servers = {}}}]",
            servers[0], routes[0], servers[1], routes[1], servers[2]
        );
        let folder = Folder::with(text).and("net.toml", network);
        let window = from.map_or(String::new(), |from| format!("--from {from}"));
        let line = format!("replay in --network net.toml --class kind --replications 1 {window}");
        let [fast, mut general] = folder.twins("network", &format!("{line} --format json")).map(Ran::json);
        // Which server takes a job of no length, and so whether that is a switch, goes by rounds within an instant.
        for at in ["", "/stations/a", "/stations/b", "/stations/c"] {
            general.value.pointer_mut(at).unwrap().as_object_mut().unwrap().remove("switches");
        }
        assert_same_figures(&fast.value, &general.value, 1e-9, &line);
        let [fast, general] = folder.twins("network", &format!("{line} --per-job -")).map(Ran::ok);
        prop_assert_eq!(fast, general);
    }

    #[test]
    fn any_stations_keep_their_books(
        keys in [0..12usize, 0..12usize, 0..12usize],
        window in prop::sample::select(&["", "--from 50 --to 200", "--traffic 1.5 --scale-service 1.1"][..]),
    ) {
        let choices = ["", "servers = 2", "discipline = 'ps'", "discipline = 'srpt'", "capacity = 2", "capacity = 2, full = 'block'", "patience = 3", "kind = 'delay'", "servers = 2, dispatch = 'shortest'", "schedule = '0=2,9=0', cycle = 12, shift_end = 'resume'", "vacation = 'const:2'", "discipline = 'rr', quantum = 1"];
        let [a, b, c] = keys.map(|key| if key == 0 { String::new() } else { format!(", {}", choices[key]) });
        let network = format!("station = [{{name = 'a', routes = {{b = 0.5, c = 0.4}}{a}}}, {{name = 'b', service = 2, routes = {{b = 0.2, c = 0.6}}{b}}}, {{name = 'c', service = 'const:1'{c}}}]");
        let shop: String = crate::harness::SHOP.split_inclusive('\n').take(80).collect();
        let options = ReadOptions::default().with_network(Stations::from_toml(&network).unwrap());
        let mut scenario = Scenario::default().with_replications(1);
        window.split_whitespace().collect::<Vec<_>>().chunks(2).for_each(|flag| scenario.set(&flag[0][2..], flag[1]).unwrap());
        let report = lindley::Report::from(lindley::replay(&Trace::from_reader(std::io::Cursor::new(shop), options), &scenario).unwrap());
        prop_assert!(report.checks_hold(), "{report}");
    }
}
