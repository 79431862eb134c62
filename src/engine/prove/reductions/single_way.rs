//! The ways to a variant are looked at one at a time, which needs far fewer states and knows no drift.
//!
//! **Lemma.** Each table's judgement of a variant comes from one way, the one that counts there. Gather the outcomes of
//! all single ways: what each table would decide if that way counted. If a variant is wanted, then either one outcome
//! is wanted by itself, or two are wanted together that agree on the variant and can count in one table each. If there
//! is no such outcome and no such pair, no variant is wanted.
//!
//! Likewise, the ways of one table conflict only if two outcomes that agree on the variant differ in disposition.
//!
//! This does not hold where Nameprep can join two variants.

use crate::engine::prove::drift::may_both_count;
use crate::engine::prove::ending::WayOutcome;
use crate::engine::prove::judgement::{Judgement, Subject};
use crate::engine::prove::problem::Problem;
use crate::engine::prove::question::Question;
use crate::engine::prove::walk::Candidate;

/// Where all characters are aligned, a variant has only one way anyway.
pub fn applies(problem: &Problem) -> bool {
    problem.scope.subject == Subject::Variant
        && problem.tables.len() <= 2
        && !problem.scope.may_compose
        && !problem.unaligned.is_empty()
}

/// The outcomes so far, each with the first candidate that has it, until that has been handed out.
#[derive(Default)]
pub struct Outcomes<'t> {
    known: Vec<(WayOutcome<'t>, Option<Candidate>)>,
}

/// Whether a variant is wanted that has both ways. Of two tables, `first` counts in the first and `second` in the other.
fn are_wanted_together(first: &WayOutcome, second: &WayOutcome, problem: &Problem, question: Question) -> bool {
    let is_wanted = match first.judgements[..] {
        [only] => {
            first.conflicts_with(second)
                && question.is_met_by(Subject::Variant, &[Judgement { has_conflict: true, ..only }])
        }
        _ => {
            question.is_met_by(Subject::Variant, &[first.judgements[0], second.judgements[1]])
                && may_both_count(&problem.tables, [0, 1], first, second)
        }
    };
    is_wanted
        && first.is_eligible == second.is_eligible
        && !first.answers.iter().any(|&(rule, matches)| second.answers.contains(&(rule, !matches)))
}

impl<'t> Outcomes<'t> {
    /// Takes in the outcomes of one way. Gives the candidates that are now part of something wanted, each once.
    pub fn add(
        &mut self,
        outcomes: Vec<WayOutcome<'t>>,
        candidate: &Candidate,
        problem: &Problem,
        question: Question,
    ) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for outcome in outcomes {
            if self.known.iter().any(|(known, _)| *known == outcome) {
                continue;
            }
            let mut own = Some(Candidate { of_variant: [outcome.answers.clone()].into(), ..candidate.clone() });
            if question.is_met_by(Subject::Variant, &outcome.judgements) {
                candidates.extend(own.take());
            } else if let Some((_, other)) = self.known.iter_mut().find(|(known, _)| {
                are_wanted_together(known, &outcome, problem, question)
                    || are_wanted_together(&outcome, known, problem, question)
            }) {
                candidates.extend(own.take().into_iter().chain(other.take()));
            }
            self.known.push((outcome, own));
        }
        candidates
    }

    pub fn all(&self) -> Vec<WayOutcome<'t>> {
        self.known.iter().map(|(outcome, _)| outcome.clone()).collect()
    }
}
