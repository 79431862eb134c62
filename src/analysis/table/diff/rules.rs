//! Changes to rules and to actions.

use std::collections::{BTreeMap, BTreeSet};

use similar::Algorithm;

use super::contexts::Contexts;
use super::evidence::Evidence;
use crate::engine::automata::Letters;
use crate::engine::prove::Cause;
use crate::model::table::pattern::{Class, Pattern};
use crate::model::table::rules::{Action, Quantifier, Rules};
use crate::model::table::{Entry, Table};
use crate::model::unicode::display::{differing_parts, glyphs};

#[derive(Debug, Clone)]
pub struct RuleChange {
    pub name: String,
    pub old: Option<String>,
    pub new: Option<String>,
    /// What changed in the classes and rules that it names.
    pub details: Vec<String>,
    pub evidence: Evidence,
    pub part: RulePart,
}

/// Where a change lies.
#[derive(Debug, Clone)]
pub enum RulePart {
    /// By its old and its new name.
    Pattern([Entry; 2]),
    /// By its index in each version that has it, and the index at which the old one would stand in the new version.
    Action { indices: [Option<usize>; 2], restored_at: usize },
    /// In `lvt.toml`, or in how a format uses its rows.
    Outside,
}

/// A place in the merged order of both versions' actions.
pub struct Slot {
    pub old: Option<usize>,
    pub new: Option<usize>,
    /// The index of the change that it belongs to. A moved action has two slots.
    pub change: Option<usize>,
}

/// A version's rules, with those of its zone as its first actions.
pub struct AllRules {
    pub rules: Rules,
    /// What a report calls each action.
    titles: Vec<String>,
    /// The index of each among the table's own. `None` for one of the zone.
    own_indices: Vec<Option<usize>>,
}

#[derive(Default)]
pub struct RuleChanges {
    pub changes: Vec<RuleChange>,
    pub slots: Vec<Slot>,
    /// Renamings and equal rewrites.
    pub cosmetic: Vec<String>,
}

impl RuleChange {
    pub(super) fn new(name: String, old: Option<String>, new: Option<String>) -> Self {
        Self {
            name,
            old,
            new,
            details: Vec::new(),
            evidence: Evidence::Undecided(Cause::Budget),
            part: RulePart::Outside,
        }
    }

    /// The rule's old and new names, unless the change is to something else.
    pub(super) fn pattern(&self) -> Option<&[Entry; 2]> {
        if let RulePart::Pattern(names) = &self.part { Some(names) } else { None }
    }

    /// The old and the new text, cut down to where they differ, and the details.
    pub fn lines(&self) -> Vec<String> {
        let texts = match (&self.old, &self.new) {
            (Some(old), Some(new)) if old == new => vec![format!("= {}", differing_parts(old, "")[0])],
            (Some(old), Some(new)) => {
                let [old, new] = differing_parts(old, new);
                vec![format!("− {old}"), format!("+ {new}")]
            }
            (Some(old), None) => vec![format!("− {old}")],
            (None, new) => new.iter().map(|new| format!("+ {new}")).collect(),
        };
        [texts, self.details.clone()].concat()
    }
}

impl AllRules {
    pub fn of(table: &Table) -> Self {
        let mut rules = Rules { actions: Vec::new(), ..(*table.rules).clone() };
        let mut titles = Vec::new();
        let mut exported = Vec::new();
        for veto in &table.zone_rules.actions {
            let Some(mut condition) = veto.condition.clone() else { continue };
            let Some(definition) = table.zone_rules.patterns.get(&condition.rule) else { continue };
            let written = table.rules.patterns.get(&condition.rule);
            if written.is_some_and(|written| written.value.to_string() == definition.value.to_string()) {
                exported.push(veto.to_string());
            }
            condition.rule = format!("\"{}\" of the zone", veto.comment).into();
            while rules.patterns.contains_key(&condition.rule) {
                condition.rule.push('\'');
            }
            titles.push(format!("rule {}", condition.rule));
            rules.patterns.insert(condition.rule.clone(), definition.clone());
            rules.actions.push(Action { condition: Some(condition), ..veto.clone() });
        }
        let mut own_indices = vec![None; titles.len()];
        for (index, action) in table.rules.actions.iter().enumerate() {
            if !exported.contains(&action.to_string()) {
                own_indices.push(Some(index));
                titles.push(format!("action {}", index + 1));
                rules.actions.push(action.clone());
            }
        }
        Self { rules, titles, own_indices }
    }
}

