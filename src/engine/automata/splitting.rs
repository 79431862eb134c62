//! Splitting a text into the entries of several tables at once, one character at a time (RFC 7940 section 8.1).
//!
//! Which entries start at a character depends on what follows. That is chosen, and a run ends when the text
//! contradicts the choice.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::choices::{Choices, Guess};
use super::compiled::{CompiledTable, Condition};
use super::lexicon::{JointRow, Lexicon, MOST_TABLES, RowId};
use super::lookahead::Lookaheads;
use super::terms::{State, Terms};
use crate::model::table::Entry;

/// A character of a label, with the entries that may be taken there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site {
    pub c: char,
    /// The longest entry of any table that stands here. The others are its prefixes.
    pub longest: Option<RowId>,
    /// For each table, the most characters that an entry may take.
    pub limits: [u8; MOST_TABLES],
}

/// How far a table's entries cover a text, each the longest that fits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Cover {
    /// This many characters beyond those read.
    Ahead(u8),
    Broken,
}

/// A text that has been read since some character, and that must not grow into an entry.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Exclusion {
    text: Entry,
    /// Characters that may still be added, since they belong to the entry that was chosen there.
    allowed: u8,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Split {
    /// The state of each context that is followed.
    contexts: SmallVec<[State; 4]>,
    lookaheads: Lookaheads,
    /// What must come next, for the chosen entries to stand in the text.
    expected: Entry,
    exclusions: SmallVec<[Exclusion; 1]>,
    covers: [Cover; MOST_TABLES],
}

pub struct Splitter<'a, 't> {
    pub tables: &'a [CompiledTable<'t>],
    pub lexicon: &'a Lexicon,
    /// The contexts that are worked out. The answer of any other is guessed.
    pub contexts: &'a [State],
    /// The characters after which a longer entry than the chosen one is ruled out, or `None` for all.
    /// After any other, that is only guessed.
    pub checked_starts: Option<&'a FxHashSet<char>>,
    /// Whether the entries at every character are needed, and not only whether the text is covered.
    pub needs_sites: bool,
}

impl Split {
    /// The only character that can come next, if there is only one.
    pub fn expected(&self) -> Option<char> {
        self.expected.chars().next()
    }

    /// False once the longest entries of a table have failed to cover the text.
    pub fn is_covered(&self, table: usize) -> bool {
        self.covers[table] != Cover::Broken
    }

    /// Whether every choice was right if the text ends here.
    pub fn may_end(&self, terms: &Terms) -> bool {
        self.expected.is_empty() && self.lookaheads.hold_at_end(terms)
    }
}

impl Splitter<'_, '_> {
    pub fn start(&self) -> Split {
        Split {
            contexts: self.contexts.into(),
            lookaheads: Lookaheads::default(),
            expected: Entry::default(),
            exclusions: SmallVec::new(),
            covers: [Cover::Ahead(0); MOST_TABLES],
        }
    }

    /// Reads one character. `None` if it contradicts a choice.
    pub fn read(&self, split: &mut Split, c: char, terms: &mut Terms, choices: &mut Choices) -> Option<Site> {
        self.check_choices(split, c)?;
        let mut site = Site { c, longest: None, limits: [0; MOST_TABLES] };
        let starts_entry =
            |table: usize| self.tables[table].table.prefers_longest_entry() && split.covers[table] == Cover::Ahead(0);
        if self.needs_sites || (0..self.tables.len()).any(starts_entry) {
            site.longest = self.choose_longest(split, c, choices);
        }
        for table in 0..self.tables.len() {
            site.limits[table] = self.limit(split, table, site.longest, terms, choices);
        }
        advance_contexts(split, c, terms)?;
        Some(site)
    }

    /// Reads a character that every table is taken to cover by itself. `None` if it contradicts a choice.
    pub fn pass(&self, split: &mut Split, c: char, terms: &mut Terms) -> Option<()> {
        self.check_choices(split, c)?;
        advance_contexts(split, c, terms)
    }

