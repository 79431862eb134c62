//! Taking rules from other tables into a ruleset, under names that are free there.

use std::collections::BTreeMap;

use super::inlining::Tags;
use super::notation::is_name;
use super::pattern::Pattern;
use super::rule_edit::{Body, RuleEdit};
use super::rules::{Context, Rules};
use super::{Change, Entry, Table};

/// For the changes of one revision.
pub struct RuleImporter<'t> {
    table: &'t Table,
    /// The rules that are taken over, by their new names.
    rules: BTreeMap<Entry, Pattern>,
}

impl<'t> RuleImporter<'t> {
    pub fn new(table: &'t Table) -> Self {
        Self { table, rules: BTreeMap::new() }
    }

    /// A context of `source` as the table can have it, and the change that defines its rule if the table lacks that.
    ///
    /// `None` if the rule is too large to write out.
    pub fn import(&mut self, source: &Rules, context: &Context) -> Option<(Context, Option<Change>)> {
        let rule = source.patterns.get(&context.rule)?;
        let pattern = rule.value.inlined(source, Tags::Listed)?;
        let own = &self.table.rules;
        let is_defined_as_it = |name: &Entry| {
            let present = own.patterns.get(name).and_then(|present| present.value.inlined(own, Tags::Listed));
            present.is_some_and(|present| present.is_written_like(&pattern))
        };
        let is_free = |name: &Entry| {
            own.free_name(name) == *name && self.rules.get(name).is_none_or(|taken| taken.is_written_like(&pattern))
        };
        let stem = if is_name(&context.rule) { context.rule.as_str() } else { "rule" };
        let mut names = [Entry::from(stem)].into_iter().chain((2..).map(|number| format!("{stem}-{number}").into()));
        let name = names.find(|name| is_defined_as_it(name) || is_free(name))?;
        let imported = Context { rule: name.clone(), negated: context.negated };
        if is_defined_as_it(&name) {
            return Some((imported, None));
        }
        self.rules.insert(name.clone(), pattern.clone());
        let definition = RuleEdit::Set { old: None, body: Body::Rule(name, pattern), comment: rule.comment.clone() };
        Some((imported, Some(definition.into())))
    }
}
