//! The operational laws: identities among measured quantities, which assume no distribution.

use crate::error::{Error, Result, not_negative};
use crate::words::figure;

use Operation::{Product, Sum, SumAtOneServer};

/// Figures that differ by more than this share contradict each other.
const TOLERANCE: f64 = 1e-3;

pub(crate) const QUANTITIES: [&str; 18] = [
    "time",
    "arrivals",
    "completions",
    "busy_time",
    "job_time",
    "arrival_rate",
    "throughput",
    "response",
    "delay",
    "in_node",
    "in_queue",
    "utilization",
    "service",
    "visits",
    "device_throughput",
    "demand",
    "population",
    "think_time",
];

/// Intermediate quantities, which are left out of the result.
const CYCLE: &str = "(response + think_time)";
const THINKING: &str = "(throughput × think_time)";

/// A law's name, and its terms: the first is the product, or the sum, of the other two.
struct Identity(&'static str, [&'static str; 3], Operation);

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Product,
    Sum,
    /// A sum that holds only if the one server is the whole node.
    SumAtOneServer,
}

const INTERACTIVE: &str = "the interactive response time law";
const LAWS: [Identity; 18] = [
    Identity("the definition of arrival rate", ["arrivals", "arrival_rate", "time"], Product),
    Identity("the definition of throughput", ["completions", "throughput", "time"], Product),
    Identity("the definition of utilization", ["busy_time", "utilization", "time"], Product),
    Identity("the definition of the number in the node", ["job_time", "in_node", "time"], Product),
    Identity("Little's law", ["in_node", "throughput", "response"], Product),
    Identity("Little's law", ["job_time", "completions", "response"], Product),
    Identity("Little's law for the queue", ["in_queue", "throughput", "delay"], Product),
    Identity("the forced flow law", ["device_throughput", "throughput", "visits"], Product),
    Identity("the utilization law", ["utilization", "device_throughput", "service"], Product),
    Identity("the service demand law", ["demand", "visits", "service"], Product),
    Identity(
        "the utilization law with service demand",
        ["utilization", "throughput", "demand"],
        Product,
    ),
    Identity("the service demand law", ["busy_time", "completions", "demand"], Product),
    Identity(INTERACTIVE, [CYCLE, "response", "think_time"], Sum),
    Identity(INTERACTIVE, ["population", "throughput", CYCLE], Product),
    Identity(INTERACTIVE, [THINKING, "throughput", "think_time"], Product),
    Identity(INTERACTIVE, ["population", "in_node", THINKING], Sum),
    Identity("the definition of delay", ["response", "delay", "demand"], SumAtOneServer),
    Identity("Little's law for the server", ["in_node", "in_queue", "utilization"], SumAtOneServer),
];

/// Rounds to five digits, which is enough to show a difference of [`TOLERANCE`].
fn five_digits(value: f64) -> f64 {
    format!("{value:.4e}").parse().unwrap_or(value)
}

#[derive(Clone, Debug)]
pub(crate) struct Quantity {
    pub key: &'static str,
    pub value: f64,
    /// The law that gave it, and the equation used. `None` if it was given.
    pub derivation: Option<(&'static str, String)>,
}

/// The figures that were given and all that follow, in that order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Derived(pub Vec<Quantity>);

impl Derived {
    pub fn find(&self, key: &str) -> Option<&Quantity> {
        self.0.iter().find(|figure| figure.key == key)
    }

    fn get(&self, key: &str) -> Option<f64> {
        self.find(key).map(|figure| figure.value)
    }

    /// Checks a law whose terms are all known, or derives its one unknown term. Returns whether it
    /// derived one.
    fn apply(&mut self, &Identity(name, keys, operation): &Identity) -> Result<bool> {
        let (sign, inverse) = if operation == Product { ('×', '/') } else { ('+', '−') };
        let join = |a: f64, b: f64| if operation == Product { a * b } else { a + b };
        let broken = |what: String| {
            Error::input(format!(
                "the figures contradict {name}, {} = {} {sign} {}: {what}",
                keys[0], keys[1], keys[2]
            ))
        };
        let (unknown, whole, known, part) = match keys.map(|key| self.get(key)) {
            [Some(whole), Some(a), Some(b)]
                if (whole - join(a, b)).abs()
                    > TOLERANCE * (1.0 + 1e-9) * whole.max(join(a, b)) =>
            {
                return Err(broken(format!(
                    "{} is not {} {sign} {}",
                    five_digits(whole),
                    five_digits(a),
                    five_digits(b)
                )));
            }
            [None, Some(a), Some(b)] => {
                return Ok(self.add(
                    keys[0],
                    join(a, b),
                    name,
                    format!("{} {sign} {}", keys[1], keys[2]),
                ));
            }
            [Some(whole), None, Some(part)] => (keys[1], whole, keys[2], part),
            [Some(whole), Some(part), None] => (keys[2], whole, keys[1], part),
            _ => return Ok(false),
        };
        let value = match operation {
            Product if part == 0.0 && whole == 0.0 => return Ok(false),
            Product if part == 0.0 => {
                return Err(broken(format!("{known} is 0, but {} is not", keys[0])));
            }
            Product => whole / part,
            _ if part > whole * (1.0 + TOLERANCE) => {
                return Err(broken(format!(
                    "{unknown} would be below 0, at {}",
                    figure(whole - part)
                )));
            }
            _ => (whole - part).max(0.0),
        };
        Ok(self.add(unknown, value, name, format!("{} {inverse} {known}", keys[0])))
    }

