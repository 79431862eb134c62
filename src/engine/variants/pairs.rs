//! The pairs of some names that are variants.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::chains::{Chains, has_unchained_variants};
use crate::engine::register::collisions::collisions;
use crate::engine::register::{Policy, Procedure};
use crate::engine::zone::Zone;
use crate::error::Result;
use crate::model::table::{Column, Entry, Mention, Row, Table};
use crate::model::unicode::single;

/// In a zone that is in harmony, the two kinds agree on who may hold what.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variants {
    /// Those that a registry keeps from a second holder by running the tables.
    Enforced,
    /// Those that the zone ought to keep together, which adds the references and the chains.
    Intended,
}

/// A table that has every character of `names`, and in which all members of a set list each other.
fn table_of(chains: &Chains, names: &[&str]) -> Table {
    let chars_of = |names: &[&str]| names.iter().flat_map(|name| name.chars()).collect::<FxHashSet<char>>();
    let chars = names.par_chunks(50_000).map(chars_of).reduce(FxHashSet::default, |one, other| &one | &other);
    let is_spelled = |text: &Entry| text.chars().all(|c| chars.contains(&c));
    let sequences = chains.sets.iter().flat_map(|set| &set.members).filter(|text| single(text).is_none());
    // Two packages can meet in a label with characters that no name has, but only by way of a sequence.
    let in_sequences = FxHashSet::from_iter(sequences.flat_map(|text| text.chars()));
    let may_matter = |text: &&Entry| text.chars().all(|c| chars.contains(&c) || in_sequences.contains(&c));
    let mut rows = Vec::new();
    for set in &chains.sets {
        let members = Vec::from_iter(set.members.iter().filter(may_matter));
        if members.len() < 2 {
            continue;
        }
        for member in members.iter().filter(|member| is_spelled(member)) {
            let others = members.iter().filter(|other| *other != member);
            let others = others.map(|other| Mention::new(Column::Variants, other));
            rows.push(Row { others: others.collect(), ..Row::of(member) });
        }
    }
    let listed: BTreeSet<char> = rows.iter().filter_map(|row| single(row.entry())).collect();
    rows.extend(chars.iter().filter(|c| !listed.contains(c)).map(|c| Row::of(&c.to_string())));
    Table::listing("the zone's chains", [].into_iter()).holding_only(rows)
}

impl Zone {
    /// The pairs of these U-labels that are variants, in code point order.
    pub fn variant_pairs<'a>(&self, kind: Variants, names: Vec<&'a str>) -> Result<Vec<[&'a str; 2]>> {
        let policy = self.policy();
        if kind == Variants::Enforced {
            return Ok(collisions(&self.procedure().alternatives(), names));
        }
        let tables = [self.tables(), self.references()].concat();
        let chained = table_of(&Chains::of(&tables, policy)?, &names);
        // The sets are closed already, and a name counts whatever version of Unicode the registry has.
        let mut procedures =
            vec![Procedure::new([&chained], Policy { idna: policy.idna, zone: policy.zone, ..Policy::default() })];
        let unchained = tables.into_iter().filter(|table| has_unchained_variants(table, policy));
        procedures.extend(unchained.map(|table| Procedure::new([table], policy)));
        Ok(collisions(&procedures, names))
    }
}
