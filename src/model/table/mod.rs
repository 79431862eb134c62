//! The model that every format is read into: rows, variants, references, version, header and rules.

mod change;
mod features;
mod importing;
mod inlining;
mod meaning;
mod meta;
pub mod notation;
pub mod pattern;
mod reasons;
mod reserving;
mod restriction;
pub mod retag;
mod row;
pub mod rule_edit;
pub mod rules;
mod scripts;
pub mod sets;
mod sources;
pub mod usage;
pub mod zone_rules;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use change::{Change, MetaChange, Revision, RowKey};
pub use importing::RuleImporter;
pub use inlining::Tags;
use itertools::Itertools;
pub use meaning::Meaning;
pub use meta::{Field, FieldKind, Meta, Reference, StatedVersion, compare_versions, is_numeric_version, next_version};
use rayon::prelude::*;
pub use reasons::Reason;
pub use restriction::{Restriction, ZoneKeys, zone_class};
pub use row::{Column, Comment, Extras, Mention, Row};
pub use rules::BLOCKED;
use rules::Rules;
use rustc_hash::FxHashMap;
pub use sources::Sources;

use crate::model::text::Span;
use crate::model::unicode::single;

/// A code point or a sequence of them. Short ones take no allocation.
pub type Entry = compact_str::CompactString;

/// How a table tells zone labels from reserved ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Model {
    /// By this many columns of preferred variants: none, one or two.
    Columns(u8),
    /// By the types of variants and the actions of its rules (RFC 7940).
    Actions,
}

/// What a scan of all rows needs to know about one, kept apart so that such scans stay in the cache.
#[derive(Debug, Clone, Copy)]
pub struct Slot {
    /// Equal serials mean the same row, in this table or a clone of it.
    pub serial: u64,
    /// The union of [`fingerprint`] for everything that the row mentions.
    mentions: u64,
    pub single: Option<char>,
    start: u32,
}

/// Two bits for each character of `text`.
pub fn fingerprint(text: &str) -> u64 {
    let hashes = text.chars().map(|c| (c as u32).wrapping_mul(0x9E37_79B9));
    hashes.fold(0, |bits, hash| bits | 1 << (hash >> 26) | 1 << (hash >> 20 & 63))
}

impl Slot {
    /// False only if the row is sure not to mention the text that has this fingerprint.
    pub fn may_mention(&self, fingerprint: u64) -> bool {
        self.mentions & fingerprint == fingerprint
    }
}

/// Also counts how often the rows have each list of citations, since reading them again would miss the cache.
fn fill_slots<'r>(slots: &mut [Slot], rows: &'r [(usize, Arc<Row>)]) -> FxHashMap<&'r str, usize> {
    let mut citations = FxHashMap::default();
    for (slot, (start, row)) in slots.iter_mut().zip(rows) {
        let mentions =
            row.others.iter().fold(fingerprint(row.entry()), |bits, mention| bits | fingerprint(&mention.text));
        *slot = Slot { serial: slot.serial, mentions, single: single(row.entry()), start: *start as u32 };
        for mention in row.mentions() {
            match citations.get_mut(mention.citations.as_str()) {
                Some(count) => *count += 1,
                None => _ = citations.insert(mention.citations.as_str(), 1),
            }
        }
    }
    citations
}

/// Rows that one thread takes in at a time.
const BATCH: usize = 2048;

fn serials(count: usize) -> Range<u64> {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    let first = NEXT.fetch_add(count as u64, Ordering::Relaxed);
    first..first + count as u64
}

