//! The sets of variants that are split between holders.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::registrations::Registrations;
use crate::engine::variants::Variants;
use crate::engine::zone::Zone;
use crate::error::Result;
use crate::model::table::sets::Partition;

#[derive(Debug, Clone)]
pub struct SplitSet {
    /// Places among the registrations, in order.
    pub members: Vec<usize>,
    /// Whether the baseline did not make all of them variants.
    pub is_new: bool,
}

type ULabels<'a> = [Option<Cow<'a, str>>];

/// The pairs among some registrations whose names are variants in the zone, or the same.
fn pairs(labels: &ULabels, among: impl Iterator<Item = usize>, zone: &Zone) -> Result<Vec<[usize; 2]>> {
    let mut named = Vec::from_iter(among.filter_map(|index| Some((labels[index].as_deref()?, index))));
    named.par_sort_unstable();
    let first_with = |name: &str| named[named.partition_point(|(other, _)| *other < name)].1;
    let repeats = named.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| [pair[0].1, pair[1].1]);
    let variants = zone.variant_pairs(Variants::Intended, named.iter().map(|(name, _)| *name).collect())?;
    let of_variants: Vec<[usize; 2]> = variants.par_iter().map(|pair| pair.map(first_with)).collect();
    Ok(repeats.chain(of_variants).collect())
}

/// The same among all. `labels` has the U-label of each registration that has one.
pub fn related_pairs(labels: &ULabels, zone: &Zone) -> Result<Vec<[usize; 2]>> {
    pairs(labels, 0..labels.len(), zone)
}

fn joined(pairs: &[[usize; 2]]) -> Partition {
    let mut sets = Partition::default();
    pairs.iter().for_each(|&[one, other]| _ = sets.join(one as u32, other as u32));
    sets
}

/// `old` has the tables of the baseline, and no references: those of today say nothing of what was known then.
pub fn groups(
    registrations: &Registrations,
    labels: &ULabels,
    new: &Zone,
    old: Option<&Zone>,
) -> Result<Vec<SplitSet>> {
    let mut by_first: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (member, first) in joined(&related_pairs(labels, new)?).members() {
        by_first.entry(first as usize).or_insert_with(|| vec![first as usize]).push(member as usize);
    }
    let is_split =
        |members: &Vec<usize>| members.iter().any(|&member| !registrations.are_in_one_hand(member, members[0]));
    let mut sets = Vec::from_iter(by_first.into_values().filter(is_split));
    sets.iter_mut().for_each(|members| members.sort_unstable());
    let before =
        old.map(|old| pairs(labels, sets.iter().flatten().copied(), old)).transpose()?.map(|pairs| joined(&pairs));
    let group = |members: Vec<usize>| {
        let is_apart =
            |sets: &Partition| members.iter().any(|&member| sets.root(member as u32) != sets.root(members[0] as u32));
        SplitSet { is_new: before.as_ref().is_some_and(is_apart), members }
    };
    Ok(sets.into_iter().map(group).collect())
}
