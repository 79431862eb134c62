//! Running the stages of an audit.

use super::finding::Finding;
use super::inquiry::{Depth, Inquiry};
use super::outcome::{Audit, Stricter};
use super::{dispositions, labels, second_holders};
use crate::progress::Progress;
use crate::prove::Budget;
use crate::register::Policy;
use crate::table::Table;

#[derive(Clone, Copy)]
pub struct Auditor<'a> {
    pub(super) reference: &'a Table,
    pub(super) policy: Policy,
    pub(super) progress: &'a Progress,
    /// For each search while there is no finding yet.
    pub(super) budget: Budget,
}

/// Whether the two say the same in the same words, which needs no search.
fn is_same([table, reference]: [&Table; 2]) -> bool {
    table.model == reference.model
        && table.fault.is_none()
        && reference.fault.is_none()
        && table.has_rows_of(reference)
        && table.rules.is_written_like(&reference.rules)
        && table.zone_rules.is_written_like(&reference.zone_rules)
}

impl<'a> Auditor<'a> {
    pub fn new(reference: &'a Table, policy: Policy, progress: &'a Progress) -> Self {
        Self { reference, policy, progress, budget: Budget::FULL }
    }

    /// Runs the stages in turn.
    fn inquire<'t>(self, tables: [&'t Table; 2], depth: Depth) -> Inquiry<'t>
    where
        'a: 't,
    {
        let mut inquiry = Inquiry::new(tables, self.policy, depth, self.budget, self.progress);
        if is_same(tables) {
            return inquiry;
        }
        for stage in [labels::find_foreign_entries, labels::find_broken_rules, second_holders::find, dispositions::find]
        {
            if !inquiry.has_next_fix() {
                stage(&mut inquiry);
            }
        }
        inquiry
    }

    /// The findings for one step of fixing.
    pub(super) fn next_findings(self, table: &Table) -> Vec<Finding> {
        self.inquire([table, self.reference], Depth::NextFixes).findings
    }

    pub fn audit(self, table: &Table) -> Audit {
        let find_stricter = || self.inquire([self.reference, table], Depth::OnePerCause).findings;
        let (audit, reversed) = rayon::join(|| self.looseness(table), find_stricter);
        let stricter = reversed
            .into_iter()
            .map(|finding| Stricter { message: finding.reversed_message(), label: finding.example.label });
        Audit { stricter: stricter.collect(), ..audit }
    }

    /// An audit that does not look for where the table is stricter.
    pub fn looseness(self, table: &Table) -> Audit {
        let Inquiry { mut findings, undecided, .. } = self.inquire([table, self.reference], Depth::Every);
        findings.sort_by_cached_key(|finding| (finding.kind, finding.cause.clone(), table.index_of(&finding.entry)));
        Audit { findings, stricter: Vec::new(), undecided, tags: [table, self.reference].map(|side| side.meta.tags()) }
    }
}
