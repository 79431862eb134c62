//! The parts of a line: its markup, its body and its comment.

use std::ops::Range;

use crate::format::Token;
use crate::text::is_blank;

const HASHES: [char; 2] = ['#', '＃'];

fn trimmed(line: &str, range: Range<usize>) -> Range<usize> {
    let end = range.start + line[range.clone()].trim_end_matches(is_blank).len();
    end - line[range.start..end].trim_start_matches(is_blank).len()..end
}

fn is_html_tag(inside: &str) -> bool {
    const TAGS: [&str; 18] = [
        "!doctype", "html", "head", "meta", "title", "body", "pre", "code", "div", "span", "p", "br", "h1", "h2",
        "link", "tt", "main", "?xml",
    ];
    let name = inside.trim_start_matches('/').split([' ', '/']).next().unwrap_or_default();
    TAGS.iter().any(|tag| tag.eq_ignore_ascii_case(name))
}

/// The line without the blanks and HTML tags around it.
pub fn content_of(line: &str) -> Range<usize> {
    let mut range = trimmed(line, 0..line.len());
    while let Some((inside, _)) = line[range.clone()].strip_prefix('<').and_then(|rest| rest.split_once('>')) {
        if !is_html_tag(inside) {
            break;
        }
        let rest = &line[range.start + inside.len() + 2..range.end];
        let is_caption = ["title", "h1", "h2"].iter().any(|tag| inside.eq_ignore_ascii_case(tag));
        let caption = if is_caption { rest.find('<').unwrap_or(0) } else { 0 };
        range = trimmed(line, range.end - rest.len() + caption..range.end);
    }
    while let Some((rest, inside)) = line[range.clone()].strip_suffix('>').and_then(|rest| rest.rsplit_once('<')) {
        if !is_html_tag(inside) || !inside.starts_with('/') && !inside.starts_with("br") {
            break;
        }
        range = trimmed(line, range.start..range.start + rest.len());
    }
    range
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

/// The text of a line that is only a comment.
pub fn comment_of(line: &str) -> Option<&str> {
    let (body, comment) = parts_of(line);
    comment.filter(|_| body.is_empty()).map(|range| &line[range])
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
