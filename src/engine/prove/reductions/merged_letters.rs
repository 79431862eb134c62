//! Characters that a search cannot tell apart are one letter.
//!
//! **Lemma.** All ways to a variant pass an aligned character together, and put one aligned character in its place.
//! A step over such a pair reads only what the tables say of the two, and the classes that they have under the rules
//! that are followed. Two pairs that are alike in all that lead from each node to the same nodes, so one stands for
//! both. IDNA treats alike all ideographs, and all Hangul syllables that end alike, so those need not be kept apart
//! for tests that may be followed later.

use std::hash::Hash;

use icu_properties::props::Script;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::engine::automata::{Condition, JointRow, Letters, RowId, State, Terms, Types, idna};
use crate::engine::prove::followed::Followed;
use crate::engine::prove::judgement::Subject;
use crate::engine::prove::problem::Problem;
use crate::engine::prove::product::Letter;
use crate::engine::prove::switches::{Reduction, Reductions};
use crate::model::label::Idna;
use crate::model::label::class::is_unconstrained;
use crate::model::unicode::properties::script;
use crate::model::unicode::single;

/// One thing that a table says of an aligned character and its target.
#[derive(PartialEq, Eq, Hash)]
enum LetterTrait {
    Entry(usize, Option<Condition>),
    Reflexive(Types, Option<Condition>),
    ToTarget(Types, Option<Condition>),
    OtherTarget,
    TargetEntry(usize, Option<Condition>),
    /// In the first table.
    TargetReflexive(Types, Option<Condition>),
}

pub struct Alphabet {
    /// The characters that are letters by themselves.
    apart: FxHashSet<char>,
    /// Each with a number for its traits. Han and Hangul have been cut down to one of each kind.
    aligned: Vec<(Letter, usize)>,
    chars: Letters,
    /// All the aligned letters, in order, each with the numbers of its traits and of its kind.
    candidates: Vec<(Letter, usize, usize)>,
}

fn letters_of(row: &JointRow, c: char, problem: &Problem) -> SmallVec<[Letter; 4]> {
    let mut targets: SmallVec<[char; 4]> = SmallVec::from_iter([c]);
    if problem.scope.subject == Subject::Variant {
        targets.extend(row.mappings().filter_map(|mapping| single(&mapping.text)));
        targets.retain(|target| problem.variant_chars.contains(*target));
        targets.sort_unstable();
        targets.dedup();
    }
    targets.into_iter().map(|target| Letter { c, target: Some(target) }).collect()
}

fn traits(problem: &Problem, row: &JointRow, letter: Letter) -> SmallVec<[LetterTrait; 10]> {
    let mut traits = SmallVec::new();
    for (table, compiled) in row.by_table.iter().enumerate() {
        let Some(compiled) = compiled else { continue };
        traits.push(LetterTrait::Entry(table, compiled.context));
        let reflexive = compiled.mappings_starting_with(Some(letter.c)).iter();
        traits.extend(reflexive.map(|mapping| LetterTrait::Reflexive(mapping.types, mapping.condition)));
        if letter.target != Some(letter.c) {
            let to_target = compiled.mappings_starting_with(letter.target).iter();
            traits.extend(to_target.map(|mapping| LetterTrait::ToTarget(mapping.types, mapping.condition)));
        }
    }
    let Some(target) = letter.target.filter(|&target| target != letter.c) else { return traits };
    traits.push(LetterTrait::OtherTarget);
    let of_target = problem.lexicon.single(target).into_iter().flat_map(|id| &problem.lexicon[id].by_table);
    for (table, compiled) in of_target.enumerate() {
        let Some(compiled) = compiled else { continue };
        traits.push(LetterTrait::TargetEntry(table, compiled.context));
        if table == 0 && problem.scope.needs_registrable_variant {
            let reflexive = compiled.mappings_starting_with(Some(target)).iter();
            traits.extend(reflexive.map(|mapping| LetterTrait::TargetReflexive(mapping.types, mapping.condition)));
        }
    }
    traits
}

pub fn number_of<T: Hash + Eq>(numbers: &mut FxHashMap<T, usize>, key: T) -> usize {
    let next = numbers.len();
    *numbers.entry(key).or_insert(next)
}

/// A value that two characters share only if IDNA treats them alike wherever they stand.
pub fn idna_kind(c: char, idna: Idna) -> char {
    const FIRST_SYLLABLE: char = '\u{AC00}';
    const FINALS: u32 = 28;
    if !is_unconstrained(c) || idna == Idna::V2003 && !idna::permits(idna, c) {
        return c;
    }
    match script(c) {
        Script::Han => '\u{4E00}',
        // A syllable without a final consonant composes with one.
        Script::Hangul if (c as u32).saturating_sub(FIRST_SYLLABLE as u32).is_multiple_of(FINALS) => FIRST_SYLLABLE,
        Script::Hangul => '\u{AC01}',
        _ => c,
    }
}

