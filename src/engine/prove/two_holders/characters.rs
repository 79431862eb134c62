//! The characters that a table's names can hold.

use rustc_hash::FxHashSet;

use crate::engine::automata::{Lexicon, Terms, constant_contexts};
use crate::engine::prove::composition;
use crate::engine::prove::prover::compile;
use crate::engine::prove::reductions::relevant_characters;
use crate::engine::register::Policy;
use crate::model::label::Idna;
use crate::model::table::{Row, Table};

/// Every character that can stand in a label that `table` accepts, and perhaps some more.
pub fn usable_characters(table: &Table, policy: Policy) -> FxHashSet<char> {
    let constants = constant_contexts(table);
    let is_switched_off =
        |row: &Row| constants.iter().any(|constant| !constant.holds && row.valid.context() == Some(constant.context));
    let rows = table.entries().filter(|row| !is_switched_off(row));
    let mut chars: FxHashSet<char> = rows.flat_map(|row| row.entry().chars()).collect();
    if table.entries().any(|row| table.is_outsider(row))
        && let Ok(compiled) = compile(&[(table, policy)], &mut Terms::default())
    {
        let by_types = relevant_characters::usable_chars(&compiled[0], 0, &Lexicon::of_tables(&compiled));
        chars = by_types.into_iter().filter(|c| chars.contains(c)).collect();
    }
    chars
}

/// Whether Nameprep can join one of the table's variants to its neighbour, which no search follows.
pub fn has_joining_variants(table: &Table, policy: Policy) -> bool {
    let may_compose =
        |compiled: Vec<_>| composition::may_compose(&compiled, &Lexicon::of_tables(&compiled), policy.idna);
    policy.idna == Idna::V2003
        && table.entries().any(Row::is_linked)
        && compile(&[(table, policy)], &mut Terms::default()).is_ok_and(may_compose)
}
