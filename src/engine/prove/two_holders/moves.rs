//! The replacements as a search takes them: each with a variant that both sides share, and merged where they are alike.
//!
//! The lemma for merging is that of `reductions/merged_letters.rs`, for two or three characters at once.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::question::{FIRST, Replacement, SECOND, TwoHolders};
use crate::engine::automata::{CompiledRow, CompiledTable, Condition, JointRow, Letters, Lexicon, State, Terms, Types};
use crate::engine::prove::problem::{Chars, Problem, unaligned_chars};
use crate::engine::prove::reductions::derived_variants::derives;
use crate::engine::prove::reductions::merged_letters::{classifier, idna_kind, number_of};
use crate::engine::prove::switches::{Reduction, Reductions};
use crate::model::table::Entry;
use crate::model::unicode::single;

#[derive(Debug, Clone)]
pub struct Move<'a> {
    pub replacement: Replacement<'a>,
    /// What both tables may make of their side. See [`shared_text`].
    pub shared: Option<Entry>,
    /// Equal for moves of which the tables say the same. `None` for one that is never merged.
    kind: Option<usize>,
}

/// Which variant both packages are shown to hold. A proof holds with any of these.
/// Its length does not matter, since packages that meet in a label which is too long are in conflict all the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    /// Plain ASCII with the hyphens of the first name, which is valid without any test.
    FirstSide,
    /// The first name's own part where both list that, else the second name's, else the lowest.
    Sides,
    /// Plain ASCII comes first in these two.
    Lowest,
    Highest,
}

/// One thing that a table says of the characters of a move, by their places in it.
#[derive(PartialEq, Eq, Hash)]
enum Trait {
    Marked,
    Same(u8, u8),
    Character(u8),
    Entry(u8, Option<Condition>),
    Mapping(u8, Types, Option<Condition>),
}

impl Move<'_> {
    fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        self.replacement.texts.into_iter().chain(self.shared.as_deref())
    }

    fn chars(&self) -> impl Iterator<Item = char> {
        self.texts().flat_map(str::chars)
    }

    fn traits(&self, lexicon: &Lexicon) -> SmallVec<[Trait; 16]> {
        let mut traits = SmallVec::from_iter(self.replacement.is_marked.then_some(Trait::Marked));
        let chars: SmallVec<[char; 3]> = self.chars().collect();
        for (place, &c) in (0..).zip(&chars) {
            if let Some((earlier, _)) = (0..place).zip(&chars).find(|(_, other)| **other == c) {
                traits.push(Trait::Same(place, earlier));
                continue;
            }
            traits.push(Trait::Character(place));
            for (table, row) in (0..).zip(lexicon.single(c).iter().flat_map(|&id| &lexicon[id].by_table)) {
                let Some(row) = row else { continue };
                traits.push(Trait::Entry(table, row.context));
                for (target, &other) in (0..).zip(&chars) {
                    let mappings = row.mappings_starting_with(Some(other)).iter();
                    traits.extend(mappings.map(|mapping| Trait::Mapping(target, mapping.types, mapping.condition)));
                }
            }
        }
        traits
    }
}

