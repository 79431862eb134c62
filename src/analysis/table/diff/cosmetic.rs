//! Differences that no label can feel: order, spelling, comments, references and the header.

use std::collections::BTreeMap;

use super::RowChange;
use crate::format::Document;
use crate::model::table::{Row, Table};
use crate::model::unicode::display::{counted, differing_parts};

fn pair_changes(what: &str, old: Vec<(String, &str)>, new: Vec<(String, &str)>) -> Vec<String> {
    let mut by_key: BTreeMap<String, [Vec<&str>; 2]> = BTreeMap::new();
    for (side, pairs) in [old, new].into_iter().enumerate() {
        for (key, value) in pairs {
            by_key.entry(key).or_default()[side].push(value);
        }
    }
    let mut notes = Vec::new();
    for (key, [old, new]) in by_key.into_iter().filter(|(_, [old, new])| old != new) {
        notes.push(match differing_parts(&old.join(", "), &new.join(", ")) {
            [old, new] if old.is_empty() => format!("{what} {key} added: {new}"),
            [old, new] if new.is_empty() => format!("{what} {key} removed: {old}"),
            [old, new] => format!("{what} {key}: {old} → {new}"),
        });
    }
    notes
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
    if old.meta.prose != new.meta.prose {
        let [before, after] = differing_parts(&old.meta.prose.join(" "), &new.meta.prose.join(" "));
        notes.push(format!("the header's text differs: \"{before}\" → \"{after}\""));
    }
    let [before, after] = tables.map(|table| {
        table
            .meta
            .references
            .iter()
            .map(|reference| (reference.id.to_string(), reference.description.as_str()))
            .collect()
    });
    notes.extend(pair_changes("reference", before, after));

    let (mut comments, mut citations, mut spellings, mut is_reordered, mut last) = (0, 0, 0, false, None);
    for (index, row) in new.rows().iter().enumerate() {
        let Some(twin) = old.index_of(row.entry()).filter(|_| !new.is_duplicate(index)) else { continue };
        let former: &Row = &old.rows()[twin];
        is_reordered |= last.replace(twin) > Some(twin);
        if rows.binary_search_by(|change| change.entry.as_str().cmp(row.entry())).is_ok() {
            continue;
        }
        let cites_otherwise = || {
            let mut cited = rustc_hash::FxHashMap::default();
            cited.extend(
                former
                    .mentions()
                    .map(|mention| ((&mention.text, mention.column, mention.context()), &mention.citations)),
            );
            row.mentions().any(|mention| {
                cited
                    .get(&(&mention.text, mention.column, mention.context()))
                    .is_some_and(|&former| *former != mention.citations)
            })
        };
        let written = |side: usize, index: usize| documents[side].source().slice(tables[side].row_span(index));
        if former.comment() != row.comment() {
            comments += 1;
        } else if is_same_format && written(0, twin) == written(1, index) {
            continue;
        } else if cites_otherwise() {
            citations += 1;
        } else if is_same_format {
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
