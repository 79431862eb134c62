//! What keys, pastes and clicks do in the table.

use ratatui::layout::Rect;

use super::filter::Filter;
use super::grid::Item;
use super::state::TablePane;
use super::{grid_view, source};
use crate::error::{Error, Result, bail};
use crate::model::table::{Change, Column};
use crate::model::unicode::display::{counted, glyph, glyphs};
use crate::project::workspace::{Edit, OpenFile};
use crate::tui::action::Action;
use crate::tui::canvas::{Canvas, Hit};
use crate::tui::panes::{Context, Cursor, Pane, PaneRequest, Place, Pointer};
use crate::tui::wording::Part;

/// The movement that a selecting action makes.
fn movement_of(action: Action) -> Option<Action> {
    Some(match action {
        Action::SelectUp => Action::Up,
        Action::SelectDown => Action::Down,
        Action::SelectPageUp => Action::PageUp,
        Action::SelectPageDown => Action::PageDown,
        Action::SelectToFirst => Action::First,
        Action::SelectToLast => Action::Last,
        _ => return None,
    })
}

fn delete_line(file: &OpenFile, line: usize) -> PaneRequest {
    PaneRequest::Edit(
        Edit::Source(vec![file.document().source().remove_line(line)]),
        format!("Deleted line {}", line + 1),
    )
}

fn follow(file: &OpenFile, cursor: Cursor) -> Result<PaneRequest> {
    let (mention, row) = cursor.mention.zip(cursor.row).ok_or_else(|| Error::new("the cursor is on no character"))?;
    let entry = mention.text.as_str();
    let first_variant = || row.links().map(|link| link.text.as_str()).find(|text| *text != entry);
    let target = if entry == row.entry() { first_variant() } else { Some(entry) };
    let target = target.ok_or_else(|| Error::new(format!("{} has no variants", glyph(entry))))?;
    if file.table().row(target).is_none() {
        bail!("{} has no row of its own", glyph(target));
    }
    Ok(PaneRequest::Jump(Place::Entry(target.into())))
}

impl TablePane {
    /// Deletes the selected rows, or else what is under the cursor.
    fn delete(&mut self, file: &OpenFile) -> Result<PaneRequest> {
        let (grid, table, selected) = (&self.grid, file.table(), self.selected());
        if self.shows_source {
            return Ok(delete_line(file, self.lines.list.position));
        } else if !selected.is_empty() {
            let changes = selected.iter().map(|entry| Change::RemoveRow(entry.as_str().into())).collect();
            let report = format!("Deleted {}: {}", counted(selected.len(), "row"), glyphs(&selected));
            self.clear_selection();
            return Ok(PaneRequest::Edit(Edit::Changes(changes), report));
        }
        let index = match grid.item() {
            Some(Item::Row(index)) => index,
            Some(Item::Broken(line)) => return Ok(delete_line(file, line)),
            None => bail!("there is no row to delete"),
        };
        let (key, entry) = (table.key_of(index), glyph(table.rows()[index].entry()));
        let (change, report) = match (grid.part(table), grid.mention(table)) {
            (Part::Mentions(Column::Valid), _) => (Change::RemoveRow(key), format!("Deleted the row of {entry}")),
            (Part::Comment, _) => (Change::SetComment(key, String::new()), format!("Deleted the comment of {entry}")),
            (Part::Mentions(column), Some(gone)) => {
                let kept = grid.cell(table).into_iter().filter(|other| !std::ptr::eq(*other, gone)).cloned().collect();
                (Change::SetCell(key, column, kept), format!("Removed {} from {entry}", glyph(&gone.text)))
            }
            (Part::Mentions(_), None) => bail!("this cell is empty"),
        };
        Ok(PaneRequest::Edit(Edit::Changes(vec![change]), report))
    }

    fn copy(&self, Context { file, cursor, .. }: Context) -> Result<PaneRequest> {
        let variant =
            cursor.mention.filter(|mention| mention.column != Column::Valid && self.selection.entries.is_empty());
        Ok(match variant {
            _ if self.shows_source => PaneRequest::Copy(file.document().source().slice(cursor.span).into()),
            Some(variant) => PaneRequest::Copy(variant.text.to_string()),
            None => PaneRequest::CopyRows(self.meant(file)?),
        })
    }

    /// Says whether `action` is one that selects.
    fn select(&mut self, action: Action, Context { file, cursor, .. }: Context) -> bool {
        let (table, from) = (file.table(), self.grid.rows.position);
        if let Some(movement) = movement_of(action) {
            self.grid.step(table, movement);
            self.selection.add_between(&self.grid, table, [from, self.grid.rows.position]);
        } else if action == Action::SelectAll {
            self.selection.add_between(&self.grid, table, [0, usize::MAX]);
        } else if action == Action::Select {
            cursor.row.into_iter().for_each(|row| self.selection.toggle(row.entry()));
            self.grid.step(table, Action::Down);
        } else {
            return false;
        }
        true
    }
}

