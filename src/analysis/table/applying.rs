//! Carrying out a request for changes. It only ever adds.

use crate::error::Result;
use crate::format::request::{ChangeRequest, Unread, Wish};
use crate::format::{Citing, Document};
use crate::model::table::sets::Partition;
use crate::model::table::sets::refuse_large_set;
use crate::model::table::{Change, Column, Entry, Mention, Sources, Table};
use crate::model::unicode::display::{glyph, glyphs};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

pub struct Applied {
    pub document: Document,
    pub added: Vec<Entry>,
    /// The entries of each line that gave new links.
    pub linked: Vec<Vec<Entry>>,
    /// The lines that the table met already.
    pub unchanged: Vec<Vec<Entry>>,
    pub unread: Vec<Unread>,
}

fn is_usable(table: &Table, entry: &str) -> bool {
    table.row(entry).is_some_and(|row| !table.is_outsider(row))
}

/// Why a wish cannot be met by adding to the table.
fn obstacle(table: &Table, wish: &Wish) -> Option<String> {
    let first = &wish.entries[0];
    if let Some(entry) = wish.entries.iter().find(|entry| table.row(entry).is_some() && !is_usable(table, entry)) {
        return Some(format!("the table keeps {} out of names on purpose", glyph(entry)));
    } else if !wish.entries.iter().any(|entry| table.can_have_row(entry)) {
        return Some("a table of RFC 3743 cannot hold a row for a sequence".into());
    }
    let is_met = match table.row(first) {
        Some(row) => {
            wish.preferred.iter().all(|text| row.links().any(|link| link.text == *text && table.is_preferring(link)))
        }
        None => wish.preferred.is_empty() || table.preferred_columns() == 1,
    };
    (!is_met).then(|| {
        format!(
            "it asks that {} prefer {}, which would change the zone; make that choice by hand",
            glyph(first),
            glyphs(&wish.preferred)
        )
    })
}

/// The wishes joined with each other and with the table's own sets.
fn whole_sets(table: &Table, wishes: &[Wish]) -> Result<Vec<BTreeSet<Entry>>> {
    let (mut numbers, mut partition) = (BTreeMap::<Entry, u32>::new(), Partition::default());
    let own_sets = table.variant_sets();
    let set_of = FxHashMap::from_iter(own_sets.iter().flat_map(|set| set.iter().map(move |member| (*member, set))));
    for wish in wishes.iter().filter(|wish| wish.entries.len() > 1) {
        let mut members = Vec::new();
        for entry in &wish.entries {
            members.push(entry.clone());
            if let Some(set) = set_of.get(entry.as_str()).filter(|_| !numbers.contains_key(entry)) {
                refuse_large_set(entry, set.len())?;
                members.extend(set.iter().copied().map(Entry::from));
            }
        }
        let mut first = None;
        for member in members {
            let next = numbers.len() as u32;
            let number = *numbers.entry(member).or_insert(next);
            partition.join(*first.get_or_insert(number), number);
        }
    }
    let mut sets: BTreeMap<u32, BTreeSet<Entry>> = BTreeMap::new();
    for (entry, number) in numbers {
        sets.entry(partition.root(number)).or_default().insert(entry);
    }
    Ok(sets.into_values().collect())
}

fn new_rows(table: &Table, wishes: &[Wish], id: &str, comment: &str) -> Vec<Change> {
    let mut rows = BTreeMap::new();
    for wish in wishes {
        for entry in wish.entries.iter().filter(|entry| table.row(entry).is_none() && table.can_have_row(entry)) {
            let row = rows.entry(entry).or_insert_with(|| table.new_row(entry, id));
            if *entry == wish.entries[0] && !wish.preferred.is_empty() {
                row.others =
                    wish.preferred.iter().map(|text| Mention::new(Column::Preferred(0), text).citing(id)).collect();
            }
            if *entry == wish.entries[0] && !wish.comment.is_empty() {
                row.set_comment(&wish.comment);
            }
        }
    }
    for row in rows.values_mut().filter(|_| !comment.is_empty()) {
        row.set_comment(format!("{} {comment}", row.comment()).trim());
    }
    rows.into_values().map(Change::AddRow).collect()
}

/// All that is added cites `source`. In a format without citations, new rows name it in their comments.
pub fn apply(document: &Document, request: ChangeRequest, source: &str) -> Result<Applied> {
    let (table, ChangeRequest { wishes: all, mut unread }) = (document.table(), request);
    let mut wishes = Vec::new();
    for wish in all {
        match obstacle(table, &wish) {
            Some(reason) => unread.push(Unread { line: wish.line, text: wish.text, reason }),
            None => wishes.push(wish),
        }
    }
    unread.sort_by_key(|one| one.line);
    let mut sources = Sources::of(table);
    let can_cite = document.format().citing() != Citing::Impossible;
    let (id, comment) = if can_cite { (sources.id_of(source), "") } else { (Entry::default(), source) };
    let mut changes = new_rows(table, &wishes, &id, comment);
    let lists = |one: &str, other: &str| table.row(one).is_some_and(|row| table.lists(row, other));
    for members in whole_sets(table, &wishes)? {
        for one in members.iter().filter(|one| {
            table.row(one).is_some() || table.can_have_row(one) && wishes.iter().any(|wish| wish.entries.contains(one))
        }) {
            for other in members.iter().filter(|other| *other != one && !lists(one, other)) {
                changes.push(Change::Add(one.as_str().into(), table.new_variant(other, &id)));
                // With it come the actions that a ruleset needs to keep blocked labels out of the zone.
                changes.push(Change::ActionsForReserving);
            }
        }
    }
    let mut edited = document.clone();
    if !changes.is_empty() {
        edited.change(&sources.changes)?;
        edited.change(&changes)?;
    }
    let mut applied =
        Applied { document: edited, added: Vec::new(), linked: Vec::new(), unchanged: Vec::new(), unread };
    let mut added = BTreeSet::new();
    for Wish { entries, .. } in wishes {
        let result = applied.document.table();
        let is_new = |entry: &&Entry| table.row(entry).is_none() && result.row(entry).is_some();
        let gains_link =
            |one: &Entry| entries.iter().any(|other| other != one && !lists(one, other) && result.links(one, other));
        applied.added.extend(entries.iter().filter(is_new).filter(|entry| added.insert(Entry::clone(entry))).cloned());
        if entries.iter().any(gains_link) {
            applied.linked.push(entries);
        } else if !entries.iter().any(|entry| is_new(&entry)) {
            applied.unchanged.push(entries);
        }
    }
    Ok(applied)
}
