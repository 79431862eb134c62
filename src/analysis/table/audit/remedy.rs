//! What would bring a table in line with its reference.

use std::collections::BTreeSet;

use crate::engine::prove::Example;
use crate::engine::register::RefusalCause;
use crate::model::table::rules::Context;
use crate::model::table::rules::Derivation;
use crate::model::table::{Column, Entry, Restriction, Row, Table, Tags, ZoneKeys};
use crate::model::unicode::display::{glyph, glyphs};
use crate::model::unicode::single;

#[derive(Debug, Clone)]
pub enum RemedyEdit {
    /// Removes the entry from the repertoire. The reference's sequences that hold it take its place.
    Drop(Entry),
    /// Makes the second a reserved variant of the first.
    Reserve(Entry, Entry),
    /// The same in a ruleset, with a type of its own, so that no label that it has already gets another disposition.
    ReserveWithOwnType(Entry, Entry),
    /// Keeps the second as a variant of the first, but out of the zone.
    Demote(Entry, Entry),
    /// Keeps the variants of these types of the reference in the zone, but never in one label.
    Separate(BTreeSet<Entry>),
    /// Blocks the labels that mix these types of the table with others, before the action at this place.
    BlockMixtures(BTreeSet<Entry>, usize),
    /// Keeps every variant label out of the zone in which the entry stands for itself.
    OnlyInOriginal(Entry),
    /// Gives a ruleset's entries the context that they have in the reference, in place of their own.
    Context(Context, BTreeSet<Entry>),
    /// The same, beside their own.
    SecondContext(Context, BTreeSet<Entry>),
    /// Makes a ruleset refuse the labels that an action of the reference, or a rule of its zone, is about.
    Action(RefusalCause),
    /// A rule for `lvt.toml`.
    ZoneRule(ZoneKeys),
    /// Only a ruleset can say it.
    Convert,
    /// No fix is known that keeps the table's names.
    ByHand,
}

#[derive(Debug, Clone)]
pub struct Remedy {
    pub title: String,
    pub means: RemedyEdit,
}

/// The table's entries that have `context` in the reference.
fn entries_under([table, reference]: [&Table; 2], context: &Context) -> BTreeSet<Entry> {
    let rows =
        reference.repertoire().filter(|row| row.valid.context() == Some(context) && table.row(row.entry()).is_some());
    rows.map(|row| row.valid.text.clone()).collect()
}

/// The reference's sequences that hold one of `entries`, and that the table spells without having a row for them.
pub(super) fn sequences_with<'r>(table: &Table, reference: &'r Table, entries: &BTreeSet<Entry>) -> Vec<&'r Row> {
    let is_wanted = |row: &&Row| {
        single(row.entry()).is_none()
            && entries.iter().any(|entry| row.entry().contains(entry.as_str()))
            && table.row(row.entry()).is_none()
            && table.spells(row.entry())
    };
    if reference.has_sequences() { reference.repertoire().filter(is_wanted).collect() } else { Vec::new() }
}

/// Whether a text table gains zone labels if `row` no longer prefers `variant`. With no other, the row prefers its own
/// entry, which then stands beside the other rows' preferred variants.
fn needs_preferred(table: &Table, row: &Row, variant: &str) -> bool {
    let prefers_another =
        |other: &Row| other.links().any(|link| link.column != Column::Variants && link.text != other.valid.text);
    table.prefers_only(row, variant)
        && (row.entry() == variant
            || table.entries().any(|other| other.entry() != row.entry() && prefers_another(other)))
}

/// The two without the start and the end that they share.
fn differing_parts<'a>(one: &'a str, other: &'a str) -> [&'a str; 2] {
    let length_of_shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs.take_while(|(first, second)| first == second).map(|(c, _)| c.len_utf8()).sum()
    };
    let start = length_of_shared(&mut one.chars().zip(other.chars()));
    let (one, other) = (&one[start..], &other[start..]);
    let end = length_of_shared(&mut one.chars().rev().zip(other.chars().rev()));
    [&one[..one.len() - end], &other[..other.len() - end]]
}

impl Remedy {
    fn new(title: String, means: RemedyEdit) -> Self {
        Self { title, means }
    }

    fn converting(what: &str) -> Self {
        Self::new(format!("convert the table to a ruleset, since a text table cannot hold {what}"), RemedyEdit::Convert)
    }

