//! Only the characters that a wanted label or variant can hold are looked at.
//!
//! **Lemma.** The judgement of a label and a variant reads only the rows whose entries stand in one of the two, and
//! only the mappings whose texts stand in the variant, besides the reflexive ones. A table accepts no label with a
//! character that none of its rows has, or that only such rows have whose reflexive types always make a label invalid.
//! So where a table must accept the label or the variant, all other characters, rows and mappings can be left out.
//!
//! Where Nameprep can join two variants, the result may hold any character, so no variant is left out.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::automata::{CompiledRow, CompiledTable, JointRow, Lexicon, Mapping, Types};
use crate::engine::prove::judgement::Subject;
use crate::engine::prove::problem::{Chars, QuestionScope};
use crate::model::table::rules::Standing;
use crate::model::unicode::single;

const ROWS_OF_ONE_THREAD: usize = 2_000;

/// The mappings of the table at `place` that leave the entry as it is.
fn reflexive(row: &JointRow, place: usize) -> impl Iterator<Item = &Mapping> + Clone {
    row.by_table[place].iter().flat_map(|compiled| compiled.mappings.iter()).filter(|mapping| mapping.text == row.entry)
}

/// The bits of the types that a label can have as its own.
pub fn own_types(table: &CompiledTable, place: usize, lexicon: &Lexicon) -> Types {
    let mappings = lexicon.rows().iter().flat_map(|row| reflexive(row, place));
    mappings.fold(table.unmapped().unwrap_or_default(), |types, mapping| types | mapping.types)
}

/// The characters that can stand in a label that the table accepts, and perhaps some more.
pub fn usable_chars(table: &CompiledTable, place: usize, lexicon: &Lexicon) -> Vec<char> {
    let available = own_types(table, place, lexicon);
    let mut known = FxHashMap::default();
    let mut may_pass = |mapping: &Mapping| {
        let mut decisions = table.possible_decisions(mapping.types, available);
        let work_out = || decisions.any(|decision| decision.standing != Standing::Dropped);
        mapping.condition.is_some() || *known.entry(mapping.types).or_insert_with(work_out)
    };
    let mut is_usable = |row: &JointRow| {
        let mut mappings = reflexive(row, place).peekable();
        row.by_table[place].is_some()
            && (!table.table.has_variant_types() || mappings.peek().is_none() || mappings.any(&mut may_pass))
    };
    let mut chars = Vec::with_capacity(lexicon.rows().len());
    lexicon.rows().iter().filter(|row| is_usable(row)).for_each(|row| chars.extend(row.entry.chars()));
    chars
}

/// The characters of wanted labels, and those of wanted variants.
pub fn of(scope: &QuestionScope, tables: &[CompiledTable], lexicon: &Lexicon) -> (Chars, Chars) {
    let (mut in_label, mut in_variant) = (Chars::default(), Chars::default());
    for (place, table) in tables.iter().enumerate().filter(|(place, _)| scope.must_accept[*place]) {
        let usable = usable_chars(table, place, lexicon);
        if place == 0 && scope.needs_registrable_variant && !scope.may_compose {
            in_variant.narrow_to(usable.iter().copied());
        }
        in_label.narrow_to(usable);
    }
    scope.avoided.iter().filter_map(|entry| single(entry)).for_each(|c| in_label.remove(c));
    if scope.subject == Subject::Label {
        in_variant.narrow_to([]);
    } else if !scope.may_compose {
        let rows = lexicon.rows().iter().filter(|row| in_label.spell(&row.entry));
        let texts = rows.flat_map(|row| row.mappings().map(|mapping| &mapping.text).chain([&row.entry]));
        in_variant.narrow_to(texts.flat_map(|text| text.chars()));
    }
    (in_label, in_variant)
}

/// The rows and mappings that can bear on such a label and variant.
pub fn rows(
    scope: &QuestionScope,
    tables: &[CompiledTable],
    whole: &Lexicon,
    [in_label, in_variant]: [&Chars; 2],
) -> Lexicon {
    let is_variant_split = scope.subject == Subject::Variant
        && (scope.needs_registrable_variant || tables.iter().any(|table| table.table.drops_unspelled_variants()));
    let avoided: FxHashSet<&str> = scope.avoided.iter().map(|entry| entry.as_str()).collect();
    let pared = |row: &JointRow| {
        let is_spelled = in_label.spell(&row.entry);
        let may_be_taken = is_spelled && !avoided.contains(row.entry.as_str());
        let is_in_variant = is_variant_split && in_variant.spell(&row.entry);
        if !is_spelled && !is_in_variant {
            return None;
        }
        let is_judged_itself = may_be_taken || is_in_variant && scope.needs_registrable_variant;
        let of_table = |(compiled, table): (&Option<CompiledRow>, &CompiledTable)| {
            let matters = |mapping: &Mapping| {
                is_judged_itself && mapping.text == row.entry && table.table.has_variant_types()
                    || may_be_taken && scope.subject == Subject::Variant && in_variant.spell(&mapping.text)
            };
            Some(compiled.as_ref()?.with_mappings(matters))
        };
        Some(JointRow::new(row.entry.clone(), row.by_table.iter().zip(tables).map(of_table).collect()))
    };
    // Each row is written straight into its place, and the gaps are then closed within that memory.
    let rows: Vec<Option<JointRow>> = whole.rows().par_iter().with_min_len(ROWS_OF_ONE_THREAD).map(pared).collect();
    #[expect(clippy::filter_map_identity, reason = "`flatten` would collect into new memory")]
    Lexicon::new(rows.into_iter().filter_map(|row| row).collect())
}
