//! Drawing on the screen's cells, and remembering what a click on them means.

use std::ops::Range;
use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use ratatui::widgets::{Block, BorderType, Widget};
use ratatui_image::protocol::Protocol;
use tui_input::Input;

use super::action::Action;
use super::focus::PaneId;
use super::text::{Text, char_width};
use super::theme::{Role, Theme};
use crate::model::unicode::display::isolated;
use crate::model::unicode::properties::is_right_to_left;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hit {
    Pane(PaneId),
    /// A position in the list of the pane below.
    Item(usize),
    /// A position in the grid, a column, and an entry of that cell.
    Cell(usize, usize, usize),
    Action(Action),
    Tab(usize),
    Change(usize),
    Field(usize),
    Choice(usize),
}

pub type Pictures = Vec<(Rect, Arc<Protocol>)>;

/// What a frame leaves behind besides its cells.
#[derive(Default)]
pub struct Drawn {
    pub cursor: Option<Position>,
    /// Later ones lie on top.
    pub hits: Vec<(Rect, Hit)>,
    /// What the terminal draws over the cells.
    pub pictures: Pictures,
}

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: &'a Theme,
    pub drawn: Drawn,
}

/// `area` from its column `skipped` on.
pub fn after(area: Rect, skipped: usize) -> Rect {
    let skipped = skipped.min(area.width.into()) as u16;
    Rect { x: area.x + skipped, width: area.width - skipped, ..area }
}

/// The first `width` columns of `area`.
pub fn first(area: Rect, width: usize) -> Rect {
    Rect { width: width.min(area.width.into()) as u16, ..area }
}

/// The first `height` rows of `area`, and the rest.
pub fn split_top(area: Rect, height: usize) -> (Rect, Rect) {
    let height = height.min(area.height.into()) as u16;
    (Rect { height, ..area }, Rect { y: area.y + height, height: area.height - height, ..area })
}

/// The bytes of a field's text from the first that is shown in `area` up to the cursor.
pub fn shown_before_cursor(input: &Input, area: Rect) -> Range<usize> {
    let value = input.value();
    let cursor = value.char_indices().nth(input.cursor()).map_or(value.len(), |(at, _)| at);
    let room = usize::from(area.width).saturating_sub(3);
    let mut start = value[..cursor].char_indices().rev().take(room).last().map_or(cursor, |(at, _)| at);
    while Text::plain(&value[start..cursor]).width() > room {
        start = value.ceil_char_boundary(start + 1);
    }
    start..cursor
}

