//! Where only a text's acceptance matters, its own types are kept only as far as they bear on that.
//!
//! **Lemma.** A question about variants asks of the label, and perhaps of the variant as a label, only whether it is
//! accepted. That is settled by the actions up to the last one that can make a label invalid. The bits of the types
//! that none of those actions reads can be cleared, and states that differ only in them become one. The same holds for
//! a variant of which it matters only whether a package has it.

use super::relevant_characters::own_types;
use crate::engine::automata::{CompiledTable, Types};
use crate::engine::prove::judgement::Subject;
use crate::engine::prove::problem::Problem;
use crate::engine::prove::switches::{Reduction, Reductions};
use crate::model::table::rules::Standing;

/// The bits that the actions read, up to the last one that can drop a text whose types are among `available`.
fn bearing_on_acceptance(table: &CompiledTable, available: Types) -> Types {
    let decisions = table.possible_decisions(0, available);
    let Some(last) = decisions.filter(|decision| decision.standing == Standing::Dropped).last() else { return 0 };
    table.actions[..=last.action].iter().fold(0, |mask, action| mask | action.required | action.forbidden)
}

/// For each table, the bits that tell whether it drops a text. Those of a text table say which column makes it.
pub fn masks_for_any_text(problem: &Problem, reductions: Reductions) -> Vec<Types> {
    let mask = |(place, table): (usize, &CompiledTable)| {
        if !table.table.has_variant_types() || !reductions.has(Reduction::AcceptanceTypes) {
            return Types::MAX;
        }
        let mappings =
            problem.lexicon.rows().iter().flat_map(|row| &row.by_table[place]).flat_map(|row| row.mappings.iter());
        let available = mappings.fold(table.unmapped().unwrap_or_default(), |types, mapping| types | mapping.types);
        bearing_on_acceptance(table, available)
    };
    problem.tables.iter().enumerate().map(mask).collect()
}

/// For each table, the bits of a label's own types that are kept.
pub fn masks(problem: &Problem, reductions: Reductions) -> Vec<Types> {
    let mask = |(place, table): (usize, &CompiledTable)| {
        if problem.scope.subject == Subject::Label || !reductions.has(Reduction::AcceptanceTypes) {
            return Types::MAX;
        }
        bearing_on_acceptance(table, own_types(table, place, &problem.lexicon))
    };
    problem.tables.iter().enumerate().map(mask).collect()
}
