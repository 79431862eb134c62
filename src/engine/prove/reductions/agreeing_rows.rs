//! Tables that say the same of all that is left of them do not differ.
//!
//! **Lemma.** Let the tables have the same actions on the same rules, and the same rows once the other reductions have
//! pared them down and unified their rules. Then the procedure runs the same in each for every wanted label and
//! variant, which answers a question that needs a difference.

use crate::engine::prove::demands::Demands;
use crate::engine::prove::problem::Problem;

pub fn proves(problem: &Problem, demands: &Demands) -> bool {
    demands.needs_difference()
        && problem.tables.windows(2).all(|pair| pair[0].decides_like(&pair[1]))
        && problem.lexicon.rows().iter().all(|row| row.by_table.windows(2).all(|pair| pair[0] == pair[1]))
}
