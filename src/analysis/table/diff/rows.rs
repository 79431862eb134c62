//! Changes of meaning, row by row.

use super::contexts::{Contexts, shared_tags};
use super::evidence::Evidence;
use crate::engine::prove::Cause;
use crate::model::table::rules::Rules;
use crate::model::table::{Entry, Meaning, Mention, Revision, Row, Table};
use crate::model::unicode::display::{glyph, glyphs};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Added,
    Removed,
    Changed,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Added, Self::Removed, Self::Changed];

    pub fn name(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Changed => "changed",
        }
    }

    pub fn sign(self) -> &'static str {
        match self {
            Self::Added => "+",
            Self::Removed => "−",
            Self::Changed => "~",
        }
    }
}

/// A part of a row that can change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    Preferred,
    Variants,
    /// The types or contexts of variants that the row had before.
    VariantTraits,
    Context,
    Tags,
}

impl Aspect {
    pub fn title(self) -> &'static str {
        match self {
            Self::Preferred => "other preferred variants",
            Self::Variants => "other variants",
            Self::VariantTraits => "other types or contexts of variants",
            Self::Context => "another context",
            Self::Tags => "other tags",
        }
    }
}

#[derive(Debug, Clone)]
pub struct RowChange {
    pub entry: Entry,
    pub kind: Kind,
    /// In their order.
    pub aspects: Vec<Aspect>,
    /// Such as `preferred 團 → 团; variants + 団`.
    pub detail: String,
    pub evidence: Evidence,
}

impl RowChange {
    pub(super) fn new(entry: &str, before: Option<Meaning>, after: Option<Meaning>) -> Self {
        let kind = match (&before, &after) {
            (None, _) => Kind::Added,
            (_, None) => Kind::Removed,
            _ => Kind::Changed,
        };
        let (old, new) = (before.unwrap_or_default(), after.unwrap_or_default());
        let mut aspects = Vec::new();
        let mut parts = Vec::new();
        if old.preferred != new.preferred {
            let columns = |meaning: &Meaning| match meaning.preferred.as_slice() {
                [] => glyph(entry),
                columns => columns.iter().map(glyphs).collect::<Vec<_>>().join(" / "),
            };
            aspects.push(Aspect::Preferred);
            parts.push(format!("preferred {} → {}", columns(&old), columns(&new)));
        }
        if old.variants != new.variants {
            let has_same_targets = targets(&old, entry) == targets(&new, entry);
            aspects.push(if has_same_targets { Aspect::VariantTraits } else { Aspect::Variants });
            parts.extend(variants_beyond("+", &new, &old));
            parts.extend(variants_beyond("−", &old, &new));
        }
        if old.context != new.context {
            let [old, new] = [&old, &new].map(|meaning| meaning.context.map_or("none".into(), ToString::to_string));
            aspects.push(Aspect::Context);
            parts.push(format!("context {old} → {new}"));
        }
        if old.tags != new.tags {
            aspects.push(Aspect::Tags);
            parts.push(format!("tags [{}] → [{}]", glyphs(&old.tags), glyphs(&new.tags)));
        }
        Self {
            entry: entry.into(),
            kind,
            aspects,
            detail: parts.join("; "),
            evidence: Evidence::Undecided(Cause::Budget),
        }
    }

    /// Whether the row lists the same characters as before, and differs only in what it says to the rules.
    pub fn is_about_rules(&self) -> bool {
        self.kind == Kind::Changed && self.aspects.iter().all(|&aspect| aspect >= Aspect::VariantTraits)
    }
}

fn targets<'t>(meaning: &Meaning<'t>, entry: &str) -> Vec<&'t str> {
    let mut targets: Vec<&str> =
        meaning.variants.iter().map(|variant| variant.0).filter(|text| *text != entry).collect();
    targets.dedup();
    targets
}

/// The variants of `meaning` that `other` lacks.
fn variants_beyond(sign: &str, meaning: &Meaning, other: &Meaning) -> Option<String> {
    let mut shown = Vec::new();
    for (text, kind, context) in
        meaning.variants.iter().filter(|variant| other.variants.binary_search(variant).is_err())
    {
        let traits: Vec<String> = kind.map(String::from).into_iter().chain(context.map(ToString::to_string)).collect();
        shown.push(if traits.is_empty() { glyph(text) } else { format!("{}[{}]", glyph(text), traits.join(" ")) });
    }
    (!shown.is_empty()).then(|| format!("variants {sign} {}", shown.join(" ")))
}

/// What a revision that is not made yet would do to the meaning of the rows.
pub fn foreseen(table: &Table, revision: &Revision) -> Vec<RowChange> {
    let revised = revision.rows.iter().map(|(&index, row)| (Some(&*table.rows()[index]), row.as_ref()));
    let one = |(old, new): (Option<&Row>, Option<&Row>)| {
        let [before, after] = [old, new].map(|row| row.map(|row| table.meaning(row)));
        old.or(new).filter(|_| before != after).map(|row| RowChange::new(row.entry(), before, after))
    };
    revision.added.values().map(|row| (None, Some(row))).chain(revised).filter_map(one).collect()
}

/// Gives `old` the new version's contexts wherever they are no change.
fn restate<'t>(old: &mut Meaning<'t>, new: &Meaning<'t>, entry: &'t str, contexts: &mut Contexts<'t>) {
    if contexts.is_kept(old.context, new.context, Some(entry)) {
        old.context = new.context;
    }
    for (text, kind, context) in &mut old.variants {
        let first = new.variants.partition_point(|other| (other.0, other.1) < (*text, *kind));
        let mut alike = new.variants[first..].iter().take_while(|other| (other.0, other.1) == (*text, *kind));
        if let Some(other) = alike.find(|other| contexts.is_kept(*context, other.2, Some(text))) {
            *context = other.2;
        }
    }
    old.variants.sort_unstable();
    old.variants.dedup();
}

/// Whether the two rows have no context, and differ at most in their citations and comments. Most rows are such.
fn are_alike_without_rules(former: &Row, row: &Row) -> bool {
    let is_alike = |(one, other): (&Mention, &Mention)| {
        one.context().is_none() && (one.column, &one.text, &one.extras) == (other.column, &other.text, &other.extras)
    };
    former.links().count() == row.links().count() && former.mentions().zip(row.mentions()).all(is_alike)
}

pub fn changes<'t>([old, new]: [&'t Table; 2], rules: [&Rules; 2], contexts: &mut Contexts<'t>) -> Vec<RowChange> {
    let mut changes = Vec::new();
    let have_same_columns =
        old.preferred_columns() == new.preferred_columns() && old.has_variant_types() == new.has_variant_types();
    for row in new.entries() {
        let Some(former) = old.row(row.entry()) else {
            changes.push(RowChange::new(row.entry(), None, Some(new.meaning(row))));
            continue;
        };
        if have_same_columns && are_alike_without_rules(former, row) {
            continue;
        }
        let (mut before, mut after) = (old.meaning(former), new.meaning(row));
        before.tags = Vec::from_iter(shared_tags(former, rules));
        after.tags = Vec::from_iter(shared_tags(row, rules));
        restate(&mut before, &after, row.entry(), contexts);
        if before != after {
            changes.push(RowChange::new(row.entry(), Some(before), Some(after)));
        }
    }
    for row in old.entries().filter(|row| new.index_of(row.entry()).is_none()) {
        changes.push(RowChange::new(row.entry(), Some(old.meaning(row)), None));
    }
    changes.sort_by(|one, other| one.entry.cmp(&other.entry));
    changes
}
