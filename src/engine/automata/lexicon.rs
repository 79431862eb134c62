//! The entries of several tables, side by side.

use std::ops::{Index, Range};
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::compiled::{Mappings, kept};
use super::{CompiledTable, Condition, Letters, Mapping};
use crate::model::table::{Entry, Row};

/// The tables that one machine can run side by side.
pub const MOST_TABLES: usize = 3;

/// The place of a row in a [`Lexicon`].
pub type RowId = u32;

/// What one table says of an entry.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CompiledRow {
    pub context: Option<Condition>,
    /// In the order of their texts.
    pub mappings: Mappings,
}

/// An entry, and what each table says of it.
#[derive(Debug, Clone)]
pub struct JointRow {
    pub entry: Entry,
    pub by_table: SmallVec<[Option<CompiledRow>; 2]>,
    /// In characters.
    pub length: usize,
    /// The longest other entry that this one starts with.
    prefix: Option<RowId>,
}

pub struct Lexicon {
    /// In the order of their entries.
    rows: Vec<JointRow>,
    by_first: FxHashMap<char, Range<RowId>>,
    letters: OnceLock<Letters>,
}

impl CompiledRow {
    pub fn new(table: &CompiledTable, row: &Row) -> Self {
        Self { context: table.context(&row.valid), mappings: table.mappings(row) }
    }

    /// With only the mappings that `keeps` takes.
    pub fn with_mappings(&self, keeps: impl Fn(&Mapping) -> bool) -> Self {
        Self { context: self.context, mappings: kept(&self.mappings, keeps) }
    }

    /// The mappings whose texts start with `c`, or with `None` those whose texts are empty.
    pub fn mappings_starting_with(&self, c: Option<char>) -> &[Mapping] {
        let first = |mapping: &Mapping| mapping.text.chars().next();
        let rest = &self.mappings[self.mappings.partition_point(|mapping| first(mapping) < c)..];
        &rest[..rest.partition_point(|mapping| first(mapping) == c)]
    }
}

impl JointRow {
    pub fn new(entry: Entry, by_table: SmallVec<[Option<CompiledRow>; 2]>) -> Self {
        Self { length: entry.chars().count(), entry, by_table, prefix: None }
    }

    /// The mappings of all tables.
    pub fn mappings(&self) -> impl Iterator<Item = &Mapping> {
        self.by_table.iter().flatten().flat_map(|row| row.mappings.iter())
    }

    /// The contexts of the entry in all tables.
    pub fn contexts(&self) -> impl Iterator<Item = Condition> {
        self.by_table.iter().flatten().filter_map(|row| row.context)
    }

    /// Whether all tables have the entry, under the same context.
    pub fn stands_alike(&self) -> bool {
        let context = |row: &Option<CompiledRow>| row.as_ref().map(|row| row.context);
        self.by_table.iter().all(|row| context(row) == context(&self.by_table[0]))
    }
}

impl Index<RowId> for Lexicon {
    type Output = JointRow;

    fn index(&self, id: RowId) -> &JointRow {
        &self.rows[id as usize]
    }
}

impl Lexicon {
    /// Every entry of the tables but the empty one, whose mappings are not applied.
    pub fn of_tables(tables: &[CompiledTable]) -> Self {
        Self::of_entries(tables, |_| true)
    }

    /// Only the entries that `keeps` takes.
    pub fn of_entries(tables: &[CompiledTable], keeps: impl Fn(&str) -> bool) -> Self {
        let all = tables.iter().flat_map(|table| table.table.rows()).map(|row| row.entry());
        let mut entries = Vec::from_iter(all.filter(|entry| !entry.is_empty() && keeps(entry)));
        entries.sort();
        entries.dedup();
        let joint_row = |entry: &&str| {
            let compiled = |table: &CompiledTable| Some(CompiledRow::new(table, table.table.row(entry)?));
            let mut row = JointRow::new((*entry).into(), tables.iter().map(compiled).collect());
            // Tables that are compared agree on most rows.
            if let [Some(first), Some(second), ..] = &mut row.by_table[..]
                && first == second
            {
                second.clone_from(first);
            }
            row
        };
        Self::new(entries.par_iter().with_min_len(2048).map(joint_row).collect())
    }

