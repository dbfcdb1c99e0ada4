//! Shapes that results share when they are serialized.

use serde::{Serialize, Serializer};

/// Gives a value the path `….mean`.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct OfMean<T = Option<f64>> {
    pub mean: T,
}

/// An object whose keys keep their order.
pub(crate) fn as_map<S: Serializer, K: Serialize, V: Serialize>(
    pairs: &[(K, V)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

pub(crate) fn as_text<S: Serializer>(
    value: &impl std::fmt::Display,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}
