//! Showing users' text safely: nothing invisible, nothing that controls a terminal.

use std::borrow::Cow;

use icu_properties::props::GeneralCategory;

use super::properties::{category, is_default_ignorable, is_mark, is_right_to_left};

/// Whether `c` would be unseen, or would act on the terminal, if printed.
pub fn is_invisible(c: char) -> bool {
    use GeneralCategory::{Control, Format, LineSeparator, ParagraphSeparator};
    // From the ideographs to the Hangul syllables there is none, and listing labels asks a million times.
    if c.is_ascii() || ('\u{3400}'..='\u{D7A3}').contains(&c) {
        return c.is_ascii_control();
    }
    matches!(category(c), Control | Format | LineSeparator | ParagraphSeparator)
        || is_default_ignorable(c)
        || ('\u{10FE00}'..='\u{10FEFF}').contains(&c)
}

/// A short name such as `<ZWJ>`, for a character that has no shape.
pub fn short_name(c: char) -> String {
    let name = match c {
        '\t' => "TAB",
        '\n' => "LF",
        '\r' => "CR",
        '\u{1B}' => "ESC",
        ' ' => "SP",
        '\u{A0}' => "NBSP",
        '\u{AD}' => "SHY",
        '\u{200B}' => "ZWSP",
        '\u{200C}' => "ZWNJ",
        '\u{200D}' => "ZWJ",
        '\u{200E}' => "LRM",
        '\u{200F}' => "RLM",
        '\u{202E}' => "RLO",
        '\u{FEFF}' => "BOM",
        // It stands for a byte that did not decode.
        '\u{10FE00}'..='\u{10FEFF}' => return format!("<byte {:02X}>", c as u8),
        _ => return format!("<{:04X}>", c as u32),
    };
    format!("<{name}>")
}

/// Running text with each invisible character replaced by its short name.
pub fn visible(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) || !text.chars().any(is_invisible) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.chars().map(|c| if is_invisible(c) { short_name(c) } else { c.into() }).collect())
}

/// An entry or label standing alone: spaces are named too, and a leading mark sits on a dotted circle.
pub fn glyph(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_invisible(c) || c.is_whitespace() {
            shown.push_str(&short_name(c));
            continue;
        }
        if (shown.is_empty() || shown.ends_with('>')) && is_mark(c) {
            shown.push('◌');
        }
        shown.push(c);
    }
    if text.is_empty() { "∅".into() } else { shown }
}

/// The glyphs of `label` before, in and after a range of its characters. An empty piece stays empty.
pub fn around(label: &str, part: std::ops::Range<usize>) -> [String; 3] {
    let piece = |from: usize, to: usize| {
        Some(String::from_iter(label.chars().take(to).skip(from))).filter(|text| !text.is_empty())
    };
    [piece(0, part.start), piece(part.start, part.end), piece(part.end, usize::MAX)]
        .map(|piece| piece.map_or(String::new(), |text| glyph(&text)))
}

/// `text` with a left-to-right mark after each right-to-left run, which then cannot reorder its neighbours.
pub fn isolated(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    let mut is_open = false;
    for c in text.chars() {
        if is_open && c.is_ascii() && !c.is_ascii_digit() && c != '-' {
            result.push('\u{200E}');
            is_open = false;
        }
        is_open |= is_right_to_left(c);
        result.push(c);
    }
    result + if is_open { "\u{200E}" } else { "" }
}

/// Each code point as `prefix` and at least four hex digits, joined by `separator`.
pub fn hex(text: &str, prefix: &str, separator: &str) -> String {
    text.chars().map(|c| format!("{prefix}{:04X}", c as u32)).collect::<Vec<_>>().join(separator)
}

pub fn code_points(text: &str) -> String {
    hex(text, "U+", " ")
}

/// `團 U+5718`: how messages introduce an entry.
pub fn describe(text: &str) -> String {
    if text.is_empty() { "∅ (nothing)".into() } else { format!("{} {}", glyph(text), code_points(text)) }
}

pub fn describe_char(c: char) -> String {
    describe(c.encode_utf8(&mut [0; 4]))
}

/// Entries as glyphs, separated by spaces; past twelve, the rest are counted.
pub fn glyphs<T: AsRef<str>>(entries: impl IntoIterator<Item = T>) -> String {
    let mut entries = entries.into_iter();
    let mut shown: Vec<String> = entries.by_ref().take(12).map(|entry| glyph(entry.as_ref())).collect();
    match entries.count() {
        0 => {}
        more => shown.push(format!("and {} more", grouped(more))),
    }
    shown.join(" ")
}

/// A number with commas between its thousands.
pub fn grouped(number: impl ToString) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 row`, `19,557 rows`.
pub fn counted(number: impl ToString, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// At most `limit` characters of `text`, made visible, for quoting in a message.
pub fn excerpt(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((end, _)) => format!("{}…", visible(&text[..end])),
        None => visible(text).into_owned(),
    }
}

/// Two texts, each cut down to where they differ and a little around that.
pub fn differing_parts(one: &str, other: &str) -> [String; 2] {
    const AROUND: usize = 24;
    const LONGEST: usize = 160;
    let texts = [one, other].map(|text| Vec::from_iter(text.chars()));
    let start = texts[0].iter().zip(&texts[1]).take_while(|(one, other)| one == other).count();
    let from_end = texts[0][start..].iter().rev().zip(texts[1][start..].iter().rev());
    let end = from_end.take_while(|(one, other)| one == other).count();
    let is_long = texts.iter().any(|text| text.len() > LONGEST / 2);
    let [start, end] = [start, end].map(|shared| if is_long { shared.saturating_sub(AROUND) } else { 0 });
    texts.map(|text| {
        let part = excerpt(&String::from_iter(&text[start..text.len() - end]), LONGEST);
        let ellipsis = |is_cut: bool| if is_cut { "…" } else { "" };
        format!("{}{part}{}", ellipsis(start > 0), ellipsis(end > 0 && !part.ends_with('…')))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_invisible_gets_through() {
        assert_eq!(visible("a\u{1b}[2J\u{202E}\u{9b}"), "a<ESC>[2J<RLO><009B>");
        assert_eq!(glyph("\u{94D}"), "◌\u{94D}");
        assert_eq!(glyph("क\u{94D}\u{200D}"), "क\u{94D}<ZWJ>");
    }

    #[test]
    fn long_texts_show_where_they_differ() {
        let [one, other] = ["old", "new"].map(|word| format!("{}{word}{}", "a".repeat(500), "z".repeat(500)));
        let expected = ["old", "new"].map(|word| format!("…{}{word}{}…", "a".repeat(24), "z".repeat(24)));
        assert_eq!(differing_parts(&one, &other), expected);
        assert_eq!(differing_parts("aa", "a"), ["aa", "a"]);
    }

    #[test]
    fn numbers_are_grouped() {
        assert_eq!(counted(19557, "row"), "19,557 rows");
        assert_eq!(counted(1, "row"), "1 row");
        assert_eq!(grouped(100), "100");
    }
}
