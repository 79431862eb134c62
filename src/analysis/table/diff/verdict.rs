//! Whether every label that the old version accepts keeps its outcome, and whether the two mean the same.

use std::collections::BTreeMap;

use super::RowChange;
use super::evidence::Witness;
use super::pair::Pair;
use crate::engine::prove::{Answer, Budget, Cause, Effect, Example, Prover, Question, Undecided, are_written_alike};
use crate::engine::version::{Snapshot, Version, VersionRef};
use crate::model::unicode::display::glyph;
use crate::model::unicode::lookalike::in_package;
use crate::progress::Progress;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Verdict {
    Compatible,
    /// A short label for each effect that was found. Never empty.
    Incompatible(BTreeMap<Effect, Example>),
    Undecided(Undecided),
}

impl Verdict {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Compatible => "compatible",
            Self::Incompatible(_) => "incompatible",
            Self::Undecided(_) => "undecided",
        }
    }

    pub fn headline(&self) -> &'static str {
        match self {
            Self::Compatible => "Compatible: every label that the old version accepts keeps its package",
            Self::Incompatible(_) => "Not compatible: it changes existing names",
            Self::Undecided(_) => "Undecided: neither a proof nor a counterexample was found",
        }
    }

    pub fn undecided_because(&self) -> Option<Cause> {
        if let Self::Undecided(undecided) = self { Some(undecided.cause) } else { None }
    }

    pub fn counterexamples(&self) -> impl Iterator<Item = (Effect, &Example)> {
        let found = match self {
            Self::Incompatible(found) => Some(found),
            Self::Compatible | Self::Undecided(_) => None,
        };
        found.into_iter().flatten().map(|(effect, example)| (*effect, example))
    }

    /// What is at stake, the worst first.
    pub fn reasons(&self) -> Vec<String> {
        match self {
            Self::Undecided(undecided) => vec![format!("It is undecided because {}", undecided.text())],
            _ => self.counterexamples().map(|(effect, example)| stake(effect, example)).collect(),
        }
    }

    /// Takes in a label whose outcome differs. The shortest one stands for its effect.
    pub fn add(&mut self, witness: &Witness) {
        let Some(effect) = witness.effect else { return };
        let Self::Incompatible(found) = self else {
            *self = Self::Incompatible(BTreeMap::from([(effect, witness.example.clone())]));
            return;
        };
        let known = found.entry(effect).or_insert_with(|| witness.example.clone());
        if witness.example.label.chars().count() < known.label.chars().count() {
            *known = witness.example.clone();
        }
    }
}

fn stake(effect: Effect, example: &Example) -> String {
    let (title, Example { label, variant }) = (effect.title(), example);
    if label == variant {
        format!("{title}, such as {}", glyph(label))
    } else {
        format!("{title}, such as {}", in_package(variant, label))
    }
}

/// Completes `verdict`, which holds the counterexamples that are known already.
pub(super) fn decide(pair: Pair, prover: &mut Prover, verdict: &mut Verdict) {
    // Each round finds another effect.
    for _ in Effect::ALL {
        let known: Vec<Effect> = verdict.counterexamples().map(|(effect, _)| effect).collect();
        let budget = if known.is_empty() { Budget::VERDICT } else { Budget::OPTIONAL_EXAMPLE };
        match prover.ask(Question::Incompatibility { known: &known }, budget) {
            Answer::Found(example) => {
                for witness in pair.confirm(&example).into_iter().chain(pair.witnesses(&example.label)) {
                    verdict.add(&witness);
                }
            }
            Answer::Undecided(undecided) if known.is_empty() => return *verdict = Verdict::Undecided(undecided),
            Answer::None | Answer::Undecided(_) => return,
        }
    }
}

/// Whether a comparison would list a change, where that can be told without a proof.
pub fn has_obvious_change(earlier: &Snapshot, present: VersionRef) -> Option<bool> {
    let (old, new) = (earlier.table(), present.table());
    if !old.reads_rows_like(new) {
        return None;
    }
    let mut differing = (0..new.rows().len()).filter(|&index| !new.agrees_at(index, old)).peekable();
    if old.entry_count() == new.entry_count() && differing.peek().is_none() {
        return (are_written_alike(old, new) && earlier.policy.makes_packages_like(present.policy())).then_some(false);
    }
    let lists_other_characters = |index: usize| {
        let entry = new.rows()[index].entry();
        let [before, after] = [old, new].map(|table| table.row(entry).map(|row| table.meaning(row)));
        !RowChange::new(entry, before, after).is_about_rules()
    };
    (old.entry_count() != new.entry_count() || differing.any(lists_other_characters)).then_some(true)
}

/// A label that two tables treat differently, whatever their formats, or the proof that they mean the same.
pub fn find_difference(old: &Version, new: &Version, progress: &Progress) -> Answer {
    Prover::new(&[old.by_ref(), new.by_ref()], progress).ask(Question::Difference, Budget::VERDICT)
}