    /// For a finding whose remedies have all failed.
    pub(super) fn last(table: &Table) -> Self {
        if table.holds_rules() {
            Self::new("none is known that keeps the table's names; edit it by hand".into(), RemedyEdit::ByHand)
        } else {
            Self::converting("a fix that keeps its names")
        }
    }

    pub fn is_applicable(&self) -> bool {
        !matches!(self.means, RemedyEdit::Convert | RemedyEdit::ByHand)
    }

    pub fn adds_rule(&self) -> bool {
        matches!(
            self.means,
            RemedyEdit::Context(..) | RemedyEdit::SecondContext(..) | RemedyEdit::Action(_) | RemedyEdit::ZoneRule(_)
        )
    }

    pub(super) fn dropping([table, reference]: [&Table; 2], entry: &str) -> Self {
        let sequences = sequences_with(table, reference, &BTreeSet::from([entry.into()]));
        let (shown, kept) = (glyph(entry), glyphs(sequences.iter().map(|row| row.entry())));
        let fits_text = |row: &&Row| row.valid.context().is_none() && table.can_have_row(row.entry());
        let needs_it = |row: &&Row| row.entry() != entry && needs_preferred(table, row, entry);
        if !table.holds_rules() && !sequences.iter().all(fits_text) {
            return Self::converting(&format!("{shown} only within {kept}"));
        } else if table.preferred_columns() > 0
            && let Some(row) = table.rows_naming(entry).find(needs_it)
        {
            return Self::converting(&format!("{} without its preferred variant {shown}", glyph(row.entry())));
        }
        let title =
            if sequences.is_empty() { format!("drop {shown}") } else { format!("keep {shown} only within {kept}") };
        Self::new(title, RemedyEdit::Drop(entry.into()))
    }

    /// The plainest first. The others serve where a new row or action would let a label into the zone.
    pub(super) fn ways_of_reserving(table: &Table, [entry, variant]: [&str; 2], example: &Example) -> Vec<Self> {
        let mut remedies = vec![Self::reserving(table, entry, variant)];
        if !table.holds_rules() {
            return remedies;
        }
        let pairs = [[entry, variant], differing_parts(entry, variant), [&example.label, &example.variant]];
        let fits = |[entry, variant]: &[&str; 2]| {
            table.row(entry).is_some_and(|row| !table.is_outsider(row)) && !table.links(entry, variant)
        };
        for [entry, variant] in pairs.into_iter().filter(fits) {
            let title =
                format!("make {} a reserved variant of {}, with a type of its own", glyph(variant), glyph(entry));
            remedies.push(Self::new(title, RemedyEdit::ReserveWithOwnType(entry.into(), variant.into())));
        }
        remedies
    }

    fn reserving(table: &Table, entry: &str, variant: &str) -> Self {
        if !table.can_have_row(entry) {
            return Self::converting(&format!("a row for {}", glyph(entry)));
        }
        if variant.is_empty() && !table.allows_empty_variants() {
            return Self::converting(&format!("a variant that leaves {} out", glyph(entry)));
        }
        let title = format!("make {} a reserved variant of {}", glyph(variant), glyph(entry));
        Self::new(title, RemedyEdit::Reserve(entry.into(), variant.into()))
    }

    /// Keeps the variant labels out of the zone that have `variant` for `entry`. The two may be the same.
    pub(super) fn demoting(table: &Table, entry: &str, variant: &str) -> Self {
        if !table.holds_rules() && table.row(entry).is_some_and(|row| needs_preferred(table, row, variant)) {
            return Self::converting(&format!("{} without a preferred variant", glyph(entry)));
        } else if entry == variant {
            let title = format!("keep {} out of the zone, but for the name itself", glyph(entry));
            return Self::new(title, RemedyEdit::OnlyInOriginal(entry.into()));
        }
        let title = format!("keep {} as a reserved variant of {}", glyph(variant), glyph(entry));
        Self::new(title, RemedyEdit::Demote(entry.into(), variant.into()))
    }

