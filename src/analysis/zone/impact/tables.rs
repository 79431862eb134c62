//! The tables of a zone, and what a list of registrations calls them.

use rustc_hash::FxHashMap;

use super::registrations::Registrations;
use crate::engine::version::Version;
use crate::error::Error;
use crate::model::unicode::display::{counted, excerpt};

pub struct TableVersions {
    /// Its path, its language and its tags, the most exact first.
    pub names: Vec<String>,
    /// `None` without a baseline, or if the table is new.
    pub old: Option<Version>,
    /// `None` if only the baseline has it.
    pub new: Option<Version>,
}

/// What a cell under the heading Table stands for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Assigned {
    /// Any of the tables at these places.
    Among(Vec<usize>),
    /// A table of the zone that was not asked about, or that cannot be read.
    Elsewhere,
    Unknown,
}

pub struct TableFinder<'a> {
    registrations: &'a Registrations,
    by_cell: FxHashMap<&'a str, Assigned>,
}

impl<'a> TableFinder<'a> {
    /// `elsewhere` are the names of the zone's other tables.
    pub fn new(registrations: &'a Registrations, tables: &[TableVersions], elsewhere: &[String]) -> Self {
        let assigned = |cell: &str| {
            let is_meant = |name: &String| name.eq_ignore_ascii_case(cell.strip_prefix("./").unwrap_or(cell));
            let tag = crate::model::unicode::language::Tag::guess(cell).map(|tag| tag.designator());
            let by_name = Vec::from_iter((0..tables.len()).filter(|&place| tables[place].names.iter().any(is_meant)));
            let by_tag =
                (0..tables.len()).filter(|&place| tag.as_ref().is_some_and(|tag| tables[place].names.contains(tag)));
            match if by_name.is_empty() { by_tag.collect() } else { by_name } {
                _ if cell.is_empty() => Assigned::Among((0..tables.len()).collect()),
                places if !places.is_empty() => Assigned::Among(places),
                _ if elsewhere.iter().any(is_meant) => Assigned::Elsewhere,
                _ => Assigned::Unknown,
            }
        };
        let mut by_cell = FxHashMap::default();
        for cell in (0..registrations.count()).map(|index| registrations.table(index)) {
            by_cell.entry(cell).or_insert_with(|| assigned(cell));
        }
        Self { registrations, by_cell }
    }

    pub fn of(&self, index: usize) -> &Assigned {
        &self.by_cell[self.registrations.table(index)]
    }

    pub fn having(&self, wanted: Assigned) -> impl Iterator<Item = usize> {
        let count =
            if self.by_cell.values().any(|assigned| *assigned == wanted) { self.registrations.count() } else { 0 };
        (0..count).filter(move |&index| *self.of(index) == wanted)
    }

    /// Names the first row whose table the zone does not have.
    pub fn unknown(&self) -> Option<Error> {
        let (first, count) = (self.having(Assigned::Unknown).next()?, self.having(Assigned::Unknown).count());
        let (table, names) = (excerpt(self.registrations.table(first), 60), counted(count, "name"));
        Some(self.registrations.error_at(
            first,
            &format!("the zone has no table \"{table}\"; {names} of unknown tables could not be judged"),
        ))
    }
}
