//! Asking questions of some tables: the reductions in their order, and then the search.

use std::cell::OnceCell;

use super::answer::{Answer, Cause};
use super::budget::{Budget, Effort, cost};
use super::composition;
use super::demands::Demands;
use super::followed::Followed;
use super::judgement::Subject;
use super::problem::{Chars, Problem, QuestionScope, unaligned_chars};
use super::question::{Among, Question};
use super::reductions::merged_letters::Alphabet;
use super::reductions::{
    agreeing_rows, derived_variants, equivalent_rules, guessed_rules, relevant_characters, shared_eligibility,
    useful_mappings, written_alike,
};
use super::search::Search;
use super::switches::Reduction;
use crate::engine::automata::{CompiledTable, Condition, Lexicon, MOST_TABLES, Selection, Terms};
use crate::engine::register::Policy;
use crate::engine::version::VersionRef;
use crate::model::label::TooComplex;
use crate::model::table::Table;
use crate::model::unicode::single;
use crate::progress::Progress;

/// Problems that are kept for later questions.
const KEPT_PROBLEMS: usize = 2;

/// A problem, and what its searches have worked out.
struct Prepared<'t> {
    problem: Problem<'t>,
    alphabet: OnceCell<Alphabet>,
    /// Whether it was reduced for a scope that avoids fewer entries.
    is_inherited: bool,
}

/// With fewer rows, reducing the tables afresh costs less than the search that it saves.
const FEWEST_ROWS_INHERITED: usize = 2_000;

impl<'t> Prepared<'t> {
    /// What the reductions left out is of no account for any label of the wider scope, and so for none of this one.
    fn narrow_to(&mut self, scope: &QuestionScope<'t>) {
        let problem = &mut self.problem;
        problem.avoided = scope.avoided.iter().filter_map(|entry| problem.lexicon.find(entry)).collect();
        scope.avoided.iter().filter_map(|entry| single(entry)).for_each(|c| problem.label_chars.remove(c));
        (problem.scope, problem.idna_tests) = (scope.clone(), OnceCell::new());
        self.alphabet.get_mut().into_iter().for_each(|alphabet| alphabet.narrow_to(problem));
        self.is_inherited = true;
    }
}

pub struct Prover<'t> {
    /// Or why no question about them can be answered.
    tables: Result<Vec<CompiledTable<'t>>, Cause>,
    versions: Vec<VersionRef<'t>>,
    /// That of each table.
    policies: Vec<Policy>,
    effort: Effort,
    progress: &'t Progress,
    terms: Terms,
    are_written_alike: OnceCell<bool>,
    lexicon: OnceCell<Lexicon>,
    prepared: Vec<Prepared<'t>>,
    /// The steps that all questions have taken.
    spent: usize,
}

pub(super) fn compile<'t>(tables: &[(&'t Table, Policy)], terms: &mut Terms) -> Result<Vec<CompiledTable<'t>>, Cause> {
    if tables.iter().any(|(table, _)| table.fault.is_some()) {
        return Err(Cause::Faulty);
    } else if tables.len() > MOST_TABLES {
        return Err(Cause::TooComplex);
    } else if tables.windows(2).any(|pair| pair[0].1.idna != pair[1].1.idna) {
        return Err(Cause::IdnaEdition);
    }
    let mut compiled = Vec::new();
    for (table, policy) in tables {
        let unassigned = policy.unassigned().map(|pattern| Condition { rule: terms.rule(&pattern), negated: false });
        let mut table =
            CompiledTable::new(table, policy.idna, policy.transitive, terms).map_err(|TooComplex| Cause::TooComplex)?;
        table.vetoes.extend(unassigned);
        compiled.push(table);
    }
    if terms.is_exhausted() { Err(Cause::TooComplex) } else { Ok(compiled) }
}

