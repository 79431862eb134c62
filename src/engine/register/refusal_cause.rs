//! Which part of a table refuses a label, or decides on a variant.

use std::ops::Range;
use std::sync::Arc;

use super::split::first_misfit;
use crate::model::table::notation::{action_sentence, context_sentence};
use crate::model::table::rules::{Context, INVALID};
use crate::model::table::{Entry, Table};
use crate::model::unicode::display::glyph;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum RefusalCause {
    /// The table lacks the character at this place, or has it only as a variant.
    Character(usize),
    /// The context of the entry that starts at this place does not hold.
    Context(usize, Entry, Context),
    /// By its place among the actions, where the default ones follow the ruleset's own.
    Action(usize),
    ZoneRule(usize),
}

impl Table {
    /// What refuses `label`, which IDNA must allow. `None` if nothing does, or if the table cannot be run.
    pub fn bar(&self, label: &str) -> Option<RefusalCause> {
        let chars: Vec<char> = label.chars().collect();
        if let Some(index) = first_misfit(self, label, &chars) {
            let rest = String::from_iter(&chars[index..]);
            let with_context = self
                .prefixes(&rest)
                .filter(|row| !self.is_outsider(row))
                .find_map(|row| Some((row, row.valid.context()?)));
            return Some(with_context.map_or(RefusalCause::Character(index), |(row, context)| {
                RefusalCause::Context(index, row.valid.text.clone(), context.clone())
            }));
        }
        let ways = self.ways(label, label);
        if let Some(way) = ways.first().filter(|way| way.disposition == INVALID) {
            let is_by_rule = self.rules.actions.get(way.action).is_some_and(|action| action.trigger.is_none());
            let has_outsider =
                |(at, _): (usize, char)| self.prefixes(&label[at..]).last().is_some_and(|row| self.is_outsider(row));
            let outsider = label.char_indices().position(has_outsider).filter(|_| !is_by_rule);
            return Some(outsider.map_or(RefusalCause::Action(way.action), RefusalCause::Character));
        }
        let (disposition, index) = self.zone_rules.dispose(Some(&chars), &Default::default());
        (disposition == INVALID).then_some(RefusalCause::ZoneRule(index))
    }

    /// The table as it would be without the context, the action or the zone's rule. The other actions keep their places.
    pub fn without(&self, bar: &RefusalCause) -> Table {
        let mut relaxed = match bar {
            RefusalCause::Context(_, _, context) => self.with_rows(|mut row| {
                if row.valid.context() == Some(context) {
                    Arc::make_mut(&mut row).valid = row.valid.clone().with_context(None);
                }
                Some(row)
            }),
            _ => self.clone(),
        };
        let action = match bar {
            RefusalCause::Action(index) => Arc::make_mut(&mut relaxed.rules).actions.get_mut(*index),
            RefusalCause::ZoneRule(index) => Arc::make_mut(&mut relaxed.zone_rules).actions.get_mut(*index),
            RefusalCause::Character(_) | RefusalCause::Context(..) => None,
        };
        if let Some(action) = action {
            // A rule without a name is not defined, and so never matches.
            action.condition = Some(Context { rule: Entry::default(), negated: false });
        }
        relaxed
    }

    /// How messages name what `bar` stands for.
    pub fn name_of_bar(&self, bar: &RefusalCause) -> String {
        let of_action = |index: usize| self.rules.actions.get(index);
        match bar {
            RefusalCause::Character(_) => "the repertoire".into(),
            RefusalCause::Context(_, _, context) => format!("the context {context}"),
            RefusalCause::Action(index) => {
                of_action(*index).map_or("a default action".into(), |action| format!("action {} ({action})", index + 1))
            }
            RefusalCause::ZoneRule(index) => format!("the zone's rule \"{}\"", self.zone_rules.actions[*index].comment),
        }
    }

    /// The characters of `label` that `bar` is about.
    pub fn barred_part(&self, bar: &RefusalCause, label: &str) -> Range<usize> {
        let chars: Vec<char> = label.chars().collect();
        let (rules, index) = match bar {
            RefusalCause::Character(at) => return *at..at + 1,
            RefusalCause::Context(at, entry, _) => return *at..at + entry.chars().count(),
            RefusalCause::Action(index) => (&self.rules, *index),
            RefusalCause::ZoneRule(index) => (&self.zone_rules, *index),
        };
        let condition = rules.actions.get(index).and_then(|action| action.condition.as_ref());
        let rule = condition.and_then(|condition| rules.patterns.get(&condition.rule));
        rule.and_then(|rule| rule.value.find(&chars)).unwrap_or(0..chars.len())
    }
}

impl Table {
    /// What the rule behind `bar` asks, in a plain sentence. `None` if no rule is behind it.
    pub fn sentence_of_bar(&self, bar: &RefusalCause) -> Option<String> {
        let (rules, index) = match bar {
            RefusalCause::Character(_) => return None,
            RefusalCause::Context(_, entry, context) => {
                return Some(context_sentence(
                    &glyph(entry),
                    &self.rules.patterns.get(&context.rule)?.value,
                    context.negated,
                ));
            }
            RefusalCause::Action(index) => (&self.rules, *index),
            RefusalCause::ZoneRule(index) => (&self.zone_rules, *index),
        };
        let action = rules.actions.get(index)?;
        let rule = action.condition.as_ref().and_then(|condition| rules.patterns.get(&condition.rule));
        Some(action_sentence(action, rule.map(|rule| &*rule.value)))
    }
}
