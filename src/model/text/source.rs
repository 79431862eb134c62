//! A text with an index of its lines, and the edits that change it.

use std::ops::Range;

/// A range of bytes. Files are far smaller than 4 GiB.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// This span in a text that has `offset` more bytes before it.
    pub fn after(self, offset: usize) -> Self {
        Self::new(self.start() + offset, self.end() + offset)
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

/// The one way in which a document changes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TextEdit {
    pub span: Span,
    pub text: String,
}

impl TextEdit {
    pub fn new(span: impl Into<Span>, text: impl Into<String>) -> Self {
        Self { span: span.into(), text: text.into() }
    }

    pub fn insert(offset: usize, text: impl Into<String>) -> Self {
        Self::new(Span::at(offset), text)
    }

    /// `text` after `edits`. An edit that overlaps an earlier one is left out.
    pub fn apply_all(text: &str, mut edits: Vec<Self>) -> String {
        edits.sort_by_key(|edit| edit.span);
        let mut result = String::with_capacity(text.len());
        let mut done = 0;
        for edit in edits {
            if edit.span.start() >= done {
                result.push_str(&text[done..edit.span.start()]);
                result.push_str(&edit.text);
                done = edit.span.end();
            }
        }
        result + &text[done..]
    }

    /// The smallest single edit that turns `old` into `new`.
    pub fn between(old: &str, new: &str) -> Self {
        let same = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
        let start = old.floor_char_boundary(same);
        let same = old[start..].bytes().rev().zip(new[start..].bytes().rev()).take_while(|(a, b)| a == b).count();
        let end = old.ceil_char_boundary(old.len() - same);
        Self::new(start..end, &new[start..new.len() - (old.len() - end)])
    }
}

/// The lines that an edit replaced.
#[derive(Debug, Clone)]
pub struct LineSplice {
    pub old_lines: Range<usize>,
    pub new_lines: Range<usize>,
    pub old_bytes: Range<usize>,
    pub growth: isize,
}

/// A text whose lines end in LF, CR or CRLF. Lines count from 0 here; the last one has no ending.
#[derive(Debug, Clone)]
pub struct Source {
    text: String,
    line_starts: Vec<usize>,
}

/// The offset after each line ending in `bytes`.
pub fn line_breaks(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let mut at = 0;
    std::iter::from_fn(move || {
        at += memchr::memchr2(b'\n', b'\r', &bytes[at..])?;
        at += if bytes[at..].starts_with(b"\r\n") { 2 } else { 1 };
        Some(at)
    })
}

/// The lines of `text`, without their endings.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    let mut start = 0;
    let ends = line_breaks(text.as_bytes()).chain([text.len()]);
    ends.map(move |end| without_ending(&text[std::mem::replace(&mut start, end)..end]))
}

fn without_ending(line: &str) -> &str {
    let line = line.strip_suffix("\n").unwrap_or(line);
    line.strip_suffix("\r").unwrap_or(line)
}

impl Source {
    pub fn new(text: String) -> Self {
        // Few tables have shorter lines than this.
        let mut line_starts = Vec::with_capacity(text.len() / 24);
        line_starts.extend([0].into_iter().chain(line_breaks(text.as_bytes())));
        Self { text, line_starts }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    pub fn line_start(&self, line: usize) -> usize {
        self.line_starts.get(line).copied().unwrap_or(self.text.len())
    }

    /// A line with its ending.
    pub fn whole_line(&self, line: usize) -> Span {
        Span::new(self.line_start(line), self.line_start(line + 1))
    }

    pub fn line(&self, line: usize) -> &str {
        without_ending(self.slice(self.whole_line(line)))
    }

    pub fn line_span(&self, line: usize) -> Span {
        Span::new(0, self.line(line).len()).after(self.line_start(line))
    }

    pub fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// The line and the column in characters, both from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_at(offset);
        (line + 1, self.text[self.line_start(line)..self.text.floor_char_boundary(offset)].chars().count() + 1)
    }

