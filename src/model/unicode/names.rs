//! Unicode character names, in both directions.

use std::sync::OnceLock;

use super::recent;

fn formal_name(c: char) -> Option<String> {
    unicode_names2::name(c).map(|name| name.to_string()).or_else(|| recent::name(c))
}

/// A character whose name is not known is described by its category, in angle brackets.
pub fn name(c: char) -> String {
    formal_name(c).unwrap_or_else(|| format!("<{}>", super::properties::category_name(c).to_lowercase()))
}

/// The names of a sequence's characters, joined.
pub fn names(text: &str) -> String {
    text.chars().map(name).collect::<Vec<_>>().join(" + ")
}

/// The character whose formal name is exactly `text`, letter case aside.
pub fn named(text: &str) -> Option<char> {
    let plausible = text.len() <= 88 && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b" -".contains(&byte));
    // The crate panics on a leading hyphen.
    let plausible = plausible && text.starts_with(|c: char| c.is_ascii_alphabetic());
    let listed = || recent::names().iter().find(|(_, name)| name.eq_ignore_ascii_case(text)).map(|(c, _)| *c);
    let found = plausible.then(|| unicode_names2::character(text).or_else(listed))??;
    name(found).eq_ignore_ascii_case(text).then_some(found)
}

/// Whether every word of the upper-case `query` starts a word of `name`.
pub fn matches(name: &str, query: &str) -> bool {
    query.split_whitespace().all(|wanted| name.split([' ', '-']).any(|word| word.starts_with(wanted)))
}

/// Every name that is not just a code point spelled out. Slow at first: call it early on a spare thread.
pub fn index() -> &'static [(char, String)] {
    static INDEX: OnceLock<Vec<(char, String)>> = OnceLock::new();
    INDEX.get_or_init(|| {
        let chars = ('\0'..'\u{3400}').chain('\u{A000}'..'\u{20000}');
        chars.filter_map(|c| Some((c, formal_name(c)?))).collect()
    })
}

/// The characters whose names hold the words of `query`, best first: whole words, lower case, short names.
pub fn search(query: &str, limit: usize) -> Vec<char> {
    let query = query.to_ascii_uppercase().replace('-', " ");
    let Some(longest) = query.split_whitespace().max_by_key(|word| word.len()) else { return Vec::new() };
    let finder = memchr::memmem::Finder::new(longest);
    let found = index().iter().filter(|(_, name)| finder.find(name.as_bytes()).is_some() && matches(name, &query));
    let mut ranked: Vec<_> = found
        .map(|(c, name)| {
            let partial = query.split_whitespace().filter(|wanted| !name.split([' ', '-']).any(|word| word == *wanted));
            (partial.count(), c.is_uppercase(), name.len(), *c)
        })
        .collect();
    ranked.sort_unstable();
    ranked.into_iter().take(limit).map(|(.., c)| c).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn search_puts_the_plain_lower_case_letter_first() {
        assert_eq!(search("a ogonek", 2), ['ą', 'Ą']);
        assert!(search("", 5).is_empty());
    }

    #[test]
    fn the_newest_characters_have_names() {
        let (c, newest) = recent::names()[0];
        assert_eq!((name(c).as_str(), named(newest)), (newest, Some(c)));
        let current = crate::model::unicode::age::UnicodeVersion::CURRENT;
        assert_eq!(crate::model::unicode::age::age(c), Some(current));
        assert!(recent::added_in(&current.to_string()).unwrap().iter_chars().all(|c| formal_name(c).is_some()));
    }

    #[test]
    fn only_formal_names_are_recognised() {
        assert_eq!(named("latin small letter a"), Some('a'));
        assert_eq!(named("CJK UNIFIED IDEOGRAPH-5718"), Some('團'));
        assert_eq!(named("a note"), None);
    }
}
