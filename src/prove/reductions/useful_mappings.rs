//! Variants that one table must keep are made only of the mappings that can lead there.
//!
//! **Lemma.** Let a question want only variants to which one table gives certain decisions, such as those for the
//! zone. Call a mapping of that table *useful* if its types leave one of those decisions possible. The way that counts
//! in that table has only useful mappings, so a wanted variant holds only their characters and those of the label.
//! All ways pass an aligned character together, so there they all take the same target as that way does.
//!
//! This does not hold where Nameprep can join two variants.

use rustc_hash::FxHashSet;

use crate::automata::{CompiledTable, JointRow, Lexicon, Types};
use crate::prove::judgement::Subject;
use crate::prove::problem::{Chars, Scope};
use crate::table::Entry;

/// The places of the tables that must keep the variant.
fn keepers<'a>(scope: &'a Scope) -> impl Iterator<Item = usize> + 'a {
    let applies = scope.subject == Subject::Variant && !scope.may_compose;
    (0..scope.must_keep_as.len()).filter(move |&place| applies && scope.must_keep_as[place].is_some())
}

/// The texts of the useful mappings in one row of the table at `place`.
fn useful_texts<'a>(
    row: &'a JointRow,
    place: usize,
    scope: &'a Scope,
    table: &'a CompiledTable,
) -> impl Iterator<Item = &'a Entry> {
    let is_useful = move |types: Types| {
        let wanted = scope.must_keep_as[place].as_deref().unwrap_or_default();
        table.possible_decisions(types, Types::MAX).any(|possible| {
            wanted.iter().any(|one| (one.standing, one.disposition) == (possible.standing, possible.disposition))
        })
    };
    let mappings = row.by_table[place].iter().flat_map(|compiled| &compiled.mappings);
    mappings.filter(move |mapping| is_useful(mapping.types)).map(|mapping| &mapping.text)
}

pub fn narrow(in_variant: &mut Chars, in_label: &Chars, scope: &Scope, tables: &[CompiledTable], lexicon: &Lexicon) {
    for place in keepers(scope) {
        let rows = lexicon.rows().iter().filter(|row| in_label.spell(&row.entry));
        let texts = rows.flat_map(|row| useful_texts(row, place, scope, &tables[place]).chain([&row.entry]));
        in_variant.narrow_to(texts.flat_map(|text| text.chars()).collect());
    }
}

/// Drops from every table the mappings of aligned characters to a target that no useful mapping has.
pub fn drop_others(lexicon: &mut Lexicon, unaligned: &FxHashSet<char>, scope: &Scope, tables: &[CompiledTable]) {
    for place in keepers(scope) {
        for row in lexicon.rows_mut().iter_mut().filter(|row| !row.entry.chars().any(|c| unaligned.contains(&c))) {
            if row.mappings().all(|mapping| mapping.text == row.entry) {
                continue;
            }
            let useful: Vec<Entry> = useful_texts(row, place, scope, &tables[place]).cloned().collect();
            for compiled in row.by_table.iter_mut().flatten() {
                compiled
                    .mappings
                    .retain(|mapping| mapping.text == row.entry || useful.binary_search(&mapping.text).is_ok());
            }
        }
    }
}
