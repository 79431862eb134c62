//! What would bring a table in line with its reference.

use std::collections::BTreeSet;

use crate::register::Bar;
use crate::table::rules::Context;
use crate::table::{Change, Entry, Restriction, Table, Tags, ZoneKeys};
use crate::unicode::display::glyph;

#[derive(Debug, Clone)]
pub enum Means {
    Edit(Vec<Change>),
    /// Removes the entry from the repertoire.
    Drop(Entry),
    /// A rule for `lvt.toml`.
    ZoneRule(ZoneKeys),
    /// Only a ruleset can say it.
    Convert,
}

#[derive(Debug, Clone)]
pub struct Remedy {
    pub title: String,
    pub means: Means,
}

impl Remedy {
    pub fn dropping(entry: &str) -> Self {
        Self { title: format!("drop {}", glyph(entry)), means: Means::Drop(entry.into()) }
    }

    fn converting(what: &str) -> Self {
        Self {
            title: format!("convert the table to a ruleset, since a text table cannot hold {what}"),
            means: Means::Convert,
        }
    }

    pub fn adds_rule(&self) -> bool {
        match &self.means {
            Means::Edit(changes) => changes.iter().any(|change| matches!(change, Change::Meta(_))),
            Means::ZoneRule(_) => true,
            Means::Drop(_) | Means::Convert => false,
        }
    }

    /// The changes to the table's own text, if that is what it takes.
    pub fn changes(&self, table: &Table) -> Option<Vec<Change>> {
        match &self.means {
            Means::Edit(changes) => Some(changes.clone()),
            Means::Drop(entry) => Some(table.dropping(entry)),
            Means::ZoneRule(_) | Means::Convert => None,
        }
    }

    /// Makes `variant` a reserved variant of `entry`, and the other way round where the reference has that.
    pub(super) fn reserving([table, reference]: [&Table; 2], entry: &str, variant: &str) -> Self {
        if !table.can_have_row(entry) {
            return Self::converting(&format!("a row for {}", glyph(entry)));
        }
        if variant.is_empty() && !table.allows_empty_variants() {
            return Self::converting(&format!("a variant that leaves {} out", glyph(entry)));
        }
        let mut changes = vec![Change::Reserve(entry.into(), variant.into())];
        if reference.links(variant, entry) && table.row(variant).is_some() && !table.links(variant, entry) {
            changes.push(Change::Reserve(variant.into(), entry.into()));
        }
        Self {
            title: format!("make {} a reserved variant of {}", glyph(variant), glyph(entry)),
            means: Means::Edit(changes),
        }
    }

    /// Takes over the reference's context or action as a rule that refuses. `None` if it depends on types of variants.
    pub(super) fn taking_over([table, reference]: [&Table; 2], bar: &Bar) -> Option<Self> {
        let (rules, context, entries) = match bar {
            Bar::Character(_) => return None,
            Bar::Context(_, _, context) => {
                (&reference.rules, context, Some(entries_under([table, reference], context)))
            }
            Bar::Action(index) => {
                let action = reference.rules.actions.get(*index).filter(|action| action.trigger.is_none())?;
                (&reference.rules, action.condition.as_ref()?, None)
            }
            Bar::ZoneRule(index) => {
                (&reference.zone_rules, reference.zone_rules.actions[*index].condition.as_ref()?, None)
            }
        };
        let rule = rules.patterns.get(&context.rule)?;
        let restriction = Restriction {
            name: context.rule.clone(),
            comment: rule.comment.clone(),
            pattern: rule.value.inlined(rules, Tags::Listed)?,
            is_prohibition: context.negated == entries.is_some(),
            entries,
        };
        if restriction.entries.as_ref().is_some_and(BTreeSet::is_empty) {
            return None;
        }
        let name = &context.rule;
        Some(match restriction.zone_keys() {
            _ if table.holds_rules() => {
                Self { title: format!("take over the rule {name}"), means: Means::Edit(restriction.changes(table)) }
            }
            Some(keys) => Self { title: format!("take the rule {name} into lvt.toml"), means: Means::ZoneRule(keys) },
            None => Self::converting(&format!("the rule {name}")),
        })
    }
}

/// The table's entries that have `context` in the reference.
fn entries_under([table, reference]: [&Table; 2], context: &Context) -> BTreeSet<Entry> {
    let rows =
        reference.repertoire().filter(|row| row.valid.context() == Some(context) && table.row(row.entry()).is_some());
    rows.map(|row| row.valid.text.clone()).collect()
}
