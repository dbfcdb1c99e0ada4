//! Lists of values to explore, and their combinations.

use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::percentile::Percentile;
use crate::error::{Error, Result};
use crate::settings::{
    Form, Members, Setting, Settings, names_a_distribution, share_spelled_out, spelled,
};
use crate::time::{Decimal, Spelling, Time, parse_duration, parse_rate};
use crate::words::quoted;

const MOST_COMBINATIONS: usize = 100_000;

/// Settings to explore, each with a list of values. The first one added varies slowest.
///
/// A list is `a,b,c` or `from:to:step`, with both ends included and a step of 1 if that is left
/// out. The default has no lists, and so one combination.
#[derive(Clone, Debug, Default)]
pub struct Lists {
    given: Vec<(String, String)>,
    pub(crate) metric: Option<String>,
}

impl Lists {
    /// Adds a setting by the name of its flag: `with("scale-service", "0.9:1.3:0.1")`. A single
    /// value holds for every combination.
    #[must_use]
    pub fn with(mut self, name: &str, list: &str) -> Self {
        self.given.push((name.replace('_', "-"), list.into()));
        self
    }

    /// Picks the figure that the table and the plot show, by its path.
    #[must_use]
    pub fn showing(self, path: &str) -> Self {
        Self { metric: Some(Percentile::respelled(path)), ..self }
    }

    /// `base` with the given values set, or `None` if any of them is a list.
    pub(crate) fn only<S: Settings + Clone>(&self, base: &S) -> Result<Option<S>> {
        let grid = self.expand::<S>(false)?;
        Ok(if grid.axes.is_empty() { grid.combinations(base)?.pop() } else { None })
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.given.iter().any(|(given, _)| given == name)
    }

    pub(crate) fn may_hold_clock_times<S: Settings>(&self) -> bool {
        let is_time = |name| Setting::of::<S>(name).is_ok_and(|setting| setting.form == Form::Time);
        self.given.iter().any(|(name, list)| is_time(name) && list.contains(':'))
    }

    /// Expands the lists. If times carry a unit (`has_unit`), `10:30` is a time, not a range.
    pub(crate) fn expand<S: Settings>(&self, has_unit: bool) -> Result<Grid> {
        let mut grid = Grid::default();
        for (name, list) in &self.given {
            let setting = Setting::of::<S>(name)?;
            let form = setting.form;
            if setting.placeholder == "RATE,MEAN,CV" {
                let number = grid.fixed.iter().filter(|fixed| fixed.0 == *name).count()
                    + grid
                        .axes
                        .iter()
                        .filter(|axis| axis.flag == *name)
                        .map(|axis| 1 + axis.then.len())
                        .sum::<usize>();
                grid.add_class(name, list, number + 1)?;
                continue;
            }
            // In `NAME=1,2` the list is of the factors of one class.
            let (class, items) =
                match list.rsplit_once('=').filter(|_| setting.for_one_class::<S>().is_some()) {
                    Some((class, items)) => (Some(class), items),
                    None => (None, list.as_str()),
                };
            let takes_distributions = setting.twin::<S>().unwrap_or(setting).placeholder == "DIST";
            if takes_distributions
                && names_a_distribution(list)
                && let values @ [_, _, ..] = &distributions(list)[..]
            {
                let values = values.to_vec();
                grid.axes.push(Dimension {
                    name: name.clone(),
                    flag: name.clone(),
                    prefix: String::new(),
                    form: Form::Choice,
                    values,
                    suffix: String::new(),
                    then: Vec::new(),
                });
                continue;
            }
            let is_time = form == Form::Time;
            let is_whole = (takes_distributions && names_a_distribution(list))
                || !matches!(form, Form::Number | Form::Count | Form::Time | Form::Choice);
            let is_single = |item: &str| {
                !item.contains(':') || (is_time && has_unit && item.parse::<Time>().is_ok())
            };
            if is_whole || (!items.contains(',') && is_single(items)) {
                grid.fixed.push((name.clone(), list.clone()));
                continue;
            }
            let mut values = Vec::new();
            for item in items.split(',').map(str::trim) {
                values.extend(if is_single(item) {
                    vec![item.to_owned()]
                } else {
                    range(item).map_err(|error| error.about(format!("--{name}")))?
                });
                if values.len().saturating_mul(grid.len()) > MOST_COMBINATIONS {
                    return Err(too_many());
                }
            }
            grid.axes.push(Dimension {
                name: class.map_or(name.clone(), |class| format!("{name} {class}")),
                flag: name.clone(),
                prefix: class.map_or(String::new(), |class| format!("{class}=")),
                form,
                values,
                suffix: String::new(),
                then: Vec::new(),
            });
        }
        Ok(grid)
    }
}

