//! Where the words have each character, as evidence for contexts. Nothing here changes a table.

use std::cmp::Reverse;

use icu_properties::CodePointSetData;
use icu_properties::props::LogicalOrderException;
use rustc_hash::FxHashMap;

use super::list::Words;
use crate::model::table::{Entry, Table};
use crate::model::unicode::display::{counted, describe_char, glyphs, grouped};
use crate::model::unicode::properties::is_mark;
use crate::model::unicode::single;

/// Fewer words with a mark say nothing of its neighbours.
const FEWEST_WORDS: usize = 20;
/// That a letter is never at an edge takes more words to show.
const FEWEST_WORDS_FOR_EDGE: usize = 300;
/// A mark beside the character counts as usual from one in so many of its words on. Rarer ones are often slips.
const RARE: usize = 200;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Place {
    OnlyAfter(Vec<char>),
    OnlyBefore(Vec<char>),
    NotAtStart,
    NotAtEnd,
}

#[derive(Debug, Clone)]
pub struct Suggestion {
    pub character: char,
    pub place: Place,
    /// How many words hold the character.
    pub words: usize,
    /// The words that a rule for this would refuse.
    pub exceptions: Vec<Entry>,
}

/// For one character. `None` stands for the edge of a word.
#[derive(Default)]
struct NeighbourCounts {
    words: usize,
    last_word: Option<usize>,
    sides: [FxHashMap<Option<char>, usize>; 2],
}

fn with_neighbours(label: &str) -> impl Iterator<Item = (char, [Option<char>; 2])> {
    let before = [None].into_iter().chain(label.chars().map(Some));
    let after = label.chars().skip(1).map(Some).chain([None]);
    label.chars().zip(before.zip(after).map(|(before, after)| [before, after]))
}

impl Place {
    fn allows(&self, [before, after]: [Option<char>; 2]) -> bool {
        match self {
            Self::OnlyAfter(usual) => before.is_some_and(|c| usual.contains(&c)),
            Self::OnlyBefore(usual) => after.is_some_and(|c| usual.contains(&c)),
            Self::NotAtStart => before.is_some(),
            Self::NotAtEnd => after.is_some(),
        }
    }
}

impl NeighbourCounts {
    fn usual(&self, side: usize) -> Vec<char> {
        let is_usual = |(neighbour, count): (&Option<char>, &usize)| {
            neighbour.filter(|&c| c.is_alphabetic() && !is_mark(c) || count * RARE >= self.words)
        };
        let mut usual = Vec::from_iter(self.sides[side].iter().filter_map(is_usual));
        usual.sort_unstable();
        usual
    }

    fn places(&self, c: char) -> Vec<Place> {
        let is_rare_at_edge = |side: usize| {
            self.words >= FEWEST_WORDS_FOR_EDGE
                && self.sides[side].get(&None).is_none_or(|count| count * RARE * 5 < self.words)
        };
        match c {
            _ if self.words < FEWEST_WORDS => Vec::new(),
            _ if is_mark(c) => vec![Place::OnlyAfter(self.usual(0))],
            // Such as Thai's vowels that are written before their consonant.
            _ if CodePointSetData::new::<LogicalOrderException>().contains(c) => vec![Place::OnlyBefore(self.usual(1))],
            _ => [Place::NotAtStart, Place::NotAtEnd]
                .into_iter()
                .zip([0, 1])
                .filter(|(_, side)| is_rare_at_edge(*side))
                .map(|(place, _)| place)
                .collect(),
        }
    }
}

impl Suggestion {
    pub fn text(&self) -> String {
        let those = |usual: &[char]| {
            format!("{}: {}", counted(usual.len(), "character"), glyphs(usual.iter().map(char::to_string)))
        };
        let claim = match &self.place {
            Place::OnlyAfter(usual) => format!("only follows {}", those(usual)),
            Place::OnlyBefore(usual) => format!("only precedes {}", those(usual)),
            Place::NotAtStart => "never stands first".into(),
            Place::NotAtEnd => "never stands last".into(),
        };
        let holding = grouped(self.words - self.exceptions.len());
        format!("in {holding} of its {}, {} {claim}", counted(self.words, "word"), describe_char(self.character))
    }
}

/// For the entries that have no context yet, from the words that the table's entries spell. The best attested first.
pub fn suggestions(table: &Table, words: &Words) -> Vec<Suggestion> {
    let labels =
        Vec::from_iter((0..words.words.len()).filter_map(|word| words.label(word)).filter(|label| table.spells(label)));
    let free = table.repertoire().filter(|row| row.valid.context().is_none()).filter_map(|row| single(row.entry()));
    let mut seen: FxHashMap<char, NeighbourCounts> =
        free.filter(|&c| c != '-').map(|c| (c, NeighbourCounts::default())).collect();
    for (word, label) in labels.iter().enumerate() {
        for (c, sides) in with_neighbours(label) {
            let Some(neighbours) = seen.get_mut(&c) else { continue };
            neighbours.words += usize::from(neighbours.last_word.replace(word) != Some(word));
            neighbours.sides.iter_mut().zip(sides).for_each(|(counts, side)| *counts.entry(side).or_default() += 1);
        }
    }
    let mut found = Vec::new();
    for (&character, neighbours) in &seen {
        for place in neighbours.places(character) {
            let breaks = |label: &&&str| {
                label.contains(character)
                    && with_neighbours(label).any(|(c, sides)| c == character && !place.allows(sides))
            };
            let exceptions = labels.iter().filter(breaks).map(|label| Entry::from(*label)).collect();
            found.push(Suggestion { character, place, words: neighbours.words, exceptions });
        }
    }
    found.sort_by_key(|one| (!is_mark(one.character), Reverse(one.words), one.character, one.place == Place::NotAtEnd));
    found
}
