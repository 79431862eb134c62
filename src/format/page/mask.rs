//! A page's text with blanks in place of its markup, so that every byte keeps its offset.

use std::ops::Range;

use super::events::withdrawn;
use super::events::{Event, events, is_block};
use crate::error::{Result, bail};
use crate::format::lines::{FILLER, resembles_row};
use crate::model::text::lies_in;
use crate::model::text::{Source, Span, TextEdit};

#[derive(Debug, Clone)]
pub struct Mask {
    pub source: Source,
    /// The stretches that are no text, in order.
    markup: Vec<Range<usize>>,
    /// The character references, in order.
    references: Vec<Range<usize>>,
    /// The contents of the `<pre>` elements.
    preformatted: Vec<Range<usize>>,
    /// The elements that are hidden or struck out. They are blank here.
    pub withdrawn: Vec<Range<usize>>,
}

/// Blanks with the length and the line breaks of `text`.
fn blanked(text: &str) -> String {
    let blank = |c: char| match c {
        '\n' => "\n",
        '\r' => "\r",
        _ => [" ", "\u{A0}", "\u{2003}", "\u{A0}\u{A0}"][c.len_utf8() - 1],
    };
    text.chars().map(blank).collect()
}

/// The length of the character reference that `text` starts with, and what it stands for.
fn reference_at(text: &str) -> Option<(usize, String)> {
    let name = text[1..].bytes().take(32).take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'#').count();
    let written = &text[..1 + name + usize::from(text[1 + name..].starts_with(';'))];
    match events(written).pop()? {
        (Event::Text(meant), _) if meant != written && meant.len() <= written.len() => {
            Some((written.len(), meant.replace(|c: char| c.is_control(), " ")))
        }
        _ => None,
    }
}

impl Mask {
    pub fn of(page: &str) -> Self {
        let (mut masked, mut markup, mut references, mut preformatted) =
            (String::new(), Vec::new(), Vec::new(), Vec::new());
        let (mut pre_start, withdrawn) = (None, withdrawn(page));
        for (event, range) in events(page).into_iter().chain([(Event::End("pre".into()), page.len()..page.len())]) {
            if matches!(event, Event::Text(_)) && lies_in(&withdrawn, range.start) {
                continue;
            }
            let start = masked.len();
            masked += &blanked(&page[start..range.start]);
            let written = &page[range.clone()];
            let is_text = matches!(event, Event::Text(_));
            markup
                .extend(Some(start..if is_text { range.start } else { range.end }).filter(|hidden| !hidden.is_empty()));
            match event {
                Event::Text(_) => {
                    while let Some(at) = page[masked.len()..range.end].find('&').map(|at| at + masked.len()) {
                        masked += &page[masked.len()..at];
                        let (length, meant) = reference_at(&page[at..range.end]).unwrap_or((1, "&".into()));
                        masked.extend(meant.chars().chain(std::iter::repeat_n(FILLER, length - meant.len())));
                        references.extend((length > 1).then_some(at..at + length));
                    }
                    masked += &page[masked.len()..range.end];
                }
                Event::Start(name) => {
                    masked += &blanked(written);
                    if is_block(&name) && written.ends_with('>') && !page[range.end..].starts_with(['\r', '\n']) {
                        masked.replace_range(range.end - 1.., "\n");
                    }
                    pre_start = pre_start.or((name == "pre").then_some(range.end));
                }
                Event::End(name) => {
                    masked += &blanked(written);
                    if is_block(&name) && written.starts_with('<') {
                        masked.replace_range(range.start..range.start + 1, "\n");
                    }
                    preformatted.extend(pre_start.take_if(|_| name == "pre").map(|start| start..range.start));
                }
            }
        }
        let mut mask = Self { source: Source::new(masked), markup, references, preformatted, withdrawn };
        mask.hide_numbers_outside();
        mask
    }

    /// Beside a `<pre>`, a year or a lone sign in the page's other text is no row.
    fn hide_numbers_outside(&mut self) {
        if self.preformatted.is_empty() {
            return;
        }
        let mut hidden = Vec::new();
        for number in 0..self.source.line_count() {
            let (span, text) =
                (self.source.line_span(number), self.source.line(number).trim_matches(crate::model::text::is_blank));
            let is_row_like = !text.is_empty() && (resembles_row(text) || text.chars().count() == 1);
            if is_row_like && !self.is_preformatted(span.end()) && !text.contains("U+") && !text.contains([';', '|']) {
                hidden.push(TextEdit::new(span, blanked(self.source.slice(span))));
            }
        }
        self.source = Source::new(TextEdit::apply_all(self.source.text(), hidden));
    }

    pub fn preformatted_lines(&self) -> impl Iterator<Item = &str> {
        self.preformatted
            .iter()
            .flat_map(|content| crate::model::text::lines(&self.source.text()[content.clone()]))
            .map(str::trim)
    }

    fn is_preformatted(&self, offset: usize) -> bool {
        let next = self.preformatted.partition_point(|content| content.end < offset);
        self.preformatted.get(next).is_some_and(|content| content.start <= offset)
    }

    /// The edit of `page` that does what `edit` does to the masked text. All markup stays.
    ///
    /// Lines that would stand before the page go to `first_row`.
    pub fn carry_over(&self, page: &str, edit: &TextEdit, first_row: usize) -> Result<TextEdit> {
        let old = self.source.slice(edit.span);
        let is_new_lines = old.is_empty() && edit.text.ends_with(['\r', '\n']);
        let smallest =
            if edit.text.is_empty() { TextEdit::new(0..old.len(), "") } else { TextEdit::between(old, &edit.text) };
        let Range { mut start, mut end } = smallest.span.after(edit.span.start()).range();
        let mut text = smallest.text;
        if is_new_lines && start == 0 {
            (start, end) = (first_row, first_row);
        }
        // A character reference is replaced as a whole.
        let masked = self.source.text();
        if let Some(reference) = around(&self.references, start) {
            text.insert_str(0, &masked[reference.start..start]);
            start = reference.start;
        }
        if let Some(reference) = around(&self.references, end) {
            text += &masked[end..reference.end];
            end = reference.end;
        }
        if let Some(tag) = around(&self.markup, start) {
            if is_new_lines {
                // The line above ends with this tag, so the new lines go before it.
                let lines = text.trim_end_matches(['\r', '\n']);
                (text, end) = (format!("{}{lines}", &text[lines.len()..]), tag.start);
            }
            start = tag.start;
        }
        end = around(&self.markup, end).map_or(end, |tag| tag.end);
        let first = self.markup.partition_point(|tag| tag.start < start);
        let tags: String =
            self.markup[first..].iter().take_while(|tag| tag.end <= end).map(|tag| &page[tag.clone()]).collect();
        if !tags.is_empty() && text.trim().contains(['\r', '\n']) {
            bail!("this would move rows across the page's markup; convert the table to plain text first");
        }
        let mut escaped = text.replace(FILLER, "").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        if !self.is_preformatted(start) {
            let ending = if escaped.contains("\r\n") { "\r\n" } else { "\n" };
            escaped = escaped.replace(ending, &format!("<br>{ending}"));
        }
        Ok(TextEdit::new(Span::new(start, end), escaped + &tags))
    }
}

/// The one of `ranges` that has `offset` strictly inside it.
fn around(ranges: &[Range<usize>], offset: usize) -> Option<&Range<usize>> {
    ranges.get(ranges.partition_point(|range| range.end <= offset)).filter(|range| range.start < offset)
}
