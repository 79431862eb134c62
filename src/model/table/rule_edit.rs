//! Changes to a ruleset's classes, rules and actions.

use super::pattern::{Class, Pattern};
use super::rules::{Action, NameKind, Rules};
use super::{Entry, Model, Table};
use crate::model::unicode::age::{UnicodeVersion, age};
use crate::model::unicode::single;

/// One of the things that a ruleset's `<rules>` holds.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Item {
    Class(Entry),
    Rule(Entry),
    Action(usize),
}

#[derive(Debug, Clone)]
pub enum Body {
    Class(Entry, Class),
    Rule(Entry, Pattern),
    Action(Action),
}

#[derive(Debug, Clone)]
pub enum RuleEdit {
    /// Rewrites `old`, or adds an item after the others of its kind.
    Set {
        old: Option<Item>,
        body: Body,
        comment: String,
    },
    /// Adds an action before the one that has this place.
    InsertAction(usize, Action),
    SetComment(Item, String),
    Remove(Item),
    Swap(Item, Item),
    /// Gives the second name wherever a class, a rule or an action has the first.
    Rename(NameKind, Entry, Entry),
}

impl Rules {
    /// `wanted`, with a number after it if a class or a rule has that name.
    pub fn free_name(&self, wanted: &str) -> Entry {
        let mut name = Entry::from(wanted);
        for number in 2.. {
            if !self.patterns.contains_key(&name) && !self.classes.contains_key(&name) {
                break;
            }
            name = format!("{wanted}-{number}").into();
        }
        name
    }
}

impl Table {
    /// The oldest version of Unicode that holds every entry, and no older than IDNA's first registry of properties.
    pub fn oldest_unicode(&self) -> UnicodeVersion {
        let chars = self.rows().iter().flat_map(|row| row.entry().chars());
        chars
            .fold(UnicodeVersion(6, 3), |version, c| if version.holds(c) { version } else { age(c).unwrap_or(version) })
    }

    /// The classes and rules that no row, action or other rule names.
    pub fn unused_names(&self) -> Vec<Item> {
        let (rules, contexts) = (&self.rules, self.usage().contexts);
        let is_named = |kind, name| rules.uses_of(kind).any(|name_use| name_use.name == name);
        let patterns =
            rules.patterns.keys().filter(|name| !contexts.contains_key(name) && !is_named(NameKind::Rule, *name));
        let classes = rules.classes.keys().filter(|name| !is_named(NameKind::Class, *name));
        patterns.cloned().map(Item::Rule).chain(classes.cloned().map(Item::Class)).collect()
    }

    /// The characters of `class` that have rows, in their order.
    pub fn members_of(&self, class: &Class) -> Vec<char> {
        self.slots().iter().filter_map(|slot| slot.single).filter(|&c| class.members.contains(c)).collect()
    }

    /// The characters that have `tag`.
    pub fn tagged<'t>(&'t self, tag: &'t str) -> impl Iterator<Item = char> {
        let rows = self.rows().iter().take_while(|_| self.model == Model::Actions);
        rows.filter(move |row| row.valid.tags().iter().any(|listed| listed == tag))
            .filter_map(|row| single(row.entry()))
    }
}
