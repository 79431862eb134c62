//! Tables that say the same of all that is left of them do not differ.
//!
//! **Lemma.** Let the tables have the same actions on the same rules, and the same rows once the other reductions have
//! pared them down and unified their rules. Then the procedure runs the same in each for every wanted label and
//! variant, which answers a question that needs a difference. An action whose rule matches none of those texts decides
//! nothing and keeps the order of the others, so it may stand in one table alone.

use crate::engine::automata::{CompiledAction, CompiledTable, Condition, Decision};
use crate::engine::prove::demands::Demands;
use crate::engine::prove::problem::Problem;

/// The actions that can apply, without their places.
fn live_actions<'a>(table: &'a CompiledTable) -> impl Iterator<Item = CompiledAction<'a>> {
    let live = table.actions.iter().filter(|action| action.condition != Some(Condition::NEVER));
    live.map(|action| CompiledAction { decision: Decision { action: 0, ..action.decision }, ..*action })
}

pub fn proves(problem: &Problem, demands: &Demands) -> bool {
    demands.needs_difference()
        && problem
            .tables
            .windows(2)
            .all(|pair| live_actions(&pair[0]).eq(live_actions(&pair[1])) && pair[0].vetoes == pair[1].vetoes)
        && problem.lexicon.rows().iter().all(|row| row.by_table.windows(2).all(|pair| pair[0] == pair[1]))
}