/// A text that one table lists for its side of `replacement`, and that the other lists too or makes letter by letter.
fn shared_text(replacement: Replacement, sharing: Sharing, lexicon: &Lexicon) -> Option<Entry> {
    let listed_for = |side: usize, text| {
        let rows = lexicon.find(text).into_iter().flat_map(move |id| &lexicon[id].by_table[side]);
        [text].into_iter().chain(rows.flat_map(|row| row.mappings.iter()).map(|mapping| mapping.text.as_str()))
    };
    let listed = |side: usize| listed_for(side, replacement.texts[side]);
    let makes = |side: usize, text: &str| {
        let own = replacement.texts[side];
        let letters = own.char_indices().map(|(at, c)| &own[at..at + c.len_utf8()]);
        let is_made = |(letter, wanted): (_, char)| listed_for(side, letter).any(|other| single(other) == Some(wanted));
        listed(side).any(|other| other == text)
            || single(own).is_none()
                && own.chars().count() == text.chars().count()
                && letters.zip(text.chars()).all(is_made)
    };
    let first = replacement.texts[FIRST];
    let fits = |(c, of_first): (char, char)| {
        if of_first == '-' { c == '-' } else { c.is_ascii_lowercase() || c.is_ascii_digit() }
    };
    let is_plainly_valid =
        |text: &&str| text.chars().count() == first.chars().count() && text.chars().zip(first.chars()).all(fits);
    let mut shared = listed(FIRST)
        .filter(|text| makes(SECOND, text))
        .chain(listed(SECOND).filter(|text| single(text).is_none() && makes(FIRST, text)));
    let text = match sharing {
        Sharing::FirstSide => shared.find(is_plainly_valid),
        Sharing::Sides => shared.min_by_key(|text| (*text != first, *text != replacement.texts[SECOND], *text)),
        Sharing::Lowest => shared.min_by_key(|text| (text.is_empty(), !text.is_ascii(), *text)),
        Sharing::Highest => shared.max_by_key(|text| (text.is_ascii() && !text.is_empty(), *text)),
    };
    text.map(Entry::from)
}

fn chars_of<'a>(texts: impl Iterator<Item = &'a str>) -> Chars {
    let mut chars = Chars::default();
    chars.narrow_to(texts.flat_map(str::chars));
    chars
}

/// The rows that the names, and a variant that they share, can hold.
pub fn lexicon_for(question: &TwoHolders, sharing: Sharing, tables: &[CompiledTable]) -> Lexicon {
    let of_names = question.replacements.iter().flat_map(|replacement| replacement.texts);
    let ascii = question.refuses_conflicts().then_some("abcdefghijklmnopqrstuvwxyz0123456789-");
    let rows =
        question.replacements.iter().filter_map(|replacement| question.tables[FIRST].row(replacement.texts[FIRST]));
    let rows = rows.take(if matches!(sharing, Sharing::FirstSide) { 0 } else { usize::MAX });
    let variants = rows.flat_map(|row| row.links()).map(|link| link.text.as_str());
    let chars = chars_of(of_names.chain(ascii).chain(variants));
    Lexicon::of_entries(tables, |entry| chars.spell(entry))
}

/// Whether one column of a text table makes every replacement, so that it has each wanted name in the other's package.
///
/// See `reductions/derived_variants.rs`. The other name is not vetoed if its own table has the same vetoes.
pub fn are_all_derived(question: &TwoHolders, tables: &[CompiledTable], lexicon: &Lexicon) -> bool {
    let derives_all = |side: usize| {
        let (table, other) = (&tables[side], &tables[1 - side]);
        let makes_all = |column| {
            let mut texts = question.replacements.iter().map(|replacement| replacement.texts);
            texts.all(|texts| derives(lexicon, side, column, texts[side], texts[1 - side]))
        };
        !table.table.has_variant_types()
            && table.vetoes.iter().all(|veto| other.vetoes.contains(veto))
            && table.actions.iter().rev().any(makes_all)
    };
    derives_all(FIRST) || question.refuses_conflicts() && derives_all(SECOND)
}