    fn add(&mut self, key: &'static str, value: f64, law: &'static str, equation: String) -> bool {
        // Replace each intermediate quantity in the equation by the expression that gave it.
        let found = [CYCLE, THINKING]
            .into_iter()
            .filter_map(|step| Some((step, &self.find(step)?.derivation.as_ref()?.1)));
        let equation = found
            .fold(equation, |equation, (step, how)| equation.replace(step, &format!("({how})")));
        self.0.push(Quantity { key, value, derivation: Some((law, equation)) });
        true
    }

    fn overload(&self) -> Option<&Quantity> {
        self.find("utilization").filter(|figure| figure.value > 1.0 + TOLERANCE)
    }

    /// Derives all that follows, stopping early if the utilisation comes out above 1.
    fn completed(mut self, is_one_server: bool) -> Result<Self> {
        let laws = LAWS.iter().filter(|law| law.2 != SumAtOneServer || is_one_server);
        while self.overload().is_none() {
            // Restart the list after each step, so that a figure is credited to the plainest law.
            let step =
                laws.clone().map(|law| self.apply(law)).find(|step| !matches!(step, Ok(false)));
            if step.transpose()?.is_none() && !self.assume() {
                break;
            }
        }
        Ok(self)
    }

    /// Makes the next usual assumption that adds a figure, and returns whether there was one.
    fn assume(&mut self) -> bool {
        const BALANCE: &str = "flow balance (assumed)";
        let has = |key| self.get(key).is_some();
        for (unknown, known) in [("throughput", "arrival_rate"), ("completions", "arrivals")] {
            if let (None, Some(value)) = (self.get(unknown), self.get(known)) {
                return self.add(unknown, value, BALANCE, known.into());
            }
        }
        !has("visits")
            && ["service", "demand", "device_throughput"].into_iter().any(has)
            && self.add("visits", 1.0, "one visit for each job (assumed)", "1".into())
    }
}

/// Derives all that follows from the `given` quantities, and refuses those that contradict a law.
pub(crate) fn derive(given: &[(&str, f64)]) -> Result<Derived> {
    let mut derived = Derived::default();
    for &(name, value) in given {
        let key = crate::error::named(
            "quantity",
            &name.replace('-', "_"),
            &QUANTITIES.map(|key| (key, key)),
        )?;
        derived.0.retain(|figure| figure.key != key);
        derived.0.push(Quantity {
            key,
            value: not_negative(&format!("--{}", key.replace('_', "-")), value)?,
            derivation: None,
        });
    }
    if given.is_empty()
        || derived.get("time") == Some(0.0)
        || derived.get("utilization").is_some_and(|share| share > 1.0)
    {
        return Err(Error::usage(
            "give some measured figures, with --time above 0 and --utilization from 0 to 1",
        )
        .hint("--completions 32400 --time 1800 --in-node 9"));
    }
    let is_one_device = derived.get("visits").is_some_and(|visits| visits != 1.0)
        || derived.get("device_throughput").is_some();
    let is_of_a_server = ["utilization", "busy_time", "service", "demand"]
        .iter()
        .any(|key| derived.get(key).is_some());
    let mut found = derived.clone().completed(!is_one_device)?;
    // With no server's figure given, a utilisation above 1 only means several servers.
    if found.overload().is_some() && !is_of_a_server {
        found = derived.completed(false)?;
    }
    if let Some(Quantity { value, derivation: Some((law, equation)), .. }) = found.overload() {
        return Err(Error::input(format!(
            "the figures contradict {law}: utilization = {equation} would be {}, and cannot be \
             above 1",
            five_digits(*value)
        )));
    }
    found.0.retain(|figure| ![CYCLE, THINKING].contains(&figure.key) && figure.value.is_finite());
    Ok(found)
}
