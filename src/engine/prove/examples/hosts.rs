//! The first short label that holds an entry and passes a test.

use std::sync::OnceLock;

use super::neighbours::Neighbours;
use crate::model::table::{Row, Table};

/// The neighbours are worked out only once an entry needs them.
pub struct Hosts<'t> {
    table: &'t Table,
    neighbours: OnceLock<Neighbours<'t>>,
}

impl<'t> Hosts<'t> {
    pub fn new(table: &'t Table) -> Self {
        Self { table, neighbours: OnceLock::new() }
    }

    /// What `test` makes of the first label that it takes. The entry alone is tried first.
    pub fn find<T>(&self, entry: &str, mut test: impl FnMut(&str) -> Option<T>) -> Option<T> {
        test(entry).or_else(|| {
            let neighbours = self.neighbours.get_or_init(|| Neighbours::new(self.table, |_| false));
            neighbours.labels(entry).iter().filter(|label| label.contains(entry)).find_map(|label| test(label))
        })
    }

    /// Whether any label passes. Where it need not be the shortest, one between two letters often spares the neighbours.
    pub fn any(&self, entry: &str, mut passes: impl FnMut(&str) -> bool) -> bool {
        let letter = self.table.repertoire().map(Row::entry).find(|entry| entry.starts_with(char::is_alphabetic));
        letter.is_some_and(|letter| passes(&[letter, entry, letter].concat()))
            || self.find(entry, |label| passes(label).then_some(())).is_some()
    }
}
