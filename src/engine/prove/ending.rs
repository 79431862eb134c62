//! What the tables say of a label, and of its variant, that end at a node of the search.

use smallvec::SmallVec;

use super::answer::Cause;
use super::budget::cost;
use super::followed::InText;
use super::judgement::{Judgement, Subject};
use super::problem::Problem;
use super::product::Reading;
use crate::engine::automata::{Arrivals, Choices, Condition, Decision, MOST_TABLES, State, Terms, Types};
use crate::limits;

/// The answers that were guessed for rules on a whole text.
pub type Assumptions = Vec<(State, bool)>;

pub type PerTable<T> = SmallVec<[T; MOST_TABLES]>;

/// Answers for the rules on one whole text: the true one for a rule that is followed, and a guess for any other.
pub struct Ending<'a, 't> {
    pub problem: &'a Problem<'t>,
    followed: &'a [State],
    states: &'a [State],
    terms: &'a Terms,
    choices: &'a mut Choices,
    pub assumptions: Assumptions,
}

/// What is known of one way to a variant, in each table that has that way.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WayOutcome<'t> {
    pub decisions: PerTable<Option<Decision<'t>>>,
    /// What each table would say if this way counted.
    pub judgements: PerTable<Judgement<'t>>,
    pub is_eligible: PerTable<bool>,
    /// The answers on the variant that all this rests on, guessed or not.
    pub answers: Assumptions,
}

impl WayOutcome<'_> {
    /// Whether the first table has both ways, and gives them different dispositions.
    pub fn conflicts_with(&self, other: &WayOutcome) -> bool {
        self.decisions[0].zip(other.decisions[0]).is_some_and(|(one, other)| one.disposition != other.disposition)
    }

    /// The answers that this rests on.
    pub fn conditions(&self) -> Vec<Condition> {
        self.answers.iter().map(|&(rule, matches)| Condition { rule, negated: !matches }).collect()
    }
}

/// Whether a text that ends with these states of the followed rules matches a guard.
pub fn is_guarded(text: &InText, states: &[State], terms: &Terms) -> bool {
    text.rules.iter().zip(states).any(|(rule, &state)| text.guards.contains(rule) && terms.matches(state))
}

impl Reading {
    /// Whether every choice was right if the text ends here.
    pub fn may_end(&self, terms: &Terms) -> bool {
        self.split.may_end(terms) && self.own_ways.as_ref().is_none_or(|ways| ways.may_end(terms))
    }
}

impl<'a, 't> Ending<'a, 't> {
    /// `states` go with the rules that `text` follows.
    pub fn new(
        problem: &'a Problem<'t>,
        text: &'a InText,
        states: &'a [State],
        terms: &'a Terms,
        choices: &'a mut Choices,
    ) -> Self {
        Self { problem, followed: &text.rules, states, terms, choices, assumptions: Vec::new() }
    }

    pub fn holds(&mut self, Condition { rule, negated }: Condition) -> bool {
        if let Some(matches) = rule.settled() {
            return matches != negated;
        }
        if let Some((_, matches)) = self.assumptions.iter().find(|(known, _)| *known == rule) {
            return *matches != negated;
        }
        let matches = match self.followed.iter().position(|&followed| followed == rule) {
            Some(place) => self.terms.matches(self.states[place]),
            None => self.choices.flip(),
        };
        self.assumptions.push((rule, matches));
        matches != negated
    }

    /// Of ways with equal entries and these types: the decision of the earliest action, and whether another differs.
    pub fn decide(&mut self, table: usize, ways: &[Types]) -> (Option<Decision<'t>>, bool) {
        let compiled = &self.problem.tables[table];
        let decide = |&types: &Types| compiled.decide(types, |condition| self.holds(condition));
        let decisions: SmallVec<[Decision; 2]> = ways.iter().filter_map(decide).collect();
        let first = decisions.iter().copied().min_by_key(|decision| decision.action);
        (first, decisions.iter().any(|decision| decision.disposition != decisions[0].disposition))
    }

    pub fn judge(&mut self, table: usize, subject: Subject, decision: Option<Decision<'t>>) -> Judgement<'t> {
        let (tables, policy) = (&self.problem.tables, self.problem.policies[table]);
        let judgement = Judgement::decided(subject, decision, false, policy);
        let is_vetoed = judgement.ruling.is_some() && tables[table].vetoes.iter().any(|&veto| self.holds(veto));
        if is_vetoed { Judgement::decided(subject, decision, true, policy) } else { judgement }
    }

    /// A table's judgement of a text that its ways with these types have made.
    fn judge_ways(&mut self, table: usize, subject: Subject, ways: &[Types], is_eligible: bool) -> Judgement<'t> {
        let (decision, has_conflict) = self.decide(table, if is_eligible { ways } else { &[] });
        Judgement { has_conflict, ..self.judge(table, subject, decision) }
    }

    /// A table's judgement of the text as a label of its own.
    pub fn judge_as_label(&mut self, table: usize, reading: &Reading) -> Judgement<'t> {
        let ways = reading.own_ways.as_ref().map(|ways| ways.arrivals(table).best).unwrap_or_default();
        self.judge_ways(table, Subject::Label, &ways, reading.split.is_covered(table))
    }

    /// Each table's judgement of the variant, by the ways that have been followed to its end.
    pub fn judge_variant(&mut self, arrivals: &[Arrivals], is_eligible: &[bool]) -> PerTable<Judgement<'t>> {
        let judge = |table: usize| self.judge_ways(table, Subject::Variant, &arrivals[table].best, is_eligible[table]);
        (0..arrivals.len()).map(judge).collect()
    }

    pub fn outcome_of_guide(&mut self, arrivals: &[Arrivals], is_eligible: &[bool]) -> WayOutcome<'t> {
        let (mut decisions, mut judgements) = (PerTable::new(), PerTable::new());
        for (table, of_table) in arrivals.iter().enumerate() {
            let (decision, _) = self.decide(table, &of_table.of_guide);
            decisions.push(decision);
            judgements.push(self.judge(table, Subject::Variant, if is_eligible[table] { decision } else { None }));
        }
        WayOutcome { decisions, judgements, is_eligible: is_eligible.into(), answers: self.assumptions.clone() }
    }
}

/// What `test` gives for each combination of answers to the rules that it asks for and `text` does not follow.
pub fn for_all_answers<'t, T>(
    problem: &Problem<'t>,
    text: &InText,
    states: &[State],
    terms: &Terms,
    steps: &mut usize,
    mut test: impl FnMut(&mut Ending<'_, 't>) -> Option<T>,
) -> Result<Vec<T>, Cause> {
    let (mut choices, mut found) = (Choices::default(), Vec::new());
    for _ in 0..limits::CHOICES {
        let mut ending = Ending::new(problem, text, states, terms, &mut choices);
        found.extend(test(&mut ending));
        *steps += cost::DECISION + ending.assumptions.len();
        if !choices.next_run() {
            return Ok(found);
        }
    }
    Err(Cause::TooComplex)
}
