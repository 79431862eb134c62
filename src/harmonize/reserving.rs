//! The changes that give a table a missing variant, with the context that it has where it comes from.

use std::collections::BTreeMap;

use super::gap::Missing;
use crate::table::pattern::Pattern;
use crate::table::rule_edit::{Body, RuleEdit};
use crate::table::rules::Context;
use crate::table::{Change, Entry, Table, Tags};

pub struct Reserver<'a> {
    table: &'a Table,
    /// The zone's tables, and then its references.
    sources: &'a [&'a Table],
    /// The rules that are taken over, by their new names.
    rules: BTreeMap<Entry, Pattern>,
}

impl<'a> Reserver<'a> {
    pub fn new(table: &'a Table, sources: &'a [&'a Table]) -> Self {
        Self { table, sources, rules: BTreeMap::new() }
    }

    /// The context of `missing` under a name that it can have in the table, and the change that defines that name.
    fn context_of(&mut self, missing: &Missing) -> Option<(Context, Option<Change>)> {
        let (context, source) = (missing.context.as_ref()?, self.sources[*missing.because.first()?]);
        let rule = source.rules.patterns.get(&context.rule)?;
        let pattern = rule.value.inlined(&source.rules, Tags::Listed)?;
        let rules = &self.table.rules;
        let own = rules.patterns.get(&context.rule).and_then(|own| own.value.inlined(rules, Tags::Listed));
        if own.is_some_and(|own| own.is_written_like(&pattern)) {
            return Some((context.clone(), None));
        }
        let numbered = (2..).map(|number| Entry::from(format!("{}-{number}", context.rule)));
        let is_free = |name: &Entry| {
            rules.free_name(name) == *name && self.rules.get(name).is_none_or(|taken| taken.is_written_like(&pattern))
        };
        let name = [context.rule.clone()].into_iter().chain(numbered).find(is_free)?;
        self.rules.insert(name.clone(), pattern.clone());
        let definition =
            RuleEdit::Set { old: None, body: Body::Rule(name.clone(), pattern), comment: rule.comment.clone() };
        Some((Context { rule: name, negated: context.negated }, Some(definition.into())))
    }

    /// Without `keeps_context`, or in a table that cannot hold it, the variant is reserved everywhere.
    pub fn changes(&mut self, entry: &Entry, missing: &Missing, keeps_context: bool) -> Vec<Change> {
        let (entry, variant) = (entry.clone(), missing.variant.clone());
        let may_have_context = keeps_context && self.table.holds_rules() && !self.table.links(&entry, &variant);
        let mut changes = match may_have_context.then(|| self.context_of(missing)).flatten() {
            Some((context, rule)) => {
                Vec::from_iter(rule.into_iter().chain([Change::ReserveIn(entry, variant, context)]))
            }
            None => vec![Change::Reserve(entry, variant)],
        };
        changes.extend(missing.further.iter().cloned().map(|[entry, variant]| Change::Reserve(entry, variant)));
        changes
    }
}