    /// `rows` must be in the order of their entries, and none of those empty.
    pub fn new(mut rows: Vec<JointRow>) -> Self {
        let mut by_first: FxHashMap<char, Range<RowId>> = FxHashMap::default();
        by_first.reserve(rows.len());
        for id in 0..rows.len() as RowId {
            let entry = &rows[id as usize].entry;
            let Some(first) = entry.chars().next() else { continue };
            let range = by_first.entry(first).or_insert(id..id);
            let prefix = range.clone().rev().find(|&other| entry.starts_with(rows[other as usize].entry.as_str()));
            range.end = id + 1;
            rows[id as usize].prefix = prefix;
        }
        Self { rows, by_first, letters: OnceLock::new() }
    }

    pub fn rows(&self) -> &[JointRow] {
        &self.rows
    }

    /// The entries must stay as they are.
    pub fn rows_mut(&mut self) -> &mut [JointRow] {
        self.letters.take();
        &mut self.rows
    }

    /// The entries that start with `c`, in order.
    pub fn starting_with(&self, c: char) -> Range<RowId> {
        self.by_first.get(&c).cloned().unwrap_or(0..0)
    }

    /// The entry that is `c` alone.
    pub fn single(&self, c: char) -> Option<RowId> {
        self.starting_with(c).next().filter(|&id| self[id].length == 1)
    }

    /// The first entry that is not before `text` in order, among those with the same first character.
    fn first_from(&self, text: &str) -> Range<RowId> {
        let range = text.chars().next().map_or(0..0, |c| self.starting_with(c));
        let rows = &self.rows[range.start as usize..range.end as usize];
        range.start + rows.partition_point(|row| row.entry.as_str() < text) as RowId..range.end
    }

    pub fn find(&self, entry: &str) -> Option<RowId> {
        self.first_from(entry).next().filter(|&id| self[id].entry == entry)
    }

    /// Whether a longer entry starts with `text`.
    pub fn has_extension_of(&self, text: &str) -> bool {
        let mut later = self.first_from(text).map(|id| &self[id].entry);
        later.find(|entry| *entry != text).is_some_and(|entry| entry.starts_with(text))
    }

    /// The longest entry that `text` starts with.
    pub fn longest_in(&self, text: &str) -> Option<RowId> {
        self.starting_with(text.chars().next()?).rev().find(|&id| text.starts_with(self[id].entry.as_str()))
    }

    /// `longest`, and the entries that it starts with, longest first.
    pub fn with_prefixes(&self, longest: Option<RowId>) -> impl Iterator<Item = RowId> {
        std::iter::successors(longest, |&id| self[id].prefix)
    }

    /// The rows of the entries that stand anywhere in `text`.
    pub fn rows_within<'a>(&'a self, text: &'a str) -> impl Iterator<Item = &'a JointRow> {
        text.char_indices().flat_map(|(at, _)| self.with_prefixes(self.longest_in(&text[at..]))).map(|id| &self[id])
    }

    /// The characters that stand in an entry of several.
    pub fn chars_in_sequences(&self) -> FxHashSet<char> {
        self.rows.iter().filter(|row| row.length > 1).flat_map(|row| row.entry.chars()).collect()
    }

    /// The characters of all entries and variants.
    pub fn letters(&self) -> &Letters {
        self.letters.get_or_init(|| {
            let texts =
                self.rows.iter().flat_map(|row| row.mappings().map(|mapping| &mapping.text).chain([&row.entry]));
            texts.flat_map(|text| text.chars()).collect()
        })
    }
}
