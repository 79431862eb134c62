//! Differences in how a table is written down: its format, the order of its rows, and their spelling.

use super::annotations::Annotation;
use super::rows::RowChange;
use crate::format::Document;
use crate::model::table::Table;
use crate::model::unicode::display::counted;

/// `tables` are the documents' tables in common terms.
pub fn changes(
    documents: [&Document; 2],
    tables: [&Table; 2],
    rows: &[RowChange],
    annotations: &[Annotation],
) -> Vec<String> {
    let [old, new] = tables;
    let mut notes = Vec::new();
    let is_same_format = documents[0].format() == documents[1].format();
    if !is_same_format {
        notes.push(format!("format: {} → {}", documents[0].format().title(), documents[1].format().title()));
    }
    let annotated = rustc_hash::FxHashSet::from_iter(annotations.iter().map(|annotation| annotation.entry.as_str()));
    let written = |side: usize, index: usize| documents[side].source().slice(tables[side].row_span(index));
    let (mut spellings, mut is_reordered, mut last) = (0, false, None);
    for (index, row) in new.rows().iter().enumerate() {
        let Some(twin) = old.index_of(row.entry()).filter(|_| !new.is_duplicate(index)) else { continue };
        is_reordered |= last.replace(twin) > Some(twin);
        let is_told = || {
            annotated.contains(row.entry())
                || rows.binary_search_by(|change| change.entry.as_str().cmp(row.entry())).is_ok()
        };
        if is_same_format && written(0, twin) != written(1, index) && !is_told() {
            spellings += 1;
        }
    }
    notes.extend(is_reordered.then(|| "the rows are in another order".to_owned()));
    notes.extend((spellings > 0).then(|| format!("{} spelled or laid out differently", counted(spellings, "row"))));
    notes
}
