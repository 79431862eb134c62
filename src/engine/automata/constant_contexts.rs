//! The contexts of a table that always hold, or never.

use std::collections::BTreeMap;

use super::compiled::Condition;
use super::language::{Letters, Place};
use super::terms::Terms;
use crate::model::table::rules::Context;
use crate::model::table::{Row, Table};

/// A context with the same answer wherever the table uses it.
pub struct ConstantContext<'t> {
    pub context: &'t Context,
    pub holds: bool,
    /// The rows that name it.
    pub entries: Vec<&'t str>,
}

pub fn constant_contexts(table: &Table) -> Vec<ConstantContext<'_>> {
    let mut uses: BTreeMap<&Context, (Vec<&str>, Vec<&str>)> = BTreeMap::new();
    for row in table.entries() {
        for (mention, context) in row.mentions().filter_map(|mention| Some((mention, mention.context()?))) {
            let (anchors, entries) = uses.entry(context).or_default();
            anchors.push(&mention.text);
            entries.push(row.entry());
        }
    }
    uses.retain(|context, _| table.rules.patterns.contains_key(&context.rule));
    if uses.is_empty() {
        return Vec::new();
    }
    let anchors = uses.values().flat_map(|(anchors, _)| anchors).copied();
    let letters: Letters = table.entries().map(Row::entry).chain(anchors).flat_map(str::chars).collect();
    let mut terms = Terms::default();
    let mut constants = Vec::new();
    for (context, (anchors, mut entries)) in uses {
        let condition = Condition::of(context, &table.rules, &mut terms);
        let mut is = |constant| terms.agree([condition, constant], Place::Around(&anchors), &letters) == Ok(true);
        let holds = is(Condition::ALWAYS);
        if holds || is(Condition::NEVER) {
            entries.dedup();
            constants.push(ConstantContext { context, holds, entries });
        }
    }
    constants
}
