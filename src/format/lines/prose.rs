//! Telling words from rows: a sentence, a name after a code point, a column of properties.

use crate::model::text::{date, is_blank, narrow};
use crate::model::unicode::{from_hex, names};

fn tokens(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '+').filter(|token| !token.is_empty())
}

fn after_prefix(token: &str) -> Option<&str> {
    let digits = ["U+", "u+", "0x"].into_iter().find_map(|prefix| token.strip_prefix(prefix));
    digits.filter(|digits| digits.starts_with(|c: char| c.is_ascii_hexdigit()))
}

/// A code point, or what a slip of the finger leaves of one.
fn is_code(token: &str) -> bool {
    let digits = token.bytes().filter(u8::is_ascii_digit).count();
    let is_hex = token.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_upper_case = !token.bytes().any(|byte| byte.is_ascii_lowercase());
    let is_bare = (4..=6).contains(&token.len()) && (is_hex && (digits > 0 || is_upper_case) || digits >= 3);
    is_bare || after_prefix(token).is_some()
}

pub fn is_list_of_code_points(text: &str) -> bool {
    text.split(is_blank).filter(|word| !word.is_empty()).all(|word| is_code(word.split('(').next().unwrap_or(word)))
}

/// The code points that `text` writes with a prefix.
fn mentioned(text: &str) -> impl Iterator<Item = char> {
    tokens(text).filter_map(after_prefix).filter_map(from_hex)
}

fn is_word_of(name: &str, word: &str) -> bool {
    name.split([' ', '-']).any(|part| part.eq_ignore_ascii_case(word))
}

/// How many words `text` has, besides the names of the characters that it mentions.
fn word_count(text: &str) -> usize {
    let names = names::names(&mentioned(text).take(4).collect::<String>());
    let mut count = 0;
    for token in tokens(text).filter(|token| !is_code(token) && !is_word_of(&names, token)) {
        count += match token.chars().filter(|c| c.is_alphabetic()).count() {
            0 | 1 => 0,
            // Some scripts put no spaces between words.
            5.. if !token.contains(|c: char| c.is_ascii()) => 2,
            _ => 1,
        };
    }
    count
}

/// Whether text that could not be read may be a row gone wrong, and so must never pass for prose.
pub fn resembles_row(body: &str) -> bool {
    let text: String = body.chars().map(narrow).collect();
    let has_separator = text.contains([';', '|']);
    // A colour code, copied from a terminal, joins the code point after it into a word.
    if text.contains('\u{1B}') && (has_separator || text.contains("U+")) {
        return true;
    }
    let Some(first) = tokens(&text).next() else {
        return has_separator && !text.contains("--") && !text.contains("==");
    };
    if date::read(&text).date().is_some() && !has_separator {
        return false;
    }
    let after_first = text.strip_prefix(first).unwrap_or_default().trim_start_matches(is_blank);
    let is_entry = is_code(first) || first.chars().count() == 1;
    if is_entry && after_first.starts_with([';', '|']) {
        return true;
    }
    let has_prefix = tokens(&text).any(|token| after_prefix(token).is_some());
    if first.starts_with("U+") && word_count(&text) <= 1 {
        return true;
    }
    let has_lower_case = tokens(&text).any(|token| !is_code(token) && token.chars().any(|c| !c.is_uppercase()));
    match word_count(&text) {
        0 if has_prefix || has_separator => true,
        // A section number, a telephone number or the mark of a list is none.
        0 => {
            !text.contains('.')
                && text.starts_with(char::is_alphanumeric)
                && !first.contains('+')
                && is_entry_like(first)
        }
        1 => {
            has_separator && !text.ends_with(|c: char| c.is_alphabetic())
                || has_prefix && text.starts_with(first) && is_entry
        }
        _ => has_prefix && !has_lower_case,
    }
}

fn is_entry_like(token: &str) -> bool {
    token.len() <= 8 || is_code(token)
}

/// The code point that a line of prose starts or ends with, which may be meant as a row.
pub fn code_point_at_edge(body: &str) -> Option<char> {
    let first = tokens(body).next().filter(|token| body.starts_with(token));
    let last = tokens(body).last().filter(|token| body.ends_with(token));
    let bare = first.filter(|token| is_code(token) && !token.bytes().all(|byte| byte.is_ascii_digit()));
    first.and_then(after_prefix).or(last.and_then(after_prefix)).or(bare).and_then(from_hex)
}

