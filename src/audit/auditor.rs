//! Running the stages of an audit.

use super::finding::Finding;
use super::inquiry::{Depth, Inquiry};
use super::outcome::{Audit, Stricter};
use super::{dispositions, labels, second_holders};
use crate::progress::Progress;
use crate::prove::{Effort, Prover};
use crate::register::Policy;
use crate::table::Table;

#[derive(Clone, Copy)]
pub struct Auditor<'a> {
    pub(super) reference: &'a Table,
    pub(super) policy: Policy,
    pub(super) progress: &'a Progress,
    pub(super) effort: Effort,
}

impl<'a> Auditor<'a> {
    pub fn new(reference: &'a Table, policy: Policy, progress: &'a Progress) -> Self {
        Self { reference, policy, progress, effort: Effort::default() }
    }

    pub fn with(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    /// Runs the stages in turn.
    fn inquire<'t>(self, tables: [&'t Table; 2], depth: Depth) -> Inquiry<'t>
    where
        'a: 't,
    {
        let mut inquiry = Inquiry::new(tables, self.policy, depth, self.effort, self.progress);
        let mut prover = Prover::new(&tables, self.policy, self.progress).with(self.effort);
        labels::find_foreign_entries(&mut inquiry);
        for stage in [labels::find_broken_rules, second_holders::find, dispositions::find] {
            if !inquiry.has_enough() {
                stage(&mut inquiry, &mut prover);
            }
        }
        inquiry
    }

    /// The findings for one step of fixing.
    pub(super) fn next_findings(self, table: &Table) -> Vec<Finding> {
        self.inquire([table, self.reference], Depth::NextFixes).findings
    }

    /// Whether the table conforms, found without listing all that is wrong. `None` if that is undecided.
    pub fn verdict(self, table: &Table) -> Option<bool> {
        let Inquiry { findings, undecided, .. } = self.inquire([table, self.reference], Depth::Verdict);
        Audit { findings, stricter: Vec::new(), undecided, tags: Default::default() }.conforms()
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
        findings
            .sort_by_cached_key(|finding| (finding.kind, finding.cause.to_string(), table.index_of(&finding.entry)));
        Audit { findings, stricter: Vec::new(), undecided, tags: [table, self.reference].map(|side| side.meta.tags()) }
    }
}
