//! Short labels on both sides of some rules.

use rustc_hash::FxHashSet;

use super::combinations::extended;
use super::patterns::texts_matching;
use crate::model::label::class::class;
use crate::model::table::pattern::Pattern;
use crate::model::table::{Row, Table};
use crate::model::unicode::properties::{is_mark, script_of};
use crate::model::unicode::single;

/// Entries that the rules are about. Two plain ones are combined with them.
const MOST_TELLING: usize = 5;
/// Parts of the rules that are looked at for letters.
const MOST_PARTS: usize = 200;

pub struct AroundRules<'t> {
    /// The entries that the rules are about.
    pub telling: Vec<&'t str>,
    /// Shortest first, each once. IDNA may refuse some.
    pub labels: Vec<String>,
}

/// Whether the entry of `row` may stand in a label, as far as the row alone tells.
pub fn is_usable(table: &Table, row: &Row) -> bool {
    !row.entry().is_empty() && row.entry().chars().all(|c| class(c).is_usable()) && !table.is_outsider(row)
}

/// One of the first entries, without a context if there is one, since that shows another rule by itself.
pub fn plainest<'t>(table: &Table, rows: impl Iterator<Item = &'t Row>) -> Option<&'t str> {
    rows.filter(|row| is_usable(table, row)).take(40).min_by_key(|row| row.valid.context().is_some()).map(Row::entry)
}

/// The first parts of `patterns`, with those of the rules that they name.
fn parts_of<'p>(patterns: &[&'p Pattern]) -> Vec<&'p Pattern> {
    let mut parts = patterns.to_vec();
    let mut next = 0;
    while next < parts.len().min(MOST_PARTS) {
        parts.extend(parts[next].parts());
        next += 1;
    }
    parts.truncate(MOST_PARTS);
    parts
}

/// `entries`, and one more for each thing that the rules tell apart.
fn telling_entries<'t>(table: &'t Table, mut entries: Vec<&'t str>, parts: &[&Pattern]) -> Vec<&'t str> {
    for part in parts {
        match part {
            Pattern::Class(class) => {
                let members = table.slots().iter().zip(table.rows()).filter(|(slot, _)| {
                    slot.single.is_some_and(|c| class.members.contains(c) && (c != '-' || class.members.size() == 1))
                });
                entries.extend(plainest(table, members.map(|(_, row)| &**row)));
            }
            Pattern::Literal(text) => {
                entries.extend(text.char_indices().flat_map(|(at, _)| table.prefixes(&text[at..])).map(Row::entry))
            }
            _ => {}
        }
    }
    let mut seen = FxHashSet::default();
    entries.retain(|entry| seen.insert(*entry));
    entries.truncate(MOST_TELLING);
    entries
}

/// Letters of the same script that stand by themselves: one that no class of the rules holds, and any.
fn plain_entries<'t>(table: &'t Table, telling: &[&str], parts: &[&Pattern]) -> Vec<&'t str> {
    let scripts: Vec<_> = telling
        .iter()
        .filter(|entry| entry.starts_with(|c: char| c.is_alphabetic() || is_mark(c)))
        .map(|entry| script_of(entry))
        .collect();
    let is_plain = |row: &&Row| {
        single(row.entry()).is_some_and(|c| c.is_alphabetic() && !is_mark(c))
            && row.valid.context().is_none()
            && !telling.contains(&row.entry())
            && !table.is_outsider(row)
    };
    let of_script = table.entries().filter(|row| scripts.contains(&script_of(row.entry()))).filter(is_plain).take(300);
    let plain: Vec<&str> = of_script.chain(table.entries().filter(is_plain).take(300)).map(Row::entry).collect();
    let is_apart = |entry: &&&str| {
        !parts
            .iter()
            .any(|part| matches!(part, Pattern::Class(class) if entry.chars().all(|c| class.members.contains(c))))
    };
    let mut entries = Vec::from_iter(plain.first().into_iter().chain(plain.iter().find(is_apart)).copied());
    entries.dedup();
    entries
}

/// Runs of `letter` on both sides of each count in the rules.
fn runs(letter: &str, parts: &[&Pattern]) -> Vec<String> {
    let mut runs = Vec::new();
    for part in parts {
        if let Pattern::Repeat { min, max, .. } = part {
            let counts = [Some(*min), *max].into_iter().flatten().filter(|count| (2..=64).contains(count));
            runs.extend(
                counts.flat_map(|count| [count - 1, count, count + 1]).map(|count| letter.repeat(count as usize)),
            );
        }
    }
    runs
}

impl<'t> AroundRules<'t> {
    /// `entries` are known to bear on the rules. The first stands for their anchor.
    pub fn of(table: &'t Table, patterns: &[&Pattern], entries: Vec<&'t str>) -> Self {
        let parts = parts_of(patterns);
        let telling = telling_entries(table, entries, &parts);
        let letters = [plain_entries(table, &telling, &parts), telling.clone()].concat();
        let mut labels = extended(&[String::new()], &letters);
        let pairs = extended(&labels, &letters);
        labels.extend([extended(&pairs, &letters), pairs].concat());
        let chars = Vec::from_iter(letters.iter().flat_map(|letter| letter.chars()));
        let filler = letters.first().copied().unwrap_or_default();
        for pattern in patterns.iter().take(4) {
            for text in texts_matching(pattern, &chars, telling.first().unwrap_or(&filler)) {
                labels.extend([format!("{filler}{text}"), format!("{filler}{text}{filler}"), text]);
            }
        }
        labels.extend(runs(filler, &parts));
        let mut seen = FxHashSet::default();
        labels.retain(|label| seen.insert(label.clone()));
        labels.sort_by_key(|label| label.chars().count());
        Self { telling, labels }
    }
}
