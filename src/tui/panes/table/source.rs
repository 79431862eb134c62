//! The source view: the same document as lines of text.

use ratatui::layout::Rect;

use super::state::TablePane;
use crate::format::Token;
use crate::model::unicode::display::{describe, glyphs};
use crate::project::workspace::OpenFile;
use crate::tui::canvas::{Canvas, Hit, after};
use crate::tui::panes::{Context, Cursor};
use crate::tui::text::{Text, badge};
use crate::tui::theme::Role;

/// More bytes of a line than these are never on screen.
const VISIBLE_BYTES: usize = 1_000;

/// A line in its colours with its problems underlined, from the character `shift` on.
pub fn highlighted(file: &OpenFile, number: usize, shift: usize) -> Text {
    let source = file.document().source();
    let (line, start) = (source.line(number), source.line_start(number));
    let from = line.char_indices().nth(shift).map_or(line.len(), |(at, _)| at);
    let line = &line[..line.floor_char_boundary(from + VISIBLE_BYTES)];
    let mut paints = vec![(Role::Text, false); line.len() + 1];
    for (range, token) in file.document().highlight(line) {
        let role = match token {
            Token::CodePoint => Role::Code,
            Token::Citation => Role::Citation,
            Token::Keyword => Role::Keyword,
            Token::Comment => Role::Comment,
        };
        paints[range].fill((role, false));
    }
    let mut diagnostics: Vec<_> = file.diagnostics_in(source.line_span(number)).iter().take(200).collect();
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
fn note(file: &OpenFile, cursor: Cursor) -> Text {
    let worst = file.diagnostics_in(cursor.span).iter().rev().max_by_key(|diagnostic| diagnostic.severity);
    match (worst.filter(|diagnostic| diagnostic.severity > crate::Severity::Info), cursor.row) {
        (Some(diagnostic), _) => {
            let (sign, role) = badge(diagnostic.severity);
            Text::of(role, format!("{sign} {}", diagnostic.violation.message))
        }
        (None, Some(row)) => {
            let variants = glyphs(file.table().other_variants(row).map(|mention| &mention.text));
            let variants = if variants.is_empty() { variants } else { format!("  variants {variants}") };
            Text::of(Role::Strong, describe(row.entry())).and(Role::Dim, variants)
        }
        (None, None) => Text::default(),
    }
}

pub fn draw(canvas: &mut Canvas, area: Rect, pane: &TablePane, context: Context) {
    let Context { file, cursor, has_focus, .. } = context;
    let source = file.document().source();
    let title = Text::of(Role::Strong, "Source")
        .and(Role::Dim, format!("  {}, {}", file.document().format().title(), file.document().storage.name()));
    let inside = canvas.frame(area, title, note(file, cursor), has_focus);
    let digits = source.line_count().to_string().len().max(4);
    for (row, number) in inside.rows().zip(pane.lines.list.window(source.line_count(), inside.height)) {
        let (sign, role) = file.worst_in(source.line_span(number)).map_or((" ", Role::Text), badge);
        let gutter = Text::of(role, sign).and(Role::Dim, format!("{:>digits$}  ", number + 1));
        let (width, is_current) = (gutter.width() + 2, number == pane.lines.list.position);
        canvas.item(row, gutter.then(highlighted(file, number, pane.lines.shift)), is_current, Hit::Item(number));
        if let Some(typing) = pane.typing.as_ref().filter(|_| is_current) {
            canvas.input(after(row, width), &typing.input, true);
            // The line keeps its colours and marks while it is typed, as long as it fits.
            let text = highlighted(file, number, 0);
            if text.width() + width + 3 < row.width.into() && source.line(number) == typing.input.value() {
                canvas.clear(after(row, width), Role::Bar);
                canvas.line(after(row, width), &text);
            }
        }
    }
}
