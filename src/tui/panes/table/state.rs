//! Where the user is in a table, in either of its views.

use super::filter::{Filter, Order};
use super::grid::{Grid, Item};
use super::lines::Lines;
use super::selection::Selection;
use super::typing::Typing;
use crate::error::{Result, bail};
use crate::model::table::{Entry, Row};
use crate::model::text::Span;
use crate::project::workspace::OpenFile;
use crate::tui::marks::Marks;
use crate::tui::panes::{Cursor, Place};
use crate::tui::wording::Part;

#[derive(Default)]
pub struct TablePane {
    pub(super) grid: Grid,
    pub(super) lines: Lines,
    pub(super) selection: Selection,
    pub(super) shows_source: bool,
    /// The rows that jumps started from.
    pub(super) trail: Vec<Entry>,
    pub typing: Option<Typing>,
    /// The reference that the user picked last.
    pub citation: Option<Entry>,
}

impl TablePane {
    pub fn new(file: &OpenFile) -> Self {
        Self { shows_source: file.table().rows().is_empty(), ..Self::default() }
    }

    pub fn shows_source(&self) -> bool {
        self.shows_source
    }

    pub fn marks(&self) -> &Marks {
        &self.grid.marks
    }

    /// The grid's column that has the cursor.
    pub fn part(&self, file: &OpenFile) -> Part {
        self.grid.part(file.table())
    }

    pub fn selected(&self) -> Vec<Entry> {
        self.selection.entries.iter().cloned().collect()
    }

    /// The selected rows, or else the one under the cursor.
    pub fn meant(&self, file: &OpenFile) -> Result<Vec<Entry>> {
        match self.row(file) {
            _ if !self.selection.entries.is_empty() => Ok(self.selected()),
            Some(row) => Ok(vec![row.valid.text.clone()]),
            None => bail!("the cursor is on no row"),
        }
    }

    pub fn clear_selection(&mut self) {
        self.selection = Selection::default();
    }

    /// The row under the cursor, in either view.
    pub fn row_index(&self, file: &OpenFile) -> Option<usize> {
        if self.shows_source { file.document().row_at(self.span(file).start()) } else { self.grid.row_index() }
    }

    pub fn row<'f>(&self, file: &'f OpenFile) -> Option<&'f Row> {
        self.row_index(file).map(|index| &*file.table().rows()[index])
    }

    /// The stretch of text that the cursor's row or line takes up.
    pub fn span(&self, file: &OpenFile) -> Span {
        match self.grid.item().filter(|_| !self.shows_source) {
            Some(item) => item.span(file.document()),
            None => file.document().source().line_span(self.lines.list.position),
        }
    }

    pub fn cursor<'f>(&self, file: &'f OpenFile) -> Cursor<'f> {
        let (row, mention) = (self.row(file), self.grid.mention(file.table()).filter(|_| !self.shows_source));
        Cursor { span: self.span(file), row, mention: mention.or(row.map(|row| &row.valid)) }
    }

    pub fn follow_file(&mut self, file: &OpenFile) {
        match self.typing {
            Some(_) => self.lines.go_to(file, self.lines.list.position),
            None => self.lines.follow_file(file),
        }
        self.grid.list_rows(file, self.typing.is_some());
    }

    /// What the grid cannot show is shown in the source.
    pub fn go_to(&mut self, file: &OpenFile, place: &Place) {
        let (index, column) = match *place {
            Place::Entry(ref entry) => (file.table().index_of(entry), 0),
            Place::Row(index) => (Some(index), 0),
            Place::Cell(index, column) => (Some(index), column),
            Place::Offset(offset) => {
                self.lines.go_to(file, file.document().source().line_at(offset));
                self.shows_source |= !self.grid.reveal(file, offset);
                (None, 0)
            }
        };
        if let Some(index) = index {
            self.lines.go_to(file, file.document().line_of_row(index) - 1);
            self.grid.reveal_row(file, index);
            self.grid.column = column;
        }
    }

    /// Goes to a change that was undone or redone, unless the cursor is on its row.
    pub fn show_change(&mut self, file: &OpenFile, offset: usize) {
        if self.shows_source || file.document().row_at(offset).is_some_and(|row| Some(row) != self.row_index(file)) {
            self.go_to(file, &Place::Offset(offset));
        }
    }

    /// Remembers the present row for a jump back.
    pub fn leave_trail(&mut self, file: &OpenFile) {
        self.trail.extend(self.row(file).map(|row| row.valid.text.clone()));
    }

    pub fn set_filter(&mut self, file: &OpenFile, filter: Filter) {
        self.shows_source = false;
        self.grid.set_filter(file, filter);
    }

    pub fn set_order(&mut self, file: &OpenFile, order: Order) {
        (self.shows_source, self.grid.order) = (false, order);
        self.grid.list_rows(file, false);
    }

    /// Switches between the grid and the source, and stays at the same row or the next one.
    pub(super) fn switch_view(&mut self, file: &OpenFile) {
        let (document, offset) = (file.document(), self.span(file).start());
        if !self.shows_source {
            self.lines.go_to(file, document.source().line_at(offset));
        } else if self.grid.item().is_none_or(|item| item.span(document).start() != offset)
            && !self.grid.reveal(file, offset)
        {
            self.grid.point_at(file.table(), self.grid.position_from(document, offset), 0, 0);
        }
        self.shows_source = !self.shows_source;
    }

    /// Starts typing into what is under the cursor.
    pub(super) fn start_typing(&mut self, file: &OpenFile) -> Result<()> {
        self.typing = Some(match self.grid.item().filter(|_| !self.shows_source) {
            Some(Item::Row(index)) => Typing::in_cell(file, index, self.grid.part(file.table()), self.citation.clone()),
            None if !self.shows_source => bail!("there is no row to edit"),
            _ => Typing::in_line(file, file.document().source().line_at(self.span(file).start()))?,
        });
        Ok(())
    }

    pub(super) fn start_new_line(&mut self, file: &OpenFile) {
        let (typing, line) = Typing::below_line(file, self.lines.list.position);
        (self.typing, self.lines.list.position) = (Some(typing), line);
    }

    /// The cursor stays on the row that was typed in, even if that has another entry now.
    pub fn end_typing(&mut self, file: &OpenFile) {
        self.typing = None;
        self.grid.remember_place(file.table());
    }

    pub fn go_to_next_cell(&mut self, file: &OpenFile) {
        self.grid.entry = usize::MAX;
        self.grid.step(file.table(), crate::tui::action::Action::Right);
    }
}
