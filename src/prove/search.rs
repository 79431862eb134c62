//! Asking a question: walk, confirm, follow more rules, and walk again.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::alphabet::{Alphabet, Topic};
use super::followed::{Followed, idna_tests};
use super::lesson::Teacher;
use super::lexicon::{Lexicon, Listing};
use super::machine::Setting;
use super::walk::{OutOfBudget, Walk};
use super::{Answer, Budget, Example, Judgement, Question, Reach, twins};
use crate::automata::{Condition, Grammar, Letters, State, Terms, idna};
use crate::label::{Idna, TooComplex, idna2003};
use crate::progress::Progress;
use crate::register::{Policy, Procedure};
use crate::table::Table;

/// What judging one candidate by the plain procedure costs, in steps.
const CONFIRMATION_STEPS: usize = 100;

/// How many doubtful lessons a walk in lockstep takes before it gives way to a full one.
const DOUBTFUL_LESSONS: usize = 4;

/// Searches over the labels of some tables. What one question has learned serves the next.
pub struct Search<'t> {
    tables: Vec<&'t Table>,
    policy: Policy,
    progress: &'t Progress,
    /// Made for the first question. It fails if a table has more kinds of action than a search can tell apart.
    prepared: Option<Result<Prepared<'t>, TooComplex>>,
}

struct Prepared<'t> {
    grammars: Vec<Grammar<'t>>,
    lexicon: Lexicon,
    policy: Policy,
    progress: &'t Progress,
    terms: Terms,
    /// For each table, the characters that its labels can hold.
    usable: Vec<FxHashSet<char>>,
    /// The steps that all questions have taken.
    spent: usize,
    of_labels: Option<Learned>,
    of_variants: Option<Learned>,
    of_second_holders: Option<Learned>,
}

/// What has been worked out for one topic.
struct Learned {
    alphabet: Alphabet,
    followed: Followed,
    /// IDNA's tests, and the characters that they know.
    tests: (Letters, Vec<State>),
    /// Whether Nameprep can join the variants of two neighbouring entries in a text table. No automaton follows that.
    may_compose: bool,
}

enum Round {
    Answered(Answer),
    Taught(Followed),
    /// The candidate may come of a wrong guess, or of the tables having different ways to one variant.
    InDoubt(Followed),
    OutOfStep,
}

