//! Holding a table against a reference. It may be stricter, and never looser.
//!
//! Short labels show most findings. Searches then look for more among the rows that are not blamed yet, so a table
//! conforms only where they ran out of states on all of its rows.

mod dispositions;
mod finding;
mod fixing;
mod inquiry;
mod labels;
mod remedy;
mod second_holders;

pub use finding::{Finding, Kind};
pub use fixing::fix_all;
pub use remedy::{Means, Remedy};

use crate::progress::Progress;
use crate::register::Policy;
use crate::table::Table;
use crate::unicode::language::Tag;
use inquiry::{Depth, Inquiry};

/// A label that shows where the table is stricter than the reference.
#[derive(Debug, Clone)]
pub struct Stricter {
    pub label: String,
    pub message: String,
}

#[derive(Debug, Clone)]
pub struct Audit {
    /// Those with one cause stand together.
    pub findings: Vec<Finding>,
    pub stricter: Vec<Stricter>,
    /// Set if a search ran out of its budget, with the rules that it was following.
    pub undecided: Option<Vec<String>>,
    /// The languages and scripts that the table and the reference declare.
    pub tags: [Vec<Tag>; 2],
}

fn inquire<'t>(tables: [&'t Table; 2], policy: Policy, depth: Depth, progress: &'t Progress) -> Inquiry<'t> {
    let mut inquiry = Inquiry::new(tables, policy, depth, progress);
    labels::find_foreign_entries(&mut inquiry);
    labels::find_broken_rules(&mut inquiry);
    second_holders::find(&mut inquiry);
    dispositions::find(&mut inquiry);
    inquiry
}

impl Audit {
    pub fn of(table: &Table, reference: &Table, policy: Policy, progress: &Progress) -> Self {
        let find_stricter = || inquire([reference, table], policy, Depth::OnePerCause, progress).findings;
        let (audit, reversed) = rayon::join(|| Self::of_looseness(table, reference, policy, progress), find_stricter);
        let stricter = reversed
            .into_iter()
            .map(|finding| Stricter { message: finding.reversed_message(), label: finding.example.label });
        Self { stricter: stricter.collect(), ..audit }
    }

    /// Without looking for where the table is stricter.
    pub fn of_looseness(table: &Table, reference: &Table, policy: Policy, progress: &Progress) -> Self {
        let Inquiry { mut findings, undecided, .. } = inquire([table, reference], policy, Depth::Every, progress);
        findings.sort_by_cached_key(|finding| (finding.kind, finding.cause.clone(), table.index_of(&finding.entry)));
        Self { findings, stricter: Vec::new(), undecided, tags: [table, reference].map(|side| side.meta.tags()) }
    }

    /// `None` if there is neither a finding nor a proof.
    pub fn conforms(&self) -> Option<bool> {
        if self.findings.is_empty() { self.undecided.is_none().then_some(true) } else { Some(false) }
    }

    /// Whether each of the table's tags is akin to one of the reference's. `None` if either declares none.
    pub fn has_fitting_tags(&self) -> Option<bool> {
        let [of_table, of_reference] = &self.tags;
        let fits = |tag: &Tag| of_reference.iter().any(|other| tag.is_akin_to(other));
        (!of_table.is_empty() && !of_reference.is_empty()).then(|| of_table.iter().all(fits))
    }
}

#[cfg(test)]
mod tests;
