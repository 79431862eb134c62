//! XML as text: finding tags and attributes in it, escaping, and parsing within limits.

use std::ops::Range;

use crate::error::Error;
use crate::format::{Problem, ProblemKind, Token};
use crate::limits;
use crate::model::text::encoding::{self, Encoding};
use crate::model::text::{Source, Span, TextEdit, is_blank};

const MOST_ATTRIBUTES: usize = 64;

pub fn is_xml(text: &str) -> bool {
    text.trim_start_matches(is_blank).starts_with('<')
}

/// Whether `text` is XML other than a web page.
pub fn is_lgr(text: &str) -> bool {
    let text = text.trim_start_matches(is_blank);
    if !is_xml(text) {
        return false;
    }
    let root = element_tags(text).next().map(|tag| &text[tag]);
    let name = root.map(|tag| name_of(tag).rsplit(':').next().unwrap_or_default());
    name == Some("lgr") || (text.starts_with("<?xml") || text.starts_with("<!DOCTYPE lgr")) && name != Some("html")
}

pub fn name_of(tag: &str) -> &str {
    let name = tag.trim_start_matches(['<', '/']);
    &name[..name.find([' ', '\t', '\r', '\n', '/', '>']).unwrap_or(name.len())]
}

/// Every tag, comment and CDATA section. One that is never closed runs to the end.
pub fn tags(text: &str) -> impl Iterator<Item = Range<usize>> {
    let bytes = text.as_bytes();
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + memchr::memchr(b'<', &bytes[at..])?;
        let closer = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")]
            .into_iter()
            .filter(|_| matches!(bytes.get(start + 1), Some(b'!' | b'?')))
            .find(|(opener, _)| text[start..].starts_with(opener));
        let end = || {
            if let Some((opener, closer)) = closer {
                return Some(start + opener.len() + text[start + opener.len()..].find(closer)? + closer.len());
            }
            let mut at = start;
            loop {
                at += memchr::memchr3(b'>', b'"', b'\'', &bytes[at..])? + 1;
                match bytes[at - 1] {
                    b'>' => return Some(at),
                    quote => at += memchr::memchr(quote, &bytes[at..])? + 1,
                }
            }
        };
        at = end().unwrap_or(text.len());
        Some(start..at)
    })
}

/// The tags of elements alone, the root's first.
pub fn element_tags(text: &str) -> impl Iterator<Item = Range<usize>> {
    tags(text).filter(|tag| !text[tag.start + 1..].starts_with(['!', '?']))
}

/// The attributes of a start tag: each with the space before it, its name, and its value inside the quotes.
fn attributes(tag: &str) -> impl Iterator<Item = (Range<usize>, &str, Range<usize>)> {
    let mut at = tag.find(char::is_whitespace).unwrap_or(tag.len());
    std::iter::from_fn(move || {
        let open = at + tag[at..].find(['"', '\''])?;
        let close = open + 1 + tag[open + 1..].find(&tag[open..=open])?;
        let name = tag[at..open].trim_end().trim_end_matches('=').trim();
        Some((std::mem::replace(&mut at, close + 1)..close + 1, name, open + 1..close))
    })
}

/// An edit within `tag` that sets an attribute, or with `None` removes it.
pub fn set_attribute(tag: &str, name: &str, value: Option<&str>) -> TextEdit {
    let end = tag.trim_end_matches('>').trim_end_matches('/').trim_end().len();
    match (attributes(tag).find(|(_, written, _)| *written == name), value) {
        (Some((_, _, inside)), Some(value)) => TextEdit::new(inside, escape(value).replace('\'', "&apos;")),
        (Some((whole, ..)), None) => TextEdit::new(whole, ""),
        (None, Some(value)) => TextEdit::insert(end, format!(" {name}=\"{}\"", escape(value))),
        (None, None) => TextEdit::insert(end, ""),
    }
}

/// `text` as XML content or as an attribute value in double quotes. What XML cannot hold becomes U+FFFD.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\t' | '\n' => escaped.push(c),
            '\0'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}' => escaped.push('\u{FFFD}'),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// Parses without entities or external resources, and without letting depth exhaust the stack.
