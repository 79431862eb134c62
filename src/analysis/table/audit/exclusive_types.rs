//! Types of variants that a reference lets into the zone, but never together in one label.
//!
//! ICANN's Chinese reference allows 檯 or 臺 for 台, as `trad-1` and `trad-2`. A table that prefers both has labels that mix
//! the two types. Reserving one of them would take it out of every label, so the table learns to tell them apart.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::table::rule_edit::{Body, Item, RuleEdit};
use crate::model::table::rules::{Action, BLOCKED, Quantifier, Standing};
use crate::model::table::{Change, Column, Entry, Mention, Row, Table};

type Types<'a> = BTreeSet<&'a str>;

/// The types of an action that lets the labels into the zone which have no others.
fn zone_types(action: &Action) -> Option<Types<'_>> {
    let (quantifier, types) = action.trigger.as_ref()?;
    let allows = *quantifier != Quantifier::Any && Standing::of(&action.disposition) == Standing::Zone;
    allows.then(|| types.iter().map(Entry::as_str).collect())
}

fn zone_lists(table: &Table) -> Vec<Types<'_>> {
    table.rules.actions.iter().filter_map(zone_types).collect()
}

fn type_of<'t>(table: &'t Table, [entry, variant]: [&str; 2]) -> Option<&'t str> {
    table.row(entry)?.links().find(|link| link.text == variant)?.kind()
}

/// The reference's types of `mappings`, if it lets each into the zone but not all in one label.
pub fn of([table, reference]: [&Table; 2], mappings: &[[&str; 2]]) -> Option<BTreeSet<Entry>> {
    let zone_types_in = |side| {
        let types: Types = mappings.iter().map(|&mapping| type_of(side, mapping)).collect::<Option<_>>()?;
        let lists = zone_lists(side);
        types.iter().all(|kind| lists.iter().any(|list| list.contains(kind))).then_some(types)
    };
    let types = zone_types_in(reference)?;
    let are_exclusive = types.len() > 1 && !zone_lists(reference).iter().any(|list| list.is_superset(&types));
    let can_retype = !table.has_variant_types() || zone_types_in(table).is_some();
    (are_exclusive && can_retype).then(|| types.into_iter().map(Entry::from).collect())
}

/// The largest groups of `exclusive` that the reference allows in one label.
fn allowed_groups<'a>(reference: &'a Table, exclusive: &BTreeSet<Entry>) -> Vec<Types<'a>> {
    let among_exclusive = |list: Types<'a>| Types::from_iter(list.into_iter().filter(|kind| exclusive.contains(*kind)));
    let groups = BTreeSet::from_iter(zone_lists(reference).into_iter().map(among_exclusive));
    let is_largest = |group: &&Types| !groups.iter().any(|other| other != *group && other.is_superset(group));
    groups.iter().filter(is_largest).cloned().collect()
}

/// For each new type, the table's old one and the reference's.
type NewTypes<'a> = BTreeMap<Entry, [&'a str; 2]>;

/// `action`, which also lists the new types that come from a listed one and whose type in the reference `is_wanted`.
fn extended(action: &Action, new_types: &NewTypes, is_wanted: impl Fn(&str) -> bool) -> Action {
    let mut action = action.clone();
    if let Some((_, listed)) = &mut action.trigger {
        let belongs = |[old, theirs]: &[&str; 2]| listed.iter().any(|kind| kind == old) && is_wanted(theirs);
        let added = Vec::from_iter(new_types.iter().filter(|(_, origin)| belongs(origin)).map(|(new, _)| new.clone()));
        listed.extend(added);
    }
    action
}

/// What takes the place of `action`. One for the zone becomes one for each group, and then one that blocks the mixtures.
fn replacements(action: &Action, new_types: &NewTypes, groups: &[Types]) -> Vec<Action> {
    let with_all = extended(action, new_types, |_| true);
    if with_all.trigger == action.trigger {
        return Vec::new();
    } else if zone_types(action).is_none() {
        return vec![with_all];
    }
    let comment = "types that the reference does not allow in one label".into();
    let of_groups = groups.iter().map(|group| extended(action, new_types, |theirs| group.contains(theirs)));
    of_groups.chain([Action { disposition: BLOCKED.into(), comment, ..with_all }]).collect()
}

/// Gives a ruleset's zone variants of the `exclusive` types new types, and actions that keep those apart.
pub fn separating([table, reference]: [&Table; 2], exclusive: &BTreeSet<Entry>) -> Vec<Change> {
    let in_zone = Types::from_iter(zone_lists(table).into_iter().flatten());
    let (mut new_types, mut changes) = (NewTypes::new(), Vec::new());
    for row in table.repertoire() {
        let origin = |link| origin_of_new_type(row, link, reference, &in_zone, exclusive);
        if row.links().all(|link| origin(link).is_none()) {
            continue;
        }
        let mut links = Vec::new();
        for link in row.links() {
            let new_type = origin(link).map(|[old, theirs]| (Entry::from(format!("{old}-{theirs}")), [old, theirs]));
            links.push(new_type.as_ref().map_or(link.clone(), |(new, _)| link.clone().with_kind(Some(new.clone()))));
            new_types.extend(new_type);
        }
        changes.push(Change::SetCell(row.entry().into(), Column::Variants, links));
    }
    let groups = allowed_groups(reference, exclusive);
    // From the last, so that the places of the others stay as they are.
    for (place, action) in table.rules.actions.iter().enumerate().rev() {
        let mut actions = replacements(action, &new_types, &groups).into_iter();
        let Some(first) = actions.next() else { continue };
        let (old, comment) = (Some(Item::Action(place)), action.comment.clone());
        changes.push(RuleEdit::Set { old, body: Body::Action(first), comment }.into());
        changes.extend((place + 1..).zip(actions).map(|(place, action)| RuleEdit::InsertAction(place, action).into()));
    }
    changes
}

/// The table's type of a variant and the reference's, if the variant needs a new one.
fn origin_of_new_type<'t>(
    row: &Row,
    link: &'t Mention,
    reference: &'t Table,
    in_zone: &Types,
    exclusive: &BTreeSet<Entry>,
) -> Option<[&'t str; 2]> {
    let old = link.kind().filter(|kind| link.text != row.valid.text && in_zone.contains(kind))?;
    let theirs = type_of(reference, [row.entry(), &link.text]).filter(|kind| exclusive.contains(*kind))?;
    Some([old, theirs])
}
