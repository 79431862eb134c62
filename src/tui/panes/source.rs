//! The source view: the same document as lines of text.

use ratatui::layout::Rect;

use super::Pane;
use crate::format::{Token, highlight};
use crate::tui::action::Action;
use crate::tui::canvas::{Canvas, Hit, after};
use crate::tui::scroll::Scroll;
use crate::tui::tab::Tab;
use crate::tui::text::{Text, badge};
use crate::tui::theme::Role;
use crate::unicode::display::{describe, glyphs};

#[derive(Default)]
pub struct SourceView {
    pub lines: Scroll,
    /// Characters that are scrolled out to the left.
    shift: usize,
}

/// More bytes of a line than these are never on screen.
const VISIBLE_BYTES: usize = 1_000;
const SIDE_STEP: usize = 16;

/// A line in its colours with its problems underlined, from the character `shift` on.
pub fn highlighted(tab: &Tab, number: usize, shift: usize) -> Text {
    let source = tab.document().source();
    let (line, start) = (source.line(number), source.line_start(number));
    let from = line.char_indices().nth(shift).map_or(line.len(), |(at, _)| at);
    let line = &line[..line.floor_char_boundary(from + VISIBLE_BYTES)];
    let mut paints = vec![(Role::Text, false); line.len() + 1];
    for (range, token) in highlight(line, tab.document().format()) {
        let role = match token {
            Token::CodePoint => Role::Code,
            Token::Citation => Role::Citation,
            Token::Keyword => Role::Keyword,
            Token::Comment => Role::Comment,
        };
        paints[range].fill((role, false));
    }
    let mut diagnostics: Vec<_> = tab.diagnostics_in(source.line_span(number)).iter().take(200).collect();
    diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
    for diagnostic in diagnostics {
        let first = (diagnostic.span.start() - start).min(line.len());
        let end = (diagnostic.span.end() - start).min(line.len()).max(first + 1);
        paints[first..end].fill((badge(diagnostic.severity).1, true));
    }
    // What is missing at the end of a line is marked on a space.
    let chars: Vec<(usize, char)> = line.char_indices().skip(shift).chain([(line.len(), ' ')]).collect();
    chars.chunk_by(|one, next| paints[one.0] == paints[next.0]).fold(Text::default(), |text, run| {
        let (role, is_underlined) = paints[run[0].0];
        text.then(Text::of(role, run.iter().map(|(_, c)| c).collect::<String>()).underlined(is_underlined))
    })
}

/// The worst problem of the line, or else what its row says in characters.
fn note(tab: &Tab) -> Text {
    let worst = tab.diagnostics_in(tab.span()).iter().rev().max_by_key(|diagnostic| diagnostic.severity);
    match (worst.filter(|own| own.severity > crate::Severity::Info), tab.row()) {
        (Some(diagnostic), _) => {
            let (sign, role) = badge(diagnostic.severity);
            Text::of(role, format!("{sign} {}", diagnostic.finding.message))
        }
        (None, Some(row)) => {
            let variants = glyphs(tab.table().other_variants(row).map(|mention| &mention.text));
            let variants = if variants.is_empty() { variants } else { format!("  variants {variants}") };
            Text::of(Role::Strong, describe(row.entry())).and(Role::Dim, variants)
        }
        (None, None) => Text::default(),
    }
}

pub fn draw(canvas: &mut Canvas, area: Rect, tab: &Tab, has_focus: bool) {
    let (source, view) = (tab.document().source(), &tab.source);
    let title = Text::of(Role::Strong, "Source")
        .and(Role::Dim, format!("  {}, {}", tab.document().format().title(), tab.document().storage.name()));
    canvas.on_click(area, Hit::Pane(Pane::Table));
    let inside = canvas.frame(area, title, note(tab), has_focus);
    let digits = source.line_count().to_string().len().max(4);
    for (row, number) in inside.rows().zip(view.lines.window(source.line_count(), inside.height)) {
        let (sign, role) = tab.worst_in(source.line_span(number)).map_or((" ", Role::Text), badge);
        let gutter = Text::of(role, sign).and(Role::Dim, format!("{:>digits$}  ", number + 1));
        let (width, is_current) = (gutter.width() + 2, number == view.lines.position);
        canvas.item(row, gutter.then(highlighted(tab, number, view.shift)), is_current, Hit::Item(Pane::Table, number));
        if let Some(editing) = tab.editing.as_ref().filter(|_| is_current) {
            canvas.input(after(row, width), &editing.input, true);
            // The line keeps its colours and marks while it is typed, as long as it fits.
            let text = highlighted(tab, number, 0);
            if text.width() + width + 3 < row.width.into() && source.line(number) == editing.input.value() {
                canvas.clear(after(row, width), Role::Bar);
                canvas.line(after(row, width), &text);
            }
        }
    }
}

impl Tab {
    pub fn move_in_source(&mut self, action: Action) {
        let (source, view) = (self.opened.document.source(), &mut self.source);
        match action {
            Action::Left => view.shift = view.shift.saturating_sub(SIDE_STEP),
            Action::Right if view.shift + SIDE_STEP < source.line(view.lines.position).len() => view.shift += SIDE_STEP,
            _ => _ = view.lines.step(action, source.line_count()),
        }
    }

    /// Switches the view, and stays at the same row or the next one.
    pub fn switch_view(&mut self) {
        let offset = self.offset();
        if !self.shows_source {
            self.source.lines.position = self.document().source().line_at(offset);
        } else if self.grid.item().is_none_or(|item| item.span(self.document()).start() != offset)
            && !self.reveal(offset)
        {
            let next = self.grid.items.partition_point(|item| item.span(self.document()).start() < offset);
            self.point_at(next, 0, 0);
        }
        self.shows_source = !self.shows_source;
    }

    pub fn delete_line(&mut self, line: usize) -> String {
        let is_deleted = self.apply(vec![self.document().source().remove_line(line)]);
        if is_deleted { format!("Deleted line {}", line + 1) } else { "This is the end of the file".into() }
    }

    pub fn paste_lines(&mut self, text: &str) {
        let text = text.trim_end_matches(['\r', '\n']).replace('\0', "");
        let lines: Vec<String> = crate::text::lines(&text).map(String::from).collect();
        self.apply(vec![self.document().source().insert_lines(self.source.lines.position + 1, &lines)]);
    }
}
