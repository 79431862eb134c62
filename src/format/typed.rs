//! Entries as people type them, in the workbench and in spreadsheets: characters, hex, or a mix.
//!
//! Spaces and commas separate entries. Letters typed together, or joined by `+`, are one sequence, but
//! ideographs typed together are one entry each. `(1,3)` cites references; `[blocked when final]` gives a
//! variant's type and context.

use icu_properties::props::Script;

use crate::limits;
use crate::model::table::rules::Context;
use crate::model::table::{Entry, Extras, Mention};
use crate::model::text::narrow;
use crate::model::unicode::display::{excerpt, hex, is_invisible};
use crate::model::unicode::properties::{is_mark, script};
use crate::model::unicode::{from_hex, single};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Typed {
    pub text: Entry,
    pub citations: Option<Entry>,
    pub extras: Option<Extras>,
}

const EMPTY: char = '∅';

fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(narrow(c), ',' | ';' | '|' | ':')
}

fn is_syntax(c: char) -> bool {
    is_separator(c) || matches!(narrow(c), '+' | '(' | ')' | '[' | ']' | '◌' | EMPTY)
}

fn is_bare_hex(word: &str) -> bool {
    (4..=6).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_hexdigit())
}

fn code_point(digits: &str) -> Result<char, String> {
    from_hex(digits).ok_or_else(|| format!("U+{} is no code point", excerpt(digits, 12)))
}

/// The text of a word, in which `+` and `U+` have no spaces around them.
fn spell(word: &str) -> Result<String, String> {
    let narrowed: String = word.chars().map(narrow).collect();
    if narrowed.split(['-', '+']).all(is_bare_hex) {
        return narrowed.split(['-', '+']).map(code_point).collect();
    }
    let (mut text, mut chars) = (String::new(), word.chars().zip(narrowed.char_indices()));
    let has_prefix = |text: &str| text.starts_with("U+") || text.starts_with("u+");
    while let Some((c, (at, narrow))) = chars.next() {
        let rest = &narrowed[at..];
        if has_prefix(rest) {
            let digits = rest[2..].bytes().take_while(u8::is_ascii_hexdigit).count();
            let after = &rest[2 + digits..];
            if let Some(stray) = after.chars().next().filter(|c| c.is_ascii_alphabetic() && !has_prefix(after)) {
                return Err(format!("{} is no code point: {stray} is no hexadecimal digit", excerpt(rest, 12)));
            }
            text.push(code_point(&rest[2..2 + digits])?);
            chars.nth(digits);
        } else if !(matches!(narrow, '+' | '◌' | EMPTY) || narrow == '-' && at > 0 && has_prefix(&rest[1..])) {
            text.push(c);
        }
    }
    Ok(text)
}

fn extras(text: &str) -> Result<Extras, String> {
    let mut extras = Extras::default();
    let mut words = text.split_whitespace();
    while let Some(word) = words.next() {
        if let "when" | "not-when" = word {
            let rule = words.next().ok_or(format!("{word} needs the name of a rule"))?;
            extras.context = Some(Context { rule: rule.into(), negated: word == "not-when" });
        } else {
            extras.tags.push(word.into());
        }
    }
    Ok(extras)
}

/// Reads a list of entries. Words in brackets come back as tags; for a variant, the first is its type.
pub fn parse(input: &str) -> Result<Vec<Typed>, String> {
    let mut entries: Vec<Typed> = Vec::new();
    let mut rest = input.trim_start_matches(is_separator);
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        if let Some(close) = [('(', ')'), ('[', ']')].iter().find(|pair| pair.0 == narrow(first)).map(|pair| pair.1) {
            let (inside, after) = after.split_once(|c| narrow(c) == close).ok_or(format!("{first} is not closed"))?;
            let last = entries.last_mut().ok_or(format!("{first} must follow a character"))?;
            if close == ')' {
                let inside: String = inside.chars().map(narrow).collect();
                last.citations =
                    Some(inside.split([',', ' ']).filter(|id| !id.is_empty()).collect::<Vec<_>>().join(",").into());
            } else {
                last.extras = Some(extras(inside)?);
            }
            rest = after;
        } else {
            let end =
                rest.len() - after.trim_start_matches(|c| !is_separator(c) && !matches!(narrow(c), '(' | '[')).len();
            let (word, text) = (&rest[..end], spell(&rest[..end])?);
            if word == text && is_run_of_ideographs(&text) {
                entries.extend(text.chars().map(|c| Typed { text: c.to_string().into(), ..Typed::default() }));
            } else if text.chars().count() > limits::SEQUENCE_LENGTH {
                return Err(format!("a sequence has at most {} code points", limits::SEQUENCE_LENGTH));
            } else if !text.is_empty() || word.starts_with(EMPTY) {
                entries.push(Typed { text: text.into(), ..Typed::default() });
            }
            rest = &rest[end..];
        }
        rest = rest.trim_start_matches(is_separator);
    }
    Ok(entries)
}

fn is_run_of_ideographs(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| script(c) == Script::Han)
}

/// An entry in a form that [`parse`] reads back.
pub fn show(text: &str) -> String {
    let is_plain = !text.chars().any(|c| is_syntax(c) || is_invisible(c) || c == '\'');
    let shown = match text.chars().next() {
        None => return EMPTY.into(),
        Some(_) if single(text).is_none() && is_run_of_ideographs(text) => {
            text.chars().map(String::from).collect::<Vec<_>>().join("+")
        }
        Some(first) if is_mark(first) => format!("◌{text}"),
        Some(_) => text.into(),
    };
    if is_plain && spell(&shown).is_ok_and(|read| read == text) { shown } else { hex(text, "U+", "+") }
}

/// A mention's type, context and tags, as they are typed between brackets.
pub fn show_extras(mention: &Mention) -> String {
    let words = mention.kind().map(String::from).into_iter().chain(mention.context().map(Context::to_string));
    words.chain(mention.tags().iter().map(Entry::to_string)).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn texts(input: &str) -> Vec<Entry> {
        parse(input).unwrap().into_iter().map(|typed| typed.text).collect()
    }

    #[test]
    fn characters_and_hex_mix() {
        assert_eq!(
            texts("团団、U+7cf0 5718，ss 團+體 U+0073-U+0073 - ◌\u{94D}"),
            ["团", "団", "糰", "團", "ss", "團體", "ss", "-", "\u{94D}"]
        );
        assert_eq!(texts("Ｕ＋５７１８ Ａ"), ["團", "Ａ"]);
        assert_eq!(parse("团(1, 3)").unwrap()[0].citations.as_deref(), Some("1,3"));
        assert!(parse("U+D800").is_err() && parse("团(1").is_err() && parse("U+").is_err());
    }

    #[test]
    fn a_letter_typed_for_a_digit_is_an_error_and_no_sequence() {
        assert_eq!(parse("U+561l").unwrap_err(), "U+561l is no code point: l is no hexadecimal digit");
        assert!(parse("U+0O62").is_err());
        assert_eq!(texts("U+0561+l U+0073U+0073"), ["աl", "ss"]);
    }

    proptest! {
        #![proptest_config(crate::engine::testing::seeded(512))]

        #[test]
        fn what_is_shown_reads_back(text in "[-afU+0 ,(團，\u{301}\u{200D}◌]{0,5}") {
            prop_assert_eq!(texts(&show(&text)), [text.as_str()]);
        }
    }
}
