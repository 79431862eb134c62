//! The changes that give a table a missing variant, with the context that it has where it comes from.

use super::gap::Missing;
use crate::model::table::rules::Context;
use crate::model::table::{Change, Entry, RuleImporter, Table};

pub struct Reserver<'a> {
    table: &'a Table,
    /// The zone's tables, and then its references.
    sources: &'a [&'a Table],
    importer: RuleImporter<'a>,
}

impl<'a> Reserver<'a> {
    pub fn new(table: &'a Table, sources: &'a [&'a Table]) -> Self {
        Self { table, sources, importer: RuleImporter::new(table) }
    }

    /// The context of `missing` under a name that it can have in the table, and the change that defines that name.
    fn context_of(&mut self, missing: &Missing) -> Option<(Context, Option<Change>)> {
        let (context, source) = (missing.context.as_ref()?, self.sources[*missing.because.first()?]);
        self.importer.import(&source.rules, context)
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
