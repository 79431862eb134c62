//! What a question demands of the tables, found by putting every possible judgement to it.
//!
//! The reductions ask this, so no caller has to say which of them a question allows.

use smallvec::SmallVec;

use super::judgement::{Judgement, Subject};
use super::question::Question;
use crate::engine::automata::{CompiledTable, Decision, MOST_TABLES};
use crate::engine::register::Policy;

/// A judgement that a table could give, and the decision that it comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Possibility<'t> {
    pub decision: Option<Decision<'t>>,
    pub judgement: Judgement<'t>,
}

/// One possibility for each table.
pub type Combination<'t> = SmallVec<[Possibility<'t>; MOST_TABLES]>;

pub struct Demands<'t> {
    /// Every combination that answers the question.
    pub wanted: Vec<Combination<'t>>,
    /// Whether equal tables would give equal judgements.
    has_one_policy: bool,
}

fn possibilities<'t>(
    table: &CompiledTable<'t>,
    subject: Subject,
    policy: Policy,
    is_alone: bool,
) -> Vec<Possibility<'t>> {
    let mut all: Vec<Possibility> = Vec::new();
    let decisions = table.actions.iter().map(|action| Some(action.decision));
    for decision in [None].into_iter().chain(decisions) {
        // Only a question of one table asks for the action, or for conflicts.
        let word = |decision: Option<Decision<'t>>| decision.map(|decision| (decision.standing, decision.disposition));
        if !is_alone && all.iter().any(|known| word(known.decision) == word(decision)) {
            continue;
        }
        for is_vetoed in [false, true] {
            let judgement = Judgement::decided(subject, decision, is_vetoed, policy);
            all.push(Possibility { decision, judgement });
            if is_alone && judgement.action.is_some() {
                all.push(Possibility { decision, judgement: Judgement { has_conflict: true, ..judgement } });
            }
        }
    }
    all.dedup();
    all
}

impl<'t> Demands<'t> {
    pub fn of(question: Question, subject: Subject, tables: &[CompiledTable<'t>], policies: &[Policy]) -> Self {
        let mut combinations = vec![Combination::new()];
        for (table, &policy) in tables.iter().zip(policies) {
            let possibilities = possibilities(table, subject, policy, tables.len() == 1);
            let extended = |start: &Combination<'t>| {
                Vec::from_iter(possibilities.iter().map(|&last| start.iter().copied().chain([last]).collect()))
            };
            combinations = combinations.iter().flat_map(extended).collect();
        }
        combinations.retain(|combination| {
            let judgements: SmallVec<[Judgement; MOST_TABLES]> = combination.iter().map(|one| one.judgement).collect();
            question.is_met_by(subject, &judgements)
        });
        let has_one_policy = policies.windows(2).all(|pair| pair[0].makes_packages_like(pair[1]));
        Self { wanted: combinations, has_one_policy }
    }

    /// Whether no label is wanted that the table refuses.
    pub fn must_accept(&self, table: usize) -> bool {
        self.wanted.iter().all(|combination| combination[table].judgement.accepts)
    }

    /// If the subject must be in the table's package: the dispositions and standings that the table may give it.
    pub fn must_keep_as(&self, table: usize) -> Option<Vec<Decision<'t>>> {
        let mut decisions = Vec::new();
        for Possibility { decision, judgement } in self.wanted.iter().map(|combination| combination[table]) {
            judgement.ruling?;
            let decision = Decision { action: 0, ..decision? };
            if !decisions.contains(&decision) {
                decisions.push(decision);
            }
        }
        Some(decisions)
    }

    /// Whether nothing is wanted unless the tables themselves differ.
    pub fn needs_difference(&self) -> bool {
        let is_unanimous = |combination: &Combination<'t>| {
            let outcome = |one: &Possibility<'t>| (one.judgement.accepts, one.judgement.ruling);
            combination.windows(2).all(|pair| outcome(&pair[0]) == outcome(&pair[1]))
        };
        self.has_one_policy && !self.wanted.iter().any(is_unanimous)
    }

    /// Whether ways that do not count can matter.
    pub fn needs_all_ways(&self) -> bool {
        let without_conflict = |combination: &Combination<'t>| -> Combination<'t> {
            let plain = |one: &Possibility<'t>| Possibility {
                judgement: Judgement { has_conflict: false, ..one.judgement },
                ..*one
            };
            combination.iter().map(plain).collect()
        };
        self.wanted.iter().any(|combination| !self.wanted.contains(&without_conflict(combination)))
    }
}
