//! Which rules, tags, types and references the rows name.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Reference;
use super::rules::Context;
use super::{Entry, Extras, Model, Table};

#[derive(Debug, Clone, Copy)]
pub struct Use {
    pub first_row: usize,
    pub count: usize,
}

#[derive(Debug, Default)]
pub struct Usage<'t> {
    /// By the name of the rule.
    pub contexts: BTreeMap<&'t Entry, Use>,
    pub tags: BTreeMap<&'t Entry, Use>,
    /// The types of variants.
    pub kinds: BTreeMap<&'t Entry, Use>,
}

impl Table {
    pub fn usage(&self) -> Usage<'_> {
        // Thousands of rows share a few sets of attributes.
        let mut by_extras: FxHashMap<*const Extras, (&Extras, Use)> = FxHashMap::default();
        for (first_row, row) in self.rows().iter().enumerate().take_while(|_| self.model == Model::Actions) {
            for extras in row.mentions().filter_map(|mention| mention.extras.as_ref()) {
                by_extras.entry(Arc::as_ptr(extras)).or_insert((extras, Use { first_row, count: 0 })).1.count += 1;
            }
        }
        let mut usage = Usage::default();
        for (extras, more) in by_extras.into_values() {
            let note = |uses: &mut BTreeMap<_, Use>, name| {
                let known = uses.entry(name).or_insert(Use { count: 0, ..more });
                *known = Use { first_row: known.first_row.min(more.first_row), count: known.count + more.count };
            };
            extras.context.iter().for_each(|context| note(&mut usage.contexts, &context.rule));
            extras.tags.iter().for_each(|tag| note(&mut usage.tags, tag));
            extras.kind.iter().for_each(|kind| note(&mut usage.kinds, kind));
        }
        usage
    }
}

impl Table {
    /// The context that all the rows with `tag` share, if they do. The tag then names the rows that its rule governs.
    pub fn context_of_tagged(&self, tag: &str) -> Option<&Context> {
        let tagged = self.rows().iter().filter(|row| row.valid.tags().iter().any(|own| own == tag));
        let mut contexts = tagged.map(|row| row.valid.context());
        contexts.next()?.filter(|first| contexts.all(|other| other == Some(*first)))
    }

    /// The references that no row, rule or description cites.
    pub fn uncited_references(&self) -> Vec<&Reference> {
        let counts = self.citation_counts();
        let is_cited = |reference: &&Reference| {
            // A ruleset's description cites as [120].
            let in_brackets = format!("[{}]", reference.id);
            counts.contains_key(reference.id.as_str())
                || self.rules.citations.iter().any(|(cited, _)| *cited == reference.id)
                || self.meta.prose.iter().any(|line| line.contains(&in_brackets))
        };
        self.meta.references.iter().filter(|reference| !is_cited(reference)).collect()
    }
}
