//! Searching for two names: walk, confirm what is found, follow what was guessed wrongly, and walk again.

use super::judging::{Answers, Judge, has_lost_way};
use super::moves::{self, Move, MoveIndex, Sharing};
use super::product::{Followed, PairNode, PairProduct, PairSetting, SHARED};
use super::question::{FIRST, NamesAnswer, SECOND, TwoHolders, TwoNames};
use crate::engine::automata::Types;
use crate::engine::automata::{CompiledTable, JointRow, Letters, Terms};
use crate::engine::prove::answer::{Cause, Undecided};
use crate::engine::prove::budget::{Budget, Effort, cost};
use crate::engine::prove::followed::follow;
use crate::engine::prove::frontier::Frontier;
use crate::engine::prove::problem::Problem;
use crate::engine::prove::prover::compile;
use crate::engine::prove::reductions::acceptance_types;
use crate::engine::prove::reductions::equivalent_rules;
use crate::engine::prove::reductions::guessed_rules::{Refiner, follow_rows};
use crate::engine::prove::search::DRIFTS;
use crate::engine::prove::switches::Reduction;
use crate::engine::register::Procedure;
use crate::model::label::Idna;
use crate::model::table::pattern::Pattern;
use crate::progress::Progress;

struct PairSearch<'a, 't> {
    question: &'a TwoHolders<'t>,
    problem: &'a Problem<'t>,
    moves: &'a [Move<'t>],
    letters: &'a Letters,
    sharing: Sharing,
    acceptance_types: &'a [Types],
    followed: Followed,
    terms: &'a mut Terms,
    progress: &'a Progress,
    /// The steps that are left.
    steps: usize,
}

enum WalkResult<'t> {
    Found(TwoNames<'t>),
    Proved,
    /// More is followed now, so another walk is due.
    Refined,
    /// There is a false candidate that following more cannot remove.
    Open(Cause),
    GaveUp(Cause),
}

impl<'t> TwoHolders<'t> {
    /// Counts `steps` down.
    pub(super) fn search(
        &self,
        sharing: Sharing,
        steps: &mut usize,
        effort: Effort,
        progress: &Progress,
    ) -> NamesAnswer<'t> {
        let Some(left) = steps.checked_sub(cost::REPLACEMENT * self.replacements.len()) else {
            return NamesAnswer::Undecided(Cause::Budget.into());
        };
        *steps = left;
        let tables = self.tables.into_iter().chain(self.source().map(|(table, _)| table));
        let tables = Vec::from_iter(tables.map(|table| (table, self.policy)));
        let (mut terms, reductions) = (Terms::default(), effort.reductions);
        let tables = match compile(&tables, &mut terms) {
            Ok(tables) => tables,
            Err(cause) => return NamesAnswer::Undecided(cause.into()),
        };
        let lexicon = moves::lexicon_for(self, sharing, &tables);
        if reductions.has(Reduction::DerivedVariants) && moves::are_all_derived(self, &tables, &lexicon) {
            return NamesAnswer::None;
        }
        let (moves, mut problem) =
            moves::prepare(self, sharing, Problem::unreduced(tables, lexicon, self.policy), reductions, &terms);
        if reductions.has(Reduction::EquivalentRules) {
            equivalent_rules::unify(&mut problem, &mut terms);
        }
        let mut search = PairSearch {
            question: self,
            problem: &problem,
            moves: &moves,
            letters: &moves::letters_of(&moves),
            sharing,
            acceptance_types: &acceptance_types::masks_for_any_text(&problem, reductions),
            followed: Followed::default(),
            terms: &mut terms,
            progress,
            steps: *steps,
        };
        search.start(reductions.has(Reduction::GuessedRules));
        let answer = search.run();
        *steps = search.steps;
        answer
    }
}

