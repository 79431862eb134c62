//! Running the stages of an audit.

use super::deviation::Deviation;
use super::finding::Finding;
use super::inquiry::{Depth, Inquiry, Wanted};
use super::outcome::{Audit, Stricter};
use super::{dispositions, labels, outside, second_holders};
use crate::engine::prove::{Effort, Prover};
use crate::engine::register::Policy;
use crate::model::table::Table;
use crate::progress::Progress;

#[derive(Clone, Copy)]
pub struct Auditor<'a> {
    pub(super) reference: &'a Table,
    pub(super) policy: Policy,
    pub(super) progress: &'a Progress,
    pub(super) effort: Effort,
    deviations: &'a [Deviation],
}

impl<'a> Auditor<'a> {
    pub fn new(reference: &'a Table, policy: Policy, progress: &'a Progress) -> Self {
        Self { reference, policy, progress, effort: Effort::default(), deviations: &[] }
    }

    pub fn with(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    pub fn standing_by(self, deviations: &'a [Deviation]) -> Self {
        Self { deviations, ..self }
    }

    fn deviation_for(self, finding: &Finding) -> Option<&'a Deviation> {
        self.deviations.iter().find(|deviation| deviation.covers(finding))
    }

    /// Runs the stages in turn.
    fn inquire<'t>(self, tables: [&'t Table; 2], depth: Depth, is_wanted: Wanted<'t>) -> Inquiry<'t>
    where
        'a: 't,
    {
        let mut inquiry = Inquiry::new(tables, self.policy, depth, is_wanted, self.effort, self.progress);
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
    pub(super) fn next_findings(self, table: &Table, is_fixable: Wanted) -> Vec<Finding> {
        let is_wanted = |finding: &Finding| self.deviation_for(finding).is_none() && is_fixable(finding);
        let mut findings = self.inquire([table, self.reference], Depth::NextFixes, &is_wanted).findings;
        findings.retain(is_wanted);
        findings
    }

    /// Whether the table conforms, found without listing all that is wrong. `None` if that is undecided.
    pub fn verdict(self, table: &Table) -> Option<bool> {
        if !self.deviations.is_empty() {
            return self.looseness(table).conforms();
        }
        let Inquiry { findings, undecided, .. } = self.inquire([table, self.reference], Depth::Verdict, &|_| true);
        Audit { findings, undecided, ..Audit::default() }.conforms()
    }

    pub fn audit(self, table: &Table) -> Audit {
        let find_stricter = || self.inquire([self.reference, table], Depth::OnePerCause, &|_| true).findings;
        let (audit, (reversed, outside)) =
            rayon::join(|| self.looseness(table), || (find_stricter(), outside::variants(table, self.reference)));
        let stricter = reversed
            .into_iter()
            .map(|finding| Stricter { message: finding.reversed_message(), label: finding.example.label });
        Audit { stricter: stricter.collect(), outside, ..audit }
    }

    /// An audit that looks only for where the table is looser.
    pub fn looseness(self, table: &Table) -> Audit {
        let Inquiry { mut findings, undecided, .. } = self.inquire([table, self.reference], Depth::Every, &|_| true);
        findings
            .sort_by_cached_key(|finding| (finding.kind, finding.cause.to_string(), table.index_of(&finding.entry)));
        let unmatched =
            self.deviations.iter().filter(|deviation| !findings.iter().any(|finding| deviation.covers(finding)));
        let unmatched = unmatched.map(|deviation| deviation.reason().to_owned()).collect();
        let tags = [table, self.reference].map(|side| side.meta.tags());
        let mut audit = Audit { unmatched, undecided, tags, ..Audit::default() };
        for finding in findings {
            match self.deviation_for(&finding) {
                Some(deviation) => audit.deviations.push((finding, deviation.reason().into())),
                None => audit.findings.push(finding),
            }
        }
        audit
    }
}
