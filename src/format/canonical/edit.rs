//! Changes to variants, restated as changes to the canonical column.

use std::collections::{BTreeMap, BTreeSet};

use super::derive::form_of;
use crate::error::{Result, bail};
use crate::model::table::{Change, Column, Mention, Revision, Row, Table};
use crate::model::unicode::display::glyph;
use crate::model::unicode::single;

type Set<'a> = BTreeSet<&'a str>;

fn links(row: &Row) -> Set<'_> {
    row.links().map(|link| link.text.as_str()).filter(|text| *text != row.entry()).collect()
}

/// Whether `revision` removes the row at `index`, but leaves another row of its entry.
fn removes_a_repeat(table: &Table, revision: &Revision, index: usize) -> bool {
    let entry = table.rows()[index].entry();
    let is_removed = |index: usize| matches!(revision.rows.get(&index), Some(None));
    is_removed(index) && !table.indices_of(entry).all(is_removed)
}

/// The sets that `revision` touches, as they are afterwards. A set is always whole, so a variant that one row loses
/// leaves the set, and one that it gains brings its own set along.
fn sets_after<'a>(table: &'a Table, written: &'a Table, revision: &'a Revision) -> Vec<Set<'a>> {
    let (mut leaving, mut gained, mut touched) = (Set::new(), Vec::new(), Set::new());
    let revised = revision.rows.iter().filter(|(index, _)| !removes_a_repeat(table, revision, **index));
    let revised = revised.map(|(&index, row)| (Some(&*table.rows()[index]), row.as_ref()));
    for (old, new) in revised.chain(revision.added.values().map(|row| (None, Some(row)))) {
        let [before, after] = [old, new].map(|row| row.map(links).unwrap_or_default());
        let [was, is] = [old, new].map(|row| row.map(Row::entry));
        if was != is || !before.is_empty() && before.is_disjoint(&after) {
            leaving.extend(was);
        } else {
            leaving.extend(before.difference(&after));
        }
        let is_new = |text: &&str| was != is || !before.contains(text);
        gained.extend(
            is.into_iter().flat_map(|entry| after.iter().copied().filter(is_new).map(move |text| (entry, text))),
        );
        if before != after || was != is {
            touched.extend(was.into_iter().chain(is).chain(after));
        }
    }
    let forms: Set = touched.iter().map(|&text| written.row(text).map_or(text, form_of)).collect();
    let mut by_form: BTreeMap<&str, Set> = forms.iter().map(|&form| (form, Set::from([form]))).collect();
    for row in written.entries().filter(|row| forms.contains(form_of(row))) {
        by_form.entry(form_of(row)).or_default().insert(row.entry());
    }
    let mut sets: Vec<Set> = by_form.into_values().map(|set| &set - &leaving).collect();
    sets.extend(leaving.iter().map(|&text| Set::from([text])));
    for (one, other) in gained {
        let joined = sets.extract_if(.., |set| set.contains(one) || set.contains(other)).flatten();
        let set = joined.chain([one, other]).collect();
        sets.push(set);
    }
    sets
}

/// The changes to `written` that give `table`, which is derived from it, this revision.
pub fn translated(table: &Table, written: &Table, revision: &Revision) -> Result<Vec<Change>> {
    let mut changes: Vec<Change> = revision.meta.iter().cloned().map(Change::Meta).collect();
    // Each entry that is new or revised, with the key of its written row.
    let mut drafts: BTreeMap<&str, (Option<_>, Row)> = BTreeMap::new();
    let mut gone = Set::new();
    for (&index, row) in &revision.rows {
        let (key, entry) = (table.key_of(index), table.rows()[index].entry());
        match (row, written.find(&key)) {
            (None, None) => bail!("{} follows from a canonical form, and has no row of its own", glyph(entry)),
            (Some(_), None) => continue,
            (None, Some(_)) => changes.push(Change::RemoveRow(key)),
            (Some(row), Some(place)) => {
                let others = written.rows()[place].others.clone();
                drafts.insert(row.entry(), (Some(key), Row { others, ..row.clone() }));
            }
        }
        let stays = table.is_duplicate(index)
            || removes_a_repeat(table, revision, index)
            || row.as_ref().is_some_and(|row| row.entry() == entry);
        if !stays {
            gone.insert(entry);
        }
    }
    for row in revision.added.values().filter(|row| single(row.entry()).is_some() || !row.is_linked()) {
        drafts.insert(row.entry(), (None, Row { others: Vec::new(), ..row.clone() }));
    }
    let lists_others = written.entries().any(|row| row.cell(Column::Variants).next().is_some());
    for set in sets_after(table, written, revision) {
        let has_row = |text: &&str| drafts.contains_key(text) || written.row(text).is_some() && !gone.contains(text);
        let (entries, others): (Vec<&str>, Vec<&str>) = set.iter().copied().partition(has_row);
        let was_form = |text: &&&str| written.entries().any(|row| form_of(row) == **text && row.entry() != **text);
        // What has no row can stand only in the canonical column.
        let Some(&form) =
            others.iter().find(was_form).or(others.first()).or(entries.iter().find(was_form)).or(entries.first())
        else {
            continue;
        };
        for &entry in &entries {
            let (_, row) = drafts
                .entry(entry)
                .or_insert_with(|| (Some(entry.into()), written.row(entry).cloned().unwrap_or_else(|| Row::of(entry))));
            let listed = others
                .iter()
                .chain(entries.iter().filter(|_| lists_others))
                .filter(|text| ![entry, form].contains(text));
            let wanted = [(Column::Preferred(0), form)].into_iter().chain(listed.map(|text| (Column::Variants, *text)));
            let kept = |(column, text)| {
                row.cell(column).find(|old| old.text == text).cloned().unwrap_or_else(|| Mention::new(column, text))
            };
            row.others = wanted.map(kept).collect();
        }
    }
    changes.extend(drafts.into_values().map(|(key, row)| match key {
        Some(key) => Change::ReplaceRow(key, row),
        None => Change::AddRow(row),
    }));
    Ok(changes)
}
