//! Which of some names are variants of each other in a zone.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::chains::Chains;
use super::sources::ContextualVariants;
use crate::engine::register::collisions::collisions;
use crate::engine::register::{Policy, Procedure};
use crate::error::Result;
use crate::model::table::{Column, Mention, Row, Table};

/// A table that has every character of `names`, and in which all members of a set list each other.
fn table_of(chains: &Chains, names: &[&str]) -> Table {
    let chars_of = |names: &[&str]| names.iter().flat_map(|name| name.chars()).collect::<FxHashSet<char>>();
    let chars = names.par_chunks(50_000).map(chars_of).reduce(FxHashSet::default, |one, other| &one | &other);
    let is_spelled = |text: &&crate::model::table::Entry| text.chars().all(|c| chars.contains(&c));
    let mut rows = Vec::new();
    for set in &chains.sets {
        let members = Vec::from_iter(set.members.iter().filter(is_spelled));
        for member in members.iter().filter(|_| members.len() > 1) {
            let others =
                members.iter().filter(|other| *other != member).map(|other| Mention::new(Column::Variants, other));
            rows.push(Row { others: others.collect(), ..Row::of(member) });
        }
    }
    let listed: BTreeSet<char> = rows.iter().filter_map(|row| crate::model::unicode::single(row.entry())).collect();
    rows.extend(chars.iter().filter(|c| !listed.contains(c)).map(|c| Row::of(&c.to_string())));
    Table::listing("the zone's chains", [].into_iter()).holding_only(rows)
}

/// The pairs of `names` that are variants by any of `tables`, which are the zone's and its references.
pub fn variant_pairs<'a>(tables: &[&Table], policy: Policy, names: Vec<&'a str>) -> Result<Vec<[&'a str; 2]>> {
    let chained = table_of(&Chains::of(tables, policy)?, &names);
    let sources = tables.iter().copied().filter(|table| ContextualVariants::of(0, table, policy).is_some());
    // The sets are closed already, and a name counts whatever version of Unicode the registry has.
    let of_chains = Procedure::new([&chained], Policy { idna: policy.idna, ..Policy::default() });
    let procedures =
        Vec::from_iter([of_chains].into_iter().chain(sources.map(|table| Procedure::new([table], policy))));
    Ok(collisions(&procedures, names))
}
