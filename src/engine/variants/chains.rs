//! The sets that variants without a context make, through all tables, in both directions and transitively.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::prove::two_holders::has_joining_variants;
use crate::engine::register::Policy;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::label::{Idna, idna2003};
use crate::model::table::sets::Partition;
use crate::model::table::{Entry, Mention, Table};
use crate::model::unicode::display::{describe, grouped};

pub struct VariantSet {
    /// In order.
    pub members: Vec<Entry>,
    /// The places of the tables and references that have variants in it.
    pub linking: Arc<[usize]>,
}

pub struct Chains {
    pub sets: Vec<VariantSet>,
    set_numbers: FxHashMap<Entry, usize>,
}

/// What a variant puts into a label.
pub fn text_of(table: &Table, link: &Mention, policy: Policy) -> Entry {
    if policy.idna == Idna::V2003 && table.lets_policy_map_variants() {
        idna2003::nameprep(&link.text).into()
    } else {
        link.text.clone()
    }
}

impl Chains {
    pub fn of(tables: &[&Table], policy: Policy) -> Result<Self> {
        let (mut numbers, mut partition) = (FxHashMap::<Entry, u32>::default(), Partition::default());
        let mut linked = Vec::new();
        for (place, table) in tables.iter().enumerate() {
            for row in table.entries().filter(|row| !row.entry().is_empty()) {
                let texts =
                    row.links().filter(|link| link.context().is_none()).map(|link| text_of(table, link, policy));
                for text in texts.filter(|text| *text != row.valid.text && !text.is_empty()) {
                    let [one, other] = [row.valid.text.clone(), text].map(|text| {
                        let next = numbers.len() as u32;
                        *numbers.entry(text).or_insert(next)
                    });
                    partition.join(one, other);
                    linked.push((place, one));
                }
            }
        }
        let mut by_root: FxHashMap<u32, (Vec<Entry>, Vec<usize>)> = FxHashMap::default();
        for (place, number) in linked {
            let (_, linking) = by_root.entry(partition.root(number)).or_default();
            linking.extend((linking.last() != Some(&place)).then_some(place));
        }
        for (text, number) in numbers {
            by_root.entry(partition.root(number)).or_default().0.push(text);
        }
        let mut sets = Vec::from_iter(
            by_root.into_values().map(|(members, linking)| VariantSet { members, linking: linking.into() }),
        );
        sets.iter_mut().for_each(|set| set.members.sort_unstable());
        sets.sort_unstable_by(|one, other| one.members.cmp(&other.members));
        if let Some(set) = sets.iter().find(|set| set.members.len() > limits::SET) {
            return Err(Error::past_limit(format!(
                "together, the tables give {} a variant set past the limit of {} members",
                describe(&set.members[0]),
                grouped(limits::SET)
            )));
        }
        let numbered = sets
            .iter()
            .enumerate()
            .flat_map(|(number, set)| set.members.iter().map(move |text| (text.clone(), number)));
        Ok(Self { set_numbers: numbered.collect(), sets })
    }

    pub fn set_of(&self, member: &str) -> Option<&VariantSet> {
        self.set_numbers.get(member).map(|&number| &self.sets[number])
    }
}

/// Whether the table has variants that no chain holds: those with a context, the empty ones, and those that Nameprep joins.
pub fn has_unchained_variants(table: &Table, policy: Policy) -> bool {
    let is_unchained = |link: &Mention| link.context().is_some() || text_of(table, link, policy).is_empty();
    has_joining_variants(table, policy) || table.entries().any(|row| row.links().any(is_unchained))
}
