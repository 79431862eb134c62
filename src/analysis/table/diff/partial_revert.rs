//! The new version with some of its changes taken back, which shows what those changes do.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::RowChange;
use super::contexts::shared_tags;
use super::rules::RuleChanges;
use crate::model::table::retag::{Retagging, retagged};
use crate::model::table::rules::{Action, Context, Rules};
use crate::model::table::{Entry, Extras, Mention, Row, Table};
use crate::model::unicode::single;

/// A change, by its index in a comparison.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unit {
    Row(usize),
    Rule(usize),
}

pub struct PartialRevert<'a> {
    pub tables: [&'a Table; 2],
    pub rules: [&'a Rules; 2],
    pub rows: &'a [RowChange],
    pub rule_changes: &'a RuleChanges,
    pub renamed: &'a BTreeMap<&'a Entry, &'a Entry>,
    /// Reads the rows of both versions.
    empty: Table,
    /// The new version's rules, and the old one's under other names.
    joint: Arc<Rules>,
}

/// No rule of a file has such a name: XML allows no control character in one.
fn imported(name: &str) -> Entry {
    format!("\u{1}{name}").into()
}

impl<'a> PartialRevert<'a> {
    /// `None` if a row of one version would mean something else in the other.
    pub fn new(
        tables: [&'a Table; 2],
        rules: [&'a Rules; 2],
        rows: &'a [RowChange],
        rule_changes: &'a RuleChanges,
        renamed: &'a BTreeMap<&'a Entry, &'a Entry>,
    ) -> Option<Self> {
        let empty = tables[0].for_rows_of_both(tables[1])?;
        let mut joint = rules[1].clone();
        joint.patterns.extend(rules[0].patterns.iter().map(|(name, rule)| (imported(name), rule.clone())));
        Some(Self { tables, rules, rows, rule_changes, renamed, empty, joint: Arc::new(joint) })
    }

    /// The characters whose rows can bear on the package of `label`, in either version.
    pub fn reach_of(&self, label: &str, is_transitive: bool) -> BTreeSet<char> {
        let mut chars: BTreeSet<char> = label.chars().collect();
        loop {
            let rows: Vec<&Row> = self.tables.iter().flat_map(|table| table.rows_spelled_by(&chars)).collect();
            let count = chars.len();
            chars.extend(rows.iter().flat_map(|row| row.links()).flat_map(|link| link.text.chars()));
            if !is_transitive || chars.len() == count {
                return chars;
            }
        }
    }

    /// The new version without the changes `reverted`. With `within`, it has only the rows of those characters.
    pub fn without(&self, reverted: &[Unit], within: Option<&BTreeSet<char>>) -> Table {
        let [old, new] = self.tables;
        let mut entries: BTreeSet<&str> = BTreeSet::new();
        let mut rules: BTreeSet<usize> = BTreeSet::new();
        for &unit in reverted {
            match unit {
                Unit::Row(index) => entries.insert(&self.rows[index].entry),
                Unit::Rule(index) => rules.insert(index),
            };
        }
        entries.retain(|entry| within.is_none_or(|chars| entry.chars().all(|c| chars.contains(&c))));
        let mut rows = new.shared_rows(within);
        rows.retain(|row| !entries.contains(row.entry()));
        rows.extend(entries.iter().filter_map(|entry| old.row(entry)).map(|row| Arc::new(self.carried(row))));
        let mut reverted_table = self.empty.holding_only(rows);
        let rules = self.rules_without(&rules, &self.retaggings(&entries));
        if reverted_table.holds_rules() {
            reverted_table.rules = rules;
        } else {
            reverted_table.zone_rules = rules;
        }
        reverted_table
    }

    /// The old and the new form of the action of a change, each with the rules of its version.
    pub fn actions_of(&self, change: usize) -> Vec<(&'a Action, &'a Rules)> {
        let slots = self.rule_changes.slots.iter().filter(|slot| slot.change == Some(change));
        let sides = slots.flat_map(|slot| [slot.new.zip(Some(self.rules[1])), slot.old.zip(Some(self.rules[0]))]);
        sides.flatten().map(|(index, rules)| (&rules.actions[index], rules)).collect()
    }

    /// An entry whose row names the rule of a change.
    pub fn first_user_of(&self, change: usize) -> Option<&'a str> {
        let [_, name] = self.rule_changes.changes[change].pattern()?;
        let names_it = |row: &&Row| row.mentions().filter_map(Mention::context).any(|context| context.rule == *name);
        self.tables[1].entries().find(names_it).map(Row::entry)
    }

    /// An old row in the terms of the joint rules. Where the new row names the same rule, it takes the new one.
    fn carried(&self, row: &Row) -> Row {
        let present = self.tables[1].row(row.entry());
        let mut row = row.clone();
        for mention in row.mentions_mut() {
            let Some(context) = mention.context() else { continue };
            let new_name = self.renamed.get(&context.rule).copied().unwrap_or(&context.rule);
            let counterparts = present.into_iter().flat_map(|row| row.cell(mention.column));
            let mut contexts = counterparts.filter(|other| other.text == mention.text).filter_map(Mention::context);
            let is_kept = contexts.any(|other| other.rule == *new_name && other.negated == context.negated);
            let rule = if is_kept { new_name.clone() } else { imported(&context.rule) };
            let context = Some(Context { rule, negated: context.negated });
            mention.extras =
                Some(Arc::new(Extras { context, kind: mention.kind().map(Entry::from), tags: Vec::new() }));
        }
        row
    }

    /// What gives `entries` their old tags back.
    fn retaggings(&self, entries: &BTreeSet<&str>) -> Vec<Retagging> {
        let mut retaggings = Vec::new();
        for entry in entries {
            let (Some(c), Some(before)) = (single(entry), self.tables[0].row(entry)) else { continue };
            let before = shared_tags(before, self.rules);
            let after = self.tables[1].row(entry).map(|row| shared_tags(row, self.rules)).unwrap_or_default();
            let moved = before.symmetric_difference(&after);
            retaggings.extend(moved.map(|&tag| Retagging { c, tag: tag.clone(), has_tag: before.contains(tag) }));
        }
        retaggings
    }

    fn rules_without(&self, reverted: &BTreeSet<usize>, retaggings: &[Retagging]) -> Arc<Rules> {
        if reverted.is_empty() && retaggings.is_empty() {
            return self.joint.clone();
        }
        let [old, new] = self.rules;
        let mut rules = (*self.joint).clone();
        rules.patterns.extend(retagged(new, retaggings));
        for [old_name, new_name] in reverted.iter().filter_map(|&index| self.rule_changes.changes[index].pattern()) {
            match old.patterns.get(old_name) {
                Some(rule) => rules.patterns.insert(new_name.clone(), rule.clone()),
                None => rules.patterns.remove(new_name),
            };
        }
        rules.actions.clear();
        for slot in &self.rule_changes.slots {
            if !slot.change.is_some_and(|change| reverted.contains(&change)) {
                rules.actions.extend(slot.new.map(|index| new.actions[index].clone()));
            } else if let Some(action) = slot.old.map(|index| &old.actions[index]) {
                let renamed = |context: &Context| Context { rule: imported(&context.rule), negated: context.negated };
                rules.actions.push(Action { condition: action.condition.as_ref().map(renamed), ..action.clone() });
            }
        }
        Arc::new(rules)
    }
}
