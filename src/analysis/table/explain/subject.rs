//! The tags, classes, rules and actions of a table, how each reads, and what uses it.

use crate::engine::register::RefusalCause;
use crate::engine::register::Standing;
use crate::model::table::notation::{
    action_sentence, class_sentence, class_text, context_sentence, rule_sentence, rule_text, variant_context_sentence,
};
use crate::model::table::pattern::{Class, Origin, Pattern};
use crate::model::table::rule_edit::Item;
use crate::model::table::rules::Quantifier;
use crate::model::table::rules::{Action, NameKind};
use crate::model::table::{Entry, Mention, Row, Table};
use crate::model::text::Span;
use crate::model::unicode::display::{glyph, glyphs};

/// A rule can be the context of hundreds of variants, which all read alike.
const MOST_VARIANTS_TOLD: usize = 2;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Subject {
    Rule(Entry),
    Action(usize),
    /// One in `lvt.toml`, by its place.
    ZoneRule(usize),
    Class(Entry),
    Tag(Entry),
}

/// What names a tag, a class or a rule.
#[derive(Default)]
pub struct Users<'t> {
    /// The rows that have the tag, or the rule as a context of their entry or of a variant.
    pub rows: Vec<&'t Row>,
    pub others: Vec<Subject>,
}

fn class_names(class: &Class, subject: &Subject) -> bool {
    match (&class.origin, subject) {
        (Origin::Tag(name), Subject::Tag(wanted)) | (Origin::Named(name), Subject::Class(wanted)) => name == wanted,
        (Origin::Combined(_, operands), _) => operands.iter().any(|operand| class_names(operand, subject)),
        _ => false,
    }
}

fn pattern_names(pattern: &Pattern, subject: &Subject) -> bool {
    match pattern {
        Pattern::Class(class) => class_names(class, subject),
        Pattern::Named(name, _) => matches!(subject, Subject::Rule(wanted) if wanted == name),
        _ => pattern.parts().iter().any(|part| pattern_names(part, subject)),
    }
}

/// An action that asks for all types to be those of reflexive mappings can only be about the label itself.
fn own_label_sentence(action: &Action, table: &Table) -> Option<String> {
    let (Some((Quantifier::All, kinds)), None) = (&action.trigger, &action.condition) else { return None };
    let links =
        || table.entries().flat_map(|row| row.links().map(move |link| (link.kind(), link.text == row.valid.text)));
    let is_listed = |kind: Option<&str>| kind.is_some_and(|kind| kinds.iter().any(|own| own == kind));
    let is_only_reflexive = links().all(|(kind, is_reflexive)| is_reflexive || kind.is_some() && !is_listed(kind));
    let outcome = if Standing::of(&action.disposition) == Standing::Zone { "allowed" } else { &action.disposition };
    (is_only_reflexive && links().any(|(kind, _)| is_listed(kind))).then(|| {
        format!(
            "The name applied for is {outcome}, if it has characters marked {} and none with another mark.",
            kinds.join(" or ")
        )
    })
}

impl Subject {
    /// The rules, the actions, the classes and the tags, each in the order of the source.
    pub fn all(table: &Table) -> Vec<Self> {
        let (rules, usage) = (&table.rules, table.usage());
        let in_order = |mut subjects: Vec<Self>| {
            subjects.sort_by_key(|subject| subject.span(table));
            subjects
        };
        let tags: std::collections::BTreeSet<&Entry> = usage.tags.into_keys().chain(&rules.used_tags).collect();
        let mut all = in_order(rules.patterns.keys().cloned().map(Self::Rule).collect());
        all.extend((0..rules.actions.len()).map(Self::Action));
        all.extend((0..table.zone_rules.actions.len()).map(Self::ZoneRule));
        all.extend(in_order(rules.classes.keys().cloned().map(Self::Class).collect()));
        all.extend(tags.into_iter().cloned().map(Self::Tag));
        all
    }

