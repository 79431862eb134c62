//! The grid's state: which rows it lists, and the cursor among their characters.

use std::collections::BTreeSet;

use crate::error::{Result, bail};
use crate::format::{Document, Format};
use crate::table::{Change, Column, Entry, Mention, RowKey, Table};
use crate::text::Span;
use crate::tui::action::Action;
use crate::tui::scroll::Scroll;
use crate::tui::tab::Tab;
use crate::unicode::display::{counted, glyph, glyphs};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Row(usize),
    /// A line, from 0, that could not be read.
    Broken(usize),
}

/// A column of the grid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Mentions(Column),
    Comment,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Filter {
    #[default]
    All,
    Problems,
    Variants,
    Changes,
    Citing(Entry),
}

#[derive(Default)]
pub struct Grid {
    pub items: Vec<Item>,
    pub rows: Scroll,
    pub column: usize,
    /// Which entry of the cell.
    pub entry: usize,
    pub filter: Filter,
    pub selected: BTreeSet<Entry>,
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

impl Filter {
    pub fn title(&self) -> String {
        match self {
            Self::All => "all rows".into(),
            Self::Problems => "rows with problems".into(),
            Self::Variants => "rows with variants".into(),
            Self::Changes => "rows added or changed".into(),
            Self::Citing(id) => format!("rows citing reference {id}"),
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
}

pub fn parts(table: &Table) -> Vec<Part> {
    let preferred = (0..table.preferred_columns()).map(Column::Preferred);
    let columns = [Column::Valid].into_iter().chain(preferred).chain([Column::Variants]);
    columns.map(Part::Mentions).chain([Part::Comment]).collect()
}

impl Tab {
    pub fn part(&self) -> Part {
        parts(self.table()).get(self.grid.column).copied().unwrap_or(Part::Comment)
    }

    fn cell(&self) -> Vec<&Mention> {
        let (Some(index), Part::Mentions(column)) = (self.grid.row_index(), self.part()) else { return Vec::new() };
        self.table().rows()[index].cell(column).collect()
    }

    pub fn mention(&self) -> Option<&Mention> {
        let cell = self.cell();
        cell.get(self.grid.entry).or(cell.last()).copied()
    }

    fn passes_filter(&self, index: usize) -> bool {
        let row = &self.table().rows()[index];
        match &self.grid.filter {
            Filter::All => true,
            Filter::Problems => self.worst_in(Item::Row(index).span(self.document())).is_some(),
            Filter::Variants => row.is_linked(),
            Filter::Changes => self.difference(index).is_some(),
            Filter::Citing(id) => row.mentions().any(|mention| mention.cited().any(|cited| cited == id)),
        }
    }

    /// Lists the rows anew, and keeps the cursor on its row.
    pub fn list_rows(&mut self) {
        let (document, table) = (self.document(), self.table());
        let by_key = self.grid.anchor.as_ref().and_then(|(key, _)| table.find(key));
        // The row being typed in stays listed, even while its entry changes.
        let edited = self.editing.as_ref().and_then(|_| by_key.or(self.row_at(self.grid.anchor.as_ref()?.1)));
        let mut items: Vec<Item> = match self.grid.filter {
            Filter::All => (0..table.rows().len()).map(Item::Row).collect(),
            _ => (0..table.rows().len())
                .filter(|&own| Some(own) == edited || self.passes_filter(own))
                .map(Item::Row)
                .collect(),
        };
        if document.format() != Format::Lgr && [Filter::All, Filter::Problems].contains(&self.grid.filter) {
            let broken = document.skipped_lines();
            if !broken.is_empty() {
                items.extend(broken.into_iter().map(|line| Item::Broken(line - 1)));
                items.sort_by_key(|item| {
                    if let Item::Row(index) = item { table.row_start(*index) } else { item.span(document).start() }
                });
            }
        }
        self.grid.items = items;
        let position = by_key.or(edited).and_then(|index| self.position_of(index));
        self.grid.rows.place(position.unwrap_or(self.grid.rows.position), self.grid.items.len());
        if self.editing.is_none() && !self.grid.items.is_empty() {
            self.remember_place();
        }
    }

    fn position_of(&self, index: usize) -> Option<usize> {
        let start = self.table().row_start(index);
        let first = self.grid.items.partition_point(|item| item.span(self.document()).start() < start);
        let same_place = self.grid.items[first..].iter().take_while(|item| item.span(self.document()).start() == start);
        same_place.into_iter().position(|item| *item == Item::Row(index)).map(|further| first + further)
    }

    pub fn remember_place(&mut self) {
        self.grid.anchor =
            self.grid.row_index().map(|index| (self.table().key_of(index), self.table().row_start(index)));
    }

    pub fn set_filter(&mut self, filter: Filter) {
        self.grid.filter = filter;
        self.grid.rows.position = 0;
        self.list_rows();
        self.follow_cursor();
    }

    /// Puts the cursor on a row, lifting a filter that hides it.
    pub fn reveal_row(&mut self, index: usize) {
        if self.position_of(index).is_none() {
            self.set_filter(Filter::All);
        }
        self.point_at(self.position_of(index).unwrap_or(0), 0, 0);
    }

    /// Puts the cursor on what is written at `offset`, and says whether the grid has it.
    pub fn reveal(&mut self, offset: usize) -> bool {
        let Some(index) = self.row_at(offset) else {
            let broken = Item::Broken(self.document().source().line_at(offset));
            let position = self.grid.items.iter().position(|item| *item == broken);
            return position.map(|position| self.point_at(position, 0, 0)).is_some();
        };
        self.reveal_row(index);
        let (row, start) = (self.table().rows()[index].clone(), self.table().row_start(index));
        for (number, part) in parts(self.table()).into_iter().enumerate() {
            let holds = |span: Span| span.after(start).range().contains(&offset);
            let found = match part {
                Part::Mentions(column) => row.cell(column).position(|mention| holds(mention.span)),
                Part::Comment => row.comment.as_ref().filter(|comment| holds(comment.span)).map(|_| 0),
            };
            if let Some(entry) = found {
                (self.grid.column, self.grid.entry) = (number, entry);
            }
        }
        true
    }

    pub fn point_at(&mut self, position: usize, column: usize, entry: usize) {
        self.grid.rows.place(position, self.grid.items.len());
        (self.grid.column, self.grid.entry) = (column, entry);
        self.remember_place();
    }

    /// Left and right go through each entry of a cell before they leave it.
    pub fn move_in_grid(&mut self, action: Action) {
        let last_entry = self.cell().len().saturating_sub(1);
        let (grid, last_column) = (&mut self.grid, parts(self.opened.document.table()).len() - 1);
        match action {
            Action::Left if grid.entry.min(last_entry) > 0 => grid.entry = grid.entry.min(last_entry) - 1,
            Action::Left if grid.column > 0 => {
                (grid.column, grid.entry) = (grid.column.min(last_column) - 1, usize::MAX)
            }
            Action::Right if grid.entry < last_entry => grid.entry += 1,
            Action::Right if grid.column < last_column => (grid.column, grid.entry) = (grid.column + 1, 0),
            _ => _ = grid.rows.step(action, grid.items.len()),
        }
        self.remember_place();
    }

    pub fn select(&mut self, action: Action) {
        let entry_here = |tab: &Self| tab.row().map(|row| row.valid.text.clone());
        let Some(entry) = entry_here(self).filter(|_| !self.shows_source) else { return };
        if !self.grid.selected.insert(entry.clone()) && action == Action::Select {
            self.grid.selected.remove(&entry);
        }
        self.move_in_grid(if action == Action::SelectUp { Action::Up } else { Action::Down });
        self.grid.selected.extend(entry_here(self).filter(|_| action != Action::Select));
    }

    /// Deletes the selected rows, or else what is under the cursor, and says what that was.
    pub fn delete_in_grid(&mut self) -> Result<String> {
        if !self.grid.selected.is_empty() {
            let entries = std::mem::take(&mut self.grid.selected);
            self.change(&entries.iter().map(|entry| Change::RemoveRow(entry.as_str().into())).collect::<Vec<_>>())?;
            return Ok(format!("Deleted {}: {}", counted(entries.len(), "row"), glyphs(&entries)));
        }
        let index = match self.grid.item() {
            Some(Item::Row(index)) => index,
            Some(Item::Broken(line)) => return Ok(self.delete_line(line)),
            None => bail!("there is no row to delete"),
        };
        let (key, own) = (self.table().key_of(index), glyph(self.table().rows()[index].entry()));
        let (change, report) = match (self.part(), self.mention()) {
            (Part::Mentions(Column::Valid), _) => (Change::RemoveRow(key), format!("Deleted the row of {own}")),
            (Part::Comment, _) => (Change::SetComment(key, String::new()), format!("Deleted the comment of {own}")),
            (Part::Mentions(column), Some(gone)) => {
                let kept = self.cell().into_iter().filter(|other| !std::ptr::eq(*other, gone)).cloned().collect();
                (Change::SetCell(key, column, kept), format!("Removed {} from {own}", glyph(&gone.text)))
            }
            (Part::Mentions(_), None) => bail!("this cell is empty"),
        };
        Ok(if self.change(&[change])? { report } else { "This cell is empty".into() })
    }
}
