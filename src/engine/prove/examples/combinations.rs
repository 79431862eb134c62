//! Labels that are put together from a few entries, or from other labels.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::engine::automata::{Letters, Terms};
use crate::engine::prove::answer::Example;
use crate::model::table::usage::{Usage, Use};
use crate::model::table::{Entry, Row, Table};
use crate::model::unicode::properties::script_of;
use crate::model::unicode::single;

/// Labels that one extension gives at most.
const MOST_EXTENDED: usize = 4_000;
/// Types of variants whose pairs are made.
const MOST_TYPES: usize = 24;

/// Each of `labels` with each of `letters` after it.
pub fn extended(labels: &[String], letters: &[&str]) -> Vec<String> {
    let all = labels.iter().flat_map(|start| letters.iter().map(move |last| format!("{start}{last}")));
    all.take(MOST_EXTENDED).collect()
}

/// `label` with one character left out, or replaced by one of `letters`.
pub fn one_edit_from<'a>(label: &'a str, letters: &'a [&str]) -> impl Iterator<Item = String> + 'a {
    let places = label.char_indices().map(|(at, c)| (&label[..at], &label[at + c.len_utf8()..]));
    places.flat_map(|(before, after)| letters.iter().chain([&""]).map(move |letter| [before, letter, after].concat()))
}

/// The texts in which `first` and `second` overlap by some of their characters.
pub fn overlaps<'a>(first: &'a str, second: &'a str) -> impl Iterator<Item = String> + 'a {
    let starts = first.char_indices().skip(1).map(|(at, _)| at);
    starts.filter(|&at| second.starts_with(&first[at..])).map(move |at| [&first[..at], second].concat())
}

/// Labels of one or two entries, with a variant for each type and for each pair of types.
pub fn with_each_pair_of_types(table: &Table, usage: &Usage) -> Vec<Example> {
    let mapping = |(kind, usage): (&&Entry, &Use)| {
        let row = &table.rows()[usage.first_row];
        Some((row.entry(), row.links().find(|link| link.kind() == Some(kind))?.text.as_str()))
    };
    let mappings: Vec<(&str, &str)> = usage.kinds.iter().filter_map(mapping).take(MOST_TYPES).collect();
    let mut examples = Vec::new();
    for (next, its_replacement) in [&("", "")].into_iter().chain(&mappings) {
        for (entry, replacement) in &mappings {
            examples
                .push(Example { label: [*entry, next].concat(), variant: [*replacement, its_replacement].concat() });
        }
    }
    examples
}

/// One entry of each kind that the rules and the types of variants can tell apart.
pub fn entry_of_each_kind<'t>(table: &'t Table) -> Vec<&'t str> {
    let mut terms = Terms::default();
    let rules: Vec<_> = table
        .rules
        .patterns
        .values()
        .chain(table.zone_rules.patterns.values())
        .map(|rule| terms.rule(&rule.value))
        .collect();
    let letters: Letters = table.repertoire().filter_map(|row| single(row.entry())).collect();
    let classes = letters.classes(&terms, &terms.sets_of(rules));
    let is_tiny = letters.chars().len() <= 5;
    let mut seen = FxHashSet::default();
    let is_new = |row: &&'t Row| {
        let Some(position) = single(row.entry()).and_then(|c| letters.position(c)) else { return false };
        let links: BTreeSet<_> =
            row.links().map(|link| (link.text == row.valid.text, link.column, link.kind(), link.context())).collect();
        seen.insert((classes[position], row.valid.context(), links, script_of(row.entry()))) || is_tiny
    };
    table.repertoire().filter(is_new).map(Row::entry).collect()
}
