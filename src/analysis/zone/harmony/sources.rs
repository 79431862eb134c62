//! The variants that no chain holds: those with a context, the empty ones, and those that Nameprep joins.
//!
//! They make two names variants only where their own table has one name in the package of the other.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::zone::RegistrationRoute;
use crate::engine::automata::constant_contexts;
use crate::engine::prove::two_holders::{has_joining_variants, usable_characters};
use crate::engine::register::Policy;
use crate::engine::variants::{Unconditional, has_unchained_variants, text_of};
use crate::model::label::idna2003;
use crate::model::table::rules::Context;
use crate::model::table::{Entry, Mention, Table};
use crate::model::unicode::properties::is_starter;

/// How many pairs of neighbouring variants of one table are tried for what Nameprep makes of them.
const MOST_JOINED: usize = 10_000;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct VariantLink<'a> {
    /// The entry, and its variant.
    pub texts: [Entry; 2],
    pub context: Option<&'a Context>,
}

/// A table or a reference that has such variants.
pub struct ContextualVariants<'a> {
    pub place: usize,
    pub table: &'a Table,
    /// All that can apply, those that are in chains too.
    pub links: Vec<VariantLink<'a>>,
    /// If Nameprep can join its variants: short labels, each with a variant that is made so.
    pub joined: Option<Vec<[Entry; 2]>>,
}

impl VariantLink<'_> {
    pub fn is_in_chain(&self) -> bool {
        self.context.is_none() && !self.texts[1].is_empty()
    }
}

/// What Nameprep makes of two variants side by side, where that is not just both.
fn joined(table: &Table, links: &[VariantLink]) -> Vec<[Entry; 2]> {
    let own = table.entries().map(|row| [row.valid.text.clone(), row.valid.text.clone()]);
    let mut all = Vec::from_iter(links.iter().map(|link| link.texts.clone()).chain(own));
    // Closing such a gap adds a sequence. If those were joined in turn, each round would find longer ones.
    all.retain(|texts| texts.iter().all(|text| text.chars().count() <= 1));
    let joining = all.iter().filter(|[_, variant]| variant.starts_with(idna2003::joins_previous));
    let pairs = joining
        .flat_map(|second| all.iter().map(move |first| [0, 1].map(|side| [&*first[side], &*second[side]].concat())));
    let changed = |[label, variant]: [String; 2]| {
        let prepared = idna2003::nameprep(&variant);
        (prepared != variant && prepared != label).then(|| [label.into(), prepared.into()])
    };
    pairs.take(MOST_JOINED).filter_map(changed).collect()
}

impl<'a> ContextualVariants<'a> {
    pub fn of(place: usize, table: &'a Table, policy: Policy) -> Option<Self> {
        if !has_unchained_variants(table, policy) {
            return None;
        }
        let has_joining = has_joining_variants(table, policy);
        let (constants, usable) = (constant_contexts(table), usable_characters(table, policy));
        let is_switched_off = |link: &Mention| {
            constants.iter().any(|constant| !constant.holds && link.context() == Some(constant.context))
        };
        let (mut links, unconditional) = (BTreeSet::new(), Unconditional::of(table));
        for row in
            table.entries().filter(|row| !row.entry().is_empty() && row.entry().chars().all(|c| usable.contains(&c)))
        {
            let link_to = |link: &'a Mention| VariantLink {
                texts: [row.valid.text.clone(), text_of(table, link, policy)],
                context: unconditional.context_of(row, link),
            };
            links.extend(row.links().filter(|link| !is_switched_off(link)).map(link_to));
            if policy.transitive && table.lets_policy_map_variants() {
                let further = table.closure(row.entry()).into_iter().map(|text| table.new_variant(text, ""));
                links.extend(further.map(|link| VariantLink {
                    texts: [row.valid.text.clone(), text_of(table, &link, policy)],
                    context: None,
                }));
            }
        }
        let links = Vec::from_iter(links.into_iter().filter(|link| link.texts[0] != link.texts[1]));
        let joined = has_joining.then(|| joined(table, &links));
        (has_joining || !links.iter().all(VariantLink::is_in_chain)).then_some(Self { place, table, links, joined })
    }

    /// Whether Nameprep may join a variant of a name under `of_label` into a name under `of_variant`.
    ///
    /// A name is normalized. If only starters replace its entries, normalization can change the result only by
    /// making a precomposed character that holds a component of one of them.
    pub fn may_join(&self, of_label: &RegistrationRoute, of_variant: &RegistrationRoute) -> bool {
        if self.joined.is_none() {
            return false;
        }
        let links = self.links.iter().filter(|link| of_label.spells(&link.texts[0]));
        let variants = links.map(|link| &link.texts[1]);
        if variants.clone().any(|variant| variant.is_empty() || !variant.chars().all(is_starter)) {
            return true;
        }
        let components = FxHashSet::from_iter(variants.flat_map(|text| text.chars()).flat_map(idna2003::components));
        let is_composed_of_them =
            |&c: &char| idna2003::components(c).any(|component| component != c && components.contains(&component));
        of_variant.usable.iter().any(is_composed_of_them)
    }
}
