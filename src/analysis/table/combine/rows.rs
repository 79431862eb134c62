//! Combining the rows that several tables have for each entry.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::table::rules::Context;
use crate::model::table::{Column, Entry, Extras, Mention, Row, Table};
use crate::model::unicode::display::{describe, glyph, glyphs};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Union,
    Intersection,
}

impl Operation {
    pub const ALL: [Self; 2] = [Self::Union, Self::Intersection];

    pub fn name(self) -> &'static str {
        match self {
            Self::Union => "union",
            Self::Intersection => "intersection",
        }
    }

    /// Whether the result has what `count` of `total` tables have.
    pub(super) fn keeps(self, count: usize, total: usize) -> bool {
        if self == Self::Union { count > 0 } else { count == total }
    }
}

/// A table, with what its references and rules are called in the result.
pub struct InputTable<'t> {
    pub table: &'t Table,
    pub ids: BTreeMap<Entry, Entry>,
    pub names: BTreeMap<Entry, Entry>,
}

impl InputTable<'_> {
    fn translated(&self, mention: &Mention) -> Mention {
        let renamed = |context: &Context| Context {
            rule: self.names.get(&context.rule).unwrap_or(&context.rule).clone(),
            ..context.clone()
        };
        let mut translated =
            mention.copied(mention.column, &mention.text).citing("").with_context(mention.context().map(renamed));
        mention.cited().filter_map(|id| self.ids.get(id)).for_each(|id| translated.cite(id));
        translated
    }
}

/// One table's row, in the result's terms.
struct RowVersion<'t> {
    table: &'t Table,
    row: Row,
    is_outsider: bool,
}

fn merge_entry(versions: &[&RowVersion], operation: Operation, conflicts: &mut Vec<String>) -> Mention {
    let first = versions[0];
    let mut valid = first.row.valid.clone();
    // What is in both tables must meet the contexts of both.
    let counted: Vec<&&RowVersion> = versions
        .iter()
        .filter(|version| operation == Operation::Union || version.row.valid.context().is_some())
        .collect();
    let context = counted.first().and_then(|version| version.row.valid.context());
    if let Some(other) = counted.iter().find(|version| version.row.valid.context() != context) {
        let [one, another] = [counted[0], other].map(|version| {
            format!(
                "{} in {}",
                version.row.valid.context().map_or("no context".into(), Context::to_string),
                version.table.name
            )
        });
        conflicts.push(format!("{} has {one}, and {another}", describe(first.row.entry())));
    }
    let tags: BTreeSet<&Entry> = versions.iter().flat_map(|version| version.row.valid.tags()).collect();
    versions.iter().flat_map(|version| version.row.valid.cited()).for_each(|id| valid.cite(id));
    valid.with_extras(Extras { kind: None, context: context.cloned(), tags: tags.into_iter().cloned().collect() })
}

/// The first table that has columns for preferred variants decides on them.
fn preferred(versions: &[&RowVersion], operation: Operation, conflicts: &mut Vec<String>) -> Vec<Mention> {
    let mut with_columns = versions.iter().filter(|version| version.table.preferred_columns() > 0);
    let Some(first) = with_columns.next() else { return Vec::new() };
    // A table without such columns prefers no variant, so an intersection with it has none.
    if operation == Operation::Intersection && versions.iter().any(|version| version.table.preferred_columns() == 0) {
        return Vec::new();
    }
    let choices = |version: &RowVersion| {
        version.table.meaning(&version.row).preferred.concat().into_iter().map(String::from).collect::<Vec<_>>()
    };
    if let Some(other) = with_columns.find(|other| choices(other) != choices(first)) {
        let [one, another] = [first, other].map(|version| {
            let listed = choices(version);
            format!("{} in {}", if listed.is_empty() { "itself".into() } else { glyphs(listed) }, version.table.name)
        });
        conflicts.push(format!("{} prefers {one}, and {another}", describe(first.row.entry())));
    }
    first.row.links().filter(|link| link.column != Column::Variants).cloned().collect()
}

fn merge_row(versions: &[RowVersion], operation: Operation, conflicts: &mut Vec<String>) -> Row {
    // In a union, an entry of any table is an entry. In an intersection, it must be one of all.
    let is_outsider = !operation.keeps(versions.iter().filter(|version| !version.is_outsider).count(), versions.len());
    let deciding: Vec<&RowVersion> = versions.iter().filter(|version| version.is_outsider == is_outsider).collect();
    let mut row = Row::new(merge_entry(&deciding, operation, conflicts));
    row.set_comment(
        deciding.iter().map(|version| version.row.comment()).find(|comment| !comment.is_empty()).unwrap_or(""),
    );
    row.others = preferred(&deciding, operation, conflicts);
    for version in versions {
        for link in version.row.cell(Column::Variants) {
            let is_reflexive = link.text == row.valid.text;
            let decides = version.is_outsider == is_outsider;
            let is_as_wide = |other: &Mention| other.context().is_none() || other.context() == link.context();
            let has_link = |other: &&RowVersion| {
                other.table.variants(&other.row).any(|other| other.text == link.text && is_as_wide(other))
            };
            let count = versions.iter().filter(has_link).count();
            let is_kept = if is_reflexive { decides } else { operation.keeps(count, versions.len()) };
            if !is_kept {
                continue;
            }
            let rival = row.others.iter().find(|known| known.repeats(link) && known.kind() != link.kind());
            if let Some(rival) = rival.filter(|_| decides) {
                let [one, another] = [rival, link].map(|mention| mention.kind().unwrap_or("no type"));
                conflicts.push(format!(
                    "{} has the variant {} as {one}, but as {another} in {}",
                    describe(row.entry()),
                    glyph(&link.text),
                    version.table.name
                ));
            }
            row.add(link.clone());
        }
    }
    row
}

/// In code point order.
pub fn merged(sources: &[InputTable], operation: Operation, conflicts: &mut Vec<String>) -> Vec<Row> {
    let mut by_entry: BTreeMap<&str, Vec<RowVersion>> = BTreeMap::new();
    for source in sources {
        for old in source.table.entries() {
            let others = old.links().map(|link| source.translated(link)).collect();
            let row = Row { others, comment: old.comment.clone(), ..Row::new(source.translated(&old.valid)) };
            by_entry.entry(old.entry()).or_default().push(RowVersion {
                table: source.table,
                row,
                is_outsider: source.table.is_outsider(old),
            });
        }
    }
    by_entry.retain(|_, versions| operation.keeps(versions.len(), sources.len()));
    for versions in by_entry.values_mut() {
        versions.sort_by_key(|version| version.is_outsider);
    }
    by_entry.values().map(|versions| merge_row(versions, operation, conflicts)).collect()
}
