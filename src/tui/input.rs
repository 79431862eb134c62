//! Where a key, a paste or a click goes: to the job, the dialog, the cell being edited, or the table of actions.

use crossterm::event::{Event, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::action::Action;
use super::app::App;
use super::canvas::Hit;
use super::dialogs;
use super::panes::Pane;
use super::text::Text;
use super::theme::Role;
use crate::error::Result;

const WHEEL_STEPS: usize = 3;

impl App {
    pub fn handle(&mut self, event: Event) {
        let action = event.as_key_event().and_then(|key| self.keymap.action(key));
        match &event {
            Event::Key(key) if key.kind == KeyEventKind::Release => return,
            Event::Key(_) | Event::Paste(_) => {}
            Event::Mouse(mouse)
                if self.job.is_none() && !matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Up(_)) => {}
            _ => return,
        }
        if self.has_quit {
            return;
        } else if self.job.as_ref().is_some_and(|job| job.is_shown()) && action == Some(Action::Cancel) {
            return self.cancel_job();
        } else if self.job.is_some() {
            return self.typed_ahead.push(event);
        }
        self.message = None;
        if let Err(error) = self.route(&event, action) {
            self.fail(&error);
        }
        self.update_review();
    }

    fn route(&mut self, event: &Event, action: Option<Action>) -> Result<()> {
        if let Event::Mouse(mouse) = event {
            return self.mouse(*mouse);
        } else if !self.dialogs.is_empty() {
            return self.dialog_event(event, action);
        } else if self.tab().editing.is_some() {
            return self.editing_event(event, action);
        }
        // What an input method or a non-Latin keyboard sends is no command, but it has an obvious use.
        let is_text = |key: &crossterm::event::KeyEvent| (key.modifiers - KeyModifiers::SHIFT).is_empty();
        let typed = event.as_key_event().filter(is_text).and_then(|key| key.code.as_char());
        let is_in_preview = matches!(self.pane, Pane::Samples | Pane::Package);
        match (action, typed, event) {
            (Some(action), ..) => return self.perform(action),
            _ if self.review.is_some() => {}
            (_, Some(c), _) if is_in_preview => dialogs::labels::try_label(self, &c.to_string()),
            (_, Some(c), _) if !c.is_ascii() => dialogs::finding::find(self, &c.to_string()),
            (.., Event::Paste(text)) if is_in_preview => dialogs::labels::try_label(self, text),
            (.., Event::Paste(text)) if self.tab().shows_source => self.tab_mut().paste_lines(text),
            (.., Event::Paste(text)) => dialogs::adding::add(self, text),
            _ => {}
        }
        Ok(())
    }

    fn commit(&mut self) -> Result<()> {
        if let Some(warning) = self.tab_mut().commit_typing()? {
            self.message = Some(Text::of(Role::Warning, format!("▲ {warning}")));
        }
        Ok(())
    }

    /// Any action that is not about the typing itself commits it first.
    fn editing_event(&mut self, event: &Event, action: Option<Action>) -> Result<()> {
        if self.tab_mut().type_event(event) {
            return Ok(());
        }
        match action {
            None => {}
            Some(Action::Cancel | Action::Undo) => self.tab_mut().cancel_typing(),
            Some(Action::AddByName) => self.perform(Action::AddByName)?,
            Some(Action::Edit) => self.commit()?,
            Some(Action::NextPane) if !self.tab().shows_source => {
                self.commit()?;
                self.tab_mut().grid.entry = usize::MAX;
                self.perform(Action::Right)?;
            }
            Some(action) => {
                // Typing that cannot be used must not stand in the way of quitting.
                if action == Action::Quit && self.commit().is_err() {
                    self.tab_mut().cancel_typing();
                }
                self.commit()?;
                self.perform(action)?;
            }
        }
        Ok(())
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Result<()> {
        let mut hits =
            self.hits.iter().rev().filter(|(area, _)| area.contains((mouse.column, mouse.row).into())).map(|own| own.1);
        let (top, pane) =
            (hits.clone().next(), hits.find_map(|hit| if let Hit::Pane(pane) = hit { Some(pane) } else { None }));
        let wheel = match mouse.kind {
            MouseEventKind::ScrollUp => Some(Action::Up),
            MouseEventKind::ScrollDown => Some(Action::Down),
            MouseEventKind::Down(MouseButton::Left) => None,
            _ => return Ok(()),
        };
        if !self.dialogs.is_empty() {
            wheel.into_iter().for_each(|action| self.step_dialog(action));
            top.filter(|_| wheel.is_none()).into_iter().for_each(|hit| self.click_dialog(hit));
            return Ok(());
        }
        let (was_editing, had_focus) = (self.tab().editing.is_some(), pane == Some(self.pane));
        if was_editing && top == Some(Hit::Action(Action::Cancel)) {
            self.tab_mut().cancel_typing();
        }
        self.commit()?;
        self.pane = pane.unwrap_or(self.pane);
        match (wheel, top) {
            (Some(action), _) => (0..WHEEL_STEPS).try_for_each(|_| self.perform(action)),
            (_, Some(Hit::Action(Action::Edit | Action::Cancel))) if was_editing => Ok(()),
            (_, Some(hit)) => self.click(hit, had_focus && !was_editing),
            (None, None) => Ok(()),
        }
    }

    /// A click on what the cursor is already on opens it, if `may_open`.
    fn click(&mut self, hit: Hit, may_open: bool) -> Result<()> {
        let tab = &mut self.tabs[self.current];
        let place =
            |tab: &super::Tab| (tab.grid.rows.position, tab.grid.column, tab.grid.entry, tab.source.lines.position);
        let before = place(tab);
        match hit {
            Hit::Cell(position, column, entry) => tab.point_at(position, column, entry),
            Hit::Item(Pane::Table, line) => tab.source.lines.place(line, tab.opened.document.source().line_count()),
            Hit::Item(Pane::Problems, position) => tab.go_to_problem(position),
            Hit::Item(Pane::Samples, position) => self.samples.list.position = position,
            Hit::Item(Pane::Package, row) => self.package.point_at(row),
            Hit::Change(position) => self.review.iter_mut().for_each(|review| review.point_at(position)),
            Hit::Tab(index) => self.switch_to(index),
            Hit::Action(action) => self.perform(action)?,
            Hit::Pane(_) | Hit::Field(_) | Hit::Choice(_) => {}
        }
        if matches!(hit, Hit::Cell(..) | Hit::Item(Pane::Table, _)) {
            self.tab_mut().follow_cursor();
            if may_open && place(self.tab()) == before {
                self.perform(Action::Edit)?;
            }
        }
        Ok(())
    }
}
