//! IDNA2003 normalizes each variant label of a text table as a whole, so two neighbouring variants can become one.
//!
//! No automaton follows that. A first pass covers the variants that are normalized as they are made. A second looks
//! for one that is not. Of two text tables, it still holds that each has whatever Nameprep makes of its own variants.

use std::sync::Arc;

use crate::engine::automata::{CompiledTable, Letters, Lexicon, State, Terms, idna};
use crate::model::label::Idna;
use crate::model::table::pattern::Pattern;

/// Whether some table can make a variant that Nameprep changes.
pub fn may_compose(tables: &[CompiledTable], lexicon: &Lexicon, idna: Idna) -> bool {
    if idna != Idna::V2003 {
        return false;
    }
    let composes = |(place, table): (usize, &CompiledTable)| {
        let mappings = lexicon.rows().iter().flat_map(|row| &row.by_table[place]).flat_map(|row| row.mappings.iter());
        let letters = || mappings.flat_map(|mapping| mapping.text.chars()).collect();
        table.table.lets_policy_map_variants() && !idna::unnormalized(&letters()).is_empty()
    };
    tables.iter().enumerate().any(composes)
}

/// The rule that matches the texts of `letters` that normalization changes.
pub fn unnormalized(letters: &Letters, terms: &mut Terms) -> State {
    let patterns = idna::unnormalized(letters).into_iter().chain(idna::distant_composition(letters));
    terms.rule(&Arc::new(Pattern::Choice(patterns.collect())))
}
