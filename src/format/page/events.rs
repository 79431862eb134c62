//! A web page as a list of tags and texts, each with its place in the source.

use crate::format::sheet::Look;
use std::ops::Range;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Token, Tokenizer};

pub enum Event {
    Start(String),
    End(String),
    /// With its character references resolved.
    Text(String),
}

/// Elements whose text is no part of what the page says.
pub const FURNITURE: [&str; 10] =
    ["script", "style", "title", "nav", "select", "button", "template", "noscript", "svg", "textarea"];

/// Comments, scripts and menus are left out.
pub fn events(page: &str) -> Vec<(Event, Range<usize>)> {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let (mut name, mut start) = (String::new(), 0);
    let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, span: Span<usize>| {
        match event {
            CallbackEvent::OpenStartTag { name: opened } => (name, start) = (text(opened), span.start),
            CallbackEvent::CloseStartTag { .. } => return Some((Event::Start(name.clone()), start..span.end)),
            CallbackEvent::EndTag { name } => return Some((Event::End(text(name)), span.start..span.end)),
            CallbackEvent::String { value } => return Some((Event::Text(text(value)), span.start..span.end)),
            _ => {}
        }
        None
    });
    emitter.naively_switch_states(true);
    let Ok(all) = Tokenizer::new_with_emitter(page, emitter).collect::<Result<Vec<_>, _>>();

    let (mut kept, mut done) = (Vec::new(), 0);
    // Where each element of furniture starts among the kept events. One that is never closed hides nothing.
    let mut open: Vec<(String, usize)> = Vec::new();
    for (event, range) in all {
        let range = page.floor_char_boundary(range.start).max(done)..page.floor_char_boundary(range.end);
        done = done.max(range.end);
        match &event {
            _ if range.is_empty() => {}
            Event::Start(name) if FURNITURE.contains(&name.as_str()) => open.push((name.clone(), kept.len())),
            Event::End(name) if open.last().is_some_and(|(opened, _)| opened == name) => {
                kept.truncate(open.pop().map_or(0, |(_, first)| first));
            }
            _ => kept.push((event, range)),
        }
    }
    kept
}

/// How an element shows its text, by its name and attributes. Style sheets are not read.
pub fn look_of(name: &str, style: &str, has_hidden: bool) -> Look {
    let style = style.to_ascii_lowercase().replace(' ', "");
    Look {
        is_raised: name == "sup" || style.contains("vertical-align:super"),
        is_struck_out: ["s", "del", "strike"].contains(&name) || style.contains("line-through"),
        is_hidden: has_hidden || style.contains("display:none") || style.contains("visibility:hidden"),
    }
}

/// The outermost elements that are hidden or struck out, in order.
pub fn withdrawn(page: &str) -> Vec<Range<usize>> {
    const EMPTY: [&str; 6] = ["br", "hr", "img", "input", "meta", "link"];
    let mut ranges = Vec::new();
    // The element's name and start, and how many of that name are open.
    let mut open: Option<(String, usize, usize)> = None;
    for (event, range) in events(page) {
        let ends_paragraph = matches!(&event, Event::Start(name) if is_block(name) && name != "br");
        if let Some((_, start, _)) = open.take_if(|(name, ..)| name == "p" && ends_paragraph) {
            ranges.push(start..range.start);
        }
        match (event, &mut open) {
            (Event::Start(name), None)
                if !EMPTY.contains(&name.as_str()) && is_withdrawn(&name, &page[range.clone()]) =>
            {
                open = Some((name, range.start, 1));
            }
            (Event::Start(name), Some((own, _, depth))) if name == *own => *depth += 1,
            (Event::End(name), Some((own, _, depth))) if name == *own => *depth -= 1,
            _ => {}
        }
        ranges.extend(open.take_if(|(.., depth)| *depth == 0).map(|(_, start, _)| start..range.end));
    }
    ranges.extend(open.map(|(_, start, _)| start..page.len()));
    ranges
}

fn is_withdrawn(name: &str, start_tag: &str) -> bool {
    let Some(Token::StartTag(tag)) = Tokenizer::new(start_tag).flatten().next() else { return false };
    let style = tag.attributes.get(&b"style"[..]).map(|value| String::from_utf8_lossy(value)).unwrap_or_default();
    let look = look_of(name, &style, tag.attributes.contains_key(&b"hidden"[..]));
    look.is_hidden || look.is_struck_out
}

/// The comments, the values of attributes, and the scripts, styles and titles, in order.
pub fn unseen_remarks(page: &str) -> Vec<Range<usize>> {
    let mut is_in_code = false;
    let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, span: Span<usize>| {
        match event {
            CallbackEvent::OpenStartTag { name } => is_in_code = matches!(name, b"script" | b"style" | b"title"),
            CallbackEvent::EndTag { .. } => is_in_code = false,
            CallbackEvent::Comment { .. } | CallbackEvent::AttributeValue { .. } => return Some(span.start..span.end),
            CallbackEvent::String { .. } if is_in_code => return Some(span.start..span.end),
            _ => {}
        }
        None
    });
    emitter.naively_switch_states(true);
    Tokenizer::new_with_emitter(page, emitter).flatten().collect()
}

/// The name of the encoding in the first `meta` element that has one.
pub fn declared_charset(page: &[u8]) -> Option<String> {
    Tokenizer::new(page).flatten().find_map(|token| {
        let Token::StartTag(tag) = token else { return None };
        let value = |name: &[u8]| Some(String::from_utf8_lossy(tag.attributes.get(name)?).to_ascii_lowercase());
        let in_content = || Some(value(b"content")?.split_once("charset")?.1.to_owned());
        let written = value(b"charset").or_else(in_content).filter(|_| tag.name == b"meta")?;
        written.split(['=', ' ', ';', '"', '\'']).find(|word| !word.is_empty()).map(String::from)
    })
}

/// Whether the element starts and ends a line.
pub fn is_block(name: &str) -> bool {
    const BLOCKS: [&str; 20] = [
        "br",
        "p",
        "div",
        "pre",
        "table",
        "tr",
        "td",
        "th",
        "li",
        "ul",
        "dl",
        "dt",
        "h1",
        "h2",
        "h3",
        "h4",
        "hr",
        "body",
        "blockquote",
        "section",
    ];
    BLOCKS.contains(&name)
}
