//! Linking some entries in all the tables of a zone at once.

use std::collections::BTreeSet;

use crate::limits;
use crate::model::table::{Change, Entry, Row, Table};

/// `entries`, with all that any of the tables joins to them. The search ends once past [`limits::SET`].
pub fn joint_set(tables: &[&Table], entries: &BTreeSet<Entry>) -> BTreeSet<Entry> {
    let (mut members, mut pending) = (entries.clone(), Vec::from_iter(entries.iter().cloned()));
    while let Some(entry) = pending.pop().filter(|_| members.len() <= limits::SET) {
        for table in tables {
            let listed = table.row(&entry).into_iter().flat_map(Row::links).map(|link| &link.text);
            let joined =
                listed.chain(table.rows_naming(&entry).map(|row| &row.valid.text)).filter(|text| !text.is_empty());
            pending.extend(joined.filter(|text| members.insert((*text).clone())).cloned());
        }
    }
    members
}

/// Makes each of `members` that is an entry of `table` reserve the others. The table accepts no other label for it.
pub fn reserving_set(table: &Table, members: &BTreeSet<Entry>) -> Vec<Change> {
    let mut changes = Vec::new();
    for row in members.iter().filter_map(|member| table.row(member)).filter(|row| !table.is_outsider(row)) {
        let missing = members.iter().filter(|other| **other != row.valid.text && !row.links_to(other));
        changes.extend(missing.map(|other| Change::Reserve(row.valid.text.clone(), other.clone())));
    }
    changes
}