fn trigger(action: &Action) -> Option<(Quantifier, BTreeSet<&Entry>)> {
    action.trigger.as_ref().map(|(quantifier, types)| (*quantifier, types.iter().collect()))
}

/// A number for each action of each version. Actions that do the same have the same one.
fn action_numbers<'t>([old, new]: [&'t [Action]; 2], contexts: &mut Contexts<'t>) -> [Vec<usize>; 2] {
    let mut numbers: Vec<usize> = Vec::new();
    for (index, after) in new.iter().enumerate() {
        let twin = (0..old.len()).find(|candidate| {
            let before = &old[*candidate];
            before.disposition == after.disposition
                && trigger(before) == trigger(after)
                && !numbers.contains(candidate)
                && contexts.is_kept(before.condition.as_ref(), after.condition.as_ref(), None)
        });
        numbers.push(twin.unwrap_or(old.len() + index));
    }
    [(0..old.len()).collect(), numbers]
}

/// How plausible it is that `new` is an edit of `old`. Below 2 it is not.
fn likeness(old: &Action, new: &Action) -> usize {
    let rule = |action: &Action| action.condition.as_ref().map(|condition| condition.rule.clone());
    let shares_type = trigger(old).zip(trigger(new)).is_some_and(|(old, new)| !old.1.is_disjoint(&new.1));
    let same_rule = rule(old).is_some() && rule(old) == rule(new);
    let same_kind = rule(old).is_some() == rule(new).is_some() && old.trigger.is_some() == new.trigger.is_some();
    usize::from(old.disposition == new.disposition) + usize::from(same_kind) + 2 * usize::from(shares_type || same_rule)
}

