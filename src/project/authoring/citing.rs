//! Citing sources, which are known by their descriptions.

use crate::model::table::{Change, Column, Entry, Mention, Table};

fn revising(table: &Table, entries: &[Entry], revise: impl Fn(&mut Mention)) -> Vec<Change> {
    let change = |index: usize| {
        let mut valid = table.rows()[index].valid.clone();
        revise(&mut valid);
        Change::SetCell(table.key_of(index), Column::Valid, vec![valid])
    };
    entries.iter().filter_map(|entry| table.index_of(entry)).map(change).collect()
}

/// Makes each of `entries` cite the reference `id` too.
pub fn citing(table: &Table, entries: &[Entry], id: &str) -> Vec<Change> {
    revising(table, entries, |valid| valid.cite(id))
}

pub fn no_longer_citing(table: &Table, entries: &[Entry], id: &str) -> Vec<Change> {
    revising(table, entries, |valid| {
        valid.citations = valid.cited().filter(|cited| *cited != id).collect::<Vec<_>>().join(",").into();
    })
}
