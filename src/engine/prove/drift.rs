//! What may be said of a variant when some ways to it have not been followed to the end.
//!
//! A wanted variant has a way that counts in each table. Every way is the guide of some run, and the guide is never
//! lost. So it is enough to look at the runs whose guide is one of those two ways, and [`leads`] says which. In such a
//! run, a lost way can only change the other table's judgement.

use super::ending::{Ending, WayOutcome};
use super::judgement::{Judgement, Subject};
use super::product::{Pass, Setting};
use crate::engine::automata::{Arrivals, CompiledTable, Condition, Decision};

/// Whether `first` can count in the table `one` while `second` counts in the table `other`, for the same variant.
pub fn may_both_count(
    tables: &[CompiledTable],
    [one, other]: [usize; 2],
    first: &WayOutcome,
    second: &WayOutcome,
) -> bool {
    let ranks = |table: usize| tables[table].table.prefers_longest_entry();
    let may_win = |table: usize, opposite: usize, winner: &WayOutcome, loser: &WayOutcome| {
        let Some(won) = winner.decisions[table] else { return false };
        let Some(lost) = loser.decisions[table] else { return true };
        // Longer entries explain the win only if they do not win in the opposite table too.
        won.action <= lost.action || ranks(table) && (winner.decisions[opposite].is_none() || !ranks(opposite))
    };
    may_win(one, other, first, second) && may_win(other, one, second, first)
}

/// Of the two ways that count, whether the run with the first as its guide is looked at. That holds for at least one.
///
/// Between rulesets, a way that only one of them has leads. Otherwise the better standing does, which no lost way of a
/// text table can take away.
fn leads(are_ranked: bool, is_only_in_own_table: [bool; 2], decisions: [Decision; 2]) -> bool {
    match is_only_in_own_table {
        [first, second] if are_ranked && first != second => first,
        _ => decisions[0].standing <= decisions[1].standing,
    }
}

/// A variant at the end of a run.
pub struct Variant<'a, 't> {
    pub setting: Setting<'a, 't>,
    pub arrivals: &'a [Arrivals],
    pub is_eligible: &'a [bool],
    /// The outcome of every single way, if a pass has found them all.
    pub known_ways: Option<&'a [WayOutcome<'t>]>,
}

impl<'t> Variant<'_, 't> {
    /// Whether the table may have a way to the variant that counts and has not been followed.
    fn is_open_in(&self, table: usize) -> bool {
        let problem = self.setting.problem;
        self.arrivals[table].has_lost_rival
            || problem.scope.may_compose && problem.tables[table].table.lets_policy_map_variants()
    }

    pub fn has_lost_way(&self) -> bool {
        self.arrivals.iter().any(|arrivals| arrivals.has_lost_rival)
    }

    /// Whether the variant is wanted, or may be.
    pub fn may_be_wanted(&self, ending: &mut Ending<'_, 't>) -> bool {
        let Setting { question, problem, pass, .. } = self.setting;
        let mut tables = 0..self.arrivals.len();
        if matches!(pass, Pass::Unnormalized { .. }) {
            let composes = |table: usize| problem.tables[table].table.lets_policy_map_variants();
            if tables.len() != 2 || !tables.clone().all(composes) {
                return tables.any(|table| composes(table) && !self.arrivals[table].of_guide.is_empty());
            }
        }
        let judgements = ending.judge_variant(self.arrivals, self.is_eligible);
        if !tables.clone().any(|table| self.is_open_in(table)) {
            return question.is_met_by(Subject::Variant, &judgements);
        }
        match judgements[..] {
            // The run with the way that counts as its guide gives the true judgement, but for its conflicts.
            [only] => {
                question.is_met_by(Subject::Variant, &[only])
                    || question.is_met_by(Subject::Variant, &[Judgement { has_conflict: true, ..only }])
                        && self.may_lost_way_conflict(ending)
            }
            [_, _] => {
                let guide = ending.outcome_of_guide(self.arrivals, self.is_eligible);
                [[0, 1], [1, 0]].into_iter().any(|pair| self.is_wanted_with_lead(pair, &guide, &judgements, ending))
            }
            _ => true,
        }
    }

    /// Whether the only table may have a way to the variant whose disposition is not the guide's.
    fn may_lost_way_conflict(&self, ending: &mut Ending<'_, 't>) -> bool {
        let guide = ending.outcome_of_guide(self.arrivals, self.is_eligible);
        let may_conflict = |way: &WayOutcome<'t>| {
            way.conflicts_with(&guide) && way.conditions().into_iter().all(|answer| ending.holds(answer))
        };
        self.is_eligible[0] && self.known_ways.is_none_or(|ways| ways.iter().any(may_conflict))
    }

    /// Whether the guide counts in the table `own`, and some way that can count in the `other` makes the variant wanted.
    fn is_wanted_with_lead(
        &self,
        [own, other]: [usize; 2],
        guide: &WayOutcome<'t>,
        judgements: &[Judgement<'t>],
        ending: &mut Ending<'_, 't>,
    ) -> bool {
        let tables = &self.setting.problem.tables;
        let Some(decision) = guide.decisions[own] else { return false };
        if !self.arrivals[own].is_guide_best || ending.decide(own, &self.arrivals[own].best).0 != Some(decision) {
            return false;
        }
        let is_wanted_with = |of_other: Judgement<'t>| {
            let mut both = [judgements[own]; 2];
            both[other] = of_other;
            self.setting.question.is_met_by(Subject::Variant, &both)
        };
        let are_ranked = tables.iter().all(|table| table.table.prefers_longest_entry());
        let is_only_own = guide.decisions[other].is_none();
        let may_lead =
            |rival: Decision, is_only_other| leads(are_ranked, [is_only_own, is_only_other], [decision, rival]);
        let (followed, _) = ending.decide(other, &self.arrivals[other].best);
        if is_wanted_with(judgements[other]) && followed.is_none_or(|rival| may_lead(rival, false)) {
            return true;
        }
        if !self.is_open_in(other) {
            return false;
        }
        let mut is_wanted_if_counting = |rival: Decision<'t>, is_only_other: bool, answers: &[Condition]| {
            let may_beat = tables[other].table.prefers_longest_entry()
                || followed.is_none_or(|followed| rival.action < followed.action);
            may_beat
                && may_lead(rival, is_only_other)
                && answers.iter().all(|&answer| ending.holds(answer))
                && is_wanted_with(ending.judge(other, Subject::Variant, self.is_eligible[other].then_some(rival)))
        };
        match self.known_ways {
            Some(ways) => ways.iter().filter(|way| may_both_count(tables, [own, other], guide, way)).any(|way| {
                way.decisions[other]
                    .is_some_and(|rival| is_wanted_if_counting(rival, way.decisions[own].is_none(), &way.conditions()))
            }),
            None => (tables[other].actions.iter())
                .any(|action| is_wanted_if_counting(action.decision, false, action.condition.as_slice())),
        }
    }
}
