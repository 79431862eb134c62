//! The entries of all the tables in a search, side by side.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::automata::{Condition, Grammar, Letters, Mapping, Types};
use crate::table::Entry;
use crate::unicode::single;

/// What one table says of an entry.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Word {
    pub context: Option<Condition>,
    pub mappings: SmallVec<[Mapping; 2]>,
}

/// An entry, and its word in each table that has it.
pub struct Listing {
    pub entry: Entry,
    pub words: Vec<Option<Word>>,
}

pub struct Lexicon {
    /// In the order of their entries.
    pub listings: Vec<Listing>,
    places: FxHashMap<Entry, usize>,
    /// Each text that a longer entry starts with, and the characters with which one goes on.
    openings: FxHashMap<Entry, Vec<char>>,
    /// The characters that stand in an entry of several.
    pub joined: FxHashSet<char>,
}

impl Listing {
    pub fn mappings(&self) -> impl Iterator<Item = &Mapping> {
        self.words.iter().flatten().flat_map(|word| &word.mappings)
    }

    /// Whether all tables have the entry, under the same context.
    pub fn stands_alike(&self) -> bool {
        let context = |word: &Option<Word>| word.as_ref().map(|word| word.context);
        self.words.iter().all(|word| context(word) == context(&self.words[0]))
    }
}

impl Lexicon {
    pub fn new(grammars: &[Grammar]) -> Self {
        let mut entries: Vec<&str> =
            grammars.iter().flat_map(|grammar| grammar.table.rows()).map(|row| row.entry()).collect();
        entries.retain(|entry| !entry.is_empty());
        entries.sort();
        entries.dedup();
        let listing = |entry: &&str| {
            let word = |grammar: &Grammar| {
                let row = grammar.table.row(entry)?;
                Some(Word { context: grammar.context(&row.valid), mappings: grammar.mappings(row) })
            };
            Listing { entry: (*entry).into(), words: grammars.iter().map(word).collect() }
        };
        let listings = entries.par_iter().with_min_len(2048).map(listing).collect();
        let places = entries.iter().enumerate().map(|(place, &entry)| (entry.into(), place)).collect();
        let mut lexicon = Self { listings, places, openings: FxHashMap::default(), joined: FxHashSet::default() };
        for entry in entries.into_iter().filter(|entry| single(entry).is_none()) {
            lexicon.joined.extend(entry.chars());
            for (at, next) in entry.char_indices().skip(1) {
                lexicon.openings.entry(entry[..at].into()).or_default().push(next);
            }
        }
        lexicon
    }

    pub fn listing(&self, entry: &str) -> Option<&Listing> {
        self.places.get(entry).map(|&place| &self.listings[place])
    }

    pub fn listing_of(&self, c: char) -> Option<&Listing> {
        self.listing(c.encode_utf8(&mut [0; 4]))
    }

    /// The entries that `text` starts with, shortest first.
    pub fn prefixes(&self, text: &str) -> SmallVec<[&Listing; 4]> {
        text.char_indices().filter_map(|(at, c)| self.listing(&text[..at + c.len_utf8()])).collect()
    }

    /// Whether a longer entry starts with `text`.
    pub fn is_opening(&self, text: &str) -> bool {
        self.openings.contains_key(text)
    }

    /// The characters with which an entry that starts within `text` goes on after it, in order.
    pub fn continuations(&self, text: &str) -> Vec<char> {
        let mut following: Vec<char> =
            text.char_indices().filter_map(|(at, _)| self.openings.get(&text[at..])).flatten().copied().collect();
        following.sort_unstable();
        following.dedup();
        following
    }

    /// The characters of all entries and variants.
    pub fn letters(&self) -> Letters {
        let of_entries = self.listings.iter().flat_map(|listing| listing.entry.chars());
        let of_variants = self.listings.iter().flat_map(Listing::mappings).flat_map(|mapping| mapping.text.chars());
        of_entries.chain(of_variants.filter(|&c| self.listing_of(c).is_none())).collect()
    }