    /// Like [`Self::position`], but counting on from the previous offset: a ruleset can be one long line.
    pub fn positions(&self) -> impl FnMut(usize) -> (usize, usize) {
        let mut last = (0, (1, 1));
        move |offset| {
            let (from, (line, column)) = last;
            let count = |range: Range<usize>| self.text[range].chars().count();
            let position = match self.line_at(offset) + 1 == line {
                true if offset >= from => (line, column + count(from..offset)),
                true => (line, column - count(offset..from)),
                false => self.position(offset),
            };
            last = (offset, position);
            position
        }
    }

    /// The line ending in use at or just before `line`.
    pub fn line_ending(&self, line: usize) -> &'static str {
        let ended = line.min(self.line_count().saturating_sub(2));
        match &self.slice(self.whole_line(ended))[self.line(ended).len()..] {
            "\r\n" => "\r\n",
            "\r" => "\r",
            _ => "\n",
        }
    }

    /// An edit that puts new lines before `line`, or after the last line if there is none such.
    pub fn insert_lines(&self, line: usize, lines: &[String]) -> TextEdit {
        let ending = self.line_ending(line.saturating_sub(1));
        let offset = self.line_start(line);
        let is_unended = offset > 0 && !self.text[..offset].ends_with(['\n', '\r']);
        let (before, after) = if is_unended { (ending, "") } else { ("", ending) };
        TextEdit::insert(offset, lines.iter().flat_map(|line| [before, line, after]).collect::<String>())
    }

    pub fn remove_line(&self, line: usize) -> TextEdit {
        TextEdit::new(self.whole_line(line), "")
    }

    /// Applies `edit`, and returns the edit that undoes it.
    pub fn apply(&mut self, edit: &TextEdit) -> (TextEdit, LineSplice) {
        // A CR just before the edit can join an LF that the edit brings to it.
        let joins = self.text[..edit.span.start()].ends_with('\r');
        let first = self.line_at(edit.span.start() - usize::from(joins));
        let old_lines = first..self.line_at(edit.span.end()) + 1;
        let old_bytes = self.line_start(first)..self.line_start(old_lines.end);
        let undo = TextEdit::new(Span::new(0, edit.text.len()).after(edit.span.start()), self.slice(edit.span));
        let growth = edit.text.len() as isize - undo.text.len() as isize;
        self.text.replace_range(edit.span.range(), &edit.text);

        let region = &self.text.as_bytes()[old_bytes.start..old_bytes.end.saturating_add_signed(growth)];
        let mut starts: Vec<usize> =
            [0].into_iter().chain(line_breaks(region)).map(|at| at + old_bytes.start).collect();
        if old_lines.end < self.line_count() {
            starts.pop();
        }
        let new_lines = first..first + starts.len();
        self.line_starts.splice(old_lines.clone(), starts);
        for start in &mut self.line_starts[new_lines.end..] {
            *start = start.wrapping_add_signed(growth);
        }
        (undo, LineSplice { old_lines, new_lines, old_bytes, growth })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn every_kind_of_ending_ends_a_line() {
        assert_eq!(lines("a\nb\r\nc\rd").collect::<Vec<_>>(), ["a", "b", "c", "d"]);
        assert_eq!(Source::new("a\r\n團b".into()).position(6), (2, 2));
    }

    proptest! {
        #![proptest_config(crate::engine::testing::seeded(512))]

        #[test]
        fn the_index_follows_edits_and_undo_restores(old in "[a團圓\r\n]{0,9}", new in "[a團圓\r\n]{0,9}") {
            let mut source = Source::new(old.clone());
            let (undo, _) = source.apply(&TextEdit::between(&old, &new));
            prop_assert_eq!(source.text(), &new);
            prop_assert_eq!(&source.line_starts, &Source::new(new).line_starts);
            source.apply(&undo);
            prop_assert_eq!(source.line_starts, Source::new(old).line_starts);
        }
    }
}
