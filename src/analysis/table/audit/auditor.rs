//! Running the stages of an audit.

use rustc_hash::FxHashSet;

use super::finding::Finding;
use super::inquiry::{Depth, Inquiry, Wanted};
use super::outcome::{Audit, Stricter};
use super::{dispositions, labels, outside, second_holders};
use crate::engine::deviation::Deviation;
use crate::engine::prove::{Effort, Example, Prover};
use crate::engine::reference::ReferenceTable;
use crate::engine::register::Standing;
use crate::engine::version::{Version, VersionRef};
use crate::model::table::Table;
use crate::progress::Progress;

#[derive(Clone, Copy)]
pub struct Auditor<'a> {
    pub(super) version: &'a Version,
    pub(super) reference: &'a Table,
    pub(super) progress: &'a Progress,
    pub(super) effort: Effort,
    deviations: &'a [Deviation],
    remarks: &'a [String],
    has_only_repertoire: bool,
    /// Whether a table that cannot be fixed wholly is of no use, so that a finding without a fix ends the work.
    pub(super) needs_whole_fix: bool,
}

impl<'a> Auditor<'a> {
    /// The reference is run under the version's policy.
    pub fn new(version: &'a Version, reference: &'a ReferenceTable, progress: &'a Progress) -> Self {
        let (has_only_repertoire, ReferenceTable { deviations, remarks, .. }) =
            (reference.is_only_a_repertoire(), reference);
        let reference = reference.version.table();
        Self {
            version,
            reference,
            progress,
            effort: Effort::default(),
            deviations,
            remarks,
            has_only_repertoire,
            needs_whole_fix: false,
        }
    }

    pub fn with(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    /// A table that is run as the audited version is.
    pub(super) fn derived<'t>(self, table: &'t Table) -> VersionRef<'t> {
        self.version.by_ref().derived(table)
    }

    fn deviation_for(self, finding: &Finding) -> Option<&'a Deviation> {
        self.deviations.iter().find(|deviation| deviation.covers(finding))
    }

    /// Runs the stages in turn.
    fn inquire<'t>(self, tables: [&'t Table; 2], depth: Depth, is_wanted: Wanted<'t>) -> Inquiry<'t>
    where
        'a: 't,
    {
        let versions = tables.map(|table| self.derived(table));
        let mut inquiry = Inquiry::new(versions, depth, is_wanted, self.effort, self.progress);
        if depth != Depth::OnePerCause {
            inquiry.deviations = self.deviations;
        }
        let mut prover = Prover::new(&versions, self.progress).with(self.effort);
        labels::find_foreign_entries(&mut inquiry);
        labels::find_switched_off_entries(&mut inquiry);
        if depth == Depth::Every && !self.needs_whole_fix {
            // No stage can end the work then, and the last needs nothing of the one before.
            labels::find_broken_rules(&mut inquiry, &mut prover);
            let (shown, mut beside) = (second_holders::shown_by_short_labels(&inquiry), inquiry.branch());
            beside.has_findings_elsewhere |= !shown.is_empty();
            rayon::join(
                || dispositions::find(&mut beside, &mut Prover::new(&versions, self.progress).with(self.effort)),
                || second_holders::search(&mut inquiry, &mut prover, shown),
            );
            inquiry.findings.extend(beside.findings);
            inquiry.undecided = inquiry.undecided.or(beside.undecided);
            return inquiry;
        }
        for stage in [labels::find_broken_rules, second_holders::find, dispositions::find] {
            let is_open = |finding: &Finding| self.deviation_for(finding).is_none();
            if !(inquiry.has_enough() || self.needs_whole_fix && inquiry.findings.iter().any(is_open)) {
                stage(&mut inquiry, &mut prover);
            }
        }
        inquiry
    }

    /// The findings for one step of fixing, and any that were met and have no fix.
    pub(super) fn next_findings(self, table: &Table, is_fixable: Wanted) -> Vec<Finding> {
        let is_wanted = |finding: &Finding| self.deviation_for(finding).is_none() && is_fixable(finding);
        let mut findings = self.inquire([table, self.reference], Depth::NextFixes, &is_wanted).findings;
        findings.retain(|finding| self.deviation_for(finding).is_none());
        findings
    }

    /// Whether the table conforms, found without listing all that is wrong. `None` if that is undecided.
    pub fn verdict(self) -> Option<bool> {
        if !self.deviations.is_empty() {
            return self.looseness().conforms();
        }
        let table = self.version.table();
        let Inquiry { findings, undecided, .. } = self.inquire([table, self.reference], Depth::Verdict, &|_| true);
        Audit { findings, undecided, ..Audit::default() }.conforms()
    }

    /// Whether an example on which the reference is looser shows the table to be looser too.
    fn is_looser_on(self, Example { label, variant }: &Example) -> bool {
        let [ours, theirs] = [self.version.table(), self.reference].map(|table| self.derived(table).procedure());
        let Some((package, allowed)) = ours.accepted(label).zip(theirs.accepted(label)) else { return false };
        let leaves_variant_free = allowed.holds(variant) && !package.holds(variant) && ours.admits(variant);
        leaves_variant_free
            || package.standing(variant) == Standing::Zone && allowed.standing(variant) != Standing::Zone
    }

    pub fn audit(self) -> Audit {
        let table = self.version.table();
        let find_stricter = || self.inquire([self.reference, table], Depth::OnePerCause, &|_| true).findings;
        let (audit, (mut reversed, outside)) =
            rayon::join(|| self.looseness(), || (find_stricter(), outside::variants(table, self.reference)));
        // A label that has a finding is no example of what is allowed.
        let looser = audit.findings.iter().chain(audit.deviations.iter().map(|(finding, _)| finding));
        let labels = FxHashSet::from_iter(looser.map(|finding| finding.example.label.as_str()));
        reversed
            .retain(|finding| !labels.contains(finding.example.label.as_str()) && !self.is_looser_on(&finding.example));
        let stricter = reversed
            .into_iter()
            .map(|finding| Stricter { message: finding.reversed_message(), label: finding.example.label });
        Audit { stricter: stricter.collect(), outside, ..audit }
    }

    /// An audit that looks only for where the table is looser.
    pub fn looseness(self) -> Audit {
        let table = self.version.table();
        let Inquiry { mut findings, undecided, .. } = self.inquire([table, self.reference], Depth::Every, &|_| true);
        findings
            .sort_by_cached_key(|finding| (finding.kind, finding.cause.to_string(), table.index_of(&finding.entry)));
        let unmatched =
            self.deviations.iter().filter(|deviation| !findings.iter().any(|finding| deviation.covers(finding)));
        let unmatched = unmatched.map(|deviation| deviation.reason().to_owned()).collect();
        let tags = [table, self.reference].map(|side| side.meta.tags());
        let mut audit = Audit { unmatched, undecided, tags, policy: self.version.policy, ..Audit::default() };
        (audit.remarks, audit.has_only_repertoire) = (self.remarks.to_vec(), self.has_only_repertoire);
        for finding in findings {
            match self.deviation_for(&finding) {
                Some(deviation) => audit.deviations.push((finding, deviation.reason().into())),
                None => audit.findings.push(finding),
            }
        }
        audit
    }
}
