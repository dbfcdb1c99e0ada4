//! Shaping sentences.

/// Prose in lines that fit a terminal.
pub(super) fn wrapped(text: &str) -> String {
    // A distribution or a flag must stay in one piece, to be copied.
    let options = textwrap::Options::new(80).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(text, options.break_words(false))
}

pub(super) fn capitalized(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