/// From a map of each setting's list, as text or as an array, and `metric`.
impl<'de> Deserialize<'de> for Lists {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        let add = |lists: Self, (name, value): (String, Value)| match name.as_str() {
            "metric" => lists.showing(&spelled(&value)),
            _ => lists.with(&name, &spelled(&value)),
        };
        Ok(Members::deserialize(from)?.into_iter().fold(Self::default(), add))
    }
}

/// Divides `exp:2,gamma:2,0.5` where a name follows a comma.
fn distributions(list: &str) -> Vec<String> {
    let parts: Vec<_> = list.split(',').collect();
    parts.chunk_by(|_, next| !names_a_distribution(next)).map(|parts| parts.join(",")).collect()
}

fn too_many() -> Error {
    Error::usage("the lists give more than the limit of 100,000 combinations").hint("a longer step")
}

/// Counted in decimals, so that `0.1:0.3:0.1` is three values and ends at 0.3.
fn range(text: &str) -> Result<Vec<String>> {
    let malformed = || {
        Error::usage(format!("{} is no list", quoted(text)))
            .hint("a,b,c or from:to:step, with a step that leads from the one to the other")
    };
    // `100/h:200/h:50/h` is a range of counts.
    if let Some((_, per)) = text.rsplit_once('/')
        && let Some(counts) = text
            .split(':')
            .map(|part| part.strip_suffix(per)?.strip_suffix('/'))
            .collect::<Option<Vec<_>>>()
    {
        return Ok(range(&counts.join(":"))?
            .into_iter()
            .map(|count| format!("{count}/{per}"))
            .collect());
    }
    let read = |part: &str| {
        let bare =
            Decimal::parse(share_spelled_out(part).trim().as_bytes()).map(|number| (number, None));
        let with_unit = || {
            parse_duration(part.trim().as_bytes())
                .map(|(seconds, spelling)| (seconds, Some(spelling)))
        };
        bare.or_else(with_unit).filter(|(number, _)| number.is_modest() && number.exponent >= -40)
    };
    let parts: Vec<_> = text.split(':').map(read).collect::<Option<_>>().ok_or_else(malformed)?;
    let spelling = parts.iter().find_map(|part| part.1);
    let (from, to, step) = match parts[..] {
        _ if spelling.is_some()
            && parts.iter().any(|part| part.1.is_none() && part.0 != Decimal::ZERO) =>
        {
            return Err(malformed());
        }
        [from, to] => (
            from.0,
            to.0,
            if let Some(Spelling::Suffix(unit)) = spelling { unit.seconds() } else { Decimal::ONE },
        ),
        [from, to, step] => (from.0, to.0, step.0),
        _ => return Err(malformed()),
    };
    let (span, stride) = if step.is_negative() { (from - to, -step) } else { (to - from, step) };
    if stride == Decimal::ZERO || span.is_negative() {
        return Err(malformed());
    }
    let steps = span
        .whole(stride)
        .filter(|&steps| steps < MOST_COMBINATIONS as i128)
        .ok_or_else(too_many)?;
    Ok((0..=steps)
        .map(|index| {
            format!(
                "{}{}",
                from + step * Decimal::new(index, 0),
                if spelling.is_some() { "s" } else { "" }
            )
        })
        .collect())
}

/// One setting that takes a list.
#[derive(Clone, Debug)]
pub(crate) struct Dimension {
    /// As its flag is named, and then its class if it is for one.
    pub name: String,
    flag: String,
    /// What goes before and after each value when it is set.
    prefix: String,
    suffix: String,
    /// Single values of the same flag, which must be set after it.
    then: Vec<String>,
    form: Form,
    pub values: Vec<String>,
}

