//! Two versions, and what the plain procedure says of one label under both.

use super::evidence::Witness;
use crate::engine::prove::{Effect, Example, Judgement};
use crate::engine::register::{Policy, Procedure};
use crate::model::table::Table;

/// Two tables, and the policy under which both are run.
#[derive(Clone, Copy)]
pub struct Pair<'t> {
    pub old: &'t Table,
    pub new: &'t Table,
    pub policy: Policy,
}

impl Pair<'_> {
    /// `example` as a witness, if the plain procedure finds a difference in it.
    pub fn confirm(&self, example: &Example) -> Option<Witness> {
        let [old, new] = [self.old, self.new].map(|table| Judgement::of(table, self.policy, example));
        old.differs_from(&new).then(|| Witness { example: example.clone(), effect: Effect::of_judgements(&old, &new) })
    }

    /// One witness for each way in which the outcome of `label` differs, the worst first.
    pub fn witnesses(&self, label: &str) -> Vec<Witness> {
        let Some(parsed) = self.policy.idna.parse(label).ok().filter(|parsed| parsed.unicode == label) else {
            return Vec::new();
        };
        let witness = |effect, variant| Witness { example: Example { label: label.into(), variant }, effect };
        let package = |table| Procedure::new([table], self.policy).package_of(parsed.clone());
        match (package(self.old), package(self.new)) {
            (Ok(old), Ok(new)) => {
                let effects = super::effect::effects(&old, &new).unwrap_or_default();
                effects.into_iter().map(|(effect, variant)| witness(Some(effect), variant)).collect()
            }
            (Ok(_), Err(_)) => vec![witness(Some(Effect::Refused), label.into())],
            (Err(_), Ok(_)) => vec![witness(None, label.into())],
            (Err(_), Err(_)) => Vec::new(),
        }
    }
}