impl<'t> Prover<'t> {
    pub fn new(versions: &[VersionRef<'t>], progress: &'t Progress) -> Self {
        let mut terms = Terms::default();
        let tables = Vec::from_iter(versions.iter().map(|version| (version.table(), version.policy())));
        Self {
            tables: compile(&tables, &mut terms),
            versions: versions.to_vec(),
            policies: versions.iter().map(|version| version.policy()).collect(),
            effort: Effort::default(),
            progress,
            terms,
            are_written_alike: OnceCell::new(),
            lexicon: OnceCell::new(),
            prepared: Vec::new(),
            spent: 0,
        }
    }

    pub fn with(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    /// Asks `question` of all labels, and failing that of their variants. Each of the two has the whole budget.
    pub fn ask(&mut self, question: Question, budget: Budget) -> Answer {
        self.ask_among(question, Among::All, budget)
    }

    pub fn ask_among(&mut self, question: Question, among: Among, budget: Budget) -> Answer {
        let of_labels = self.ask_of(Subject::Label, question, among, budget);
        let answer = of_labels.or(|| self.ask_of(Subject::Variant, question, among, budget));
        // Ways drift apart more easily under three tables than under two, and one equal pair settles it.
        let has_drifted = matches!(&answer, Answer::Undecided(undecided) if undecided.cause == Cause::Drift);
        if let (Question::DifferenceFromBoth, true, [first, others @ ..]) = (question, has_drifted, &self.versions[..])
        {
            let ask = |other: &VersionRef<'t>| {
                Prover::new(&[*first, *other], self.progress).with(self.effort).ask_among(
                    Question::Difference,
                    among,
                    budget,
                )
            };
            if others.iter().any(|other| ask(other) == Answer::None) {
                return Answer::None;
            }
        }
        answer
    }

    /// What is left of `budget` after the questions so far.
    pub fn left_of(&self, budget: Budget) -> Budget {
        budget.less(self.effort.unscale(self.spent))
    }

    /// Asks only of labels, or only of their variants.
    pub fn ask_of(&mut self, subject: Subject, question: Question, among: Among, budget: Budget) -> Answer {
        let answer = self.ask_once(subject, question, among, budget);
        let kept = self.prepared.len();
        if matches!(answer, Answer::Undecided(_)) {
            // Reduced afresh, the problem may be easier.
            self.prepared.retain(|prepared| !prepared.is_inherited);
        }
        if self.prepared.len() < kept { self.ask_once(subject, question, among, budget) } else { answer }
    }

    fn ask_once(&mut self, subject: Subject, question: Question, among: Among, budget: Budget) -> Answer {
        let reductions = self.effort.reductions;
        let tables = match &self.tables {
            Ok(tables) => tables,
            Err(cause) => return Answer::Undecided((*cause).into()),
        };
        let demands = Demands::of(question, subject, tables, &self.policies);
        if demands.wanted.is_empty() {
            return Answer::None;
        }
        if reductions.has(Reduction::WrittenAlike) && written_alike::proves(tables, &demands, &self.are_written_alike) {
            return Answer::None;
        }
        if self.progress.is_cancelled() {
            return Answer::Undecided(Cause::Cancelled.into());
        }
        let lexicon = self.lexicon.get_or_init(|| Lexicon::of_tables(tables));
        let scope = QuestionScope {
            subject,
            must_accept: (0..tables.len()).map(|table| demands.must_accept(table)).collect(),
            must_keep_as: (0..tables.len()).map(|table| demands.must_keep_as(table)).collect(),
            needs_registrable_variant: subject == Subject::Variant && question.needs_registrable_variant(),
            avoided: if let Among::Avoiding(entries) = among { entries.to_vec() } else { Vec::new() },
            may_compose: subject == Subject::Variant
                && composition::may_compose(tables, lexicon, self.policies[0].idna),
        };
        if lexicon.rows().len() > FEWEST_ROWS_INHERITED
            && self.prepared.iter().all(|prepared| prepared.problem.scope != scope)
        {
            let wider = self.prepared.iter_mut().find(|prepared| prepared.problem.scope.includes(&scope));
            wider.into_iter().for_each(|prepared| prepared.narrow_to(&scope));
        }
        let place = self.prepared.iter().position(|prepared| prepared.problem.scope == scope).unwrap_or_else(|| {
            self.spent += cost::ROW * lexicon.rows().len();
            self.prepared.truncate(KEPT_PROBLEMS - 1);
            let problem = reduced(scope, tables, lexicon, &self.policies, self.effort, &mut self.terms);
            self.prepared.insert(0, Prepared { problem, alphabet: OnceCell::new(), is_inherited: false });
            0
        });
        let Prepared { problem, alphabet, .. } = &self.prepared[place];
        if self.terms.is_exhausted() {
            return Answer::Undecided(Cause::TooComplex.into());
        }
        if reductions.has(Reduction::AgreeingRows) && agreeing_rows::proves(problem, &demands)
            || reductions.has(Reduction::DerivedVariants) && derived_variants::proves(problem, &demands)
        {
            return Answer::None;
        }
        let alphabet = alphabet.get_or_init(|| Alphabet::new(problem, reductions, &self.terms));
        let mut followed = Followed::default();
        followed.variant.chars = shared_eligibility::first_chars(problem, reductions);
        guessed_rules::start(&mut followed, problem, alphabet.chars(), reductions, &mut self.terms);
        let steps = self.effort.scale(budget.steps());
        let mut search = Search {
            problem,
            alphabet,
            question,
            among,
            selection: if demands.needs_all_ways() { Selection::All } else { Selection::Counting },
            reductions,
            followed: &mut followed,
            terms: &mut self.terms,
            progress: self.progress,
            steps,
        };
        let answer = search.run();
        self.spent += steps - search.steps;
        answer
    }
}

/// The tables, less what the reductions show to be of no account within `scope`.
fn reduced<'t>(
    scope: QuestionScope<'t>,
    tables: &[CompiledTable<'t>],
    whole: &Lexicon,
    policies: &[Policy],
    Effort { reductions, .. }: Effort,
    terms: &mut Terms,
) -> Problem<'t> {
    let (mut label_chars, mut variant_chars) = (Chars::default(), Chars::default());
    if reductions.has(Reduction::RelevantCharacters) {
        (label_chars, variant_chars) = relevant_characters::of(&scope, tables, whole);
    }
    if reductions.has(Reduction::UsefulMappings) {
        useful_mappings::narrow(&mut variant_chars, &label_chars, &scope, tables, whole);
    }
    let mut lexicon = if reductions.has(Reduction::RelevantCharacters) {
        relevant_characters::rows(&scope, tables, whole, [&label_chars, &variant_chars])
    } else {
        Lexicon::new(whole.rows().to_vec())
    };
    let unaligned = unaligned_chars(&lexicon, []);
    if reductions.has(Reduction::UsefulMappings) {
        useful_mappings::drop_others(&mut lexicon, &unaligned, &scope, tables);
    }
    let avoided = scope.avoided.iter().filter_map(|entry| lexicon.find(entry)).collect();
    let (tables, idna_tests) = (tables.to_vec(), OnceCell::new());
    let mut problem = Problem {
        scope,
        policies: policies.into(),
        tables,
        lexicon,
        label_chars,
        variant_chars,
        avoided,
        unaligned,
        idna_tests,
    };
    if reductions.has(Reduction::EquivalentRules) {
        equivalent_rules::unify(&mut problem, terms);
    }
    problem
}
