//! Index labels (RFC 7940 section 8.5): one text that a name shares with all its variants.
//!
//! Each character is replaced on its own, and the replacements make the two sides of every mapping equal. A variant
//! label is made by mappings, whatever their contexts and however the label is split, so it gets the same text.

mod exactness;
mod solving;

use rustc_hash::FxHashMap;

use crate::engine::automata::constant_contexts;
use crate::engine::prove::two_holders::has_joining_variants;
use crate::engine::register::Policy;
use crate::engine::register::Procedure;
use crate::engine::variants::{Chains, text_of};
use crate::engine::zone::Zone;
use crate::error::Result;
use crate::model::table::{Entry, Mention, Table};

#[derive(Debug, Clone)]
pub struct Index {
    replacements: FxHashMap<char, Entry>,
    /// Why it is not proved that variants share an index label, if it is not.
    pub doubt: Option<String>,
    /// Whether names that share one are sure to be in each other's packages.
    pub is_exact: bool,
}

/// The two sides of each mapping that can apply.
fn mappings(table: &Table, policy: Policy) -> Vec<[Entry; 2]> {
    let constants = constant_contexts(table);
    let is_switched_off =
        |link: &Mention| constants.iter().any(|constant| !constant.holds && link.context() == Some(constant.context));
    let mut sides = Vec::new();
    for row in table.entries() {
        let links = row.links().filter(|link| !is_switched_off(link));
        sides.extend(links.map(|link| [row.valid.text.clone(), text_of(table, link, policy)]));
    }
    sides.retain(|[entry, variant]| entry != variant);
    sides
}

fn doubt_about(table: &Table, policy: Policy) -> Option<String> {
    let cause = match &table.fault {
        Some(fault) => format!("{} cannot be run: {fault}", table.name),
        None if has_joining_variants(table, policy) => {
            format!("in {}, Nameprep can join a variant to the character before it", table.name)
        }
        None => return None,
    };
    Some(format!("it is not proved that variants share an index label, since {cause}"))
}

impl Index {
    /// It goes by the variants that the tables of `procedure` enforce.
    pub fn of(Procedure { tables, policy }: &Procedure) -> Self {
        let policy = *policy;
        let mappings = Vec::from_iter(tables.iter().flat_map(|table| mappings(table, policy)));
        let replacements = solving::replacements(&mappings);
        let doubt = tables.iter().find_map(|table| doubt_about(table, policy));
        let is_exact = doubt.is_none() && exactness::is_exact(tables, policy, &mappings, &replacements);
        Self { replacements, doubt, is_exact }
    }

    /// Two entries that the zone ought to keep together by its references, and that get different index labels.
    pub fn unenforced_variants(&self, zone: &Zone) -> Result<Option<[Entry; 2]>> {
        let references = zone.references();
        if references.is_empty() {
            return Ok(None);
        }
        let routes = Vec::from_iter(zone.tables().into_iter().chain(zone.policy().zone.ascii_table()));
        let is_offered = |text: &&Entry| {
            routes.iter().any(|table| table.spells(text) && !table.rows_within(text).any(|row| table.is_outsider(row)))
        };
        let chains = Chains::of(&[zone.tables(), references].concat(), zone.policy())?;
        Ok(chains.sets.iter().find_map(|set| {
            let mut offered = set.members.iter().filter(is_offered);
            let first = offered.next()?;
            let apart = offered.find(|other| self.label_of(other) != self.label_of(first))?;
            Some([first.clone(), apart.clone()])
        }))
    }

    /// That of a U-label. It need not be a valid label itself, and can even be empty.
    pub fn label_of(&self, label: &str) -> String {
        let mut index = String::with_capacity(label.len());
        for c in label.chars() {
            match self.replacements.get(&c) {
                Some(text) => index.push_str(text),
                None => index.push(c),
            }
        }
        index
    }

    /// In the order of the code points.
    pub fn map(&self) -> Vec<(char, &str)> {
        let mut map = Vec::from_iter(self.replacements.iter().map(|(&from, to)| (from, to.as_str())));
        map.sort_unstable();
        map
    }
}

#[cfg(test)]
mod tests;