#[derive(Debug, Clone)]
pub struct Table {
    /// How messages refer to the table.
    pub name: String,
    pub model: Model,
    pub meta: Meta,
    pub rules: Arc<Rules>,
    /// The zone's own rules, which are kept outside the table's file.
    pub zone_rules: Arc<Rules>,
    /// Why the table's meaning is not known, if it is not. Such a table admits no label.
    pub fault: Option<String>,
    rows: Vec<Arc<Row>>,
    slots: Vec<Slot>,
    /// For each code point, 1 more than the index of its first row; 0 for none.
    singles: Vec<u32>,
    sequences: FxHashMap<Entry, u32>,
    /// By the first two characters of a sequence, the most characters that one with this start has.
    longest_sequences: FxHashMap<[char; 2], usize>,
    /// For each entry with several rows, by its first row: all of them merged, and the indices of the others.
    merged: FxHashMap<u32, (Arc<Row>, Vec<usize>)>,
    duplicates: usize,
    /// How often each list of citations occurs.
    citations: FxHashMap<Entry, usize>,
    /// Tells this table and its clones from all others.
    lineage: u64,
    /// The entries of the rows added and removed since the table was made.
    journal: Vec<Entry>,
}

impl Table {
    /// `rows` come with their byte offsets in the source, which their spans count from.
    pub fn new(name: &str, model: Model, rows: Vec<(usize, Arc<Row>)>) -> Self {
        let mut table = Self {
            name: name.into(),
            model,
            meta: Meta::default(),
            rules: Arc::default(),
            zone_rules: Arc::default(),
            fault: None,
            rows: Vec::new(),
            slots: Vec::new(),
            singles: Vec::new(),
            sequences: FxHashMap::default(),
            longest_sequences: FxHashMap::default(),
            merged: FxHashMap::default(),
            duplicates: 0,
            citations: FxHashMap::default(),
            lineage: serials(1).start,
            journal: Vec::new(),
        };
        table.replace_rows(0..0, rows);
        table
    }

    /// A table that has no source.
    pub fn of_rows(name: &str, model: Model, rows: impl IntoIterator<Item = Row>) -> Self {
        Self::new(name, model, rows.into_iter().map(|row| (0, Arc::new(row))).collect())
    }

    /// A table of these characters, without variants.
    pub fn listing(name: &str, chars: impl Iterator<Item = char>) -> Self {
        Self::of_rows(name, Model::Columns(0), chars.map(|c| Row::of(&c.to_string())))
    }

    /// A table without a source, which has this one's rules and what `revise` makes of each entry's row.
    pub fn with_rows(&self, revise: impl FnMut(Arc<Row>) -> Option<Arc<Row>>) -> Self {
        let rows = self.shared_rows(None).into_iter().filter_map(revise).map(|row| (0, row)).collect();
        Self {
            rules: self.rules.clone(),
            zone_rules: self.zone_rules.clone(),
            fault: self.fault.clone(),
            ..Self::new(&self.name, self.model, rows)
        }
    }

    /// A table without a source, with only the preferred and character variants that `keeps` takes.
    pub fn with_links(&self, keeps: impl Fn(&Row, &Mention) -> bool) -> Self {
        self.with_rows(|row| {
            if row.links().all(|link| keeps(&row, link)) {
                return Some(row);
            }
            let others = row.links().filter(|link| keeps(&row, link)).cloned().collect();
            Some(Arc::new(Row { others, ..Row::new(row.valid.clone()) }))
        })
    }

    /// Follows a text edit: `rows` replace those that started within `bytes`, and later ones move by `growth`.
    pub fn splice(&mut self, bytes: Range<usize>, growth: isize, rows: Vec<(usize, Arc<Row>)>) {
        let replaced = self.first_row_from(bytes.start)..self.first_row_from(bytes.end);
        for slot in &mut self.slots[replaced.end..] {
            slot.start = slot.start.wrapping_add_signed(growth as i32);
        }
        let touched = self.rows[replaced.clone()].iter().chain(rows.iter().map(|(_, row)| row));
        self.journal.extend(touched.map(|row| row.valid.text.clone()));
        self.replace_rows(replaced, rows);
    }

