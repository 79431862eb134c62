//! Differences that no label can feel: order, spelling, comments, references and the header.

use std::collections::BTreeSet;

use super::RowChange;
use crate::format::Document;
use crate::table::{Row, Table};
use crate::unicode::display::{counted, excerpt};

fn pair_changes(what: &str, old: Vec<(String, &str)>, new: Vec<(String, &str)>) -> Vec<String> {
    let keys: BTreeSet<&String> = old.iter().chain(&new).map(|(key, _)| key).collect();
    let values = |pairs: &[(String, &str)], key: &str| {
        pairs.iter().filter(|(own, _)| own == key).map(|(_, value)| *value).collect::<Vec<_>>().join(", ")
    };
    let differing =
        keys.into_iter().map(|key| (key, values(&old, key), values(&new, key))).filter(|(_, old, new)| old != new);
    let told = |(key, old, new): (&String, String, String)| match (excerpt(&old, 80), excerpt(&new, 80)) {
        (old, new) if old.is_empty() => format!("{what} {key} added: {new}"),
        (old, new) if new.is_empty() => format!("{what} {key} removed: {old}"),
        (old, new) => format!("{what} {key}: {old} → {new}"),
    };
    differing.map(told).collect()
}

/// `tables` are the documents' tables in common terms.
pub fn changes(documents: [&Document; 2], tables: [&Table; 2], rows: &[RowChange]) -> Vec<String> {
    let [old, new] = tables;
    let mut notes = Vec::new();
    let is_same_format = documents[0].format() == documents[1].format();
    if !is_same_format {
        notes.push(format!("format: {} → {}", documents[0].format().title(), documents[1].format().title()));
    }
    let [before, after] =
        tables.map(|table| table.meta.fields.iter().map(|field| (field.key.clone(), field.value.as_str())).collect());
    notes.extend(pair_changes("header", before, after));
    notes.extend((old.meta.prose != new.meta.prose).then(|| "the header's text differs".to_owned()));
    let [before, after] = tables
        .map(|table| table.meta.references.iter().map(|own| (own.id.to_string(), own.description.as_str())).collect());
    notes.extend(pair_changes("reference", before, after));

    let (mut comments, mut citations, mut spellings, mut is_reordered, mut last) = (0, 0, 0, false, None);
    for (index, row) in new.rows().iter().enumerate() {
        let Some(twin) = old.index_of(row.entry()).filter(|_| !new.is_duplicate(index)) else { continue };
        let former: &Row = &old.rows()[twin];
        is_reordered |= last.replace(twin) > Some(twin);
        if rows.binary_search_by(|change| change.entry.as_str().cmp(row.entry())).is_ok() {
            continue;
        }
        let cites_otherwise = |own: &crate::table::Mention| {
            former.mentions().any(|other| other.repeats(own) && other.citations != own.citations)
        };
        let written = |side: usize, index: usize| documents[side].source().slice(tables[side].row_span(index));
        if former.comment() != row.comment() {
            comments += 1;
        } else if row.mentions().any(cites_otherwise) {
            citations += 1;
        } else if is_same_format && written(0, twin) != written(1, index) {
            spellings += 1;
        }
    }
    notes.extend(is_reordered.then(|| "the rows are in another order".to_owned()));
    let tallies = [
        (comments, "with another comment"),
        (citations, "citing other references"),
        (spellings, "spelled or laid out differently"),
    ];
    notes.extend(
        tallies
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!("{} {what}", counted(count, "row"))),
    );
    notes
}
