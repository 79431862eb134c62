//! The searches that one question takes.
//!
//! Where conflicts are refused, the order of the names does not matter, and two names are kept apart if either package
//! holds the other name. So a proof for either order, under either policy, answers the question.

use super::moves::Sharing;
use super::own_packages;
use super::question::{NamesAnswer, Relation, Replacement, TwoHolders};
use crate::engine::prove::answer::Cause;
use crate::engine::prove::budget::{Budget, Effort};
use crate::engine::prove::switches::Reduction;
use crate::engine::register::Conflicts;
use crate::progress::Progress;

/// A search that may spare a harder one gets one of so many parts of the steps.
const SHARES: usize = 8;

impl<'t> TwoHolders<'t> {
    /// The answer, and what it has cost.
    pub fn ask(&self, budget: Budget, effort: Effort, progress: &Progress) -> (NamesAnswer<'t>, Budget) {
        let share = budget.shared_by(SHARES);
        let (is_proved, left) = if effort.reductions.has(Reduction::OwnPackages) {
            own_packages::proves(self, share, effort, progress)
        } else {
            (false, share)
        };
        let granted = effort.scale(budget.steps());
        let mut steps = effort.scale(budget.without(share.without(left)).steps());
        let answer = match self.refuses_conflicts() {
            _ if is_proved || !self.replacements.iter().any(|replacement| replacement.is_marked) => NamesAnswer::None,
            true => self.ask_in_both_orders(&mut steps, effort, progress),
            false => self.search(Sharing::FirstSide, &mut steps, effort, progress),
        };
        (answer, Budget::of_steps(effort.unscale(granted - steps)))
    }

    fn search_within(
        &self,
        most: usize,
        sharing: Sharing,
        steps: &mut usize,
        effort: Effort,
        progress: &Progress,
    ) -> NamesAnswer<'t> {
        let granted = most.min(*steps);
        let mut left = granted;
        let answer = self.search(sharing, &mut left, effort, progress);
        *steps -= granted - left;
        answer
    }

    fn ask_in_both_orders(&self, steps: &mut usize, effort: Effort, progress: &Progress) -> NamesAnswer<'t> {
        let mut answer = self.search_within(Budget::FIRST_TRY.steps(), Sharing::FirstSide, steps, effort, progress);
        let NamesAnswer::Undecided(first_try) = &answer else { return answer };
        let mirror = |&Replacement { texts: [one, other], is_marked }| Replacement { texts: [other, one], is_marked };
        let replacements = Vec::from_iter(self.replacements.iter().map(mirror));
        let relation = match self.relation {
            Relation::Replacements => Relation::Replacements,
            Relation::FromFirst(table) => Relation::FromSecond(table),
            Relation::FromSecond(table) => Relation::FromFirst(table),
        };
        let mirrored =
            TwoHolders { tables: [self.tables[1], self.tables[0]], relation, replacements: &replacements, ..*self };
        let proves = |question: TwoHolders, sharing, most: usize, steps: &mut usize| {
            question.search_within(most, sharing, steps, effort, progress) == NamesAnswer::None
        };
        if first_try.cause == Cause::Budget {
            for mut question in [*self, mirrored] {
                question.policy.zone.conflicts = Conflicts::LeaveOut;
                if proves(question, Sharing::FirstSide, *steps / SHARES, steps) {
                    return NamesAnswer::None;
                }
            }
            answer = self.search(Sharing::FirstSide, steps, effort, progress);
        }
        if !matches!(&answer, NamesAnswer::Undecided(undecided) if [Cause::NotRegular, Cause::Drift].contains(&undecided.cause))
        {
            return answer;
        }
        let most = effort.scale(Budget::OTHER_SHARING.steps());
        for sharing in [Sharing::Sides, Sharing::Lowest, Sharing::Highest] {
            let other = self.search_within(most, sharing, steps, effort, progress);
            if !matches!(other, NamesAnswer::Undecided(_)) {
                return other;
            }
        }
        let sharings = [Sharing::Sides, Sharing::Lowest, Sharing::Highest, Sharing::FirstSide];
        if sharings.into_iter().any(|sharing| proves(mirrored, sharing, most, steps)) {
            return NamesAnswer::None;
        }
        answer
    }
}
