//! What a fix must keep: every label that the table and its reference both let into the zone, and no new zone label.

use super::auditor::Auditor;
use crate::engine::prove::{Answer, Budget, Prover, Question};
use crate::model::table::Table;

impl Auditor<'_> {
    /// A label that `new` loses or gains against the promise, or the proof that there is none.
    pub(super) fn breach(self, old: &Table, new: &Table) -> Answer {
        let policy = self.version.policy.for_promises();
        let ask = |tables: &[&Table], question| {
            let versions = tables.iter().map(|table| self.derived(table).under(policy));
            Prover::new(&Vec::from_iter(versions), self.progress).with(self.effort).ask(question, Budget::VERDICT)
        };
        let (lost, gained) = rayon::join(
            || ask(&[old, self.reference, new], Question::SharedLabelLost),
            || ask(&[new, old], Question::ZoneLabelOnlyInFirst),
        );
        lost.or(|| gained)
    }
}
