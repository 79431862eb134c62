//! The selected rows. They are known by their entries, and so stay selected through edits and filters.

use std::collections::BTreeSet;

use super::grid::{Grid, Item};
use crate::model::table::{Entry, Table};

#[derive(Default)]
pub struct Selection {
    pub entries: BTreeSet<Entry>,
    /// Where the mouse was pressed, and what was selected then.
    drag_start: Option<(usize, BTreeSet<Entry>)>,
}

impl Selection {
    /// Adds the rows at both positions of the grid, and those between.
    pub fn add_between(&mut self, grid: &Grid, table: &Table, [one, other]: [usize; 2]) {
        let items = grid.items.iter().take(one.max(other).saturating_add(1)).skip(one.min(other));
        let entry = |item: &Item| {
            if let Item::Row(index) = item { Some(table.rows()[*index].valid.text.clone()) } else { None }
        };
        let mut added = BTreeSet::from_iter(items.filter_map(entry));
        // Making a set at once is far quicker than adding to one.
        if added.len() > self.entries.len() {
            std::mem::swap(&mut added, &mut self.entries);
        }
        self.entries.extend(added);
    }

    pub fn toggle(&mut self, entry: &str) {
        if !self.entries.remove(entry) {
            self.entries.insert(entry.into());
        }
    }

    pub fn start_drag(&mut self, position: usize) {
        self.drag_start = Some((position, self.entries.clone()));
    }

    /// Dragging back over rows lets them go again.
    pub fn drag_to(&mut self, grid: &Grid, table: &Table, position: usize) {
        let Some((start, earlier)) = self.drag_start.clone() else { return };
        self.entries = earlier;
        if start != position {
            self.add_between(grid, table, [start, position]);
        }
    }
}
