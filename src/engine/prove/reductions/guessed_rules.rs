//! A rule is followed only once a false candidate shows that it matters (abstraction refinement).
//!
//! **Lemma.** Instead of working out a rule, a search may try both its answers, and give all tables the same one in
//! the same place. Likewise it may assume that no longer entry starts at a character, and that IDNA allows a text. The
//! true run is among those that it tries. So guessing only adds candidates, and a search without any is a proof.
//!
//! Whatever the tables share thus cancels, and independent rules are never multiplied.

use super::shared_eligibility;
use crate::engine::automata::{CompiledTable, JointRow, Letters, State, Terms};
use crate::engine::prove::ending::Assumptions;
use crate::engine::prove::followed::{Followed, InText, follow};
use crate::engine::prove::judgement::Subject;
use crate::engine::prove::problem::Problem;
use crate::engine::prove::switches::{Reduction, Reductions};
use crate::engine::prove::walk::Candidate;
use crate::engine::register::Procedure;

/// What a false candidate has added to the followed.
pub enum Refinement {
    /// A rule on a whole text. Each of those can multiply the states, so they are added one at a time.
    WholeLabel,
    Contexts,
    /// All that bears on the candidate is followed already.
    Nothing,
}

pub struct Refiner<'a, 't> {
    pub problem: &'a Problem<'t>,
    /// The characters of the alphabet.
    pub letters: &'a Letters,
    /// Whether the walk spells out the variant that the tables judge.
    pub knows_variant: bool,
    pub terms: &'a mut Terms,
}

/// Follows the contexts of `rows` in a text that holds their entries, and says whether any is new.
pub fn follow_rows<'a>(text: &mut InText, rows: impl Iterator<Item = &'a JointRow>, is_judged_as_label: bool) -> bool {
    let mut has_grown = false;
    for row in rows {
        has_grown |= follow(&mut text.contexts, row.contexts().map(|context| context.rule));
        let reflexive = row.mappings().filter(|mapping| is_judged_as_label && mapping.text == row.entry);
        has_grown |=
            follow(&mut text.reflexive_contexts, reflexive.filter_map(|mapping| Some(mapping.condition?.rule)));
    }
    has_grown
}

/// Follows a rule of the tables on a whole text. It is a guard if no text that matches it can be wanted.
fn follow_rule(text: &mut InText, subject: Subject, rule: State, problem: &Problem) -> bool {
    let scope = &problem.scope;
    let is_needed_by = |place: usize| match subject {
        Subject::Label => scope.must_accept[place],
        Subject::Variant => scope.must_keep_as[place].is_some() || place == 0 && scope.needs_registrable_variant,
    };
    let mut tables = problem.tables.iter().enumerate();
    if tables.any(|(place, table)| is_needed_by(place) && table.drops_matches_of(rule)) {
        text.guard_against(rule)
    } else {
        follow(&mut text.rules, [rule])
    }
}

/// Sets what the first walk follows: the sequences on which the tables disagree, or without this reduction everything.
pub fn start(followed: &mut Followed, problem: &Problem, letters: &Letters, reductions: Reductions, terms: &mut Terms) {
    let (rows, guesses) = (problem.lexicon.rows(), reductions.has(Reduction::GuessedRules));
    let sequences = rows.iter().filter(|row| row.length > 1 && !(guesses && row.stands_alike()));
    followed.label.chars.extend(sequences.filter_map(|row| row.entry.chars().next()));
    if guesses {
        return;
    }
    let mappings = rows.iter().flat_map(JointRow::mappings);
    follow(&mut followed.mapping_contexts, mappings.filter_map(|mapping| Some(mapping.condition?.rule)));
    for (subject, text) in [(Subject::Label, &mut followed.label), (Subject::Variant, &mut followed.variant)] {
        follow_rows(text, rows.iter(), true);
        for condition in problem.tables.iter().flat_map(CompiledTable::whole_label_conditions) {
            follow_rule(text, subject, condition.rule, problem);
        }
        for &test in problem.idna_tests(letters, terms) {
            text.guard_against(test);
        }
    }
}

