//! Choosing the types of a ruleset's variants.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::table::rules::{ALLOCATABLE, BLOCKED, Derivation};
use crate::model::table::{Change, Column, Entry, Mention, Row, Table};
use crate::model::unicode::names::names;
use crate::model::unicode::properties::script_of;

/// What a type leads to, unless a rule on the whole label decides first. Each is a disposition with its action.
pub struct Outlook<'t> {
    /// For a label in which every character is a variant of this type.
    pub throughout: (&'t str, usize),
    /// For one in which other characters have no mapping.
    pub among_others: (&'t str, usize),
}

pub fn outlook<'t>(table: &'t Table, kind: &str) -> Outlook<'t> {
    let dispose = |has_unmapped: bool| {
        let mut derivation = Derivation::default();
        derivation.record(Some(kind));
        derivation.has_unmapped = has_unmapped;
        table.rules.dispose(None, &derivation)
    };
    Outlook { throughout: dispose(false), among_others: dispose(true) }
}

/// The types that rows have, the commonest first, then those that actions name, then the usual ones.
pub fn known_types(table: &Table) -> Vec<Entry> {
    let mut used = Vec::from_iter(table.usage().kinds);
    used.sort_by_key(|(_, usage)| std::cmp::Reverse(usage.count));
    let named = table.rules.actions.iter().flat_map(|action| &action.trigger).flat_map(|(_, kinds)| kinds);
    let all = used.into_iter().map(|(kind, _)| kind).chain(named).cloned().chain([BLOCKED.into(), ALLOCATABLE.into()]);
    let mut seen = BTreeSet::new();
    all.filter(|kind| seen.insert(kind.clone())).collect()
}

/// The type that the way back most often has, where the way there has the type `kind`.
pub fn usual_way_back<'t>(table: &'t Table, kind: &str) -> Option<&'t str> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for row in table.entries() {
        for link in table.other_variants(row).filter(|link| link.kind() == Some(kind)) {
            let back = table.row(&link.text).into_iter().flat_map(Row::links).filter(|back| back.text == row.entry());
            back.filter_map(Mention::kind).for_each(|kind| *counts.entry(kind).or_default() += 1);
        }
    }
    counts.into_iter().max_by_key(|(_, count)| *count).map(|(kind, _)| kind)
}

/// Makes `newcomer` a member of the set of `model`, which stands to every other member as `model` does.
///
/// It takes the tags, the context and the reflexive type of `model`. The two only block each other.
pub fn following(table: &Table, newcomer: &str, model: &Row, citations: &str) -> Vec<Change> {
    let like = |link: &Mention, text: &str| link.copied(Column::Variants, text).citing(citations);
    let mut row = table.row(newcomer).cloned().unwrap_or_else(|| table.new_row(newcomer, citations));
    let is_same_script = script_of(newcomer) == script_of(model.entry());
    let mut tags = Vec::from(row.valid.tags());
    for tag in model.valid.tags().iter().filter(|tag| is_same_script || !tag.starts_with("sc:")) {
        tags.extend((!tags.contains(tag)).then(|| tag.clone()));
    }
    let context = row.valid.context().or(model.valid.context()).cloned();
    row.valid = row.valid.clone().with_tags(tags).with_context(context);
    if model.comment().contains(&names(model.entry())) && row.comment().is_empty() {
        row.set_comment(&names(newcomer));
    }
    let own = model.links().map(|link| like(link, if link.text == model.entry() { newcomer } else { &link.text }));
    row.others = own.chain([table.new_variant(model.entry(), citations)]).collect();
    row.others.sort_by(|one, other| one.text.cmp(&other.text));
    let mut changes = vec![Change::AddRow(row.clone()), Change::ReplaceRow(newcomer.into(), row)];
    changes.push(Change::Add(model.entry().into(), table.new_variant(newcomer, citations)));
    for member in table.rows_naming(model.entry()) {
        let to_model = member.links().filter(|link| link.text == model.entry());
        changes.extend(to_model.map(|link| Change::Add(member.entry().into(), like(link, newcomer))));
    }
    changes
}
