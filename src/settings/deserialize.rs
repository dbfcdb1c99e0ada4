//! Settings from any map of names and values.

use std::str::FromStr;

use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

use super::setting::{Form, Setting, Settings};
use crate::error::{Error, Result};

pub(crate) type Members = Map<String, Value>;

/// A value as a flag would spell it. A list has commas between its items.
pub(crate) fn spelled(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(spelled).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}

/// Takes out a member that must be there, and parses it.
pub(crate) fn required<T: FromStr<Err = Error>>(members: &mut Members, key: &str) -> Result<T> {
    let value = members.shift_remove(key);
    spelled(&value.ok_or_else(|| Error::usage(format!("the settings need the key {key}")))?).parse()
}

/// `start` gives the settings that the members are then set on. A `null` sets nothing.
pub(crate) fn from_map<'de, S: Settings, D: Deserializer<'de>>(
    deserializer: D,
    start: impl FnOnce(&mut Members) -> Result<S>,
) -> std::result::Result<S, D::Error> {
    let mut members = Members::deserialize(deserializer)?;
    let fill = || {
        let mut settings = start(&mut members)?;
        for (name, value) in &members {
            let setting = Setting::of::<S>(name)?;
            let values = match (value, setting.for_one_class::<S>().unwrap_or(setting).form) {
                (Value::Null, _) => &[],
                (Value::Array(items), form) if form == Form::Repeated || items.is_empty() => {
                    &items[..]
                }
                _ => std::slice::from_ref(value),
            };
            values.iter().try_for_each(|value| settings.set(name, &spelled(value)))?;
        }
        Ok::<_, Error>(settings)
    };
    fill().map_err(serde::de::Error::custom)
}
