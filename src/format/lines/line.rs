//! Telling what one line is: a row, a Reference or Version line, a comment, or something broken.

use std::ops::Range;

use super::departure::{Departure, Departures};
use super::dialect::Dialect;
use super::{header, row};
use crate::format::{Format, Problem, ProblemKind, Token};
use crate::limits;
use crate::table::{Reference, Row, Version};
use crate::text::{Span, is_blank, narrow};

#[derive(Debug, Clone)]
pub enum Note {
    Reference {
        reference: Reference,
        is_comment: bool,
    },
    Version(Version),
    Problem(Problem),
    /// Text that is nothing like a row: a title if it stands above the rows, else this problem.
    Prose(Problem),
    /// What copying from a web page or an RFC brings along.
    Furniture(&'static str),
}

#[derive(Default)]
pub struct Line {
    pub row: Option<Row>,
    pub departures: Departures,
    pub notes: Vec<Note>,
}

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

/// Whether text could be a row gone wrong, and so must never pass for a title.
fn resembles_row(body: &str) -> bool {
    let text: String = body.chars().map(narrow).collect::<String>().to_lowercase();
    let mut words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let starts_as_code = words
        .next()
        .is_none_or(|first| first.starts_with(|c: char| c.is_ascii_digit()) || first.chars().count() == 1)
        || text.bytes().take_while(u8::is_ascii_hexdigit).count() >= 4 && text.contains(|c: char| c.is_ascii_digit());
    let is_heading = ["code", "valid", "char", "variant", "prefer"].iter().any(|word| text.contains(word));
    let has_code_point = text.split("u+").skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_hexdigit()));
    starts_as_code || has_code_point || text.contains([';', '|']) && !is_heading
}

fn furniture(body: &str) -> Option<&'static str> {
    let ends_in_number = |text: &str| text.ends_with(|c: char| c.is_ascii_digit());
    let is_footer = body.strip_suffix(']').is_some_and(ends_in_number) && body.contains("  [Page ");
    let is_header =
        (body.starts_with("RFC ") || body.starts_with("Internet-Draft")) && body.contains("  ") && ends_in_number(body);
    (is_footer && !resembles_row(body) || is_header).then_some("this page break of an RFC")
}

pub fn read(line: &str, dialect: Dialect) -> Line {
    let (body, comment) = parts_of(line);
    let mut read = Line::default();
    let text = &line[body.clone()];
    let is_header_line = |word| starts_with_word(text, word);
    if text.is_empty() {
        if let Some(comment) = comment {
            if let Some(mut reference) = header::reference_in(&line[comment.clone()]) {
                reference.span = reference.span.after(comment.start);
                read.notes.push(Note::Reference { reference, is_comment: true });
                read.departures.add_if(dialect != Dialect::Bars, Departure::CommentReference);
            }
        } else if line.contains('<') {
            read.notes.push(Note::Furniture("this HTML markup"));
        }
    } else if text.len() > limits::LINE_BYTES {
        let message = format!("the line is longer than the limit of {} KiB", limits::LINE_BYTES >> 10);
        read.notes.push(Note::Problem(Problem::new(ProblemKind::Syntax, Span::at(body.start), message).skipping()));
    } else if is_header_line("Reference") || is_header_line("Version") {
        read.departures.add_if(dialect == Dialect::Bars, Departure::HeaderLine);
        header::read_line(line, body, &mut read);
    } else {
        match row::scan(line, dialect) {
            Ok(scanned) => {
                read.notes.extend(scanned.repair.map(Note::Problem));
                (read.row, read.departures) = (Some(scanned.row), scanned.departures);
            }
            Err(problem) => read.notes.push(match furniture(text) {
                Some(what) => Note::Furniture(what),
                None if resembles_row(text) => Note::Problem(*problem),
                None => Note::Prose(*problem),
            }),
        }
    }
    read
}

/// The stretches of one line of source that deserve a colour.
pub fn highlight(line: &str, format: Format) -> Vec<(Range<usize>, Token)> {
    if format == Format::Lgr {
        return crate::format::lgr::highlight(line);
    }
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
