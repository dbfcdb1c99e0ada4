//! The fields of a line of a log: blanks divide them, and quotes and brackets hold them together.

use super::scan::next_mark;

pub(super) fn split<'a>(mut line: &'a [u8], fields: &mut Vec<&'a [u8]>) {
    fields.clear();
    while !line.is_empty() {
        let (field, rest) = line.split_at(field_length(line));
        fields.push(field);
        line = match rest {
            [b' ', next @ ..] if next.first() > Some(&b' ') => next,
            _ => rest.trim_ascii_start(),
        };
    }
}

/// The length of the field that `line` begins with.
#[inline(always)]
fn field_length(line: &[u8]) -> usize {
    let past = |closer: u8, mut at: usize| loop {
        at = next_mark(line, at, [closer, b'\\'], 0);
        if line.get(at) != Some(&b'\\') {
            return at + 1;
        }
        at += 2;
    };
    let mut end = if line[0] == b'[' { past(b']', 1) } else { 0 };
    while let Some(&byte) = line.get(end) {
        end = match byte {
            b' ' | b'\t' => return end,
            b'"' => past(b'"', end + 1),
            // The format in nginx's guide has no blank between the user agent and `rt=`.
            b'a'..=b'z' if line[0] == b'"' => return end,
            _ if line[0] == b'"' => end + 1,
            _ => next_mark(line, end + 1, [], b'"' + 1),
        };
    }
    line.len()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn length_byte_by_byte(line: &[u8]) -> usize {
        let mut end = 0;
        let mut closer = (line[0] == b'[').then_some(b']');
        while let Some(&byte) = line.get(end) {
            match (byte, closer) {
                (b' ' | b'\t', None) => break,
                (b'\\', Some(_)) => end += 1,
                (b'a'..=b'z', None) if line[0] == b'"' => break,
                (b'"', None) => closer = Some(b'"'),
                _ if closer == Some(byte) => closer = None,
                _ => {}
            }
            end += 1;
        }
        end.min(line.len())
    }

    proptest! {
        #![proptest_config(crate::seeded(1000))]

        #[test]
        fn a_field_ends_where_it_does_byte_by_byte(line in r#"([ \t"\\\[\]!é]|[aZ0]{1,12}){1,12}"#) {
            prop_assert_eq!(field_length(line.as_bytes()), length_byte_by_byte(line.as_bytes()));
        }
    }
}
