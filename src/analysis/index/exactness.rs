//! Whether names that share an index label are always in each other's packages. Where that is not plain, the answer is no.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::engine::prove::two_holders::usable_characters;
use crate::engine::register::Policy;
use crate::model::table::rules::INVALID;
use crate::model::table::{Entry, Mention, Row, Table};
use crate::model::unicode::single;

/// Whether the actions could drop a variant that is a valid label on its own.
fn may_drop_by_type(table: &Table) -> bool {
    if !table.has_variant_types() {
        return false;
    }
    let is_in_repertoire = |link: &&Mention| table.row(&link.text).is_some_and(|row| !table.is_outsider(row));
    let links = table.repertoire().flat_map(Row::links).filter(is_in_repertoire);
    let kinds = BTreeSet::from_iter(links.filter_map(Mention::kind));
    let mut has_kept_some = false;
    for action in &table.rules.actions {
        let may_apply = match &action.trigger {
            Some((_, listed)) => listed.iter().any(|kind| kinds.contains(kind.as_str())),
            None => has_kept_some,
        };
        if action.disposition == INVALID && may_apply {
            return true;
        }
        has_kept_some |= action.disposition != INVALID;
    }
    kinds.contains(INVALID)
}

pub fn is_exact(
    tables: &[&Table],
    policy: Policy,
    mappings: &[[Entry; 2]],
    replacements: &FxHashMap<char, Entry>,
) -> bool {
    if mappings.is_empty() {
        return true;
    } else if mappings.iter().flatten().any(|side| single(side).is_none()) {
        return false;
    }
    let all = Vec::from_iter(tables.iter().copied().chain(policy.zone.ascii_table()));
    let lowest = |c: char| replacements.get(&c).and_then(|text| single(text)).unwrap_or(c);
    let mut sets: BTreeMap<char, BTreeSet<char>> = BTreeMap::new();
    for c in all.iter().flat_map(|table| table.repertoire()).flat_map(|row| row.entry().chars()) {
        sets.entry(lowest(c)).or_default().insert(c);
    }
    let lists_its_sets = |table: &Table, row: &Row| match single(row.entry()) {
        Some(c) => sets[&lowest(c)].iter().all(|&other| {
            other == c || table.variants(row).any(|link| single(&link.text) == Some(other) && link.context().is_none())
        }),
        None => row.entry().chars().all(|c| sets[&lowest(c)].len() == 1),
    };
    // An entry that is no label by itself, as a digit may not be, can still stand in one.
    let has_usable_outsider = |table: &Table| {
        let mut outsiders = table.entries().filter(|row| table.is_outsider(row)).peekable();
        outsiders.peek().is_some() && {
            let usable = usable_characters(table, policy);
            outsiders.any(|row| row.entry().chars().all(|c| usable.contains(&c)))
        }
    };
    // One table's rules could drop a name that another accepts.
    (all.len() == 1 || all.iter().all(|table| table.is_plain()))
        && all.iter().all(|table| !may_drop_by_type(table) && table.repertoire().all(|row| lists_its_sets(table, row)))
        && !all.iter().any(|table| has_usable_outsider(table))
}
