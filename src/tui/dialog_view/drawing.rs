//! Drawing a dialog as a box that fits what it holds, or as a screen.

use ratatui::layout::{Margin, Rect};

use super::DialogView;
use crate::model::unicode::display::grouped;
use crate::project::authoring::Flaw;
use crate::tui::canvas::{Canvas, Hit, after, first, split_top};
use crate::tui::text::Text;
use crate::tui::theme::Role;

/// From this width on, a screen shows the details beside its list.
const SIDE_BY_SIDE: u16 = 120;

impl DialogView {
    fn keys(&self) -> Text {
        let hints = [
            (!self.content.choices.is_empty(), "Enter", "choose"),
            (self.content.choices.len() > 1, "↑↓", "move"),
            (self.fields.len() > 1, "Tab", "next field"),
            (true, "Esc", "close"),
        ];
        let shown = hints.into_iter().filter(|hint| hint.0);
        let mut text = shown.fold(Text::default(), |text, (_, key, what)| {
            text.and(Role::Key, key).and(Role::Dim, format!(" {what}")).and(Role::Text, "  ")
        });
        text.pieces.pop();
        text
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        canvas.drawn = Default::default();
        match &self.editor {
            Some(editor) => editor.draw(
                canvas,
                area,
                Text::of(Role::Strong, &self.dialog.title),
                self.error.as_ref().map(Text::error),
            ),
            None if self.is_screen() => self.draw_screen(canvas, area),
            None => self.draw_box(canvas, area),
        }
    }

    fn draw_choices(&self, canvas: &mut Canvas, area: Rect) {
        for (row, index) in area.rows().zip(self.choice.window(self.content.choices.len(), area.height)) {
            let choice = &self.content.choices[index];
            canvas.item(row, choice.line.clone(), index == self.choice.position, Hit::Choice(index));
            if let Some(letter) = choice.letters.get(..1).filter(|_| self.fields.is_empty()) {
                canvas.right(row, &Text::of(Role::Key, format!(" {letter} ")));
            }
        }
    }

    /// Whether a line under the field in focus is kept for completions and mistakes.
    fn has_aid(&self) -> bool {
        !self.dialog.vocabularies.is_empty()
    }

    /// The completions, or else what is wrong, with a caret under its place if that is in this field.
    fn aid(&self, area: Rect) -> Text {
        if !self.completions.is_empty() {
            return Text::of(Role::Key, "Tab ")
                .and(Role::Dim, self.completions.iter().take(30).cloned().collect::<Vec<_>>().join("  "));
        }
        let Some(Flaw { field, mistake }) = &self.content.flaw else { return Text::default() };
        let (label, input) = &self.fields[*field];
        let (value, role) = (input.value(), if input.value().is_empty() { Role::Dim } else { Role::Warning });
        if *field != self.focus {
            return Text::of(role, format!("{label}: {}", mistake.message));
        }
        // The text was judged without the spaces around it.
        let at = value.floor_char_boundary(mistake.at + value.len() - value.trim_start().len());
        let start = crate::tui::canvas::shown_before_cursor(input, area).start;
        let column = Text::plain(&value[start.min(at)..at]).width().min(usize::from(area.width) - 1);
        let message = Text::of(role, &mistake.message);
        match column.checked_sub(message.width() + 1) {
            Some(blank) => Text::plain(" ".repeat(blank)).then(message).and(role, " ^"),
            None => Text::plain(" ".repeat(column)).and(role, "^ ").then(message),
        }
    }

    fn draw_fields(&self, canvas: &mut Canvas, area: Rect) {
        let label_width = self.fields.iter().map(|(label, _)| Text::plain(label).width()).max().unwrap_or(0).min(24);
        let mut rows = area.rows();
        for (index, (label, input)) in self.fields.iter().enumerate() {
            let Some(row) = rows.next() else { return };
            canvas.line(row, &Text::of(if index == self.focus { Role::Strong } else { Role::Dim }, label));
            canvas.input(after(row, label_width + 2), input, index == self.focus);
            canvas.on_click(row, Hit::Field(index));
            if let Some(below) = (index == self.focus && self.has_aid()).then(|| rows.next()).flatten() {
                canvas.line(after(below, label_width + 2), &self.aid(after(below, label_width + 2)));
            }
        }
    }

