//! Searching for one answer: walk, confirm what is found, follow what was guessed wrongly, and walk again.

use rustc_hash::FxHashSet;

use super::answer::{Answer, Cause, Example, Undecided};
use super::budget::{Budget, cost};
use super::composition;
use super::ending::WayOutcome;
use super::followed::{Followed, InText};
use super::judgement::{Judgement, Subject};
use super::problem::Problem;
use super::product::{Pass, Setting};
use super::question::{Among, Question};
use super::reductions::acceptance_types;
use super::reductions::guessed_rules::{Refinement, Refiner};
use super::reductions::merged_letters::Alphabet;
use super::reductions::single_way::{self, Outcomes};
use super::switches::{Reduction, Reductions};
use super::walk::{Candidate, Stop, Walk};
use crate::engine::automata::{RowId, Selection, Terms};
use crate::engine::register::Procedure;
use crate::model::label::idna2003;
use crate::progress::Progress;

/// How many characters one way may lag behind another, in each attempt. A small drift has far fewer states.
pub const DRIFTS: [usize; 3] = [1, 2, 4];

/// After a false candidate, up to this many more are gathered, since each new walk starts from nothing.
const GATHERED_CANDIDATES: usize = 40;

pub struct Search<'a, 't> {
    pub problem: &'a Problem<'t>,
    pub alphabet: &'a Alphabet,
    pub question: Question<'a>,
    pub among: Among<'a>,
    pub selection: Selection,
    pub reductions: Reductions,
    pub followed: &'a mut Followed,
    pub terms: &'a mut Terms,
    pub progress: &'a Progress,
    /// The steps that are left.
    pub steps: usize,
}

/// What to do at a false candidate that following more cannot remove.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnUnexplained {
    Stop,
    /// No proof can come of the pass. It goes on for a while, for a label.
    LookOn,
    /// The pass is there for the outcomes of all single ways.
    Finish,
}

enum PassResult<'t> {
    Found(Example),
    /// Every node has been seen, and none is wanted.
    Proved,
    /// There is a false candidate that following more cannot remove. With the outcomes of all ways, if they are known.
    Open(Cause, Option<Vec<WayOutcome<'t>>>),
    GaveUp(Cause),
}

