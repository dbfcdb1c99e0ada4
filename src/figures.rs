//! Shapes that results share when they are serialized.

use serde::{Serialize, Serializer};

/// A figure of which only the mean is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mean<T = Option<f64>> {
    /// The mean.
    pub mean: T,
}

/// An object whose keys keep their order.
pub(crate) fn as_map<S: Serializer, K: Serialize, V: Serialize>(
    pairs: &[(K, V)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

/// Gives types their `Display` text as their serialized form.
macro_rules! serialize_as_text {
    ($($name:ty),+) => {$(
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
                to.collect_str(self)
            }
        }
    )+};
}

/// Lets types be deserialized from the text that they parse.
macro_rules! deserialize_from_text {
    ($($name:ty),+) => {$(
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
                <String as serde::Deserialize>::deserialize(from)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )+};
}

pub(crate) use deserialize_from_text;
pub(crate) use serialize_as_text;

/// A number that may be a count, which then has no decimal point.
pub(crate) fn as_count_if_whole<S: Serializer>(
    value: &Option<f64>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match *value {
        Some(value) if value.fract() == 0.0 && value.abs() < 1e15 => {
            serializer.serialize_i64(value as i64)
        }
        other => other.serialize(serializer),
    }
}

/// Why a search for the most load that meets a target has no answer. It displays as a clause.
#[derive(Clone, Debug)]
pub struct NoLimit {
    /// What was varied, such as `factor`.
    pub(crate) noun: &'static str,
    pub(crate) target: String,
    pub(crate) ending: Ending,
}

serialize_as_text!(NoLimit);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Ending {
    /// No value meets the target, up to `most` if there is such a bound.
    NeverMet { most: Option<u64>, nearest: Option<f64>, in_seconds: bool },
    /// Even the lightest load misses the target, with this figure.
    NotEvenLightest(Option<f64>),
    /// The target is still met at this value or, if there is none, at the heaviest load.
    AlwaysMet(Option<f64>),
    /// The target is met at this value, beyond which the figure is undefined.
    Undefined(f64),
}

/// The range that holds nine draws in ten. With fewer than twenty draws, it holds them all.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Between {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}
