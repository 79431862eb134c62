//! The parts of a line: its body and its comment.

use std::borrow::Cow;
use std::ops::Range;

use crate::format::Token;
use crate::model::text::is_blank;

/// A blank of one byte that is no space.
pub const FILLER: char = '\u{1A}';
const HASHES: [char; 2] = ['#', '＃'];

fn trimmed(line: &str, range: Range<usize>) -> Range<usize> {
    let end = range.start + line[range.clone()].trim_end_matches(is_blank).len();
    end - line[range.start..end].trim_start_matches(is_blank).len()..end
}

/// The line without the blanks around it.
pub fn content_of(line: &str) -> Range<usize> {
    trimmed(line, 0..line.len())
}

/// `text` without the filler that keeps the offsets of a web page.
pub fn unpadded(text: &str) -> Cow<'_, str> {
    if text.contains(FILLER) { text.replace(FILLER, "").into() } else { text.into() }
}

/// The content before any comment, and the comment's text after its hash signs.
pub fn parts_of(line: &str) -> (Range<usize>, Option<Range<usize>>) {
    let content = content_of(line);
    let text = &line[content.clone()];
    let hash = if text.is_ascii() { memchr::memchr(b'#', text.as_bytes()) } else { text.find(HASHES) };
    let Some(hash) = hash else { return (content, None) };
    let comment = content.end - text[hash..].trim_start_matches(HASHES).len()..content.end;
    (trimmed(line, content.start..content.start + hash), Some(trimmed(line, comment)))
}

pub fn body_of(line: &str) -> Range<usize> {
    parts_of(line).0
}

pub fn starts_with_word(text: &str, word: &str) -> bool {
    let (Some(start), Some(rest)) = (text.get(..word.len()), text.get(word.len()..)) else { return false };
    start.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_alphabetic)
}

/// The stretches of one line of source that deserve a colour.
pub fn highlight(line: &str) -> Vec<(Range<usize>, Token)> {
    let (body, comment) = parts_of(line);
    let mut tokens: Vec<(Range<usize>, Token)> = Vec::new();
    if let Some(keyword) = ["Reference", "Version"].iter().find(|word| starts_with_word(&line[body.clone()], word)) {
        tokens.push((body.start..body.start + keyword.len(), Token::Keyword));
    } else {
        let mut cites = false;
        for (at, c) in line[body.clone()].char_indices().map(|(at, c)| (at + body.start, c)) {
            cites |= c == '(';
            let token = if cites {
                Some(Token::Citation)
            } else {
                (c.is_ascii_alphanumeric() || c == '+').then_some(Token::CodePoint)
            };
            tokens.extend(token.map(|token| (at..at + c.len_utf8(), token)));
            cites &= c != ')';
        }
    }
    tokens.extend(comment.map(|_| (body.end..line.len(), Token::Comment)));
    tokens
}