impl Dimension {
    /// A value as JSON has it: a number, in seconds if it has a unit, or else its text.
    pub fn json(&self, index: usize) -> Value {
        let text = &*share_spelled_out(&self.values[index]);
        let amount = text
            .parse::<Time>()
            .ok()
            .filter(|_| !text.contains(':'))
            .and_then(|time| time.amount());
        amount
            .and_then(|(number, _)| number.to_string().parse().ok())
            .or_else(|| {
                parse_rate(text).map(|(count, seconds)| (count.to_f64() / seconds.to_f64()).into())
            })
            .unwrap_or_else(|| text.into())
    }

    /// Whether values between the listed ones would make sense too.
    pub fn is_continuous(&self) -> bool {
        self.form != Form::Count && (0..self.values.len()).all(|index| self.json(index).is_number())
    }
}

/// The lists expanded: the settings with one value, and those that vary.
#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    pub fixed: Vec<(String, String)>,
    pub axes: Vec<Dimension>,
}

impl Grid {
    pub fn len(&self) -> usize {
        self.axes.iter().map(|axis| axis.values.len()).product()
    }

    /// One of a class's three numbers may be a range. The classes keep their order.
    fn add_class(&mut self, flag: &str, class: &str, number: usize) -> Result<()> {
        let parts: Vec<_> = class.split(',').collect();
        let Some(place) = parts.iter().take(3).position(|part| part.contains(':')) else {
            match self.axes.iter_mut().rfind(|axis| axis.flag == flag) {
                Some(earlier) => earlier.then.push(class.into()),
                None => self.fixed.push((flag.into(), class.into())),
            }
            return Ok(());
        };
        self.axes.push(Dimension {
            name: format!("{flag} {number} {}", ["rate", "mean", "cv"][place]),
            flag: flag.into(),
            prefix: parts[..place].iter().flat_map(|part| [part, ","]).collect(),
            suffix: parts[place + 1..].iter().flat_map(|part| [",", part]).collect(),
            then: Vec::new(),
            form: Form::Number,
            values: range(parts[place]).map_err(|error| error.about(format!("--{flag}")))?,
        });
        if self.len() > MOST_COMBINATIONS { Err(too_many()) } else { Ok(()) }
    }

    /// Which value of each axis a combination has.
    pub fn indices(&self, mut row: usize) -> Vec<usize> {
        let mut indices: Vec<usize> = self
            .axes
            .iter()
            .rev()
            .map(|axis| {
                let index = row % axis.values.len();
                row /= axis.values.len();
                index
            })
            .collect();
        indices.reverse();
        indices
    }

    /// `base` with the settings of each combination.
    pub fn combinations<T: Settings + Clone>(&self, base: &T) -> Result<Vec<T>> {
        let mut base = base.clone();
        self.fixed.iter().try_for_each(|(name, value)| base.set(name, value))?;
        let combination = |row: usize| {
            let mut combination = base.clone();
            self.axes.iter().zip(self.indices(row)).try_for_each(|(axis, index)| {
                combination.set(
                    &axis.flag,
                    &format!("{}{}{}", axis.prefix, axis.values[index], axis.suffix),
                )?;
                axis.then.iter().try_for_each(|value| combination.set(&axis.flag, value))
            })?;
            Ok(combination)
        };
        (0..self.len()).map(combination).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_include_their_ends_and_do_not_drift() {
        for (text, expected) in [
            ("0.1:0.3:0.1", "0.1 0.2 0.3"),
            ("1:3", "1 2 3"),
            ("1:2:0.4", "1 1.4 1.8"),
            ("3:1:-1", "3 2 1"),
            ("0:1s:500ms", "0s 0.5s 1s"),
        ] {
            assert_eq!(range(text).unwrap().join(" "), expected);
        }
        for text in ["3:1", "1:2:0", "1:2:3:4", "a:b", "1:", "0:1:1e-9", "1:2s"] {
            assert!(range(text).is_err(), "{text}");
        }
    }
}
