//! Two versions, and what the plain procedure says of one label under both.

use super::evidence::{Evidence, Witness};
use crate::engine::prove::{Effect, Example, Judgement};
use crate::engine::version::VersionRef;

#[derive(Clone, Copy)]
pub struct Pair<'t> {
    pub old: VersionRef<'t>,
    pub new: VersionRef<'t>,
}

impl Pair<'_> {
    /// `example` as a witness, if the plain procedure finds a difference in it.
    pub fn confirm(&self, example: &Example) -> Option<Witness> {
        let [old, new] = [self.old, self.new].map(|side| Judgement::of(side.table(), side.policy(), example));
        old.differs_from(&new).then(|| Witness { example: example.clone(), effect: Effect::of_judgements(&old, &new) })
    }

    /// The evidence in an example on which a change decides.
    pub fn evidence_in(&self, example: Example) -> Evidence {
        let witness = self.confirm(&example).or_else(|| self.witnesses(&example.label).into_iter().next());
        witness.map_or(Evidence::Masked(example.label), Evidence::Shown)
    }

    /// One witness for each way in which the outcome of `label` differs, the worst first.
    pub fn witnesses(&self, label: &str) -> Vec<Witness> {
        let witness = |effect, variant| Witness { example: Example { label: label.into(), variant }, effect };
        let [old, new] = [self.old, self.new].map(|side| side.procedure());
        // Most changes add or remove an entry, and then no package is needed.
        match [&old, &new].map(|side| side.admits(label)) {
            [true, true] => {
                let packages = old.accepted(label).zip(new.accepted(label));
                let effects = packages.and_then(|(old, new)| super::effect::effects(&old, &new).ok());
                effects.into_iter().flatten().map(|(effect, variant)| witness(Some(effect), variant)).collect()
            }
            [true, false] => vec![witness(Some(Effect::Refused), label.into())],
            [false, true] => vec![witness(None, label.into())],
            [false, false] => Vec::new(),
        }
    }
}