    fn draw_screen(&self, canvas: &mut Canvas, area: Rect) {
        let (width, height, count) = (usize::from(area.width), usize::from(area.height), self.content.choices.len());
        let wrapped = |lines: &mut dyn Iterator<Item = Text>, area: Rect| {
            Vec::from_iter(lines.flat_map(|line| line.wrapped(usize::from(area.width) - 4)))
        };
        let is_beside = area.width >= SIDE_BY_SIDE && !self.details.is_empty();
        let list = if is_beside { first(area, width / 2) } else { area };
        let above = wrapped(&mut self.error.iter().map(Text::error).chain(self.content.lines.iter().cloned()), list);
        let (list, details) = match (is_beside, self.details.is_empty()) {
            (true, _) => (list, after(area, width / 2)),
            (false, true) => (list, Rect::default()),
            (false, false) if height < 14 => (list, Rect::default()),
            (false, false) => {
                split_top(area, (above.len() + count + 2).min(height / 2 + above.len() / 2).min(height - 7))
            }
        };
        let place = if count > 0 {
            format!("  {} of {}", grouped(self.choice.position + 1), grouped(count))
        } else {
            String::new()
        };
        let inside =
            canvas.frame(list, Text::of(Role::Strong, &self.dialog.title).and(Role::Dim, place), Text::default(), true);
        let (top, rest) = split_top(inside, above.len().min(usize::from(inside.height).saturating_sub(count.min(3))));
        canvas.paragraph(after(top, 1), &above);
        self.draw_choices(canvas, rest);
        if !details.is_empty() {
            let lines = wrapped(&mut self.details.iter().cloned(), details);
            let window = self.text.page(lines.len(), details.height - 2);
            let note = (window.len() < lines.len()).then(|| {
                Text::of(Role::Key, "← →")
                    .and(Role::Dim, format!(" {}–{} of {}", window.start + 1, window.end, lines.len()))
            });
            let inside = canvas.frame(details, Text::default(), note.unwrap_or_default(), false);
            canvas.paragraph(after(inside, 1), &lines[window]);
        }
    }

    fn draw_box(&self, canvas: &mut Canvas, screen: Rect) {
        let width = if self.dialog.fills_screen || screen.width < 112 { screen.width } else { 104 };
        let error = self.error.iter().map(Text::error);
        let wrap = |line: Text| line.wrapped(usize::from(width) - 4);
        let above: Vec<Text> = error.chain(self.content.lines.iter().cloned()).flat_map(wrap).collect();
        let below: Vec<Text> = self.details.iter().cloned().flat_map(wrap).collect();
        let gap = |is_needed: bool| usize::from(is_needed);
        let (choices, lines) = (self.content.choices.len(), above.len() + below.len());
        let fields = self.fields.len() + gap(self.has_aid()) + gap(!self.fields.is_empty() && choices + lines > 0);
        let gaps = gap(!above.is_empty() && choices > 0) + gap(!below.is_empty());
        let margin = if self.dialog.fills_screen { 0 } else { screen.height.saturating_sub(22) / 6 };
        let room = usize::from(screen.height - margin - 2).saturating_sub(fields + gaps);
        let choice_rows = choices.min(room.saturating_sub(lines).max(room / 3).max(1));
        let text_rows = lines.min(room.saturating_sub(choice_rows));
        let height =
            if self.dialog.fills_screen { screen.height } else { (fields + gaps + choice_rows + text_rows + 2) as u16 };

        // What the current choice would do stands under the choices, unless the text has to scroll.
        let window = self.text.page(lines, text_rows as u16);
        let scrolls =
            (text_rows < lines).then(|| format!("  PgUp PgDn {}–{} of {lines}", window.start + 1, window.end));
        let note = self.keys().and(Role::Dim, scrolls.unwrap_or_default());
        let area = Rect { x: screen.x + (screen.width - width) / 2, y: screen.y + margin, width, height };
        let inside = canvas.frame(area.intersection(screen), Text::of(Role::Strong, &self.dialog.title), note, true);
        let (field_area, rest) = split_top(inside.inner(Margin::new(1, 0)), fields);
        self.draw_fields(canvas, field_area);
        let shown_above = &above[window.start.min(above.len())..window.end.min(above.len())];
        let shown_below = &below[window.start.saturating_sub(above.len())..window.end.saturating_sub(above.len())];
        let (above_area, rest) = split_top(rest, shown_above.len() + gap(!above.is_empty()));
        let (choice_area, rest) = split_top(rest, choice_rows);
        canvas.paragraph(above_area, shown_above);
        canvas.paragraph(split_top(rest, 1).1, shown_below);
        self.draw_choices(canvas, choice_area);
    }
}