    /// What to look at to understand `bar`. `None` for the repertoire and the default actions.
    pub fn behind(bar: &RefusalCause, table: &Table) -> Option<Self> {
        match bar {
            RefusalCause::Character(_) => None,
            RefusalCause::Context(_, _, context) => Some(Self::Rule(context.rule.clone())),
            RefusalCause::ZoneRule(index) => Some(Self::ZoneRule(*index)),
            RefusalCause::Action(index) => Some(match &table.rules.actions.get(*index)?.condition {
                Some(condition) => Self::Rule(condition.rule.clone()),
                None => Self::Action(*index),
            }),
        }
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Rule(_) | Self::ZoneRule(_) => "rule",
            Self::Action(_) => "action",
            Self::Class(_) => "class",
            Self::Tag(_) => "tag",
        }
    }

    pub fn name(&self, table: &Table) -> String {
        match self {
            Self::Rule(name) | Self::Class(name) | Self::Tag(name) => name.to_string(),
            Self::Action(index) => (index + 1).to_string(),
            Self::ZoneRule(_) => self.action(table).map(|action| action.comment.clone()).unwrap_or_default(),
        }
    }

    pub fn title(&self, table: &Table) -> String {
        format!("{} {}", self.kind(), self.name(table))
    }

    pub fn named(&self) -> Option<(NameKind, &Entry)> {
        match self {
            Self::Rule(name) => Some((NameKind::Rule, name)),
            Self::Class(name) => Some((NameKind::Class, name)),
            Self::Tag(name) => Some((NameKind::Tag, name)),
            Self::Action(_) | Self::ZoneRule(_) => None,
        }
    }

    /// Its element in a ruleset's `<rules>`.
    pub fn item(&self) -> Option<Item> {
        match self {
            Self::Rule(name) => Some(Item::Rule(name.clone())),
            Self::Class(name) => Some(Item::Class(name.clone())),
            Self::Action(index) => Some(Item::Action(*index)),
            Self::Tag(_) | Self::ZoneRule(_) => None,
        }
    }

    pub fn span(&self, table: &Table) -> Option<Span> {
        match self {
            Self::Rule(name) => Some(table.rules.patterns.get(name)?.span),
            Self::Class(name) => Some(table.rules.classes.get(name)?.span),
            Self::Action(index) => Some(table.rules.actions.get(*index)?.span),
            Self::Tag(_) | Self::ZoneRule(_) => None,
        }
    }

    pub fn action<'t>(&self, table: &'t Table) -> Option<&'t Action> {
        match self {
            Self::Action(index) => table.rules.actions.get(*index),
            Self::ZoneRule(index) => table.zone_rules.actions.get(*index),
            _ => None,
        }
    }

    /// The rule itself, or the one that an action asks.
    pub fn pattern<'t>(&self, table: &'t Table) -> Option<&'t Pattern> {
        let rules = if let Self::ZoneRule(_) = self { &table.zone_rules } else { &table.rules };
        let name = if let Self::Rule(name) = self { name } else { &self.action(table)?.condition.as_ref()?.rule };
        Some(&rules.patterns.get(name)?.value)
    }

    /// The entries that are in a class, or have a tag.
    pub fn members(&self, table: &Table) -> Vec<char> {
        match self {
            Self::Tag(tag) => table.tagged(tag).collect(),
            Self::Class(name) => {
                table.rules.classes.get(name).map_or(Vec::new(), |class| table.members_of(&class.value))
            }
            _ => Vec::new(),
        }
    }

    /// As it is typed.
    pub fn notation(&self, table: &Table) -> String {
        match self {
            Self::Rule(_) | Self::ZoneRule(_) => self.pattern(table).map(rule_text).unwrap_or_default(),
            Self::Action(_) => self.action(table).map(Action::to_string).unwrap_or_default(),
            Self::Class(name) => {
                table.rules.classes.get(name).map(|class| class_text(&class.value)).unwrap_or_default()
            }
            Self::Tag(tag) => {
                let listed = class_text(&Class::listed(table.tagged(tag).map(|c| c as u32..=c as u32)));
                // Thousands of characters cannot be edited on one line.
                if listed.len() > 600 { format!("#{tag}") } else { listed }
            }
        }
    }

    pub fn comment<'t>(&self, table: &'t Table) -> &'t str {
        let comment = match self {
            Self::Rule(name) => table.rules.patterns.get(name).map(|rule| &rule.comment),
            Self::Class(name) => table.rules.classes.get(name).map(|class| &class.comment),
            Self::Action(_) => self.action(table).map(|action| &action.comment),
            Self::ZoneRule(_) | Self::Tag(_) => None,
        };
        comment.map_or("", String::as_str)
    }

    /// What it does, in plain words. A rule gets a sentence for each way in which it is used.
    pub fn sentences(&self, table: &Table) -> Vec<String> {
        let of_action = |action: &Self| {
            let written = action.action(table)?;
            Some(own_label_sentence(written, table).unwrap_or_else(|| action_sentence(written, action.pattern(table))))
        };
        match (self, self.pattern(table)) {
            (Self::Action(_) | Self::ZoneRule(_), _) => Vec::from_iter(of_action(self)),
            (Self::Class(name), _) => Vec::from_iter(
                table.rules.classes.get(name).map(|class| format!("Holds {}.", class_sentence(&class.value))),
            ),
            (Self::Rule(name), Some(pattern)) => {
                let Users { rows, others } = self.users(table);
                let mut sentences: Vec<String> = others.iter().filter_map(of_action).collect();
                for negated in [false, true] {
                    let has_it = |row: &&&Row| {
                        row.valid.context().is_some_and(|context| context.rule == *name && context.negated == negated)
                    };
                    let entries = glyphs(rows.iter().filter(has_it).map(|row| row.entry()));
                    sentences.extend((!entries.is_empty()).then(|| context_sentence(&entries, pattern, negated)));
                }
                let variants = rows.iter().flat_map(|row| row.links().map(move |link| (row.entry(), link)));
                let of_variant = |(entry, link): (&str, &Mention)| {
                    let context = link.context().filter(|context| context.rule == *name)?;
                    Some(variant_context_sentence(&glyph(entry), &glyph(&link.text), pattern, context.negated))
                };
                sentences.extend(variants.filter_map(of_variant).take(MOST_VARIANTS_TOLD));
                if sentences.is_empty() { vec![rule_sentence(pattern)] } else { sentences }
            }
            (Self::Tag(_) | Self::Rule(_), _) => Vec::new(),
        }
    }

    pub fn is_named_by(&self, row: &Row) -> bool {
        match self {
            Self::Tag(tag) => row.valid.tags().contains(tag),
            Self::Rule(name) => row.mentions().filter_map(Mention::context).any(|context| context.rule == *name),
            _ => false,
        }
    }

    pub fn users<'t>(&self, table: &'t Table) -> Users<'t> {
        let rules = &table.rules;
        let classes = rules
            .classes
            .iter()
            .filter(|(_, class)| class_names(&class.value, self))
            .map(|(name, _)| Self::Class(name.clone()));
        let patterns = rules
            .patterns
            .iter()
            .filter(|(_, rule)| pattern_names(&rule.value, self))
            .map(|(name, _)| Self::Rule(name.clone()));
        let asks_it = |index: &usize| {
            rules.actions[*index]
                .condition
                .as_ref()
                .is_some_and(|condition| *self == Self::Rule(condition.rule.clone()))
        };
        let actions = (0..rules.actions.len()).filter(asks_it).map(Self::Action);
        Users {
            rows: table.rows().iter().map(|row| &**row).filter(|row| self.is_named_by(row)).collect(),
            others: classes.chain(patterns).chain(actions).collect(),
        }
    }
}
