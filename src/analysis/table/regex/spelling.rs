//! Characters and sets of them, as a regular expression writes them.

use itertools::Itertools;

use crate::model::label::class::class;
use crate::model::unicode::properties::{is_mark, is_right_to_left};

/// A mark or a right-to-left letter would change how the expression looks where it is pasted, so it is escaped.
pub fn character(c: char) -> String {
    if c.is_ascii_alphanumeric() || c.is_alphabetic() && !is_mark(c) && !is_right_to_left(c) && class(c).is_usable() {
        c.into()
    } else if c <= '\u{FFFF}' {
        format!("\\u{:04X}", c as u32)
    } else {
        format!("\\u{{{:X}}}", c as u32)
    }
}

pub fn text(text: &str) -> String {
    text.chars().map(character).collect()
}

fn bracketed(runs: &[&[char]]) -> String {
    let run = |run: &&[char]| match run {
        [first, _, .., last] => format!("{}-{}", character(*first), character(*last)),
        _ => run.iter().copied().map(character).collect(),
    };
    runs.iter().map(run).join("")
}

/// Exactly `members`, which are in order and not empty.
pub fn exact_set(members: &[char]) -> String {
    match members {
        [only] => character(*only),
        _ => format!("[{}]", bracketed(&Vec::from_iter(members.chunk_by(|one, next| *one as u32 + 1 == *next as u32)))),
    }
}

/// A set that is right for the characters of `all`, which are in order. No label has another, so a range may span them.
pub fn set_among(all: &[char], is_member: impl Fn(char) -> bool) -> String {
    let runs = all.chunk_by(|one, next| is_member(*one) == is_member(*next));
    let (inside, outside): (Vec<&[char]>, Vec<&[char]>) = runs.partition(|run| is_member(run[0]));
    match (&inside[..], &outside[..]) {
        ([], _) => "[]".into(),
        (_, []) => ".".into(),
        ([[only]], _) => character(*only),
        _ if inside.len() <= outside.len() => format!("[{}]", bracketed(&inside)),
        _ => format!("[^{}]", bracketed(&outside)),
    }
}

/// One atom that matches any of `options`.
pub fn either(options: impl IntoIterator<Item = String>) -> String {
    format!("(?:{})", options.into_iter().reduce(|all, next| all + "|" + &next).unwrap_or("[]".into()))
}
