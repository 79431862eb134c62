//! The letters of a search: one for all the entries that it cannot tell apart.
//!
//! A character is *special* if it stands in a sequence or in a mapping that changes the length, or is linked to such
//! a character. Each of those is a letter of its own. An ordinary character maps to one ordinary character, so all ways
//! to a variant pass it together, and only what the tables say of that pair matters.

use std::hash::Hash;

use icu_properties::props::Script;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::lexicon::{Lexicon, Listing};
use super::{Question, Reach};
use crate::automata::{Condition, Letters, State, Terms, Types, idna};
use crate::label::{Idna, idna2008};
use crate::table::sets::Partition;
use crate::unicode::properties::script;
use crate::unicode::single;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Letter {
    pub c: char,
    /// What stands for an ordinary character in the variant. `None` for a special one.
    pub target: Option<char>,
}

/// What a question must tell apart. Questions on one topic share an alphabet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Label,
    Variants,
    SecondHolder,
}

impl Topic {
    pub fn of(question: &Question) -> Self {
        match question.reach {
            Reach::Label => Self::Label,
            Reach::Variants if question.is_about_second_holder => Self::SecondHolder,
            Reach::Variants => Self::Variants,
        }
    }
}

/// One thing that a table says of an ordinary character and its target.
#[derive(PartialEq, Eq, Hash)]
enum Trait {
    Entry(usize, Option<Condition>),
    Reflexive(Types, Option<Condition>),
    ToTarget(Types, Option<Condition>),
    TargetEntry(usize, Option<Condition>),
    OtherTarget,
    /// In the first table.
    TargetReflexive(Types, Option<Condition>),
}

pub struct Alphabet {
    reach: Reach,
    special: FxHashSet<char>,
    /// Each with a number for its traits. Han and Hangul have been cut down to one of each kind.
    ordinary: Vec<(Letter, usize)>,
    chars: Letters,
}

fn special_chars(lexicon: &Lexicon) -> FxHashSet<char> {
    let mut seeds = lexicon.joined.clone();
    let mut sets = Partition::default();
    let mut linked = Vec::new();
    for listing in &lexicon.listings {
        for mapping in listing.mappings().filter(|mapping| mapping.text != listing.entry) {
            match single(&listing.entry).zip(single(&mapping.text)) {
                Some((c, target)) => {
                    sets.join(c as u32, target as u32);
                    linked.extend([c, target]);
                }
                None => seeds.extend(listing.entry.chars().chain(mapping.text.chars())),
            }
        }
    }
    let roots: FxHashSet<u32> = seeds.iter().map(|&c| sets.root(c as u32)).collect();
    seeds.extend(linked.into_iter().filter(|&c| roots.contains(&sets.root(c as u32))));
    seeds
}

fn letters_of(listing: &Listing, c: char, reach: Reach) -> SmallVec<[Letter; 4]> {
    let mut targets: SmallVec<[char; 4]> = SmallVec::from_iter([c]);
    if reach == Reach::Variants {
        targets.extend(listing.mappings().filter_map(|mapping| single(&mapping.text)));
        targets.sort_unstable();
        targets.dedup();
    }
    targets.into_iter().map(|target| Letter { c, target: Some(target) }).collect()
}

fn traits(lexicon: &Lexicon, listing: &Listing, letter: Letter, topic: Topic) -> SmallVec<[Trait; 10]> {
    let mut traits = SmallVec::new();
    for (side, word) in listing.words.iter().enumerate() {
        let Some(word) = word else { continue };
        traits.push(Trait::Entry(side, word.context));
        for mapping in &word.mappings {
            if mapping.text == listing.entry {
                traits.push(Trait::Reflexive(mapping.types, mapping.condition));
            } else if single(&mapping.text) == letter.target {
                traits.push(Trait::ToTarget(mapping.types, mapping.condition));
            }
        }
    }
    if let Some(target) = letter.target.filter(|&target| target != letter.c) {
        traits.push(Trait::OtherTarget);
        let words = lexicon.listing_of(target).into_iter().flat_map(|listing| listing.words.iter().enumerate());
        traits.extend(words.filter_map(|(side, word)| Some(Trait::TargetEntry(side, word.as_ref()?.context))));
        if let Some(listing) = lexicon.listing_of(target).filter(|_| topic == Topic::SecondHolder) {
            let reflexive =
                listing.words[0].iter().flat_map(|word| &word.mappings).filter(|mapping| mapping.text == listing.entry);
            traits.extend(reflexive.map(|mapping| Trait::TargetReflexive(mapping.types, mapping.condition)));
        }
    }
    traits
}

