//! Where only a text's acceptance matters, its own types are kept only as far as they bear on that.
//!
//! **Lemma.** A question about variants asks of the label, and perhaps of the variant as a label, only whether it is
//! accepted. That is settled by the actions up to the last one that can make a label invalid. The bits of the types
//! that none of those actions reads can be cleared, and states that differ only in them become one.

use super::relevant_characters::own_types;
use crate::engine::automata::{CompiledTable, Types};
use crate::engine::prove::judgement::Subject;
use crate::engine::prove::problem::Problem;
use crate::engine::prove::switches::{Reduction, Reductions};
use crate::model::table::rules::Standing;

/// For each table, the bits that are kept.
pub fn masks(problem: &Problem, reductions: Reductions) -> Vec<Types> {
    let mask = |(place, table): (usize, &CompiledTable)| {
        if problem.scope.subject == Subject::Label || !reductions.has(Reduction::AcceptanceTypes) {
            return Types::MAX;
        }
        let decisions = table.possible_decisions(0, own_types(table, place, &problem.lexicon));
        let Some(last) = decisions.filter(|decision| decision.standing == Standing::Dropped).last() else { return 0 };
        table.actions[..=last.action].iter().fold(0, |mask, action| mask | action.required | action.forbidden)
    };
    problem.tables.iter().enumerate().map(mask).collect()
}