/// Whether `text`, which follows the row of `entry`, only names or shows that entry.
///
/// Words in capitals pass for a name if they follow a `U+` code point, since published names have misprints.
pub fn is_name(text: &str, entry: &str, has_prefix: bool) -> bool {
    if tokens(text).any(|token| after_prefix(token).is_some()) || text.contains('|') {
        return false;
    }
    let shown = text.trim_start_matches(['(', '[', '"', '\'', '◌']);
    if let Some(rest) = shown.strip_prefix(entry).filter(|rest| !rest.starts_with(char::is_alphanumeric)) {
        return !tokens(rest).next().is_some_and(is_code);
    }
    let Some(first) = tokens(text).next().filter(|first| !is_code(first) && first.len() > 1) else { return false };
    let is_capitals = first.len() > 3 && first.bytes().all(|byte| byte.is_ascii_uppercase());
    let is_sentence = tokens(text).any(|word| ["is", "not", "are", "may", "must"].contains(&&*word.to_lowercase()));
    let name = names::names(entry);
    text.eq_ignore_ascii_case(&name) || !is_sentence && (is_word_of(&name, first) || is_capitals && has_prefix)
}

/// Whether `text` is one or more further columns of property values, such as `; D` or `; PVALID`.
pub fn is_property_column(text: &str) -> bool {
    let Some(columns) = text.strip_prefix(';') else { return false };
    let is_value = |value: &str| {
        value.starts_with(|c: char| c.is_ascii_uppercase())
            && value.bytes().all(|byte| byte.is_ascii_alphabetic() || b"_- ".contains(&byte))
            && !is_code(value)
    };
    let mut values = columns.split(';').map(|value| value.trim_matches(is_blank));
    values.next().is_some_and(is_value) && values.all(|value| value.is_empty() || is_value(value))
}

/// Whether a variant in `body` is tied to a place in the word, as in `0622(FI:T)`.
pub fn has_positions(body: &str) -> bool {
    let is_place = |inside: &str| {
        inside.split_once(':').is_some_and(|(place, _)| !place.is_empty() && place.chars().all(|c| "BMFI".contains(c)))
    };
    body.split('(').skip(1).any(is_place)
}

/// The parts of a line in words, such as `code point, code point, words`.
pub fn shape_of(body: &str) -> String {
    let kind = |token: &str| match token.chars().count() {
        _ if is_code(token) => "a code point",
        _ if token.bytes().all(|byte| byte.is_ascii_digit()) => "a number",
        1 => "a character",
        _ => "words",
    };
    let mut kinds: Vec<&str> = tokens(body).map(kind).collect();
    kinds.dedup_by(|later, earlier| *earlier == "words" && ["words", "a character"].contains(later));
    kinds.truncate(6);
    kinds.join(", ")
}

#[cfg(test)]
mod tests {
    use super::resembles_row;

    #[test]
    fn sentences_are_prose_and_broken_rows_are_not() {
        for prose in [
            "Names hold these letters only; see the policy.",
            "The hyphen (U+002D) counts as Latin here.",
            "U+002D may not come first",
            "A-Label: 3; U-Label: 1",
            "Code Point    Character",
            "(22 June 2004)",
            "03-11.pdf",
            "2020-03-02",
            "4.2.1",
            "+1-555-0100",
            "-----|-----",
            "这是本表的说明文字；请先阅读",
            "1. Scope",
        ] {
            assert!(!resembles_row(prose), "{prose}");
        }
        for row in [
            "57I8;;",
            "ZZZZ;;",
            "61",
            "U+00G1",
            "U+é",
            "U+0061 U+0062",
            "12. U+0061",
            "Latin small letter a   U+0061",
            "U+00E4 LATIN SMALL LETTER A WITH DIAERESIS U+00E6",
            "5718;see below;none at all",
            "\u{1B}[32mU+0061..U+007A LATIN SMALL LETTER A .. LATIN SMALL LETTER Z\u{1B}[0m",
            "\u{1B}[1m5718;5718;56E2\u{1B}[0m",
        ] {
            assert!(resembles_row(row), "{row}");
        }
    }
}
