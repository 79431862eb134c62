//! A ruleset in the terms of a text table: for converting it, and for comparing it with one.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::idna_rules;
use super::loss::Loss;
use crate::model::table::rules::{Action, Derivation, INVALID, Quantifier, Rules, Standing};
use crate::model::table::{Column, Entry, Extras, Mention, Model, Row, Table};

pub struct Lowered {
    /// Has columns for its variants, but keeps the contexts and prohibitions that IDNA does not make anyway.
    pub table: Table,
    /// What the columns do not capture.
    pub losses: Vec<Loss>,
}

/// One way in which a character of a label can fare, and what the columns say about it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Choice<'t> {
    kind: Option<&'t str>,
    is_mapped: bool,
    is_original: bool,
    /// One bit for each preferred column.
    preferred: u8,
    is_variant: bool,
}

fn standing<'t>(rules: &Rules, kinds: impl IntoIterator<Item = Option<&'t str>>, has_unmapped: bool) -> Standing {
    let mut derivation = Derivation::default();
    derivation.has_unmapped = has_unmapped;
    kinds.into_iter().for_each(|kind| derivation.record(kind));
    Standing::of(rules.dispose(None, &derivation).0)
}

/// The types of each column of preferred variants, and whether a character without a mapping is preferred there.
fn preferred_columns<'t>(rules: &'t Rules, kinds: &BTreeSet<&'t str>) -> Vec<(Vec<&'t str>, bool)> {
    let mut columns = Vec::new();
    for action in rules.actions.iter().filter(|action| Standing::of(&action.disposition) == Standing::Zone) {
        if let Some((quantifier, listed)) =
            action.trigger.as_ref().filter(|(_, listed)| listed.iter().any(|kind| kinds.contains(kind.as_str())))
        {
            columns.push((listed.iter().map(Entry::as_str).collect(), *quantifier != Quantifier::Only));
        }
    }
    let by_default: Vec<&str> =
        kinds.iter().copied().filter(|kind| standing(rules, [Some(*kind)], true) == Standing::Zone).collect();
    if columns.is_empty() && !by_default.is_empty() {
        columns.push((by_default, true));
    }
    columns.truncate(2);
    columns
}

/// Whether the actions and the columns treat alike every label that mixes `taken` with more of `choices`.
/// Four choices are enough to leave the original, both preferred columns and the variants.
fn agrees<'a, 't>(rules: &Rules, choices: &'a [Choice<'t>], taken: &mut Vec<&'a Choice<'t>>) -> bool {
    let by_columns = if taken.iter().all(|choice| choice.is_original)
        || taken.iter().fold(!0, |bits, choice| bits & choice.preferred) != 0
    {
        Standing::Zone
    } else if taken.iter().all(|choice| choice.is_variant) {
        Standing::Reserved
    } else {
        Standing::Dropped
    };
    let by_actions =
        standing(rules, taken.iter().map(|choice| choice.kind), taken.iter().any(|choice| !choice.is_mapped));
    let room = if taken.len() < 4 { choices.len() } else { 0 };
    (taken.is_empty() || by_columns == by_actions)
        && (0..room).all(|index| {
            taken.push(&choices[index]);
            let holds = agrees(rules, &choices[index + 1..], taken);
            taken.pop();
            holds
        })
}