    /// The characters that can stand in a label that the table at `side` accepts, and perhaps some more.
    pub fn usable_chars(&self, side: usize, grammar: &Grammar) -> FxHashSet<char> {
        let fatal = grammar.fatal_types();
        let is_usable = |listing: &&Listing| {
            listing.words[side].as_ref().is_some_and(|word| {
                let mut reflexive = word.mappings.iter().filter(|mapping| mapping.text == listing.entry).peekable();
                reflexive.peek().is_none()
                    || reflexive.any(|mapping| mapping.condition.is_some() || mapping.types & fatal == 0)
            })
        };
        self.listings.iter().filter(is_usable).flat_map(|listing| listing.entry.chars()).collect()
    }

    /// Whether the tables say the same of every entry in a label of `chars`, and in each of its variants.
    pub fn is_agreed_on(&self, chars: &FxHashSet<char>) -> bool {
        let mut made = chars.clone();
        for listing in self.listings.iter().filter(|listing| listing.entry.chars().all(|c| chars.contains(&c))) {
            if listing.words.iter().any(|word| *word != listing.words[0]) {
                return false;
            }
            made.extend(listing.mappings().flat_map(|mapping| mapping.text.chars()));
        }
        self.listings.iter().all(|listing| listing.stands_alike() || !listing.entry.chars().all(|c| made.contains(&c)))
    }

    /// For text tables: whether each mapping within `chars` can be put together from those of every other table.
    ///
    /// A column makes a variant by mapping the label piece by piece, so then all tables make the same ones.
    pub fn derives_alike(&self, chars: &FxHashSet<char>, column_bits: &[Types]) -> bool {
        let is_disputed = |listing: &&Listing| listing.words.iter().any(|word| *word != listing.words[0]);
        let mut listings = self
            .listings
            .iter()
            .filter(is_disputed)
            .filter(|listing| listing.entry.chars().all(|c| chars.contains(&c)));
        listings.all(|listing| {
            listing.mappings().all(|mapping| {
                let mut columns = column_bits.iter().filter(|&&bit| mapping.types & bit == 0);
                columns.all(|&bit| {
                    (0..listing.words.len()).all(|side| self.derives(side, &listing.entry, &mapping.text, bit))
                })
            })
        })
    }

    /// Whether one column of a text table turns `text` into `variant`.
    fn derives(&self, side: usize, text: &str, variant: &str, column_bit: Types) -> bool {
        let mut pending = BTreeSet::from([(0, 0)]);
        while let Some((read, made)) = pending.pop_first() {
            if (read, made) == (text.len(), variant.len()) {
                return true;
            }
            for listing in self.prefixes(&text[read..]) {
                let mappings = listing.words[side].iter().flat_map(|word| &word.mappings);
                let fitting = mappings.filter(|mapping| {
                    mapping.types & column_bit == 0 && variant[made..].starts_with(mapping.text.as_str())
                });
                pending.extend(fitting.map(|mapping| (read + listing.entry.len(), made + mapping.text.len())));
            }
        }
        false
    }

    /// The contexts of all entries and variants.
    pub fn conditions(&self) -> impl Iterator<Item = Condition> {
        let words = self.listings.iter().flat_map(|listing| listing.words.iter().flatten());
        words.flat_map(|word| {
            word.context.into_iter().chain(word.mappings.iter().filter_map(|mapping| mapping.condition))
        })
    }

    /// Adds to `chars` all those that sequences join to them.
    pub fn close_over_sequences(&self, chars: &mut FxHashSet<char>) {
        let mut sequences: Vec<&str> = self.listings.iter().map(|listing| listing.entry.as_str()).collect();
        sequences.retain(|entry| single(entry).is_none());
        while let Some(place) = sequences.iter().position(|entry| entry.chars().any(|c| chars.contains(&c))) {
            chars.extend(sequences.swap_remove(place).chars());
        }
    }
}
