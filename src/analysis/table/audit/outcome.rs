//! What an audit finds.

use super::finding::Finding;
use crate::engine::prove::Undecided;
use crate::engine::register::Policy;
use crate::model::table::Entry;
use crate::model::unicode::display::counted;
use crate::model::unicode::language::Tag;

/// A label that shows where the table is stricter than the reference.
#[derive(Debug, Clone)]
pub struct Stricter {
    pub label: String,
    pub message: String,
}

#[derive(Debug, Clone, Default)]
pub struct Audit {
    /// The worst kind first. Those with one cause stand together.
    pub findings: Vec<Finding>,
    /// The findings that the registry stands by, each with its reason.
    pub deviations: Vec<(Finding, String)>,
    /// The reasons of the deviations that match no finding.
    pub unmatched: Vec<String>,
    /// Entries with a variant in the reference that the table neither reserves nor accepts.
    pub outside: Vec<[Entry; 2]>,
    pub stricter: Vec<Stricter>,
    /// Set if a search was undecided, so that there may be more findings.
    pub undecided: Option<Undecided>,
    /// The languages and scripts that the table and the reference declare.
    pub tags: [Vec<Tag>; 2],
    pub policy: Policy,
    /// How the reference was adapted to the table.
    pub remarks: Vec<String>,
    /// Whether the reference has characters and nothing else to compare.
    pub has_only_repertoire: bool,
}

impl Audit {
    /// `None` if there is neither a finding nor a proof.
    pub fn conforms(&self) -> Option<bool> {
        if self.findings.is_empty() { self.undecided.is_none().then_some(true) } else { Some(false) }
    }

    pub fn headline(&self) -> String {
        match self.conforms() {
            Some(true) if !self.deviations.is_empty() => format!(
                "Conforms but for {}: it is proved that the table is no looser on labels that those do not touch",
                counted(self.deviations.len(), "deviation")
            ),
            Some(true) if self.has_only_repertoire => {
                "Conforms, but only characters were compared: this reference for the root zone has no variants".into()
            }
            Some(true) => "Conforms: it is proved that the table is nowhere looser than its reference".into(),
            Some(false) => format!("Does not conform: {}", counted(self.findings.len(), "finding")),
            None => "Undecided: neither a proof nor a finding was reached".into(),
        }
    }

    /// Whether each of the table's tags is akin to one of the reference's. `None` if either declares none.
    pub fn has_fitting_tags(&self) -> Option<bool> {
        let [of_table, of_reference] = &self.tags;
        let fits = |tag: &Tag| of_reference.iter().any(|other| tag.is_akin_to(other));
        (!of_table.is_empty() && !of_reference.is_empty()).then(|| of_table.iter().all(fits))
    }
}
