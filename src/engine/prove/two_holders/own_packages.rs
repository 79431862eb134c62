//! Two names under one table are kept apart by whatever keeps that table from being looser than another.
//!
//! **Lemma.** Take two names that one table registers, of which a source has the second in the package of the first.
//! If [`Question::SecondHolder`] has no answer for the table and the source, the table has the second in the first's
//! package too. So the second cannot be registered after the first, nor in either order where conflicts are refused.
//! That question reads one label and lets equal rules cancel, so it is often far easier than one about two names.

use super::question::{Relation, TwoHolders};
use crate::engine::prove::{Among, Answer, Budget, Effort, Prover, Question, Subject};
use crate::engine::version::VersionRef;
use crate::progress::Progress;

/// Whether that proves that there are no such names, and what is left of `budget`.
pub fn proves(question: &TwoHolders, budget: Budget, effort: Effort, progress: &Progress) -> (bool, Budget) {
    let [first, second] = question.tables;
    let source = match question.relation {
        Relation::FromFirst(source) => Some(source),
        Relation::FromSecond(source) if question.refuses_conflicts() => Some(source),
        Relation::FromSecond(_) | Relation::Replacements => None,
    };
    let Some(source) = source.filter(|_| std::ptr::eq(first, second)) else { return (false, budget) };
    let versions = [first, source].map(|table| VersionRef::of_zone(table, question.policy));
    let mut prover = Prover::new(&versions, progress).with(effort);
    let answer = prover.ask_of(Subject::Variant, Question::SecondHolder, Among::All, budget);
    (answer == Answer::None, prover.left_of(budget))
}
