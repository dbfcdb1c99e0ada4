//! Factors that differ from class to class.

use indexmap::IndexMap;

use crate::error::{Error, Result, positive};
use crate::job::Batch;
use crate::settings::Parse;
use crate::time::Decimal;
use crate::trace::Labels;
use crate::words::quoted;

/// A factor for the jobs of one class, parsed from `NAME=F`. The name ends at the last `=`.
#[derive(Clone, Debug, PartialEq)]
pub struct ClassFactor {
    pub(crate) class: String,
    pub(crate) factor: f64,
}

impl ClassFactor {
    /// For the class of this name.
    pub fn new(class: impl Into<String>, factor: f64) -> Self {
        Self { class: class.into(), factor }
    }
}

impl Parse for ClassFactor {
    fn parse(name: &str, value: &str) -> Result<Self> {
        let (class, factor) = value
            .rsplit_once('=')
            .ok_or_else(|| Error::usage(format!("--{name} takes NAME=F, not {}", quoted(value))))?;
        Ok(Self::new(class.trim(), f64::parse(name, factor)?))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Factors {
    /// For the classes that are not named.
    pub others: f64,
    pub named: Vec<ClassFactor>,
    /// By the number of the class, as far as classes have been seen.
    known: Vec<f64>,
}

impl Factors {
    /// Each of `named` is a class's whole factor.
    pub fn new(others: f64, named: Vec<ClassFactor>) -> Self {
        Self { others, named, known: Vec::new() }
    }

    pub fn highest(&self) -> f64 {
        self.named.iter().map(|named| named.factor).fold(self.others, f64::max)
    }

    /// The factor of each job.
    pub fn of(&mut self, jobs: &Batch, labels: &Labels) -> Vec<f64> {
        let Some(classes) = jobs.class.as_ref().filter(|_| !self.named.is_empty()) else {
            return vec![self.others; jobs.len()];
        };
        labels.classes(|names| {
            let factor = |name: &String| {
                self.named
                    .iter()
                    .find(|named| named.class == *name)
                    .map_or(self.others, |named| named.factor)
            };
            self.known.extend(names.iter().skip(self.known.len()).map(factor));
        });
        classes.iter().map(|&class| self.known[usize::from(class)]).collect()
    }
}

/// Each class once, with the product of its factors.
pub(crate) fn combined(flag: &str, factors: &[ClassFactor]) -> Result<IndexMap<String, Decimal>> {
    let mut products = IndexMap::new();
    for ClassFactor { class, factor } in factors {
        let factor = Decimal::from_f64(positive(flag, *factor)?).unwrap_or(Decimal::ONE);
        let product = products.entry(class.clone()).or_insert(Decimal::ONE);
        *product = *product * factor;
        positive(flag, product.to_f64())?;
    }
    Ok(products)
}
