//! Questions about one or two rules alone, over all the texts that a set of characters can spell.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Condition, SetId, State, Terms};
use crate::model::label::TooComplex;

/// Pairs of states that one question may visit.
const MOST_STATES: usize = 20_000;

/// Characters in code point order, each once.
#[derive(Debug, Clone, Default)]
pub struct Letters(Vec<char>);

/// Sets the bit of `c`.
fn mark(words: &mut Vec<u64>, c: char) {
    let index = c as usize / 64;
    if index >= words.len() {
        words.resize(index + 1, 0);
    }
    words[index] |= 1 << (c as usize % 64);
}

impl FromIterator<char> for Letters {
    fn from_iter<I: IntoIterator<Item = char>>(chars: I) -> Self {
        // A large table names each character several times, and marking them is much quicker than sorting.
        const MOST_SORTED: usize = 2_000;
        let (all, mut chars, mut words) = (chars.into_iter(), Vec::new(), Vec::new());
        // Nested iterators are far quicker when they are driven from within.
        all.for_each(|c| if chars.len() < MOST_SORTED { chars.push(c) } else { mark(&mut words, c) });
        if words.is_empty() {
            chars.sort_unstable();
            chars.dedup();
            return Self(chars);
        }
        chars.drain(..).for_each(|c| mark(&mut words, c));
        chars.reserve_exact(words.iter().map(|word| word.count_ones() as usize).sum());
        for (index, word) in (0u32..).zip(words).filter(|(_, word)| *word != 0) {
            chars.extend((0..64).filter(|bit| word >> bit & 1 == 1).filter_map(|bit| char::from_u32(index * 64 + bit)));
        }
        Self(chars)
    }
}

impl Letters {
    pub fn chars(&self) -> &[char] {
        &self.0
    }

    pub fn position(&self, c: char) -> Option<usize> {
        self.0.binary_search(&c).ok()
    }

    pub fn contains(&self, c: char) -> bool {
        self.position(c).is_some()
    }

    pub fn spells(&self, text: &str) -> bool {
        text.chars().all(|c| self.contains(c))
    }

    pub fn shared_with(&self, other: &Self) -> Self {
        Self(self.0.iter().copied().filter(|&c| other.contains(c)).collect())
    }

    /// The first character of each class that `rules` tell apart, and for every character the one of its class.
    pub fn representatives(&self, terms: &Terms, rules: impl IntoIterator<Item = State>) -> Representatives<'_> {
        let mut firsts = FxHashMap::default();
        let classes = self.classes(terms, &terms.sets_of(rules));
        let of_letter = self.0.iter().zip(classes).map(|(&c, class)| *firsts.entry(class).or_insert(c)).collect();
        Representatives { letters: firsts.into_values().collect(), all: self, of_letter }
    }

    /// A number for each character. Two have the same one if none of `sets` tells them apart.
    pub fn classes(&self, terms: &Terms, sets: &[SetId]) -> Vec<u32> {
        let mut classes = vec![0; self.0.len()];
        let mut count = 1;
        for &set in sets {
            let mut inside = FxHashMap::default();
            for range in terms.set(set).iter_ranges() {
                let first = self.0.partition_point(|&c| (c as u32) < *range.start());
                let length = self.0[first..].partition_point(|&c| c as u32 <= *range.end());
                for run in classes[first..first + length].chunk_by_mut(|one, next| one == next) {
                    let fresh = count + inside.len() as u32;
                    run.fill(*inside.entry(run[0]).or_insert(fresh));
                }
            }
            count += inside.len() as u32;
        }
        classes
    }
}

/// One character for each class of some [`Letters`].
pub struct Representatives<'a> {
    pub letters: Letters,
    all: &'a Letters,
    of_letter: Vec<char>,
}

impl Representatives<'_> {
    /// A character that is not among the letters stands for itself.
    pub fn of(&self, c: char) -> char {
        self.all.position(c).map_or(c, |position| self.of_letter[position])
    }
}

/// Where conditions are tested.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    WholeLabel,
    /// As the context of any of these entries, wherever it stands.
    Around(&'a [&'a str]),
}

impl Terms {
    /// Whether the two conditions give the same answer for every text of `letters`.
    pub fn agree(&mut self, pair: [Condition; 2], place: Place, letters: &Letters) -> Result<bool, TooComplex> {
        if pair[0] == pair[1] {
            return Ok(true);
        }
        let start = pair.map(|condition| condition.rule);
        let classes = letters.classes(self, &self.sets_of(start));
        let mut seen_classes = FxHashSet::default();
        let runs = letters.0.iter().zip(&classes).dedup_by(|one, next| one.1 == next.1);
        let representatives = Vec::from_iter(runs.filter(|(_, class)| seen_classes.insert(**class)).map(|(c, _)| *c));
        let mut entries = match place {
            Place::WholeLabel => Vec::new(),
            Place::Around(entries) => entries.to_vec(),
        };
        let mut seen_entries = FxHashSet::default();
        entries.retain(|entry| {
            let spelling: Option<Vec<u32>> = entry.chars().map(|c| Some(classes[letters.position(c)?])).collect();
            spelling.is_some_and(|spelling| seen_entries.insert(spelling))
        });

        // A whole label has no entry to wait for, but it is never empty.
        let mut pending: VecDeque<([State; 2], bool)> = match place {
            Place::WholeLabel => {
                representatives.iter().map(|&c| (start.map(|rule| self.step(rule, c)), true)).collect()
            }
            Place::Around(_) => VecDeque::from([(start, false)]),
        };
        let mut seen = FxHashSet::default();
        while let Some((states, may_end)) = pending.pop_front() {
            if !seen.insert((states, may_end)) {
                continue;
            }
            if seen.len() > MOST_STATES || self.is_exhausted() {
                return Err(TooComplex);
            }
            let holds = |side: usize| self.matches(states[side]) != pair[side].negated;
            if may_end && holds(0) != holds(1) {
                return Ok(false);
            }
            for &c in &representatives {
                pending.push_back((states.map(|state| self.step(state, c)), may_end));
            }
            for entry in entries.iter().filter(|_| !may_end) {
                pending.push_back((states.map(|state| self.read_anchored(state, entry)), true));
            }
        }
        if self.is_exhausted() { Err(TooComplex) } else { Ok(true) }
    }
}