impl<'t> Search<'t> {
    pub fn new(tables: &[&'t Table], policy: Policy, progress: &'t Progress) -> Self {
        Self { tables: tables.to_vec(), policy, progress, prepared: None }
    }

    pub fn find(&mut self, question: &Question) -> Answer {
        if self.tables.iter().any(|table| table.fault.is_some()) {
            return Answer::Undecided(Vec::new());
        }
        let prepared = self.prepared.get_or_insert_with(|| Prepared::new(&self.tables, self.policy, self.progress));
        let Ok(prepared) = prepared else { return Answer::Undecided(Vec::new()) };
        if prepared.is_settled_by_rows(question) {
            return Answer::None;
        }
        let topic = Topic::of(question);
        let mut learned = prepared.slot(topic).take().unwrap_or_else(|| prepared.begin(topic));
        let answer = prepared.find(question, &mut learned);
        *prepared.slot(topic) = Some(learned);
        answer
    }

    /// What is left of `budget` after the questions so far.
    pub fn left_of(&self, budget: Budget) -> Budget {
        let spent = self.prepared.iter().flatten().map(|prepared| prepared.spent).sum();
        Budget(budget.0.saturating_sub(spent))
    }

    /// Asks `question` of labels, and failing that of their variants.
    pub fn find_anywhere(&mut self, question: Question) -> Answer {
        let of_labels = self.find(&Question { reach: Reach::Label, ..question });
        of_labels.or(|| self.find(&Question { reach: Reach::Variants, ..question }))
    }

    /// Stops following the rules that earlier questions needed, which a question about other entries may not.
    pub fn forget(&mut self) {
        let Some(Ok(prepared)) = &mut self.prepared else { return };
        for topic in [Topic::Label, Topic::Variants, Topic::SecondHolder] {
            if let Some(mut learned) = prepared.slot(topic).take() {
                learned.followed = prepared.first_followed(topic);
                *prepared.slot(topic) = Some(learned);
            }
        }
    }
}

impl<'t> Prepared<'t> {
    fn new(tables: &[&'t Table], policy: Policy, progress: &'t Progress) -> Result<Self, TooComplex> {
        let mut terms = Terms::default();
        let mut grammars: Vec<Grammar> = Vec::new();
        let unassigned = policy.unassigned().map(|pattern| Condition { rule: terms.rule(&pattern), negated: false });
        for table in tables {
            let mut grammar = Grammar::new(table, policy.idna, policy.transitive, &mut terms)?;
            grammar.vetoes.extend(unassigned);
            if let Some(first) = grammars.first() {
                twins::adopt(first, &mut grammar, &mut terms);
            }
            grammars.push(grammar);
        }
        let lexicon = Lexicon::new(&grammars);
        let usable = grammars.iter().enumerate().map(|(side, grammar)| lexicon.usable_chars(side, grammar)).collect();
        Ok(Self {
            spent: lexicon.listings.len(),
            usable,
            grammars,
            lexicon,
            policy,
            progress,
            terms,
            of_labels: None,
            of_variants: None,
            of_second_holders: None,
        })
    }

    fn slot(&mut self, topic: Topic) -> &mut Option<Learned> {
        match topic {
            Topic::Label => &mut self.of_labels,
            Topic::Variants => &mut self.of_variants,
            Topic::SecondHolder => &mut self.of_second_holders,
        }
    }

    fn has_ruleset(&self) -> bool {
        self.grammars.iter().any(Grammar::is_ruleset)
    }

    fn has_text_table(&self) -> bool {
        !self.grammars.iter().all(Grammar::is_ruleset)
    }

    /// Whether a walk in lockstep could answer the question. It has no rival ways to keep, and so far fewer states.
    fn may_walk_in_lockstep(&self, question: &Question) -> bool {
        question.is_about_difference
            && question.reach == Reach::Variants
            && !self.has_text_table()
            && self.grammars.iter().all(|grammar| grammar.vetoes == self.grammars[0].vetoes)
    }

    fn is_usable(&self, c: char, question: &Question) -> bool {
        match question.reach {
            Reach::Variants => self.usable.iter().all(|usable| usable.contains(&c)),
            Reach::Label => !question.is_accepted_by_first || self.usable[0].contains(&c),
        }
    }

    /// Whether the rows alone show that the tables agree on every label within the question's reach.
    fn is_settled_by_rows(&self, question: &Question) -> bool {
        let first = &self.grammars[0];
        if !question.is_about_difference || !self.grammars.iter().all(|grammar| grammar.decides_like(first)) {
            return false;
        }
        let chars = self.usable.iter().flatten().copied().filter(|&c| self.is_usable(c, question)).collect();
        match first.is_ruleset() {
            true => self.lexicon.is_agreed_on(&chars),
            false => self.lexicon.derives_alike(&chars, &Vec::from_iter(first.column_bits())),
        }
    }

    fn begin(&mut self, topic: Topic) -> Learned {
        let conditions =
            self.lexicon.conditions().chain(self.grammars.iter().flat_map(Grammar::whole_label_conditions));
        let rules = Vec::from_iter(conditions.map(|condition| condition.rule).collect::<BTreeSet<State>>());
        let alphabet = Alphabet::new(&self.lexicon, topic, self.policy.idna, &rules, &self.terms);
        let may_compose = topic != Topic::Label
            && self.policy.idna == Idna::V2003
            && self.has_text_table()
            && !idna::unnormalized_pairs(alphabet.chars()).is_empty();
        Learned { alphabet, followed: self.first_followed(topic), tests: Default::default(), may_compose }
    }

    /// A variant's eligibility is worked out from the start wherever the tables could disagree on it.
    fn first_followed(&self, topic: Topic) -> Followed {
        let mut followed = Followed::default();
        if topic == Topic::SecondHolder {
            followed.focus_on(self.lexicon.letters().chars().iter().copied(), &self.lexicon);
        } else if topic == Topic::Variants && self.has_ruleset() {
            let is_mixed = self.has_text_table();
            let is_plain = |listing: &Listing| listing.words.iter().flatten().all(|word| word.context.is_none());
            let is_agreed = |listing: &&Listing| listing.stands_alike() && (!is_mixed || is_plain(listing));
            let disputed = self.lexicon.listings.iter().filter(|listing| !is_agreed(listing));
            let mut chars: Vec<char> = disputed.flat_map(|listing| listing.entry.chars()).collect();
            if is_mixed {
                // A text table keeps the variants that a ruleset cannot spell.
                let letters = self.lexicon.letters();
                let unlisted = letters.chars().iter().filter(|&&c| self.lexicon.listing_of(c).is_none());
                chars.extend(unlisted.chain(&self.lexicon.joined));
            }
            followed.focus_on(chars, &self.lexicon);
        }
        followed
    }

    fn find(&mut self, question: &Question, learned: &mut Learned) -> Answer {
        let limit = self.spent + question.budget.0;
        let mut is_lockstep = self.may_walk_in_lockstep(question);
        // What was followed before each lesson that may have been for nothing.
        let mut before_doubts: Vec<Followed> = Vec::new();
        loop {
            match self.walk(question, learned, is_lockstep, limit.saturating_sub(self.spent)) {
                Round::Answered(answer) => return answer,
                Round::Taught(followed) => learned.followed = followed,
                Round::InDoubt(followed)
                    if before_doubts.len() < DOUBTFUL_LESSONS && question.budget.0 >= Budget::FULL.0 =>
                {
                    before_doubts.push(std::mem::replace(&mut learned.followed, followed));
                }
                Round::InDoubt(_) | Round::OutOfStep => {
                    is_lockstep = false;
                    if let Some(followed) = before_doubts.drain(..).next() {
                        learned.followed = followed;
                    }
                }
            }
        }
    }

    /// One walk, up to an answer or to a false candidate from which there is something to learn.
    fn walk(&mut self, question: &Question, learned: &mut Learned, is_lockstep: bool, mut budget: usize) -> Round {
        let Learned { alphabet, followed, tests, may_compose } = learned;
        let rules = followed.all_rules();
        let mut letters = alphabet.letters(&self.lexicon, &rules, &followed.focus, question.holding, &self.terms);
        letters.retain(|letter| self.is_usable(letter.c, question));
        if question.is_about_second_holder {
            letters.retain(|letter| letter.target.is_none_or(|target| self.usable[0].contains(&target)));
        }
        let setting = Setting {
            grammars: &self.grammars,
            lexicon: &self.lexicon,
            followed,
            policy: self.policy,
            question,
            is_lockstep,
        };
        let mut walk = Walk::new(setting, letters, *may_compose);
        let mut is_complete = !*may_compose || self.are_composed_alike(question);
        let round = loop {
            let candidate = match walk.next(&mut self.terms, budget, self.progress) {
                Ok(Some(candidate)) => candidate,
                Ok(None) if is_complete => break Round::Answered(Answer::None),
                Ok(None) | Err(OutOfBudget) => break Round::Answered(Answer::Undecided(self.names_of(&rules))),
            };
            walk.steps += CONFIRMATION_STEPS;
            if let Some(example) = self.confirmed(question, &candidate.example, *may_compose) {
                break Round::Answered(Answer::Found(example));
            }
            let chars = candidate.example.label.chars().chain(candidate.example.variant.chars());
            if !chars.clone().all(|c| tests.0.contains(c)) {
                let known = tests.0.chars().iter().chain(alphabet.chars().chars());
                let letters: Letters = known.copied().chain(chars).collect();
                tests.1 = idna_tests(self.policy.idna, &letters, &mut self.terms);
                tests.0 = letters;
            }
            let mut more = followed.clone();
            let teacher = Teacher { lexicon: &self.lexicon, tests: &tests.1, reach: question.reach };
            if teacher.teach(&mut more, &candidate, *may_compose, &mut self.terms) {
                let is_in_doubt = is_lockstep && self.is_real(&candidate.example);
                break if is_in_doubt { Round::InDoubt(more) } else { Round::Taught(more) };
            } else if is_lockstep {
                break Round::OutOfStep;
            }
            // The label fails a test that is not regular, and others that reach its state may not.
            // No proof can come of this walk, so it goes on only briefly, for a label.
            is_complete = false;
            budget = budget.min(walk.steps + Budget::BRIEF.0);
        };
        self.spent += walk.steps;
        round
    }

    /// Whether every table has the example in a package, so that no context was guessed wrongly to let it in.
    fn is_real(&self, example: &Example) -> bool {
        self.grammars.iter().all(|grammar| Judgement::of(grammar.table, self.policy, example).ruling.is_some())
    }

    /// Whether tables that make the same variants before Nameprep joins them keep the same ones after it.
    fn are_composed_alike(&self, question: &Question) -> bool {
        question.is_about_difference
            && !question.is_about_second_holder
            && !self.has_ruleset()
            && self.grammars.iter().all(|grammar| grammar.vetoes == self.grammars[0].vetoes)
    }

    fn confirmed(&self, question: &Question, example: &Example, may_compose: bool) -> Option<Example> {
        let mut variants = vec![example.variant.clone()];
        match question.reach {
            Reach::Label => variants = vec![example.label.clone()],
            Reach::Variants => {
                variants.extend(may_compose.then(|| idna2003::nameprep(&example.variant)));
                variants.retain(|variant| *variant != example.label);
                if question.is_about_second_holder {
                    let first = Procedure::new([self.grammars[0].table], self.policy);
                    variants.retain(|variant| first.admits(variant));
                }
            }
        }
        variants.into_iter().map(|variant| Example { label: example.label.clone(), variant }).find(|example| {
            let judge = |grammar: &Grammar<'t>| Judgement::of(grammar.table, self.policy, example);
            question.is_met_by(&self.grammars.iter().map(judge).collect::<Vec<_>>())
        })
    }

    fn names_of(&self, rules: &[State]) -> Vec<String> {
        let names =
            rules.iter().flat_map(|&rule| self.grammars.iter().filter_map(move |grammar| grammar.name_of(rule)));
        names.collect::<BTreeSet<&str>>().into_iter().map(String::from).collect()
    }
}
