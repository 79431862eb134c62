//! A web page as a list of tags and texts, each with its place in the source.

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
