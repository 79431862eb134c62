//! A limit on labels that belongs to no table yet, and how each kind of table takes it in.

use std::collections::BTreeSet;

use super::notation::{class_text, is_name, rule_text};
use super::pattern::{Class, Pattern};
use super::rule_edit::{Body, RuleEdit};
use super::rules::{Action, Context, INVALID};
use super::{Change, Entry, Table};
use crate::model::unicode::single;

#[derive(Debug, Clone)]
pub struct Restriction {
    pub name: Entry,
    pub comment: String,
    pub pattern: Pattern,
    /// The entries that get the pattern as their context. With `None`, an action applies it to whole labels.
    pub entries: Option<BTreeSet<Entry>>,
    /// Whether a match refuses. If not, the lack of one does.
    pub is_prohibition: bool,
}

/// The keys of a rule in `lvt.toml`, with their values.
pub type ZoneKeys = Vec<(&'static str, String)>;

/// `pattern` with `subject` in the place of its anchor.
fn around(pattern: &Pattern, subject: &Pattern) -> Pattern {
    match pattern {
        Pattern::Anchor => subject.clone(),
        _ => pattern.with_parts(pattern.parts().iter().map(|part| around(part, subject)).collect()),
    }
}

/// The class of a pattern that matches exactly one character.
fn one_character(pattern: &Pattern) -> Option<Class> {
    match (pattern, pattern.parts()) {
        (Pattern::Class(class), _) => Some(class.clone()),
        (Pattern::Literal(text), _) => single(text).map(|c| Class::listed([c as u32..=c as u32])),
        (Pattern::Choice(_), options) => Some(Class::combined(
            super::pattern::SetOperator::Union,
            options.iter().map(one_character).collect::<Option<_>>()?,
        )),
        (Pattern::Sequence(_) | Pattern::LookBehind(_) | Pattern::LookAhead(_), [only]) => one_character(only),
        _ => None,
    }
}

/// A class as the value of a key in `lvt.toml`.
pub fn zone_class(class: &Class) -> String {
    let text = class_text(class);
    if text.contains('[') || [" and ", " except ", " xor ", "◌"].iter().any(|word| text.contains(word)) {
        format!("[{text}]")
    } else {
        text
    }
}

impl Restriction {
    /// The changes that give a ruleset this rule.
    pub fn changes(&self, ruleset: &Table) -> Vec<Change> {
        let name = ruleset.rules.free_name(if is_name(&self.name) { &self.name } else { "rule" });
        let pattern = match &self.pattern {
            Pattern::Sequence(_) => self.pattern.clone(),
            other => Pattern::Sequence(vec![other.clone()]),
        };
        let mut changes = vec![Change::from(RuleEdit::Set {
            old: None,
            body: Body::Rule(name.clone(), pattern),
            comment: self.comment.clone(),
        })];
        match &self.entries {
            Some(entries) => {
                let context = Context { rule: name, negated: self.is_prohibition };
                changes.extend(
                    entries.iter().map(|entry| Change::SetContext(entry.as_str().into(), Some(context.clone()))),
                );
            }
            None => {
                let condition = Some(Context { rule: name, negated: !self.is_prohibition });
                changes.push(RuleEdit::InsertAction(0, Action { condition, ..Action::new(INVALID, None, "") }).into());
            }
        }
        changes
    }

    /// The rule in `lvt.toml` that says the same, if there can be one. The pattern must name nothing.
    pub fn zone_keys(&self) -> Option<ZoneKeys> {
        let title = if self.comment.is_empty() { self.name.to_string() } else { self.comment.clone() };
        let mut keys = vec![("name", title)];
        let Some(entries) = &self.entries else {
            keys.push(("refuse", rule_text(&self.pattern)));
            return (self.is_prohibition && !self.pattern.has_anchor()).then_some(keys);
        };
        let chars: Vec<char> = entries.iter().map(|entry| single(entry)).collect::<Option<_>>()?;
        let subject = Class::listed(chars.into_iter().map(|c| c as u32..=c as u32));
        if let Some(sides) = self.sides() {
            keys.push(("characters", zone_class(&subject)));
            keys.extend(sides);
            return Some(keys);
        }
        let options = match self.pattern.parts() {
            [Pattern::Choice(options)] => options.as_slice(),
            _ => std::slice::from_ref(&self.pattern),
        };
        let is_around_anchor = |option: &Pattern| option.parts().iter().any(|part| matches!(part, Pattern::Anchor));
        if self.pattern.has_anchor() && !options.iter().all(is_around_anchor) {
            return None;
        }
        let subject = Pattern::Class(subject);
        let refused = match (self.pattern.parts(), self.is_prohibition) {
            // No label is empty, so this context never holds.
            ([Pattern::Start, Pattern::End], false) => subject,
            (_, true) if self.pattern.has_anchor() => around(&self.pattern, &subject),
            _ => return None,
        };
        keys.push(("refuse", rule_text(&refused)));
        Some(keys)
    }

    /// The keys for a context that looks at one character on either side.
    fn sides(&self) -> Option<ZoneKeys> {
        let [after, before] =
            if self.is_prohibition { ["not-after", "not-before"] } else { ["only-after", "only-before"] };
        let side = |key, part| Some((key, zone_class(&one_character(part)?)));
        match self.pattern.parts() {
            [behind, Pattern::Anchor] => Some(vec![side(after, behind)?]),
            [Pattern::Anchor, ahead] => Some(vec![side(before, ahead)?]),
            [behind, Pattern::Anchor, ahead] if !self.is_prohibition => {
                Some(vec![side(after, behind)?, side(before, ahead)?])
            }
            _ => None,
        }
    }
}
