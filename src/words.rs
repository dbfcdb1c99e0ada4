//! Users' text, counts and figures as messages show them.

/// Escapes the characters that would control a terminal or break an XML file.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let steers = matches!(u32::from(c), 0x202a..=0x202e | 0x2066..=0x2069 | 0xfffe | 0xffff);
        if c.is_control() || steers {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// Cuts text to at most `most` characters.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text.chars().take(most - 1).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// A user's text as a message shows it.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// A count with its noun: "1 row", "12,000 rows".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(count), if count == 1 { "" } else { "s" })
}

/// "a, b and c".
pub(crate) fn listed(parts: &[String]) -> String {
    match parts {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => parts.concat(),
    }
}

/// A count with its digits in threes.
pub(crate) fn thousands(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", thousands(count / 1000), count % 1000),
    }
}

/// A number to the digits that a reader wants: 18.59, 0.0266, 1.20e-7.
pub(crate) fn figure(value: f64) -> String {
    let size = value.abs();
    if size == 0.0 {
        "0".into()
    } else if !(1e-4..1e12).contains(&size) {
        format!("{value:.2e}")
    } else if size < 0.9995 {
        format!("{value:.*}", (2.0 - size.log10().floor()) as usize)
    } else {
        format!("{value:.*}", if size < 10_000.0 { 2 } else { 0 })
    }
}

/// A share in percent: 35%, 2.5%.
pub(crate) fn percent(share: f64) -> String {
    format!("{:.*}%", usize::from(share != 0.0 && share.abs() < 0.0995), 100.0 * share)
}

/// A command of lindley with these words, as a shell would take it.
pub(crate) fn shell_line(words: impl IntoIterator<Item = String>) -> String {
    words.into_iter().fold("lindley".into(), |line, word| format!("{line} {}", shell_word(&word)))
}

pub(crate) fn shell_word(word: &str) -> String {
    let is_plain =
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./:=,+@%".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}