    fn replace_rows(&mut self, replaced: Range<usize>, rows: Vec<(usize, Arc<Row>)>) {
        let old = &self.rows[replaced.clone()];
        let same_entries = old.iter().map(|row| row.entry()).eq(rows.iter().map(|(_, row)| row.entry()));
        for mention in old.iter().flat_map(|row| row.mentions()) {
            self.citations.entry(mention.citations.clone()).and_modify(|count| *count -= 1);
        }
        let blanks = serials(rows.len()).map(|serial| Slot { serial, mentions: 0, single: None, start: 0 });
        self.slots.splice(replaced.clone(), blanks);
        let slots = &mut self.slots[replaced.start..][..rows.len()];
        let counts: Vec<_> = match rows.len() {
            ..=BATCH => vec![fill_slots(slots, &rows)],
            _ => slots
                .par_chunks_mut(BATCH)
                .zip(rows.par_chunks(BATCH))
                .map(|(slots, rows)| fill_slots(slots, rows))
                .collect(),
        };
        for (list, count) in counts.into_iter().flatten() {
            *self.citations.entry(list.into()).or_default() += count;
        }
        self.citations.retain(|_, count| *count > 0);
        let rows = rows.into_iter().map(|(_, row)| row);
        if self.rows.is_empty() {
            // This keeps the memory that they came in.
            self.rows = rows.collect();
        } else {
            self.rows.splice(replaced, rows);
        }
        if !same_entries || self.duplicates > 0 {
            self.index_rows();
        }
    }

    fn index_rows(&mut self) {
        let highest = self.slots.iter().filter_map(|slot| slot.single).max();
        self.singles.clear();
        self.singles.resize(highest.map_or(0, |c| c as usize + 1), 0);
        self.sequences.clear();
        self.merged.clear();
        self.longest_sequences.clear();
        self.duplicates = 0;
        for (index, (slot, row)) in self.slots.iter().zip(&self.rows).enumerate() {
            let first = match slot.single {
                Some(c) => &mut self.singles[c as usize],
                None => {
                    if let Some(start) = row.entry().chars().next_array() {
                        let longest = self.longest_sequences.entry(start).or_default();
                        *longest = row.entry().chars().count().max(*longest);
                    }
                    self.sequences.entry(row.valid.text.clone()).or_default()
                }
            };
            if *first == 0 {
                *first = index as u32 + 1;
                continue;
            }
            self.duplicates += 1;
            let (merged, repeats) =
                self.merged.entry(*first - 1).or_insert_with(|| (self.rows[*first as usize - 1].clone(), Vec::new()));
            repeats.push(index);
            if !row.others.is_empty() && merged.others.len() < crate::limits::VARIANTS_IN_ROW {
                Arc::make_mut(merged).absorb(row);
            }
        }
    }

