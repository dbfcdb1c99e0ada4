//! Paths: JSON keys joined by dots, a key that holds a dot being quoted.

use serde_json::Value;

pub(crate) fn join(path: &str, key: &str) -> String {
    let key = if key.contains(['.', '"']) || key.is_empty() {
        format!("\"{}\"", key.replace('"', "\"\""))
    } else {
        key.to_owned()
    };
    if path.is_empty() { key } else { format!("{path}.{key}") }
}

pub(crate) fn keys(path: &str) -> Vec<String> {
    let (mut keys, mut key, mut is_quoted) = (Vec::new(), String::new(), false);
    let mut characters = path.trim().chars().peekable();
    while let Some(c) = characters.next() {
        match c {
            '"' if is_quoted && characters.next_if_eq(&'"').is_some() => key.push('"'),
            '"' => is_quoted = !is_quoted,
            '.' if !is_quoted => keys.push(std::mem::take(&mut key)),
            _ => key.push(c),
        }
    }
    keys.push(key);
    keys
}

pub(crate) fn lookup<'a>(value: &'a Value, path: &str) -> Option<&'a Value> {
    keys(path).iter().try_fold(value, |value, key| match value {
        Value::Array(items) => items.get(key.parse::<usize>().ok()?),
        _ => value.get(key),
    })
}

/// Every value that is neither an object nor a list, with its path. `skips` prunes by path.
pub(crate) fn leaves<'a>(
    value: &'a Value,
    skips: &dyn Fn(&str) -> bool,
) -> Vec<(String, &'a Value)> {
    let (mut leaves, mut pending) = (Vec::new(), vec![(String::new(), value)]);
    while let Some((path, value)) = pending.pop() {
        match value {
            _ if skips(&path) => {}
            Value::Object(members) => {
                pending.extend(members.iter().rev().map(|(key, value)| (join(&path, key), value)))
            }
            Value::Array(items) => pending.extend(
                items
                    .iter()
                    .enumerate()
                    .rev()
                    .map(|(index, value)| (join(&path, &index.to_string()), value)),
            ),
            _ => leaves.push((path, value)),
        }
    }
    leaves
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_with_a_dot_is_quoted_and_found_again() {
        let value = serde_json::json!({"classes": {"1.5": {"jobs": [7]}, "a\"b": 8}});
        let leaves = leaves(&value, &|_| false);
        assert_eq!(
            leaves.iter().map(|leaf| leaf.0.as_str()).collect::<Vec<_>>(),
            ["classes.\"1.5\".jobs.0", "classes.\"a\"\"b\""]
        );
        assert!(leaves.iter().all(|(path, leaf)| lookup(&value, path) == Some(leaf)));
    }
}
