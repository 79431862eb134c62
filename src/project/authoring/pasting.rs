//! Carrying whole rows into another table, with the references that they cite and the rules of their contexts.

use std::collections::BTreeSet;

use crate::error::{Error, Result};
use crate::format::convert::lower;
use crate::format::{Citing, Document};
use crate::model::table::Sources;
use crate::model::table::{Change, Column, Entry, Mention, Row, RuleImporter, Table};

pub struct Pasting {
    pub changes: Vec<Change>,
    /// The entries that get a row.
    pub added: Vec<Entry>,
    /// Those that have another row already.
    pub differing: Vec<Entry>,
    /// What the rows say and the table cannot hold.
    pub losses: BTreeSet<&'static str>,
}

struct Carrier<'t> {
    from: &'t Table,
    to: &'t Table,
    can_cite: bool,
    sources: Sources,
    rules: RuleImporter<'t>,
    definitions: Vec<Change>,
    losses: BTreeSet<&'static str>,
}

impl Carrier<'_> {
    fn citations(&mut self, mention: &Mention) -> String {
        let known: Vec<_> = mention.cited().filter_map(|id| self.from.meta.reference(id)).collect();
        if !self.can_cite {
            self.losses.extend((!known.is_empty()).then_some("citations"));
            return String::new();
        }
        Vec::from_iter(known.into_iter().map(|reference| self.sources.id_for(&self.from.meta, &reference.id))).join(",")
    }

    /// `None` for a preferred variant that only repeats the entry, where the table has no column for it.
    fn mention(&mut self, row: &Row, mention: &Mention) -> Result<Option<Mention>> {
        let citations = self.citations(mention);
        let column = match mention.column {
            Column::Preferred(column) if column >= self.to.preferred_columns() => {
                if mention.text == row.entry() {
                    return Ok(None);
                }
                self.losses.insert("which variants are preferred");
                Column::Variants
            }
            column => column,
        };
        if !self.from.has_variant_types() || !self.to.has_variant_types() {
            return Ok(Some(match column {
                Column::Variants => self.to.new_variant(&mention.text, &citations),
                _ => Mention::new(column, &mention.text).citing(&citations),
            }));
        }
        let carried = mention.copied(column, &mention.text).citing(&citations);
        let Some(context) = mention.context() else { return Ok(Some(carried)) };
        let (context, definition) = (self.rules.import(&self.from.rules, context))
            .ok_or_else(|| Error::new(format!("the rule {} cannot be carried over", context.rule)))?;
        self.definitions.extend(definition);
        Ok(Some(carried.with_context(Some(context))))
    }

    fn row(&mut self, row: &Row) -> Result<Row> {
        let mut carried = Row::of(row.entry());
        carried.set_comment(row.comment());
        for mention in row.mentions() {
            match self.mention(row, mention)? {
                Some(valid) if valid.column == Column::Valid => carried.valid = valid,
                link => link.into_iter().for_each(|link| carried.add(link)),
            }
        }
        Ok(carried)
    }
}

/// What puts the rows of `entries` into `target`. With `replaces`, they take the place of the rows that it has.
pub fn pasting(source: &Table, entries: &[Entry], target: &Document, replaces: bool) -> Result<Pasting> {
    let to = target.table();
    let lowered = (source.has_variant_types() && !to.has_variant_types()).then(|| lower(source).table);
    let from = lowered.as_ref().unwrap_or(source);
    let carrier = || Carrier {
        from,
        to,
        can_cite: target.format().citing() != Citing::Impossible,
        sources: Sources::of(to),
        rules: RuleImporter::new(to),
        definitions: Vec::new(),
        losses: BTreeSet::new(),
    };
    // Rows that are only compared must not add references or rules.
    let (mut for_pasting, mut for_comparing) = (carrier(), carrier());
    let (mut changes, mut added, mut differing) = (Vec::new(), Vec::new(), Vec::new());
    for row in entries.iter().filter_map(|entry| from.row(entry)) {
        match to.row(row.entry()) {
            None => {
                added.push(row.valid.text.clone());
                changes.push(Change::AddRow(for_pasting.row(row)?));
            }
            Some(present) if for_comparing.row(row)?.same_as(present) => {}
            Some(_) => {
                differing.push(row.valid.text.clone());
                if replaces {
                    changes.push(Change::ReplaceRow(row.entry().into(), for_pasting.row(row)?));
                }
            }
        }
    }
    let Carrier { sources, definitions, mut losses, .. } = for_pasting;
    if lowered.is_some() {
        losses.insert("a ruleset's types, tags and contexts");
    }
    Ok(Pasting { changes: [sources.changes, definitions, changes].concat(), added, differing, losses })
}