impl Refiner<'_, '_> {
    /// Follows the likeliest cause of a false candidate.
    pub fn refine(&mut self, candidate: &Candidate, followed: &mut Followed) -> Refinement {
        let (label, variant) = (&candidate.example.label, &candidate.example.variant);
        let has_variant = self.knows_variant;
        let is_on_whole_text = self.follow_idna(&mut followed.label, label)
            || has_variant && self.follow_idna(&mut followed.variant, variant)
            || self.follow_wrong_answer(&mut followed.label, Subject::Label, label, &candidate.of_label)
            || has_variant
                && self.follow_wrong_answer(&mut followed.variant, Subject::Variant, variant, &candidate.of_variant);
        if is_on_whole_text {
            Refinement::WholeLabel
        } else if self.follow_contexts_in(candidate, followed) {
            Refinement::Contexts
        } else {
            Refinement::Nothing
        }
    }

    pub fn follow_idna(&mut self, followed: &mut InText, text: &str) -> bool {
        if self.problem.idna().allows(text) {
            return false;
        }
        let mut tests = self.problem.idna_tests(self.letters, self.terms).iter();
        tests.any(|&test| self.terms.matches_label(test, text) && followed.guard_against(test))
    }

    /// A rule that is answered wrongly for `text`, in that one of the `sets` which is nearest to the truth.
    pub fn wrong_answer(&mut self, text: &str, sets: &[Assumptions]) -> Option<State> {
        let wrong_in = |answers: &Assumptions| -> Vec<State> {
            let wrong = answers.iter().filter(|(rule, matches)| self.terms.matches_label(*rule, text) != *matches);
            wrong.map(|(rule, _)| *rule).collect()
        };
        sets.iter().map(wrong_in).min_by_key(Vec::len)?.first().copied()
    }

    fn follow_wrong_answer(
        &mut self,
        followed: &mut InText,
        subject: Subject,
        text: &str,
        sets: &[Assumptions],
    ) -> bool {
        self.wrong_answer(text, sets).is_some_and(|rule| follow_rule(followed, subject, rule, self.problem))
    }

    /// Follows the contexts and sequences that stand in the candidate, and says whether any is new.
    pub fn follow_contexts_in(&self, candidate: &Candidate, followed: &mut Followed) -> bool {
        let Problem { lexicon, scope, tables, policies, .. } = self.problem;
        let (label, variant) = (&candidate.example.label, &candidate.example.variant);
        let mut has_grown = follow_rows(&mut followed.label, lexicon.rows_within(label), true);
        for sequence in lexicon.rows_within(label).filter(|row| row.length > 1) {
            has_grown |= sequence.entry.chars().next().is_some_and(|first| followed.label.chars.insert(first));
        }
        let is_accepted =
            || tables.iter().zip(policies).all(|(table, policy)| Procedure::new([table.table], *policy).admits(label));
        if scope.subject == Subject::Label || has_grown && !is_accepted() {
            return has_grown;
        }
        let mappings = lexicon.rows_within(label).flat_map(JointRow::mappings);
        let used = mappings.filter(|mapping| variant.contains(mapping.text.as_str()));
        has_grown |= follow(&mut followed.mapping_contexts, used.filter_map(|mapping| Some(mapping.condition?.rule)));
        let is_split =
            scope.needs_registrable_variant || tables.iter().any(|table| table.table.drops_unspelled_variants());
        if self.knows_variant && is_split {
            has_grown |=
                follow_rows(&mut followed.variant, lexicon.rows_within(variant), scope.needs_registrable_variant);
            has_grown |= shared_eligibility::add(&mut followed.variant.chars, variant.chars(), lexicon);
        }
        has_grown
    }
}