pub fn lower(ruleset: &Table) -> Lowered {
    let rules = &*ruleset.rules;
    let entries = || ruleset.entries().filter(|row| !row.entry().is_empty() && !ruleset.is_outsider(row));
    let kinds: BTreeSet<&str> =
        entries().flat_map(|row| ruleset.other_variants(row)).filter_map(Mention::kind).collect();
    let columns = preferred_columns(rules, &kinds);
    let reserving = kinds.iter().copied().find(|kind| standing(rules, [Some(*kind)], true) == Standing::Reserved);
    let is_variant = |kind: Option<&str>| standing(rules, [kind, reserving], true) != Standing::Dropped;

    let mut choices = BTreeSet::new();
    let mut rows = Vec::new();
    for old in entries() {
        let context = old.valid.context().filter(|context| !restates_idna(rules, old.entry(), context)).cloned();
        let valid = Mention::new(Column::Valid, old.entry()).citing(&old.valid.citations);
        let mut row = Row {
            comment: old.comment.clone(),
            ..Row::new(valid.with_extras(Extras { context, ..Extras::default() }))
        };
        let has_reflexive = old.links_to(old.entry());
        let links = old.links().filter(|link| ruleset.spells(&link.text)).map(|link| (link, true));
        let links: Vec<(&Mention, bool)> = links.chain((!has_reflexive).then_some((&old.valid, false))).collect();
        let copy = |link: &Mention, column: Column| {
            let context = link.context().filter(|_| link.column != Column::Valid).cloned();
            Mention::new(column, &link.text)
                .citing(&link.citations)
                .with_extras(Extras { context, ..Extras::default() })
        };
        for (column, (listed, admits_unmapped)) in (0..).zip(&columns) {
            let is_preferred = |(link, is_mapped): &&(&Mention, bool)| {
                link.kind().map_or(*admits_unmapped || *is_mapped, |kind| listed.contains(&kind))
            };
            links.iter().filter(is_preferred).for_each(|(link, _)| row.add(copy(link, Column::Preferred(column))));
        }
        links
            .iter()
            .filter(|(link, _)| link.text != old.valid.text && is_variant(link.kind()))
            .for_each(|(link, _)| row.add(copy(link, Column::Variants)));
        for (link, is_mapped) in links {
            let is_in = |column: u8| row.preferred(column).any(|text| text == link.text);
            let preferred =
                (0..columns.len() as u8).filter(|&column| is_in(column)).fold(0, |bits, column| bits | 1 << column);
            let is_original = link.text == old.valid.text;
            let is_variant = is_original || is_variant(link.kind()) || columns.len() > 1 && preferred != 0;
            choices.insert(Choice { kind: link.kind(), is_mapped, is_original, preferred, is_variant });
        }
        rows.push(row);
    }
    let choices = Vec::from_iter(choices);
    let is_exact = choices.len() <= 32 && agrees(rules, &choices, &mut Vec::new());
    let mut table = Table::of_rows(&ruleset.name, Model::Columns(columns.len() as u8), rows);
    (table.meta, table.zone_rules) = (ruleset.meta.clone(), ruleset.zone_rules.clone());
    table.rules = Arc::new(remaining_rules(ruleset, &table));
    let loss = "dispositions that preferred variants cannot express: some labels will be in the zone or reserved that were not";
    Lowered { table, losses: Vec::from_iter((!is_exact).then(|| Loss::of_meaning(loss.into()))) }
}

fn restates_idna(rules: &Rules, entry: &str, context: &crate::model::table::rules::Context) -> bool {
    let own = rules.patterns.get(&context.rule).map(|rule| rule.value.to_string());
    idna_rules::context_of(entry)
        .is_some_and(|(idna, pattern, _)| idna.negated == context.negated && own == Some(pattern.to_string()))
}

/// The actions that depend on rules, and the rules that they and the contexts left in `table` name.
fn remaining_rules(ruleset: &Table, table: &Table) -> Rules {
    // The combining mark stands for any: its rule lists none.
    let letters = ruleset.entries().flat_map(|row| row.entry().chars()).chain(['\u{300}']).collect();
    let of_idna =
        Vec::from_iter(idna_rules::of_labels(&letters).into_iter().map(|(_, pattern, _)| pattern.to_string()));
    let rules = &ruleset.rules;
    let is_kept = |action: &&Action| {
        let rule = action.condition.as_ref().map(|condition| (condition.negated, rules.patterns.get(&condition.rule)));
        rule.is_some_and(|(negated, rule)| {
            negated
                || action.disposition != INVALID
                || rule.is_none_or(|rule| !of_idna.contains(&rule.value.to_string()))
        })
    };
    let actions: Vec<Action> = rules.actions.iter().filter(is_kept).cloned().collect();
    let contexts = table.entries().flat_map(Row::mentions).filter_map(Mention::context);
    let named: BTreeSet<&Entry> = contexts
        .chain(actions.iter().filter_map(|action| action.condition.as_ref()))
        .map(|context| &context.rule)
        .collect();
    let patterns = rules
        .patterns
        .iter()
        .filter(|(name, _)| named.contains(name))
        .map(|(name, rule)| (name.clone(), rule.clone()))
        .collect();
    Rules { patterns, actions, ..Rules::default() }
}