impl Canvas<'_> {
    pub fn clear(&mut self, area: Rect, role: Role) {
        let style = self.theme.style(Role::Text).patch(self.theme.style(role));
        for row in area.rows() {
            // A wide character just outside would reach into the area.
            let before = row.x.checked_sub(1).and_then(|x| self.buffer.cell_mut((x, row.y)));
            if let Some(cell) = before.filter(|cell| cell.symbol().chars().any(|c| char_width(c) == 2)) {
                cell.set_symbol(" ");
            }
            for position in row.positions() {
                if let Some(cell) = self.buffer.cell_mut(position) {
                    cell.reset();
                    cell.set_style(style);
                }
            }
        }
    }

    pub fn on_click(&mut self, area: Rect, hit: Hit) {
        self.drawn.hits.push((area, hit));
    }

    fn put(&mut self, x: u16, y: u16, symbol: &str, style: Style) {
        if let Some(cell) = self.buffer.cell_mut((x, y)) {
            cell.set_symbol(symbol).set_style(style);
        }
    }

    /// Draws on the first row of `area`, and returns the columns used. What does not fit ends in an ellipsis.
    pub fn line(&mut self, area: Rect, text: &Text) -> usize {
        if area.is_empty() {
            return 0;
        }
        let room = usize::from(area.width) - usize::from(text.width() > area.width.into());
        let mut used = 0;
        for (index, piece) in text.pieces.iter().enumerate() {
            let underline = if piece.is_underlined { Modifier::UNDERLINED } else { Modifier::empty() };
            // Ordinary text takes the colours of what it is drawn on.
            let style = if piece.role == Role::Text { Style::new() } else { self.theme.style(piece.role) };
            let style = style.add_modifier(underline);
            let mut widths = piece.text.char_indices().scan(used, |end, (at, c)| {
                *end += char_width(c);
                Some((at, *end))
            });
            let cut = widths.find(|(_, end)| *end > room).map(|(at, _)| at);
            let fitting = &piece.text[..cut.unwrap_or(piece.text.len())];
            let guarded = fitting.chars().any(is_right_to_left).then(|| isolated(fitting));
            let mut rest = guarded.as_deref().unwrap_or(fitting);
            // A word whose letters differ in style stays one run.
            if text.pieces.get(index + 1).is_some_and(|next| next.text.starts_with(is_right_to_left)) {
                rest = rest.trim_end_matches('\u{200E}');
            }
            while let Some(base) = rest.chars().next() {
                let next = rest[base.len_utf8()..].trim_start_matches(|c| char_width(c) == 0);
                let x = area.x + used as u16;
                self.put(x, area.y, &rest[..rest.len() - next.len()], style);
                if char_width(base) == 2 {
                    self.put(x + 1, area.y, " ", style);
                }
                (used, rest) = (used + char_width(base), next);
            }
            if cut.is_some() {
                self.put(area.x + used as u16, area.y, "…", style);
                return used + 1;
            }
        }
        used
    }

    /// Draws against the right edge of `area`, and returns what is left of it.
    pub fn right(&mut self, area: Rect, text: &Text) -> Rect {
        let left = usize::from(area.width).saturating_sub(text.width());
        self.line(after(area, left), text);
        first(area, left)
    }

    /// Wrapped lines, as many as fit.
    pub fn paragraph(&mut self, area: Rect, lines: &[Text]) {
        for (row, line) in area.rows().zip(lines.iter().flat_map(|line| line.wrapped(area.width.into()))) {
            self.line(row, &line);
        }
    }

    /// One item of a list, with a pointer if it is the current one.
    pub fn item(&mut self, row: Rect, text: Text, is_current: bool, hit: Hit) {
        if is_current {
            self.clear(row, Role::Line);
        }
        self.line(row, &Text::of(Role::Focus, if is_current { "▸ " } else { "  " }).then(text));
        self.on_click(row, hit);
    }

    /// A box with a title above and a note below. Returns its inside. The box in focus has heavy lines.
    pub fn frame(&mut self, area: Rect, title: Text, note: Text, has_focus: bool) -> Rect {
        let (role, kind) =
            if has_focus { (Role::Focus, BorderType::Thick) } else { (Role::Border, BorderType::Rounded) };
        let block = Block::bordered().border_type(kind).border_style(self.theme.style(role));
        let inside = block.inner(area);
        self.clear(area, Role::Text);
        block.render(area, self.buffer);
        for (y, text) in [(area.y, title), (area.bottom().saturating_sub(1), note)] {
            if text.width() > 0 {
                let text = Text::plain(" ").then(text).and(Role::Text, " ");
                let place = first(Rect { y, height: 1, ..inside }, text.width());
                self.clear(place, Role::Text);
                self.line(place, &text);
            }
        }
        inside
    }

    /// Text being typed. The terminal's own cursor goes there, since an input method draws its candidates at it.
    pub fn input(&mut self, area: Rect, input: &Input, has_focus: bool) {
        let (value, Range { start, end: cursor }) =
            (input.value(), if has_focus { shown_before_cursor(input, area) } else { 0..0 });
        self.clear(area, Role::Bar);
        self.line(area, &Text::plain(&value[start..]).underlined(has_focus));
        if has_focus {
            self.drawn.cursor = Some(after(area, Text::plain(&value[start..cursor]).width()).as_position());
        }
    }
}
