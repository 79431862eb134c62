//! The editor for running text. Every key that types is text here, and none is a command.

use crossterm::event::{Event, KeyCode, KeyModifiers};
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::{Modifier, Style};
use ratatui::widgets::Widget;
use ratatui_textarea::{CursorMove, TextArea, WrapMode};

use crate::model::unicode::display::is_invisible;
use crate::tui::action::Action;
use crate::tui::canvas::Canvas;
use crate::tui::request::{Choice, Prose};
use crate::tui::text::Text;
use crate::tui::theme::Role;

pub struct Editor {
    area: TextArea<'static>,
    prose: Prose,
}

impl Editor {
    pub fn new(prose: Prose) -> Self {
        let mut area = TextArea::new(prose.lines.clone());
        area.set_wrap_mode(WrapMode::WordOrGlyph);
        area.set_max_histories(10_000);
        area.set_cursor_style(Style::new());
        area.set_cursor_line_style(Style::new());
        area.set_selection_style(Style::new().add_modifier(Modifier::REVERSED));
        Self { area, prose }
    }

    /// As a table holds them: without blanks around a line, or blank lines around the text.
    fn lines(&self) -> Vec<String> {
        self.area.lines().join("\n").trim().lines().map(|line| line.trim().into()).collect()
    }

    pub fn is_changed(&self) -> bool {
        self.lines().join("\n") != self.prose.lines.join("\n")
    }

    pub fn keeping(&self) -> Choice {
        let (keep, lines) = (self.prose.keep, self.lines());
        Choice::asking(Text::plain("Keep the changes"), move || keep(lines.clone()))
    }

    pub fn scroll(&mut self, action: Action) {
        self.area.move_cursor(if action == Action::Up { CursorMove::Up } else { CursorMove::Down });
    }

    /// Returns the action if it is about the whole dialog.
    pub fn take(&mut self, event: &Event, action: Option<Action>) -> Option<Action> {
        let key = match event {
            Event::Key(key) => *key,
            Event::Paste(text) => {
                self.area.insert_str(text.replace("\r\n", "\n").replace('\r', "\n").replace('\0', ""));
                return None;
            }
            _ => return None,
        };
        let is_text = key.code.as_char().is_some() && (key.modifiers - KeyModifiers::SHIFT).is_empty();
        match (key.code, action.filter(|_| !is_text)) {
            (KeyCode::Esc, _) => return Some(Action::Cancel),
            (_, Some(action @ (Action::Save | Action::Quit | Action::Help))) => return Some(action),
            (_, Some(Action::Undo)) => _ = self.area.undo(),
            (_, Some(Action::Redo)) => _ = self.area.redo(),
            (_, Some(Action::SelectAll)) => self.area.select_all(),
            (_, Some(Action::Paste)) => _ = self.area.paste(),
            (KeyCode::Home, _) if key.modifiers == KeyModifiers::CONTROL => self.area.move_cursor(CursorMove::Top),
            (KeyCode::End, _) if key.modifiers == KeyModifiers::CONTROL => self.area.move_cursor(CursorMove::Bottom),
            _ => _ = self.area.input(key),
        }
        None
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect, title: Text, error: Option<Text>) {
        let hints = [("Ctrl-S", "keep"), ("Esc", "close"), ("Ctrl-Z", "undo"), ("Shift-arrows", "select")];
        let hint =
            |text: Text, (key, what): (&str, &str)| text.and(Role::Key, key).and(Role::Dim, format!(" {what}  "));
        let note = error.unwrap_or_else(|| hints.into_iter().fold(Text::default(), hint));
        let inside = canvas.frame(area, title, note, true).inner(Margin::new(1, 0));
        self.area.render(inside, canvas.buffer);
        // The widget passes on characters that would reorder the screen.
        for position in inside.positions() {
            if let Some(cell) = canvas.buffer.cell_mut(position).filter(|cell| cell.symbol().contains(is_invisible)) {
                let visible = cell.symbol().replace(is_invisible, "");
                cell.set_symbol(if visible.is_empty() { " " } else { &visible });
            }
        }
        let (cursor, (top, _)) = (self.area.screen_cursor(), self.area.scroll_offset());
        let (x, y) = (cursor.col as u16, (cursor.row as u16).saturating_sub(top));
        canvas.drawn.cursor = Some(Position::new(inside.x.saturating_add(x), inside.y.saturating_add(y)));
    }
}
