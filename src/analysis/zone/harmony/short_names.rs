//! The gaps that short names show, without any search.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::gap::Missing;
use super::sources::ContextualVariants;
use super::zone::RegistrationRoute;
use crate::engine::prove::examples::ShortLabels;
use crate::engine::register::{Package, Procedure};
use crate::engine::variants::{Chains, VariantSet};
use crate::model::table::Entry;

/// An entry of the first name, and the variant that it lacks.
pub type MissingVariant = (Entry, Missing);

pub struct ShortNames<'a> {
    /// Those of the second name.
    pub offers: &'a [RegistrationRoute<'a>],
    chains: &'a Chains,
    /// For each member of a set, the offers whose names can hold it.
    offered: FxHashMap<&'a str, Vec<&'a RegistrationRoute<'a>>>,
}

/// What became of two names.
enum NamesTrial<'a> {
    /// One of them cannot be registered at all.
    Refused,
    KeptApart,
    Gap(&'a RegistrationRoute<'a>),
}

impl Missing {
    pub(super) fn new(
        variant: &str,
        names: [String; 2],
        second: &RegistrationRoute,
        because: std::sync::Arc<[usize]>,
    ) -> Self {
        let (context, further, obstacle, changes) = Default::default();
        Self {
            variant: variant.into(),
            names,
            second_table: second.place,
            because,
            context,
            further,
            obstacle,
            changes,
        }
    }
}

/// Tries `second` under each of `offers`, after the first name. Its package is made only if one of them takes it.
fn try_after<'a, 't>(
    first: impl Fn() -> Option<&'t Package<'t>>,
    second: &str,
    offers: impl Iterator<Item = &'a RegistrationRoute<'a>>,
) -> NamesTrial<'a> {
    let mut trial = NamesTrial::Refused;
    for offer in offers.filter(|offer| offer.spells(second)) {
        let Some(first) = first() else { break };
        match offer.procedure.registered(second) {
            Some(package) if first.leaves_free(&package) => return NamesTrial::Gap(offer),
            Some(_) => trial = NamesTrial::KeptApart,
            None => {}
        }
    }
    trial
}

impl<'a> ShortNames<'a> {
    pub fn new(offers: &'a [RegistrationRoute<'a>], chains: &'a Chains) -> Self {
        let mut offered: FxHashMap<&str, Vec<&RegistrationRoute>> = FxHashMap::default();
        for offer in offers {
            offer.members.values().flatten().for_each(|member| offered.entry(member).or_default().push(offer));
        }
        Self { offers, chains, offered }
    }

    fn of_entry(
        &self,
        first: &RegistrationRoute,
        hosts: &ShortLabels,
        entry: &str,
        set: &VariantSet,
    ) -> Vec<MissingVariant> {
        let others = set.members.iter().filter(|member| *member != entry && !first.lists(entry, member));
        let mut pending = Vec::from_iter(others.filter_map(|member| self.offered.get_key_value(member.as_str())));
        let mut found = Vec::new();
        if pending.is_empty() {
            return found;
        }
        hosts.find(entry, |label| {
            let package = std::cell::OnceCell::new();
            let registered = || package.get_or_init(|| first.procedure.registered(label)).as_ref();
            pending.retain(|(member, offers)| {
                let second = label.replacen(entry, member, 1);
                match try_after(registered, &second, first.others_first(offers.iter().copied())) {
                    NamesTrial::Refused => return true,
                    NamesTrial::KeptApart => {}
                    NamesTrial::Gap(offer) => {
                        found.push((
                            entry.into(),
                            Missing::new(member, [label.into(), second], offer, set.linking.clone()),
                        ));
                    }
                }
                false
            });
            pending.is_empty().then_some(())
        });
        found
    }

    /// The gaps with a name of `first` as the first.
    pub fn find(&self, first: &RegistrationRoute, sources: &[ContextualVariants]) -> Vec<MissingVariant> {
        let joined = sources
            .iter()
            .filter(|source| source.joined.is_some())
            .flat_map(|source| self.in_joined_variants(first, source));
        self.in_chains(first).into_iter().chain(joined).collect()
    }

    fn in_chains(&self, first: &RegistrationRoute) -> Vec<MissingVariant> {
        let hosts = ShortLabels::new(first.table);
        let entries = first.members.iter().flat_map(|(&set, members)| members.iter().map(move |entry| (*entry, set)));
        let of_entry = |&(entry, set): &(&str, usize)| self.of_entry(first, &hosts, entry, &self.chains.sets[set]);
        Vec::from_iter(entries).par_iter().with_min_len(64).flat_map_iter(of_entry).collect()
    }

    /// The gaps between a label of `source` and a variant of it that Nameprep has joined.
    fn in_joined_variants(&self, first: &RegistrationRoute, source: &ContextualVariants) -> Vec<MissingVariant> {
        let procedure = Procedure::new([source.table], first.procedure.policy);
        let is_made =
            |[label, variant]: &&[Entry; 2]| procedure.accepted(label).is_some_and(|package| package.holds(variant));
        let pairs =
            source.joined.iter().flatten().filter(is_made).flat_map(|[one, other]| [[one, other], [other, one]]);
        let finding = |[name, second]: [&Entry; 2]| {
            let package = first.procedure.registered(name)?;
            let NamesTrial::Gap(offer) = try_after(|| Some(&package), second, first.others_first(self.offers.iter()))
            else {
                return None;
            };
            Some((
                name.clone(),
                Missing::new(second, [name.to_string(), second.to_string()], offer, [source.place].into()),
            ))
        };
        pairs.filter_map(finding).collect()
    }
}
