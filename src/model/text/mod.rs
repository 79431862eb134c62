//! Text as users store it: encodings, lines, edits, dates and safe writes.

pub mod date;
pub mod diff;
pub mod encoding;
pub mod file;
mod source;
pub mod transaction;

pub use source::{LineSplice, Source, Span, TextEdit, lines};

/// The ASCII character that a full-width form from an input method stands for.
pub fn narrow(c: char) -> char {
    match c {
        '\u{FF01}'..='\u{FF5E}' => char::from_u32(c as u32 - 0xFEE0).unwrap_or(c),
        '、' | '،' => ',',
        '؛' => ';',
        _ => c,
    }
}

/// White space of any kind, and the invisible characters that copying and joining files leave behind.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{1A}')
}

/// `text` on one line: each run of spaces, line breaks and control characters becomes one space.
pub fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

/// `text` for other people's terminals and editors: without any control character but tabs and line endings.
pub fn without_controls(text: &str) -> String {
    text.replace(|c: char| c.is_control() && !"\t\r\n".contains(c), "")
}

/// Whether `offset` lies in one of `ranges`, which are in order and apart.
pub fn lies_in(ranges: &[std::ops::Range<usize>], offset: usize) -> bool {
    ranges.get(ranges.partition_point(|range| range.end <= offset)).is_some_and(|range| range.start <= offset)
}