fn number_of<T: Hash + Eq>(numbers: &mut FxHashMap<T, usize>, key: T) -> usize {
    let next = numbers.len();
    *numbers.entry(key).or_insert(next)
}

/// A value that two characters share only if IDNA treats them alike wherever they stand.
fn idna_kind(c: char, idna: Idna) -> char {
    const FIRST_SYLLABLE: char = '\u{AC00}';
    const FINALS: u32 = 28;
    match script(c) {
        _ if !idna2008::is_unconstrained(c) || idna == Idna::V2003 && !idna::permits(idna, c) => c,
        Script::Han => '\u{4E00}',
        // A syllable without a final consonant composes with one.
        Script::Hangul if c >= FIRST_SYLLABLE && (c as u32 - FIRST_SYLLABLE as u32).is_multiple_of(FINALS) => {
            FIRST_SYLLABLE
        }
        Script::Hangul if c >= FIRST_SYLLABLE => '\u{AC01}',
        _ => c,
    }
}

/// For each character, its class under `rules`.
fn classifier<'a>(chars: &'a Letters, rules: &[State], terms: &Terms) -> impl Fn(char) -> Option<u32> + use<'a> {
    let classes = chars.classes(terms, &terms.sets_of(rules.iter().copied()));
    move |c| chars.position(c).map(|position| classes[position])
}

impl Alphabet {
    /// `rules` are all that the tables have.
    pub fn new(lexicon: &Lexicon, topic: Topic, idna: Idna, rules: &[State], terms: &Terms) -> Self {
        let reach = if topic == Topic::Label { Reach::Label } else { Reach::Variants };
        let special = match reach {
            Reach::Label => lexicon.joined.clone(),
            Reach::Variants => special_chars(lexicon),
        };
        let all_chars = lexicon.letters();
        let class_of = classifier(&all_chars, rules, terms);
        let kind_of = |c: char| (class_of(c), idna_kind(c, idna));
        let (mut numbers, mut kinds, mut ordinary) = (FxHashMap::default(), FxHashSet::default(), Vec::new());
        for listing in &lexicon.listings {
            let Some(c) = single(&listing.entry).filter(|c| !special.contains(c)) else { continue };
            let kind = kind_of(c);
            for letter in letters_of(listing, c, reach) {
                let number = number_of(&mut numbers, traits(lexicon, listing, letter, topic));
                if kinds.insert((number, kind, letter.target.filter(|&target| target != c).map(kind_of))) {
                    ordinary.push((letter, number));
                }
            }
        }
        ordinary.sort_by_key(|(letter, _)| preference(*letter));
        let of_ordinary = ordinary.iter().flat_map(|(letter, _)| letter.target.into_iter().chain([letter.c]));
        Self { reach, chars: of_ordinary.chain(special.iter().copied()).collect(), special, ordinary }
    }

    /// The characters that [`Self::letters`] draws on, apart from those that are held.
    pub fn chars(&self) -> &Letters {
        &self.chars
    }

    /// The letters for a search that follows `rules`, and the eligibility of variants in the characters of `focus`.
    pub fn letters(
        &self,
        lexicon: &Lexicon,
        rules: &[State],
        focus: &FxHashSet<char>,
        held: &[&str],
        terms: &Terms,
    ) -> Vec<Letter> {
        let class_of = classifier(&self.chars, rules, terms);
        let mut kinds = FxHashSet::default();
        let mut letters: Vec<Letter> = self.special.iter().map(|&c| Letter { c, target: None }).collect();
        for &(letter, number) in &self.ordinary {
            let of_target = letter.target.map(|target| (class_of(target), focus.contains(&target)));
            if kinds.insert((number, class_of(letter.c), of_target)) {
                letters.push(letter);
            }
        }
        for c in held.iter().filter_map(|entry| single(entry)).filter(|c| !self.special.contains(c)) {
            letters.extend(lexicon.listing_of(c).into_iter().flat_map(|listing| letters_of(listing, c, self.reach)));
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