impl<'t> PairSearch<'_, 't> {
    /// Sets what the first walk follows: that no name is empty, or without guessing everything.
    fn start(&mut self, guesses: bool) {
        let Followed { texts, mapping_contexts, own_disposition } = &mut self.followed;
        *own_disposition = !guesses;
        let is_empty = self.terms.rule(&Pattern::Sequence(vec![Pattern::Start, Pattern::End]).into());
        texts[..SHARED].iter_mut().for_each(|text| _ = text.guard_against(is_empty));
        if guesses {
            return;
        }
        let rows = self.problem.lexicon.rows();
        follow(
            mapping_contexts,
            rows.iter().flat_map(JointRow::mappings).filter_map(|mapping| Some(mapping.condition?.rule)),
        );
        for (place, text) in texts.iter_mut().enumerate() {
            follow_rows(text, rows.iter(), place != SHARED);
            let conditions = self.problem.tables.iter().flat_map(CompiledTable::whole_label_conditions);
            follow(&mut text.rules, conditions.map(|condition| condition.rule));
        }
    }

    fn run(&mut self) -> NamesAnswer<'t> {
        let mut drifts = DRIFTS.as_slice();
        let cause = loop {
            match self.walk(drifts[0], drifts.len() == 1) {
                WalkResult::Found(pair) => return NamesAnswer::Found(pair),
                WalkResult::Proved => return NamesAnswer::None,
                WalkResult::Refined => {}
                WalkResult::Open(Cause::Drift) if drifts.len() > 1 => drifts = &drifts[1..],
                WalkResult::Open(cause) | WalkResult::GaveUp(cause) => break cause,
            }
        };
        NamesAnswer::Undecided(Undecided { cause, rules: self.problem.names_of(&self.followed.all_rules()) })
    }

    /// Visits every node, with the fewest moves first.
    fn walk(&mut self, drift: usize, is_greatest_drift: bool) -> WalkResult<'t> {
        let (question, followed) = (self.question, self.followed.clone());
        let moves = moves::for_walk(self.moves, self.letters, &followed.all_rules(), self.terms);
        let shared_tests = match self.sharing {
            // Under IDNA2003, the first name's hyphens can make it start with xn--.
            Sharing::FirstSide if question.policy.idna == Idna::V2008 => &[],
            _ => self.problem.idna_tests(self.letters, self.terms),
        };
        let setting = PairSetting {
            question,
            problem: self.problem,
            followed: &followed,
            moves: &moves,
            shared_tests,
            acceptance_types: self.acceptance_types,
            drift,
        };
        let (mut product, mut judge) = (PairProduct::new(setting), Judge::new(setting));
        // A step is the index of a move.
        let mut frontier: Frontier<PairNode, u32> = Frontier::new(product.start());
        let mut successors = Vec::new();
        let (mut steps, mut limit, mut open) = (self.moves.len(), self.steps, None);
        let index = MoveIndex::of(&moves);
        let (mut visit, mut places) = (0, index.fitting([None; 2]).iter());
        let result = 'walk: loop {
            let Some(&place) = places.next() else {
                visit += 1;
                if visit == frontier.count() {
                    break open.map_or(WalkResult::Proved, WalkResult::Open);
                }
                places = index.fitting(product.expected(frontier.get(visit).0)).iter();
                continue;
            };
            product.successors(frontier.get(visit).0, place, self.terms, &mut successors);
            steps += 1 + successors.len();
            match frontier.may_go_on(product.is_exhausted() || self.terms.is_exhausted(), self.progress) {
                Err(Cause::Cancelled) => break WalkResult::GaveUp(Cause::Cancelled),
                Err(cause) => break WalkResult::GaveUp(open.unwrap_or(cause)),
                Ok(()) if steps + product.work() + judge.steps > limit => {
                    break WalkResult::GaveUp(open.unwrap_or(Cause::Budget));
                }
                Ok(()) => {}
            }
            for node in successors.drain(..) {
                let is_new = frontier.reach(node, visit, place);
                // Where the first names that lead to a node are false for no cause that is followed, others may be true.
                if !node.has_marked_move || !is_new && open.is_none() {
                    continue;
                }
                let answers = match judge.answers(&product, node, self.terms) {
                    Ok(Some(answers)) => answers,
                    Ok(None) => continue,
                    Err(cause) => break 'walk WalkResult::GaveUp(cause),
                };
                steps += cost::CONFIRMATION;
                let path =
                    Vec::from_iter(frontier.path(visit).into_iter().chain([place]).map(|step| &moves[step as usize]));
                let pair = TwoNames { replacements: path.iter().map(|one| one.replacement).collect() };
                if question.is_met_by(&pair) {
                    break 'walk WalkResult::Found(pair);
                } else if self.refine(setting, &pair, &path, &answers) {
                    break 'walk WalkResult::Refined;
                }
                let cause = if has_lost_way(&product, node) { Cause::Drift } else { Cause::NotRegular };
                if cause == Cause::Drift && !is_greatest_drift {
                    break 'walk WalkResult::Open(cause);
                }

                if open.is_none() {
                    open = Some(cause);
                    limit = limit.min(steps + product.work() + judge.steps + Budget::WITHOUT_PROOF.steps());
                }
            }
        };
        self.steps = self.steps.saturating_sub(steps + product.work() + judge.steps);
        result
    }

    /// Follows the likeliest cause of a false candidate, and says whether there is one.
    fn refine(&mut self, setting: PairSetting, pair: &TwoNames, path: &[&Move], answers: &Answers) -> bool {
        let [first, second] = pair.names();
        let shared: Option<String> = path.iter().map(|one| one.shared.as_deref()).collect();
        let texts = [first, second, shared.unwrap_or_default()];
        let (problem, Followed { texts: followed, mapping_contexts, own_disposition }) =
            (self.problem, &mut self.followed);
        let is_only_accepted = |name: usize| {
            let procedure = Procedure::new([self.question.tables[name]], self.question.policy);
            procedure.admits(&texts[name]) && !procedure.registers_as_written(&texts[name])
        };
        if !*own_disposition && [FIRST, SECOND].into_iter().any(is_only_accepted) {
            *own_disposition = true;
            return true;
        }
        let mut refiner = Refiner { problem, letters: self.letters, knows_variant: true, terms: self.terms };
        if [FIRST, SECOND].into_iter().any(|name| refiner.follow_idna(&mut followed[name], &texts[name])) {
            return true;
        }
        for (place, text) in texts.iter().enumerate() {
            let Some(rule) = refiner.wrong_answer(text, &answers[place]) else { continue };
            let is_guard = setting.judges_of(place).any(|table| problem.tables[table].drops_matches_of(rule));
            let has_grown =
                if is_guard { followed[place].guard_against(rule) } else { follow(&mut followed[place].rules, [rule]) };
            if has_grown {
                return true;
            }
        }
        let mut has_grown = false;
        for (place, text) in texts.iter().enumerate() {
            has_grown |= follow_rows(&mut followed[place], problem.lexicon.rows_within(text), place != SHARED);
        }
        let rows = texts[..SHARED].iter().flat_map(|name| problem.lexicon.rows_within(name));
        let used = rows
            .flat_map(JointRow::mappings)
            .filter(|mapping| texts.iter().any(|text| text.contains(mapping.text.as_str())));
        follow(mapping_contexts, used.filter_map(|mapping| Some(mapping.condition?.rule))) || has_grown
    }
}
