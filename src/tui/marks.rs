//! The short marks that stand for the types of variants.

use std::collections::{BTreeMap, BTreeSet};

use super::text::Text;
use super::theme::Role;
use crate::model::table::{Entry, Mention, Table};

/// After a mark, this says that the variant has a context.
const IN_CONTEXT: &str = "?";

/// A ruleset with more types than this shows the rare ones by name.
const MOST_MARKS: usize = 200;

#[derive(Default)]
pub struct Marks(BTreeMap<Entry, String>);

impl Marks {
    /// A type gets the initials of its words. Where a commoner type has those, it gets more letters.
    pub fn of(table: &Table) -> Self {
        let mut kinds = Vec::from_iter(table.usage().kinds);
        kinds.sort_by_key(|(kind, usage)| (*kind != crate::model::table::BLOCKED, std::cmp::Reverse(usage.count)));
        let mut marks: BTreeMap<Entry, String> = BTreeMap::new();
        for (kind, _) in kinds.into_iter().take(MOST_MARKS) {
            let initials: String = kind.split('-').filter_map(|word| word.chars().next()).take(3).collect();
            let rest = kind.rsplit('-').next().unwrap_or_default().chars().skip(1);
            let longer = (0..4).map(|count| initials.chars().chain(rest.clone().take(count)).collect::<String>());
            let mut candidates = longer.chain((2..).map(|number| format!("{initials}{number}")));
            let mark = candidates.find(|mark| marks.values().all(|taken| taken != mark)).unwrap_or_default();
            marks.insert(kind.clone(), mark);
        }
        Self(marks)
    }

    /// Empty for a variant that has neither a type nor a context.
    pub fn of_variant(&self, variant: &Mention) -> String {
        let mark = variant.kind().map_or("", |kind| self.0.get(kind).map_or(kind, String::as_str));
        format!("{mark}{}", if variant.context().is_some() { IN_CONTEXT } else { "" })
    }

    /// What the marks of `variants` stand for.
    pub fn key<'m>(&self, variants: impl Iterator<Item = &'m Mention> + Clone) -> Text {
        let kinds: BTreeSet<&str> = variants.clone().filter_map(Mention::kind).collect();
        let mut pairs: Vec<(&str, &str)> =
            kinds.into_iter().filter_map(|kind| Some((self.0.get(kind)?.as_str(), kind))).collect();
        pairs.extend(variants.filter_map(Mention::context).take(1).map(|_| (IN_CONTEXT, "in a context")));
        pairs.into_iter().fold(Text::default(), |text, (mark, kind)| {
            text.and(Role::Citation, format!("  {mark}")).and(Role::Dim, format!(" {kind}"))
        })
    }
}