impl RuleChanges {
    /// `contexts` has met the conditions of all rows.
    pub fn between<'t>(sides: [&'t AllRules; 2], contexts: &mut Contexts<'t>) -> Self {
        let mut found = Self::default();
        found.compare_actions(sides, contexts);
        found.compare_patterns(sides.map(|side| &side.rules), contexts);
        found
    }

    fn compare_actions<'t>(&mut self, sides: [&'t AllRules; 2], contexts: &mut Contexts<'t>) {
        let [old, new] = sides.map(|side| side.rules.actions.as_slice());
        let numbers = action_numbers([old, new], contexts);
        for operation in crate::model::text::diff::steps(Algorithm::Myers, &numbers[0], &numbers[1], None) {
            for change in operation.iter_changes(&numbers[0], &numbers[1]) {
                self.slots.push(Slot { old: change.old_index(), new: change.new_index(), change: None });
            }
        }
        let mut unpaired: BTreeMap<usize, usize> = BTreeMap::new();
        for (place, slot) in self.slots.iter().enumerate().filter(|(_, slot)| slot.new.is_none()) {
            unpaired.extend(slot.old.map(|before| (before, place)));
        }
        for place in 0..self.slots.len() {
            let Slot { old: None, new: Some(after), .. } = self.slots[place] else { continue };
            let edited = unpaired.keys().rev().filter(|before| !numbers[1].contains(before));
            let likeliest =
                edited.map(|&before| (likeness(&old[before], &new[after]), before)).max_by_key(|pair| pair.0);
            let moved = Some(numbers[1][after]).filter(|before| unpaired.contains_key(before));
            let before = moved.or(likeliest.filter(|(likeness, _)| *likeness >= 2).map(|(_, before)| before));
            let places = before.and_then(|before| unpaired.remove(&before)).into_iter().chain([place]);
            self.add_action_change(sides, [before, Some(after)], places.collect());
        }
        for (before, place) in unpaired {
            self.add_action_change(sides, [Some(before), None], vec![place]);
        }
    }

    fn add_action_change(&mut self, sides: [&AllRules; 2], indices: [Option<usize>; 2], places: Vec<usize>) {
        let name = match [0, 1].map(|side| indices[side].map(|index| &sides[side].titles[index])) {
            [Some(before), Some(after)] if before != after => format!("{before}, now {after}"),
            [before, after] => after.or(before).cloned().unwrap_or_default(),
        };
        let [old, new] = [0, 1].map(|side| indices[side].map(|index| sides[side].rules.actions[index].to_string()));
        let own = [0, 1].map(|side| indices[side].map(|index| sides[side].own_indices[index]));
        let mut earlier = self.slots[..places[0]].iter().filter_map(|slot| sides[1].own_indices[slot.new?]);
        let restored_at = earlier.next_back().map_or(0, |index| index + 1);
        let part = if own.contains(&Some(None)) {
            RulePart::Outside
        } else {
            RulePart::Action { indices: own.map(Option::flatten), restored_at }
        };
        for place in places {
            self.slots[place].change = Some(self.changes.len());
        }
        self.changes.push(RuleChange { part, ..RuleChange::new(name, old, new) });
    }

    fn compare_patterns<'t>(&mut self, [old, new]: [&'t Rules; 2], contexts: &mut Contexts<'t>) {
        let mut told: BTreeSet<&Entry> = BTreeSet::new();
        for (old_name, is_same) in contexts.used_rules() {
            let new_name = contexts.new_name(old_name);
            let patterns =
                [old.patterns.get(old_name), new.patterns.get(new_name)].map(|rule| rule.map(|rule| &*rule.value));
            let [before, after] = patterns.map(|pattern| pattern.map(Pattern::to_string));
            let name = if old_name == new_name {
                format!("rule {old_name}")
            } else {
                format!("rule {old_name}, now {new_name}")
            };
            told.extend([old_name, new_name]);
            if !is_same {
                let details = match patterns {
                    [Some(before), Some(after)] => inner_changes([before, after], &contexts.letters),
                    _ => Vec::new(),
                };
                let part = RulePart::Pattern([old_name.clone(), new_name.clone()]);
                self.changes.push(RuleChange { details, part, ..RuleChange::new(name, before, after) });
            } else if old_name != new_name || before != after {
                self.cosmetic.push(format!("{name}: written differently, and does the same"));
            }
        }
        for (verb, rules, others) in [("removed", old, new), ("added", new, old)] {
            let patterns =
                rules.patterns.keys().filter(|name| !others.patterns.contains_key(*name) && !told.contains(name));
            self.cosmetic.extend(patterns.map(|name| format!("the definition of rule {name} was {verb}")));
            let classes = rules.classes.keys().filter(|name| !others.classes.contains_key(*name));
            self.cosmetic.extend(classes.map(|name| format!("the definition of class {name} was {verb}")));
        }
    }
}

/// The classes and the rules that a pattern names, at any depth.
#[derive(Default)]
struct Parts<'p> {
    classes: BTreeMap<String, &'p Class>,
    rules: BTreeMap<&'p Entry, &'p Pattern>,
}

impl<'p> Parts<'p> {
    fn gather(&mut self, pattern: &'p Pattern) {
        match pattern {
            Pattern::Class(class) => _ = self.classes.insert(class.to_string(), class),
            Pattern::Named(name, rule) if self.rules.insert(name, rule).is_some() => return,
            _ => {}
        }
        for part in pattern.parts() {
            self.gather(part);
        }
    }
}

fn inner_changes(patterns: [&Pattern; 2], letters: &Letters) -> Vec<String> {
    let [old, new] = patterns.map(|pattern| {
        let mut parts = Parts::default();
        parts.gather(pattern);
        parts
    });
    let mut lines = Vec::new();
    for (name, before) in &old.rules {
        let Some(after) = new.rules.get(name).filter(|after| after.to_string() != before.to_string()) else { continue };
        let [before, after] = differing_parts(&before.to_string(), &after.to_string());
        lines.push(format!("<{name}>: {before} → {after}"));
    }
    for (name, before) in &old.classes {
        let Some(after) = new.classes.get(name) else { continue };
        for (verb, inside, outside) in [("gains", after, before), ("loses", before, after)] {
            let moved = letters.chars().iter().filter(|&&c| inside.members.contains(c) && !outside.members.contains(c));
            let moved = glyphs(moved.map(char::to_string));
            if !moved.is_empty() {
                lines.push(format!("{name} {verb} {moved}"));
            }
        }
    }
    lines
}