impl Pane for TablePane {
    fn take(&mut self, action: Action, context: Context) -> Result<Option<PaneRequest>> {
        let file = context.file;
        match action {
            Action::Add if !self.shows_source => return Ok(Some(PaneRequest::AddRows(String::new()))),
            Action::Add => self.start_new_line(file),
            Action::Source => self.switch_view(file),
            Action::Follow => return follow(file, context.cursor).map(Some),
            Action::Back => {
                let entry = self.trail.pop().ok_or_else(|| Error::new("there is no jump to go back from"))?;
                self.go_to(file, &Place::Entry(entry));
            }
            _ if !self.shows_source && self.select(action, context) => {}
            Action::Cancel if !context.has_focus => {}
            _ if !context.has_focus => return Ok(None),
            Action::Edit => self.start_typing(file)?,
            Action::Delete => return self.delete(file).map(Some),
            Action::Copy => return self.copy(context).map(Some),
            Action::Cancel if !self.selection.entries.is_empty() => self.clear_selection(),
            Action::Cancel if self.grid.filter != Filter::All => self.grid.set_filter(file, Filter::All),
            _ if !action.is_movement() => return Ok(None),
            _ if self.shows_source => self.lines.step(file, action),
            _ => self.grid.step(file.table(), action),
        }
        Ok(Some(PaneRequest::TakeFocus))
    }

    fn take_paste(&self, text: &str, context: Context) -> PaneRequest {
        if !self.shows_source {
            return PaneRequest::AddRows(text.into());
        }
        let text = text.trim_end_matches(['\r', '\n']).replace('\0', "");
        let lines: Vec<String> = crate::model::text::lines(&text).map(String::from).collect();
        let edit = context.file.document().source().insert_lines(self.lines.list.position + 1, &lines);
        PaneRequest::Edit(Edit::Source(vec![edit]), format!("Pasted {}", counted(lines.len(), "line")))
    }

    /// A click on what the cursor is already on opens it.
    fn point(&mut self, hit: Hit, pointer: Pointer, Context { file, .. }: Context) -> PaneRequest {
        let place =
            |pane: &Self| (pane.grid.rows.position, pane.grid.column, pane.grid.entry, pane.lines.list.position);
        let (before, table) = (place(self), file.table());
        match hit {
            Hit::Item(line) => self.lines.go_to(file, line),
            Hit::Cell(position, column, entry) => {
                match pointer {
                    Pointer::ShiftClick => self.selection.add_between(&self.grid, table, [before.0, position]),
                    Pointer::Drag => self.selection.drag_to(&self.grid, table, position),
                    Pointer::Click | Pointer::FirstClick => self.selection.start_drag(position),
                }
                self.grid.point_at(table, position, column, entry);
            }
            _ => return PaneRequest::Nothing,
        }
        let opens = pointer == Pointer::Click && place(self) == before;
        if opens { PaneRequest::Perform(Action::Edit) } else { PaneRequest::Nothing }
    }

    fn hints(&self, context: Context) -> &'static [Action] {
        use Action as A;
        if self.typing.is_some() {
            &[A::Edit, A::Cancel, A::AddByName, A::Save]
        } else if !self.selection.entries.is_empty() {
            &[A::Link, A::Tag, A::Context, A::Cite, A::AddRule, A::Copy, A::Delete, A::Cancel]
        } else if self.grid.filter != Filter::All && !self.shows_source {
            &[A::SelectAll, A::Cancel, A::Edit, A::Sort, A::Filter, A::Fix, A::Save, A::Quit]
        } else if context.file.is_bump_due() {
            &[
                A::Edit,
                A::Fix,
                A::Bump,
                A::Save,
                A::Quit,
                A::Review,
                A::Undo,
                A::Find,
                A::Add,
                A::Link,
                A::Rules,
                A::Source,
                A::NextPane,
            ]
        } else {
            &[
                A::Edit,
                A::Find,
                A::Fix,
                A::Save,
                A::Quit,
                A::Add,
                A::Link,
                A::Rules,
                A::Bump,
                A::Source,
                A::Review,
                A::Words,
                A::Loupe,
                A::Sets,
                A::NextPane,
            ]
        }
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, context: Context) {
        if self.shows_source {
            source::draw(canvas, area, self, context)
        } else {
            grid_view::draw(canvas, area, self, context)
        }
    }
}
