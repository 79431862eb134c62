//! Variants that one table must keep are made only of the mappings that can lead there.
//!
//! **Lemma.** Let a question want only variants to which one table gives certain decisions, such as those for the
//! zone. Call a mapping of that table *useful* if its types leave one of those decisions possible. The way that counts
//! in that table has only useful mappings, so a wanted variant holds only their characters and those of the label.
//! All ways pass an aligned character together, so there they all take the same target as that way does.
//!
//! This does not hold where Nameprep can join two variants.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::engine::automata::{CompiledTable, JointRow, Lexicon, Types};
use crate::engine::prove::judgement::Subject;
use crate::engine::prove::problem::{Chars, QuestionScope};
use crate::model::table::Entry;

/// The places of the tables that must keep the variant.
fn keepers<'a>(scope: &'a QuestionScope) -> impl Iterator<Item = usize> + 'a {
    let applies = scope.subject == Subject::Variant && !scope.may_compose;
    (0..scope.must_keep_as.len()).filter(move |&place| applies && scope.must_keep_as[place].is_some())
}

/// The useful mappings of one table.
struct Useful<'a, 't> {
    place: usize,
    scope: &'a QuestionScope<'t>,
    table: &'a CompiledTable<'t>,
    /// Thousands of mappings have a handful of types.
    known: FxHashMap<Types, bool>,
}

impl<'a, 't> Useful<'a, 't> {
    fn of(place: usize, scope: &'a QuestionScope<'t>, tables: &'a [CompiledTable<'t>]) -> Self {
        Self { place, scope, table: &tables[place], known: FxHashMap::default() }
    }

    fn has(&mut self, types: Types) -> bool {
        *self.known.entry(types).or_insert_with(|| {
            let wanted = self.scope.must_keep_as[self.place].as_deref().unwrap_or_default();
            self.table.possible_decisions(types, Types::MAX).any(|possible| {
                wanted.iter().any(|one| (one.standing, one.disposition) == (possible.standing, possible.disposition))
            })
        })
    }

    /// Their texts in one row, in order.
    fn texts(&mut self, row: &JointRow) -> SmallVec<[Entry; 4]> {
        let mappings = row.by_table[self.place].as_ref().map_or(&[][..], |compiled| &compiled.mappings[..]);
        mappings.iter().filter(|mapping| self.has(mapping.types)).map(|mapping| mapping.text.clone()).collect()
    }
}

pub fn narrow<'t>(
    in_variant: &mut Chars,
    in_label: &Chars,
    scope: &QuestionScope<'t>,
    tables: &[CompiledTable<'t>],
    lexicon: &Lexicon,
) {
    for place in keepers(scope) {
        let (mut useful, mut chars) = (Useful::of(place, scope, tables), Vec::new());
        for row in lexicon.rows().iter().filter(|row| in_label.spell(&row.entry)) {
            chars.extend(row.entry.chars());
            useful.texts(row).iter().for_each(|text| chars.extend(text.chars()));
        }
        in_variant.narrow_to(chars);
    }
}

/// Drops from every table the mappings of aligned characters to a target that no useful mapping has.
pub fn drop_others<'t>(
    lexicon: &mut Lexicon,
    unaligned: &FxHashSet<char>,
    scope: &QuestionScope<'t>,
    tables: &[CompiledTable<'t>],
) {
    for place in keepers(scope) {
        let mut of_table = Useful::of(place, scope, tables);
        for row in lexicon.rows_mut().iter_mut().filter(|row| !row.entry.chars().any(|c| unaligned.contains(&c))) {
            if row.mappings().all(|mapping| mapping.text == row.entry) {
                continue;
            }
            let useful = of_table.texts(row);
            for compiled in row.by_table.iter_mut().flatten() {
                *compiled = compiled
                    .with_mappings(|mapping| mapping.text == row.entry || useful.binary_search(&mapping.text).is_ok());
            }
        }
    }
}
