//! Taking back one of the changes to a row, and leaving the others.

use super::rows::reverted;
use crate::model::table::{Change, Column, Mention, Row, Table};
use crate::model::unicode::display::describe;

/// What takes back one change.
#[derive(Debug, Clone)]
pub struct Reversal {
    pub title: String,
    /// The variant that it is about, if it is about one.
    pub variant: Option<String>,
    pub change: Change,
}

fn mappings<'r>(row: &'r Row, column: Column, text: &str) -> Vec<&'r Mention> {
    row.cell(column).filter(|link| link.text == text).collect()
}

fn of_variant(former: &Row, present: &Row, column: Column, text: &str) -> Option<Reversal> {
    let [before, now] = [former, present].map(|row| mappings(row, column, text));
    if before.len() == now.len() && before.iter().all(|old| now.iter().any(|new| new.same_as(old))) {
        return None;
    }
    let what = format!("the {}variant {}", if column == Column::Variants { "" } else { "preferred " }, describe(text));
    let title = match (before.is_empty(), now.is_empty()) {
        (true, _) => format!("Remove {what} again"),
        (_, true) => format!("Bring back {what}"),
        _ => format!("Give {what} its former type and context"),
    };
    let mut cell: Vec<Mention> = present.cell(column).filter(|link| link.text != text).cloned().collect();
    let place = [present, former].iter().find_map(|row| row.cell(column).position(|link| link.text == text))?;
    let place = place.min(cell.len());
    cell.splice(place..place, before.into_iter().cloned());
    Some(Reversal { title, variant: Some(text.into()), change: Change::SetCell(present.entry().into(), column, cell) })
}

/// One for each way in which the row of `entry` differs from that in `old`. A row that came or went has none.
pub fn reversals(entry: &str, old: &Table, new: &Table) -> Vec<Reversal> {
    let (Some(Change::ReplaceRow(key, former)), Some(present)) = (reverted(entry, old, new).pop(), new.row(entry))
    else {
        return Vec::new();
    };
    let mut variants = Vec::from_iter(former.links().chain(present.links()).map(|link| (link.column, &link.text)));
    variants.sort();
    variants.dedup();
    let mut reversals =
        Vec::from_iter(variants.into_iter().filter_map(|(column, text)| of_variant(&former, present, column, text)));
    let of_entry = |title: &str, change| Reversal { title: title.into(), variant: None, change };
    if former.valid.tags() != present.valid.tags() {
        reversals
            .push(of_entry("Give the entry its former tags", Change::SetTags(key.clone(), former.valid.tags().into())));
    }
    if former.valid.context() != present.valid.context() {
        reversals.push(of_entry(
            "Give the entry its former context",
            Change::SetContext(key, former.valid.context().cloned()),
        ));
    }
    reversals
}
