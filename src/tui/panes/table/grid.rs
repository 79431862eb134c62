//! The grid's state: which rows it lists, and the cursor among their characters.

use super::filter::{Filter, Order};
use crate::format::Document;
use crate::model::table::{Mention, RowKey, Table};
use crate::model::text::Span;
use crate::project::workspace::OpenFile;
use crate::tui::action::Action;
use crate::tui::marks::Marks;
use crate::tui::scroll::Scroll;
use crate::tui::wording::{Part, parts};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Row(usize),
    /// A line, from 0, that could not be read.
    Broken(usize),
}

#[derive(Default)]
pub struct Grid {
    pub items: Vec<Item>,
    pub rows: Scroll,
    pub column: usize,
    /// Which entry of the cell.
    pub entry: usize,
    pub filter: Filter,
    pub order: Order,
    pub marks: Marks,
    /// The cursor's row and its offset, by which it is found again after an edit.
    anchor: Option<(RowKey, usize)>,
}

impl Item {
    pub fn span(self, document: &Document) -> Span {
        match self {
            Self::Row(index) => Span::new(document.table().row_start(index), document.table().row_span(index).end()),
            Self::Broken(line) => document.source().line_span(line),
        }
    }
}

impl Grid {
    pub fn item(&self) -> Option<Item> {
        self.items.get(self.rows.position).copied()
    }

    pub fn row_index(&self) -> Option<usize> {
        if let Some(Item::Row(index)) = self.item() { Some(index) } else { None }
    }

    pub fn part(&self, table: &Table) -> Part {
        parts(table).get(self.column).copied().unwrap_or(Part::Comment)
    }

    pub fn cell<'t>(&self, table: &'t Table) -> Vec<&'t Mention> {
        let (Some(index), Part::Mentions(column)) = (self.row_index(), self.part(table)) else { return Vec::new() };
        table.rows()[index].cell(column).collect()
    }

    pub fn mention<'t>(&self, table: &'t Table) -> Option<&'t Mention> {
        let cell = self.cell(table);
        cell.get(self.entry).or(cell.last()).copied()
    }

    /// Lists the rows anew, and keeps the cursor on its row.
    pub fn list_rows(&mut self, file: &OpenFile, is_typing: bool) {
        let (document, table) = (file.document(), file.table());
        let by_key = self.anchor.as_ref().and_then(|(key, _)| table.find(key));
        // The row being typed in stays listed, even while its entry changes.
        let by_offset = || document.row_at(self.anchor.as_ref()?.1);
        let edited = if is_typing { by_key.or_else(by_offset) } else { None };
        let mut indices = Vec::from_iter(0..table.rows().len());
        if self.filter != Filter::All {
            indices.retain(|&index| Some(index) == edited || self.filter.admits(file, index));
        }
        self.order.sort(table, &mut indices);
        let mut items: Vec<Item> = indices.into_iter().map(Item::Row).collect();
        let shows_broken = document.is_line_based() && [Filter::All, Filter::Problems].contains(&self.filter);
        let broken = if shows_broken { document.skipped_lines() } else { Vec::new() };
        items.extend(broken.iter().map(|line| Item::Broken(line - 1)));
        if !broken.is_empty() && self.order == Order::File {
            items.sort_by_key(|item| match item {
                Item::Row(index) => table.row_start(*index),
                Item::Broken(_) => item.span(document).start(),
            });
        }
        (self.items, self.marks) = (items, Marks::of(table));
        let position = by_key.or(edited).and_then(|index| self.position_of(index));
        self.rows.place(position.unwrap_or(self.rows.position), self.items.len());
        if !is_typing && !self.items.is_empty() {
            self.remember_place(table);
        }
    }

    /// The position of the first item that starts at or after a byte offset.
    pub fn position_from(&self, document: &Document, offset: usize) -> usize {
        let start = |item: &Item| item.span(document).start();
        if self.order == Order::File {
            return self.items.partition_point(|item| start(item) < offset);
        }
        let later = (0..self.items.len()).filter(|&position| start(&self.items[position]) >= offset);
        later.min_by_key(|&position| start(&self.items[position])).unwrap_or(self.items.len())
    }

    fn position_of(&self, index: usize) -> Option<usize> {
        let usual = Some(index).filter(|&index| self.items.get(index) == Some(&Item::Row(index)));
        usual.or_else(|| self.items.iter().position(|item| *item == Item::Row(index)))
    }

    pub fn remember_place(&mut self, table: &Table) {
        self.anchor = self.row_index().map(|index| (table.key_of(index), table.row_start(index)));
    }

    pub fn set_filter(&mut self, file: &OpenFile, filter: Filter) {
        self.filter = filter;
        self.rows.position = 0;
        self.list_rows(file, false);
    }

    /// Puts the cursor on a row, lifting a filter that hides it.
    pub fn reveal_row(&mut self, file: &OpenFile, index: usize) {
        if self.position_of(index).is_none() {
            self.set_filter(file, Filter::All);
        }
        self.point_at(file.table(), self.position_of(index).unwrap_or(0), 0, 0);
    }

    /// Puts the cursor on what is written at `offset`, and says whether the grid has it.
    pub fn reveal(&mut self, file: &OpenFile, offset: usize) -> bool {
        let table = file.table();
        let Some(index) = file.document().row_at(offset) else {
            let broken = Item::Broken(file.document().source().line_at(offset));
            let position = self.items.iter().position(|item| *item == broken);
            return position.map(|position| self.point_at(table, position, 0, 0)).is_some();
        };
        self.reveal_row(file, index);
        let (row, start) = (&table.rows()[index], table.row_start(index));
        for (number, part) in parts(table).into_iter().enumerate() {
            let holds = |span: Span| span.after(start).range().contains(&offset);
            let found = match part {
                Part::Mentions(column) => row.cell(column).position(|mention| holds(mention.span)),
                Part::Comment => row.comment.as_ref().filter(|comment| holds(comment.span)).map(|_| 0),
            };
            if let Some(entry) = found {
                (self.column, self.entry) = (number, entry);
            }
        }
        true
    }

    pub fn point_at(&mut self, table: &Table, position: usize, column: usize, entry: usize) {
        self.rows.place(position, self.items.len());
        (self.column, self.entry) = (column, entry);
        self.remember_place(table);
    }

    /// Left and right go through each entry of a cell before they leave it.
    pub fn step(&mut self, table: &Table, action: Action) {
        let (last_entry, last_column) = (self.cell(table).len().saturating_sub(1), parts(table).len() - 1);
        match action {
            Action::Left if self.entry.min(last_entry) > 0 => self.entry = self.entry.min(last_entry) - 1,
            Action::Left if self.column > 0 => {
                (self.column, self.entry) = (self.column.min(last_column) - 1, usize::MAX)
            }
            Action::Right if self.entry < last_entry => self.entry += 1,
            Action::Right if self.column < last_column => (self.column, self.entry) = (self.column + 1, 0),
            _ => _ = self.rows.step(action, self.items.len()),
        }
        self.remember_place(table);
    }
}
