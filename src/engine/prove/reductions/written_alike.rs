//! Tables that are written alike do not differ.
//!
//! **Lemma.** Let the tables have the same rows, and the same rules and actions under the same names. Under one
//! policy the procedure then runs the same in each, so they judge every label and every variant alike. That answers a
//! question only if it needs a difference.

use std::cell::OnceCell;

use crate::engine::automata::CompiledTable;
use crate::engine::prove::demands::Demands;
use crate::model::table::Table;

pub fn are_written_alike(one: &Table, other: &Table) -> bool {
    one.reads_rows_like(other)
        && one.fault.is_none()
        && other.fault.is_none()
        && one.rules.is_written_like(&other.rules)
        && one.zone_rules.is_written_like(&other.zone_rules)
        && other.has_rows_of(one)
}

/// `known` keeps the comparison of the tables for the next question.
pub fn proves(tables: &[CompiledTable], demands: &Demands, known: &OnceCell<bool>) -> bool {
    let compare = || tables.windows(2).all(|pair| are_written_alike(pair[0].table, pair[1].table));
    demands.needs_difference() && *known.get_or_init(compare)
}