/// For each character, its class under `rules`.
pub fn classifier<'a>(chars: &'a Letters, rules: &[State], terms: &Terms) -> impl Fn(char) -> Option<u32> + use<'a> {
    let classes = chars.classes(terms, &terms.sets_of(rules.iter().copied()));
    move |c| chars.position(c).map(|position| classes[position])
}

impl Alphabet {
    pub fn new(problem: &Problem, reductions: Reductions, terms: &Terms) -> Self {
        let (lexicon, all_chars) = (&problem.lexicon, problem.lexicon.letters());
        if !reductions.has(Reduction::MergedLetters) {
            let apart = all_chars.chars().iter().copied().collect();
            return Self { apart, aligned: Vec::new(), chars: all_chars.clone(), candidates: Vec::new() };
        }
        let apart = problem.unaligned.clone();
        let class_of = classifier(all_chars, &problem.rules(), terms);
        let kind_of = |c: char| (class_of(c), idna_kind(c, problem.idna()));
        let (mut numbers, mut kinds, mut candidates) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
        for row in lexicon.rows() {
            let Some(c) = single(&row.entry).filter(|c| !apart.contains(c) && problem.label_chars.contains(*c)) else {
                continue;
            };
            let kind = kind_of(c);
            for letter in letters_of(row, c, problem) {
                let number = number_of(&mut numbers, traits(problem, row, letter));
                let of_target = letter.target.filter(|&target| target != c).map(kind_of);
                candidates.push((letter, number, number_of(&mut kinds, (number, kind, of_target))));
            }
        }
        let mut alphabet = Self { apart, aligned: Vec::new(), chars: Letters::default(), candidates };
        alphabet.narrow_to(problem);
        alphabet
    }

    /// Takes the first letter of each kind that a wanted label may hold. `problem` may since avoid more entries.
    pub fn narrow_to(&mut self, problem: &Problem) {
        let avoided = FxHashSet::from_iter(problem.avoided.iter().filter_map(|&id| single(&problem.lexicon[id].entry)));
        let mut kinds = FxHashSet::default();
        let is_first = |&&(letter, _, kind): &&(Letter, usize, usize)| {
            !kinds.contains(&kind) && !avoided.contains(&letter.c) && kinds.insert(kind)
        };
        self.aligned = self.candidates.iter().filter(is_first).map(|&(letter, number, _)| (letter, number)).collect();
        self.aligned.sort_by_key(|(letter, _)| preference(*letter));
        let of_aligned = self.aligned.iter().flat_map(|(letter, _)| letter.target.into_iter().chain([letter.c]));
        self.chars = of_aligned.chain(self.apart.iter().copied()).collect();
    }

    /// The characters that [`Self::letters`] draws on, apart from ideographs and syllables that are held.
    pub fn chars(&self) -> &Letters {
        &self.chars
    }

    /// The letters for one walk. An entry that the label must hold is a letter of its own.
    pub fn letters(
        &self,
        problem: &Problem,
        followed: &Followed,
        held: Option<&FxHashSet<RowId>>,
        terms: &Terms,
    ) -> Vec<Letter> {
        let class_of = classifier(&self.chars, &followed.all_rules(), terms);
        let mut kinds = FxHashSet::default();
        let apart = self.apart.iter().filter(|&&c| problem.label_chars.contains(c));
        let mut letters: Vec<Letter> = apart.map(|&c| Letter { c, target: None }).collect();
        for &(letter, number) in &self.aligned {
            let of_target = letter.target.map(|target| (class_of(target), followed.variant.chars.contains(&target)));
            if kinds.insert((number, class_of(letter.c), of_target)) {
                letters.push(letter);
            }
        }
        for row in held.into_iter().flatten().map(|&id| &problem.lexicon[id]) {
            if let Some(c) = single(&row.entry).filter(|&c| !self.apart.contains(&c) && problem.label_chars.contains(c))
            {
                letters.extend(letters_of(row, c, problem));
            }
        }
        letters.sort_unstable_by_key(|&letter| preference(letter));
        letters.dedup();
        letters
    }
}

/// Examples read best in letters, so digits and the hyphen come last.
fn preference(letter: Letter) -> (bool, char, bool, Option<char>) {
    (letter.c < 'a', letter.c, letter.target != Some(letter.c), letter.target)
}
