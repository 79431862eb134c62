//! The ages and names of the characters that are newer than the crates which know those of the others.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use super::{CharSet, from_hex, set_of};

const DATA: &str = include_str!("../../../data/recent-characters.txt");

fn entries() -> impl Iterator<Item = (&'static str, &'static str)> {
    DATA.lines().filter_map(|line| line.split_once(' '))
}

/// The characters that came with `version`, such as `17.0`, if it is one of those.
pub fn added_in(version: &str) -> Option<CharSet> {
    let (_, listed) = entries().find(|(key, _)| *key == version)?;
    Some(set_of(listed.split(' ').filter_map(range).map(|range| *range.start() as u32..=*range.end() as u32)))
}

fn range(text: &str) -> Option<RangeInclusive<char>> {
    let (first, last) = text.split_once('-')?;
    Some(from_hex(first)?..=from_hex(last)?)
}

/// In the order of the code points.
pub fn names() -> &'static [(char, &'static str)] {
    static NAMES: OnceLock<Vec<(char, &str)>> = OnceLock::new();
    NAMES.get_or_init(|| entries().filter_map(|(key, name)| Some((from_hex(key)?, name))).collect())
}

pub fn name(c: char) -> Option<String> {
    static PREFIXES: OnceLock<Vec<(RangeInclusive<char>, &str)>> = OnceLock::new();
    if let Ok(place) = names().binary_search_by_key(&c, |(c, _)| *c) {
        return Some(names()[place].1.into());
    }
    let prefixes = PREFIXES.get_or_init(|| entries().filter_map(|(key, prefix)| Some((range(key)?, prefix))).collect());
    prefixes.iter().find(|(range, _)| range.contains(&c)).map(|(_, prefix)| format!("{prefix}{:04X}", c as u32))
}
