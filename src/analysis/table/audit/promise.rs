//! What a fix must keep: every label that the table and its reference both let into the zone, and no new zone label.

use super::auditor::Auditor;
use crate::engine::prove::{Answer, Budget, Prover, Question};
use crate::engine::register::{Activation, Policy};
use crate::model::table::Table;

impl Auditor<'_> {
    /// A label that `new` loses or gains against the promise, or the proof that there is none.
    pub(super) fn breach(self, old: &Table, new: &Table) -> Answer {
        // Under `base`, a variant that a fix makes preferred would pass unseen.
        let policy = self.version.policy;
        let activate = if policy.activate == Activation::All { Activation::All } else { Activation::Preferred };
        let ask = |tables: &[&Table], question| {
            let versions = tables.iter().map(|table| self.derived(table).under(Policy { activate, ..policy }));
            Prover::new(&Vec::from_iter(versions), self.progress).with(self.effort).ask(question, Budget::VERDICT)
        };
        let (lost, gained) = rayon::join(
            || ask(&[old, self.reference, new], Question::SharedLabelLost),
            || ask(&[new, old], Question::ZoneLabelOnlyInFirst),
        );
        lost.or(|| gained)
    }
}
