//! A web page as a list of tags and texts, each with its place in the source.

use std::ops::Range;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};

pub enum Event {
    Start {
        name: String,
        rows: usize,
        columns: usize,
    },
    End(String),
    /// With its character references resolved.
    Text(String),
}

/// Elements whose text is no part of what the page says.
const FURNITURE: [&str; 10] =
    ["script", "style", "title", "nav", "select", "button", "template", "noscript", "svg", "textarea"];
/// The most rows or columns that one cell is taken to span.
const WIDEST_SPAN: usize = 1_000;

/// Comments, scripts and menus are left out.
pub fn events(page: &str) -> Vec<(Event, Range<usize>)> {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let (mut name, mut attribute, mut start, mut spans) = (String::new(), String::new(), 0, [1, 1]);
    let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, span: Span<usize>| {
        match event {
            CallbackEvent::OpenStartTag { name: opened } => (name, start, spans) = (text(opened), span.start, [1, 1]),
            CallbackEvent::AttributeName { name } => attribute = text(name),
            CallbackEvent::AttributeValue { value } => {
                if let Some(index) = ["rowspan", "colspan"].iter().position(|known| *known == attribute) {
                    spans[index] = text(value).trim().parse().unwrap_or(1).clamp(1, WIDEST_SPAN);
                }
            }
            CallbackEvent::CloseStartTag { .. } => {
                return Some((Event::Start { name: name.clone(), rows: spans[0], columns: spans[1] }, start..span.end));
            }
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
            Event::Start { name, .. } if FURNITURE.contains(&name.as_str()) => open.push((name.clone(), kept.len())),
            Event::End(name) if open.last().is_some_and(|(opened, _)| opened == name) => {
                kept.truncate(open.pop().map_or(0, |(_, first)| first));
            }
            _ => kept.push((event, range)),
        }
    }
    kept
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
