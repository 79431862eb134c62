//! The source view's state. Its cursor stays on its text when lines come or go above it.

use crate::model::table::RowKey;
use crate::project::workspace::OpenFile;
use crate::tui::action::Action;
use crate::tui::scroll::Scroll;

/// Characters by which the view scrolls sideways.
const SIDE_STEP: usize = 16;

#[derive(Default)]
pub struct Lines {
    pub list: Scroll,
    /// Characters that have scrolled out to the left.
    pub shift: usize,
    anchor: Option<Anchor>,
}

/// What the cursor's line is found by after an edit.
struct Anchor {
    /// Its row, and how many lines below the row's first it is.
    row: Option<(RowKey, usize)>,
    text: String,
    lines_below: usize,
}

impl Lines {
    pub fn go_to(&mut self, file: &OpenFile, line: usize) {
        let (document, source) = (file.document(), file.document().source());
        self.list.place(line, source.line_count());
        let line = self.list.position;
        let place = |index: usize| (file.table().key_of(index), (line + 1).saturating_sub(document.line_of_row(index)));
        let text = source.line(line);
        self.anchor = Some(Anchor {
            row: document.row_at(source.line_span(line).start()).map(place),
            text: text[..text.floor_char_boundary(200)].into(),
            lines_below: source.line_count() - line,
        });
    }

    pub fn follow_file(&mut self, file: &OpenFile) {
        let (document, source) = (file.document(), file.document().source());
        let moved = self.anchor.as_ref().and_then(|Anchor { row, text, lines_below }| {
            let by_row =
                row.as_ref().and_then(|(key, below)| Some(document.line_of_row(file.table().find(key)?) - 1 + below));
            let is_same =
                |line: &usize| *line < source.line_count() && !text.is_empty() && source.line(*line).starts_with(text);
            let candidates = [Some(self.list.position), source.line_count().checked_sub(*lines_below)];
            by_row.or_else(|| candidates.into_iter().flatten().filter(|_| row.is_none()).find(is_same))
        });
        self.go_to(file, moved.unwrap_or(self.list.position));
    }

    pub fn step(&mut self, file: &OpenFile, action: Action) {
        let source = file.document().source();
        match action {
            Action::Left => self.shift = self.shift.saturating_sub(SIDE_STEP),
            Action::Right if self.shift + SIDE_STEP < source.line(self.list.position).len() => self.shift += SIDE_STEP,
            _ => _ = self.list.step(action, source.line_count()),
        }
        self.go_to(file, self.list.position);
    }
}