    /// For a variant label that reaches the zone only since no action speaks of its mixture of types.
    pub(super) fn blocking_mixtures(table: &Table, example: &Example, mappings: &[[&str; 2]]) -> Option<Self> {
        let place = table.ways(&example.label, &example.variant).first()?.action.min(table.rules.actions.len());
        let type_of =
            |[entry, variant]: &[&str; 2]| table.row(entry)?.links().find(|link| link.text == *variant)?.kind();
        let replaced = mappings.iter().filter(|[entry, variant]| entry != variant);
        let types = replaced.map(|mapping| type_of(mapping).map(Entry::from)).collect::<Option<BTreeSet<_>>>()?;
        let has_own_action = |kind: &Entry| {
            let mut derivation = Derivation::default();
            derivation.record(Some(kind));
            table.rules.dispose(None, &derivation).1 < place
        };
        let takes_all = table.rules.actions.get(place).is_none_or(|action| action.trigger.is_none());
        let names = Vec::from_iter(types.iter().map(Entry::as_str)).join(" or ");
        (takes_all && !types.is_empty() && types.iter().all(has_own_action)).then(|| {
            Self::new(
                format!("block the labels that mix {names} with other types"),
                RemedyEdit::BlockMixtures(types, place),
            )
        })
    }

    pub(super) fn separating(table: &Table, types: BTreeSet<Entry>) -> Self {
        let names = Vec::from_iter(types.iter().map(Entry::as_str)).join(" and ");
        if table.holds_rules() {
            Self::new(
                format!("allow variants of the reference's types {names}, but not in one label"),
                RemedyEdit::Separate(types),
            )
        } else {
            Self::converting(&format!("that variants of the types {names} may not be mixed"))
        }
    }

    /// The ways to take over the reference's context or action as a rule that refuses, the plainest first.
    /// There is none for an action that depends on types of variants. A context spares the entries that are excused.
    pub(super) fn taking_over(
        [table, reference]: [&Table; 2],
        bar: &RefusalCause,
        is_excused: impl Fn(&str) -> bool,
    ) -> Vec<Self> {
        let Some(mut restriction) = restriction([table, reference], bar) else { return Vec::new() };
        restriction.entries.iter_mut().for_each(|entries| entries.retain(|entry| !is_excused(entry)));
        if restriction.entries.as_ref().is_some_and(BTreeSet::is_empty) {
            return Vec::new();
        }
        let name = &restriction.name;
        if !table.holds_rules() {
            let sequences = restriction.entries.as_ref().map(|entries| sequences_with(table, reference, entries));
            let mut remedies = Vec::from_iter(
                restriction
                    .zone_keys()
                    .map(|keys| Self::new(format!("give the table the rule {name}"), RemedyEdit::ZoneRule(keys))),
            );
            // A sequence is an exception to the contexts of its parts, which `lvt.toml` cannot state.
            if remedies.is_empty() || sequences.is_some_and(|rows| rows.iter().any(|row| row.valid.context().is_none()))
            {
                remedies.insert(0, Self::converting(&format!("the rule {name}")));
            }
            return remedies;
        }
        let title = format!("take over the rule {name}");
        let RefusalCause::Context(_, _, context) = bar else {
            return vec![Self::new(title, RemedyEdit::Action(bar.clone()))];
        };
        let entries = restriction.entries.clone().unwrap_or_default();
        let beside = RemedyEdit::SecondContext(context.clone(), entries.clone());
        let beside = Self::new(format!("{title}, beside the entries' own contexts"), beside);
        vec![Self::new(title, RemedyEdit::Context(context.clone(), entries)), beside]
    }
}

fn restriction([table, reference]: [&Table; 2], bar: &RefusalCause) -> Option<Restriction> {
    let (rules, context, entries) = match bar {
        RefusalCause::Character(_) => return None,
        RefusalCause::Context(_, _, context) => {
            (&reference.rules, context, Some(entries_under([table, reference], context)))
        }
        RefusalCause::Action(index) => {
            let action = reference.rules.actions.get(*index).filter(|action| action.trigger.is_none())?;
            (&reference.rules, action.condition.as_ref()?, None)
        }
        RefusalCause::ZoneRule(index) => {
            (&reference.zone_rules, reference.zone_rules.actions[*index].condition.as_ref()?, None)
        }
    };
    let rule = rules.patterns.get(&context.rule)?;
    Some(Restriction {
        name: context.rule.clone(),
        comment: rule.comment.clone(),
        pattern: rule.value.inlined(rules, Tags::Listed)?,
        is_prohibition: context.negated == entries.is_some(),
        entries,
    })
}