pub fn parse(text: &str) -> Result<roxmltree::Document<'_>, Box<Problem>> {
    let refuse = |at: usize, message: String| {
        Box::new(Problem::new(ProblemKind::Syntax, at..text.ceil_char_boundary(at + 1), message).skipping())
    };
    let mut depth = 0usize;
    for range in tags(text) {
        let tag = &text[range.clone()];
        if tag.starts_with("<!DOCTYPE") {
            return Err(refuse(
                range.start,
                "a DOCTYPE is not read: it can expand entities and name other files".into(),
            ));
        } else if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with("<!") && !tag.starts_with("<?") {
            if depth >= limits::NESTING {
                return Err(refuse(
                    range.start,
                    format!("elements are nested deeper than the limit of {}", limits::NESTING),
                ));
            } else if tag.len() > 5 * MOST_ATTRIBUTES && attributes(tag).nth(MOST_ATTRIBUTES).is_some() {
                return Err(refuse(
                    range.start,
                    format!("the element has more than the limit of {MOST_ATTRIBUTES} attributes"),
                ));
            }
            depth += usize::from(!tag.ends_with("/>"));
        }
    }
    let options = roxmltree::ParsingOptions { nodes_limit: 2 * limits::MENTIONS as u32, ..Default::default() };
    roxmltree::Document::parse_with_options(text, options).map_err(|error| {
        use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
        let position = error.pos();
        // The parser counts only LF as a line break.
        let line_start: usize = text.split_inclusive('\n').take(position.row as usize - 1).map(str::len).sum();
        let mut at =
            line_start + text[line_start..].chars().take(position.col as usize - 1).map(char::len_utf8).sum::<usize>();
        if matches!(error, NoRootNode | UnclosedRootNode | UnexpectedEndOfStream) {
            at = text.trim_end().char_indices().next_back().map_or(0, |(at, _)| at);
        }
        let cause = error.to_string().replace(&format!(" at {position}"), "");
        refuse(at, format!("the XML is not well-formed: {}", crate::model::unicode::display::excerpt(&cause, 200)))
    })
}

pub fn parse_or_fail(source: &Source) -> crate::error::Result<roxmltree::Document<'_>> {
    parse(source.text())
        .map_err(|problem| Error::new(format!("line {}: {}", source.position(problem.span.start()).0, problem.message)))
}

/// The span of an element's start tag.
pub fn start_tag(text: &str, element: Range<usize>) -> Span {
    Span::from(tags(&text[element.clone()]).next().unwrap_or(0..0)).after(element.start)
}

pub const NAMESPACE: &str = "urn:ietf:params:xml:ns:lgr-1.0";

/// The encoding in the XML declaration.
pub fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = bytes.strip_prefix(b"<?xml")?;
    let declaration = std::str::from_utf8(start[..start.len().min(200)].split(|&byte| byte == b'>').next()?).ok()?;
    let name = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // A declaration that could be read as ASCII is not in UTF-16.
    encoding::named(name).ok().filter(|encoding| encoding.is_ascii_compatible())
}

pub fn comment_ranges(text: &str) -> Vec<Range<usize>> {
    tags(text).filter(|tag| text[tag.clone()].starts_with("<!--")).collect()
}

/// The edit that moves a ruleset from the namespace of the drafts, or from none, into that of RFC 7940.
pub fn to_standard_namespace(text: &str) -> Option<TextEdit> {
    let root = element_tags(text).next()?;
    let tag = &text[root.clone()];
    let attribute = name_of(tag).split_once(':').map_or("xmlns".into(), |(prefix, _)| format!("xmlns:{prefix}"));
    let edit = set_attribute(tag, &attribute, Some(NAMESPACE));
    (!tag.contains(NAMESPACE)).then(|| TextEdit { span: edit.span.after(root.start), ..edit })
}

pub fn highlight(line: &str) -> Vec<(Range<usize>, Token)> {
    let mut tokens = Vec::new();
    for range in tags(line) {
        let tag = &line[range.clone()];
        if tag.starts_with("<!") {
            tokens.push((range, Token::Comment));
            continue;
        }
        tokens.push((range.start..range.start + tag.find(char::is_whitespace).unwrap_or(tag.len()), Token::Keyword));
        for (_, name, value) in attributes(tag) {
            let token = match name {
                "comment" => Token::Comment,
                "ref" => Token::Citation,
                _ => Token::CodePoint,
            };
            tokens.push((range.start + value.start..range.start + value.end, token));
        }
    }
    tokens
}

/// The comments, the `meta` element and the `rules` element, in order. Within `rows`, only comments are looked for.
pub fn stretches_without_rows(text: &str, rows: Range<usize>) -> Vec<Range<usize>> {
    let bytes = text.as_bytes();
    let tags_in =
        |range: Range<usize>| memchr::memchr_iter(b'<', &bytes[range.clone()]).map(move |at| range.start + at);
    let comments = memchr::memmem::find_iter(&bytes[rows.clone()], "<!--").map(|at| rows.start + at);
    let (mut stretches, mut done) = (Vec::new(), 0);
    for start in tags_in(0..rows.start).chain(comments).chain(tags_in(rows.end..text.len())) {
        if start < done {
            continue;
        }
        let rest = &text[start + 1..];
        let name = rest.split(|c: char| c.is_whitespace() || c == '>').next().unwrap_or_default();
        let end = match name.rsplit(':').next() {
            _ if name.starts_with("!--") => "-->".to_owned(),
            Some("meta" | "rules") => format!("</{name}"),
            _ => continue,
        };
        done = memchr::memmem::find(rest.as_bytes(), end.as_bytes()).map_or(start + 1, |length| start + 1 + length);
        stretches.push(start..done);
    }
    stretches
}