    fn check_choices(&self, split: &mut Split, c: char) -> Option<()> {
        if !split.expected.is_empty() && split.expected.remove(0) != c {
            return None;
        }
        for exclusion in &mut split.exclusions {
            exclusion.text.push(c);
            match exclusion.allowed {
                0 if self.lexicon.find(&exclusion.text).is_some() => return None,
                0 => {}
                _ => exclusion.allowed -= 1,
            }
        }
        split.exclusions.retain(|exclusion| self.lexicon.has_extension_of(&exclusion.text));
        Some(())
    }

    fn choose_longest(&self, split: &mut Split, c: char, choices: &mut Choices) -> Option<RowId> {
        let single = self.lexicon.single(c);
        let rest_of = |id: RowId| &self.lexicon[id].entry[c.len_utf8()..];
        let is_possible =
            |&id: &RowId| rest_of(id).starts_with(split.expected.as_str()) || split.expected.starts_with(rest_of(id));
        let sequences: SmallVec<[RowId; 8]> =
            self.lexicon.starting_with(c).filter(|&id| Some(id) != single).filter(is_possible).collect();
        if sequences.is_empty() {
            return single;
        }
        let sequence = choices.pick(sequences.len() + 1).checked_sub(1).map(|place| sequences[place]);
        let rest = sequence.map_or("", rest_of);
        if rest.len() > split.expected.len() {
            split.expected = rest.into();
        }
        let is_checked = self.checked_starts.is_none_or(|starts| starts.contains(&c));
        if is_checked && sequence.is_none_or(|id| self.lexicon.has_extension_of(&self.lexicon[id].entry)) {
            split.exclusions.push(Exclusion { text: Entry::from_iter([c]), allowed: rest.chars().count() as u8 });
        }
        sequence.or(single)
    }

    /// Moves a table's cover on, and gives the most characters that one of its entries may take here.
    ///
    /// An entry that stands within a longer one counts whatever its own context says (RFC 7940 section 8.2).
    fn limit(
        &self,
        split: &mut Split,
        table: usize,
        longest: Option<RowId>,
        terms: &mut Terms,
        choices: &mut Choices,
    ) -> u8 {
        let Cover::Ahead(covered) = split.covers[table] else { return 0 };
        let rows = self.lexicon.with_prefixes(longest).map(|id| &self.lexicon[id]);
        let rows: SmallVec<[&JointRow; 4]> = rows.filter(|row| row.by_table[table].is_some()).collect();
        let any_length = rows.first().map_or(0, |row| row.length as u8);
        if !self.tables[table].table.prefers_longest_entry() {
            return any_length;
        }
        let mut fitting = None;
        if covered == 0 || self.needs_sites && rows.len() > 1 {
            let context = |row: &JointRow| row.by_table[table].as_ref().and_then(|compiled| compiled.context);
            let fits =
                |row: &&&JointRow| context(row).is_none_or(|context| self.holds(split, context, row, terms, choices));
            fitting = rows.iter().find(fits).map(|row| row.length as u8);
        }
        split.covers[table] = match (covered, fitting) {
            (0, None) => Cover::Broken,
            (0, Some(length)) => Cover::Ahead(length - 1),
            _ => Cover::Ahead(covered - 1),
        };
        if split.is_covered(table) { fitting.unwrap_or(any_length) } else { 0 }
    }

    fn holds(
        &self,
        split: &mut Split,
        Condition { rule, negated }: Condition,
        row: &JointRow,
        terms: &mut Terms,
        choices: &mut Choices,
    ) -> bool {
        let matches = match self.contexts.iter().position(|&followed| followed == rule) {
            Some(place) => {
                let rest = terms.read_anchored(split.contexts[place], &row.entry);
                split.lookaheads.assume(rest, row.length, choices)
            }
            None => choices.guess(Guess { rule, anchor: row.entry.clone(), place: [0; 3] }),
        };
        matches != negated
    }
}

fn advance_contexts(split: &mut Split, c: char, terms: &mut Terms) -> Option<()> {
    split.lookaheads.advance(c, terms)?;
    for context in &mut split.contexts {
        *context = terms.step(*context, c);
    }
    Some(())
}