    /// Every row, in the order of the source, duplicates included.
    pub fn rows(&self) -> &[Arc<Row>] {
        &self.rows
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// One row for each entry, with duplicates merged.
    pub fn entries(&self) -> impl Iterator<Item = &Row> + Clone {
        (0..self.rows.len()).filter(|&index| !self.is_duplicate(index)).map(|index| self.merged_row(index))
    }

    pub fn entry_count(&self) -> usize {
        self.rows.len() - self.duplicates
    }

    pub fn has_sequences(&self) -> bool {
        !self.sequences.is_empty()
    }

    pub fn is_duplicate(&self, index: usize) -> bool {
        self.duplicates > 0 && self.index_of(self.rows[index].entry()) != Some(index)
    }

    fn merged_row(&self, index: usize) -> &Row {
        self.merged.get(&(index as u32)).map_or(&self.rows[index], |(merged, _)| merged)
    }

    pub fn index_of_char(&self, c: char) -> Option<usize> {
        (*self.singles.get(c as usize)? as usize).checked_sub(1)
    }

    /// The index of the first row for `entry`.
    pub fn index_of(&self, entry: &str) -> Option<usize> {
        match single(entry) {
            Some(c) => self.index_of_char(c),
            None => self.sequences.get(entry).map(|&first| first as usize - 1),
        }
    }

    /// The row for `entry`. Duplicate rows count together, so that no variant goes unreserved.
    pub fn row(&self, entry: &str) -> Option<&Row> {
        self.index_of(entry).map(|index| self.merged_row(index))
    }

    /// The rows whose entries `text` starts with, shortest first.
    pub fn prefixes<'t>(&'t self, text: &str) -> impl Iterator<Item = &'t Row> {
        let longest = text.chars().next_array().and_then(|start| self.longest_sequences.get(&start));
        let ends = text.char_indices().take(*longest.unwrap_or(&1)).map(|(at, c)| at + c.len_utf8());
        ends.filter_map(|end| self.row(&text[..end]))
    }

    fn indices_spelled_by(&self, chars: &BTreeSet<char>) -> Vec<usize> {
        let singles = chars.iter().filter_map(|&c| self.index_of_char(c));
        let sequences = self.sequences.iter().filter(|(entry, _)| entry.chars().all(|c| chars.contains(&c)));
        let mut indices: Vec<usize> = singles.chain(sequences.map(|(_, &first)| first as usize - 1)).collect();
        indices.sort_unstable();
        indices
    }

    /// The rows whose entries hold none but these characters.
    pub fn rows_spelled_by(&self, chars: &BTreeSet<char>) -> Vec<&Row> {
        self.indices_spelled_by(chars).into_iter().map(|index| self.merged_row(index)).collect()
    }

    /// One row for each entry, or for each that `chars` spell, for another table to share.
    pub fn shared_rows(&self, chars: Option<&BTreeSet<char>>) -> Vec<Arc<Row>> {
        let indices = match chars {
            Some(chars) => self.indices_spelled_by(chars),
            None => (0..self.rows.len()).filter(|&index| !self.is_duplicate(index)).collect(),
        };
        let shared = |index: usize| self.merged.get(&(index as u32)).map_or(&self.rows[index], |(merged, _)| merged);
        indices.into_iter().map(shared).cloned().collect()
    }

    /// Whether `text` can be spelled from the first column.
    pub fn spells(&self, text: &str) -> bool {
        if self.longest_sequences.is_empty() {
            return text.chars().all(|c| self.index_of_char(c).is_some());
        }
        let mut reached = vec![false; text.len() + 1];
        reached[0] = true;
        for (at, _) in text.char_indices() {
            if reached[at] {
                self.prefixes(&text[at..]).for_each(|row| reached[at + row.entry().len()] = true);
            }
        }
        reached[text.len()]
    }

    /// Where a row's spans count from, in bytes of the source.
    pub fn row_start(&self, index: usize) -> usize {
        self.slots[index].start as usize
    }

    pub fn row_span(&self, index: usize) -> Span {
        self.rows[index].span.after(self.row_start(index))
    }

    /// The index of the first row that starts at or after a byte offset.
    pub fn first_row_from(&self, offset: usize) -> usize {
        self.slots.partition_point(|slot| (slot.start as usize) < offset)
    }

    /// The first row of each place in the source. A range is many rows at one place.
    pub fn first_rows_of_places(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).dedup_by(|&one, &next| self.row_start(one) == self.row_start(next))
    }

    /// The index that a new row for `entry` should get: after the closest entry below it.
    pub fn place_for(&self, entry: &str) -> usize {
        let first = entry.chars().next().map_or(0, |c| c as usize);
        let below = self.singles[..self.singles.len().min(first + 1)].iter().rev().find(|&&row| row != 0);
        let mut place = below.map_or(0, |&row| row as usize);
        while self.rows.get(place).is_some_and(|row| self.slots[place].single.is_none() && row.entry() < entry) {
            place += 1;
        }
        place
    }

    /// How often each reference is cited by rows.
    pub fn citation_counts(&self) -> FxHashMap<&str, usize> {
        let mut counts = FxHashMap::default();
        for (list, count) in &self.citations {
            list.split(',').filter(|id| !id.is_empty()).for_each(|id| *counts.entry(id).or_default() += count);
        }
        counts
    }

    /// Each list of citations that occurs in the rows.
    pub fn citation_lists(&self) -> impl Iterator<Item = &Entry> {
        self.citations.keys()
    }

    /// A mark of the table's present state, for [`Self::touched_since`].
    pub fn mark(&self) -> (u64, usize) {
        (self.lineage, self.journal.len())
    }

    /// The entries whose rows changed since `mark`, if it is a mark of this table.
    pub fn touched_since(&self, (lineage, length): (u64, usize)) -> Option<&[Entry]> {
        self.journal.get(length..).filter(|_| lineage == self.lineage)
    }
}
