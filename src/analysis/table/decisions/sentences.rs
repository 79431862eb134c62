//! What a decision does, in words that a registrar can read.

use std::collections::BTreeSet;

use crate::analysis::table::diff::{Aspect, Comparison, RowChange, RuleChange, RulePart};
use crate::model::table::notation::action_sentence;
use crate::model::table::{Entry, Row, Table};
use crate::model::unicode::display::{describe, glyph, glyphs};

#[derive(Debug, Clone, Default)]
pub struct Sentences {
    /// The entries that names may now hold, and those that they no longer may.
    pub added: Vec<Entry>,
    pub removed: Vec<Entry>,
    pub variants: Vec<String>,
    /// Of where an entry may stand, and of rules.
    pub rules: Vec<String>,
    /// Of what no name feels.
    pub others: Vec<String>,
}

/// An entry, and one of its variants.
type Link<'t> = (&'t str, &'t str);

fn links_beyond<'t>(table: &'t Table, other: &Table, rows: &[&RowChange]) -> BTreeSet<Link<'t>> {
    let of_row = |row: &'t Row| row.links().map(move |link| (row.entry(), link.text.as_str()));
    let links = rows.iter().filter_map(|change| table.row(&change.entry)).flat_map(of_row);
    links.filter(|(entry, variant)| entry != variant && !other.links(entry, variant)).collect()
}

/// Each entry with the variants that it shares both ways, and then those that hold one way.
fn of_links(links: &BTreeSet<Link>, [mutual, one_way]: [&str; 2]) -> Vec<String> {
    let (mut both, single): (Vec<Link>, Vec<Link>) =
        links.iter().partition(|(entry, variant)| links.contains(&(variant, entry)));
    let mut sentences = Vec::new();
    // The entry with the most links comes first, so that one new member of a set is one sentence.
    while let Some(entry) = both.chunk_by(|one, next| one.0 == next.0).max_by_key(|run| run.len()).map(|run| run[0].0) {
        let variants = both.iter().filter(|link| link.0 == entry).map(|link| link.1);
        sentences.push(format!("{} {mutual} {}", glyph(entry), glyphs(variants)));
        both.retain(|link| link.0 != entry && link.1 != entry);
    }
    for run in single.chunk_by(|one, next| one.0 == next.0) {
        sentences.push(format!("{} {one_way} {}", glyph(run[0].0), glyphs(run.iter().map(|link| link.1))));
    }
    sentences
}

fn of_types(former: &Row, present: &Row) -> Vec<String> {
    let mut sentences = Vec::new();
    for text in BTreeSet::from_iter(present.links().map(|link| &link.text).filter(|text| former.links_to(text))) {
        let [before, now] = [former, present].map(|row| Vec::from_iter(row.links().filter(|link| link.text == *text)));
        let [old, new] = [&before, &now]
            .map(|links| glyphs(BTreeSet::from_iter(links.iter().map(|link| link.kind().unwrap_or("untyped")))));
        let [old_places, new_places] =
            [&before, &now].map(|links| BTreeSet::from_iter(links.iter().map(|link| link.context())));
        let what = format!("{} as a variant of {}", glyph(text), glyph(present.entry()));
        if old != new {
            sentences.push(format!("{what} was {old}, and is now {new}"));
        } else if old_places != new_places {
            sentences.push(format!("{what} holds in other places"));
        }
    }
    sentences
}

impl Sentences {
    pub(super) fn of_rows([old, new]: [&Table; 2], rows: &[&RowChange]) -> Self {
        let variants = of_links(&links_beyond(new, old, rows), ["becomes a variant of", "gets the variant"]);
        let mut sentences = Self { variants, ..Self::default() };
        sentences
            .variants
            .extend(of_links(&links_beyond(old, new, rows), ["is no longer a variant of", "loses the variant"]));
        for RowChange { entry, aspects, .. } in rows {
            let [former, present] = [old, new].map(|table| table.row(entry).filter(|row| !table.is_outsider(row)));
            let shown = glyph(entry);
            if let Some(row) = present.filter(|_| aspects.contains(&Aspect::Preferred)) {
                let preferred =
                    BTreeSet::from_iter((0..new.preferred_columns()).flat_map(|column| row.preferred(column)));
                let whom = if preferred.is_empty() { "other variants".into() } else { glyphs(preferred) };
                sentences.variants.push(format!("{shown} now prefers {whom}"));
            }
            match (former, present) {
                (None, Some(_)) => sentences.added.push(entry.clone()),
                (Some(_), None) => sentences.removed.push(entry.clone()),
                (Some(former), Some(present)) => {
                    if old.has_variant_types() && new.has_variant_types() {
                        sentences.variants.extend(of_types(former, present));
                    }
                    if aspects.contains(&Aspect::Context) {
                        sentences.rules.push(format!("{shown} may stand in other places than before"));
                    } else if aspects.contains(&Aspect::Tags) {
                        sentences.rules.push(format!("{shown} falls under other rules than before"));
                    }
                }
                (None, None) => {}
            }
        }
        if !rows.is_empty() && sentences.all().is_empty() {
            sentences.variants.push(format!("The variants of {} change", glyphs(rows.iter().map(|row| &row.entry))));
        }
        sentences
    }

    pub fn all(&self) -> Vec<String> {
        let listed = |verb: &str, entries: &[Entry]| match entries {
            [] => None,
            [entry] => Some(format!("{} is {verb}", describe(entry))),
            _ => Some(format!("{} are {verb}", glyphs(entries))),
        };
        let entries = listed("added", &self.added).into_iter().chain(listed("removed", &self.removed));
        entries.chain([&self.variants, &self.rules, &self.others].into_iter().flatten().cloned()).collect()
    }
}

pub(super) fn of_rule(comparison: &Comparison, rule: &RuleChange) -> String {
    let action = |side: usize, index: usize| {
        let rules = &comparison.versions[side].table().rules;
        let action = &rules.actions[index];
        let pattern = action.condition.as_ref().and_then(|condition| rules.patterns.get(&condition.rule));
        action_sentence(action, pattern.map(|pattern| &*pattern.value))
    };
    let name = rule.name.strip_suffix(" of the zone").unwrap_or(&rule.name);
    match (&rule.part, &rule.old, &rule.new) {
        (&RulePart::Action { indices: [None, Some(new)], .. }, ..) => format!("New rule: {}", action(1, new)),
        (&RulePart::Action { indices: [Some(old), None], .. }, ..) => format!("No longer a rule: {}", action(0, old)),
        (&RulePart::Action { indices: [_, Some(new)], .. }, old, now) if old == now => {
            format!("In another order: {}", action(1, new))
        }
        (&RulePart::Action { indices: [_, Some(new)], .. }, ..) => format!("Changed rule: {}", action(1, new)),
        (RulePart::Outside, Some(old), Some(new)) if !name.starts_with("rule ") => {
            format!("Changed: {name}, from {old} to {new}")
        }
        (_, None, _) => format!("New: {name}"),
        (_, _, None) => format!("No longer: {name}"),
        _ => format!("Changed: {name}"),
    }
}