/// The moves for all the walks of one question, and the tables with only the rows that those moves can meet.
pub fn prepare<'a>(
    question: &TwoHolders<'a>,
    sharing: Sharing,
    whole: Problem<'a>,
    reductions: Reductions,
    terms: &Terms,
) -> (Vec<Move<'a>>, Problem<'a>) {
    let lexicon = &whole.lexicon;
    let new_move = |&replacement: &Replacement<'a>| {
        let shared = question.refuses_conflicts().then(|| shared_text(replacement, sharing, lexicon)).flatten();
        Move { replacement, shared, kind: None }
    };
    let mut moves = Vec::from_iter(question.replacements.iter().map(new_move));
    // Where the shared variant would always be the second name, it needs no following of its own.
    if moves.iter().all(|one| one.shared.as_ref().is_none_or(|shared| *shared == one.replacement.texts[SECOND])) {
        moves.iter_mut().for_each(|one| one.shared = None);
    }
    if reductions.has(Reduction::MergedLetters) {
        let unaligned = unaligned_chars(lexicon, question.replacements.iter().map(|replacement| replacement.texts));
        let is_aligned = |text: &str| single(text).is_some_and(|c| !unaligned.contains(&c));
        let mut kinds = FxHashMap::default();
        for one in moves.iter_mut().filter(|one| one.texts().all(is_aligned)) {
            one.kind = Some(number_of(&mut kinds, one.traits(lexicon)));
        }
        let letters = letters_of(&moves);
        let class_of = classifier(&letters, &whole.rules(), terms);
        moves = unlike(&moves, |c| (class_of(c), idna_kind(c, question.policy.idna)));
    }
    // Examples read best in letters, so digits and the hyphen come last.
    moves.sort_by_key(|one| (one.replacement.texts[FIRST] < "a", one.replacement));
    let chars = chars_of(moves.iter().flat_map(Move::texts));
    let pared = |row: &JointRow| {
        let of_table = |compiled: &Option<CompiledRow>| {
            Some(compiled.as_ref()?.with_mappings(|mapping| chars.spell(&mapping.text)))
        };
        JointRow::new(row.entry.clone(), row.by_table.iter().map(of_table).collect())
    };
    let lexicon = Lexicon::new(lexicon.rows().iter().filter(|row| chars.spell(&row.entry)).map(pared).collect());
    (moves, Problem::unreduced(whole.tables, lexicon, question.policy))
}

pub fn letters_of(moves: &[Move]) -> Letters {
    moves.iter().flat_map(Move::chars).collect()
}

/// One move of each kind that `class_of` tells apart.
fn unlike<'a, C: Eq + std::hash::Hash>(moves: &[Move<'a>], class_of: impl Fn(char) -> C) -> Vec<Move<'a>> {
    let mut seen = FxHashSet::default();
    let mut is_new = |one: &Move, kind| seen.insert((kind, SmallVec::<[C; 3]>::from_iter(one.chars().map(&class_of))));
    moves.iter().filter(|one| one.kind.is_none_or(|kind| is_new(one, kind))).cloned().collect()
}

/// The moves for a walk that follows `rules`.
pub fn for_walk<'a>(moves: &[Move<'a>], letters: &Letters, rules: &[State], terms: &Terms) -> Vec<Move<'a>> {
    unlike(moves, classifier(letters, rules, terms))
}

/// The places of a walk's moves, by the character with which they go on in one of the names.
pub struct MoveIndex {
    all: Vec<u32>,
    /// For each name. Every list also has the moves that add nothing to that name.
    by_first: [FxHashMap<char, Vec<u32>>; 2],
    adding_nothing: [Vec<u32>; 2],
}

impl MoveIndex {
    pub fn of(moves: &[Move]) -> Self {
        let mut by_first: [FxHashMap<char, Vec<u32>>; 2] = Default::default();
        let mut adding_nothing: [Vec<u32>; 2] = Default::default();
        for side in [FIRST, SECOND] {
            for (place, one) in (0..).zip(moves) {
                match one.replacement.texts[side].chars().next() {
                    Some(c) => by_first[side].entry(c).or_default().push(place),
                    None => adding_nothing[side].push(place),
                }
            }
            by_first[side].values_mut().for_each(|places| places.extend(&adding_nothing[side]));
        }
        Self { all: (0..moves.len() as u32).collect(), by_first, adding_nothing }
    }

    /// Those that can follow, where each name may have to go on with a certain character.
    pub fn fitting(&self, expected: [Option<char>; 2]) -> &[u32] {
        let of_side =
            |side: usize| Some(self.by_first[side].get(&expected[side]?).unwrap_or(&self.adding_nothing[side]));
        [FIRST, SECOND].into_iter().filter_map(of_side).min_by_key(|places| places.len()).unwrap_or(&self.all)
    }
}
