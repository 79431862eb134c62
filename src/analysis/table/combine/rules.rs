//! Combining rules and actions. Rules that match the same labels become one, whatever their names.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::rows::Operation;
use crate::engine::automata::{Condition, Letters, Place, Terms};
use crate::engine::register::Standing;
use crate::error::{Error, Result};
use crate::model::table::pattern::Pattern;
use crate::model::table::retag::{Retagging, retagged};
use crate::model::table::rules::{Action, Context, Rules};
use crate::model::table::{Entry, Row, Table, Tags};
use crate::model::unicode::single;

/// The table's rules without the names that they use, and with the tags that the result's rows will have.
fn standalone(table: &Table, tags: &[Retagging]) -> Result<Rules> {
    let is_carried = |tag: &Entry| tags.iter().any(|retagging| retagging.tag == *tag);
    let tags_as = if table.rules.used_tags.iter().all(is_carried) { Tags::Kept } else { Tags::Listed };
    let mut rules = Rules::default();
    for (name, rule) in &table.rules.patterns {
        let too_large = || {
            Error::past_limit(format!("the rule {name} unfolds to too many parts to be combined")).within(&table.name)
        };
        rules.define(name, rule.value.inlined(&table.rules, tags_as).ok_or_else(too_large)?, &rule.comment);
    }
    rules.patterns = retagged(&rules, tags);
    Ok(rules)
}

fn are_equal(one: &Arc<Pattern>, other: &Arc<Pattern>, entries: &[&str], letters: &Letters, terms: &mut Terms) -> bool {
    let pair = [one, other].map(|pattern| Condition { rule: terms.rule(pattern), negated: false });
    let place = if one.has_anchor() { Place::Around(entries) } else { Place::WholeLabel };
    one.has_anchor() == other.has_anchor() && terms.agree(pair, place, letters).unwrap_or(false)
}

/// Adds a table's actions in their order. The last that takes every label stays last.
fn merge_actions(merged: &mut Vec<Action>, table: &Table, names: &BTreeMap<Entry, Entry>, conflicts: &mut Vec<String>) {
    let takes_all = |action: &Action| action.condition.is_none() && action.trigger.is_none();
    let mut place = 0;
    let mut decided = BTreeSet::new();
    for action in &table.rules.actions {
        let renamed = |condition: &Context| Context { rule: names[&condition.rule].clone(), ..condition.clone() };
        let action = Action { condition: action.condition.as_ref().map(renamed), ..action.clone() };
        let test_of = |action: &Action| Action { disposition: Entry::default(), ..action.clone() }.to_string();
        // An action that repeats an earlier test of its own table never decides.
        if !decided.insert(test_of(&action)) {
            continue;
        }
        match merged.iter().position(|known| test_of(known) == test_of(&action)) {
            Some(known) => {
                if Standing::of(&merged[known].disposition) != Standing::of(&action.disposition) {
                    conflicts.push(format!(
                        "one table has the action \"{}\", and {} has \"{action}\"",
                        merged[known], table.name
                    ));
                }
                place = place.max(known + 1);
            }
            None if takes_all(&action) => merged.push(action),
            None => {
                place = place.min(merged.iter().position(takes_all).unwrap_or(merged.len()));
                merged.insert(place, action);
                place += 1;
            }
        }
    }
}

/// All the rules and actions, and for each table the names that its rules now have.
pub fn merged(
    tables: &[Table],
    operation: Operation,
    conflicts: &mut Vec<String>,
) -> Result<(Rules, Vec<BTreeMap<Entry, Entry>>)> {
    let is_kept = |row: &&Row| {
        operation.keeps(tables.iter().filter(|table| table.row(row.entry()).is_some()).count(), tables.len())
    };
    let rows = || tables.iter().flat_map(Table::entries).filter(is_kept);
    let used: BTreeSet<&Entry> = tables.iter().flat_map(|table| &table.rules.used_tags).collect();
    let mut tags = Vec::new();
    for (c, row) in rows().filter_map(|row| Some((single(row.entry())?, row))) {
        tags.extend(row.valid.tags().iter().filter(|tag| used.contains(tag)).map(|tag| Retagging {
            c,
            tag: tag.clone(),
            has_tag: true,
        }));
    }
    let entries: Vec<&str> = rows().map(Row::entry).collect();
    let letters: Letters = entries.iter().flat_map(|entry| entry.chars()).collect();
    let (mut merged, mut all_names, mut terms) = (Rules::default(), Vec::new(), Terms::default());
    for table in tables {
        let mut names = BTreeMap::new();
        for (name, rule) in standalone(table, &tags)?.patterns {
            let twin = merged
                .patterns
                .iter()
                .find(|(_, known)| are_equal(&known.value, &rule.value, &entries, &letters, &mut terms));
            let new_name = twin.map_or_else(|| merged.free_name(&name), |(known, _)| known.clone());
            merged.patterns.entry(new_name.clone()).or_insert(rule);
            names.insert(name, new_name);
        }
        merge_actions(&mut merged.actions, table, &names, conflicts);
        all_names.push(names);
    }
    Ok((merged, all_names))
}

/// Without the rules that no row of `table` and no action names.
pub fn in_use(mut rules: Rules, table: &Table) -> Rules {
    let contexts = table.usage().contexts;
    let is_in_action = |name: &Entry| {
        rules.actions.iter().any(|action| action.condition.as_ref().is_some_and(|condition| condition.rule == *name))
    };
    rules.patterns.retain(|name, _| contexts.contains_key(name) || is_in_action(name));
    rules
}
