//! Changes of meaning, row by row and rule by rule.

use std::collections::{BTreeMap, BTreeSet};

use crate::table::{Change, Column, Entry, Meaning, Mention, Model, Revision, Row, Table};
use crate::unicode::display::{glyph, glyphs};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Added,
    Removed,
    Changed,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Added, Self::Removed, Self::Changed];

    pub fn name(self) -> &'static str {
        ["added", "removed", "changed"][self as usize]
    }

    pub fn sign(self) -> &'static str {
        ["+", "−", "~"][self as usize]
    }
}

#[derive(Debug, Clone)]
pub struct RowChange {
    pub entry: Entry,
    pub kind: Kind,
    /// Such as `preferred 團 → 团; variants + 団`.
    pub detail: String,
    /// A label whose outcome differs. `None` if the search found no label that can show the change.
    pub witness: Option<String>,
    /// Whether the witness is a label that the old version accepts.
    pub breaks: bool,
}

#[derive(Debug, Clone)]
pub struct RuleChange {
    pub name: String,
    pub old: Option<String>,
    pub new: Option<String>,
}

impl RuleChange {
    /// A rule or class that comes or goes matters only through what names it, which is then a change too.
    pub(super) fn is_felt(&self) -> bool {
        self.old.is_some() && self.new.is_some() || !self.name.starts_with("rule ") && !self.name.starts_with("class ")
    }
}

fn detail(entry: &str, old: &Meaning, new: &Meaning) -> String {
    let mut parts = Vec::new();
    if old.preferred != new.preferred {
        let columns = |meaning: &Meaning| {
            meaning.preferred.iter().map(glyphs).reduce(|all, next| all + " / " + &next).unwrap_or_else(|| glyph(entry))
        };
        parts.push(format!("preferred {} → {}", columns(old), columns(new)));
    }
    for (sign, own, other) in [("+", new, old), ("−", old, new)] {
        let apart = own.variants.iter().filter(|variant| other.variants.binary_search(variant).is_err());
        let shown: Vec<String> = apart
            .map(|(text, kind, context)| {
                let traits: Vec<String> =
                    kind.map(String::from).into_iter().chain(context.map(ToString::to_string)).collect();
                glyph(text) + &if traits.is_empty() { String::new() } else { format!("[{}]", traits.join(" ")) }
            })
            .collect();
        parts.extend((!shown.is_empty()).then(|| format!("variants {sign} {}", shown.join(" "))));
    }
    if old.context != new.context {
        let [old, new] = [old, new].map(|meaning| meaning.context.map_or("none".into(), ToString::to_string));
        parts.push(format!("context {old} → {new}"));
    }
    if old.tags != new.tags {
        parts.push(format!("tags [{}] → [{}]", glyphs(&old.tags), glyphs(&new.tags)));
    }
    parts.join("; ")
}

fn change(entry: &str, before: Option<Meaning>, after: Option<Meaning>) -> RowChange {
    let kind = match (&before, &after) {
        (None, _) => Kind::Added,
        (_, None) => Kind::Removed,
        _ => Kind::Changed,
    };
    let detail = detail(entry, &before.unwrap_or_default(), &after.unwrap_or_default());
    RowChange { entry: entry.into(), kind, detail, witness: None, breaks: false }
}

/// What a revision that is not made yet would do to the meaning of the rows.
pub fn foreseen(table: &Table, revision: &Revision) -> Vec<RowChange> {
    let revised = revision.rows.iter().map(|(&index, row)| (Some(&*table.rows()[index]), row.as_ref()));
    let one = |(old, new): (Option<&Row>, Option<&Row>)| {
        let [before, after] = [old, new].map(|row| row.map(|row| table.meaning(row)));
        old.or(new).filter(|_| before != after).map(|row| change(row.entry(), before, after))
    };
    revision.added.values().map(|row| (None, Some(row))).chain(revised).filter_map(one).collect()
}

pub fn changes(old: &Table, new: &Table) -> Vec<RowChange> {
    let change = |entry: &str| {
        change(entry, old.row(entry).map(|row| old.meaning(row)), new.row(entry).map(|row| new.meaning(row)))
    };
    let differing = (0..new.rows().len()).filter(|&index| !new.is_duplicate(index) && !new.agrees_at(index, old));
    let removed = old.entries().map(Row::entry).filter(|entry| new.index_of(entry).is_none());
    let mut changes: Vec<RowChange> =
        differing.map(|index| new.rows()[index].entry()).chain(removed).map(change).collect();
    changes.sort_by(|one, other| one.entry.cmp(&other.entry));
    changes
}

pub fn rule_changes(old: &Table, new: &Table) -> Vec<RuleChange> {
    // The same zone rules can stand in `lvt.toml` on one side and in the ruleset on the other.
    let outline = |table: &Table, other: &Table| {
        let zone_rules = table.zone_rules.outline();
        let is_exported = table.rules.is_empty() && other.rules.outline() == zone_rules;
        let is_shared = zone_rules == other.zone_rules.outline() && !is_exported;
        let mut outline: BTreeMap<String, String> = table.rules.outline().into_iter().collect();
        for (name, text) in zone_rules.into_iter().filter(|_| !is_shared) {
            let is_taken = outline.get(&name).is_some_and(|own| *own != text);
            outline.insert(if is_taken { format!("zone {name}") } else { name }, text);
        }
        outline
    };
    let (before, after) = (outline(old, new), outline(new, old));
    let names: BTreeSet<&String> = before.keys().chain(after.keys()).collect();
    let differing = names.into_iter().filter(|name| before.get(*name) != after.get(*name));
    differing
        .map(|name| RuleChange { name: name.clone(), old: before.get(name).cloned(), new: after.get(name).cloned() })
        .collect()
}

/// The changes that give `entry` in `new` the meaning that it has in `old`.
pub fn reverted(entry: &str, old: &Table, new: &Table) -> Vec<Change> {
    let lowered =
        (old.model == Model::Actions && new.model != Model::Actions).then(|| crate::format::convert::lower(old).table);
    let old = lowered.as_ref().unwrap_or(old);
    let Some(former) = old.row(entry) else { return vec![Change::RemoveRow(entry.into())] };
    let has_types = old.model == Model::Actions;
    let carried = |mention: &Mention| {
        let column = match mention.column {
            Column::Preferred(column) if column >= new.preferred_columns() => Column::Variants,
            column => column,
        };
        let is_known = |id: &&str| new.meta.reference(id).is_some() || old.meta.reference(id).is_none();
        let citations = mention.cited().filter(is_known).collect::<Vec<_>>().join(",");
        match new.model {
            Model::Actions if has_types => mention.copied(column, &mention.text).citing(&citations),
            Model::Actions if column == Column::Variants => new.new_variant(&mention.text, &citations),
            _ => Mention::new(column, &mention.text).citing(&citations),
        }
    };
    let mut row = Row { comment: former.comment.clone(), ..Row::new(carried(&former.valid)) };
    former
        .links()
        .filter(|link| new.preferred_columns() > 0 || has_types || link.text != entry)
        .for_each(|link| row.add(carried(link)));
    let Some(present) = new.row(entry) else { return vec![Change::AddRow(row)] };
    // What is the same on both sides stays as it is written.
    for mention in row.mentions_mut() {
        if let Some(own) = present.mentions().find(|own| own.repeats(mention) && own.extras == mention.extras) {
            *mention = own.clone();
        }
    }
    vec![Change::ReplaceRow(entry.into(), Row { comment: present.comment.clone(), ..row })]
}