impl<'t> Search<'_, 't> {
    pub fn run(&mut self) -> Answer {
        let answer = self.over_normalized_variants();
        if !self.problem.scope.may_compose {
            return answer;
        }
        answer.or(|| self.over_unnormalized_variants())
    }

    /// Any way may be joined to another by Nameprep, so following the ways for long gains little here.
    fn over_unnormalized_variants(&mut self) -> Answer {
        let rule = composition::unnormalized(self.alphabet.chars(), self.terms);
        self.followed.variant = InText { rules: vec![rule], ..InText::default() };
        let result = match self.pass(Pass::Unnormalized { drift: DRIFTS[0] }, None, OnUnexplained::Stop) {
            PassResult::Open(..) => self.pass(Pass::Unnormalized { drift: DRIFTS[1] }, None, OnUnexplained::LookOn),
            result => result,
        };
        self.answer(result)
    }

    fn over_normalized_variants(&mut self) -> Answer {
        let has_single_way = self.reductions.has(Reduction::SingleWay) && single_way::applies(self.problem);
        if has_single_way {
            match self.pass(Pass::SingleWay, None, OnUnexplained::Stop) {
                PassResult::Open(..) => {}
                result => return self.answer(result),
            }
        }
        let mut known_ways = None;
        for &drift in &DRIFTS[..DRIFTS.len() - 1] {
            match self.pass(Pass::AllWays { drift }, known_ways.as_deref(), OnUnexplained::Stop) {
                PassResult::Open(Cause::Drift, _) => {}
                PassResult::Open(..) => break,
                result => return self.answer(result),
            }
            if has_single_way && known_ways.is_none() {
                match self.pass(Pass::SingleWay, None, OnUnexplained::Finish) {
                    PassResult::Open(_, outcomes) => known_ways = outcomes,
                    result => return self.answer(result),
                }
            }
        }
        let pass = Pass::AllWays { drift: DRIFTS[DRIFTS.len() - 1] };
        let result = self.pass(pass, known_ways.as_deref(), OnUnexplained::LookOn);
        self.answer(result)
    }

    fn answer(&self, result: PassResult) -> Answer {
        match result {
            PassResult::Found(example) => Answer::Found(example),
            PassResult::Proved => Answer::None,
            PassResult::Open(cause, _) | PassResult::GaveUp(cause) => {
                Answer::Undecided(Undecided { cause, rules: self.problem.names_of(&self.followed.all_rules()) })
            }
        }
    }

    /// Walks again and again, until a walk has nothing more to follow.
    fn pass(
        &mut self,
        pass: Pass,
        known_ways: Option<&[WayOutcome<'t>]>,
        on_unexplained: OnUnexplained,
    ) -> PassResult<'t> {
        loop {
            let followed = self.followed.clone();
            if let Some(result) = self.walk(&followed, pass, known_ways, on_unexplained) {
                return result;
            }
        }
    }

    /// One walk. `None` if it has added to what is followed, so that another is due.
    fn walk(
        &mut self,
        followed: &Followed,
        pass: Pass,
        known_ways: Option<&[WayOutcome<'t>]>,
        on_unexplained: OnUnexplained,
    ) -> Option<PassResult<'t>> {
        let (problem, question, selection) = (self.problem, self.question, self.selection);
        let held: Option<FxHashSet<RowId>> = match self.among {
            Among::Holding(entries) => Some(entries.iter().filter_map(|entry| problem.lexicon.find(entry)).collect()),
            Among::All | Among::Avoiding(_) => None,
        };
        let own_types = &acceptance_types::masks(problem, self.reductions);
        let setting = Setting { problem, question, followed, pass, selection, held: held.as_ref(), own_types };
        let mut walk =
            Walk::new(setting, self.alphabet.letters(problem, followed, held.as_ref(), self.terms), known_ways);
        let mut outcomes = Outcomes::default();
        let (mut limit, mut open, mut refinements) = (self.steps, None, 0);
        let result = 'walk: loop {
            let candidates = match walk.next(limit, self.terms, self.progress) {
                Ok(Stop::Candidate(candidate)) => vec![candidate],
                Ok(Stop::Outcomes(candidate, found)) => outcomes.add(found, &candidate, problem, question),
                Err(Cause::Cancelled) => break Some(PassResult::GaveUp(Cause::Cancelled)),
                Ok(Stop::End) | Err(_) if refinements > 0 && walk.steps() < self.steps => break None,
                Ok(Stop::End) if refinements > 0 => break Some(PassResult::GaveUp(Cause::Budget)),
                Ok(Stop::End) => {
                    break Some(open.map_or(PassResult::Proved, |cause| PassResult::Open(cause, Some(outcomes.all()))));
                }
                Err(cause) if on_unexplained == OnUnexplained::Finish => break Some(PassResult::GaveUp(cause)),
                Err(cause) => {
                    break Some(open.map_or(PassResult::GaveUp(cause), |cause| PassResult::Open(cause, None)));
                }
            };
            for candidate in &candidates {
                walk.charge(cost::CONFIRMATION);
                if let Some(example) = self.confirmed(&candidate.example) {
                    break 'walk Some(PassResult::Found(example));
                }
                let knows_variant =
                    problem.scope.subject == Subject::Variant && !matches!(pass, Pass::Unnormalized { .. });
                let mut refiner = Refiner { problem, letters: self.alphabet.chars(), knows_variant, terms: self.terms };
                if refinements > 0 {
                    refiner.follow_contexts_in(candidate, self.followed);
                    refinements += 1;
                    continue;
                }
                match refiner.refine(candidate, self.followed) {
                    Refinement::WholeLabel => break 'walk None,
                    Refinement::Contexts => (refinements, limit) = (1, limit.min(2 * walk.steps())),
                    Refinement::Nothing => {}
                }
            }
            if refinements > GATHERED_CANDIDATES {
                break None;
            }
            if let Some(candidate) = candidates.first().filter(|_| refinements == 0) {
                let cause = *open.get_or_insert(cause_of(candidate, pass));
                match on_unexplained {
                    OnUnexplained::Stop => break Some(PassResult::Open(cause, None)),
                    OnUnexplained::LookOn => limit = limit.min(walk.steps() + Budget::WITHOUT_PROOF.steps()),
                    OnUnexplained::Finish => {}
                }
            }
        };
        self.steps = self.steps.saturating_sub(walk.steps());
        result
    }

    /// The example, if the plain procedure finds that it answers the question.
    fn confirmed(&self, example: &Example) -> Option<Example> {
        let Problem { tables, policies, scope, .. } = self.problem;
        let mut example = example.clone();
        if scope.may_compose {
            example.variant = idna2003::nameprep(&example.variant);
        }
        let is_in_scope = self.among.includes(&example.label)
            && (scope.subject == Subject::Label || example.variant != example.label)
            && (!scope.needs_registrable_variant
                || Procedure::new([tables[0].table], policies[0]).admits(&example.variant));
        if !is_in_scope {
            return None;
        }
        let judgements =
            tables.iter().zip(policies).map(|(table, policy)| Judgement::of(table.table, *policy, &example));
        let judgements = Vec::from_iter(judgements);
        self.question.is_met_by(scope.subject, &judgements).then_some(example)
    }
}

/// Why a candidate is false although all that bears on it is followed.
fn cause_of(candidate: &Candidate, pass: Pass) -> Cause {
    let is_label_itself = !candidate.of_variant.is_empty() && candidate.example.label == candidate.example.variant;
    match pass {
        Pass::AllWays { .. } if candidate.has_lost_way || is_label_itself => Cause::Drift,
        _ => Cause::NotRegular,
    }
}
