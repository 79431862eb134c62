//! What a row means, apart from order, spelling, comments and references.

use std::collections::BTreeSet;

use super::rules::{Context, Derivation, INVALID};
use super::{Column, Entry, Mention, Model, Row, Table};

/// Two rows for one entry with equal meanings give every label the same package.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Meaning<'t> {
    /// The preferred variants of each column; none if the entry prefers itself throughout.
    pub preferred: Vec<Vec<&'t str>>,
    /// Each character variant with its type and context. In a text table, the entry itself is always one.
    pub variants: Vec<(&'t str, Option<&'t str>, Option<&'t Context>)>,
    pub context: Option<&'t Context>,
    /// The tags that some rule depends on.
    pub tags: Vec<&'t Entry>,
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

impl Table {
    /// The character variants of `row`. With four columns, the preferred ones count too.
    pub fn variants<'r>(&self, row: &'r Row) -> impl Iterator<Item = &'r Mention> + Clone + use<'r> {
        let all_columns = self.preferred_columns() > 1;
        row.links().filter(move |mention| all_columns || mention.column == Column::Variants)
    }

    /// The character variants of `row` other than its entry.
    pub fn other_variants<'r>(&self, row: &'r Row) -> impl Iterator<Item = &'r Mention> + Clone + use<'r> {
        self.variants(row).filter(|mention| !mention.is(row.entry()))
    }

    /// The preferred variants of `row` that the first column cannot spell.
    pub fn unspelled_preferred<'r>(&'r self, row: &'r Row) -> impl Iterator<Item = &'r Mention> {
        let is_other_preferred = |link: &&Mention| link.column != Column::Variants && !link.is(row.entry());
        row.links().filter(is_other_preferred).filter(|link| !self.spells(&link.text))
    }

    /// Whether a ruleset lists `row` only as the target of variants: its reflexive type makes labels invalid.
    pub fn is_outsider(&self, row: &Row) -> bool {
        let always_applies = |link: &&Mention| link.is(row.entry()) && link.context().is_none();
        self.has_variant_types()
            && row.links().filter(always_applies).filter(|link| link.kind().is_some()).any(|link| {
                let mut derivation = Derivation::default();
                derivation.record(link.kind());
                self.rules.dispose(None, &derivation).0 == INVALID
            })
    }

    /// The rows whose entries labels may hold.
    pub fn repertoire(&self) -> impl Iterator<Item = &Row> + Clone {
        self.entries().filter(|row| !row.entry().is_empty() && !self.is_outsider(row))
    }

    /// The rows of the entries that stand anywhere in `label`.
    pub fn rows_within<'t>(&'t self, label: &'t str) -> impl Iterator<Item = &'t Row> {
        label.char_indices().flat_map(move |(at, _)| self.prefixes(&label[at..]))
    }

    pub fn meaning<'r>(&self, row: &'r Row) -> Meaning<'r> {
        let mut preferred: Vec<Vec<&str>> = Vec::new();
        if row.links().any(|mention| mention.column != Column::Variants && !mention.is(row.entry())) {
            preferred.extend((0..self.preferred_columns()).map(|column| sorted(row.preferred(column))));
            preferred.dedup();
        }
        let telling = self.variants(row).filter(|mention| !mention.is(row.entry()) || self.model == Model::Actions);
        Meaning {
            preferred,
            variants: sorted(telling.map(|mention| (mention.text.as_str(), mention.kind(), mention.context()))),
            context: row.valid.context(),
            tags: sorted(row.valid.tags().iter().filter(|tag| self.rules.used_tags.contains(*tag))),
        }
    }

    /// Whether the row at `index` means what `other` says of its entry.
    pub fn agrees_at(&self, index: usize, other: &Table) -> bool {
        let slot = self.slots[index];
        let twin = slot.single.map_or_else(|| other.index_of(self.rows[index].entry()), |c| other.index_of_char(c));
        twin.is_some_and(|twin| {
            let is_shared = slot.serial == other.slots[twin].serial && self.duplicates + other.duplicates == 0;
            let own = || self.row(self.rows[index].entry()).map(|row| self.meaning(row));
            is_shared || own() == Some(other.meaning(other.merged_row(twin)))
        })
    }

    /// Whether both tables have the same entries with the same meanings.
    pub fn has_rows_of(&self, other: &Table) -> bool {
        self.entry_count() == other.entry_count() && (0..self.rows.len()).all(|index| self.agrees_at(index, other))
    }

    /// `entry`, its variants, their variants and so on.
    pub fn closure<'t>(&'t self, entry: &'t str) -> BTreeSet<&'t str> {
        let mut found = BTreeSet::from([entry]);
        let mut pending = vec![entry];
        while let Some(next) = pending.pop() {
            let variants = self.row(next).into_iter().flat_map(|row| self.variants(row));
            pending.extend(variants.map(|mention| mention.text.as_str()).filter(|text| found.insert(text)));
        }
        found
    }
}
